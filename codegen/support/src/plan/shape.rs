//! Going from a Rust value to its children.

use std::hash::{BuildHasher, Hash, Hasher};

use super::{Leaf, Plan};
use crate::any::AnyElement;
use crate::node::Node;
use crate::table::{Holder, Step};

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
    let variant =
        branches.first().filter(|branch| branch.step.is_variant).and_then(|_| owner.selected());
    for branch in branches {
        let index = usize::from(branch.step.index);
        let Some(part) =
            variant.is_none_or(|variant| variant == index).then(|| owner.part(index)).flatten()
        else {
            continue;
        };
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
    let mut hasher = foldhash::quality::FixedState::default().build_hasher();
    leaf.hash(&mut hasher);
    digest(node, &mut hasher, &mut String::new());
    hasher.finish()
}

fn digest(node: &dyn Node, hasher: &mut impl Hasher, text: &mut String) {
    let untyped = node.downcast::<AnyElement>();
    let position =
        node.node_extras().map(|extras| extras.position).or(untyped.map(AnyElement::position));
    text.clear();
    if let Some(offset) = position.and_then(|position| position.offset()) {
        offset.hash(hasher);
    } else if let Some(element) = untyped {
        (&element.name, element.attributes.len(), element.children.len()).hash(hasher);
    } else if node.print(text) {
        text.hash(hasher);
    } else {
        let first = node.selected().unwrap_or(0);
        (first, node.node_extras().is_some_and(|extras| extras.kept.is_some())).hash(hasher);
        (first..).map_while(|index| node.part(index)).for_each(|part| digest(part, hasher, text));
    }
}
