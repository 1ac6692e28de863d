//! KNX projects and product data, as ETS 4 to 6 export them.
//!
//! A [`Project`] is the file: its XML [`Part`]s, which are read when they are needed and can be edited
//! and saved. [`Project::resolve`] joins the parts into borrowed views.
//!
//! ```
//! # let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/samples/knx/orchard-house");
//! let project = fieldbind::knx::Project::open(path)?;
//! let resolved = project.resolve()?;
//! let installation = resolved.installations().next().expect("a project has one");
//! let group = installation.group("2/0/3".parse()?).expect("the sample has it");
//! assert_eq!(group.name(), "Apple store temperature");
//! assert_eq!(group.decode(&[0x01, 0x2C])?.to_string(), "3 °C");
//! for link in group.links() {
//!     let device = link.object().device().expect("a linked object has one");
//!     assert_eq!(device.space().map(|room| room.name()), Some("Workshop"));
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A list of group addresses, which ETS exports as CSV or XML, opens as a project that has nothing else.
//!
//! A gateway keeps a [`GroupTable`], which does not borrow. An editor starts at [`Project::edit_installation`].
//!
//! In a view, a number that the file lacks or that does not parse is `None`, and a name that it lacks
//! is empty. The `element` of a view is the generated type behind it, with every attribute.

mod account;
mod address;
mod check;
mod condition;
mod container;
mod dynamic;
mod editor;
mod evaluations;
mod ids;
mod list;
mod lookup;
mod modules;
mod origin;
mod outline;
mod part;
mod program;
mod project;
mod rich_text;
mod save;
mod secrecy;
mod setup;
mod table;
mod template;
mod tree;
mod view;

pub use address::{AddressError, GroupAddress, IndividualAddress};
pub use condition::{Condition, ConditionError};
pub use editor::InstallationEditor;
pub use fieldbind_generated::knx as schema;
pub use part::{Part, PartKind};
pub use project::Project;
pub use table::{GroupError, GroupTable, GroupTableEntry};
pub use view::{
    Application, Area, Attachment, AttachmentKind, CatalogItem, CatalogSection, DecodeError,
    Device, Flags, Function, Group, GroupRange, GroupType, Installation, KnownFlags, Line, Link,
    Module, Node, Object, Parameter, ParameterValue, Product, Resolved, Role, Segment, Space,
    Trade,
};

#[cfg(feature = "csml")]
pub(crate) use container::has_knx_names;
pub(crate) use container::marks_a_project;
use fieldbind_support::value::QName;

use crate::shared::detect::{Format, Shape};

/// The schema version follows it.
const NAMESPACE_STEM: &str = "http://knx.org/xml/project/";

pub(crate) const FORMAT: Format = Format {
    description: "KNX data (a .knxproj or .knxprod, the folder unzipped from one, one of its XML files, or a list of group addresses)",
    recognises: |shape| match shape {
        Shape::Folder(_) | Shape::Zip => true,
        Shape::Xml(root) => is_root(root) || list::is_root(root),
        Shape::Foreign(file) => list::is_table(&file.head),
    },
};

fn is_root(name: &QName) -> bool {
    name.local() == "KNX" && name.namespace().starts_with(NAMESPACE_STEM)
}

fn schema_version(namespace: &str) -> Option<u32> {
    namespace.strip_prefix(NAMESPACE_STEM)?.parse().ok()
}
