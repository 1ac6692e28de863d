//! What is known of one group address.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use fieldbind::knx::{Group, GroupAddress, GroupRange, GroupType, Installation};

use super::lexicon::{Sense, Word, sense_of, words};
use super::part::Type;

/// Only the free style has ranges inside more ranges than this, and the outer ones say nothing about an address.
const RANGES_READ: usize = 3;
/// More of a name is not read. ETS allows 255 characters.
const LONGEST_NAME: usize = 255;

pub(super) struct Address<'a> {
    pub group: Group<'a>,
    pub number: GroupAddress,
    pub ty: Type,
    pub words: Vec<Word>,
    /// The sense of its own name.
    pub said: Sense,
    pub range: Rc<Range<'a>>,
    /// Whether an object takes values from it. `None` if it has no objects.
    pub is_received: Option<bool>,
    /// Whether an object sends values to it or answers on it. `None` if it has no objects.
    pub is_sent: Option<bool>,
}

/// What the names of the ranges around an address say.
pub(super) struct Range<'a> {
    /// Tells ranges apart.
    pub number: usize,
    pub sense: Sense,
    /// The roles of those ranges whose names have nothing but roles and kinds, such as "Light status".
    pub roles: Sense,
    /// The words for rooms and floors, with their numbers.
    pub places: HashSet<String>,
    /// The innermost name that has more than roles and kinds, with its words.
    pub subject: Option<(&'a str, Vec<Word>)>,
}

/// The addresses that Home Assistant can use, by number, and the others with the reason why it cannot.
pub(super) struct Addresses<'a> {
    pub usable: Vec<Address<'a>>,
    pub unusable: Vec<(Group<'a>, &'static str)>,
}

impl<'a> Addresses<'a> {
    pub fn of(
        installation: Option<Installation<'a>>,
        mut admits: impl FnMut(&str) -> bool,
    ) -> Self {
        let mut groups: Vec<_> = installation.into_iter().flat_map(Installation::groups).collect();
        groups.sort_by_key(|group| group.address());
        let (mut all, mut ranges) =
            (Self { usable: Vec::new(), unusable: Vec::new() }, HashMap::new());
        for group in groups.into_iter().take_while(|group| admits(group.name())) {
            match group.address() {
                None => all.unusable.push((group, "its address is not known")),
                Some(number) if number.raw() == 0 => {
                    all.unusable.push((group, "it is the broadcast address"))
                }
                Some(number) if all.usable.last().is_some_and(|last| last.number == number) => {
                    all.unusable.push((group, "another group has the same address"));
                }
                Some(number) => {
                    let count = ranges.len();
                    let range = ranges.entry(std::ptr::from_ref(group.range().element()));
                    let range = Rc::clone(
                        range.or_insert_with(|| Rc::new(Range::new(group.range(), count))),
                    );
                    all.usable.push(Address::new(group, number, range));
                }
            }
        }
        all
    }

    /// The position of a group among the usable ones.
    pub fn position(&self, group: Group<'_>) -> Option<usize> {
        self.usable.binary_search_by_key(&group.address()?, |address| address.number).ok()
    }
}

pub(super) fn words_of_name(name: &str) -> Vec<Word> {
    words(name.char_indices().nth(LONGEST_NAME).map_or(name, |(end, _)| &name[..end]))
}

impl<'a> Address<'a> {
    fn new(group: Group<'a>, number: GroupAddress, range: Rc<Range<'a>>) -> Self {
        let words = words_of_name(group.name());
        let ty = Type { id: group.datapoint_type().map(GroupType::id), bits: group.size_in_bits() };
        // The flags of an object whose program is missing are not known.
        let objects =
            group.links().map(|link| link.object()).filter(|object| object.definition().is_some());
        let flags: Vec<_> = objects.map(|object| object.flags()).collect();
        let any = |holds: fn(&fieldbind::knx::Flags) -> bool| {
            (!flags.is_empty()).then(|| flags.iter().any(holds))
        };
        let (is_received, is_sent) =
            (any(|flags| flags.write), any(|flags| flags.transmit || flags.read));
        Self { group, number, ty, said: sense_of(&words), words, range, is_received, is_sent }
    }

    /// The sense of its name, and of the ranges as far as the name leaves open what kind of thing it is.
    pub fn kind(&self) -> Sense {
        const KINDS: Sense =
            Sense::LIGHT.union(Sense::SOCKET).union(Sense::COVER).union(Sense::HEATING);
        let of_ranges = self.range.sense & KINDS;
        let families = [Sense::LIGHT, Sense::SOCKET, Sense::COVER, Sense::HEATING];
        // A range such as "Lights and blinds" says nothing.
        let is_clear =
            families.into_iter().filter(|&family| of_ranges.intersects(family)).count() == 1;
        if is_clear && !self.said.intersects(KINDS) { self.said | of_ranges } else { self.said }
    }

    /// A name for an entity: its own without the words for its role, after that of its range if that tells the room.
    pub fn entity_name(&self) -> String {
        let name = self.group.name().trim();
        let is_role = |piece: &str| {
            let is_role = |word: &Word| {
                word.sense.intersects(Sense::ROLE - Sense::FILLER)
                    && !word.sense.intersects(Sense::LIGHT)
            };
            words_of_name(piece).iter().all(is_role)
        };
        let separators: &[char] = if name.contains(' ') { &[' '] } else { &['_', '.'] };
        let pieces: Vec<_> = name.split(separators).filter(|piece| !is_role(piece)).collect();
        self.placed(&pieces.join(" "))
    }

    /// Puts the name of the range before a name that is empty, or that lacks the room which the range tells.
    pub fn placed(&self, name: &str) -> String {
        let lacks_place = !self.said.intersects(Sense::PLACE);
        let range = self.range.subject.as_ref().filter(|(_, words)| {
            name.is_empty() || (lacks_place && sense_of(words).intersects(Sense::PLACE))
        });
        let whole = format!("{} {name}", range.map_or("", |(name, _)| name));
        [whole.trim(), self.group.name().trim()]
            .into_iter()
            .find(|name| !name.is_empty())
            .map_or_else(|| self.number.to_string(), String::from)
    }
}

impl<'a> Range<'a> {
    fn new(innermost: GroupRange<'a>, number: usize) -> Self {
        let mut range = Self {
            number,
            sense: Sense::empty(),
            roles: Sense::empty(),
            places: HashSet::new(),
            subject: None,
        };
        for name in std::iter::successors(Some(innermost), |range| range.parent())
            .take(RANGES_READ)
            .map(GroupRange::name)
        {
            let words = words_of_name(name);
            let (sense, is_place) =
                (sense_of(&words), |word: &Word| word.sense.intersects(Sense::PLACE));
            range.sense |= sense;
            if sense.intersects(Sense::PLACE) {
                range.places.extend(
                    words
                        .iter()
                        .filter(|word| is_place(word) || word.is_number())
                        .map(|word| word.text.clone()),
                );
            }
            let is_general = |word: &Word| {
                word.sense.intersects(Sense::ROLE | Sense::LIGHT | Sense::COVER | Sense::HEATING)
            };
            if words.iter().all(is_general) {
                range.roles |= sense & Sense::ROLE;
            } else if range.subject.is_none() {
                range.subject = Some((name, words));
            }
        }
        range
    }

    /// Whether the two name different rooms or floors.
    pub fn is_elsewhere(&self, other: &Self) -> bool {
        !self.places.is_subset(&other.places) && !other.places.is_subset(&self.places)
    }
}
