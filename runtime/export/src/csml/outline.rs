//! The outline of a CSML file: its definitions and its data.

use fieldbind::csml::{Kind, NamedBit, Node, Origin, Resolved};
use serde_json::Value;

use super::json::Json;
use crate::outline::{Contents, Source, Thing};

pub(super) fn of<'a>(file: &'a Resolved<'a>) -> Contents<'a> {
    let definitions = file.definitions().map(|node| thing("definition", node));
    let things = definitions.chain(file.data().map(|node| thing("data", node))).collect();
    Contents { things, ..Contents::default() }
}

fn thing<'a>(noun: &str, node: Node<'a>) -> Thing<'a> {
    let is_in_array = node.parent().is_some_and(|parent| parent.kind() == Kind::Array);
    let label = match (node.name(), node.index()) {
        (name, _) if !name.is_empty() => format!("{noun} {name}"),
        (_, Some(index)) if is_in_array => format!("{noun} {index}"),
        _ => noun.to_owned(),
    };
    let is_inherited = node.parent().is_some() && !node.is_stated();
    Thing::new(label, move || Contents { is_inherited, ..contents(&node) }).implied(is_inherited)
}

fn contents<'a>(node: &Node<'a>) -> Contents<'a> {
    let mut contents = Contents::default();
    contents.field("kind", node.kind().as_str());
    add_attributes(node, &mut contents);
    if !node.is_expanded() {
        return contents;
    }
    let inline_type = node.member_type().filter(|_| node.attribute("memberType").is_none());
    let lists = [
        ("member", node.members().collect()),
        ("named value", node.named_values().collect()),
        ("choice", node.choices().collect()),
        ("member type", Vec::from_iter(inline_type)),
        ("extension", node.extensions().collect()),
    ];
    for (noun, nodes) in lists.into_iter().chain(node.lists()) {
        contents.things.extend(nodes.into_iter().map(|inner| thing(noun, inner)));
    }
    if node.kind() == Kind::BitString {
        let inherited: std::collections::HashSet<_> = node
            .base()
            .into_iter()
            .flat_map(|base| base.named_bits())
            .map(|bit| bit.name)
            .collect();
        contents
            .things
            .extend(node.named_bits().map(|bit| named_bit(inherited.contains(&bit.name), bit)));
    }
    let is_counted = |named: Node<'_>| {
        named.attribute("value").is_none_or(|value| value.origin == Origin::Default)
    };
    contents.ordered = match node.kind() {
        // A sequence is encoded in the order of its definition.
        Kind::Sequence if !node.is_instance() => Some("member"),
        Kind::SequenceOf => Some("member"),
        Kind::Enumerated if node.named_values().any(is_counted) => Some("named value"),
        _ => None,
    };
    contents
}

fn add_attributes(node: &Node<'_>, contents: &mut Contents<'_>) {
    let root = std::iter::successors(Some(node), |node| node.parent())
        .last()
        .map(Node::name)
        .unwrap_or_default();
    let source = |origin| match origin {
        Origin::Instance => Source::Stated,
        Origin::Definition(name) | Origin::Overlay(name) if name == root && !node.is_instance() => {
            Source::Stated
        }
        Origin::Default => Source::Default,
        _ => Source::Inherited,
    };
    for attribute in node.attributes().filter(|attribute| attribute.name != "name") {
        // An `f32` that is widened would show digits that the file never had.
        let text = serde_json::to_string(&Json(&attribute.value));
        let value: Value = text.and_then(|text| serde_json::from_str(&text)).unwrap_or_default();
        let follows = |twin| node.attribute(twin).is_some_and(|twin| twin.value == attribute.value);
        let is_copy = attribute.name.strip_suffix("ForWriting").is_some_and(follows);
        contents.field(attribute.name, value).source =
            if is_copy { Source::Default } else { source(attribute.origin) };
    }
    for (name, text) in node.unparsed_attributes() {
        contents.field(name.to_owned(), text.to_string());
    }
}

fn named_bit<'a>(is_inherited: bool, bit: NamedBit<'a>) -> Thing<'a> {
    let label = format!("bit {}", bit.name);
    let contents = move || {
        let mut contents = Contents { is_inherited, ..Contents::default() };
        contents.field("bit", bit.position);
        contents.field("displayName", &*bit.display_name);
        contents
    };
    Thing::new(label, contents).implied(is_inherited)
}
