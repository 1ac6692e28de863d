//! The leaves that may follow a state of a content model, for finding one by a child's name.

use crate::value::scan::{are_same_bytes, first_in_blocks};

/// A mark is a hash of one byte. These two stand for a wildcard and for padding, and no name hashes to either.
const ANY_NAME: u8 = 0;
const NO_LEAF: u8 = u8::MAX;

pub(crate) struct Successors {
    /// Each with its name, unless it is a wildcard.
    leaves: Vec<(Option<&'static str>, u32)>,
    /// The mark of each leaf, and then padding. A choice may have hundreds of leaves, so 16 marks are compared at once.
    marks: Vec<u8>,
}

impl Successors {
    pub fn new(leaves: Vec<(Option<&'static str>, u32)>) -> Self {
        let marks =
            leaves.iter().map(|(name, _)| name.map_or(ANY_NAME, |it| mark_of(it.as_bytes())));
        Self { marks: marks.chain([NO_LEAF; 16]).collect(), leaves }
    }

    /// The first leaf that takes this name and that `fits`.
    #[inline(always)]
    pub fn find(&self, local: &[u8], fits: impl Fn(u32) -> bool) -> Option<u32> {
        let (wanted, mut next) = (mark_of(local), 0);
        loop {
            let is_candidate = |mark: u8| (mark == wanted) | (mark == ANY_NAME);
            let index = next + first_in_blocks(self.marks.get(next..)?, is_candidate)?;
            let &(name, leaf) = self.leaves.get(index)?;
            if name.is_none_or(|name| are_same_bytes(name.as_bytes(), local)) && fits(leaf) {
                return Some(leaf);
            }
            next = index + 1;
        }
    }
}

#[inline(always)]
fn mark_of(name: &[u8]) -> u8 {
    let last = name.last().copied().unwrap_or_default();
    1 + ((name.len() as u8).wrapping_mul(27).wrapping_add(last) & 0x7F)
}
