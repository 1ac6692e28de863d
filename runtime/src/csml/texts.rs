//! Texts for people, in several locales.

use std::borrow::Cow;

use fieldbind_support::{AnyElement, AnyNode};

use super::Value;
use super::node::Node;
use super::schema::{
    Documentation, DocumentationContent, Item, LocalText, ValueElement, ValueElementContent,
};
use super::table::{Entry, Id};
use crate::shared::language::Language;
use crate::shared::work;

/// One text of one element.
#[derive(Clone)]
pub(super) struct Variant<'a> {
    /// The locale of the file, unless the text states its own.
    pub(super) locale: Option<&'a str>,
    pub(super) text: Cow<'a, str>,
    pub(super) id: Id,
    pub(super) markup: Option<&'a Documentation>,
}

/// The children that hold the texts of this attribute.
pub(super) fn elements<'a>(entry: &Entry<'a>, name: &str) -> impl Iterator<Item = &'a LocalText> {
    entry.data.items.iter().filter_map(move |item| match (item, name) {
        (Item::DisplayName(text), "displayName")
        | (Item::DisplayNameForWriting(text), "displayNameForWriting")
        | (Item::Description(text), "description")
        | (Item::WritableWhen(text), "writableWhen")
        | (Item::RequiredWhen(text), "requiredWhen")
        | (Item::Units(text), "units")
        | (Item::Error(text) | Item::ErrorText(text), "error") => Some(&**text),
        _ => None,
    })
}

pub(super) fn value_elements<'a>(
    entry: &Entry<'a>,
) -> impl Iterator<Item = &'a ValueElement> + use<'a> {
    entry
        .data
        .items
        .iter()
        .filter_map(|item| if let Item::Value(value) = item { Some(&**value) } else { None })
}

pub(super) fn value_text(value: &ValueElement) -> Cow<'_, str> {
    let runs = value.content.iter().filter_map(|piece| {
        if let ValueElementContent::Text(run) = piece { Some(run.as_str()) } else { None }
    });
    runs.fold(Cow::Borrowed(""), |text, run| text + run)
}

/// About how many bytes the texts of one element have.
pub(super) fn size(entry: &Entry<'_>) -> usize {
    let attributes = entry.attribute_values().map(|value| match Value::of(value) {
        Some(Value::String(text)) => text.len(),
        Some(Value::OctetString(bytes)) => 2 * bytes.len(),
        _ => 0,
    });
    let unknown = entry.data.extras.attributes().iter().map(|it| 64 + it.value.len());
    let children = entry.data.items.iter().map(|item| match item {
        Item::DisplayName(it) | Item::DisplayNameForWriting(it) | Item::Description(it) => {
            it.value.len()
        }
        Item::WritableWhen(it)
        | Item::RequiredWhen(it)
        | Item::Units(it)
        | Item::Error(it)
        | Item::ErrorText(it) => it.value.len(),
        Item::Value(it) => value_text(it).len() + 16 * it.content.len(),
        Item::Documentation(it) => {
            let pieces = it.content.iter().map(|piece| match piece {
                DocumentationContent::Text(text) => text.len(),
                DocumentationContent::Any(element) => markup_size(element),
                _ => 0,
            });
            pieces.sum()
        }
        _ => 0,
    });
    attributes.chain(unknown).chain(children).sum()
}

/// Flattening copies markup, so its elements count too.
fn markup_size(element: &AnyElement) -> usize {
    let attributes = element.attributes.iter().map(|it| 32 + it.value.len());
    let children = element.children.iter().map(|child| match child {
        AnyNode::Text(text) => text.len(),
        other => other.as_element().map_or(32, markup_size),
    });
    32 + attributes.chain(children).sum::<usize>()
}

/// Whether a text without a locale, or with this one, is for the default locale of its element.
pub(super) fn is_default(locale: Option<&str>, entry: &Entry<'_>) -> bool {
    locale.is_none_or(|locale| {
        entry.place.locale.is_some_and(|default| default.eq_ignore_ascii_case(locale))
    })
}

/// What one element states, in its attribute and in its children.
pub(super) fn variants_of<'a>(id: Id, entry: &Entry<'a>, name: &str) -> Vec<Variant<'a>> {
    work::spend(entry.data.items.len() / 2);
    let variant = |locale: &'a Option<fieldbind_support::value::Text>, text, markup| Variant {
        locale: locale.as_deref().or(entry.place.locale),
        text,
        id,
        markup,
    };
    // The attributes of the others hold a code, and not a text.
    let attribute = match name {
        "error" => entry.text("errorText"),
        "units" | "writableWhen" | "requiredWhen" => None,
        _ => entry.text(name),
    };
    let mut variants: Vec<_> =
        attribute.map(|text| variant(&None, text.into(), None)).into_iter().collect();
    variants.extend(
        elements(entry, name).map(|it| variant(&it.locale, it.value.as_str().into(), None)),
    );
    for item in &entry.data.items {
        variants.extend(match (item, name) {
            (Item::Value(it), "value") => Some(variant(&it.locale, value_text(it), None)),
            (Item::Documentation(it), "documentation") => {
                Some(variant(&it.locale, plain(it).into(), Some(it)))
            }
            _ => None,
        });
    }
    variants
}

fn plain(documentation: &Documentation) -> String {
    let pieces = documentation.content.iter().map(|piece| match piece {
        DocumentationContent::Text(text) => text.to_string(),
        DocumentationContent::Any(element) => element.text(),
        _ => String::new(),
    });
    pieces.collect()
}

/// The position of the text that fits a language best. Of equal ones, that of the plainest locale wins, so
/// that the order in which a file lists them does not matter.
fn best(variants: &[Variant<'_>], language: &Language) -> Option<usize> {
    let fitting = variants.iter().enumerate().filter_map(|(position, variant)| {
        let locale = variant.locale?;
        Some((language.fit(locale)?, locale.contains('-'), position))
    });
    fitting.min().map(|(.., position)| position)
}

fn collapse(text: Cow<'_, str>) -> Cow<'_, str> {
    let is_plain =
        !text.contains(['\t', '\n', '\r']) && !text.contains("  ") && text.trim_ascii() == text;
    if is_plain { text } else { text.split_ascii_whitespace().collect::<Vec<_>>().join(" ").into() }
}

impl<'a> Node<'a> {
    /// Its label in the wanted language, or else its name.
    pub fn display_name(&self) -> Cow<'a, str> {
        self.localised("displayName").map_or_else(|| self.name(), |(text, _)| text)
    }

    /// The text for people that goes with `units`, `error`, `writableWhen` or `requiredWhen`.
    pub fn text_for(&self, attribute: &str) -> Option<Cow<'a, str>> {
        self.localised(attribute).map(|(text, _)| text)
    }

    /// The locale of the instance or definition that it is part of, also where it is only inherited.
    pub(super) fn default_locale(&self) -> Option<&'a str> {
        let mut entries = self.outwards().filter_map(|node| node.0.entry);
        self.table().entries[entries.find(|&id| self.is_own(id))?].place.locale
    }

    pub(super) fn localised(&self, name: &str) -> Option<(Cow<'a, str>, Id)> {
        let mut variants = self.variants(name);
        if variants.is_empty() {
            return None;
        }
        let language = self.0.resolved.model.options.language.as_ref();
        let wanted = language.and_then(|language| best(&variants, language));
        let found = variants.swap_remove(wanted.or_else(|| self.fallback(name, &variants))?);
        Some((if name == "value" { found.text } else { collapse(found.text) }, found.id))
    }

    /// The position of the text that is taken where there is none in the wanted language.
    pub(super) fn fallback(&self, name: &str, variants: &[Variant<'_>]) -> Option<usize> {
        let in_own_locale = self.default_locale().and_then(|it| best(variants, &Language::new(it)));
        in_own_locale
            .or_else(|| variants.iter().position(|variant| self.is_original(name, variant)))
    }

    /// Whether a text is no translation. An overlay in another locale than its target translates all but values.
    fn is_original(&self, name: &str, variant: &Variant<'_>) -> bool {
        let table = self.table();
        let target = table.overlaid_name(variant.id).and_then(|target| table.definition(target));
        let target = target.filter(|_| name != "value");
        is_default(variant.locale, &table.entries[variant.id])
            && target.is_none_or(|target| is_default(variant.locale, &table.entries[target]))
    }

    /// The texts that it has or inherits, the most specific first. Only one of them is no translation.
    pub(super) fn variants(&self, name: &str) -> Vec<Variant<'a>> {
        if name == "error" {
            let holder = self.validity_holder(name);
            return holder
                .map(|id| variants_of(id, &self.table().entries[id], name))
                .unwrap_or_default();
        }
        let last_value = (name == "value").then(|| self.value_layer()).flatten();
        let (mut variants, mut has_original) = (Vec::new(), false);
        for (id, entry) in self.layers_for(name) {
            if matches!(name, "writableWhen" | "requiredWhen")
                && entry.text(name).is_some_and(|it| it != "other")
            {
                break;
            }
            for variant in variants_of(id, entry, name) {
                if !self.is_original(name, &variant) || !std::mem::replace(&mut has_original, true)
                {
                    variants.push(variant);
                }
            }
            // A new value, a new unit or an instance's own text outdates the translations of the old one.
            let is_new_unit =
                name == "units" && entry.states(name) && self.changes_units(id, entry);
            let is_own_text = has_original && entry.place.definition.is_none();
            if last_value == Some(id) || is_new_unit || is_own_text {
                break;
            }
        }
        variants
    }

    fn changes_units(&self, id: Id, entry: &Entry<'_>) -> bool {
        let mut below = self.layers_for("units").skip_while(|&(other, _)| other != id).skip(1);
        below
            .find_map(|(_, other)| other.text("units"))
            .is_some_and(|units| Some(units) != entry.text("units"))
    }
}
