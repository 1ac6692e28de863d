//! KNX projects and product data, as ETS 4 to 6 export them.
//!
//! A [`Project`] is the file: its XML [`Part`]s, which are read when they are needed and can be edited
//! and saved. [`Project::resolve`] joins the parts into borrowed views.
//!
//! ```
//! # let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/samples/knx/orchard-house");
//! let project = fieldbind::knx::Project::open(path)?;
//! for installation in project.resolve()?.installations() {
//!     let group = installation.groups().nth(1).unwrap();
//!     assert_eq!(group.address().unwrap().to_string(), "1/0/1");
//!     assert_eq!(group.name(), "Kitchen ceiling switch");
//! }
//! # Ok::<(), fieldbind::Error>(())
//! ```
//!
//! In a view, a number that the file lacks or that does not parse is `None`, and a name that it lacks
//! is empty. The `element` of a view is the generated type behind it, with every attribute.

mod address;
mod check;
mod container;
mod origin;
mod part;
mod project;
mod save;
mod view;

pub use address::{AddressError, GroupAddress, IndividualAddress};
pub use fieldbind_generated::knx as schema;
pub use part::{Part, PartKind};
pub use project::Project;
pub use view::{Area, Device, Group, GroupRange, Installation, Line, Product, Resolved};

use fieldbind_support::value::QName;

use crate::any_file::{AnyFile, Format};
use crate::detect::Shape;

/// The schema version follows it.
const NAMESPACE_STEM: &str = "http://knx.org/xml/project/";

pub(crate) const FORMAT: Format = Format {
    description: "KNX data (a .knxproj or .knxprod, the folder unzipped from one, or one of its XML files)",
    recognises: |shape| match shape {
        Shape::Folder | Shape::Zip => true,
        Shape::Xml(root) => is_root(root),
        Shape::Foreign(_) => false,
    },
    open: |input, options| Project::from_recognised(input, options).map(AnyFile::Knx),
};

fn is_root(name: &QName) -> bool {
    name.local() == "KNX" && name.namespace().starts_with(NAMESPACE_STEM)
}

fn schema_version(namespace: &str) -> Option<u32> {
    namespace.strip_prefix(NAMESPACE_STEM)?.parse().ok()
}
