//! The children whose declarations have so few rules that the reader can take a short way.

use super::Leaf;
use crate::datatype::{Shortcut, SimpleType};
use crate::model::table::{ComplexType, Content, Element, Term, Type};

/// How to store a child that has only a text.
pub(crate) struct PlainValue {
    pub element: &'static Element,
    pub ty: &'static SimpleType,
    pub shortcut: Shortcut,
    /// For a complex type, the way from its struct to the text.
    pub path: Option<&'static [u16]>,
}

impl Leaf {
    pub(super) fn holds_text(&self) -> bool {
        match self.term {
            Term::Element(Element { ty: Type::Simple(_), .. }) => true,
            Term::Element(Element { ty: Type::Complex(ty), .. }) => has_text(ty),
            _ => false,
        }
    }

    /// `None` if the declaration has more rules, such as a fixed value or a required attribute.
    #[inline]
    pub fn plain_value(&self) -> Option<&PlainValue> {
        self.plain_value.get_or_init(|| self.find_plain_value()).as_deref()
    }

    fn find_plain_value(&self) -> Option<Box<PlainValue>> {
        let Term::Element(element) = self.term else { return None };
        let (ty, path) = match element.ty {
            Type::Simple(ty) => (ty, None),
            Type::Complex(ty) if !ty.is_abstract && ty.plan().required_attributes == 0 => {
                ty.plan().text.as_ref().map(|slot| (slot.ty, Some(&slot.path[..])))?
            }
            _ => return None,
        };
        (!has_rules(element) && !ty.has_ids())
            .then(|| Box::new(PlainValue { element, ty, shortcut: Shortcut::of(ty), path }))
    }
}

pub(super) fn usual_struct(term: Term) -> Option<(&'static Element, &'static ComplexType)> {
    let Term::Element(element @ &Element { ty: Type::Complex(ty), .. }) = term else { return None };
    (!has_rules(element) && !ty.is_abstract && !has_text(ty)).then_some((element, ty))
}

fn has_text(ty: &'static ComplexType) -> bool {
    std::iter::successors(Some(ty), |ty| ty.embedded_base())
        .any(|ty| matches!(ty.content, Content::Text { .. }))
}

/// Whether the declaration asks for more than its type does.
fn has_rules(element: &Element) -> bool {
    element.is_abstract
        || element.is_unchecked
        || element.constraint.is_some()
        || !element.variants.is_empty()
        || !element.identities.is_empty()
}
