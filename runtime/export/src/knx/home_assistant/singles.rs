//! The entities of one address: sensors, binary sensors and scenes.

use fieldbind::dpt;
use fieldbind::support::internal::Quoted;

use super::address::{Address, words_of_name};
use super::entity::{Entity, Platform};
use super::lexicon::{Sense, Word};
use super::part::{Part, says_state};
use super::sensor_types::sensor_type;

/// Why an address is in no entity.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reason {
    /// It recalls scenes, and nothing tells their numbers.
    NoSceneNumber,
    Other(&'static str),
}

const UNPAIRED: Reason = Reason::Other(
    "it is of use only as a part of an entity, and none was found that has a place for it",
);

pub(super) fn of(address: &Address<'_>, position: usize) -> Result<Vec<Entity>, Reason> {
    let (said, ty) = (address.said, address.ty);
    if matches!(ty.main(), Some(17 | 18)) || (ty.is_unknown() && said.intersects(Sense::SCENE)) {
        return scenes(address, position);
    }
    let part = Part::told_by(said, address.kind(), ty)
        .filter(|part| part.slot(false).is_some_and(|slot| !slot.is_state));
    let is_command = !says_state(said) && !ty.is(1, 11) && address.is_sent != Some(true);
    match part {
        Some(Part::RelativeDimming) => {
            return Err(Reason::Other("Home Assistant dims and moves by values, and not by steps"));
        }
        Some(Part::Switch | Part::Setpoint | Part::Shift) | None => {}
        Some(_) if is_command => {
            return Err(UNPAIRED);
        }
        Some(_) => {}
    }
    if address.is_sent == Some(false) {
        return Err(Reason::Other(
            "no object sends on it, and no entity was found that it is a command of",
        ));
    }
    let entity = if ty.bits == Some(1) {
        binary_sensor(address, position)
    } else {
        sensor(address, position)
    };
    entity.map(|entity| vec![entity])
}

fn single(platform: Platform, address: &Address<'_>, position: usize, reason: String) -> Entity {
    let key = if platform == Platform::Scene { "address" } else { "state_address" };
    let evidence = match (address.ty.id, address.is_sent) {
        (Some(id), Some(true)) => format!("the type {id}, and an object that sends on the address"),
        (Some(id), _) => format!("the type {id}"),
        (None, _) => "the name of the address".into(),
    };
    let name = address.placed(address.group.name().trim());
    Entity {
        platform,
        name,
        evidence: vec![evidence],
        addresses: vec![(key, position, reason)],
        settings: Vec::new(),
    }
}

fn sensor(address: &Address<'_>, position: usize) -> Result<Entity, Reason> {
    let (said, ty) = (address.said, address.ty);
    let is_temperature =
        said.intersects(Sense::TEMPERATURE) && !said.intersects(Sense::COLOUR | Sense::SHIFT);
    let guess = match ty.id {
        Some(id) if id != dpt::Id::new(9, None) => None,
        _ if is_temperature && Part::Temperature.admits(ty) => Some(1),
        Some(_) if said.intersects(Sense::HUMIDITY) => Some(7),
        _ => None,
    };
    let id = match (guess, ty.id) {
        (Some(sub), _) => dpt::Id::new(9, Some(sub)),
        (None, Some(id)) => id,
        (None, None) if ty.is_unknown() && detector_class(address).is_some() => {
            return binary_sensor(address, position);
        }
        (None, None) => {
            return Err(Reason::Other("it has no type, and its name does not tell one"));
        }
    };
    let name = sensor_type(id).ok_or(Reason::Other("Home Assistant has no sensor of this type"))?;
    let reason = guess.map_or(String::new(), |_| format!("the type {id} is a guess from the name"));
    let mut entity = single(Platform::Sensor, address, position, reason);
    entity.settings.push(("type", name));
    Ok(entity)
}

/// The device class that the name or the type tells, which is empty for an alarm of no known kind.
fn detector_class(address: &Address<'_>) -> Option<&'static str> {
    let (said, ty) = (address.said, address.ty);
    let is_contact = ty.is(1, 19) || said.intersects(Sense::STATE | Sense::DETECTOR);
    let classes = [
        (said.intersects(Sense::SMOKE), "smoke"),
        (said.intersects(Sense::WATER), "moisture"),
        (said.intersects(Sense::MOTION), "motion"),
        (said.intersects(Sense::PRESENCE) || ty.is(1, 18), "occupancy"),
        (said.intersects(Sense::DOOR) && is_contact, "door"),
        (said.intersects(Sense::WINDOW) && is_contact, "window"),
        (ty.is(1, 19), "opening"),
        (said.intersects(Sense::ALARM), ""),
    ];
    classes.into_iter().find(|(holds, _)| *holds).map(|(_, class)| class)
}

fn binary_sensor(address: &Address<'_>, position: usize) -> Result<Entity, Reason> {
    let (ty, class) = (address.ty, detector_class(address));
    // These are step, up and down, start and stop, reset, acknowledge, trigger and the choice of a scene.
    let is_report = says_state(address.said) || address.is_received == Some(false);
    if [7, 8, 10, 15, 16, 17, 22].into_iter().any(|sub| ty.is(1, sub)) && !is_report {
        return Err(UNPAIRED);
    }
    let reason = if ty.is_unknown() { "one bit is a guess from the name" } else { "" };
    let mut entity = single(Platform::BinarySensor, address, position, reason.into());
    if let Some(class) = class.filter(|class| !class.is_empty()) {
        entity.settings.push(("device_class", class.into()));
        // The type 1.009 has 1 for closed, and Home Assistant has it for open.
        if ty.is(1, 9) {
            entity.settings.push(("invert", "true".into()));
        }
    }
    Ok(entity)
}

/// One entity for each scene that the name or the description numbers.
fn scenes(address: &Address<'_>, position: usize) -> Result<Vec<Entity>, Reason> {
    let (name, description) = (address.group.name(), address.group.description());
    let phrases = description.split([';', ',', '\n']).take(64).map(|phrase| (phrase.trim(), true));
    let mut found: Vec<(u8, Entity)> = Vec::new();
    for (phrase, is_description) in
        phrases.chain([(name, false)]).filter(|_| !address.ty.is_unknown())
    {
        let Some((number, reason)) = scene_number(phrase) else { continue };
        if found.iter().all(|(known, _)| *known != number) {
            let mut entity = single(Platform::Scene, address, position, reason);
            if is_description && phrase != description.trim() {
                entity.name = format!("{}: {phrase}", entity.name);
            }
            entity.settings.push(("scene_number", number.to_string()));
            found.push((number, entity));
        }
    }
    if found.is_empty() {
        Err(Reason::NoSceneNumber)
    } else {
        Ok(found.into_iter().map(|(_, entity)| entity).collect())
    }
}

/// People and Home Assistant count scenes from 1, and the bus counts them from 0.
fn scene_number(phrase: &str) -> Option<(u8, String)> {
    let is_label = |word: &Word| ["nr", "no", "nummer", "number"].contains(&word.text.as_str());
    let words: Vec<_> = words_of_name(phrase).into_iter().filter(|word| !is_label(word)).collect();
    let after = |sense: Sense| {
        let at = words
            .windows(2)
            .position(|pair| pair[0].sense.intersects(sense) && pair[1].is_number())?;
        // "Scenes 1 to 8" is no scene.
        let is_span = words[at + 2..].iter().take(2).any(|word| word.is_number())
            && !words.iter().any(|word| word.sense.intersects(Sense::VALUE));
        words[at + 1].text.parse::<u8>().ok().filter(|_| !is_span)
    };
    match (after(Sense::VALUE), after(Sense::SCENE)) {
        (Some(value @ 0..64), _) => Some((
            value + 1,
            format!(
                "{} gives the value on the bus, which is one less than the number",
                Quoted(phrase)
            ),
        )),
        (None, Some(number @ 1..=64)) => Some((
            number,
            format!("{} gives the number, which is {} on the bus", Quoted(phrase), number - 1),
        )),
        _ => None,
    }
}
