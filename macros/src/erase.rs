//! Removes annotations.

use crate::expand::kind_of;
use syn::visit_mut::{self, VisitMut};
use syn::{Attribute, Item};

/// Takes every annotation out of `item`. An item nested in it is left to its own attributes.
pub fn erase(item: &mut Item) -> Vec<Attribute> {
    let mut eraser = Eraser(Vec::new());
    visit_mut::visit_item_mut(&mut eraser, item);
    eraser.0
}

struct Eraser(Vec<Attribute>);

impl VisitMut for Eraser {
    fn visit_attributes_mut(&mut self, attrs: &mut Vec<Attribute>) {
        self.0.extend(attrs.extract_if(.., |attr| kind_of(attr).is_some()));
    }

    fn visit_item_mut(&mut self, _: &mut Item) {}
}
