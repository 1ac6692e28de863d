//! The lists of group addresses that ETS exports as CSV and as XML.
//!
//! A list becomes the document that a project would have for the same addresses, so every view and export works on it.

mod cells;
mod layout;
mod nesting;
mod table;
mod xml;

use fieldbind_support::internal::locate_in_text;
use fieldbind_support::{AnyElement, Diagnostic, Document, Location, Position};
pub(super) use layout::is_table;
pub(super) use xml::is_root;

use self::cells::Maker;
use super::schema::{self, GroupAddressStyle, Knx};
use crate::shared::budget::{Held, refused};
use crate::shared::detect::Shape;
use crate::shared::error::Error;
use crate::shared::input::Input;
use crate::shared::options::Options;
use crate::shared::plain_text;
use crate::shared::source::Source;

/// A list has no ids, and the views need one for the project.
const PROJECT_ID: &str = "P-0000";

/// What is kept of a list beside its document.
pub(super) struct AddressList {
    /// What reading found.
    pub found: Vec<Diagnostic>,
    form: Form,
    _memory: Held,
}

enum Form {
    /// The decoded text.
    Table(String),
    Xml(Source),
}

impl AddressList {
    /// Gives `None` for all other KNX data.
    pub fn read(input: &Input, options: &Options) -> Result<Option<(Self, Document<Knx>)>, Error> {
        let Input::File(source, _) = input else { return Ok(None) };
        let is_xml = match Shape::of(input, &options.limits)? {
            Shape::Foreign(_) => false,
            Shape::Xml(root) if is_root(&root) => true,
            _ => return Ok(None),
        };
        let name = input.name();
        let list = Self::read_source(source, is_xml, name.as_deref(), options);
        list.map(Some).map_err(|error| error.in_file(name.as_deref()))
    }

    fn read_source(
        source: &Source,
        is_xml: bool,
        name: Option<&str>,
        options: &Options,
    ) -> Result<(Self, Document<Knx>), Error> {
        let size = source.size();
        options.limits.admit(size)?;
        let mut maker = Maker::new(options);
        // A byte becomes at most three in the decoded text, and that is copied into the document.
        maker
            .memory
            .grow(size.saturating_mul(7))
            .and_then(|()| options.budget.spend(size))
            .map_err(refused)?;
        let (form, read, ranges) = if is_xml {
            let document = Document::<AnyElement>::read(source.reader(), &options.of_reader(name))?;
            let ranges = xml::ranges(&document.root, &mut maker)?;
            (Form::Xml(source.reader()), document.diagnostics().to_vec(), ranges)
        } else {
            let text = plain_text::decode(&source.head(size)?, &mut maker.found);
            let ranges = table::ranges(&text, &mut maker)?;
            (Form::Table(text), Vec::new(), ranges)
        };
        let document = document_of(ranges, maker.style());
        let mut list = Self { found: Vec::new(), form, _memory: maker.memory };
        list.found = maker.found.place(read, name, |positions| list.locate(positions));
        Ok((list, document))
    }

    /// The line and the column of each position of its document.
    pub fn locate(&self, positions: &[Position]) -> Vec<Option<Location>> {
        match &self.form {
            Form::Table(text) => locate_in_text(text, positions),
            Form::Xml(source) => Document::<AnyElement>::locate(source.reader(), positions),
        }
    }
}

fn document_of(ranges: Vec<schema::GroupRange>, style: GroupAddressStyle) -> Document<Knx> {
    let mut installation = schema::Installation::new("", schema::Topology::new());
    let addresses = installation.group_addresses.get_or_insert_default();
    addresses.group_ranges.get_or_insert_default().group_ranges = ranges;
    let mut project = schema::Project::new(PROJECT_ID);
    project.project_information = Some(schema::ProjectInformation::new("", style));
    project.installations.get_or_insert_default().installations = vec![installation];
    let mut root = Knx::new();
    root.projects.push(project);
    Document::new(root)
}
