//! A raw pointer to a type of node is an [`Address`]. Any other is an [`Aim`], which exists only while lowering.

use crate::intrinsics::*;
use std::mem::MaybeUninit;

pub enum Aim<'a, T> {
    Null,
    At(&'a mut T),
    /// What a `MaybeUninit` holds, or is to hold.
    Inside(&'a mut Option<T>),
    /// An element, or the end, of a slice.
    Among(&'a mut [T], int),
    /// The bytes of a node of this kind. Nothing can be done with them but a cast to its type.
    Bytes(Address<()>, usize),
}

pub fn aim<'a, T>(pointer: *const T) -> Aim<'a, T> {
    if !is_node::<T>() {
        return cast(pointer);
    }
    if is_null::<T>(cast(pointer)) { Aim::Null } else { Aim::At(cast(node::<T>(cast(pointer)))) }
}

pub fn aimed<T>(aim: Aim<'_, T>) -> *mut T {
    if !is_node::<T>() {
        return cast(aim);
    }
    match aim {
        Aim::Null => cast(crate::intrinsics::null::<T>()),
        Aim::At(target) => cast(address_of(target)),
        _ => refuse::<T>("a raw pointer to a `{T}` that is not a node", "give the nodes a type of their own"),
    }
}

/// Refuses a pointer to anything but a type of node.
pub fn address_of_raw<T>(pointer: *const T) -> Address<T> {
    if is_node::<T>() { cast(pointer) } else { address_of(target(pointer)) }
}

pub fn null<T>() -> *const T {
    aimed(Aim::Null)
}

pub fn null_mut<T>() -> *mut T {
    aimed(Aim::Null)
}

pub fn from_ref<T>(target: &T) -> *const T {
    aimed::<T>(Aim::At(cast(target)))
}

pub fn from_mut<T>(target: &mut T) -> *mut T {
    aimed(Aim::At(target))
}

/// `*pointer`
pub fn target<'a, T>(pointer: *const T) -> &'a mut T {
    if is_node::<T>() {
        expose_nodes();
        check(!pointer.is_null(), Fault::NullDereference);
        return cast(node::<T>(cast(pointer)));
    }
    match aim(pointer) {
        Aim::Null => fail(Fault::NullDereference),
        Aim::At(target) => target,
        Aim::Bytes(..) => refuse::<()>("using the bytes of a node", "cast the pointer to the type of its `Layout`"),
        // It may be about to be written, field by field.
        Aim::Inside(contents) => {
            check(contents.is_some(), Fault::UnknownMemory);
            std::option::payload(contents)
        }
        Aim::Among(items, index) => {
            check(index < exact(items.len()), Fault::UnknownMemory);
            element(items, start(items) + index)
        }
    }
}

/// `&mut *pointer`, which may have any lifetime.
fn lasting<'a, T>(pointer: *const T) -> &'a mut T {
    let target = target(pointer);
    require_lasting(target);
    target
}

/// `*pointer = value`
pub fn assign<T>(pointer: *const T, value: T) {
    if !is_node::<T>() && !may_own::<T>() && let Aim::Inside(_) = aim(pointer) {
        return write(cast(pointer), value);
    }
    *target(pointer) = value;
}

pub unsafe fn read<T>(source: *const T) -> T {
    if holds_cell::<T>() || needs_drop::<T>() {
        refuse::<()>("a raw read of an atomic, a lock or a guard", "read only the field that holds the data");
    }
    assume_raw_move();
    if !is_node::<T>() && let Aim::Inside(contents) = aim(source) {
        check(contents.is_some(), Fault::Uninitialized);
    }
    let source = target(source);
    let value = duplicate(source);
    move_out(source);
    value
}

pub unsafe fn write<T>(destination: *mut T, value: T) {
    if holds_cell::<T>() || needs_drop::<T>() {
        refuse::<()>("a raw write of an atomic, a lock or a guard", "write only the field that holds the data");
    }
    note_forgotten::<T>();
    if !is_node::<T>() && let Aim::Inside(contents) = aim(destination) {
        return overwrite(contents, Some(value));
    }
    overwrite(target(destination), value);
}

pub unsafe fn replace<T>(place: *mut T, value: T) -> T {
    std::mem::replace(target(place), value)
}

pub unsafe fn drop_in_place<T>(place: *mut T) {
    if needs_drop::<T>() {
        refuse::<()>("dropping a guard in place", "let it go out of scope");
    }
    assume_raw_move();
    assume_raw_drop();
    drop_where_it_is(if may_own::<T>() { lasting(place) } else { target(place) });
}

pub fn eq<T>(a: *const T, b: *const T) -> bool {
    if !is_node::<T>() {
        refuse::<T>("the address of anything but a node, here a `{T}`,", "compare indices, or pointers to nodes");
    }
    same(&a, &b)
}

/// `pointer as *mut U`. Only a wrapper may be put on or taken off.
pub fn retyped<T, U>(pointer: *const T) -> *mut U {
    if is_same::<T, U>() {
        return cast(pointer);
    }
    if is_same::<T, u8>() && let Aim::Bytes(node, kind) = aim(pointer) {
        check(kind == kind_of_node::<U>(), Fault::UnknownMemory);
        return cast(node);
    }
    if is_same::<T, MaybeUninit<U>>() {
        return aimed(Aim::Inside(cast(target(pointer))));
    }
    if is_same::<T, std::mem::ManuallyDrop<U>>() || is_same::<T, std::cell::UnsafeCell<U>>() {
        return aimed(Aim::At(cast(target(pointer))));
    }
    refuse::<U>("a cast of a pointer to one to `{T}`", "keep the pointer's own type")
}

fn moved<T>(pointer: *const T, distance: int) -> *mut T {
    let (false, Aim::Among(items, index)) = (is_node::<T>(), aim(pointer)) else {
        refuse::<()>("arithmetic on this pointer", "start from the `as_ptr` of a slice, or index the slice")
    };
    check((0 <= index + distance) & (index + distance <= exact(items.len())), Fault::UnknownMemory);
    aimed(Aim::Among(items, index + distance))
}

impl<T> *const T {
    pub fn is_null(self) -> bool {
        if is_node::<T>() { is_null::<T>(cast(self)) } else { matches!(aim(self), Aim::Null) }
    }

    pub fn cast<U>(self) -> *const U {
        retyped(self)
    }

    pub fn cast_mut(self) -> *mut T {
        cast(self)
    }

    pub unsafe fn as_ref<'a>(self) -> Option<&'a T> {
        if self.is_null() { None } else { Some(lasting(self)) }
    }

    pub unsafe fn read(self) -> T {
        read(self)
    }

    pub unsafe fn add(self, count: usize) -> Self {
        moved(self, exact(count))
    }

    pub unsafe fn sub(self, count: usize) -> Self {
        moved(self, -exact(count))
    }

    pub unsafe fn offset(self, count: isize) -> Self {
        moved(self, exact(count))
    }
}

impl<T> *mut T {
    pub fn is_null(self) -> bool {
        self.cast_const().is_null()
    }

    pub fn cast<U>(self) -> *mut U {
        retyped(self)
    }

    pub fn cast_const(self) -> *const T {
        self
    }

    pub unsafe fn as_ref<'a>(self) -> Option<&'a T> {
        self.cast_const().as_ref()
    }

    pub unsafe fn as_mut<'a>(self) -> Option<&'a mut T> {
        if self.is_null() { None } else { Some(lasting(self)) }
    }

    pub unsafe fn read(self) -> T {
        read(self)
    }

    pub unsafe fn write(self, value: T) {
        write(self, value)
    }

    pub unsafe fn replace(self, value: T) -> T {
        replace(self, value)
    }

    pub unsafe fn drop_in_place(self) {
        drop_in_place(self)
    }

    pub unsafe fn add(self, count: usize) -> Self {
        moved(self, exact(count))
    }

    pub unsafe fn sub(self, count: usize) -> Self {
        moved(self, -exact(count))
    }

    pub unsafe fn offset(self, count: isize) -> Self {
        moved(self, exact(count))
    }
}

impl<T> Default for *mut T {
    fn default() -> Self {
        null_mut()
    }
}

impl<T> [T] {
    pub fn as_ptr(&self) -> *const T {
        aimed::<T>(Aim::Among(cast(self), 0))
    }

    pub fn as_mut_ptr(&mut self) -> *mut T {
        aimed(Aim::Among(self, 0))
    }
}

#[shared]
#[transparent]
#[derive(Clone, Copy, PartialEq)]
pub struct NonNull<T> {
    pointer: *mut T,
}

impl<T> crate::clause::ReadsAs for NonNull<T> {
    type Contents = *mut T;
}

impl<T> From<&T> for NonNull<T> {
    fn from(target: &T) -> Self {
        Self { pointer: cast(from_ref(target)) }
    }
}

impl<T> From<&mut T> for NonNull<T> {
    fn from(target: &mut T) -> Self {
        Self { pointer: from_mut(target) }
    }
}

impl<T> NonNull<T> {
    pub fn new(pointer: *mut T) -> Option<Self> {
        if pointer.is_null() { None } else { Some(Self { pointer }) }
    }

    pub unsafe fn new_unchecked(pointer: *mut T) -> Self {
        check(!pointer.is_null(), Fault::NullDereference);
        Self { pointer }
    }

    pub fn as_ptr(self) -> *mut T {
        self.pointer
    }

    pub unsafe fn as_ref<'a>(&self) -> &'a T {
        lasting(self.pointer)
    }

    pub unsafe fn as_mut<'a>(&mut self) -> &'a mut T {
        lasting(self.pointer)
    }
}
