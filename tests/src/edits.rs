//! Makes random edits to a typed document, and holds the written text against the one that was read.
//!
//! roxmltree says where the values, attributes and elements of a text are, so our own reader has no part in the verdict.

use std::any::Any;
use std::ops::Range;

use fieldbind_support::internal::{EXTRAS, ITSELF, Look, Node, Reach};
use fieldbind_support::value::Text;
use fieldbind_support::{Document, ReadOptions, Root};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use crate::lossless::{changed_bytes, decode};

const NEW_VALUE: &str = "Zinnober";
const SPACES: [char; 4] = [' ', '\t', '\n', '\r'];

#[derive(Clone, Copy, Debug)]
enum Edit {
    /// A text gets another value.
    Change,
    /// A list loses its last item, or an `Option` its value.
    Remove,
    /// A list gains a blank item.
    Add,
}

/// An edit, and the numbers of the parts that lead to its place.
type Chance = (Edit, Vec<usize>);

/// Tries `count` edits of each kind, one at a time. Returns how many of each kind changed the text.
///
/// # Panics
/// If the document does not come back as it was, or an edit changes more than itself.
pub fn try_edits<T: Root + Clone>(name: &str, bytes: &[u8], count: usize) -> [usize; 3] {
    let document = Document::<T>::read(bytes, &ReadOptions::lenient()).expect(name);
    assert_eq!(changed_bytes(bytes, &document.to_bytes().expect(name)), None, "{name}");
    let old = decode(bytes);
    if parse(&old).is_none() {
        return [0; 3];
    }
    let (mut chances, mut runner) = ([vec![], vec![], vec![]], TestRunner::new(crate::seeded(1)));
    gather(&mut document.root.clone(), &mut Vec::new(), &mut chances);
    chances.map(|chances| {
        let picks =
            proptest::collection::vec(any::<prop::sample::Index>(), count.min(chances.len()));
        let picks = picks.new_tree(&mut runner).expect("there are picks").current();
        let is_visible = |(edit, path): &&Chance| {
            let mut edited = document.clone();
            apply(*edit, path, &mut edited.root);
            let new = decode(&edited.to_bytes().expect(name));
            let difference = changed_bytes(old.as_bytes(), new.as_bytes());
            assert!(new == old || is_small(*edit, &old, &new), "{name}: {edit:?} {difference:?}");
            new != old
        };
        picks.iter().map(|pick| pick.get(&chances)).filter(is_visible).count()
    })
}

/// Whether the node stands for one element or attribute, and not for a group of them.
fn is_single(node: &dyn Node) -> bool {
    match node.look(ITSELF) {
        Look::Variant(_, payload, _) => is_single(payload),
        look => {
            matches!(look, Look::Value(_) | Look::Nillable(Some(_))) || node.part(EXTRAS).is_some()
        }
    }
}

fn gather(node: &mut dyn Node, path: &mut Vec<usize>, chances: &mut [Vec<Chance>; 3]) {
    let mut offer = |edit: Edit| chances[edit as usize].push((edit, path.clone()));
    if (node as &dyn Any).is::<Text>() {
        offer(Edit::Change);
    }
    if node.reach(Reach::Last).is_some_and(|last| is_single(last)) {
        offer(Edit::Remove);
        let is_list = !matches!(node.look(ITSELF), Look::Optional(_));
        if is_list {
            if node.reach(Reach::Push(0)).is_some_and(|new| is_single(new)) {
                offer(Edit::Add);
            }
            node.reach(Reach::Pop);
        }
    }
    let indexes: Vec<_> = match node.look(ITSELF) {
        Look::Variant(variant, ..) => vec![variant],
        _ => (0..).take_while(|&index| node.part(index).is_some()).collect(),
    };
    for index in indexes {
        path.push(index);
        gather(node.reach(Reach::Part(index)).expect("the part is there"), path, chances);
        path.pop();
    }
}

fn apply(edit: Edit, path: &[usize], root: &mut dyn Node) {
    let node = path.iter().try_fold(root, |node, &index| node.reach(Reach::Part(index)));
    let node = node.expect("the path leads to a part");
    match edit {
        Edit::Change => drop(node.assign(NEW_VALUE, &())),
        Edit::Remove => drop(node.reach(Reach::Pop)),
        Edit::Add => drop(node.reach(Reach::Push(0))),
    }
}

fn parse(text: &str) -> Option<roxmltree::Document<'_>> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    roxmltree::Document::parse_with_options(text, options).ok()
}

fn is_small(edit: Edit, old: &str, new: &str) -> bool {
    match edit {
        Edit::Change => is_one_value_changed(old, new),
        Edit::Remove => extra_part(old, new).is_some(),
        Edit::Add => extra_part(new, old).is_some_and(|start| stands_as_its_neighbour(new, start)),
    }
}

fn is_one_value_changed(old: &str, new: &str) -> bool {
    let (Some(before), Some(after)) = (parse(old), parse(new)) else { return false };
    let attributes = |document: &roxmltree::Document<'_>| -> Vec<Range<usize>> {
        let all = document.descendants().flat_map(|node| node.attributes());
        all.map(|attribute| attribute.range_value()).collect()
    };
    let is_replaced = |was: &Range<usize>, is: &Range<usize>| {
        old[..was.start] == new[..is.start] && old[was.end..] == new[is.end..]
    };
    if let Some(value) =
        attributes(&after).into_iter().find(|value| &new[value.clone()] == NEW_VALUE)
    {
        // A required attribute that the document lacked is there now.
        return attributes(&before).iter().any(|was| is_replaced(was, &value))
            || extra_part(new, old).is_some();
    }
    // The text of an element, whose start tag keeps all but its ending.
    let is_changed =
        |node: &roxmltree::Node<'_, '_>| node.is_text() && node.text() == Some(NEW_VALUE);
    let Some(element) = after.descendants().find(is_changed).and_then(|text| text.parent()) else {
        return false;
    };
    let (is, name_end) =
        (element.range(), element.attributes().next_back().map(|last| last.range().end));
    let is_same = |node: roxmltree::Node<'_, '_>| is_replaced(&node.range(), &is);
    let keeps_tag = name_end.is_none_or(|end| old.as_bytes().starts_with(&new.as_bytes()[..end]));
    (keeps_tag && before.descendants().any(is_same)) || extra_part(new, old).is_some()
}

/// The start of the one node or attribute that, with the white space before it, is all that `long` has more.
fn extra_part(long: &str, short: &str) -> Option<usize> {
    let document = parse(long)?;
    let attributes = document.descendants().flat_map(|node| node.attributes());
    let parts =
        document.descendants().map(|node| node.range()).chain(attributes.map(|it| it.range()));
    let extra = long.len().checked_sub(short.len())?;
    let is_extra = |part: &Range<usize>| {
        let with_space = long[..part.start].trim_end_matches(SPACES).len();
        // Among text, the white space before an element is no indentation.
        [with_space, part.start].into_iter().any(|start| {
            part.end - start == extra
                && short.starts_with(&long[..start])
                && short[start..] == long[part.end..]
        })
    };
    parts.rev().find(is_extra).map(|part| part.start)
}

/// Whether the element at `start` has the indentation of a sibling beside it.
fn stands_as_its_neighbour(text: &str, start: usize) -> bool {
    let indentation = |node: roxmltree::Node<'_, '_>| {
        let before = &text[..node.range().start];
        before[before.trim_end_matches(SPACES).len()..].rsplit(['\n', '\r']).next()
    };
    let Some(document) = parse(text) else { return false };
    let new = document.descendants().find(|node| node.is_element() && node.range().start == start);
    new.is_some_and(|new| {
        let neighbours = [new.prev_sibling_element(), new.next_sibling_element()];
        neighbours.into_iter().flatten().any(|neighbour| indentation(neighbour) == indentation(new))
    })
}
