//! The root of the views: the merged parts, and the indexes that follow references across them.

use std::collections::{HashMap, HashSet};
use std::fmt;

use fieldbind_support::{Diagnostic, Document, Element, Index};

use super::{Installation, Product};
use crate::error::Error;
use crate::knx::check::findings;
use crate::knx::part::PartKind;
use crate::knx::project::Project;
use crate::knx::schema::{self, GroupAddressStyle, Knx, ProjectInformation};

/// The content of a [`Project`], with the references between its parts followed.
pub struct Resolved<'a> {
    /// The project's own come first.
    documents: Vec<&'a Document<Knx>>,
    /// Each installation, with the settings of the project that it belongs to.
    installations: Vec<(&'a schema::Installation, Option<&'a ProjectInformation>)>,
    /// Of the master data.
    pub(super) index: Index<'a>,
    /// A product's hardware and manufacturer are its ancestors, which `index` does not know.
    products: Vec<ProductEntry<'a>>,
    product_positions: HashMap<&'a str, usize>,
    diagnostics: Vec<Diagnostic>,
}

pub(super) struct ProductEntry<'a> {
    pub(super) manufacturer: &'a schema::ManufacturerProducts,
    pub(super) hardware: &'a schema::Hardware,
    pub(super) product: &'a schema::Product,
}

impl<'a> Resolved<'a> {
    pub(in crate::knx) fn new(project: &'a Project) -> Result<Self, Error> {
        use PartKind::{Hardware, Installation, Master, ProjectInformation};
        let mut diagnostics = project.check_parts_present()?;
        let (mut documents, mut seen) = (Vec::new(), HashSet::new());
        let kinds = [ProjectInformation, Installation, Hardware, Master];
        for part in kinds.into_iter().flat_map(|kind| project.parts_for(kind)) {
            if seen.insert(part.name()) {
                let document = part.outline()?;
                diagnostics.extend(findings(part, document));
                documents.push(document);
            }
        }
        let mut index = Index::default();
        documents.iter().flat_map(|knx| &knx.master_data).for_each(|master| index.add(master));
        let products: Vec<_> = documents.iter().flat_map(|knx| products_of(knx)).collect();
        // Backwards, so that the first with an id keeps it.
        let positions = products.iter().enumerate().rev();
        let product_positions = positions.map(|(at, entry)| (&*entry.product.id, at)).collect();
        let installations = installations_of(&documents);
        Ok(Self { documents, installations, index, products, product_positions, diagnostics })
    }

    /// The project's id, such as `P-01C3`. Product and master data have none.
    pub fn id(&self) -> Option<&'a str> {
        self.projects().next().map(|project| &*project.id)
    }

    /// The project's name.
    pub fn name(&self) -> Option<&'a str> {
        self.information().map(|information| &*information.name)
    }

    /// The project's settings and history.
    pub fn information(&self) -> Option<&'a ProjectInformation> {
        self.projects().find_map(|project| project.project_information.as_ref())
    }

    /// The project's group address style, if it is stated. If not, addresses have three levels.
    pub fn group_address_style(&self) -> Option<GroupAddressStyle> {
        self.information().and_then(style_of)
    }

    /// The schema version: 11 for ETS 4, 12 to 20 for ETS 5, and 21 or more for ETS 6.
    pub fn schema_version(&self) -> Option<u32> {
        crate::knx::schema_version(self.documents.first()?.namespace())
    }

    /// The name of the tool that wrote the file.
    pub fn created_by(&self) -> Option<&'a str> {
        self.documents.first()?.created_by.as_deref()
    }

    /// That tool's version, in its own notation.
    pub fn tool_version(&self) -> Option<&'a str> {
        self.documents.first()?.tool_version.as_deref()
    }

    /// The installations. ETS makes exactly one for a project.
    pub fn installations(&self) -> impl ExactSizeIterator<Item = Installation<'_>> {
        self.installations.iter().map(|&(element, information)| Installation {
            resolved: self,
            element,
            style: information.and_then(style_of).unwrap_or(GroupAddressStyle::ThreeLevel),
        })
    }

    /// The products that the file describes, whether or not a device uses them.
    pub fn products(&self) -> impl ExactSizeIterator<Item = Product<'_>> {
        self.products.iter().map(|entry| Product::new(self, entry))
    }

    /// What was found in as much as was read for these views. [`Project::check`] reads everything.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    pub(super) fn product(&self, id: &str) -> Option<Product<'_>> {
        self.product_positions.get(id).map(|&position| Product::new(self, &self.products[position]))
    }

    fn projects(&self) -> impl Iterator<Item = &'a schema::Project> {
        self.documents.iter().flat_map(|&knx| &knx.projects)
    }
}

impl fmt::Debug for Resolved<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Resolved").field("name", &self.name()).finish_non_exhaustive()
    }
}

fn style_of(information: &ProjectInformation) -> Option<GroupAddressStyle> {
    information.stated(&information.group_address_style).copied()
}

/// One part has a project's settings and others its installations; the project's id joins them.
fn installations_of<'a>(
    documents: &[&'a Document<Knx>],
) -> Vec<(&'a schema::Installation, Option<&'a ProjectInformation>)> {
    let projects = || documents.iter().flat_map(|&knx| &knx.projects);
    let settings: HashMap<&str, _> = projects()
        .rev()
        .filter_map(|project| Some((&*project.id, project.project_information.as_ref()?)))
        .collect();
    let mut found = Vec::new();
    for project in projects() {
        let information = settings.get(&*project.id).copied();
        let installations = project.installations.iter().flat_map(|list| &list.installations);
        found.extend(installations.map(|installation| (installation, information)));
    }
    found
}

fn products_of(knx: &Knx) -> impl Iterator<Item = ProductEntry<'_>> {
    knx.manufacturer_data.iter().flat_map(|data| &data.manufacturers).flat_map(|manufacturer| {
        manufacturer.hardware.iter().flat_map(|list| &list.entries).flat_map(move |hardware| {
            let products = hardware.products.iter().flat_map(|list| &list.products);
            products.map(move |product| ProductEntry { manufacturer, hardware, product })
        })
    })
}
