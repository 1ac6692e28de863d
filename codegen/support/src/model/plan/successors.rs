//! The leaves that may follow a state of a content model, for finding one by a child's name.

use crate::value::scan::are_same_bytes;

/// No two of its leaves take the same child, so the order in which they are tried does not matter.
pub(crate) struct Successors {
    /// A hash table with at least one free place. A name whose place is taken has the next free one.
    named: Box<[Option<(&'static str, u32)>]>,
    wildcards: Vec<u32>,
}

impl Successors {
    /// Each leaf comes with its name, unless it is a wildcard.
    pub fn new(leaves: Vec<(Option<&'static str>, u32)>) -> Self {
        let mut named = vec![None; (2 * leaves.len()).next_power_of_two()].into_boxed_slice();
        let (mut wildcards, last_place) = (Vec::new(), named.len() - 1);
        for (name, leaf) in leaves {
            let Some(name) = name else {
                wildcards.push(leaf);
                continue;
            };
            let mut place = hash_of(name.as_bytes()) & last_place;
            while named[place].is_some() {
                place = (place + 1) & last_place;
            }
            named[place] = Some((name, leaf));
        }
        Self { named, wildcards }
    }

    /// The leaf that takes this name and that `fits`.
    #[inline(always)]
    pub fn find(&self, local: &[u8], fits: impl Fn(u32) -> bool) -> Option<u32> {
        let (mut place, last_place) = (hash_of(local), self.named.len() - 1);
        while let Some((name, leaf)) = self.named[place & last_place] {
            if are_same_bytes(name.as_bytes(), local) && fits(leaf) {
                return Some(leaf);
            }
            place += 1;
        }
        self.wildcards.iter().copied().find(|&leaf| fits(leaf))
    }
}

/// The length and three bytes tell most names of a schema apart.
#[inline(always)]
fn hash_of(name: &[u8]) -> usize {
    let (Some(&first), Some(&last)) = (name.first(), name.last()) else { return 0 };
    let sample = u32::from_le_bytes([name.len() as u8, first, name[name.len() / 2], last]);
    (u64::from(sample).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize
}
