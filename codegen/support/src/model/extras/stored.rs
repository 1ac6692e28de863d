//! The serde form of [`Extras`]. It has what is data, and leaves out what is only form.

use serde::de::{Deserializer, Error as _};
use serde::ser::{Error as _, Serializer};
use serde::{Deserialize, Serialize};

use super::restored::{AttributeKey, BUCKET_BY_NAME, NamedChild, leaf_name};
use super::{Entry, Extras, InstanceType, Kept, Spelling, TextForm, is_nil_attribute};
use crate::model::any::{AnyAttribute, AnyNode};
use crate::model::plan::{Plan, keyed};
use crate::model::table::{Term, Type};
use crate::value::syntax::{INSTANCE_NAMESPACE, is_blank, trim};
use crate::value::{QName, Text};

const NO_ROOM: &str = "a binary format cannot mark an element as nil, or a field as missing or \
    unparsed; use JSON or XML, or give the element its values and new `extras`";

#[derive(Default, Serialize, Deserialize)]
#[serde(default, rename = "Extras")]
struct Stored {
    #[serde(skip_serializing_if = "is_default")]
    nil: bool,
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    instance_type: Option<StoredType>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    attributes: Vec<StoredAttribute>,
    /// The declared attributes that were missing or did not parse.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    unstated: Vec<Unstated>,
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<StoredText>,
    /// The content in document order, if there is more to it than the fields say.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    content: Vec<StoredEntry>,
}

#[derive(Serialize, Deserialize)]
struct StoredType {
    name: Option<QName>,
    written: Text,
}

#[derive(Serialize, Deserialize)]
struct StoredAttribute {
    name: QName,
    #[serde(default, skip_serializing_if = "is_default")]
    prefix: Text,
    value: Text,
}

#[derive(Serialize, Deserialize)]
struct Unstated {
    attribute: QName,
    written: Option<Text>,
    placeholder: Option<Text>,
}

#[derive(Serialize, Deserialize)]
struct StoredText {
    written: Vec<AnyNode>,
    value: Text,
    parsed: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredEntry {
    Child(StoredChild),
    Missing(StoredChild),
    Unparsed(AnyNode),
    Other(AnyNode),
}

#[derive(Serialize, Deserialize)]
struct StoredChild {
    name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    namesakes: usize,
    /// Shows whether the value has changed since. It is text, because JavaScript would round the number.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    digest: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    extras: Option<Box<Stored>>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Extras {
    /// Whether serde has nothing to keep, so that generated code leaves the field out.
    #[doc(hidden)]
    pub fn is_only_form(&self) -> bool {
        self.kept.as_deref().is_none_or(|kept| !kept.nil && !kept.has_data())
    }
}

/// Binary formats keep the layout that types had before they stored their extras, so there the field is a unit.
impl Serialize for Extras {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let kept = self.kept.as_deref();
        if serializer.is_human_readable() {
            return kept
                .map(|kept| Stored { nil: kept.nil, ..Stored::of(kept) })
                .serialize(serializer);
        }
        match kept.is_some_and(Kept::hides_fields) {
            true => Err(S::Error::custom(NO_ROOM)),
            false => serializer.serialize_unit(),
        }
    }
}

impl<'de> Deserialize<'de> for Extras {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if !deserializer.is_human_readable() {
            return <()>::deserialize(deserializer).map(|()| Self::default());
        }
        let kept = Option::<Stored>::deserialize(deserializer)?.map(Stored::restore).transpose();
        Ok(Self { kept: kept.map_err(D::Error::custom)?, ..Self::default() })
    }
}

impl Kept {
    /// Whether a field holds a value that the document does not have.
    fn hides_fields(&self) -> bool {
        self.nil
            || self.has_placeholders
            || self.spellings.iter().any(|it| !it.parsed && it.stand_in.is_some())
            || self.text.as_ref().is_some_and(|text| !text.parsed)
    }

    /// Leaves `nil` aside, because a simple value says that itself.
    fn has_data(&self) -> bool {
        self.data_type().is_some()
            || self.data_attributes().next().is_some()
            || self.spellings.iter().any(|spelling| !spelling.parsed)
            || self.data_text().is_some()
            || self.data_layout().is_some()
    }

    /// The `xsi:type`, unless the variant of an enum says the same.
    fn data_type(&self) -> Option<&InstanceType> {
        self.instance_type.as_deref().filter(|instance| {
            let selected = instance.variant.and_then(|ty| ty.get().name).map(|(_, local)| local);
            selected.is_none() || selected != instance.name.as_ref().map(QName::local)
        })
    }

    fn data_attributes(&self) -> impl Iterator<Item = &AnyAttribute> {
        let repeats_nil = |attribute: &AnyAttribute| {
            is_nil_attribute(attribute)
                && (self.nil || matches!(trim(&attribute.value), "false" | "0"))
        };
        self.attributes.iter().filter(move |attribute| !repeats_nil(attribute))
    }

    fn data_text(&self) -> Option<&TextForm> {
        let has_elements =
            |text: &TextForm| text.written.iter().any(|node| node.as_element().is_some());
        self.text.as_deref().filter(|text| !text.parsed || has_elements(text))
    }

    fn data_layout(&self) -> Option<&[Entry]> {
        let is_data = |entry: &Entry| match entry {
            Entry::Node { node: AnyNode::Text(text), .. } => !is_blank(text),
            Entry::Node { node, .. } => node.as_element().is_some(),
            Entry::Child { kept, .. } => kept.as_deref().is_some_and(Self::has_data),
            Entry::Placeholder { .. } | Entry::Named(_) => true,
        };
        self.layout.as_deref().filter(|layout| layout.iter().any(is_data))
    }
}

impl Stored {
    fn of(kept: &Kept) -> Self {
        let attribute = |AnyAttribute { name, value }: &AnyAttribute| StoredAttribute {
            name: name.clone(),
            prefix: name.prefix().into(),
            value: value.clone(),
        };
        let unstated = |spelling: &Spelling| Unstated {
            attribute: spelling.attribute.name(),
            written: spelling.written.clone(),
            placeholder: spelling.stand_in.clone(),
        };
        let plan = kept.owner.map(|owner| owner.get().plan());
        let entries = kept.data_layout().unwrap_or_default().iter();
        Self {
            nil: false,
            instance_type: kept.data_type().map(|instance| StoredType {
                name: instance.name.clone(),
                written: instance.attribute.value.clone(),
            }),
            attributes: kept.data_attributes().map(attribute).collect(),
            unstated: kept.spellings.iter().filter(|it| !it.parsed).map(unstated).collect(),
            text: kept.data_text().map(|text| StoredText {
                written: text.written.clone(),
                value: text.stand_in.clone(),
                parsed: text.parsed,
            }),
            content: entries.filter_map(|entry| StoredEntry::of(entry, plan)).collect(),
        }
    }

    fn restore(self) -> Result<Box<Kept>, &'static str> {
        let attribute = |StoredAttribute { name, prefix, value }| {
            AnyAttribute::new(
                if prefix.is_empty() { name } else { name.with_prefix(prefix) },
                value,
            )
        };
        let spelling = |unstated: Unstated| Spelling {
            attribute: AttributeKey::Named(Box::new(unstated.attribute)),
            written: unstated.written,
            stand_in: unstated.placeholder,
            parsed: false,
        };
        let text = |StoredText { written, value, parsed }| {
            Box::new(TextForm { written, stand_in: value, parsed })
        };
        let entries = self.content.into_iter().map(StoredEntry::restore);
        let layout = entries.collect::<Result<Vec<_>, _>>()?;
        Ok(Box::new(Kept {
            nil: self.nil,
            instance_type: self.instance_type.map(StoredType::restore),
            attributes: self.attributes.into_iter().map(attribute).collect(),
            spellings: self.unstated.into_iter().map(spelling).collect(),
            text: self.text.map(text),
            has_placeholders: layout.iter().any(Entry::is_placeholder),
            layout: (!layout.is_empty()).then_some(layout),
            ..Kept::default()
        }))
    }
}

impl StoredType {
    fn restore(self) -> Box<InstanceType> {
        let prefix = trim(&self.written).split_once(':').map_or("", |(prefix, _)| prefix);
        let name = self.name.map(|name| name.with_prefix(prefix));
        let key = QName::new(INSTANCE_NAMESPACE, "type").with_prefix("xsi");
        let attribute = AnyAttribute::new(key, self.written);
        Box::new(InstanceType { attribute, name, variant: None })
    }
}

impl StoredEntry {
    fn of(entry: &Entry, plan: Option<&Plan>) -> Option<Self> {
        let child = match entry {
            Entry::Node { node, replaces: Some(_) } => return Some(Self::Unparsed(node.clone())),
            Entry::Node { node, replaces: None } => return Some(Self::Other(node.clone())),
            Entry::Named(child) => {
                StoredChild::new(&child.name, child.namesakes, child.digest, child.kept.as_deref())
            }
            Entry::Child { .. } | Entry::Placeholder { .. } => StoredChild::of(entry, plan?)?,
        };
        Some(if entry.is_placeholder() { Self::Missing(child) } else { Self::Child(child) })
    }

    fn restore(self) -> Result<Entry, &'static str> {
        let (child, is_placeholder) = match self {
            Self::Unparsed(node) => {
                return Ok(Entry::Node { node, replaces: Some(BUCKET_BY_NAME) });
            }
            Self::Other(node) => return Ok(Entry::Node { node, replaces: None }),
            Self::Child(child) => (child, false),
            Self::Missing(child) => (child, true),
        };
        let digest = child.digest.map_or(Ok(0), |digits| u64::from_str_radix(&digits, 16));
        Ok(Entry::Named(Box::new(NamedChild {
            name: child.name,
            namesakes: child.namesakes,
            digest: digest.map_err(|_| "a digest must have up to 16 hexadecimal digits")?,
            is_placeholder,
            kept: child.extras.map(|stored| stored.restore()).transpose()?,
        })))
    }
}

impl StoredChild {
    fn new(name: &str, namesakes: usize, digest: u64, kept: Option<&Kept>) -> Self {
        Self {
            name: name.to_owned(),
            namesakes,
            digest: (digest != 0).then(|| format!("{digest:016x}")),
            extras: kept.filter(|kept| kept.has_data()).map(|kept| Box::new(Stored::of(kept))),
        }
    }

    fn of(entry: &Entry, plan: &Plan) -> Option<Self> {
        let placed = entry.placed(plan)?;
        let (earlier, rest) = plan.leaves.split_at_checked(placed.leaf as usize)?;
        let leaf = rest.first()?;
        let name = leaf_name(leaf);
        let namesakes = earlier.iter().filter(|other| leaf_name(other) == name).count();
        // The key of any other child comes from its position, which is not stored.
        let is_by_content = entry.is_placeholder()
            || matches!(leaf.term, Term::Element(element) if matches!(element.ty, Type::Simple(_)));
        let digest = if is_by_content { keyed(placed.leaf, placed.key) } else { 0 };
        Some(Self::new(name, namesakes, digest, placed.kept))
    }
}
