//! The start tags that quick-xml has parsed, without their values.
//!
//! Nearly every tag of a large document is an earlier one with other values in it. Comparing it with that one is
//! faster than parsing it again, and tells the recorder of style for free that its form is the same.

use std::ops::Range;

use super::tag::Spans;
use crate::value::scan::{are_same_bytes, first_match, position_of};

/// These bound the memory, and the time for a tag that matches nothing.
const MOST_PIECES: usize = 8192;
const MOST_RIVALS: usize = 24;
const LONGEST_PIECE: usize = 128;
const BUCKETS: usize = 512;

/// The end of a list of pieces, which is past the end of all.
const NONE: u32 = u32::MAX;

/// What all tags of one shape have in common.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// A small number that no other shape has.
    pub id: u32,
    pub name_length: usize,
    pub is_empty: bool,
    pub has_prefix: bool,
    pub may_override_type: bool,
}

/// The text from the `<` or a value up to the next value, or to the end of the tag. It includes the quotes.
struct Piece {
    text: Box<[u8]>,
    /// Another piece that may stand in its place.
    rival: u32,
    then: Then,
}

enum Then {
    /// `key` lies in the piece, and `next` is the first of the pieces that may follow the value.
    Value {
        key: Range<usize>,
        quote: u8,
        next: u32,
    },
    End(Shape),
}

/// A tree of pieces, in which each path is a shape.
pub(super) struct Shapes {
    first: Box<[u32; BUCKETS]>,
    pieces: Vec<Piece>,
}

impl Shapes {
    pub fn new() -> Self {
        Self { first: Box::new([NONE; BUCKETS]), pieces: Vec::new() }
    }

    /// The shape of the tag that `text` has after a `<`, and its length up to and with the `>`.
    /// The attributes are put into `spans`.
    #[inline]
    pub fn find(&self, text: &[u8], spans: &mut Vec<Spans>) -> Option<(Shape, usize)> {
        let (mut id, mut at) = (self.first[bucket(text.first_chunk()?)], 0);
        spans.clear();
        loop {
            let piece = self.pieces.get(id as usize)?;
            let end = at + piece.text.len();
            if !text.get(at..end).is_some_and(|found| are_same_bytes(found, &piece.text)) {
                id = piece.rival;
                continue;
            }
            match piece.then {
                Then::End(shape) => return Some((shape, end)),
                Then::Value { ref key, quote, next } => {
                    let value = end..end + position_of(quote, &text[end..])?;
                    let key = at + key.start..at + key.end;
                    (id, at) = (next, value.end);
                    spans.push(Spans { key, value, decoded: None });
                }
            }
        }
    }

    /// Takes in a regular tag that declares no namespace. `text` is all of it after the `<`.
    #[cold]
    pub fn learn(&mut self, text: &[u8], spans: &[Spans], shape: Shape) {
        let mut head = [0; 16];
        head.iter_mut().zip(text).for_each(|(to, from)| *to = *from);
        let (bucket, mut parent, mut at) = (bucket(&head), None, 0);
        for attribute in spans.iter().map(Some).chain([None]) {
            let piece = &text[at..attribute.map_or(text.len(), |found| found.value.start)];
            // quick-xml finds the end of a tag by its quotes, so one in a name would move that end.
            let quotes = piece.iter().filter(|byte| matches!(byte, b'"' | b'\'')).count();
            if quotes != usize::from(at > 0) + usize::from(attribute.is_some()) {
                return;
            }
            let then = match attribute {
                Some(Spans { key, value, .. }) => Then::Value {
                    key: key.start - at..key.end - at,
                    quote: text[value.start - 1],
                    next: NONE,
                },
                None => Then::End(Shape { id: self.pieces.len() as u32, ..shape }),
            };
            let Some(id) = self.enter(bucket, parent, piece, then) else { return };
            (parent, at) = (Some(id), attribute.map_or(0, |found| found.value.end));
        }
    }

    /// Finds or adds a piece. Those that came first are compared first.
    fn enter(
        &mut self,
        bucket: usize,
        parent: Option<u32>,
        text: &[u8],
        then: Then,
    ) -> Option<u32> {
        let (mut id, mut last, mut rivals) = (*self.head(bucket, parent)?, None, 0);
        while let Some(piece) = self.pieces.get(id as usize) {
            if *piece.text == *text {
                return Some(id);
            }
            (last, id, rivals) = (Some(id), piece.rival, rivals + 1);
        }
        if rivals == MOST_RIVALS || self.pieces.len() == MOST_PIECES || text.len() > LONGEST_PIECE {
            return None;
        }
        let id = self.pieces.len() as u32;
        match last {
            Some(last) => self.pieces[last as usize].rival = id,
            None => *self.head(bucket, parent)? = id,
        }
        self.pieces.push(Piece { text: text.into(), rival: NONE, then });
        Some(id)
    }

    /// The link to the first piece that may follow `parent`, or else the `<`.
    fn head(&mut self, bucket: usize, parent: Option<u32>) -> Option<&mut u32> {
        match parent.map(|id| &mut self.pieces[id as usize].then) {
            None => Some(&mut self.first[bucket]),
            Some(Then::Value { next, .. }) => Some(next),
            Some(Then::End(_)) => None,
        }
    }
}

/// Hashes the start of a tag. What follows a `=` or a `>` belongs to no shape, and is left out.
#[inline(always)]
fn bucket(head: &[u8; 16]) -> usize {
    let word = u128::from_le_bytes(*head);
    let stops = |half: u64| u128::from(first_match(b'=', half) | first_match(b'>', half));
    let stops = stops(word as u64) | stops((word >> 64) as u64) << 64;
    let kept = word & (stops ^ stops.wrapping_sub(1));
    let mixed =
        (kept as u64 ^ ((kept >> 64) as u64).rotate_left(29)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (mixed >> (64 - BUCKETS.ilog2())) as usize
}
