//! Putting an element's children back into the order that they were read in, whatever was edited since.

use foldhash::HashMap;

use crate::model::any::AnyNode;
use crate::model::extras::{Entry, Kept, Placed};
use crate::model::origin::Spot;
use crate::model::plan::{Item, Plan, key_of};
use crate::value::sort::sort;

#[derive(Clone, Copy)]
pub(super) enum Piece<'a> {
    /// A typed child, and what its parent keeps for it if it is a simple value.
    Item(Item<'a>, Option<&'a Kept>, Spot),
    Node(&'a AnyNode),
}

/// An index into the items or the entries, and the key found there.
type Keyed = (usize, u64);

#[derive(Default)]
struct Bucket {
    items: Vec<Keyed>,
    entries: Vec<Keyed>,
    /// The entry of an element that did not parse. A value given to the field takes its place.
    unparsed: Option<usize>,
}

#[derive(Clone, Copy)]
enum Fate {
    New,
    At(usize),
    /// Still the placeholder that the reader left.
    Omitted,
}

pub(super) fn arrange<'a>(plan: &Plan, items: &[Item<'a>], layout: &'a [Entry]) -> Vec<Piece<'a>> {
    let bucket_of = |leaf: u32| plan.leaves.get(leaf as usize).map(|leaf| leaf.bucket as usize);
    let mut buckets: Vec<Bucket> =
        std::iter::repeat_with(Bucket::default).take(plan.cells).collect();
    for (index, item) in items.iter().enumerate() {
        if let Some(bucket) = bucket_of(item.leaf) {
            buckets[bucket].items.push((index, key_of(item.leaf, item.node)));
        }
    }
    for (index, entry) in layout.iter().enumerate() {
        if let Some(Placed { leaf, key, .. }) = entry.placed(plan) {
            bucket_of(leaf).into_iter().for_each(|at| buckets[at].entries.push((index, key)));
        } else if let Some(bucket) =
            entry.replaced_bucket(plan).and_then(|at| buckets.get_mut(at as usize))
        {
            bucket.unparsed = Some(index);
        }
    }
    let mut fates = vec![Fate::New; items.len()];
    for bucket in &buckets {
        align(bucket, layout, &mut fates);
    }

    // Sorting by entry, side and item puts each new child next to its neighbour in schema order.
    const BEFORE: u8 = 0;
    const HERE: u8 = 1;
    const AFTER: u8 = 2;
    let mut pieces: Vec<((usize, u8), Piece<'a>)> = Vec::with_capacity(layout.len());
    let mut replaced = vec![false; layout.len()];
    let mut anchor = (0, BEFORE);
    for bucket in &buckets {
        let first_kept = bucket.items.iter().find_map(|&(item, _)| {
            if let Fate::At(entry) = fates[item] { Some(entry) } else { None }
        });
        anchor = first_kept.map_or(anchor, |entry| (entry, BEFORE));
        for &(index, _) in &bucket.items {
            let item = items[index];
            match fates[index] {
                Fate::Omitted => {}
                Fate::New => pieces.push((anchor, Piece::Item(item, None, Spot::default()))),
                Fate::At(entry) => {
                    let kept = layout[entry].placed(plan).filter(|placed| placed.leaf == item.leaf);
                    let kept = kept.and_then(|placed| placed.kept);
                    let spot = match layout[entry] {
                        Entry::Child { leaf, spot, .. } if leaf == item.leaf => spot,
                        _ => Spot::default(),
                    };
                    pieces.push(((entry, HERE), Piece::Item(item, kept, spot)));
                    replaced[entry] = true;
                    anchor = (entry, AFTER);
                }
            }
        }
    }
    for (index, entry) in layout.iter().enumerate() {
        if let (Entry::Node { node, .. }, false) = (entry, replaced[index]) {
            pieces.push(((index, HERE), Piece::Node(node)));
        }
    }
    sort(&mut pieces, |a, b| a.0.cmp(&b.0));
    pieces.into_iter().map(|(_, piece)| piece).collect()
}

/// Pairs items with entries, keeping the order of both. Unequal keys mean a removal, an insertion or a change.
fn align(bucket: &Bucket, layout: &[Entry], fates: &mut [Fate]) {
    let (mut items, mut entries) = (Queue::new(&bucket.items), Queue::new(&bucket.entries));
    while let (Some(&(item, item_key)), Some(&(entry, entry_key))) =
        (items.rest.first(), entries.rest.first())
    {
        if item_key != entry_key && !layout[entry].fits_any_child() {
            // Of two keys that both come later on the other side, the one in the longer queue gives way.
            let (entry_is_gone, item_is_new) =
                (!items.contains(entry_key), !entries.contains(item_key));
            let (more_entries, more_items) =
                (entries.rest.len() > items.rest.len(), items.rest.len() > entries.rest.len());
            if !item_is_new && (entry_is_gone || more_entries) {
                entries.advance();
                continue;
            }
            if !entry_is_gone && (item_is_new || more_items) {
                items.advance();
                continue;
            }
        }
        fates[item] = match layout[entry].is_placeholder() {
            true if item_key == entry_key => Fate::Omitted,
            true => Fate::New,
            false => Fate::At(entry),
        };
        items.advance();
        entries.advance();
    }
    if let (Some(entry), &[(item, _)]) = (bucket.unparsed, &bucket.items[..])
        && let Fate::New = fates[item]
    {
        fates[item] = Fate::At(entry);
    }
}

struct Queue<'a> {
    rest: &'a [Keyed],
    /// How often each key is in the rest. Counted at the first question, which an unedited element never asks.
    counts: Option<HashMap<u64, usize>>,
}

impl<'a> Queue<'a> {
    fn new(rest: &'a [Keyed]) -> Self {
        Self { rest, counts: None }
    }

    fn contains(&mut self, key: u64) -> bool {
        let counts = self.counts.get_or_insert_with(|| {
            let mut counts = HashMap::default();
            self.rest.iter().for_each(|&(_, key)| *counts.entry(key).or_default() += 1);
            counts
        });
        counts.get(&key).is_some_and(|&count| count > 0)
    }

    fn advance(&mut self) {
        let Some(((_, key), rest)) = self.rest.split_first() else { return };
        self.rest = rest;
        if let Some(count) = self.counts.as_mut().and_then(|counts| counts.get_mut(key)) {
            *count -= 1;
        }
    }
}
