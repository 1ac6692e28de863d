//! Products, with their hardware and manufacturer.

use super::resolved::{ProductEntry, Resolved};
use crate::knx::schema;

/// Something that can be ordered from a manufacturer.
#[derive(Clone, Copy)]
pub struct Product<'a> {
    resolved: &'a Resolved<'a>,
    entry: &'a ProductEntry<'a>,
    element: &'a schema::Product,
}

view_of!(Product, schema::Product);

impl<'a> Product<'a> {
    pub(super) fn new(resolved: &'a Resolved<'a>, entry: &'a ProductEntry<'a>) -> Self {
        Self { resolved, entry, element: entry.product }
    }

    /// Its name, in the product's default language.
    pub fn name(self) -> &'a str {
        &self.element.text
    }

    /// The manufacturer's order number.
    pub fn order_number(self) -> &'a str {
        &self.element.order_number
    }

    /// The manufacturer's name, if the master data has it.
    pub fn manufacturer(self) -> Option<&'a str> {
        self.resolved.index.get(&self.entry.manufacturer.ref_id).map(|found| &*found.name)
    }

    /// The hardware that is sold as this product.
    pub fn hardware(self) -> &'a schema::Hardware {
        self.entry.hardware
    }
}
