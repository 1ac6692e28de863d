//! All that an element had in its document and that its typed fields cannot hold.

mod restored;
#[cfg(feature = "serde")]
mod stored;

use std::fmt;

pub(crate) use restored::{AttributeKey, Placed};

use crate::diagnostic::Position;
use crate::model::any::{AnyAttribute, AnyElement, AnyNode, Namespace};
use crate::model::handle::Handle;
use crate::model::origin::Spot;
use crate::model::table::ComplexType;
use crate::value::{QName, Text};

/// What makes writing lossless: unknown attributes and elements, comments, unusual order, odd spellings, and values
/// that were missing or did not parse. For a clean element it holds only the position, and allocates nothing.
///
/// Two `Extras` are equal if they agree on nil and on unknown attributes and elements; form is not compared.
#[derive(Clone, Default)]
pub struct Extras {
    pub(crate) position: Position,
    pub(crate) kept: Option<Box<Kept>>,
}

#[derive(Clone, Default)]
pub(crate) struct Kept {
    /// The element's namespace, where that is another alias than the document at large uses.
    pub namespace: Option<Text>,
    /// The element's name, where its letter case is not the schema's.
    pub local: Option<Text>,
    pub declarations: Vec<Namespace>,
    /// Those without a field, `xsi:type` apart.
    pub attributes: Vec<AnyAttribute>,
    pub instance_type: Option<Box<InstanceType>>,
    pub nil: bool,
    pub spellings: Vec<Spelling>,
    pub text: Option<Box<TextForm>>,
    /// The content in document order, if the fields in schema order would not restore it or its style.
    pub layout: Option<Vec<Entry>>,
    /// The type whose leaves the layout counts.
    #[cfg_attr(not(feature = "serde"), allow(dead_code))]
    pub owner: Option<Handle<ComplexType>>,
    /// Spares a search through a long layout.
    pub has_placeholders: bool,
}

impl Kept {
    /// The memory that it takes, but for the layout and for text that the document spells out.
    pub fn size(&self) -> usize {
        let attributes = self.attributes.iter();
        let unknown: usize = attributes
            .map(|it| size_of_val(it) + 3 * Text::OVERHEAD + it.name.namespace().len())
            .sum();
        size_of::<Self>() + size_of_val(&self.spellings[..]) + unknown
    }
}

/// An `xsi:type` attribute.
#[derive(Clone)]
pub(crate) struct InstanceType {
    pub attribute: AnyAttribute,
    pub name: Option<QName>,
    /// The variant that it selected. Once the element has another, the attribute is out of date.
    pub variant: Option<Handle<ComplexType>>,
}

/// An attribute whose field would not write what the document had.
///
/// As long as the field still writes `stand_in`, it has not been edited, and `written` goes out in its place.
#[derive(Clone)]
pub(crate) struct Spelling {
    pub attribute: AttributeKey,
    /// `None` if the attribute was missing.
    pub written: Option<Text>,
    /// `None` for an empty `Option`.
    pub stand_in: Option<Text>,
    /// Whether the field holds the document's value, not a placeholder.
    pub parsed: bool,
}

/// Simple content whose field would not write what the document had. Comments can interrupt it.
#[derive(Clone)]
pub(crate) struct TextForm {
    pub written: Vec<AnyNode>,
    pub stand_in: Text,
    pub parsed: bool,
}

#[derive(Clone)]
pub(crate) enum Entry {
    /// Content without a field. `replaces` is the bucket that was left empty because this element did not parse.
    Node { node: AnyNode, replaces: Option<u32> },
    /// The place of a typed child, which `key` finds again after edits.
    Child { leaf: u32, key: u64, kept: Option<Box<Kept>>, spot: Spot },
    /// A required child that the document lacked, so that its field holds a placeholder.
    Placeholder { leaf: u32, key: u64 },
    /// A child or a placeholder that serde has restored.
    #[cfg_attr(not(feature = "serde"), allow(dead_code))]
    Named(Box<restored::NamedChild>),
}

impl Extras {
    /// Where the element was read.
    pub fn position(&self) -> Position {
        self.position
    }

    /// The attributes that have no field: those that a wildcard admits, and unknown ones.
    pub fn attributes(&self) -> &[AnyAttribute] {
        self.kept.as_ref().map_or(&[], |kept| &kept.attributes)
    }

    /// The attributes that have no field, as a list that can be changed.
    pub fn attributes_mut(&mut self) -> &mut Vec<AnyAttribute> {
        &mut self.kept.get_or_insert_default().attributes
    }

    /// The child elements that no field holds: unknown ones, surplus ones, and those whose value did not parse.
    pub fn elements(&self) -> impl Iterator<Item = &AnyElement> {
        self.nodes().filter_map(AnyNode::as_element)
    }

    /// The child elements that no field holds, for changing them.
    pub fn elements_mut(&mut self) -> impl Iterator<Item = &mut AnyElement> {
        let layout = self.kept.iter_mut().flat_map(|kept| kept.layout.iter_mut().flatten());
        layout.filter_map(|entry| match entry {
            Entry::Node { node: AnyNode::Element(element), .. } => Some(&mut **element),
            _ => None,
        })
    }

    /// The comments directly inside the element.
    pub fn comments(&self) -> impl Iterator<Item = &str> {
        self.nodes().filter_map(|node| match node {
            AnyNode::Comment(text) => Some(text.as_str()),
            _ => None,
        })
    }

    fn nodes(&self) -> impl Iterator<Item = &AnyNode> {
        self.kept.iter().flat_map(|kept| {
            let among_children = kept.layout.iter().flatten().filter_map(|entry| match entry {
                Entry::Node { node, .. } => Some(node),
                _ => None,
            });
            among_children.chain(kept.text.iter().flat_map(|text| &text.written))
        })
    }

    /// The text of an attribute that did not parse, so that its field is `None` or a placeholder.
    pub fn unparsed(&self, attribute: &str) -> Option<&str> {
        let spellings = &self.kept.as_ref()?.spellings;
        spellings.iter().find(|s| !s.parsed && s.attribute.local() == attribute)?.written.as_deref()
    }

    /// Forgets that an attribute was oddly spelled, unparsed or missing, so that its field is written as it stands.
    ///
    /// Changing the field has the same effect; this is for when its present value is the one you want.
    pub fn forget(&mut self, attribute: &str) {
        if let Some(kept) = &mut self.kept {
            kept.spellings.retain(|spelling| spelling.attribute.local() != attribute);
        }
    }

    /// Whether the element has `xsi:nil="true"`, and so no content.
    pub fn is_nil(&self) -> bool {
        self.kept.as_ref().is_some_and(|kept| kept.nil)
    }

    /// Sets or clears `xsi:nil`. A nil element is written without the content of its fields.
    pub fn set_nil(&mut self, nil: bool) {
        let kept = self.kept.get_or_insert_default();
        kept.attributes.retain(|attribute| !is_nil_attribute(attribute));
        (kept.nil, kept.layout, kept.text) = (nil, None, None);
        kept.has_placeholders = false;
    }
}

pub(crate) fn is_nil_attribute(attribute: &AnyAttribute) -> bool {
    attribute.name.local() == "nil"
        && attribute.name.namespace() == crate::value::syntax::INSTANCE_NAMESPACE
}

impl PartialEq for Extras {
    fn eq(&self, other: &Self) -> bool {
        fn data(extras: &Extras) -> impl Iterator<Item = &AnyAttribute> {
            extras.attributes().iter().filter(|attribute| {
                attribute.name.namespace() != crate::value::syntax::INSTANCE_NAMESPACE
            })
        }
        self.is_nil() == other.is_nil()
            && data(self).eq(data(other))
            && self.elements().eq(other.elements())
    }
}

// Kept text can be a key or a password, so none of it is shown.
impl fmt::Debug for Extras {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.kept.is_some() { "Extras(..)" } else { "Extras" })
    }
}
