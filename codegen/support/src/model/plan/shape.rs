//! Going from a Rust value to its children.

use super::{Leaf, Plan};
use crate::model::any::AnyElement;
use crate::model::node::{ITSELF, Look, Node};
use crate::model::table::{Holder, Step};

/// The steps of all leaves, merged into a tree.
pub(super) struct Branch {
    step: Step,
    /// Meaningful only without `inner` branches.
    leaf: u32,
    inner: Vec<Branch>,
}

/// A child as its parent holds it.
#[derive(Clone, Copy)]
pub(crate) struct Item<'a> {
    pub leaf: u32,
    pub node: &'a dyn Node,
}

pub(super) fn branches(leaves: &[Leaf]) -> Vec<Branch> {
    let mut top: Vec<Branch> = Vec::new();
    for leaf in leaves {
        let mut level = &mut top;
        for &step in &leaf.steps {
            let at = level.iter().position(|branch| branch.step == step).unwrap_or(level.len());
            if at == level.len() {
                level.push(Branch { step, leaf: leaf.twin, inner: Vec::new() });
            }
            level = &mut level[at].inner;
        }
    }
    top
}

impl Plan {
    /// Appends the children of `element` in schema order.
    pub fn items<'a>(&self, element: &'a dyn Node, out: &mut Vec<Item<'a>>) {
        collect(&self.shape, element, out);
    }
}

fn collect<'a>(branches: &[Branch], owner: &'a dyn Node, out: &mut Vec<Item<'a>>) {
    let is_enum = branches.first().is_some_and(|branch| branch.step.is_variant);
    let (variant, payload) = match is_enum.then(|| owner.look(ITSELF)) {
        Some(Look::Variant(variant, payload, _)) => (Some(variant), Some(payload)),
        _ => (None, None),
    };
    // The branches of an enum are mostly in the order of its variants, of which there may be hundreds.
    let in_place = variant.and_then(|variant| {
        branches.get(variant..=variant).filter(|found| usize::from(found[0].step.index) == variant)
    });
    for branch in in_place.unwrap_or(branches) {
        let index = usize::from(branch.step.index);
        let part = match variant {
            Some(variant) => payload.filter(|_| variant == index),
            None => owner.part(index),
        };
        let Some(part) = part else { continue };
        let mut take = |node| {
            if branch.inner.is_empty() {
                out.push(Item { leaf: branch.leaf, node })
            } else {
                collect(&branch.inner, node, out)
            }
        };
        match branch.step.holder {
            Holder::One => take(part),
            Holder::Option | Holder::Vec => {
                (0..).map_while(|index| part.part(index)).for_each(take)
            }
        }
    }
}

/// Tells a child from its siblings across edits: by its position if it has one, otherwise by its content.
pub(crate) fn key_of(leaf: u32, node: &dyn Node) -> u64 {
    let mut digest = Digest(0xcbf2_9ce4_8422_2325);
    digest.node(node, &mut String::new());
    keyed(leaf, digest.0)
}

/// Makes a key of a digest, or gives the digest of a key back.
pub(crate) fn keyed(leaf: u32, digest: u64) -> u64 {
    digest ^ u64::from(leaf).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// FNV-1a. Serde stores digests, so they must be the same on every machine and in every release.
struct Digest(u64);

impl Digest {
    fn number(&mut self, number: u64) {
        self.0 = (self.0 ^ number).wrapping_mul(0x0100_0000_01b3);
    }

    fn text(&mut self, text: &str) {
        self.number(text.len() as u64);
        text.bytes().for_each(|byte| self.number(byte.into()));
    }

    /// Empty holders leave no trace, so a type may gain optional fields and keep its digests.
    fn node(&mut self, node: &dyn Node, text: &mut String) {
        let extras = node.node_extras();
        let untyped = if extras.is_none() { node.downcast::<AnyElement>() } else { None };
        let position = extras.map(|extras| extras.position).or(untyped.map(AnyElement::position));
        text.clear();
        if let Some(offset) = position.and_then(|position| position.offset()) {
            self.number(offset);
        } else if let Some(element) = untyped {
            self.text(element.name.namespace());
            self.text(element.name.local());
            self.number(element.attributes.len() as u64);
            self.number(element.children.len() as u64);
        } else if node.print(text) {
            self.text(text);
        } else if let Look::Nillable(None) = node.look(ITSELF) {
            self.number(u64::MAX);
        } else {
            let variant = node.selected();
            let mark = variant.or(extras.map(|extras| extras.kept.is_some().into()));
            mark.into_iter().for_each(|mark| self.number(mark as u64));
            let parts = (variant.unwrap_or(0)..).map_while(|index| node.part(index));
            parts.for_each(|part| self.node(part, text));
        }
    }
}
