//! Finds, for each of the new things, the old one that it was.

use std::collections::{HashMap, VecDeque};
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::outline::{Source, Thing};

/// For each new thing, the position of its partner among the old ones.
pub(super) fn partners<'a>(old: &[Thing<'a>], new: &[Thing<'a>]) -> Vec<Option<usize>> {
    let mut pairing = Pairing { partners: vec![None; new.len()], is_taken: vec![false; old.len()] };
    let mut counts: HashMap<&str, [usize; 2]> = HashMap::new();
    for (side, things) in [old, new].into_iter().enumerate() {
        things.iter().for_each(|thing| counts.entry(key(thing)).or_default()[side] += 1);
    }
    // Of several with one key, those that have not changed find each other first.
    let has_rivals =
        |thing: &Thing<'_>| matches!(counts[key(thing)].into(), (1.., 2..) | (2.., 1..));
    pairing.pair_by(old, new, |thing| has_rivals(thing).then(|| (key(thing), digest(thing))));
    pairing.pair_by(old, new, |thing| Some((key(thing), thing.alias.as_deref()?)));
    pairing.pair_by(old, new, |thing| Some(key(thing)));
    pairing.pair_by(old, new, |thing| thing.alias.as_deref());
    pairing.partners
}

fn key<'t>(thing: &'t Thing<'_>) -> &'t str {
    thing.key.as_deref().unwrap_or(&thing.label)
}

struct Pairing {
    partners: Vec<Option<usize>>,
    is_taken: Vec<bool>,
}

impl Pairing {
    /// Pairs those that are still single and have the same mark, in their order.
    fn pair_by<'t, 'a, M: Hash + Eq>(
        &mut self,
        old: &'t [Thing<'a>],
        new: &'t [Thing<'a>],
        mark: impl Fn(&'t Thing<'a>) -> Option<M>,
    ) {
        let mut waiting: HashMap<M, VecDeque<usize>> = HashMap::new();
        for (position, thing) in
            old.iter().enumerate().filter(|&(position, _)| !self.is_taken[position])
        {
            if let Some(mark) = mark(thing) {
                waiting.entry(mark).or_default().push_back(position);
            }
        }
        for (thing, partner) in
            new.iter().zip(&mut self.partners).filter(|(_, partner)| partner.is_none())
        {
            *partner = mark(thing).and_then(|mark| waiting.get_mut(&mark)?.pop_front());
            partner.iter().for_each(|&position| self.is_taken[position] = true);
        }
    }
}

/// It is the same for things that state the same, in whatever order.
fn digest(thing: &Thing<'_>) -> u64 {
    fn hash(value: impl Hash) -> u64 {
        let mut hasher = DefaultHasher::new();
        value.hash(&mut hasher);
        hasher.finish()
    }
    let contents = thing.contents();
    let stated = contents
        .fields
        .iter()
        .filter(|field| field.source == Source::Stated && !field.value.is_null());
    let inner = contents
        .things
        .iter()
        .filter(|inner| !inner.is_implied)
        .map(|inner| hash((key(inner), digest(inner))));
    stated.map(|field| hash((&field.name, &field.value))).chain(inner).fold(0, u64::wrapping_add)
}
