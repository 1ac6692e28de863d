//! Access to generated values by number, so that one reader and one writer serve all types.
//!
//! Nothing here is generic over a document's types, which keeps generated crates quick to build.

use std::any::Any;

use crate::extras::Extras;
use crate::table::{Holder, Step};
use crate::value::{QName, Scope, Value, ValueError};

/// A struct, an enum, a holder (`Option`, `Vec`) or a simple value. Each implements what applies to it.
#[allow(unused_variables)]
pub trait Node: Any + Send + Sync {
    /// A field, an item, or the payload of an enum that has this variant.
    fn part(&self, index: usize) -> Option<&dyn Node> {
        None
    }

    /// As `part`, but an enum switches to the variant.
    fn part_mut(&mut self, index: usize) -> Option<&mut dyn Node> {
        None
    }

    /// The variant of an enum.
    fn selected(&self) -> Option<usize> {
        None
    }

    /// A blank value; for an enum, of this variant.
    fn blank(variant: usize) -> Self
    where
        Self: Sized + Default,
    {
        Self::default()
    }

    /// Adds a blank item to a holder.
    fn push(&mut self, variant: usize) -> Option<&mut dyn Node> {
        None
    }

    fn last_mut(&mut self) -> Option<&mut dyn Node> {
        None
    }

    fn pop(&mut self) {}

    fn shrink(&mut self) {}

    fn node_extras(&self) -> Option<&Extras> {
        None
    }

    fn node_extras_mut(&mut self) -> Option<&mut Extras> {
        None
    }

    /// Parses a simple value into place, and tells whether `print` gives `text` back. An error changes nothing.
    fn assign(&mut self, text: &str, scope: &dyn Scope) -> Result<bool, ValueError> {
        Err(not_simple())
    }

    /// `assign` for an `Option<Self>`.
    fn assign_option(
        option: &mut Option<Self>,
        text: &str,
        scope: &dyn Scope,
    ) -> Result<bool, ValueError>
    where
        Self: Sized,
    {
        Err(not_simple())
    }

    /// Appends a simple value, and tells whether there is one.
    fn print(&self, out: &mut String) -> bool {
        false
    }

    fn advice_on(&self, text: &str) -> Option<&'static str> {
        None
    }

    fn qnames(&self, visit: &mut dyn FnMut(&QName)) {}

    /// The strings of a simple value, which ids and references are.
    fn strings<'a>(&'a self, visit: &mut dyn FnMut(&'a str)) {}

    /// The value behind a `Box`, if this is one.
    fn unboxed(&self) -> Option<&dyn Any> {
        None
    }

    /// Lets macros treat `T` and `Box<T>` alike.
    fn as_node(&self) -> &dyn Node
    where
        Self: Sized,
    {
        self
    }

    fn as_node_mut(&mut self) -> &mut dyn Node
    where
        Self: Sized,
    {
        self
    }
}

#[cold]
fn not_simple() -> ValueError {
    ValueError::new("has no place in the Rust type")
}

impl<T: Value> Node for T {
    fn assign(&mut self, text: &str, scope: &dyn Scope) -> Result<bool, ValueError> {
        *self = T::parse(text, scope)?;
        Ok(self.is_spelled(text))
    }

    fn assign_option(
        option: &mut Option<T>,
        text: &str,
        scope: &dyn Scope,
    ) -> Result<bool, ValueError> {
        Ok(option.insert(T::parse(text, scope)?).is_spelled(text))
    }

    fn print(&self, out: &mut String) -> bool {
        self.write(out);
        true
    }

    fn advice_on(&self, text: &str) -> Option<&'static str> {
        self.advice(text)
    }

    fn qnames(&self, visit: &mut dyn FnMut(&QName)) {
        self.names(visit);
    }

    fn strings<'a>(&'a self, visit: &mut dyn FnMut(&'a str)) {
        self.texts(visit);
    }
}

impl<T: Node + Default> Node for Option<T> {
    fn part(&self, index: usize) -> Option<&dyn Node> {
        self.as_slice().get(index).map(T::as_node)
    }

    fn push(&mut self, variant: usize) -> Option<&mut dyn Node> {
        Some(self.insert(T::blank(variant)))
    }

    fn last_mut(&mut self) -> Option<&mut dyn Node> {
        self.as_mut().map(T::as_node_mut)
    }

    fn pop(&mut self) {
        *self = None;
    }

    fn assign(&mut self, text: &str, scope: &dyn Scope) -> Result<bool, ValueError> {
        T::assign_option(self, text, scope)
    }

    fn print(&self, out: &mut String) -> bool {
        self.as_ref().is_some_and(|value| value.print(out))
    }

    fn advice_on(&self, text: &str) -> Option<&'static str> {
        self.as_ref()?.advice_on(text)
    }

    fn qnames(&self, visit: &mut dyn FnMut(&QName)) {
        if let Some(value) = self {
            value.qnames(visit);
        }
    }

    fn strings<'a>(&'a self, visit: &mut dyn FnMut(&'a str)) {
        if let Some(value) = self {
            value.strings(visit);
        }
    }
}

impl<T: Node + Default> Node for Vec<T> {
    fn part(&self, index: usize) -> Option<&dyn Node> {
        self.get(index).map(T::as_node)
    }

    fn push(&mut self, variant: usize) -> Option<&mut dyn Node> {
        // Most lists in real files have one or two items, and `Vec` would start with room for four.
        if self.len() == self.capacity() {
            // Doubling a huge list could by itself break a cap on memory.
            let is_huge = size_of_val(&self[..]) > 64 << 20;
            self.reserve_exact(if is_huge { self.len() / 8 } else { self.len() }.max(1));
        }
        Vec::push(self, T::blank(variant));
        Node::last_mut(self)
    }

    fn last_mut(&mut self) -> Option<&mut dyn Node> {
        self.as_mut_slice().last_mut().map(T::as_node_mut)
    }

    fn pop(&mut self) {
        Vec::pop(self);
    }

    fn shrink(&mut self) {
        self.shrink_to_fit();
    }
}

impl dyn Node {
    pub(crate) fn downcast<T: 'static>(&self) -> Option<&T> {
        self.unboxed().unwrap_or(self).downcast_ref()
    }

    pub(crate) fn downcast_mut<T: 'static>(&mut self) -> Option<&mut T> {
        (self as &mut dyn Any).downcast_mut()
    }

    /// Follows a path of fields.
    #[inline]
    pub(crate) fn field(&self, path: &[u16]) -> Option<&dyn Node> {
        path.iter().try_fold(self, |node, &index| node.part(index.into()))
    }

    #[inline]
    pub(crate) fn field_mut(&mut self, path: &[u16]) -> Option<&mut dyn Node> {
        path.iter().try_fold(self, |node, &index| node.part_mut(index.into()))
    }

    /// Follows steps through the latest item of each holder, and stops before the holder of the last step.
    pub(crate) fn holder_mut(&mut self, steps: &[Step]) -> Option<&mut dyn Node> {
        let (last, before) = steps.split_last()?;
        let owner = before.iter().try_fold(self, |node, step| {
            let part = node.part_mut(step.index.into())?;
            if step.holder == Holder::One { Some(part) } else { part.last_mut() }
        })?;
        owner.part_mut(last.index.into())
    }

    pub(crate) fn printed(&self) -> Option<String> {
        let mut text = String::new();
        self.print(&mut text).then_some(text)
    }
}
