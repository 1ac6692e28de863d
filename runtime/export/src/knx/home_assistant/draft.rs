//! Groups of addresses that belong together, and how the groups from several kinds of evidence are joined.

use std::collections::{BTreeMap, HashMap};

use super::lexicon::Sense;
use super::part::{Family, Part, Slot};

/// The addresses that one piece of evidence puts together.
pub(super) struct Draft {
    pub family: Family,
    pub name: String,
    pub members: BTreeMap<Slot, Member>,
    /// What the evidence says about the kind of thing, most trusted first.
    pub kinds: Vec<Sense>,
    /// Each is a phrase, such as `the ETS function "Porch light"`.
    pub evidence: Vec<String>,
}

pub(super) struct Member {
    /// Its position among the usable addresses.
    pub address: usize,
    /// Why it has its slot, as a phrase.
    pub reason: String,
}

impl Draft {
    pub fn new(family: Family, name: String, kind: Sense, evidence: String) -> Self {
        Self { family, name, members: BTreeMap::new(), kinds: vec![kind], evidence: vec![evidence] }
    }

    pub fn address(&self, slot: Slot) -> Option<usize> {
        self.members.get(&slot).map(|member| member.address)
    }

    pub fn has(&self, part: Part) -> bool {
        self.members.keys().any(|slot| slot.part == part)
    }

    /// Whether it has an address through which the thing is operated. A thermostat may get the rest later.
    fn has_core(&self) -> bool {
        let is_core = |slot: &Slot| identifies(*slot) || slot.part == Part::Temperature;
        self.members.keys().any(is_core)
    }
}

/// Whether two drafts that have one address in this slot are about the same thing.
fn identifies(slot: Slot) -> bool {
    match slot.part {
        Part::Switch | Part::Move | Part::Position => !slot.is_state,
        part => part == Part::Setpoint,
    }
}

/// One sensor and one choice of mode can serve several thermostats.
fn can_be_shared(slot: Slot) -> bool {
    matches!(slot.part, Part::Temperature | Part::Mode)
}

/// The drafts so far. What came first is never changed by what comes later.
#[derive(Default)]
pub(super) struct Drafts {
    pub all: Vec<Draft>,
    /// The first draft that has each address, and the slot that it has it in.
    claims: HashMap<usize, (usize, Slot)>,
}

impl Drafts {
    pub fn slot_of(&self, address: usize) -> Option<Slot> {
        self.claims.get(&address).map(|&(_, slot)| slot)
    }

    /// Fills the gaps of an earlier draft about the same thing, or else adds a new one.
    ///
    /// This is what keeps two entities from getting one id in Home Assistant, which would drop the second.
    pub fn add(&mut self, mut draft: Draft) {
        let earlier = draft.members.iter().find_map(|(&slot, member)| {
            let &(earlier, _) =
                self.claims.get(&member.address).filter(|(_, claimed)| *claimed == slot)?;
            let lacks_setpoint =
                !self.all[earlier].has(Part::Setpoint) || !draft.has(Part::Setpoint);
            (identifies(slot) || (slot.part == Part::Temperature && lacks_setpoint))
                .then_some(earlier)
        });
        draft.members.retain(|&slot, member| {
            let is_free = self
                .slot_of(member.address)
                .is_none_or(|claimed| claimed == slot && can_be_shared(slot));
            is_free && earlier.is_none_or(|earlier| !self.all[earlier].members.contains_key(&slot))
        });
        if earlier.is_none() && !draft.has_core() {
            return;
        }
        let number = earlier.unwrap_or(self.all.len());
        for (&slot, member) in &draft.members {
            self.claims.entry(member.address).or_insert((number, slot));
        }
        match self.all.get_mut(number) {
            None => self.all.push(draft),
            Some(earlier) => {
                earlier.kinds.append(&mut draft.kinds);
                if !draft.members.is_empty() {
                    earlier.evidence.append(&mut draft.evidence);
                    earlier.members.append(&mut draft.members);
                }
            }
        }
    }
}
