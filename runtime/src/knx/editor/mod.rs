//! Finds the elements of an installation by their addresses, for changing them, and adds group addresses.

mod numbering;
mod ranges;

use std::fmt;

use fieldbind_support::Element;

use self::numbering::Numbering;
use super::address::{GroupAddress, IndividualAddress};
use super::part::PartKind;
use super::project::Project;
use super::schema::{self, GroupAddressStyle};
use crate::shared::error::{Error, ErrorKind};

/// One installation of a [`Project`], for changing it. [`Project::save`] then writes the changes.
///
/// ```
/// # let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/samples/knx/orchard-house");
/// # let folder = tempfile::tempdir()?;
/// # let target = folder.path().join("edited.knxproj");
/// let mut project = fieldbind::knx::Project::open(path)?;
/// let mut installation = project.edit_installation(0)?;
/// installation.group("2/0/3".parse()?)?.name = "Cellar temperature".into();
/// installation.device("1.1.1".parse()?)?.description = Some("Behind the press".into());
/// installation.add_group("5/1/1".parse()?, "Press running")?;
/// project.save(target)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct InstallationEditor<'a> {
    project: &'a mut Project,
    /// The `Project` element that holds the installation.
    home: Place,
    /// The position of the installation in that element.
    position: usize,
    /// The `Project` element that holds the settings, which ETS puts into another part.
    settings: Option<Place>,
    style: Option<GroupAddressStyle>,
    numbering: Numbering,
}

/// Where a `Project` element stands.
struct Place {
    part: String,
    position: usize,
}

impl Place {
    fn edit<'a>(&self, project: &'a mut Project) -> Result<&'a mut schema::Project, Error> {
        Ok(&mut project.edit(&self.part)?.projects[self.position])
    }
}

impl Project {
    /// The installation at this position among the [resolved](super::Resolved::installations) ones, for changing it.
    ///
    /// ETS makes exactly one, which has the position 0. This call walks the whole project, so keep the editor for a
    /// series of changes.
    ///
    /// # Errors
    ///
    /// Fails if the project cannot be [resolved](Self::resolve), and with [`ErrorKind::NotFound`] if it has no such
    /// installation.
    pub fn edit_installation(&mut self, position: usize) -> Result<InstallationEditor<'_>, Error> {
        self.expect_editable()?;
        let missing = || {
            let message = format!("there is no installation at position {position}");
            Error::new(ErrorKind::NotFound, message).in_file(self.origin.name())
        };
        let resolved = self.resolve()?;
        let wanted = resolved.installations().nth(position).ok_or_else(missing)?.element();
        let mut pieces = self.project_elements()?;
        let (owner, position) = (pieces.iter().enumerate())
            .find_map(|(owner, (_, piece))| {
                let mut installations = piece.installations().iter();
                Some((owner, installations.position(|other| std::ptr::eq(other, wanted))?))
            })
            .ok_or_else(missing)?;
        let (place, id) = (&pieces[owner].0, &pieces[owner].1.id);
        let home = Place { part: place.part.clone(), position: place.position };
        pieces.retain(|(_, piece)| piece.id == *id);
        let elements: Vec<_> = pieces.iter().map(|&(_, piece)| piece).collect();
        let numbering = Numbering::new(id, &elements, wanted, resolved.schema_version());
        let (settings, information) = (pieces.into_iter())
            .find_map(|(place, piece)| Some((place, piece.project_information.as_ref()?)))
            .unzip();
        let style = information.and_then(|it| it.stated(&it.group_address_style)).copied();
        drop(resolved);
        Ok(InstallationEditor { project: self, home, position, settings, style, numbering })
    }

    fn project_elements(&self) -> Result<Vec<(Place, &schema::Project)>, Error> {
        let kinds = [PartKind::ProjectInformation, PartKind::Installation, PartKind::Other];
        let mut elements = Vec::new();
        for part in kinds.into_iter().flat_map(|kind| self.parts_of(kind)) {
            for (position, element) in part.document()?.projects.iter().enumerate() {
                elements.push((Place { part: part.name().into(), position }, element));
            }
        }
        Ok(elements)
    }
}

impl InstallationEditor<'_> {
    /// The group that has this address.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NotFound`] if none has it, and [`ErrorKind::Ambiguous`] if several do.
    pub fn group(&mut self, address: GroupAddress) -> Result<&mut schema::GroupAddress, Error> {
        let file = self.file();
        let groups = ranges::groups_at(self.element()?, address.raw());
        Error::unless_one(groups, format_args!("the group address {address}"), file.as_deref())
    }

    /// The device that has this address as its own, or else as an additional one.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NotFound`] if none has it, and [`ErrorKind::Ambiguous`] if several do.
    pub fn device(
        &mut self,
        address: IndividualAddress,
    ) -> Result<&mut schema::DeviceInstance, Error> {
        let file = self.file();
        let devices = devices_at(&mut self.element()?.topology, address);
        Error::unless_one(devices, format_args!("the device {address}"), file.as_deref())
    }

    /// Adds a group address, and returns it so that its type and more can be set.
    ///
    /// It gets the next id and the next `Puid`, and goes into the innermost range that holds the address. A main or
    /// middle group that the project's style asks for is made. If the style is not known, that of `address` counts.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Duplicate`] if the installation has the address. [`ErrorKind::InvalidEdit`] for 0/0/0, which is
    /// the broadcast address, and if no id or `Puid` is left. Nothing is changed then.
    pub fn add_group(
        &mut self,
        address: GroupAddress,
        name: &str,
    ) -> Result<&mut schema::GroupAddress, Error> {
        self.admit(address).map_err(|error| error.in_file(self.file().as_deref()))?;
        let style = self.style.unwrap_or(address.style());
        let installation = installation_in(self.home.edit(self.project)?, self.position);
        let range = ranges::range_for(installation, address.raw(), style, &mut self.numbering);
        range.group_addresses.push(self.numbering.group(address.raw(), name));
        if let Some((settings, puid)) = self.settings.as_ref().zip(self.numbering.last_puid())
            && let Some(information) = &mut settings.edit(self.project)?.project_information
        {
            information.last_used_puid = Some(puid);
        }
        self.group(address)
    }

    fn admit(&mut self, address: GroupAddress) -> Result<(), Error> {
        if let Some(holder) = ranges::groups_at(self.element()?, address.raw()).first() {
            let message = format!("the group address {address} is taken by {:?}", &*holder.name);
            return Err(Error::new(ErrorKind::Duplicate, message));
        }
        let obstacle = match address.raw() {
            0 => "it is the broadcast address",
            _ if !self.numbering.has_room() => "the project has used up its ids or its `Puid`s",
            _ => return Ok(()),
        };
        Err(Error::new(ErrorKind::InvalidEdit, format!("{address} cannot be added: {obstacle}")))
    }

    fn element(&mut self) -> Result<&mut schema::Installation, Error> {
        Ok(installation_in(self.home.edit(self.project)?, self.position))
    }

    fn file(&self) -> Option<String> {
        self.project.origin.of_entry(&self.home.part)
    }
}

impl fmt::Debug for InstallationEditor<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("InstallationEditor").field(&self.home.part).finish()
    }
}

/// The editor borrows the whole project and hands out nothing above a device, so its positions stay valid.
fn installation_in(project: &mut schema::Project, position: usize) -> &mut schema::Installation {
    &mut project.installations.get_or_insert_default().installations[position]
}

fn devices_at(
    topology: &mut schema::Topology,
    address: IndividualAddress,
) -> Vec<&mut schema::DeviceInstance> {
    let [high, number] = address.raw().to_be_bytes();
    let areas = topology.areas.iter_mut();
    let lines = (areas.filter(|area| area.stated(&area.address) == Some(&(high >> 4))))
        .flat_map(|area| &mut area.lines)
        .filter(|line| line.stated(&line.address) == Some(&(high & 0xF)));
    let devices = lines.flat_map(|line| {
        let segments = line.segments.iter_mut().map(|segment| &mut segment.base);
        segments.chain([&mut line.base]).flat_map(|section| &mut section.device_instances)
    });
    let (owners, mut others): (Vec<_>, Vec<_>) =
        devices.partition(|device| device.address == Some(number));
    others.retain(|device| {
        let mut additional = device.additional_addresses().iter();
        additional
            .any(|further| further.address.iter().chain(&further.value).any(|&own| own == number))
    });
    if owners.is_empty() { others } else { owners }
}
