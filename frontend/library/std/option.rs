use crate::intrinsics::*;
use std::ops::{Deref, DerefMut, FromResidual, Try};

#[data]
#[plain]
#[derive(Clone, Copy, PartialEq, PartialOrd, Ord, Hash)]
pub enum Option<T> {
    None,
    Some(T),
}

impl<T> Option<T> {
    pub fn is_some(&self) -> bool {
        matches!(*self, Some(_))
    }

    pub fn is_none(&self) -> bool {
        !self.is_some()
    }

    pub fn is_some_and(self, test: impl FnOnce(T) -> bool) -> bool {
        match self {
            Some(value) => test(value),
            None => false,
        }
    }

    pub fn is_none_or(self, test: impl FnOnce(T) -> bool) -> bool {
        match self {
            Some(value) => test(value),
            None => true,
        }
    }

    pub fn as_ref(&self) -> Option<&T> {
        match self {
            Some(value) => Some(value),
            None => None,
        }
    }

    pub fn as_mut(&mut self) -> Option<&mut T> {
        match self {
            Some(value) => Some(value),
            None => None,
        }
    }

    pub fn as_deref(&self) -> Option<&T::Target>
    where
        T: Deref,
    {
        self.as_ref().map(T::deref)
    }

    pub fn as_deref_mut(&mut self) -> Option<&mut T::Target>
    where
        T: DerefMut,
    {
        self.as_mut().map(T::deref_mut)
    }

    pub fn unwrap(self) -> T {
        match self {
            Some(value) => value,
            None => fail(Fault::Unwrap),
        }
    }

    pub unsafe fn unwrap_unchecked(self) -> T {
        self.unwrap()
    }

    pub fn expect(self, _: &str) -> T {
        self.unwrap()
    }

    pub fn unwrap_or(self, default: T) -> T {
        match self {
            Some(value) => value,
            None => default,
        }
    }

    pub fn unwrap_or_else<F: FnOnce() -> T>(self, make: F) -> T {
        match self {
            Some(value) => value,
            None => make(),
        }
    }

    pub fn unwrap_or_default(self) -> T
    where
        T: Default,
    {
        self.unwrap_or_else(T::default)
    }

    pub fn map<U, F: FnOnce(T) -> U>(self, function: F) -> Option<U> {
        match self {
            Some(value) => Some(function(value)),
            None => None,
        }
    }

    pub fn map_or<U, F: FnOnce(T) -> U>(self, default: U, function: F) -> U {
        match self {
            Some(value) => function(value),
            None => default,
        }
    }

    pub fn map_or_else<U, D: FnOnce() -> U, F: FnOnce(T) -> U>(self, make: D, function: F) -> U {
        match self {
            Some(value) => function(value),
            None => make(),
        }
    }

    pub fn inspect<F: FnOnce(&T)>(self, look: F) -> Self {
        if let Some(value) = &self {
            look(value);
        }
        self
    }

    pub fn ok_or<E>(self, error: E) -> Result<T, E> {
        match self {
            Some(value) => Ok(value),
            None => Err(error),
        }
    }

    pub fn ok_or_else<E, F: FnOnce() -> E>(self, make: F) -> Result<T, E> {
        match self {
            Some(value) => Ok(value),
            None => Err(make()),
        }
    }

    pub fn and<U>(self, other: Option<U>) -> Option<U> {
        if self.is_some() { other } else { None }
    }

    pub fn and_then<U, F: FnOnce(T) -> Option<U>>(self, function: F) -> Option<U> {
        match self {
            Some(value) => function(value),
            None => None,
        }
    }

    pub fn or(self, other: Self) -> Self {
        if self.is_some() { self } else { other }
    }

    pub fn or_else<F: FnOnce() -> Self>(self, make: F) -> Self {
        if self.is_some() { self } else { make() }
    }

    pub fn filter<F: FnOnce(&T) -> bool>(self, test: F) -> Self {
        match self {
            Some(value) => {
                if test(&value) {
                    Some(value)
                } else {
                    None
                }
            }
            None => None,
        }
    }

    pub fn zip<U>(self, other: Option<U>) -> Option<(T, U)> {
        match (self, other) {
            (Some(first), Some(second)) => Some((first, second)),
            _ => None,
        }
    }

    pub fn take(&mut self) -> Self {
        exchange(self, None)
    }

    pub fn take_if<F: FnOnce(&mut T) -> bool>(&mut self, test: F) -> Self {
        if self.as_mut().is_some_and(test) { self.take() } else { None }
    }

    pub fn replace(&mut self, value: T) -> Self {
        exchange(self, Some(value))
    }

    pub fn insert(&mut self, value: T) -> &mut T {
        *self = Some(value);
        payload(self)
    }

    pub fn get_or_insert(&mut self, value: T) -> &mut T {
        self.get_or_insert_with(|| value)
    }

    pub fn get_or_insert_default(&mut self) -> &mut T
    where
        T: Default,
    {
        self.get_or_insert_with(T::default)
    }

    pub fn get_or_insert_with<F: FnOnce() -> T>(&mut self, make: F) -> &mut T {
        if self.is_none() {
            *self = Some(make());
        }
        payload(self)
    }
}

/// What is in an `Option` that is known to be `Some`.
#[intrinsic]
pub fn payload<T>(option: &mut Option<T>) -> &mut T {}

impl<T> Option<&T> {
    pub fn copied(self) -> Option<T> {
        self.map(duplicate)
    }

    pub fn cloned(self) -> Option<T>
    where
        T: Clone,
    {
        self.map(T::clone)
    }
}

impl<T> Option<&mut T> {
    pub fn copied(self) -> Option<T> {
        self.map(|value| duplicate(value))
    }

    pub fn cloned(self) -> Option<T>
    where
        T: Clone,
    {
        self.map(|value| T::clone(value))
    }
}

impl<T> Option<Option<T>> {
    pub fn flatten(self) -> Option<T> {
        self.and_then(|inner| inner)
    }
}

impl<T> Default for Option<T> {
    fn default() -> Self {
        None
    }
}

impl<T> From<T> for Option<T> {
    fn from(value: T) -> Self {
        Some(value)
    }
}

impl<T> Try for Option<T> {
    type Output = T;
    type Residual = ();

    fn branch(self) -> Result<T, ()> {
        self.ok_or(())
    }
}

impl<T> FromResidual<()> for Option<T> {
    fn from_residual(_: ()) -> Self {
        None
    }
}
