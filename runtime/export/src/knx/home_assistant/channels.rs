//! The second evidence: the objects of one channel of an actuator, and their flags.

use std::collections::{BTreeMap, HashSet};

use fieldbind::knx::{Device, Object};
use fieldbind::support::internal::Quoted;
use indexmap::IndexMap;

use super::address::{Addresses, words_of_name};
use super::draft::{Draft, Member};
use super::lexicon::{Sense, Word, sense_of};
use super::part::{Family, Part, Slot, Type, says_state};
use crate::output::text::text;

/// An object that has addresses.
struct Linked<'a> {
    object: Object<'a>,
    text: String,
    said: Sense,
    /// The letters and numbers that tell its channel, as the `A` of "Output A".
    designator: Vec<String>,
    address: usize,
}

/// How many objects that only take commands listen on each usable address. A central address has many.
pub(super) fn listeners(addresses: &Addresses<'_>) -> Vec<usize> {
    let is_input = |object: &Object<'_>| object.flags().write && !object.flags().transmit;
    addresses
        .usable
        .iter()
        .map(|address| address.group.links().map(|link| link.object()).filter(is_input).count())
        .collect()
}

pub(super) fn drafts(
    device: Device<'_>,
    addresses: &Addresses<'_>,
    listeners: &[usize],
) -> Vec<Draft> {
    let mut channels: IndexMap<_, Vec<Linked<'_>>> = IndexMap::new();
    for linked in
        device.configured_objects().filter_map(|object| Linked::new(object, addresses, listeners))
    {
        let (node, module) = (
            linked.object.channel().map(|node| node.id()),
            linked.object.module().map(|module| module.id()),
        );
        channels.entry((node, module, linked.designator.clone())).or_default().push(linked);
    }
    let mut drafts = Vec::new();
    for objects in channels.into_values() {
        let whole: Vec<_> = objects.iter().collect();
        if let Some(found) = of_channel(device, &whole, addresses) {
            drafts.extend(found);
            continue;
        }
        // These are several channels without numbers, so their texts have to tell them apart.
        let mut by_text: IndexMap<&str, Vec<_>> = IndexMap::new();
        whole.into_iter().for_each(|linked| by_text.entry(&linked.text).or_default().push(linked));
        drafts.extend(
            by_text.values().filter_map(|objects| of_channel(device, objects, addresses)).flatten(),
        );
    }
    drafts
}

impl<'a> Linked<'a> {
    fn new(object: Object<'a>, addresses: &Addresses<'_>, listeners: &[usize]) -> Option<Self> {
        let is_output = !object.flags().write;
        let links = object.links().filter(|link| link.is_sending() || !is_output);
        let positions = links.filter_map(|link| addresses.position(link.group()));
        // Of the addresses that an input listens on, the one that the fewest others share is its own.
        let is_central =
            |position: usize| addresses.usable[position].said.intersects(Sense::CENTRAL);
        let address =
            positions.min_by_key(|&position| (listeners[position], is_central(position)))?;
        let text = object.text().into_owned();
        let (of_text, of_function) = (words_of_name(&text), words_of_name(&object.function_text()));
        // Some makers put the channel into the function, and the function into the text.
        let designator = match designator(&of_text) {
            none if none.is_empty()
                && of_function
                    .first()
                    .is_some_and(|word| word.sense.intersects(Sense::CHANNEL)) =>
            {
                designator(&of_function)
            }
            found => found,
        };
        Some(Self {
            object,
            said: sense_of(&of_text) | sense_of(&of_function),
            text,
            designator,
            address,
        })
    }

    fn slot(&self, around: Sense, addresses: &Addresses<'_>) -> Option<Slot> {
        if self.said.intersects(Sense::AUXILIARY | Sense::CENTRAL | Sense::SCENE) {
            return None;
        }
        let (flags, of_address) = (self.object.flags(), addresses.usable[self.address].ty);
        let own =
            Type { id: self.object.datapoint_types().next(), bits: self.object.size_in_bits() };
        let ty = if own.id.is_some() { own } else { of_address };
        // The text often has the user's name for the channel, so the function goes first.
        let function = sense_of(&words_of_name(&self.object.function_text()));
        let (said, part) = [function, self.said]
            .into_iter()
            .find_map(|said| Some((said, Part::told_by(said, around, ty)?)))?;
        let is_mirror = self.said.intersects(Sense::CONTROL) && !around.intersects(Sense::DIM);
        let is_state = match (flags.write, flags.transmit || flags.read) {
            _ if part == Part::Temperature => true,
            _ if is_mirror => return None,
            (true, _) if !says_state(said) && part != Part::Valve => false,
            (false, true) if says_state(self.said) || part.family() == Family::Climate => true,
            _ => return None,
        };
        part.slot(is_state).filter(|_| part.admits(of_address))
    }
}

fn designator(words: &[Word]) -> Vec<String> {
    let is_size = |next: Option<&Word>| {
        next.is_some_and(|next| next.text.starts_with("bit") || next.text.starts_with("byte"))
    };
    let marks = words.iter().enumerate().filter(|&(at, word)| {
        word.text.chars().count() == 1 && !word.is_number()
            || word.is_number() && !is_size(words.get(at + 1))
    });
    let mut marks: Vec<_> = marks.map(|(_, word)| word.text.clone()).collect();
    marks.dedup();
    marks
}

/// Gives `None` if two objects take the main command of one family, so that they are not of one channel.
fn of_channel(
    device: Device<'_>,
    objects: &[&Linked<'_>],
    addresses: &Addresses<'_>,
) -> Option<Vec<Draft>> {
    let around: Sense = objects.iter().map(|linked| linked.said).collect();
    let (mut slots, mut contested) = (BTreeMap::new(), HashSet::new());
    for &linked in objects {
        let Some(slot) = linked.slot(around, addresses) else { continue };
        if slots.entry(slot).or_insert(linked).address != linked.address {
            contested.insert(slot);
        }
    }
    if [Part::Switch, Part::Move, Part::Setpoint]
        .into_iter()
        .any(|part| contested.contains(&part.command()))
    {
        return None;
    }
    slots.retain(|slot, _| !contested.contains(slot));
    // The object of a push button also takes values, and sends them too. An actuator answers on another object.
    let has_answer = slots.keys().any(|slot| slot.is_state);
    slots.retain(|slot, linked| slot.is_state || has_answer || !linked.object.flags().transmit);
    let slots: Vec<_> = slots.into_iter().collect();
    let families = slots.chunk_by(|(a, _), (b, _)| a.part.family() == b.part.family());
    Some(families.map(|members| draft(device, members, addresses)).collect())
}

fn draft(device: Device<'_>, members: &[(Slot, &Linked<'_>)], addresses: &Addresses<'_>) -> Draft {
    let (slot, first) = members[0];
    let address = &addresses.usable[first.address];
    let evidence = format!(
        "the objects of {} in the device {} {}",
        Quoted(&first.text),
        text(device.address()),
        Quoted(device.name())
    );
    let mut draft = Draft::new(slot.part.family(), address.entity_name(), address.kind(), evidence);
    let of_channel = first.object.channel().map(|node| sense_of(&words_of_name(&node.name())));
    draft.kinds.push(members.iter().map(|(_, linked)| linked.said).chain(of_channel).collect());
    for &(slot, linked) in members {
        let reason = format!(
            "object {} {}",
            text(linked.object.number()),
            Quoted(&linked.object.function_text())
        );
        // An object that reports on the address of the command adds nothing.
        if draft.members.values().all(|member| member.address != linked.address) {
            draft.members.insert(slot, Member { address: linked.address, reason });
        }
    }
    draft
}
