//! Turns a draft into an entity with the keys of Home Assistant.

use super::address::Addresses;
use super::draft::Draft;
use super::lexicon::Sense;
use super::part::{Family, Part, Slot};

/// In the order of the file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Platform {
    Light,
    Switch,
    Cover,
    Climate,
    Sensor,
    BinarySensor,
    Scene,
}

impl Platform {
    pub fn key(self) -> &'static str {
        ["light", "switch", "cover", "climate", "sensor", "binary_sensor", "scene"][self as usize]
    }
}

pub(super) struct Entity {
    pub platform: Platform,
    pub name: String,
    /// Phrases for the comment above it.
    pub evidence: Vec<String>,
    /// Each key with the position of its address, and the reason for that.
    pub addresses: Vec<(&'static str, usize, String)>,
    /// Each key with its value in YAML.
    pub settings: Vec<(&'static str, String)>,
}

/// A part with the keys for its command and its state. A key is empty where Home Assistant has none.
type Keys = (Part, &'static str, &'static str);

const SWITCH: Keys = (Part::Switch, "address", "state_address");
const BRIGHTNESS: Keys = (Part::Brightness, "brightness_address", "brightness_state_address");
/// A light can have only one of these.
const COLOURS: [Keys; 3] = [
    (Part::Rgbw, "rgbw_address", "rgbw_state_address"),
    (Part::Rgb, "color_address", "color_state_address"),
    (Part::Xyy, "xyy_address", "xyy_state_address"),
];

/// Gives `None` if the draft lacks an address that Home Assistant requires.
pub(super) fn of(draft: &Draft, addresses: &Addresses<'_>) -> Option<Entity> {
    let (name, evidence) = (draft.name.clone(), draft.evidence.clone());
    let mut entity = Entity {
        platform: Platform::Switch,
        name,
        evidence,
        addresses: Vec::new(),
        settings: Vec::new(),
    };
    match draft.family {
        Family::Switching => switching(draft, addresses, &mut entity),
        Family::Cover => cover(draft, &mut entity),
        Family::Climate => climate(draft, addresses, &mut entity),
    }?;
    if entity.name.is_empty() {
        entity.name = addresses.usable[entity.addresses.first()?.1].entity_name();
    }
    Some(entity)
}

impl Entity {
    fn take(&mut self, draft: &Draft, (part, command, state): Keys) {
        for (slot, key) in [(part.command(), command), (part.state(), state)] {
            if let Some(member) = draft.members.get(&slot).filter(|_| !key.is_empty()) {
                self.addresses.push((key, member.address, member.reason.clone()));
            }
        }
    }

    fn set(&mut self, key: &'static str, value: &str) {
        self.settings.push((key, value.into()));
    }
}

/// The first of the `kinds` that the evidence names without a rival.
fn kind(draft: &Draft, kinds: Sense) -> Sense {
    draft
        .kinds
        .iter()
        .map(|&said| said & kinds)
        .find(|named| named.bits().count_ones() == 1)
        .unwrap_or_default()
}

fn switching(draft: &Draft, addresses: &Addresses<'_>, entity: &mut Entity) -> Option<()> {
    let switch = &addresses.usable[draft.address(Part::Switch.command())?];
    entity.take(draft, SWITCH);
    let has_command = |part: Part| draft.members.contains_key(&part.command());
    let is_light_part = |slot: &Slot| !matches!(slot.part, Part::Switch | Part::Brightness);
    let is_dimmed = has_command(Part::Brightness)
        && draft.kinds.iter().any(|said| said.intersects(Sense::DIM | Sense::BRIGHTNESS));
    let named = kind(draft, Sense::LIGHT | Sense::SOCKET);
    let is_named_light = named == Sense::LIGHT
        && !switch.ty.is(1, 3)
        && !(draft.kinds[0] & Sense::AUXILIARY).intersects(switch.said);
    if !(is_named_light || is_dimmed || draft.members.keys().any(is_light_part)) {
        if named == Sense::SOCKET {
            entity.set("device_class", "outlet");
        }
        return Some(());
    }
    entity.platform = Platform::Light;
    let hue = [
        (Part::Hue, "hue_address", "hue_state_address"),
        (Part::Saturation, "saturation_address", "saturation_state_address"),
    ];
    let colour = COLOURS.into_iter().find(|keys| has_command(keys.0));
    let has_hue = colour.is_none()
        && [Part::Hue, Part::Saturation, Part::Brightness].into_iter().all(has_command);
    let temperature =
        (Part::ColourTemperature, "color_temperature_address", "color_temperature_state_address");
    let features = [BRIGHTNESS]
        .into_iter()
        .chain(colour)
        .chain(hue.into_iter().filter(|_| has_hue))
        .chain([temperature]);
    features.filter(|keys| has_command(keys.0)).for_each(|keys| entity.take(draft, keys));
    if let Some(position) = draft.address(Part::ColourTemperature.command()) {
        let is_relative = addresses.usable[position].ty.bits == Some(8);
        entity.set("color_temperature_mode", if is_relative { "relative" } else { "absolute" });
    }
    Some(())
}

fn cover(draft: &Draft, entity: &mut Entity) -> Option<()> {
    draft.address(Part::Move.command()).or(draft.address(Part::Position.command()))?;
    entity.platform = Platform::Cover;
    let named = kind(draft, Sense::COVER_KIND);
    let has_steps =
        draft.has(Part::Angle) || draft.kinds.iter().any(|said| said.intersects(Sense::SLAT));
    let has_slats = named == Sense::BLIND || (named.is_empty() && has_steps);
    entity.take(draft, (Part::Move, "move_long_address", ""));
    // With `move_short_address`, Home Assistant would offer to tilt what has no slats.
    entity.take(
        draft,
        (Part::Stop, if has_slats { "move_short_address" } else { "stop_address" }, ""),
    );
    entity.take(draft, (Part::Position, "position_address", "position_state_address"));
    if has_slats {
        entity.take(draft, (Part::Angle, "angle_address", "angle_state_address"));
    }
    let classes = [
        (has_slats, "blind"),
        (named == Sense::SHUTTER, "shutter"),
        (named == Sense::AWNING, "awning"),
        (named == Sense::GATE, "gate"),
    ];
    if let Some((_, class)) = classes.into_iter().find(|(holds, _)| *holds) {
        entity.set("device_class", class);
    }
    Some(())
}

fn climate(draft: &Draft, addresses: &Addresses<'_>, entity: &mut Entity) -> Option<()> {
    draft.address(Part::Temperature.state())?;
    let shown = draft.address(Part::Setpoint.state()).or(draft.address(Part::Setpoint.command()))?;
    entity.platform = Platform::Climate;
    entity.take(draft, (Part::Temperature, "", "temperature_address"));
    entity.take(
        draft,
        (Part::Setpoint, "target_temperature_address", "target_temperature_state_address"),
    );
    if draft.address(Part::Setpoint.state()).is_none() {
        let reason = "the command again, as the key is required and no state was found";
        entity.addresses.push(("target_temperature_state_address", shown, reason.into()));
    }
    if let (Some(shift), Some(_)) =
        (draft.address(Part::Shift.command()), draft.address(Part::Shift.state()))
    {
        entity.take(draft, (Part::Shift, "setpoint_shift_address", "setpoint_shift_state_address"));
        entity.set(
            "setpoint_shift_mode",
            if addresses.usable[shift].ty.is(9, 2) { "DPT9002" } else { "DPT6010" },
        );
    }
    entity.take(draft, (Part::Mode, "operation_mode_address", "operation_mode_state_address"));
    entity.take(draft, (Part::Valve, "", "command_value_state_address"));
    Some(())
}
