//! The YAML of Home Assistant's KNX integration.
//!
//! Three kinds of evidence each make drafts of entities: `functions`, `channels` and `names`. A later one only fills
//! the gaps of an earlier one. An address that is then in no entity may be a sensor or a scene by itself.

mod address;
mod channels;
mod draft;
mod entity;
mod functions;
mod lexicon;
mod names;
mod part;
mod sensor_types;
mod singles;
mod yaml;

use std::io::{self, Write};

use fieldbind::knx::{Group, Installation, Resolved};

use self::address::Addresses;
use self::draft::Drafts;
use self::entity::Entity;
use self::singles::Reason;

/// An address's words, its share of the drafts, and its entity.
const BYTES_PER_ADDRESS: usize = 2048;
/// A byte of a name may be a word of its own, which is kept twice.
const BYTES_PER_BYTE_OF_NAME: usize = 96;

pub(super) struct Plan<'a> {
    addresses: Addresses<'a>,
    /// By platform.
    entities: Vec<Entity>,
    left_out: Vec<(Group<'a>, Reason)>,
}

impl<'a> Plan<'a> {
    pub(super) fn new(file: &Resolved<'_>, installation: Option<Installation<'a>>) -> Self {
        let admits = |name: &str| {
            let bytes = BYTES_PER_ADDRESS + name.len().min(1024) * BYTES_PER_BYTE_OF_NAME;
            file.charge_output(bytes / 2, bytes).is_ok()
        };
        let addresses = Addresses::of(installation, admits);
        let drafts = drafts(file, installation, &addresses);
        let mut entities: Vec<_> =
            drafts.all.iter().filter_map(|draft| entity::of(draft, &addresses)).collect();
        let mut is_used = vec![false; addresses.usable.len()];
        entities
            .iter()
            .flat_map(|entity| &entity.addresses)
            .for_each(|&(_, position, _)| is_used[position] = true);
        let mut left_out: Vec<_> = addresses
            .unusable
            .iter()
            .map(|&(group, reason)| (group, Reason::Other(reason)))
            .collect();
        for (position, address) in
            addresses.usable.iter().enumerate().filter(|&(position, _)| !is_used[position])
        {
            match singles::of(address, position) {
                Ok(found) => entities.extend(found),
                Err(reason) => left_out.push((address.group, reason)),
            }
        }
        entities.sort_by_key(|entity| {
            (entity.platform, entity.addresses.first().map(|&(_, position, _)| position))
        });
        Self { addresses, entities, left_out }
    }

    pub(super) fn write(&self, output: &mut dyn Write) -> io::Result<()> {
        yaml::write(self, output)
    }
}

fn drafts(
    file: &Resolved<'_>,
    installation: Option<Installation<'_>>,
    addresses: &Addresses<'_>,
) -> Drafts {
    let listeners = channels::listeners(addresses);
    let admits = |objects: usize| file.charge_output(objects * 2000, objects * 512).is_ok();
    let devices = installation
        .into_iter()
        .flat_map(Installation::devices)
        .filter(|&device| super::preload::has_links(device));
    let mut of_channels = Drafts::default();
    for device in devices.take_while(|device| admits(device.configured_objects().len())) {
        channels::drafts(device, addresses, &listeners)
            .into_iter()
            .for_each(|draft| of_channels.add(draft));
    }
    let mut drafts = Drafts::default();
    let functions = installation.into_iter().flat_map(Installation::functions);
    for function in
        functions.take_while(|function| admits(1 + function.element().group_address_refs.len()))
    {
        functions::drafts(function, addresses, &of_channels)
            .into_iter()
            .for_each(|draft| drafts.add(draft));
    }
    of_channels.all.into_iter().for_each(|draft| drafts.add(draft));
    names::drafts(addresses, &drafts).into_iter().for_each(|draft| drafts.add(draft));
    drafts
}
