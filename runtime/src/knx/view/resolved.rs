//! The root of the views: the merged parts, and the indexes that follow references across them.

use std::fmt;
use std::sync::OnceLock;
use std::thread;

use fieldbind_support::internal::Quoted;
use fieldbind_support::{Diagnostic, Element, Severity};
use foldhash::HashMap;

use super::master::Master;
use super::product_index::{ProductIndex, ProgramEntry};
use super::registry::{self, Registry, links_of};
use super::{Application, Installation, Product};
use crate::knx::account::{Account, Purpose};
use crate::knx::check::findings;
use crate::knx::lookup::{Lookup, languages};
use crate::knx::outline::KeptObjects;
use crate::knx::part::{Part, PartKind};
use crate::knx::project::Project;
use crate::knx::schema::{self, GroupAddressStyle, ProjectInformation};
use crate::shared::error::Error;
use crate::shared::findings::Findings;
use crate::shared::threads::{cores, stack_bytes};

/// Its entry, and what an export makes of it.
const BYTES_PER_PRODUCT: usize = 384;
/// Above this many bytes, the master data is worth a thread of its own.
const LARGE_MASTER: u64 = 256 << 10;

/// The content of a [`Project`], with the references between its parts followed.
///
/// Application programs, the catalog and the list of baggage are read when a view first needs them. If one is
/// damaged or beyond the [limits](crate::Limits), the views go on without it, and [`failure`](Self::failure) tells.
pub struct Resolved<'a> {
    pub(super) project: &'a Project,
    /// The project's own come first.
    pub(super) lookups: Vec<&'a Lookup<'a>>,
    pub(super) master: Master<'a>,
    pub(super) product_index: ProductIndex<'a>,
    pub(super) registry: Registry<'a>,
    pub(in crate::knx) account: Account,
    missing_parts: Vec<Diagnostic>,
    /// For each program, the positions of the devices that are loaded with it.
    users: OnceLock<Vec<Vec<usize>>>,
}

impl<'a> Resolved<'a> {
    pub(in crate::knx) fn new(project: &'a Project, account: Account) -> Result<Self, Error> {
        let mut read: Vec<(Part<'a>, _)> = Vec::new();
        let missing_parts = thread::scope(|scope| {
            use PartKind::{Hardware, Installation, Master, Other, ProjectInformation};
            // The master data takes as long as all the other parts of a small project. Its part keeps the result.
            let is_large = |part: &Part<'_>| part.size() > LARGE_MASTER && part.latest().is_none();
            if let Some(master) = project.parts_of(Master).into_iter().find(is_large)
                && cores() > 1
            {
                let builder = thread::Builder::new().stack_size(stack_bytes(project.limits()));
                drop(builder.spawn_scoped(scope, move || drop(master.outline())));
            }
            let missing_parts = project.check_parts_present(account.budget())?;
            for kind in [ProjectInformation, Installation, Other, Hardware, Master] {
                for part in project.parts_of(kind) {
                    read.push((part, part.outline()?));
                }
            }
            Ok::<_, Error>(missing_parts)
        })?;
        let lookups: Vec<_> = read.iter().map(|&(_, lookup)| lookup).collect();
        let product_index = ProductIndex::new(project, &read);
        account.keep(
            product_index.products.len() * BYTES_PER_PRODUCT
                + size_of_val(&product_index.programs[..]),
        );
        let projects = lookups.iter().flat_map(|lookup| &lookup.document.projects);
        for installation in projects.flat_map(|project| project.installations()) {
            account.keep(size_of::<registry::InstallationEntry<'_>>());
            registry::charge(installation, &account);
        }
        account.verdict().map_err(|error| error.in_file(project.origin.name()))?;
        let (master, registry) = (Master::new(&lookups), register(&lookups, &product_index));
        let users = OnceLock::new();
        Ok(Self {
            project,
            lookups,
            master,
            product_index,
            registry,
            account,
            missing_parts,
            users,
        })
    }

    /// The project's id, such as `P-01C3`. Product and master data have none.
    pub fn id(&self) -> Option<&'a str> {
        self.projects().next().map(|project| &*project.id)
    }

    /// The project's name. A list of addresses has none.
    pub fn name(&self) -> Option<&'a str> {
        let information = self.information().filter(|_| !self.project.is_address_list());
        information.map(|information| &*information.name)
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
        let first = self.lookups.first().filter(|_| !self.project.is_address_list())?;
        crate::knx::schema_version(first.document.namespace())
    }

    /// The name of the tool that wrote the file.
    pub fn created_by(&self) -> Option<&'a str> {
        self.lookups.first()?.document.created_by.as_deref()
    }

    /// The version of the tool that wrote the file, in that tool's own notation.
    pub fn tool_version(&self) -> Option<&'a str> {
        self.lookups.first()?.document.tool_version.as_deref()
    }

    /// The language that best fits [the wanted one](crate::Options::language), as the file spells it.
    pub fn language(&self) -> Option<&'a str> {
        let wanted = self.project.options.language.as_ref()?;
        let read = self.project.parts().filter_map(|part| part.latest()?.ok());
        let offered = read.flat_map(|lookup| languages(lookup.document)).map(|it| &*it.identifier);
        wanted.best(offered.chain(self.master.languages()), |tag| tag)
    }

    /// The installations, by their number. ETS makes exactly one for a project.
    pub fn installations(&self) -> impl ExactSizeIterator<Item = Installation<'_>> {
        (0..self.registry.installations.len()).map(|position| Installation::at(self, position))
    }

    /// The products that the file describes, whether or not a device uses them.
    pub fn products(&self) -> impl ExactSizeIterator<Item = Product<'_>> {
        self.product_index.products.iter().map(|entry| Product { resolved: self, entry })
    }

    /// The application programs that the file holds, whether or not a device uses them.
    pub fn applications(&self) -> impl ExactSizeIterator<Item = Application<'_>> {
        self.product_index.programs.iter().map(|entry| Application { resolved: self, entry })
    }

    /// Why a part that the views have asked for so far could not be read, or was beyond the limits.
    pub fn failure(&self) -> Option<Error> {
        self.project
            .parts()
            .find_map(|part| part.latest()?.err().map(Error::duplicate).or(part.overflow()))
            .or_else(|| self.refusal())
    }

    fn refusal(&self) -> Option<Error> {
        self.account.verdict().err().map(|error| error.in_file(self.project.origin.name()))
    }

    /// The project that these views are of. For `fieldbind-export`; not a stable API.
    #[doc(hidden)]
    pub fn project(&self) -> &'a Project {
        self.project
    }

    /// Counts work and memory that the caller puts into its output. For `fieldbind-export`; not a stable API.
    ///
    /// # Errors
    ///
    /// Fails once the budget has run out, here or in a view.
    #[doc(hidden)]
    pub fn charge_output(&self, steps: usize, bytes: usize) -> Result<(), Error> {
        if self.account.purpose() == Purpose::Output {
            self.account.spend(steps);
            self.account.keep(bytes);
        }
        self.refusal().map_or(Ok(()), Err)
    }

    /// What was found in as much as the views have read so far, and which references they had to leave out.
    ///
    /// [`Project::check`] reads everything, and gives each finding its place.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let mut found = self.missing_parts.clone();
        for part in self.project.parts() {
            match part.latest() {
                Some(Ok(lookup)) => found.extend(findings(part, lookup.document)),
                Some(Err(error)) => found.push(error.diagnostic().clone()),
                None => {}
            }
            found.extend(part.overflow().map(|error| error.diagnostic().clone()));
        }
        found.extend(self.refusal().map(|error| error.diagnostic().clone()));
        let (mut seen, limits) = (foldhash::HashSet::default(), &self.project.options.limits);
        let mut dangling = Findings::new(limits);
        for id in self.dangling().filter(|&id| seen.insert(id)) {
            let message =
                format!("{} is not in the file, so what refers to it is incomplete", Quoted(id));
            dangling.add(Default::default(), Severity::Warning, "dangling-reference", message);
        }
        found.extend(dangling.place(Vec::new(), self.project.origin.name(), |_| Vec::new()));
        found
    }

    fn dangling(&self) -> impl Iterator<Item = &'a str> {
        let Self { registry, product_index, .. } = self;
        let links = registry.devices.iter().flat_map(|device| {
            let objects = device.element.com_object_instance_refs().iter();
            objects.flat_map(links_of).map(|link| (device.installation, link.id))
        });
        let roles = registry.functions.iter().flat_map(|function| {
            function
                .element
                .group_address_refs
                .iter()
                .map(|reference| (function.installation, &*reference.ref_id))
        });
        let groups = links.chain(roles).filter(|&(at, id)| registry.group(at, id).is_none());
        let placed = registry.spaces.iter().flat_map(|space| &space.element.device_instance_refs);
        let traded = registry.trades.iter().flat_map(|trade| &trade.element.device_instance_refs);
        let devices = placed.chain(traded).map(|it| &*it.ref_id);
        // A file without any product data is plainly just one part of a project.
        let users = registry.devices.iter().filter(|_| !product_index.products.is_empty());
        let products = users.flat_map(|device| {
            let product = Some(&*device.element.product_ref_id)
                .filter(|id| product_index.product(id).is_none());
            let pairing = device.element.hardware2_program_ref_id.as_deref().unwrap_or_default();
            let found = product_index.pairing(pairing);
            let references =
                found.into_iter().flat_map(|pairing| &pairing.application_program_refs);
            let programs = references
                .zip(product_index.programs_for(pairing))
                .filter(|(_, position)| position.is_none());
            let pairing = found.is_none().then_some(pairing);
            product
                .into_iter()
                .chain(pairing)
                .chain(programs.map(|(reference, _)| &*reference.ref_id))
        });
        let groups = groups.map(|(_, id)| id);
        let ids = groups.chain(devices.filter(|id| registry.device(id).is_none())).chain(products);
        ids.filter(|id| !id.is_empty())
    }

    pub(in crate::knx) fn is_loose(&self) -> bool {
        self.project.container.form() == crate::knx::container::Form::Loose
    }

    pub(super) fn projects(&self) -> impl Iterator<Item = &'a schema::Project> {
        self.lookups.iter().flat_map(|&lookup| &lookup.document.projects)
    }

    /// The outline of a program, with at least the objects that the devices state.
    pub(super) fn outline_of(&self, program: &ProgramEntry<'a>) -> Result<&'a Lookup<'a>, Error> {
        program.part.outline_for(&self.account, || {
            let users = &self.users.get_or_init(|| self.find_users())[program.position];
            Some(KeptObjects::of(users.iter().map(|&user| self.registry.devices[user].element)))
        })
    }

    fn find_users(&self) -> Vec<Vec<usize>> {
        let mut users = vec![Vec::new(); self.product_index.programs.len()];
        for (user, device) in self.registry.devices.iter().enumerate() {
            for program in device.loaded_programs.iter().filter_map(|loaded| loaded.program) {
                users[program].push(user);
            }
        }
        users
    }

    /// The parts of one kind that are read on demand, and those whose name tells nothing.
    pub(super) fn on_demand(&self, kind: PartKind) -> impl Iterator<Item = &'a Lookup<'a>> {
        let parts =
            self.project.parts().filter(move |part| [kind, PartKind::Other].contains(&part.kind()));
        parts.filter_map(|part| part.outline().ok())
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
fn register<'a>(lookups: &[&'a Lookup<'a>], product_index: &ProductIndex<'a>) -> Registry<'a> {
    let projects = || lookups.iter().flat_map(|&lookup| &lookup.document.projects);
    let styles: HashMap<&str, _> = projects()
        .rev()
        .filter_map(|project| {
            Some((&*project.id, style_of(project.project_information.as_ref()?)?))
        })
        .collect();
    let mut registry = Registry::default();
    for project in projects() {
        let style = styles.get(&*project.id).copied().unwrap_or(GroupAddressStyle::ThreeLevel);
        let mut installations: Vec<_> = project.installations().iter().collect();
        installations.sort_by_key(|it| (it.installation_id.is_none(), it.installation_id));
        for installation in installations {
            registry.add(installation, &project.id, style, product_index);
        }
    }
    registry.connect();
    registry
}
