//! Ids and references, found through the tables, so that no format needs code of its own for them.

use std::collections::hash_map::Entry;
use std::fmt;

use foldhash::HashMap;

use crate::diagnostic::Position;
use crate::model::element::Element;
use crate::model::node::Node;
use crate::model::plan::Item;
use crate::model::table::{ComplexType, Link, Term, Type};
use crate::value::Ref;

/// An element of any generated type.
#[derive(Clone, Copy)]
pub struct AnyTyped<'a> {
    node: &'a dyn Node,
    ty: &'static ComplexType,
}

impl<'a> AnyTyped<'a> {
    /// Forgets the type of `element`.
    pub fn new<T: Element>(element: &'a T) -> Self {
        Self { node: element, ty: T::table() }
    }

    /// The element as a `T`, if that is its type or one that its type extends.
    pub fn get<T: Element>(self) -> Option<&'a T> {
        self.with_bases().find_map(|level| level.node.downcast())
    }

    /// The name of its Rust type.
    pub fn type_name(self) -> &'static str {
        self.ty.label
    }

    /// Where it was read.
    pub fn position(self) -> Position {
        self.node.node_extras().map(|extras| extras.position).unwrap_or_default()
    }

    /// Its id: the value of an attribute whose type is `xs:ID` or is marked `fb:id`.
    pub fn id(self) -> Option<&'a str> {
        let plan = self.ty.plan();
        let slot = &plan.attributes[plan.identifier?];
        let mut id = None;
        self.node.field(&slot.path)?.strings(&mut |text| id = Some(text));
        // A missing id leaves an empty placeholder.
        id.filter(|id| !id.is_empty())
    }

    /// The attributes that have a value, by their names in the schema. Those without a field are in its `extras`.
    pub fn attributes(self) -> impl Iterator<Item = (&'static str, AnyValue<'a>)> {
        let slots = self.ty.plan().attributes.iter().enumerate();
        slots.filter_map(move |(at, slot)| Some((slot.attribute.name, self.attribute_value(at)?)))
    }

    /// The name of the attribute at this position in its type. For the other fieldbind crates; not a stable API.
    #[doc(hidden)]
    #[inline]
    pub fn attribute_name(self, position: usize) -> Option<&'static str> {
        Some(self.ty.plan().attributes.get(position)?.attribute.name)
    }

    /// The value of the attribute at this position in its type. For the other fieldbind crates; not a stable API.
    #[doc(hidden)]
    pub fn attribute_value(self, position: usize) -> Option<AnyValue<'a>> {
        let slot = self.ty.plan().attributes.get(position)?;
        let field = self.node.field(&slot.path)?;
        Some(AnyValue(if slot.attribute.required { field } else { field.part(0)? }))
    }

    /// The child elements of complex types, by their names in the schema and in the order of their fields.
    pub fn children(self) -> impl Iterator<Item = (&'static str, AnyTyped<'a>)> {
        let (plan, mut items) = (self.ty.plan(), Vec::new());
        plan.items(self.node, &mut items);
        items.into_iter().filter_map(|item| match plan.leaves[item.leaf as usize].term {
            Term::Element(element) => Some((element.name, Self::of(element, item.node)?)),
            _ => None,
        })
    }

    /// The name of the first attribute whose value differs from that in `other`, which should be of the same type.
    ///
    /// For the other fieldbind crates; not a stable API.
    #[doc(hidden)]
    pub fn differing_attribute(self, other: AnyTyped<'_>) -> Option<&'static str> {
        let value = |node: &dyn Node, path: &[u16]| node.field(path)?.printed();
        let mut slots = self.ty.plan().attributes.iter();
        let slot = slots.find(|slot| value(self.node, &slot.path) != value(other.node, &slot.path));
        slot.map(|slot| slot.attribute.name)
    }

    /// Visits this element and all typed elements inside it, each before its children.
    pub fn walk(self, mut visit: impl FnMut(AnyTyped<'a>)) {
        let (mut pending, mut items) = (vec![self], Vec::new());
        while let Some(element) = pending.pop() {
            visit(element);
            let plan = element.ty.plan();
            plan.items(element.node, &mut items);
            pending.extend(
                items
                    .drain(..)
                    .rev()
                    .filter_map(|item| Self::child(plan.leaves[item.leaf as usize].term, item)),
            );
        }
    }

    /// Visits the references that this element itself makes, in attributes and in simple children.
    pub fn references(self, mut visit: impl FnMut(Reference<'a>)) {
        let plan = self.ty.plan();
        let mut emit = |field: &'static str, link: Link, node: &'a dyn Node| {
            node.strings(&mut |id| {
                if !id.is_empty() {
                    visit(Reference { owner: self, field, id, link });
                }
            });
        };
        for slot in &plan.attributes {
            if let Some((link, node)) =
                slot.attribute.link.and_then(|link| Some((link, self.node.field(&slot.path)?)))
            {
                emit(slot.attribute.name, link, node);
            }
        }
        let link_of = |leaf: usize| match plan.leaves[leaf].term {
            Term::Element(element) => element.link.map(|link| (element.name, link)),
            _ => None,
        };
        if (0..plan.leaves.len()).any(|leaf| link_of(leaf).is_some()) {
            let mut items = Vec::new();
            plan.items(self.node, &mut items);
            for item in items {
                link_of(item.leaf as usize)
                    .into_iter()
                    .for_each(|(name, link)| emit(name, link, item.node));
            }
        }
    }

    fn child(term: Term, Item { node, .. }: Item<'a>) -> Option<Self> {
        let Term::Element(element) = term else { return None };
        Self::of(element, node)
    }

    pub(crate) fn of(
        element: &'static crate::model::table::Element,
        node: &'a dyn Node,
    ) -> Option<Self> {
        match (element.ty, node.selected()) {
            (Type::Complex(_), Some(variant)) => {
                Some(Self { node: node.part(variant)?, ty: element.variants.get(variant)? })
            }
            (Type::Complex(ty), None) => Some(Self { node, ty }),
            _ => None,
        }
    }

    fn with_bases(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |level| {
            Some(Self { ty: level.ty.embedded_base()?, node: level.node.part(0)? })
        })
    }
}

impl fmt::Debug for AnyTyped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple(self.type_name()).field(&self.id()).finish()
    }
}

/// The value of an attribute, of any type. It displays as it would be written, even if it is secret.
#[derive(Clone, Copy)]
pub struct AnyValue<'a>(&'a dyn Node);

impl<'a> AnyValue<'a> {
    /// The value as a `T`, if that is its type.
    pub fn get<T: 'static>(self) -> Option<&'a T> {
        self.0.downcast()
    }
}

impl fmt::Display for AnyValue<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.printed().unwrap_or_default())
    }
}

impl fmt::Debug for AnyValue<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("AnyValue(..)")
    }
}

/// One id that an element refers to.
#[derive(Clone, Copy)]
pub struct Reference<'a> {
    owner: AnyTyped<'a>,
    field: &'static str,
    id: &'a str,
    link: Link,
}

impl<'a> Reference<'a> {
    /// The element that makes the reference.
    pub fn owner(&self) -> AnyTyped<'a> {
        self.owner
    }

    /// The name of the attribute or child element that holds it.
    pub fn field(&self) -> &'static str {
        self.field
    }

    /// The id as the document has it.
    pub fn id(&self) -> &'a str {
        self.id
    }

    /// The schema's name (`fb:scope`) for the rule that completes the id, if it may be a relative one.
    pub fn scope(&self) -> Option<&'static str> {
        self.link.scope
    }

    /// The name of the Rust type that the target should have, unless any will do.
    pub fn target_type_name(&self) -> Option<&'static str> {
        self.link.target.map(|ty| ty.label)
    }

    /// Whether `target` is of the kind that this reference should name.
    pub fn accepts(&self, target: AnyTyped<'_>) -> bool {
        self.link
            .target
            .is_none_or(|wanted| target.with_bases().any(|level| std::ptr::eq(level.ty, wanted)))
    }
}

impl fmt::Debug for Reference<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reference")
            .field("field", &self.field)
            .field("id", &self.id)
            .finish_non_exhaustive()
    }
}

/// The elements of one or more documents, by id.
#[derive(Debug, Default)]
pub struct Index<'a> {
    elements: HashMap<&'a str, AnyTyped<'a>>,
    duplicates: Vec<AnyTyped<'a>>,
}

impl<'a> Index<'a> {
    /// Indexes `element` and all inside it.
    pub fn of<T: Element>(element: &'a T) -> Self {
        let mut index = Self::default();
        index.add(element);
        index
    }

    /// Adds `element` and all inside it. The first element with an id keeps it.
    pub fn add<T: Element>(&mut self, element: &'a T) {
        AnyTyped::new(element).walk(|element| {
            match element.id().map(|id| self.elements.entry(id)) {
                Some(Entry::Vacant(free)) => drop(free.insert(element)),
                Some(Entry::Occupied(_)) => self.duplicates.push(element),
                None => {}
            }
        });
    }

    /// The target of a reference, if it exists and is of the right kind.
    pub fn get<T: Element>(&self, reference: &Ref<T>) -> Option<&'a T> {
        self.find(reference.as_str())?.get()
    }

    /// The element with this id, whatever its type.
    pub fn find(&self, id: &str) -> Option<AnyTyped<'a>> {
        self.elements.get(id).copied()
    }

    /// The elements whose id an earlier one had taken.
    pub fn duplicates(&self) -> &[AnyTyped<'a>] {
        &self.duplicates
    }

    /// An estimate of its memory. For the other fieldbind crates; not a stable API.
    #[doc(hidden)]
    pub fn size_in_bytes(&self) -> usize {
        self.elements.capacity() * size_of::<(&str, AnyTyped<'_>)>() * 8 / 7
            + self.duplicates.capacity() * size_of::<AnyTyped<'_>>()
    }
}
