//! Element declarations (3.3).

use super::catalog::{Catalog, Space};
use super::order::{Arena, Graph, Need};
use super::{identity, values};
use crate::components::{Content, Element, ElementId, Schema, TypeId, ValueConstraint};
use crate::error::Result;
use crate::load::Node;

/// Their `substitutes` are still to be filled in.
pub(super) fn declarations(catalog: &Catalog, schema: &Schema) -> Result<Vec<Element>> {
    let graph = Graph::new(&catalog.elements, |by| {
        Ok(Vec::from_iter(head_of(catalog, by)?.map(|head| Need { index: head.0, by })))
    })?;
    let mut elements: Arena<Element> = Arena::new(catalog.elements.len());
    for index in graph.order("is in its own substitution group")? {
        let node = catalog.elements[index];
        let of_head = head_of(catalog, node)?.map(|head| elements[head.0].ty);
        let ty = catalog.stated_type(node, "type")?.or(of_head).unwrap_or(TypeId::Any);
        let element = Element {
            name: node.name(),
            about: node.about(),
            global: node.global,
            ty,
            nillable: node.flag("nillable"),
            is_abstract: node.flag("abstract"),
            blocked: values::blocked(node),
            constraint: constraint(schema, node, ty)?,
            reference: values::reference(catalog, node)?,
            substitutes: Vec::new(),
            identities: identity::constraints_of(catalog, node)?,
        };
        elements.set(index, element);
    }
    Ok(elements.finish())
}

/// The element that `substitutionGroup` names.
pub(super) fn head_of(catalog: &Catalog, node: &Node) -> Result<Option<ElementId>> {
    let Some(qname) = node.token("substitutionGroup") else { return Ok(None) };
    if qname.split_ascii_whitespace().count() > 1 {
        return Err(node.error("several substitution groups need XSD 1.1, which is not supported"));
    }
    Ok(Some(ElementId(catalog.index(catalog.find(Space::Element, node, qname)?))))
}

fn constraint(schema: &Schema, node: &Node, ty: TypeId) -> Result<Option<ValueConstraint>> {
    let text_type = match ty {
        TypeId::Any => None,
        TypeId::Simple(id) => Some(id),
        TypeId::Complex(id) => match schema[id].content {
            Content::Simple(id) => Some(id),
            Content::Complex { mixed: false, .. } if values::constraint(node, None)?.is_some() => {
                return Err(
                    node.error("an element without text cannot have a default or fixed value")
                );
            }
            Content::Complex { .. } => None,
        },
    };
    values::constraint(node, text_type.map(|id| schema[id].checked))
}
