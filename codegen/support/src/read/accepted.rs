//! The short texts that have passed the facets of their types.
//!
//! A document repeats the same few codes and numbers thousands of times, and finding one here is several times faster
//! than matching a pattern again.

use crate::datatype::SimpleType;

const PLACES: usize = 1024;

/// The address of a type plus the length of a text, and the bytes of that text.
type Key = (usize, [u64; 2]);

/// A cache in which the hash of a text picks its one place. A later text with the same place replaces it.
#[derive(Default)]
pub(super) struct Accepted(Vec<Key>);

impl Accepted {
    /// Whether the text is known to need no normalising, and to be valid if its Rust type parses it.
    #[inline(never)]
    pub fn has(&self, ty: &'static SimpleType, text: &str) -> bool {
        key_of(ty, text).is_some_and(|key| self.0.get(place_of(key)) == Some(&key))
    }

    pub fn add(&mut self, ty: &'static SimpleType, text: &str) {
        // What a qualified name means depends on where it stands.
        if let Some(key) = key_of(ty, text).filter(|_| !ty.has_qnames()) {
            self.0.resize(PLACES, Key::default());
            self.0[place_of(key)] = key;
        }
    }
}

/// `None` for a text that is empty or too long.
#[inline(always)]
fn key_of(ty: &'static SimpleType, text: &str) -> Option<Key> {
    // Two types lie more than 16 bytes apart, so no two pairs of an address and a length have the same sum.
    const _: () = assert!(size_of::<SimpleType>() > 16);
    let bytes = text.as_bytes();
    // The start and the end of the text may overlap, and between them they hold every byte of it.
    let ends = match bytes.len() {
        1..4 => {
            let three = [bytes[0], bytes[bytes.len() / 2], bytes[bytes.len() - 1], 0];
            [u32::from_le_bytes(three).into(), 0]
        }
        4..8 => {
            [bytes.first_chunk()?, bytes.last_chunk()?].map(|end| u32::from_le_bytes(*end).into())
        }
        8..=16 => [bytes.first_chunk()?, bytes.last_chunk()?].map(|end| u64::from_le_bytes(*end)),
        _ => return None,
    };
    Some((std::ptr::from_ref(ty).addr() + bytes.len(), ends))
}

#[inline(always)]
fn place_of((owner, [first, last]): Key) -> usize {
    let mixed = (owner as u64 ^ first.rotate_left(23) ^ last).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (mixed >> (64 - PLACES.ilog2())) as usize
}

#[cfg(test)]
mod tests {
    use super::Accepted;
    use crate::datatype::xs;

    #[test]
    fn a_text_is_found_only_with_all_its_bytes_and_its_type() {
        for length in 1..=16 {
            let (mut accepted, text) = (Accepted::default(), "a".repeat(length));
            accepted.add(&xs::STRING, &text);
            assert!(accepted.has(&xs::STRING, &text) && !accepted.has(&xs::TOKEN, &text));
            assert!(!accepted.has(&xs::STRING, &text[1..]));
            for at in 0..length {
                let other = format!("{}b{}", &text[..at], &text[at + 1..]);
                assert!(!accepted.has(&xs::STRING, &other), "{other}");
            }
        }
    }
}
