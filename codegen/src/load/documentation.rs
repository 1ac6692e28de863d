//! The plain text of `xs:documentation`.

use fieldbind_support::{AnyElement, AnyNode};

use super::XML;

/// Joins the entries that are English or untagged, or else those in the first one's language.
pub(super) fn text_of(entries: &[&AnyElement]) -> String {
    let mut texts: Vec<(&str, String)> =
        entries.iter().map(|entry| (language(entry), plain_text(entry))).collect();
    texts.retain(|(_, text)| !text.is_empty());
    let first = texts.first().map_or("", |(language, _)| *language);
    if texts.iter().any(|(language, _)| is_preferred(language)) {
        texts.retain(|(language, _)| is_preferred(language));
    } else {
        texts.retain(|(language, _)| *language == first);
    }
    texts.into_iter().map(|(_, text)| text).collect::<Vec<_>>().join("\n\n")
}

fn language(entry: &AnyElement) -> &str {
    let mut attributes = entry.attributes.iter();
    let tag = attributes.find(|it| it.name.namespace() == XML && it.name.local() == "lang");
    tag.map_or("", |tag| tag.value.trim())
}

fn is_preferred(language: &str) -> bool {
    let primary = language.split('-').next().unwrap_or_default();
    primary.is_empty() || primary.eq_ignore_ascii_case("en")
}

/// Lines lose their indentation, which is that of the XML, and paragraphs stay apart.
fn plain_text(entry: &AnyElement) -> String {
    let mut text = String::new();
    collect_text(entry, &mut text);
    let mut lines: Vec<&str> = text.trim().lines().map(str::trim).collect();
    lines.dedup_by(|line, previous| line.is_empty() && previous.is_empty());
    lines.join("\n")
}

fn collect_text(element: &AnyElement, text: &mut String) {
    for child in &element.children {
        match child {
            AnyNode::Text(piece) => text.push_str(piece),
            AnyNode::Element(markup) => {
                collect_text(markup, text);
                if matches!(markup.name.local(), "p" | "br" | "li" | "div" | "tr") {
                    text.push('\n');
                }
            }
            _ => {}
        }
    }
}
