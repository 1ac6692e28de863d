//! The last evidence: names that agree in all but the words for their roles.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use super::address::{Address, Addresses};
use super::draft::{Draft, Drafts, Member};
use super::lexicon::{Sense, Word, sense_of};
use super::part::{Family, Part, Slot, says_state};

/// So many namesakes cannot be told apart, and comparing each with each would take too long.
const MOST_NAMESAKES: usize = 64;

/// An address whose name tells its slot.
struct Named<'a> {
    position: usize,
    address: &'a Address<'a>,
    slot: Slot,
    stem: Stem,
}

/// What is left of a name without its roles: the words in any order, and then the numbers in theirs.
type Stem = (Family, Vec<String>);

pub(super) fn drafts(addresses: &Addresses<'_>, earlier: &Drafts) -> Vec<Draft> {
    let named = addresses.usable.iter().enumerate().filter_map(|(position, address)| {
        let claimed = earlier.slot_of(position);
        let slot = slot(address).filter(|&slot| claimed.is_none_or(|claimed| claimed == slot))?;
        Some(Named { position, address, slot, stem: stem(address, slot.part.family()) })
    });
    let leads = [Part::Switch.command(), Part::Move.command(), Part::Temperature.state()];
    let (leaders, followers): (Vec<_>, Vec<_>) =
        named.partition(|named| leads.contains(&named.slot));
    let (mut drafts, rest) = gather(&leaders, followers);
    // A cover can do with a position alone.
    let is_position = |named: &Named<'_>| {
        named.slot == Part::Position.command()
            && !named.address.ty.is_unknown()
            && named.address.kind().intersects(Sense::COVER)
    };
    let (leaders, followers): (Vec<_>, Vec<_>) = rest.into_iter().partition(is_position);
    drafts.extend(gather(&leaders, followers).0);
    drafts
}

fn slot(address: &Address<'_>) -> Option<Slot> {
    let (said, ty) = (address.said, address.ty);
    // A range such as "Stop" tells the part only where the name does not.
    let parts = Sense::ROLE - Sense::STATE - Sense::FILLER;
    let said = said
        | (address.range.roles & if said.intersects(parts) { Sense::STATE } else { Sense::ROLE });
    let part =
        Part::told_by(said, address.kind(), ty).filter(|_| !said.intersects(Sense::SCENE))?;
    let slot = part.slot(says_state(said) || ty.is(1, 11))?;
    let detects = Sense::ALARM
        | Sense::DETECTOR
        | Sense::MOTION
        | Sense::PRESENCE
        | Sense::SMOKE
        | Sense::WINDOW
        | Sense::DOOR;
    let is_operated = said.intersects(Sense::SWITCH | Sense::LIGHT | Sense::SOCKET);
    let is_input = ty.is(1, 2) || (said.intersects(detects) && !is_operated);
    // Locks and valves open and close, too.
    let is_vague_move = part == Part::Move
        && !ty.is(1, 8)
        && !address.kind().intersects(Sense::COVER | Sense::WINDOW);
    // What no object takes values from is no command, whatever its name.
    let is_unheard = !slot.is_state && address.is_received == Some(false);
    let is_refuted = is_unheard || is_vague_move || (slot == Part::Switch.command() && is_input);
    (!is_refuted).then_some(slot)
}

fn stem(address: &Address<'_>, family: Family) -> Stem {
    let own_kind = match family {
        Family::Switching => Sense::LIGHT,
        Family::Cover => Sense::COVER - Sense::GATE,
        Family::Climate => Sense::HEATING,
    };
    let of = |words: &[Word]| {
        let is_general =
            |word: &Word| !word.is_compound && word.sense.intersects(Sense::ROLE | own_kind);
        // A spot and a lamp in one room are two things.
        let is_specific = |word: &Word| {
            family == Family::Switching
                && word.sense.intersects(Sense::LIGHT)
                && !is_any_light(&word.text)
        };
        let (numbers, mut kept): (Vec<_>, Vec<_>) = words
            .iter()
            .filter(|word| !is_general(word) || is_specific(word))
            .partition(|word| word.is_number());
        kept.sort_by(|a, b| a.text.cmp(&b.text));
        kept.into_iter().chain(numbers).map(|word| word.text.clone()).collect::<Vec<_>>()
    };
    let own = of(&address.words);
    // A name such as "Stop" or "Blind" leaves it to its range to tell which thing is meant.
    let tells_kind = address.said.intersects(own_kind | Sense::SLAT);
    let is_telling = |words: &[Word]| !tells_kind || sense_of(words).intersects(Sense::PLACE);
    let of_range =
        address.range.subject.as_ref().filter(|(_, words)| own.is_empty() && is_telling(words));
    (family, of_range.map_or(own, |(_, words)| of(words)))
}

fn is_any_light(word: &str) -> bool {
    ["licht", "light", "lights", "lighting", "beleuchtung", "dimmer"].contains(&word)
}

/// Gives each leader the followers that fit it alone, and returns those that fit none.
fn gather<'a>(leaders: &[Named<'a>], followers: Vec<Named<'a>>) -> (Vec<Draft>, Vec<Named<'a>>) {
    let mut namesakes: HashMap<(&Stem, Option<usize>), Vec<usize>> = HashMap::new();
    for (number, leader) in leaders.iter().enumerate() {
        for range in [Some(leader.address.range.number), None] {
            namesakes.entry((&leader.stem, range)).or_default().push(number);
        }
    }
    let (mut offers, mut rest) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
    for follower in followers {
        let fitting = |range| {
            let few = namesakes
                .get(&(&follower.stem, range))
                .filter(|all| all.len() <= MOST_NAMESAKES)?;
            let rated: Vec<_> = few
                .iter()
                .filter_map(|&leader| Some((closeness(&leaders[leader], &follower)?, leader)))
                .collect();
            (!rated.is_empty()).then_some(rated)
        };
        match fitting(Some(follower.address.range.number)).or_else(|| fitting(None)).map(only_best)
        {
            Some(Some((closeness, leader))) => {
                offers.entry((leader, follower.slot)).or_default().push((closeness, follower))
            }
            Some(None) => {}
            None => rest.push(follower),
        }
    }
    let mut drafts: Vec<_> = leaders.iter().map(draft).collect();
    for ((leader, slot), offered) in offers {
        if let Some((_, follower)) = only_best(offered) {
            drafts[leader].kinds.push(follower.address.kind());
            drafts[leader].members.insert(slot, member(&follower));
        }
    }
    (drafts, rest)
}

/// A tie is no evidence.
fn only_best<T>(mut rated: Vec<(usize, T)>) -> Option<(usize, T)> {
    rated.sort_by_key(|(closeness, _)| Reverse(*closeness));
    let is_tie = rated.get(1).is_some_and(|second| second.0 == rated[0].0);
    rated.into_iter().next().filter(|_| !is_tie)
}

/// How much two namesakes have in common besides. `None` if something speaks against their belonging together.
fn closeness(leader: &Named<'_>, follower: &Named<'_>) -> Option<usize> {
    let (lead, other) = (leader.address, follower.address);
    let differ = |kinds: Sense| {
        let (of_lead, of_other) = (lead.kind() & kinds, other.kind() & kinds);
        !of_lead.is_empty() && !of_other.is_empty() && !of_lead.intersects(of_other)
    };
    let is_one_range = lead.range.number == other.range.number;
    let says_light = |address: &Address<'_>| address.said.intersects(Sense::LIGHT);
    let is_against = match leader.stem.0 {
        // "Kitchen status" is not the state of "Kitchen light", unless its range says so.
        Family::Switching
            if follower.slot.part == Part::Switch && says_light(lead) != says_light(other) =>
        {
            !(lead.kind() & other.kind()).intersects(Sense::LIGHT)
        }
        Family::Switching => differ(Sense::LIGHT | Sense::SOCKET | Sense::COVER | Sense::HEATING),
        Family::Cover => {
            differ(Sense::COVER_KIND)
                && lead.said.intersects(Sense::COVER_KIND)
                && other.said.intersects(Sense::COVER_KIND)
        }
        Family::Climate => false,
    };
    // The types of a command and its state may differ only as "switch" and "state" do.
    let is_other_type = leader.slot.part == follower.slot.part
        && follower.slot.part == Part::Switch
        && other.ty.is(1, 3)
        && !lead.ty.is(1, 3);
    let is_nameless = leader.stem.1.is_empty()
        && !is_one_range
        && !(lead.said & other.said).intersects(Sense::COVER_KIND | Sense::LIGHT);
    if is_against || is_other_type || is_nameless || lead.range.is_elsewhere(&other.range) {
        return None;
    }
    let kinds = Sense::LIGHT | Sense::COVER_KIND;
    let shared_places = lead.range.places.intersection(&other.range.places).count();
    Some(
        2 * shared_places
            + 4 * usize::from(is_one_range)
            + usize::from(lead.said & kinds == other.said & kinds),
    )
}

fn draft(leader: &Named<'_>) -> Draft {
    let address = leader.address;
    let mut draft = Draft::new(
        leader.stem.0,
        address.entity_name(),
        address.kind(),
        "the names of the addresses".into(),
    );
    draft.members.insert(leader.slot, member(leader));
    draft
}

fn member(named: &Named<'_>) -> Member {
    let reason = if named.address.ty.is_unknown() {
        "by its name alone, as it has no type"
    } else {
        "by its name and type"
    };
    Member { address: named.position, reason: reason.into() }
}
