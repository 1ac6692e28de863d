//! How kept things find their place in a type's plan. What serde has restored knows that place only by name.

#![cfg_attr(not(feature = "serde"), allow(dead_code))]

use super::{Entry, Kept};
use crate::model::any::AnyNode;
use crate::model::handle::Handle;
use crate::model::plan::{Leaf, Plan, keyed};
use crate::model::table::{Attribute, Term};
use crate::value::QName;

/// Stands for the bucket of the leaf that has the name of the element.
pub(crate) const BUCKET_BY_NAME: u32 = u32::MAX;

/// The attribute that a spelling is about.
#[derive(Clone)]
pub(crate) enum AttributeKey {
    Declared(Handle<Attribute>),
    Named(Box<QName>),
}

impl AttributeKey {
    pub fn is(&self, attribute: &Attribute) -> bool {
        match self {
            Self::Declared(declared) => declared.is(attribute),
            Self::Named(name) => {
                name.local() == attribute.name && name.namespace() == attribute.namespace
            }
        }
    }

    pub fn local(&self) -> &str {
        match self {
            Self::Declared(declared) => declared.get().name,
            Self::Named(name) => name.local(),
        }
    }

    pub fn name(&self) -> QName {
        match self {
            Self::Declared(declared) => QName::new(declared.get().namespace, declared.get().name),
            Self::Named(name) => QName::clone(name),
        }
    }
}

/// A child or a placeholder, with the name of its leaf, which outlasts an addition to the schema.
#[derive(Clone)]
pub(crate) struct NamedChild {
    pub name: String,
    /// How many earlier leaves have the same name.
    pub namesakes: usize,
    /// The key, apart from the leaf. It is zero if it is not known.
    pub digest: u64,
    pub is_placeholder: bool,
    pub kept: Option<Box<Kept>>,
}

/// A child or a placeholder, as a plan sees it.
#[derive(Clone, Copy)]
pub(crate) struct Placed<'a> {
    pub leaf: u32,
    pub key: u64,
    pub kept: Option<&'a Kept>,
}

pub(super) fn leaf_name(leaf: &Leaf) -> &'static str {
    match leaf.term {
        Term::Element(element) => element.name,
        Term::Text => "#text",
        Term::Wildcard(_) | Term::Group(..) => "*",
    }
}

fn find_leaf(plan: &Plan, name: &str, namesakes: usize) -> Option<u32> {
    let mut named = (0..).zip(&plan.leaves).filter(|(_, leaf)| leaf_name(leaf) == name);
    named.nth(namesakes).map(|(index, _)| index)
}

impl Entry {
    pub fn is_placeholder(&self) -> bool {
        match self {
            Self::Placeholder { .. } => true,
            Self::Named(child) => child.is_placeholder,
            Self::Node { .. } | Self::Child { .. } => false,
        }
    }

    /// Whether this is a restored child that has lost its key along with its position.
    pub fn fits_any_child(&self) -> bool {
        matches!(self, Self::Named(child) if child.digest == 0)
    }

    /// The leaf and the key of a child or a placeholder.
    pub fn placed(&self, plan: &Plan) -> Option<Placed<'_>> {
        let (leaf, key, kept) = match self {
            Self::Node { .. } => return None,
            Self::Child { leaf, key, kept, .. } => (*leaf, *key, kept.as_deref()),
            Self::Placeholder { leaf, key } => (*leaf, *key, None),
            Self::Named(child) => {
                let leaf = find_leaf(plan, &child.name, child.namesakes)?;
                (leaf, keyed(leaf, child.digest), child.kept.as_deref())
            }
        };
        Some(Placed { leaf, key, kept })
    }

    /// The bucket that was left empty because this entry's element did not parse.
    pub fn replaced_bucket(&self, plan: &Plan) -> Option<u32> {
        match self {
            Self::Node { node: AnyNode::Element(element), replaces: Some(BUCKET_BY_NAME) } => {
                let leaf = find_leaf(plan, element.name.local(), 0)?;
                Some(plan.leaves[leaf as usize].bucket)
            }
            Self::Node { replaces, .. } => *replaces,
            _ => None,
        }
    }
}
