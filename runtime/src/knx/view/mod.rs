//! Borrowed views that join the parts of a project. They copy nothing out of the generated types.

/// Gives a view its `element` method, and a `Debug` that cannot show keys or passwords.
macro_rules! view_of {
    ($view:ident, $element:ty) => {
        impl<'a> $view<'a> {
            /// The generated type behind this view.
            pub fn element(self) -> &'a $element {
                self.element
            }
        }

        impl std::fmt::Debug for $view<'_> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_tuple(stringify!($view)).field(&self.name()).finish()
            }
        }
    };
}

mod groups;
mod installation;
mod product;
mod resolved;
mod topology;

pub use groups::{Group, GroupRange};
pub use installation::Installation;
pub use product::Product;
pub use resolved::Resolved;
pub use topology::{Area, Device, Line};

use fieldbind_support::value::Text;

fn text(optional: &Option<Text>) -> &str {
    optional.as_deref().unwrap_or_default()
}
