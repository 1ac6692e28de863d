//! The first evidence: the functions of ETS, which give each of their addresses a role.

use fieldbind::knx::{Function, Role};
use fieldbind::support::internal::Quoted;

use super::address::{Addresses, words_of_name};
use super::draft::{Draft, Drafts, Member};
use super::lexicon::{Sense, sense_of};
use super::part::{Family, Part, Slot, says_state};

/// The roles of the master data, by name and by number.
const ROLES: [(&str, u8, Part, bool); 13] = [
    ("SwitchOnOff", 1, Part::Switch, false),
    ("InfoOnOff", 2, Part::Switch, true),
    ("DimmingControl", 3, Part::RelativeDimming, false),
    ("InfoDimmingValue", 4, Part::Brightness, true),
    ("MoveUpDown", 5, Part::Move, false),
    ("StopStepUpDown", 6, Part::Stop, false),
    ("TempRoom", 9, Part::Temperature, true),
    ("TempRoomSetpoint", 10, Part::Setpoint, false),
    ("ValvePosition", 11, Part::Valve, true),
    ("HVACMode", 12, Part::Mode, false),
    ("DimmingValue", 14, Part::Brightness, false),
    ("CurrentAbsolutePositionBlindsPercentage", 15, Part::Position, true),
    ("CurrentAbsolutePositionSlatPercentage", 16, Part::Angle, true),
];

/// The drafts of one function. `channels` are those of the actuators, whose flags tell a command from a state.
pub(super) fn drafts(
    function: Function<'_>,
    addresses: &Addresses<'_>,
    channels: &Drafts,
) -> Vec<Draft> {
    let of_type = match function.kind() {
        "FT-1" | "FT-2" | "FT-6" | "SwitchableLight" | "DimmableLight" => Sense::LIGHT,
        "FT-10" => Sense::SOCKET,
        "FT-3" | "FT-7" | "SunProtection" => Sense::SHADE,
        _ => Sense::empty(),
    };
    let (name, room) = (function.name().trim(), function.space().name().trim());
    let kind = of_type | sense_of(&words_of_name(name));
    let whole = if name.to_lowercase().contains(&room.to_lowercase()) {
        name.into()
    } else {
        format!("{room} {name}")
    };
    let evidence = format!("the ETS function {} in {}", Quoted(name), Quoted(room));
    let mut drafts = [Family::Switching, Family::Cover, Family::Climate]
        .map(|family| Draft::new(family, whole.trim().into(), kind, evidence.clone()));
    for role in function.roles() {
        let Some(address) = addresses.position(role.group()) else { continue };
        let Some((mut slot, mut reason)) = slot(role, kind, addresses, address) else { continue };
        // People mix up the two values of a dimmer, and an actuator does not take a command on its output.
        if let Some(actual) =
            channels.slot_of(address).filter(|actual| actual.part == slot.part && *actual != slot)
        {
            (slot, reason) =
                (actual, format!("{reason}, but the flags of the actuator say the opposite"));
        }
        drafts[slot.part.family() as usize]
            .members
            .entry(slot)
            .or_insert(Member { address, reason });
    }
    drafts.into()
}

fn slot(
    role: Role<'_>,
    kind: Sense,
    addresses: &Addresses<'_>,
    position: usize,
) -> Option<(Slot, String)> {
    let address = &addresses.usable[position];
    let is_meant =
        |name: &str, number: u8| role.name() == name || role.name() == format!("DR-{number}");
    if let Some(&(name, _, part, is_state)) =
        ROLES.iter().find(|(name, number, ..)| is_meant(name, *number))
    {
        return part.admits(address.ty).then(|| (Slot { part, is_state }, format!("role {name}")));
    }
    // A role of the user's own is a GUID or nothing, and its meaning is in the names.
    let is_own = role.name().is_empty() || role.name().len() > 30;
    let said =
        address.said | sense_of(&words_of_name(role.element().name.as_deref().unwrap_or_default()));
    let part = Part::told_by(said, kind, address.ty)
        .filter(|_| is_own && !said.intersects(Sense::AUXILIARY))?;
    Some((
        part.slot(says_state(said) || address.ty.is(1, 11))?,
        "in the function, by its name".into(),
    ))
}
