//! Tests on short texts. Names and values are too short for `memcmp` or for a vectorised loop with a tail to pay.

use std::ops::Range;

/// Whether `test` holds for any byte. It should be free of branches, so that a block takes a few instructions.
#[inline(always)]
pub(crate) fn any_byte(text: &str, test: impl Fn(u8) -> bool + Copy) -> bool {
    #[inline(always)]
    fn in_block<const N: usize>(block: &[u8; N], test: impl Fn(u8) -> bool) -> bool {
        block.iter().fold(false, |found, &byte| found | test(byte))
    }
    let bytes = text.as_bytes();
    // The last block overlaps the one before it.
    if let Some(last) = bytes.last_chunk::<16>() {
        for block in bytes.as_chunks::<16>().0 {
            if in_block(block, test) {
                return true;
            }
        }
        in_block(last, test)
    } else if let (Some(first), Some(last)) = (bytes.first_chunk::<8>(), bytes.last_chunk::<8>()) {
        in_block(first, test) | in_block(last, test)
    } else {
        bytes.iter().any(|&byte| test(byte))
    }
}

/// The index of the first byte for which `test` holds. As for [`any_byte`], the test should be free of branches.
#[inline(always)]
pub(crate) fn first_byte(
    text: impl AsRef<[u8]>,
    test: impl Fn(u8) -> bool + Copy,
) -> Option<usize> {
    let bytes = text.as_ref();
    if let found @ Some(_) = first_in_blocks(bytes, test) {
        return found;
    }
    match bytes.last_chunk() {
        // The last block overlaps the one before it.
        Some(last) => first_in_block(last, test).map(|at| bytes.len() - 16 + at),
        None => bytes.iter().position(|&byte| test(byte)),
    }
}

/// Searches as [`first_byte`] does, but may miss a byte among the last 15. Its machine code is smaller for that.
#[inline(always)]
pub(crate) fn first_in_blocks(bytes: &[u8], test: impl Fn(u8) -> bool + Copy) -> Option<usize> {
    let mut passed = 0;
    while let Some(block) = bytes.get(passed..passed + 16) {
        if let Some(at) = first_in_block(block.first_chunk()?, test) {
            return Some(passed + at);
        }
        passed += 16;
    }
    None
}

/// The index of the first of 16 bytes for which `test` holds.
#[inline(always)]
pub(crate) fn first_in_block(block: &[u8; 16], test: impl Fn(u8) -> bool) -> Option<usize> {
    first_mark(marks_of(block, test))
}

/// The indices of all bytes for which `test` holds, which must not hold for a space.
///
/// In a long text with many of them, this is faster than a new search after each.
#[inline(always)]
pub(crate) fn matching_bytes(
    bytes: &[u8],
    test: impl Fn(u8) -> bool + Copy,
) -> impl Iterator<Item = usize> {
    let (stretches, tail) = bytes.as_chunks::<64>();
    let (mut passed, mut bits) = (0, 0_u64);
    std::iter::from_fn(move || {
        while bits == 0 {
            let mut last;
            let stretch = match stretches.get(passed) {
                Some(stretch) => stretch,
                None if passed > stretches.len() => return None,
                None => {
                    last = [b' '; 64];
                    last[..tail.len()].copy_from_slice(tail);
                    &last
                }
            };
            for (number, block) in stretch.as_chunks().0.iter().enumerate() {
                bits |= u64::from(bits_of(marks_of(block, test))) << (16 * number);
            }
            passed += 1;
        }
        let at = 64 * (passed - 1) + bits.trailing_zeros() as usize;
        bits &= bits - 1;
        Some(at)
    })
}

/// Each mark is 0 or 0xFF, which a vector comparison gives as it is.
#[inline(always)]
fn marks_of(block: &[u8; 16], test: impl Fn(u8) -> bool) -> [u8; 16] {
    let mut marks = [0; 16];
    for index in 0..16 {
        marks[index] = u8::from(test(block[index])).wrapping_neg();
    }
    marks
}

/// One bit for each mark. The compiler would not choose this instruction, and is slower without it.
#[cfg(target_feature = "sse2")]
#[inline(always)]
fn bits_of(marks: [u8; 16]) -> u32 {
    safe_arch::move_mask_i8_m128i(marks.into()) as u32
}

#[cfg(not(target_feature = "sse2"))]
#[inline(always)]
fn bits_of(marks: [u8; 16]) -> u32 {
    // The product gathers the high bits of eight bytes in its highest byte.
    let gather = |half: u64| (half & 0x8080_8080_8080_8080).wrapping_mul(0x2_0408_1020_4081) >> 56;
    let both = u128::from_le_bytes(marks);
    (gather(both as u64) | gather((both >> 64) as u64) << 8) as u32
}

/// The index of the first mark that is set.
#[inline(always)]
fn first_mark(marks: [u8; 16]) -> Option<usize> {
    if cfg!(target_feature = "sse2") {
        let bits = bits_of(marks);
        (bits != 0).then(|| bits.trailing_zeros() as usize)
    } else {
        let bytes = u128::from_le_bytes(marks);
        (bytes != 0).then(|| bytes.trailing_zeros() as usize / 8)
    }
}

/// Tells whether two short texts are equal.
#[inline(always)]
pub(crate) fn is_same(a: &str, b: &str) -> bool {
    are_same_bytes(a.as_bytes(), b.as_bytes())
}

/// Tells whether two short runs of bytes are equal.
#[inline(always)]
pub(crate) fn are_same_bytes(a: &[u8], b: &[u8]) -> bool {
    #[inline(always)]
    fn ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        a.first_chunk::<N>() == b.first_chunk() && a.last_chunk::<N>() == b.last_chunk()
    }
    a.len() == b.len()
        && match a.len() {
            0..2 => a.first() == b.first(),
            2..4 => ends::<2>(a, b),
            4..8 => ends::<4>(a, b),
            8..=16 => ends::<8>(a, b),
            17..=32 => ends::<16>(a, b),
            33..=64 => ends::<32>(a, b),
            _ => a == b,
        }
}

/// A part of a text, or nothing if the range does not lie between its characters. It is inlined, unlike `str::get`.
#[inline(always)]
pub(crate) fn part_of(text: &str, range: Range<usize>) -> &str {
    let Some((start, _)) = text.split_at_checked(range.end) else { return "" };
    start.split_at_checked(range.start).map_or("", |(_, part)| part)
}

/// Appends the first `length` bytes of `text`. Copying a whole block and cutting it off spares a call.
#[inline(always)]
pub(crate) fn append_start(out: &mut Vec<u8>, text: &[u8], length: usize) {
    let end = out.len() + length;
    match (text.first_chunk::<16>(), text.first_chunk::<64>()) {
        (Some(block), _) if length <= block.len() => out.extend_from_slice(block),
        (_, Some(block)) if length <= block.len() => out.extend_from_slice(block),
        _ => out.extend_from_slice(&text[..length]),
    }
    out.truncate(end);
}

/// How many bytes of white space `text` starts with.
#[inline(always)]
pub(crate) fn leading_blanks(text: &[u8]) -> usize {
    #[inline(always)]
    fn is_no_blank(byte: u8) -> bool {
        (byte != b' ') & (byte != b'\t') & (byte != b'\n') & (byte != b'\r')
    }
    first_byte(text, is_no_blank).unwrap_or(text.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_odd_byte_is_found_at_every_place_in_every_length() {
        for length in 0..70 {
            let plain = " ".repeat(length);
            assert!(!any_byte(&plain, |byte| byte == b'x') && is_same(&plain, &plain.clone()));
            assert!(!is_same(&plain, &" ".repeat(length + 1)));
            assert_eq!(leading_blanks(format!("\r\n\t{plain}").as_bytes()), length + 3);
            for at in 0..length {
                let odd = format!("{}x{}", &plain[..at], &plain[at + 1..]);
                assert!(any_byte(&odd, |byte| byte == b'x') && !is_same(&plain, &odd), "{odd}");
                assert_eq!(leading_blanks(odd.as_bytes()), at);
                assert_eq!(first_byte(&odd, |byte| byte == b'x'), Some(at));
            }
        }
    }

    #[test]
    fn all_matching_bytes_are_found_in_order() {
        for (length, distance) in (0..200).flat_map(|it| [1, 7, 63, 130].map(|step| (it, step))) {
            let expected = Vec::from_iter((0..length).step_by(distance));
            let mut text = vec![b'a'; length];
            expected.iter().for_each(|&at| text[at] = b'x');
            assert_eq!(Vec::from_iter(matching_bytes(&text, |byte| byte == b'x')), expected);
        }
    }
}
