//! The parts that addresses play in an entity, and how words and types tell them.

use fieldbind::dpt;

use super::lexicon::Sense;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Part {
    Switch,
    /// Home Assistant has no use for it, but it shows that something is a light.
    RelativeDimming,
    Brightness,
    Rgb,
    Rgbw,
    Xyy,
    Hue,
    Saturation,
    ColourTemperature,
    Move,
    Stop,
    Position,
    Angle,
    Temperature,
    Setpoint,
    Shift,
    Mode,
    Valve,
}

/// The parts of one family can make up an entity.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Family {
    Switching,
    Cover,
    Climate,
}

/// A part, as a command or as the state that answers it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Slot {
    pub part: Part,
    pub is_state: bool,
}

/// What is known of the values on an address or an object.
#[derive(Debug, Clone, Copy)]
pub(super) struct Type {
    pub id: Option<dpt::Id>,
    pub bits: Option<u16>,
}

impl Type {
    pub fn is_unknown(self) -> bool {
        self.id.is_none() && self.bits.is_none()
    }

    pub fn is(self, main: u32, sub: u32) -> bool {
        self.id == Some(dpt::Id::new(main, Some(sub)))
    }

    pub fn main(self) -> Option<u32> {
        self.id.map(dpt::Id::main)
    }

    /// Whether nothing speaks against its being one of these subtypes.
    fn may_be(self, main: u32, subs: &[u32]) -> bool {
        match self.id {
            Some(id) => id.main() == main && id.sub().is_none_or(|sub| subs.contains(&sub)),
            None => self.bits.is_none_or(|bits| {
                dpt::get(dpt::Id::new(main, None)).and_then(dpt::Type::bits) == Some(bits)
            }),
        }
    }
}

impl Part {
    pub fn family(self) -> Family {
        match self {
            _ if self < Self::Move => Family::Switching,
            _ if self < Self::Temperature => Family::Cover,
            _ => Family::Climate,
        }
    }

    pub fn command(self) -> Slot {
        Slot { part: self, is_state: false }
    }

    pub fn state(self) -> Slot {
        Slot { part: self, is_state: true }
    }

    /// The slot that Home Assistant has for it in this direction. A measured value is always a state.
    pub fn slot(self, is_state: bool) -> Option<Slot> {
        match self {
            Self::Temperature | Self::Valve => Some(self.state()),
            Self::RelativeDimming | Self::Move | Self::Stop if is_state => None,
            _ => Some(Slot { part: self, is_state }),
        }
    }

    /// Whether Home Assistant would read and write the values of this type rightly.
    pub fn admits(self, ty: Type) -> bool {
        match self {
            Self::Switch => ty.may_be(1, &[1, 2, 3, 11]),
            Self::RelativeDimming => ty.may_be(3, &[7]),
            Self::Brightness | Self::Saturation | Self::Position | Self::Angle | Self::Valve => {
                ty.may_be(5, &[1])
            }
            Self::Rgb => ty.main() == Some(232),
            Self::Rgbw => ty.main() == Some(251),
            Self::Xyy => ty.main() == Some(242),
            Self::Hue => ty.may_be(5, &[3]),
            Self::ColourTemperature => {
                !ty.is_unknown() && (ty.may_be(7, &[1, 600]) || ty.may_be(5, &[1]))
            }
            Self::Move => ty.may_be(1, &[1, 8, 9]),
            Self::Stop => ty.may_be(1, &[1, 7, 8, 9, 10, 17]),
            Self::Temperature | Self::Setpoint => ty.may_be(9, &[1]),
            Self::Shift => ty.is(9, 2) || ty.is(6, 10),
            Self::Mode => ty.may_be(20, &[102]),
        }
    }

    /// The part that the words of a name, `said`, give to something of this type. `around` is the sense of its surroundings.
    pub fn told_by(said: Sense, around: Sense, ty: Type) -> Option<Self> {
        let says = |sense| said.intersects(sense);
        let is_about = |sense| says(sense) || around.intersects(sense);
        let is_typed = !ty.is_unknown();
        let is_cover =
            says(Sense::COVER) || (around.intersects(Sense::COVER) && !is_about(Sense::LIGHT));
        let is_colour_temperature = said.contains(Sense::COLOUR | Sense::TEMPERATURE);
        let is_temperature = !is_colour_temperature && !says(Sense::SHIFT);
        let is_level =
            says(Sense::VALUE) || (is_typed && says(Sense::DIM | Sense::STATE | Sense::BRIGHTNESS));
        let rules = [
            (Self::Rgb, true),
            (Self::Rgbw, true),
            (Self::Xyy, true),
            (Self::ColourTemperature, is_colour_temperature || ty.is(7, 600)),
            (Self::Hue, says(Sense::HUE)),
            (Self::Saturation, says(Sense::SATURATION)),
            (
                Self::Stop,
                says(Sense::STOP | Sense::STEP)
                    || (says(Sense::SLAT) && (is_typed || says(Sense::MOVE)))
                    || (ty.is(1, 7) && is_cover),
            ),
            (Self::Valve, says(Sense::VALVE)),
            (
                Self::Angle,
                says(Sense::SLAT)
                    && (is_typed || says(Sense::POSITION | Sense::VALUE | Sense::STATE)),
            ),
            (Self::Position, says(Sense::POSITION) || (is_cover && is_level)),
            (Self::Move, says(Sense::MOVE) && (is_cover || !ty.is(1, 1)) || ty.is(1, 8)),
            (Self::Shift, says(Sense::SHIFT)),
            (Self::Mode, says(Sense::MODE) || ty.is(20, 102)),
            (
                Self::Setpoint,
                is_temperature
                    && says(Sense::TARGET)
                    && (is_typed || is_about(Sense::TEMPERATURE | Sense::HEATING)),
            ),
            (
                Self::Temperature,
                is_temperature
                    && (says(Sense::TEMPERATURE)
                        || (says(Sense::ACTUAL) && (ty.is(9, 1) || is_about(Sense::HEATING)))),
            ),
            (
                Self::RelativeDimming,
                ty.main() == Some(3)
                    || (says(Sense::DIM | Sense::RELATIVE)
                        && !says(Sense::VALUE | Sense::STATE | Sense::SWITCH)),
            ),
            (
                Self::Brightness,
                !says(Sense::RELATIVE)
                    && (is_level || (says(Sense::BRIGHTNESS) && is_about(Sense::LIGHT))),
            ),
            (
                Self::Switch,
                says(Sense::SWITCH | Sense::STATE | Sense::LIGHT | Sense::SOCKET)
                    || ty.is(1, 1)
                    || ty.is(1, 3)
                    || ty.is(1, 11),
            ),
        ];
        rules.into_iter().find(|&(part, applies)| applies && part.admits(ty)).map(|(part, _)| part)
    }
}

/// Whether the words speak of a state, and not of a command.
pub(super) fn says_state(said: Sense) -> bool {
    said.intersects(Sense::STATE | Sense::ACTUAL)
}
