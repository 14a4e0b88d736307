//! Each expression and statement is generated from a seed of its own. So one can be left out, or
//! replaced by one inside it, while the rest stays much the same, and stays a valid program.

use super::Generator;
use super::ty::Ty;
use fastrand::Rng;
use std::collections::BTreeMap;

/// All that an expression or a statement depends on, but for its type and its scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site {
    seed: u64,
    depth: u32,
}

/// One way to make a program smaller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edit {
    seed: u64,
    /// With none, a statement goes and an expression becomes a literal.
    replacement: Option<Site>,
}

#[derive(Clone, Debug, Default)]
pub struct Edits(BTreeMap<u64, Option<Site>>);

/// A site that was used. They are kept with the innermost first.
pub struct Visited {
    site: Site,
    /// None for a statement.
    ty: Option<Ty>,
    /// The position of the first that is inside it.
    first_inside: usize,
}

impl Edits {
    /// An earlier edit of the same site stays.
    pub fn add(&mut self, edit: Edit) {
        self.0.entry(edit.seed).or_insert(edit.replacement);
    }

    fn apply(&self, site: Site) -> Option<Site> {
        match self.0.get(&site.seed) {
            Some(replacement) => self.apply((*replacement)?),
            None => Some(site),
        }
    }
}

/// The edits that a program offers, the outermost first.
pub fn possible_edits(visited: &[Visited]) -> Vec<Edit> {
    let mut edits = Vec::new();
    for (position, outer) in visited.iter().enumerate().rev() {
        let inside = visited[outer.first_inside..position].iter().filter(|inner| inner.ty == outer.ty);
        let replacements = std::iter::once(None).chain(inside.rev().take(4).map(|inner| Some(inner.site)));
        edits.extend(replacements.map(|replacement| Edit { seed: outer.site.seed, replacement }));
    }
    edits
}

impl Generator {
    /// Runs `make` at a new and deeper site. None if that site was edited away.
    pub fn at_site(&mut self, ty: Option<&Ty>, make: impl FnOnce(&mut Self) -> String) -> Option<String> {
        let descent = *self.pick(&[1, 1, 2]);
        let site = Site { seed: self.rng.u64(..), depth: self.depth.saturating_sub(descent) };
        let site = self.edits.apply(site)?;
        let first_inside = self.visited.len();
        let text = self.with_dice(site.seed, site.depth, make);
        self.visited.push(Visited { site, ty: ty.cloned(), first_inside });
        Some(text)
    }

    /// However many choices `make` takes, those after it are the same.
    pub fn with_dice<T>(&mut self, seed: u64, depth: u32, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (std::mem::replace(&mut self.rng, Rng::with_seed(seed)), self.depth);
        self.depth = depth;
        let made = make(self);
        (self.rng, self.depth) = outer;
        made
    }

    pub fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    pub fn pick<'a, T>(&mut self, choices: &'a [T]) -> &'a T {
        &choices[self.rng.usize(..choices.len())]
    }

    /// One of the words of `choices`.
    pub fn word(&mut self, choices: &'static str) -> &'static str {
        let words: Vec<&str> = choices.split(' ').collect();
        words[self.rng.usize(..words.len())]
    }

    /// Picks among things that belong to variables, and favours the latest variables. The choice
    /// seldom changes when another variable comes or goes.
    pub fn pick_by_variable<T>(&mut self, choices: impl IntoIterator<Item = (usize, T)>) -> Option<T> {
        let (roll, variables) = (self.rng.u64(..), &self.scope.variables);
        let mut last = (usize::MAX, Rng::with_seed(0));
        let scored = choices.into_iter().map(|(variable, choice)| {
            if last.0 != variable {
                last = (variable, Rng::with_seed(roll ^ variables[variable].identity));
            }
            (last.1.usize(..100) + if variable + 2 >= variables.len() { 30 } else { 0 }, choice)
        });
        scored.max_by_key(|(score, _)| *score).map(|(_, choice)| choice)
    }
}
