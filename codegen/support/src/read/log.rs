//! A record of the content of each open element, in case it turns out to need a layout.
//!
//! That may show only at the last child, so the record is always kept, on stacks that all elements share.

use std::ops::Range;

use super::Leftovers;
use crate::model::any::AnyNode;
use crate::model::extras::{Entry, Kept};
use crate::model::node::Node;
use crate::model::origin::Spot;
use crate::model::plan::{Plan, key_of};
use crate::value::Text;

/// The memory of a child here: its event, any leftovers, and its entry if there is a layout.
pub(super) const BYTES_PER_CHILD: usize =
    size_of::<(Event, usize)>() + size_of::<Leftovers>() + size_of::<Entry>();

/// The memory of a comment, an instruction or a stray text, but for its bytes.
pub(super) const BYTES_PER_LOOSE_TEXT: usize =
    BYTES_PER_CHILD + size_of::<AnyNode>() + Text::OVERHEAD;

#[derive(Default)]
pub(super) struct Log {
    /// Each with the length of `blanks` when it came. They own nothing, so that discarding them takes no time.
    events: Vec<(Event, usize)>,
    pub blanks: Vec<u8>,
    /// What the events own, in their order. An element with any of these has a layout, which takes them.
    #[allow(clippy::vec_box, reason = "the layout keeps them boxed")]
    leftovers: Vec<Box<Kept>>,
    loose_nodes: Vec<AnyNode>,
    /// For each bucket of the element whose layout is being made, the children that have no entry yet.
    waiting: Vec<Range<usize>>,
}

#[derive(Clone, Copy)]
enum Event {
    Placed {
        leaf: u32,
        has_leftovers: bool,
        spot: Spot,
    },
    Skipped {
        leaf: u32,
    },
    /// `leaf` is set for an element that the model knows.
    Loose {
        leaf: Option<u32>,
        unparsed: bool,
    },
}

/// Where one element's part of the log begins.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    events: usize,
    blanks: usize,
}

impl Log {
    pub fn mark(&self) -> Mark {
        Mark { events: self.events.len(), blanks: self.blanks.len() }
    }

    #[inline(always)]
    fn push(&mut self, event: Event) {
        self.events.push((event, self.blanks.len()));
    }

    /// Notes a child that is in its field.
    #[inline(always)]
    pub fn placed(&mut self, leaf: u32, kept: Leftovers, spot: Spot) {
        let has_leftovers = kept.is_some();
        if let Some(kept) = kept {
            self.leftovers.push(kept);
        }
        self.push(Event::Placed { leaf, has_leftovers, spot });
    }

    pub fn skipped(&mut self, leaf: u32) {
        self.push(Event::Skipped { leaf });
    }

    /// Notes content that has no field.
    pub fn loose(&mut self, leaf: Option<u32>, unparsed: bool, node: AnyNode) {
        self.loose_nodes.push(node);
        self.push(Event::Loose { leaf, unparsed });
    }

    pub fn count_since(&self, mark: Mark) -> usize {
        self.events.len() - mark.events
    }

    pub fn blanks_since(&self, mark: Mark) -> &[u8] {
        &self.blanks[mark.blanks..]
    }

    #[inline]
    pub fn discard(&mut self, mark: Mark) {
        self.events.truncate(mark.events);
        self.blanks.truncate(mark.blanks);
    }

    /// How often each leaf occurred.
    pub fn counts(&self, mark: Mark, plan: &Plan) -> Vec<u32> {
        let mut counts = vec![0; plan.leaves.len()];
        for (event, _) in &self.events[mark.events..] {
            if let Event::Placed { leaf, .. }
            | Event::Skipped { leaf }
            | Event::Loose { leaf: Some(leaf), .. } = event
                && plan.text_leaf != Some(*leaf)
            {
                counts[*leaf as usize] += 1;
            }
        }
        counts
    }

    /// The layout of the element `fields`. With `verbatim` it has the white space too.
    pub fn layout(
        &mut self,
        mark: Mark,
        plan: &Plan,
        fields: Option<&dyn Node>,
        verbatim: bool,
    ) -> Vec<Entry> {
        let events = &self.events[mark.events..];
        let count =
            |test: fn(&Event) -> bool| events.iter().filter(|(event, _)| test(event)).count();
        let own_leftovers =
            count(|event| matches!(event, Event::Placed { has_leftovers: true, .. }));
        let own_nodes = count(|event| matches!(event, Event::Loose { .. }));
        let mut leftovers = self.leftovers.drain(self.leftovers.len() - own_leftovers..);
        let mut loose_nodes = self.loose_nodes.drain(self.loose_nodes.len() - own_nodes..);

        let mut items = Vec::with_capacity(events.len() - own_nodes);
        if let Some(fields) = fields {
            plan.items(fields, &mut items);
        }
        self.waiting.clear();
        self.waiting.resize(plan.cells, 0..0);
        // The items of one bucket stand together.
        for (index, item) in items.iter().enumerate() {
            let range = &mut self.waiting[plan.leaves[item.leaf as usize].bucket as usize];
            *range = if range.end == 0 { index } else { range.start }..index + 1;
        }
        let keyed =
            |index: usize| (items[index].leaf, key_of(items[index].leaf, items[index].node));

        let mut layout = Layout { entries: Vec::with_capacity(events.len()), text: String::new() };
        let mut blank_start = mark.blanks;
        for &(event, blank_end) in events {
            if verbatim {
                layout.push_blank(&self.blanks[blank_start..blank_end]);
                blank_start = blank_end;
            }
            match event {
                Event::Placed { leaf, has_leftovers, spot } => {
                    let placed = &plan.leaves[leaf as usize];
                    let kept = if has_leftovers { leftovers.next() } else { None };
                    // What the value has before this child, and the document had not, is a placeholder.
                    for (leaf, key) in self.waiting[placed.bucket as usize].by_ref().map(keyed) {
                        if leaf == placed.twin {
                            layout.push(Entry::Child { leaf, key, kept, spot });
                            break;
                        }
                        layout.push(Entry::Placeholder { leaf, key });
                    }
                }
                Event::Skipped { .. } => {}
                Event::Loose { leaf, unparsed } => {
                    let replaced = leaf
                        .map(|leaf| &plan.leaves[leaf as usize])
                        .filter(|leaf| unparsed && !leaf.repeats);
                    match loose_nodes.next() {
                        Some(AnyNode::Text(text)) => layout.text.push_str(&text),
                        Some(node) => layout
                            .push(Entry::Node { node, replaces: replaced.map(|it| it.bucket) }),
                        None => {}
                    }
                }
            }
        }
        if verbatim {
            layout.push_blank(&self.blanks[blank_start..]);
        }
        for (leaf, key) in self.waiting.drain(..).flatten().map(keyed) {
            layout.push(Entry::Placeholder { leaf, key });
        }
        layout.end_text();
        layout.entries
    }
}

/// A layout that is being made.
struct Layout {
    entries: Vec<Entry>,
    /// The text since the last entry, which may come in many pieces.
    text: String,
}

impl Layout {
    fn push(&mut self, entry: Entry) {
        self.end_text();
        self.entries.push(entry);
    }

    fn push_blank(&mut self, blank: &[u8]) {
        let mut before = 0;
        for &byte in blank {
            match (std::mem::replace(&mut before, byte), byte) {
                (b'\r', b'\n') => {}
                (_, b'\r') => self.text.push('\n'),
                _ => self.text.push(byte.into()),
            }
        }
    }

    #[inline]
    fn end_text(&mut self) {
        if !self.text.is_empty() {
            let node = AnyNode::Text(self.text.as_str().into());
            self.entries.push(Entry::Node { node, replaces: None });
            self.text.clear();
        }
    }
}
