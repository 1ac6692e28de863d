//! Named values and named bits: merged, numbered, and shared between all who inherit them.

use std::borrow::Cow;
use std::sync::{Arc, PoisonError};

use foldhash::{HashMap, HashSet};

use super::layers::Layers;
use super::node::Node;
use super::{Kind, Value};

#[derive(Default)]
pub(super) struct Names {
    pub(super) items: Vec<(Layers, Option<u64>)>,
    by_name: HashMap<String, usize>,
    by_number: HashMap<u64, usize>,
}

impl Names {
    pub(super) fn number_of(&self, name: &str) -> Option<u64> {
        self.items[*self.by_name.get(name)?].1
    }

    pub(super) fn position_of(&self, number: u64) -> Option<usize> {
        self.by_number.get(&number).copied()
    }
}

/// One bit of a BitString.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct NamedBit<'a> {
    /// Its name, which may be empty.
    pub name: Cow<'a, str>,
    /// Its position, from 0.
    pub position: Option<u64>,
    /// Its label in the wanted language.
    pub display_name: Cow<'a, str>,
}

impl<'a> Node<'a> {
    /// Its special values. Those of an enumeration all have a number, stated or automatic.
    pub fn named_values(&self) -> impl ExactSizeIterator<Item = Node<'a>> + use<'a> {
        self.named("NamedValues").into_iter()
    }

    /// The named value that its value equals.
    pub fn named_value(&self) -> Option<Node<'a>> {
        self.named_value_for(&self.value()?)
    }

    /// The bits of a BitString that have a definition.
    pub fn named_bits(&self) -> impl ExactSizeIterator<Item = NamedBit<'a>> + use<'a> {
        let bit = |node: Node<'a>| NamedBit {
            name: node.name(),
            position: node.0.number,
            display_name: node.display_name(),
        };
        self.named("NamedBits").into_iter().map(bit)
    }

    pub(super) fn named_value_for(&self, value: &Value<'_>) -> Option<Node<'a>> {
        let Value::Enumerated { number, .. } = value else {
            return self.named_values().find(|named| named.value().as_ref() == Some(value));
        };
        let names = self.names("NamedValues");
        let (layers, number) = &names.items[names.position_of((*number)?)?];
        Some(self.child("NamedValues", layers.clone(), *number))
    }

    pub(super) fn named(&self, role: &'static str) -> Vec<Node<'a>> {
        self.names(role)
            .items
            .iter()
            .map(|(layers, number)| self.child(role, layers.clone(), *number))
            .collect()
    }

    pub(super) fn names(&self, role: &'static str) -> Arc<Names> {
        let stating =
            self.own_layers().filter(|(_, entry)| entry.children_in(role).next().is_some());
        let key = (role, stating.map(|(id, _)| id).collect());
        let mut cache = self.0.resolved.names.lock().unwrap_or_else(PoisonError::into_inner);
        Arc::clone(cache.entry(key).or_insert_with(|| Arc::new(self.number(role))))
    }

    fn number(&self, role: &'static str) -> Names {
        let table = self.table();
        let stated = |layers: &Layers| {
            layers.iter().map(|layer| &table.entries[layer.id]).find_map(|entry| match role {
                "NamedBits" => entry.attribute("bit")?.get::<u32>().map(|&bit| bit.into()),
                _ => entry.attribute("value")?.get::<u64>().copied(),
            })
        };
        let stacks = table.merge(&self.0.layers, role).stacks;
        let mut taken: HashSet<u64> = stacks.iter().filter_map(stated).collect();
        let is_automatic = role == "NamedValues" && self.kind() == Kind::Enumerated;
        let (mut names, mut next) = (Names::default(), 0);
        for (position, layers) in stacks.into_iter().enumerate() {
            let automatic = || (next..=u64::MAX).find(|&free| taken.insert(free));
            let number = stated(&layers).or_else(|| is_automatic.then(automatic).flatten());
            next = number.map_or(next, |number| number.saturating_add(1));
            if let Some(number) = number {
                names.by_number.entry(number).or_insert(position);
            }
            names
                .by_name
                .extend(table.entries[layers[0].id].name().map(|name| (name.to_owned(), position)));
            names.items.push((layers, number));
        }
        names
    }
}
