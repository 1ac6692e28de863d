//! `Debug` for all generated types. It prints what the derive would, and spares the compiler a long function a type.

use std::fmt::{self, Debug, Formatter};

use crate::model::any::AnyElement;
use crate::model::extras::Extras;
use crate::model::node::{EXTRAS, ITSELF, Look, Node};

impl Debug for dyn Node {
    // As with the derive, only a program that prints a value needs the machine code.
    #[inline]
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.look(ITSELF) {
            Look::Struct(names) => {
                let mut fields = f.debug_struct(nth_name(names, 0));
                for (index, name) in names.split_ascii_whitespace().skip(1).enumerate() {
                    // The extras come last, and have no number.
                    if let Some(part) = self.part(index).or(self.part(EXTRAS)) {
                        fields.field(name.trim_start_matches("r#"), &part);
                    }
                }
                fields.finish()
            }
            Look::Variant(variant, payload, names) => {
                f.debug_tuple(nth_name(names, variant)).field(&payload).finish()
            }
            Look::Optional(item) => item.fmt(f),
            Look::List => f.debug_list().entries((0..).map_while(|at| self.part(at))).finish(),
            Look::Part(inner) | Look::Boxed(inner) => inner.fmt(f),
            Look::Value(value) => value.fmt(f),
            Look::Nillable(Some(value)) => f.debug_tuple("Value").field(&value).finish(),
            Look::Nillable(None) => f.write_str("Nil"),
            Look::Opaque => match (self.downcast::<Extras>(), self.downcast::<AnyElement>()) {
                (Some(extras), _) => extras.fmt(f),
                (_, Some(element)) => element.fmt(f),
                _ => f.write_str(".."),
            },
        }
    }
}

/// One of the names that `stringify!` has put between blanks.
pub fn nth_name(names: &str, index: usize) -> &str {
    names.split_ascii_whitespace().nth(index).unwrap_or_default().trim_start_matches("r#")
}
