//! Access to generated values by number, so that one reader and one writer serve all types.
//!
//! The compiler copies each method of [`Node`] for each generated type, and again for its `Option` and its `Vec`. So
//! the trait has few methods, their generic bodies call as little as they can, and all else is written once, for
//! `dyn Node`.

use std::any::Any;

use crate::model::extras::Extras;
use crate::model::table::{Holder, Step};
use crate::value::{QName, Scope, Value, ValueError};

/// The index at which the struct of an element has its [`Extras`].
pub const EXTRAS: usize = usize::MAX;

/// A struct, an enum, a holder (`Option`, `Vec`) or a simple value. Each implements what applies to it.
#[allow(unused_variables)]
pub trait Node: Any + Send + Sync {
    /// A field, an item, or the payload of an enum that has this variant.
    fn part(&self, index: usize) -> Option<&dyn Node> {
        None
    }

    /// Gives a part for changing, or changes a holder.
    fn reach(&mut self, reach: Reach) -> Option<&mut dyn Node> {
        None
    }

    /// Tells what the node is, where its parts do not.
    fn look(&self) -> Look<'_> {
        Look::Plain
    }

    /// Parses a simple value into place, and tells whether printing gives `text` back. An error changes nothing.
    ///
    /// # Errors
    /// If the text does not parse, or the node is no simple value.
    fn assign(&mut self, text: &str, scope: &dyn Scope) -> Result<bool, ValueError> {
        not_simple()
    }

    /// Does what `assign` does, to an `Option<Self>`.
    ///
    /// # Errors
    /// If the text does not parse, or the node is no simple value.
    fn assign_option(
        option: &mut Option<Self>,
        text: &str,
        scope: &dyn Scope,
    ) -> Result<bool, ValueError>
    where
        Self: Sized,
    {
        not_simple()
    }

    /// A blank value; for an enum, of this variant.
    fn blank(variant: usize) -> Self
    where
        Self: Sized + Default,
    {
        Self::default()
    }
}

/// What [`Node::reach`] is asked for.
#[derive(Clone, Copy)]
pub enum Reach {
    /// A field, an item, or the payload of an enum, which switches to this variant.
    Part(usize),
    /// A new blank item of a holder, of this variant.
    Push(usize),
    /// The last item of a holder.
    Last,
    /// A holder drops its last item.
    Pop,
    /// A list gives back its spare room.
    Shrink,
    /// A simple value becomes blank.
    Clear,
}

/// What [`Node::look`] finds.
pub enum Look<'a> {
    Plain,
    /// A simple element that is nil.
    Nil,
    /// The variant that an enum has, and its payload.
    Variant(usize, &'a dyn Node),
    /// What an `Option` holds.
    Optional(&'a dyn Node),
    Boxed(&'a dyn Any),
    Value(&'a dyn Simple),
}

/// The part of [`Value`] that works without knowing the type.
pub trait Simple {
    fn print(&self, out: &mut String);
    fn advice_on(&self, text: &str) -> Option<&'static str>;
    fn qnames(&self, visit: &mut dyn FnMut(&QName));
    fn strings<'a>(&'a self, visit: &mut dyn FnMut(&'a str));
}

impl<T: Value> Simple for T {
    fn print(&self, out: &mut String) {
        self.write(out);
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

#[cold]
fn not_simple() -> Result<bool, ValueError> {
    Err(ValueError::new("has no place in the Rust type"))
}

/// A blank payload. As a function of its own, it keeps the payloads of a large enum out of one stack frame.
pub fn blank_box<T: Default>() -> Box<T> {
    Box::new(T::default())
}

impl<'a> Look<'a> {
    /// The payload of an enum that has this variant.
    #[inline]
    pub fn payload(self, index: usize) -> Option<&'a dyn Node> {
        match self {
            Look::Variant(variant, payload) if variant == index => Some(payload),
            _ => None,
        }
    }
}

impl Node for Extras {}

impl<T: Value> Node for T {
    fn reach(&mut self, reach: Reach) -> Option<&mut dyn Node> {
        if let Reach::Clear = reach {
            *self = T::default();
        }
        None
    }

    fn look(&self) -> Look<'_> {
        Look::Value(self)
    }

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
}

impl<T: Node + Default> Node for Option<T> {
    fn part(&self, index: usize) -> Option<&dyn Node> {
        match self {
            Some(item) if index == 0 => Some(item),
            _ => None,
        }
    }

    fn reach(&mut self, reach: Reach) -> Option<&mut dyn Node> {
        *self = match reach {
            Reach::Push(variant) => Some(T::blank(variant)),
            Reach::Pop => None,
            Reach::Last | Reach::Part(0) => {
                return if let Some(item) = self { Some(item) } else { None };
            }
            Reach::Part(_) | Reach::Shrink | Reach::Clear => return None,
        };
        if let Some(item) = self { Some(item) } else { None }
    }

    fn look(&self) -> Look<'_> {
        match self {
            Some(item) => Look::Optional(item),
            None => Look::Plain,
        }
    }

    fn assign(&mut self, text: &str, scope: &dyn Scope) -> Result<bool, ValueError> {
        T::assign_option(self, text, scope)
    }
}

impl<T: Node + Default> Node for Vec<T> {
    fn part(&self, index: usize) -> Option<&dyn Node> {
        let items = self.as_slice();
        if index < items.len() { Some(&items[index]) } else { None }
    }

    fn reach(&mut self, reach: Reach) -> Option<&mut dyn Node> {
        let length = self.as_slice().len();
        match reach {
            Reach::Push(variant) => {
                self.reserve_exact(room(length, const { size_of::<T>() }));
                Vec::push(self, T::blank(variant));
            }
            Reach::Last => {}
            Reach::Pop => self.truncate(length.saturating_sub(1)),
            Reach::Shrink => self.shrink_to_fit(),
            Reach::Part(index) if index < length => return Some(&mut self.as_mut_slice()[index]),
            Reach::Part(_) | Reach::Clear => return None,
        }
        if let [.., last] = self.as_mut_slice() { Some(last) } else { None }
    }
}

/// The spare room that a list needs before it gains an item. Most lists in real files have one or two items, and
/// `Vec` would start with four.
#[inline]
fn room(length: usize, item_bytes: usize) -> usize {
    let doubled = (length + 1).next_power_of_two();
    // Doubling a huge list could by itself break a cap on memory.
    let is_huge = length * item_bytes > 64 << 20;
    let capacity =
        if is_huge { (length + 1).next_multiple_of(doubled.div_ceil(16)) } else { doubled };
    capacity - length
}

impl dyn Node {
    /// Gives a field for changing, or the payload of an enum, which switches to this variant.
    #[inline]
    pub(crate) fn part_mut(&mut self, index: usize) -> Option<&mut dyn Node> {
        self.reach(Reach::Part(index))
    }

    /// The variant of an enum.
    #[inline]
    pub(crate) fn selected(&self) -> Option<usize> {
        match self.look() {
            Look::Variant(variant, _) => Some(variant),
            _ => None,
        }
    }

    /// Adds a blank item to a holder.
    #[inline]
    pub(crate) fn push(&mut self, variant: usize) -> Option<&mut dyn Node> {
        self.reach(Reach::Push(variant))
    }

    #[inline]
    pub(crate) fn last_mut(&mut self) -> Option<&mut dyn Node> {
        self.reach(Reach::Last)
    }

    pub(crate) fn pop(&mut self) {
        self.reach(Reach::Pop);
    }

    /// Makes the simple values of a placeholder blank, so that no fixed one passes for the document's.
    pub(crate) fn clear(&mut self) {
        self.reach(Reach::Clear);
        let variant = self.selected();
        for index in variant.unwrap_or(0)..=variant.unwrap_or(EXTRAS) {
            let Some(part) = self.part_mut(index) else { break };
            part.clear();
        }
    }

    pub(crate) fn shrink(&mut self) {
        self.reach(Reach::Shrink);
    }

    #[inline]
    pub(crate) fn node_extras(&self) -> Option<&Extras> {
        (self.part(EXTRAS)? as &dyn Any).downcast_ref()
    }

    #[inline]
    pub(crate) fn node_extras_mut(&mut self) -> Option<&mut Extras> {
        self.part_mut(EXTRAS)?.downcast_mut()
    }

    /// The simple value that the node is, or that its `Option` holds.
    #[inline]
    fn simple(&self) -> Option<&dyn Simple> {
        let look = match self.look() {
            Look::Optional(item) => item.look(),
            other => other,
        };
        if let Look::Value(value) = look { Some(value) } else { None }
    }

    /// Appends a simple value, and tells whether there is one.
    #[inline]
    pub(crate) fn print(&self, out: &mut String) -> bool {
        self.simple().map(|value| value.print(out)).is_some()
    }

    pub(crate) fn printed(&self) -> Option<String> {
        let mut text = String::new();
        self.print(&mut text).then_some(text)
    }

    pub(crate) fn advice_on(&self, text: &str) -> Option<&'static str> {
        self.simple()?.advice_on(text)
    }

    pub(crate) fn qnames(&self, visit: &mut dyn FnMut(&QName)) {
        if let Some(value) = self.simple() {
            value.qnames(visit);
        }
    }

    /// Visits the strings of a simple value, which ids and references are.
    pub(crate) fn strings<'a>(&'a self, visit: &mut dyn FnMut(&'a str)) {
        if let Some(value) = self.simple() {
            value.strings(visit);
        }
    }

    pub(crate) fn downcast<T: 'static>(&self) -> Option<&T> {
        match self.look() {
            Look::Boxed(inner) => inner.downcast_ref(),
            _ => (self as &dyn Any).downcast_ref(),
        }
    }

    #[inline]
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
}
