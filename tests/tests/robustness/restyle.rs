//! Writes the same XML in other ways, by a parser that shares no code with ours.

use roxmltree::{Document, Node};

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Style {
    Prefixes,
    Comments,
    Cdata,
    References,
    PaddedNumbers,
    /// Single quotes, attributes in reverse, and an end tag for each element.
    Markup,
}

/// The attributes and elements of the samples that hold numbers.
const NUMBERS: &str = "Address Number RangeStart RangeEnd InstallationId Count ApplicationNumber \
    minimum maximum bit length index subIndex objectType dataType subNumber nodeID defaultValue \
    ProductCode RevisionNo Index SubIndex BitLen BitSize Sm HL TransPalIdx ISO15745Part";

pub fn restyle(text: &str, style: Style) -> String {
    let mut out = String::new();
    let document = Document::parse(text.trim_start()).unwrap();
    document.root().children().for_each(|node| write(node, style, &mut out));
    out
}

fn write(node: Node<'_, '_>, style: Style, out: &mut String) {
    let text = node.text().unwrap_or_default();
    if node.is_comment() {
        *out += &format!("<!--{text}-->");
    } else if node.is_element() {
        element(node, style, out);
    } else if style == Style::Cdata && !text.trim().is_empty() {
        *out += &format!("<![CDATA[{text}]]>");
    } else if style == Style::Comments {
        let (first, rest) = text.split_at(text.chars().next().map_or(0, char::len_utf8));
        *out += &format!("{}<!-- <a> & -->{}<?note?>", escape(first, style), escape(rest, style));
    } else {
        *out += &value(node.parent().unwrap().tag_name().name(), text, style);
    }
}

fn element(node: Node<'_, '_>, style: Style, out: &mut String) {
    let renamed = |prefix: Option<&str>| match (prefix, style) {
        (Some("xml"), _) => "xml:".to_owned(),
        (prefix, Style::Prefixes) => format!("my{}:", prefix.unwrap_or_default()),
        (prefix, _) => prefix.map_or(String::new(), |prefix| format!("{prefix}:")),
    };
    let prefix = |uri: Option<&str>| {
        uri.filter(|uri| !uri.is_empty())
            .map_or(String::new(), |uri| renamed(node.lookup_prefix(uri)))
    };
    let name = prefix(node.tag_name().namespace()) + node.tag_name().name();
    let mut attributes = Vec::new();
    let inherited: Vec<_> = node.parent().unwrap().namespaces().collect();
    for declared in node.namespaces().filter(|it| !inherited.contains(it)) {
        let key = format!("xmlns:{}", renamed(declared.name()));
        attributes.push((key.trim_end_matches(':').to_owned(), declared.uri().to_owned()));
    }
    for it in node.attributes() {
        let is_type = it.name() == "type" && it.namespace().is_some() && !it.value().contains(':');
        let of_value = prefix(node.default_namespace().filter(|_| is_type));
        let value = value(it.name(), &(of_value + it.value()), style);
        attributes.push((prefix(it.namespace()) + it.name(), value));
    }
    *out += &format!("<{name}");
    match style {
        Style::Markup => {
            out.extend(attributes.iter().rev().map(|(k, v)| format!("\n\t{k} = '{v}'")))
        }
        _ => out.extend(attributes.iter().map(|(key, value)| format!(" {key}=\"{value}\""))),
    }
    out.push('>');
    node.children().for_each(|child| write(child, style, out));
    *out += &format!("</{name}{}>", if style == Style::Markup { " " } else { "" });
}

fn value(owner: &str, text: &str, style: Style) -> String {
    let is_number = NUMBERS.split(' ').any(|name| name == owner)
        && text.starts_with(|first: char| first.is_ascii_digit() || first == '#');
    match style == Style::PaddedNumbers && is_number {
        true => format!(" {text}  "),
        false if text.trim().is_empty() => text.to_owned(),
        false => escape(text, style),
    }
}

fn escape(text: &str, style: Style) -> String {
    let is_plain = |c: char| style != Style::References && !"<>&\"'\r\n\t".contains(c);
    let escape = |c| if is_plain(c) { String::from(c) } else { format!("&#x{:X};", u32::from(c)) };
    text.chars().map(escape).collect()
}
