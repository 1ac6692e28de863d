//! The start tags that quick-xml has parsed, without their values.
//!
//! Nearly every tag of a large document is an earlier one with other values in it. Comparing it with that one is
//! faster than parsing it again, and tells the recorder of style for free that its form is the same.

use std::ops::Range;

use super::style::is_notable;
use super::tag::Spans;
use crate::value::scan::{first_in_block, first_in_blocks, part_of};

/// These bound the memory, and the time for a tag that matches nothing.
const MOST_PIECES: usize = 8192;
const MOST_RIVALS: usize = 24;
const LONGEST_PIECE: usize = 128;
const BUCKETS: usize = 512;

/// The end of a list of pieces, which is past the end of all.
const NONE: u32 = u32::MAX;

/// For each count from 0 to 16, the bits of that many first bytes.
static FIRST_BYTES: [u128; 17] = {
    let (mut masks, mut count) = ([0; 17], 1);
    while count <= 16 {
        masks[count] = masks[count - 1] << 8 | 0xFF;
        count += 1;
    }
    masks
};

/// What all tags of one shape have in common.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    /// A small number that no other shape has.
    pub id: u32,
    pub name_length: u16,
    /// Where the name goes on after its prefix, if it has one.
    pub local_start: u16,
    pub is_empty: bool,
    pub may_override_type: bool,
}

impl Shape {
    /// The prefix of the name in a tag of this shape, which may be empty.
    #[inline(always)]
    pub fn prefix_in(self, text: &str) -> &str {
        match usize::from(self.local_start) {
            0 => "",
            start => part_of(text, 0..start - ":".len()),
        }
    }
}

/// A tag that has a known shape.
#[derive(Clone, Copy)]
pub(crate) struct Repeated {
    pub(super) shape: Shape,
    /// Whether a value has to be decoded. The spans of such a one have an empty range as `decoded`.
    pub(super) has_notable_value: bool,
    /// From behind the `<` up to and with the `>`.
    pub(super) length: usize,
}

impl Repeated {
    #[inline(always)]
    pub fn shape_id(self) -> u32 {
        self.shape.id
    }

    /// Whether it is written as `<name/>`, and its values stand for themselves.
    #[inline(always)]
    pub fn is_plain_and_empty(self) -> bool {
        self.shape.is_empty & !self.has_notable_value
    }
}

/// The text from the `<` or a value up to the next value, or to the end of the tag. It includes the quotes.
struct Piece {
    text: Box<[u8]>,
    /// Its first 16 bytes, and the bits of those that it has. Most pieces are no longer.
    head: u128,
    head_mask: u128,
    /// Another piece that may stand in its place.
    rival: u32,
    then: Then,
}

impl Piece {
    fn new(text: &[u8], then: Then) -> Self {
        let (head, head_mask) =
            (u128::from_le_bytes(head_of(text)), FIRST_BYTES[text.len().min(16)]);
        Self { text: text.into(), head, head_mask, rival: NONE, then }
    }

    /// Whether `text`, which begins with `head`, begins with this piece.
    #[inline(always)]
    fn begins(&self, text: &[u8], head: u128) -> bool {
        if head & self.head_mask != self.head {
            return false;
        }
        let length = self.text.len();
        match text.get(..length) {
            _ if length <= 16 => true,
            Some(found) if length <= 32 => found.last_chunk::<16>() == self.text.last_chunk(),
            found => found == Some(&self.text),
        }
    }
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
        Self { first: Box::new([NONE; BUCKETS]), pieces: Vec::with_capacity(128) }
    }

    /// The tag that `text` has after a `<`. The attributes are put into `spans`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn find(&self, text: &[u8], spans: &mut Vec<Spans>) -> Option<Repeated> {
        let (mut id, mut rest) = (self.first[bucket(text.first_chunk()?)], text);
        let mut has_notable_value = false;
        spans.clear();
        loop {
            let head = u128::from_le_bytes(*rest.first_chunk()?);
            let mut piece = self.pieces.get(id as usize)?;
            while !piece.begins(rest, head) {
                piece = self.pieces.get(piece.rival as usize)?;
            }
            let at = text.len() - rest.len();
            let end = at + piece.text.len();
            rest = rest.get(piece.text.len()..)?;
            match piece.then {
                Then::End(shape) => {
                    return Some(Repeated { shape, has_notable_value, length: end });
                }
                Then::Value { ref key, quote, next } => {
                    let (length, is_notable) = measure_value(rest, quote)?;
                    let (key, value) = (at + key.start..at + key.end, end..end + length);
                    spans.push(Spans { key, value, decoded: is_notable.then_some(0..0) });
                    has_notable_value |= is_notable;
                    (id, rest) = (next, rest.get(length..)?);
                }
            }
        }
    }

    /// Takes in a regular tag that declares no namespace, and gives the id of its shape unless that is not kept.
    /// `text` is all of the tag after the `<`.
    #[cold]
    pub fn learn(&mut self, text: &[u8], spans: &[Spans], shape: Shape) -> Option<u32> {
        let (bucket, mut parent, mut at) = (bucket(&head_of(text)), None, 0);
        for attribute in spans.iter().map(Some).chain([None]) {
            let piece = &text[at..attribute.map_or(text.len(), |found| found.value.start)];
            // quick-xml finds the end of a tag by its quotes, so one in a name would move that end.
            let quotes = piece.iter().filter(|byte| matches!(byte, b'"' | b'\'')).count();
            if quotes != usize::from(at > 0) + usize::from(attribute.is_some()) {
                return None;
            }
            let then = match attribute {
                Some(Spans { key, value, .. }) => Then::Value {
                    key: key.start - at..key.end - at,
                    quote: text[value.start - 1],
                    next: NONE,
                },
                None => Then::End(Shape { id: self.pieces.len() as u32, ..shape }),
            };
            let id = self.enter(bucket, parent, piece, then)?;
            (parent, at) = (Some(id), attribute.map_or(0, |found| found.value.end));
        }
        // A shape has the id of its last piece.
        parent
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
        self.pieces.push(Piece::new(text, then));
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

/// The first 16 bytes of `text`, filled up with zeros.
fn head_of(text: &[u8]) -> [u8; 16] {
    let mut head = [0; 16];
    let length = text.len().min(16);
    head[..length].copy_from_slice(&text[..length]);
    head
}

/// The length of the value that `text` starts with, and whether it has a notable byte.
#[inline(always)]
fn measure_value(text: &[u8], quote: u8) -> Option<(usize, bool)> {
    if quote == b'"' {
        // This is a notable byte or the quote. `"` and `&` differ in one bit, as `<` and `>` do, so each pair is one test.
        let ends_plain = |byte: u8| (byte < b' ') | (byte | 4 == b'&') | (byte | 2 == b'>');
        let stop = first_in_blocks(text, ends_plain)?;
        if text.get(stop) == Some(&b'"') {
            return Some((stop, false));
        }
    }
    measure_other_value(text, quote)
}

#[inline(never)]
fn measure_other_value(text: &[u8], quote: u8) -> Option<(usize, bool)> {
    let length = memchr::memchr(quote, text)?;
    // A value between double quotes comes here only if it has a notable byte.
    Some((length, quote == b'"' || text[..length].iter().copied().any(is_notable)))
}

/// Hashes the start of a tag. What follows a `=` or a `>` belongs to no shape, and is left out.
#[inline(always)]
fn bucket(head: &[u8; 16]) -> usize {
    let stop = first_in_block(head, |byte| (byte == b'=') | (byte == b'>'));
    let kept = u128::from_le_bytes(*head) & FIRST_BYTES[stop.map_or(16, |at| at + 1)];
    let mixed =
        (kept as u64 ^ ((kept >> 64) as u64).rotate_left(29)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (mixed >> (64 - BUCKETS.ilog2())) as usize
}
