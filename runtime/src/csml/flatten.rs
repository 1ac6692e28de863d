//! Writes instances so that they need no definitions.

use fieldbind_support::value::{Base64Binary, QName};
use fieldbind_support::{AnyAttribute, AnyElement, AnyNode, Document};

use super::members::attribute_name;
use super::node::Node;
use super::resolved::Resolved;
use super::schema::DocumentationContent;
use super::texts::Variant;
use super::{Kind, Origin, Value};

const TEXTS: [&str; 9] = [
    "DisplayName",
    "DisplayNameForWriting",
    "Description",
    "Documentation",
    "WritableWhen",
    "RequiredWhen",
    "Units",
    "Error",
    "Value",
];

pub(super) fn flatten(resolved: &Resolved<'_>) -> Document<AnyElement> {
    let namespace = resolved.model.document().namespace();
    let locale = resolved.table.entries.iter().find_map(|entry| entry.place.locale);
    let locale = resolved.data().find_map(|node| node.default_locale()).or(locale);
    let writer = Writer { namespace, locale };
    let mut root =
        writer.parent("CSML", resolved.data().map(|node| writer.node(&node, 1)).collect(), 0);
    root.attributes.extend(locale.map(|locale| attribute("defaultLocale", locale)));
    Document::new(root)
}

struct Writer<'a> {
    namespace: &'a str,
    locale: Option<&'a str>,
}

impl Writer<'_> {
    fn node(&self, node: &Node<'_>, depth: usize) -> AnyElement {
        let mut attributes = self.attributes(node);
        let mut children = Vec::new();
        for name in TEXTS.into_iter().filter(|&name| name != "Value" || node.kind() == Kind::String)
        {
            self.add_texts(node, name, &mut attributes, &mut children);
        }
        if let Some(Value::OctetString(bytes)) =
            node.value().filter(|it| matches!(it, Value::OctetString(it) if it.len() > 256))
        {
            attributes.retain(|attribute| attribute.name.local() != "value");
            children.push(self.text("Value", None, &Base64Binary::from(&bytes[..]).to_string()));
        }
        if node.is_expanded() {
            let lists = [
                ("NamedValues", node.named_values().collect()),
                ("NamedBits", node.named("NamedBits")),
                ("Extensions", node.extensions().collect()),
            ];
            for (name, list) in
                lists.into_iter().chain(node.lists()).filter(|(_, list)| !list.is_empty())
            {
                children.push(self.parent(
                    name,
                    list.iter().map(|it| self.node(it, depth + 2)).collect(),
                    depth + 1,
                ));
            }
            // A gap of no known type has nothing to say, and the other members name their indexes.
            let members = node.members().filter(|it| it.kind() != Kind::Any || it.is_stated());
            children.extend(members.map(|member| self.node(&member, depth + 1)));
        }
        let name = if node.0.role == "NamedBits" { "Bit" } else { node.kind().as_str() };
        let mut element = self.parent(name, children, depth);
        element.attributes = attributes;
        element
            .attributes
            .extend(node.entry().into_iter().flat_map(|it| it.data.extras.attributes()).cloned());
        element
    }

    fn attributes(&self, node: &Node<'_>) -> Vec<AnyAttribute> {
        let is_of_definitions = |name| matches!(name, "type" | "extends" | "optional" | "absent");
        let is_text = |name| {
            matches!(
                name,
                "displayName"
                    | "displayNameForWriting"
                    | "description"
                    | "documentation"
                    | "errorText"
            )
        };
        let mut attributes = Vec::new();
        for found in node.attributes().filter(|it| !is_of_definitions(it.name) && !is_text(it.name))
        {
            let text = found.value.to_string();
            let is_kept = match found.name {
                "memberType" if text.parse::<Kind>().is_err() => false,
                "value" if node.kind() == Kind::String => false,
                _ => found.origin != Origin::Enclosing && node.supplied(found.name).is_some(),
            };
            attributes.extend(is_kept.then(|| attribute(found.name, &text)));
        }
        attributes
    }

    /// One for each locale. That of the default locale becomes the attribute, where there is one.
    fn add_texts(
        &self,
        node: &Node<'_>,
        name: &str,
        attributes: &mut Vec<AnyAttribute>,
        children: &mut Vec<AnyElement>,
    ) {
        let (key, mut seen) = (attribute_name(name), Vec::new());
        if name == "Error" && node.validity_holder(&key) != node.0.entry {
            return;
        }
        for Variant { locale, text, markup, .. } in node.variants(&key) {
            let locale = locale.filter(|&own| {
                self.locale.is_none_or(|default| !default.eq_ignore_ascii_case(own))
            });
            if seen.contains(&locale) {
                continue;
            }
            seen.push(locale);
            let has_attribute =
                matches!(name, "DisplayName" | "DisplayNameForWriting" | "Description" | "Value");
            if locale.is_none() && has_attribute {
                attributes.push(attribute(&key, &text));
                continue;
            }
            let mut element = self.text(name, locale, &text);
            if let Some(markup) = markup {
                let pieces = markup.content.iter().filter_map(|piece| match piece {
                    DocumentationContent::Text(run) => Some(AnyNode::Text(run.clone())),
                    DocumentationContent::Any(element) => Some(element.clone().into()),
                    _ => None,
                });
                element.children = pieces.collect();
            }
            children.push(element);
        }
    }

    fn text(&self, name: &str, locale: Option<&str>, text: &str) -> AnyElement {
        let mut element = AnyElement::new(QName::new(self.namespace, name));
        element.attributes.extend(locale.map(|locale| attribute("locale", locale)));
        element.children.push(AnyNode::Text(text.into()));
        element
    }

    fn parent(&self, name: &str, children: Vec<AnyElement>, depth: usize) -> AnyElement {
        crate::internal::indented(QName::new(self.namespace, name), children, depth)
    }
}

fn attribute(name: &str, value: &str) -> AnyAttribute {
    AnyAttribute::new(QName::new("", name), value)
}
