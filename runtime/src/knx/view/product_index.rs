//! The products and application programs of a file, by id.

use foldhash::{HashMap, HashSet};

use crate::knx::account::Account;
use crate::knx::evaluations::Evaluations;
use crate::knx::lookup::Lookup;
use crate::knx::part::{Part, PartKind};
use crate::knx::program::{Program, programs_of};
use crate::knx::project::Project;
use crate::knx::schema;
use crate::knx::setup::Cache;
use crate::shared::error::Error;

#[derive(Default)]
pub(super) struct ProductIndex<'a> {
    pub(super) products: Vec<ProductEntry<'a>>,
    pub(super) programs: Vec<ProgramEntry<'a>>,
    product_ids: HashMap<&'a str, usize>,
    /// The position of each program by its id. Ids are in upper case, since most come from the names of files.
    program_ids: HashMap<String, usize>,
    pairings: HashMap<&'a str, &'a schema::Hardware2Program>,
}

/// A product's hardware and manufacturer are its ancestors, which an index does not know.
pub(super) struct ProductEntry<'a> {
    pub(super) element: &'a schema::Product,
    pub(super) hardware: &'a schema::Hardware,
    pub(super) manufacturer: &'a str,
    pub(super) lookup: &'a Lookup<'a>,
}

/// A program that may not have been read yet.
pub(super) struct ProgramEntry<'a> {
    pub(super) id: &'a str,
    /// Its place among the programs of the index.
    pub(super) position: usize,
    pub(super) part: Part<'a>,
    /// What has been worked out for the program with its defaults.
    pub(super) cache: Cache,
    pub(super) evaluations: Evaluations,
}

impl<'a> ProgramEntry<'a> {
    pub(super) fn within(
        &self,
        lookup: Result<&'a Lookup<'a>, Error>,
        account: &'a Account,
    ) -> Option<Program<'a>> {
        let lookup = lookup.ok()?;
        account.ask(4 + self.id.len() / 16);
        let element = lookup.find(self.id).or_else(|| programs_of(lookup.document).next())?;
        Some(Program::new(lookup, element, account))
    }
}

impl<'a> ProductIndex<'a> {
    pub(super) fn new(project: &'a Project, read: &[(Part<'a>, &'a Lookup<'a>)]) -> Self {
        let mut product_index = Self::default();
        for &(part, lookup) in read {
            product_index.add_hardware(lookup);
            programs_of(lookup.document)
                .for_each(|program| product_index.add_program(&program.id, part));
        }
        let references =
            product_index.pairings.values().flat_map(|it| &it.application_program_refs);
        let wanted: HashMap<_, _> =
            references.map(|it| (it.ref_id.to_uppercase(), &*it.ref_id)).collect();
        let parts = || project.parts().filter(|part| part.kind() == PartKind::Application);
        let named: HashSet<_> = parts().map(|part| stem(part).to_uppercase()).collect();
        let are_all_named = wanted.keys().all(|id| named.contains(id));
        for part in parts() {
            match wanted.get(&stem(part).to_uppercase()) {
                Some(id) => product_index.add_program(id, part),
                // A file that was renamed has to be read to learn what it holds.
                None => match (!are_all_named).then(|| part.outline()) {
                    Some(Ok(lookup)) => programs_of(lookup.document)
                        .for_each(|program| product_index.add_program(&program.id, part)),
                    _ => product_index.add_program(stem(part), part),
                },
            }
        }
        product_index
    }

    fn add_hardware(&mut self, lookup: &'a Lookup<'a>) {
        for products in lookup.document.manufacturer_data() {
            for hardware in products.hardware() {
                for element in hardware.products() {
                    let next = self.products.len();
                    if *self.product_ids.entry(&element.id).or_insert(next) == next {
                        let manufacturer = &products.ref_id;
                        self.products.push(ProductEntry {
                            element,
                            hardware,
                            manufacturer,
                            lookup,
                        });
                    }
                }
                for pairing in hardware.hardware2_programs() {
                    self.pairings.entry(&pairing.id).or_insert(pairing);
                }
            }
        }
    }

    fn add_program(&mut self, id: &'a str, part: Part<'a>) {
        let next = self.programs.len();
        if *self.program_ids.entry(id.to_uppercase()).or_insert(next) == next {
            let (cache, evaluations) = Default::default();
            self.programs.push(ProgramEntry { id, position: next, part, cache, evaluations });
        }
    }

    pub(super) fn product(&self, id: &str) -> Option<&ProductEntry<'a>> {
        self.product_ids.get(id).map(|&position| &self.products[position])
    }

    pub(super) fn pairing(&self, id: &str) -> Option<&'a schema::Hardware2Program> {
        self.pairings.get(id).copied()
    }

    /// The programs of a `Hardware2Program`, with `None` for one that the file lacks.
    pub(super) fn programs_for(
        &self,
        pairing: &str,
    ) -> impl Iterator<Item = Option<usize>> + use<'_, 'a> {
        let references =
            self.pairing(pairing).into_iter().flat_map(|it| &it.application_program_refs);
        // The application program, and one for the PEI.
        references
            .take(2)
            .map(|reference| self.program_ids.get(&reference.ref_id.to_uppercase()).copied())
    }
}

/// `M-hhhh/ID.xml` is named after the program in it.
fn stem(part: Part<'_>) -> &str {
    let file = part.name().rsplit('/').next().unwrap_or_default();
    file.rsplit_once('.').map_or(file, |(stem, _)| stem)
}
