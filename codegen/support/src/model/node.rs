//! Access to generated values by number, so that one reader and one writer serve all types.
//!
//! The compiler copies each method of [`Node`] for each generated type, and again for its `Option` and its `Vec`. So
//! the trait has one method for reading and one for changing, their generic bodies call as little as they can, and all
//! else is written once, for `dyn Node`.

use std::any::Any;
use std::cell::Cell;
use std::fmt::Debug;

use crate::model::extras::Extras;
use crate::model::table::{Holder, Step};
use crate::value::{QName, Scope, Value, ValueError};

/// The index at which the struct of an element has its [`Extras`].
pub const EXTRAS: usize = usize::MAX;

/// An index that no part has, so that [`Node::look`] describes the node itself.
pub const ITSELF: usize = EXTRAS - 1;

/// A struct, an enum, a holder (`Option`, `Vec`) or a simple value.
pub trait Node: Any + Send + Sync {
    /// Gives the field or the list item with this index. If there is none, it tells what the node is.
    fn look(&self, index: usize) -> Look<'_>;

    /// Gives a part for changing, or changes the node.
    fn reach(&mut self, _: Reach<'_>) -> Option<&mut dyn Node> {
        None
    }

    /// A blank value; for an enum, of this variant.
    fn blank(_variant: usize) -> Self
    where
        Self: Sized + Default,
    {
        Self::default()
    }

    /// The simple value that a text stands for. It is `None` if the text does not parse, or this is no simple type.
    #[inline]
    fn parsed(_: &Assignment<'_>) -> Option<Self>
    where
        Self: Sized,
    {
        None
    }
}

/// What [`Node::reach`] is asked for.
#[derive(Clone, Copy)]
pub enum Reach<'a> {
    /// A field, an item, or the payload of an enum, which switches to this variant.
    Part(usize),
    /// A new blank item of a holder, of this variant.
    Push(usize),
    /// The last item of a holder, or the payload of the variant that an enum has.
    Last,
    /// A holder drops its last item.
    Pop,
    /// A list gives back its spare room.
    Shrink,
    /// A simple value becomes blank.
    Clear,
    /// A simple value, or an `Option` of one, takes the value of a text.
    Assign(&'a Assignment<'a>),
}

/// A text on its way into a simple value.
pub struct Assignment<'a> {
    text: &'a str,
    scope: &'a dyn Scope,
    /// Whether printing the value gives the text back. It stays `None` if the node is no simple value.
    outcome: Cell<Option<Result<bool, ValueError>>>,
}

impl Assignment<'_> {
    /// Parses the text, and notes the outcome.
    #[inline]
    pub(crate) fn parse<T: Value>(&self) -> Option<T> {
        match T::parse(self.text, self.scope) {
            Ok(value) => {
                self.outcome.set(Some(Ok(value.is_spelled(self.text))));
                Some(value)
            }
            Err(error) => {
                self.outcome.set(Some(Err(error)));
                None
            }
        }
    }
}

/// What [`Node::look`] finds.
pub enum Look<'a> {
    /// The field or the list item that was asked for.
    Part(&'a dyn Node),
    /// A struct, with its name and then the names of its fields, between blanks.
    Struct(&'static str),
    /// An enum, with the variant that it has, the payload, and the names of all variants between blanks.
    Variant(usize, &'a dyn Node, &'static str),
    /// An `Option`, and what it holds.
    Optional(Option<&'a dyn Node>),
    /// A `Vec`.
    List,
    /// A `Box`, and what it holds.
    Boxed(&'a dyn Node),
    Value(&'a dyn Simple),
    /// A simple element that may be nil, and its value unless it is.
    Nillable(Option<&'a dyn Simple>),
    /// Something without numbered parts, such as [`Extras`].
    Opaque,
}

impl Look<'_> {
    /// Whether it is an enum that has this variant.
    #[inline]
    pub fn has_variant(&self, index: usize) -> bool {
        matches!(self, Look::Variant(variant, ..) if *variant == index)
    }
}

/// The part of [`Value`] that works without knowing the type.
pub trait Simple: Debug {
    /// Calls the method of [`Value`] that `call` names. Only [`Call::Advice`] has a result.
    fn call<'a>(&'a self, call: Call<'a, '_>) -> Option<&'static str>;
}

/// A method of [`Value`], with its argument.
pub enum Call<'a, 'b> {
    Write(&'b mut String),
    Advice(&'b str),
    Names(&'b mut dyn FnMut(&QName)),
    Texts(&'b mut dyn FnMut(&'a str)),
}

impl<T: Value + Debug> Simple for T {
    fn call<'a>(&'a self, call: Call<'a, '_>) -> Option<&'static str> {
        match call {
            Call::Write(out) => self.write(out),
            Call::Advice(text) => return self.advice(text),
            Call::Names(visit) => self.names(visit),
            Call::Texts(visit) => self.texts(visit),
        }
        None
    }
}

/// A blank payload. As a function of its own, it keeps the payloads of a large enum out of one stack frame.
pub fn blank_box<T: Default>() -> Box<T> {
    Box::default()
}

impl Node for Extras {
    fn look(&self, _: usize) -> Look<'_> {
        Look::Opaque
    }
}

impl<T: Value + Debug> Node for T {
    fn look(&self, _: usize) -> Look<'_> {
        Look::Value(self)
    }

    #[inline]
    fn reach(&mut self, reach: Reach<'_>) -> Option<&mut dyn Node> {
        match reach {
            Reach::Assign(assignment) => *self = assignment.parse()?,
            Reach::Clear => *self = T::default(),
            _ => {}
        }
        None
    }

    #[inline]
    fn parsed(assignment: &Assignment<'_>) -> Option<Self> {
        assignment.parse()
    }
}

impl<T: Node + Default> Node for Option<T> {
    fn look(&self, _: usize) -> Look<'_> {
        Look::Optional(if let Some(item) = self { Some(item) } else { None })
    }

    fn reach(&mut self, reach: Reach<'_>) -> Option<&mut dyn Node> {
        match reach {
            Reach::Last | Reach::Part(0) => {}
            Reach::Part(_) | Reach::Shrink | Reach::Clear => return None,
            _ => {
                *self = match reach {
                    Reach::Push(variant) => Some(T::blank(variant)),
                    Reach::Assign(assignment) => T::parsed(assignment),
                    _ => None,
                }
            }
        }
        if let Some(item) = self { Some(item) } else { None }
    }
}

impl<T: Node + Default> Node for Vec<T> {
    fn look(&self, index: usize) -> Look<'_> {
        let items = self.as_slice();
        if index < items.len() { Look::Part(&items[index]) } else { Look::List }
    }

    fn reach(&mut self, reach: Reach<'_>) -> Option<&mut dyn Node> {
        let length = self.as_slice().len();
        let index = match reach {
            Reach::Push(variant) => {
                if length == self.capacity() {
                    self.reserve_exact(room(length, const { size_of::<T>() }));
                }
                Vec::push(self, T::blank(variant));
                length
            }
            Reach::Part(index) => index,
            Reach::Last => length.wrapping_sub(1),
            Reach::Pop => {
                self.truncate(length.saturating_sub(1));
                return None;
            }
            Reach::Shrink => {
                self.shrink_to_fit();
                return None;
            }
            Reach::Clear | Reach::Assign(_) => return None,
        };
        let items = self.as_mut_slice();
        if index < items.len() { Some(&mut items[index]) } else { None }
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

#[cold]
fn not_simple() -> ValueError {
    ValueError::new("has no place in the Rust type")
}

impl dyn Node {
    /// A field, an item, or the payload of an enum that has this variant.
    #[inline]
    pub fn part(&self, index: usize) -> Option<&dyn Node> {
        match self.look(index) {
            Look::Part(part) => Some(part),
            Look::Variant(variant, payload, _) if variant == index => Some(payload),
            Look::Optional(item) if index == 0 => item,
            _ => None,
        }
    }

    /// Parses a simple value into place, and tells whether printing gives `text` back.
    ///
    /// # Errors
    /// If the text does not parse, or the node is no simple value. An `Option` is then `None`, and any other node
    /// is unchanged.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn assign(&mut self, text: &str, scope: &dyn Scope) -> Result<bool, ValueError> {
        let assignment = Assignment { text, scope, outcome: Cell::new(None) };
        self.reach(Reach::Assign(&assignment));
        assignment.outcome.into_inner().unwrap_or_else(|| Err(not_simple()))
    }

    /// Parses a simple value into place, and tells whether that has worked and printing gives `text` back.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn assign_exactly(&mut self, text: &str, scope: &dyn Scope) -> bool {
        self.assign(text, scope).unwrap_or(false)
    }

    /// Gives a field for changing, or the payload of an enum, which switches to this variant.
    #[inline]
    pub(crate) fn part_mut(&mut self, index: usize) -> Option<&mut dyn Node> {
        self.reach(Reach::Part(index))
    }

    /// The variant of an enum.
    #[inline]
    pub(crate) fn selected(&self) -> Option<usize> {
        match self.look(ITSELF) {
            Look::Variant(variant, ..) => Some(variant),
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
        let look = match self.look(ITSELF) {
            Look::Optional(item) => item?.look(ITSELF),
            other => other,
        };
        if let Look::Value(value) | Look::Nillable(Some(value)) = look { Some(value) } else { None }
    }

    /// Appends a simple value, and tells whether there is one.
    #[inline]
    pub(crate) fn print(&self, out: &mut String) -> bool {
        self.simple().map(|value| value.call(Call::Write(out))).is_some()
    }

    pub(crate) fn printed(&self) -> Option<String> {
        let mut text = String::new();
        self.print(&mut text).then_some(text)
    }

    pub(crate) fn advice_on(&self, text: &str) -> Option<&'static str> {
        self.simple()?.call(Call::Advice(text))
    }

    pub(crate) fn qnames(&self, visit: &mut dyn FnMut(&QName)) {
        if let Some(value) = self.simple() {
            value.call(Call::Names(visit));
        }
    }

    /// Visits the strings of a simple value, which ids and references are.
    pub(crate) fn strings<'a>(&'a self, visit: &mut dyn FnMut(&'a str)) {
        if let Some(value) = self.simple() {
            value.call(Call::Texts(visit));
        }
    }

    pub(crate) fn downcast<T: 'static>(&self) -> Option<&T> {
        match self.look(ITSELF) {
            Look::Boxed(inner) => (inner as &dyn Any).downcast_ref(),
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn field_mut(&mut self, path: &[u16]) -> Option<&mut dyn Node> {
        let mut node = self;
        for &index in path {
            node = node.part_mut(index.into())?;
        }
        Some(node)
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
