//! What all generated element types have in common.

use std::fmt::Debug;

use crate::diagnostic::Position;
use crate::model::extras::{Extras, Placed};
use crate::model::node::{Assignment, Look, Node, Reach};
use crate::model::plan::{Leaf, Plan};
use crate::model::table::{ComplexType, Holder};
use crate::value::Value;
use crate::value::nillable::Nillable;

/// A generated struct that stands for an element with a complex type.
pub trait Element: Node + Sized {
    #[doc(hidden)]
    fn table() -> &'static ComplexType;

    /// Where the element was read.
    fn position(&self) -> Position {
        (self as &dyn Node).node_extras().map(Extras::position).unwrap_or_default()
    }

    /// Gives `field` back if the document really states it.
    ///
    /// After lenient reading, a required field holds a placeholder if its value was missing or did not parse, and an
    /// optional one is `None` if it did not parse. `element.stated(&element.field)` is `None` for those, until the
    /// field is changed. It is `None` for the required content of a nil element too.
    fn stated<'a, T: 'static>(&'a self, field: &'a T) -> Option<&'a T> {
        let is_field =
            |node: &dyn Node| node.downcast::<T>().is_some_and(|found| std::ptr::eq(found, field));
        let faulty = (self as &dyn Node).node_extras().is_some_and(|extras| extras.kept.is_some());
        (!faulty || !is_placeholder(self, Self::table().plan(), &is_field)).then_some(field)
    }
}

fn is_placeholder(
    element: &dyn Node,
    plan: &'static Plan,
    is_field: &dyn Fn(&dyn Node) -> bool,
) -> bool {
    let Some(kept) = element.node_extras().and_then(|extras| extras.kept.as_deref()) else {
        return false;
    };
    let unchanged = |path: &[u16], stand_in: Option<&str>| {
        element
            .field(path)
            .is_some_and(|node| is_field(node) && node.printed().as_deref() == stand_in)
    };
    let attribute = kept.spellings.iter().filter(|spelling| !spelling.parsed).any(|spelling| {
        let slot = plan.attributes.iter().find(|slot| spelling.attribute.is(slot.attribute));
        slot.is_some_and(|slot| unchanged(&slot.path, spelling.stand_in.as_deref()))
    });
    let text = kept.text.as_deref().zip(plan.text.as_ref());
    let entries = kept.layout.iter().filter(|_| kept.has_placeholders).flatten();
    let mut placeholders =
        entries.filter(|it| it.is_placeholder()).filter_map(|it| it.placed(plan));
    attribute
        || text
            .is_some_and(|(form, slot)| !form.parsed && unchanged(&slot.path, Some(&form.stand_in)))
        || (kept.nil && is_required_content(element, plan, is_field))
        || placeholders
            .any(|Placed { leaf, key, .. }| is_missing_child(element, plan, leaf, key, is_field))
}

/// Whether the field is one that holds a value even though a nil element has no content.
fn is_required_content(
    element: &dyn Node,
    plan: &Plan,
    is_field: &dyn Fn(&dyn Node) -> bool,
) -> bool {
    let is_on_the_way = |leaf: &Leaf| {
        let steps = leaf.steps.iter().take_while(|step| step.holder == Holder::One);
        let mut parts = steps.scan(element, |node, step| {
            *node = node.part(step.index.into())?;
            Some(*node)
        });
        parts.any(is_field)
    };
    plan.text.as_ref().and_then(|slot| element.field(&slot.path)).is_some_and(is_field)
        || plan.leaves.iter().any(is_on_the_way)
}

/// Whether the field lies on the way to a placeholder child that is still unchanged.
fn is_missing_child(
    element: &dyn Node,
    plan: &Plan,
    leaf: u32,
    key: u64,
    is_field: &dyn Fn(&dyn Node) -> bool,
) -> bool {
    let Some(steps) = plan.leaves.get(leaf as usize).map(|leaf| &leaf.steps) else { return false };
    let (mut node, mut found) = (element, false);
    for (depth, step) in steps.iter().enumerate() {
        let Some(part) = node.part(step.index.into()).filter(|_| step.holder == Holder::One) else {
            return false;
        };
        // A struct around the child may hold real values too; an enum around it holds nothing else.
        found |= is_field(part) && steps.get(depth + 1).is_none_or(|next| next.is_variant);
        node = part;
    }
    found && crate::model::plan::key_of(leaf, node) == key
}

impl<T: Value + Debug> Node for Nillable<T> {
    fn look(&self, _: usize) -> Look<'_> {
        Look::Nillable(if let Self::Value(value) = self { Some(value) } else { None })
    }

    fn reach(&mut self, reach: Reach<'_>) -> Option<&mut dyn Node> {
        match reach {
            Reach::Assign(assignment) => *self = Self::parsed(assignment)?,
            Reach::Clear => *self = Self::Nil,
            _ => {}
        }
        None
    }

    fn parsed(assignment: &Assignment<'_>) -> Option<Self> {
        assignment.parse().map(Self::Value)
    }
}
