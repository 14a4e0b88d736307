#![deny(unused_variables, unused_imports)]

use std::cmp::min;

pub struct Object;

impl Object {
    #[vislin::absolute]
    #[requires(true)]
    pub fn get(&self, forgotten: u8) {}
}

fn main() {}
