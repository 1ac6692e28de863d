//! Inheritance as a stack of stated elements, the most specific first. Nothing is ever copied.

use foldhash::HashMap;

use super::Kind;
use super::kinds::{is_open, is_same};
use super::table::{Id, Table};
use crate::shared::work;

/// Far more than any real library stacks. It keeps the work for one node bounded.
const MOST_LAYERS: usize = 1024;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Layer {
    pub(super) id: Id,
    /// It is of another type, as an `Any` is. So it describes the node's place, but not its value or members.
    pub(super) is_replaced: bool,
}

pub(super) type Layers = Vec<Layer>;

/// Children that were merged by name, in the order in which they first appear.
#[derive(Default)]
pub(super) struct Merged<'a> {
    pub(super) stacks: Vec<Layers>,
    positions: HashMap<&'a str, usize>,
}

impl Merged<'_> {
    pub(super) fn get(&self, name: Option<&str>) -> Option<&[Layer]> {
        self.positions.get(name?).map(|&position| &self.stacks[position][..])
    }
}

/// The type of a collection's members.
#[derive(Clone)]
pub(super) struct MemberType {
    pub(super) kind: Kind,
    pub(super) layers: Layers,
}

impl<'a> Table<'a> {
    /// The entry and its bases, each under its overlays.
    pub(super) fn chain(&self, id: Id) -> impl Iterator<Item = Id> {
        let bases = std::iter::successors(Some(id), |&id| self.entries[id].base);
        bases
            .flat_map(|id| self.overlays_on(id).iter().rev().copied().chain([id]))
            .inspect(|_| _ = work::spend(1))
    }

    /// An element, on top of what its place gives it.
    pub(super) fn stack(&self, id: Id, inherited: &[Layer]) -> Layers {
        let kind = self.entries[id].kind;
        // A type that the place has already is not applied again over what the place changed.
        let is_new = |id: &Id| {
            work::spend(inherited.len() / 8);
            !inherited.iter().any(|layer| layer.id == *id && !layer.is_replaced)
        };
        let own = self.chain(id).take_while(is_new).map(|id| Layer { id, is_replaced: false });
        let is_other_type = self.is_unrelated(id, inherited);
        let below = inherited
            .iter()
            .map(|layer| Layer { is_replaced: layer.is_replaced || is_other_type, ..*layer });
        let mut layers: Layers = own.chain(below).take(MOST_LAYERS).collect();
        work::spend(size_of::<Layer>() * layers.capacity());
        let mut is_replaced = false;
        for layer in &mut layers {
            is_replaced |= layer.is_replaced || !is_same(kind, self.entries[layer.id].kind);
            layer.is_replaced = is_replaced;
        }
        layers
    }

    /// Whether an element names a type that is neither the one of its place nor derived from it.
    pub(super) fn is_unrelated(&self, id: Id, inherited: &[Layer]) -> bool {
        let expected =
            self.nearest_definition(inherited).filter(|&it| !is_open(self.entries[it].kind));
        self.entries[id]
            .base
            .zip(expected)
            .is_some_and(|(base, expected)| self.chain(base).all(|ancestor| ancestor != expected))
    }

    pub(super) fn nearest_definition(&self, layers: &[Layer]) -> Option<Id> {
        own(layers).find(|&id| self.is_definition(id))
    }

    pub(super) fn merge(&self, layers: &[Layer], role: &'static str) -> Merged<'a> {
        let mut merged = Merged::default();
        // Extensions describe the place as much as the value.
        let applied = layers.iter().enumerate().rev();
        for (level, layer) in applied.filter(|(_, it)| !it.is_replaced || role == "Extensions") {
            let is_fixed = role != "Extensions"
                && self.is_in_overlay(layer.id)
                && self.has_structure(&layers[level + 1..]);
            let first_own = self.entries[layer.id].children_in(role).next().unwrap_or_default();
            for id in self.entries[layer.id].children_in(role) {
                if !work::spend(10 + self.entries[id].text_bytes / 64) {
                    return merged;
                }
                let next = merged.stacks.len();
                let name = self.entries[id].name();
                // X.3.1.4: an overlay cannot change the structure.
                if is_fixed && merged.get(name).is_none_or(|place| self.retypes(id, place)) {
                    continue;
                }
                let position =
                    name.map_or(next, |name| *merged.positions.entry(name).or_insert(next));
                match merged.stacks.get_mut(position) {
                    None => merged.stacks.push(self.stack(id, &[])),
                    // Of siblings with one name, the first counts.
                    Some(stack) if (first_own..id).contains(&stack[0].id) => {}
                    Some(stack) => *stack = self.stack(id, stack),
                }
            }
        }
        merged
    }

    /// Whether these layers fix a structure. Without its whole chain of bases, that is not known.
    pub(super) fn has_structure(&self, layers: &[Layer]) -> bool {
        let mut entries = own(layers).map(|id| &self.entries[id]);
        entries.clone().any(|entry| entry.kind != Kind::Unknown)
            && !entries.any(|entry| entry.has_lost_base())
    }

    /// Whether an element gives another kind or type to a place that has one.
    pub(super) fn retypes(&self, id: Id, place: &[Layer]) -> bool {
        let (entry, kind) = (&self.entries[id], self.entries[place[0].id].kind);
        let is_new = |base| own(place).all(|known| known != base);
        !is_open(kind) && (!is_same(kind, entry.kind) || entry.base.is_some_and(is_new))
    }

    /// What one element says about the type of its members.
    pub(super) fn stated_member_type(&self, id: Id) -> Option<MemberType> {
        let entry = &self.entries[id];
        let name = entry.text("memberType").map(str::trim);
        let inline = entry.children_in("MemberTypeDefinition").next();
        match inline.or_else(|| self.type_named(name?)) {
            Some(id) => {
                Some(MemberType { kind: self.entries[id].kind, layers: self.stack(id, &[]) })
            }
            None => Some(MemberType { kind: name?.parse().ok()?, layers: Vec::new() }),
        }
    }

    /// Once it is set, the type can only be narrowed.
    pub(super) fn member_type(&self, layers: &[Layer]) -> MemberType {
        let stated = own(layers).rev().take_while(|_| work::may_go_on());
        let stated = stated.filter_map(|id| Some((id, self.stated_member_type(id)?)));
        stated.fold(MemberType { kind: Kind::Any, layers: Vec::new() }, |earlier, (id, later)| {
            match self.entries[id].children_in("MemberTypeDefinition").next() {
                Some(inline) if self.restates(inline, &earlier) => {
                    MemberType { layers: self.stack(inline, &earlier.layers), ..later }
                }
                _ if later.narrows(&earlier) && !self.is_overlay_on(id, layers) => later,
                _ => earlier,
            }
        })
    }

    /// Whether an inline member type only adds to the metadata of an earlier one, as an overlay does.
    pub(super) fn restates(&self, inline: Id, earlier: &MemberType) -> bool {
        self.is_in_overlay(inline) && is_same(self.entries[inline].kind, earlier.kind)
    }

    /// Whether the element is part of an overlay, and lies on another of these layers.
    pub(super) fn is_overlay_on(&self, id: Id, layers: &[Layer]) -> bool {
        self.is_in_overlay(id) && layers.last().is_some_and(|lowest| lowest.id != id)
    }
}

impl MemberType {
    pub(super) fn narrows(&self, earlier: &Self) -> bool {
        is_open(earlier.kind)
            || is_same(self.kind, earlier.kind)
                && earlier.layers.first().is_none_or(|top| self.layers.contains(top))
    }
}

/// The layers that give a node its value and its members.
pub(super) fn own(layers: &[Layer]) -> impl DoubleEndedIterator<Item = Id> + Clone {
    work::spend(layers.len() / 2);
    layers.iter().filter(|layer| !layer.is_replaced).map(|layer| layer.id)
}
