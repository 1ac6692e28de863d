//! Tests on short texts. Names and values are too short for `memcmp` or for a vectorised loop with a tail to pay.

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
    /// Each byte of the result is 0 or 0xFF, which a vector comparison gives as it is.
    #[inline(always)]
    fn marks(block: &[u8; 16], test: impl Fn(u8) -> bool) -> u128 {
        let mut marks = [0; 16];
        for index in 0..16 {
            marks[index] = u8::from(test(block[index])).wrapping_neg();
        }
        u128::from_le_bytes(marks)
    }
    let bytes = text.as_ref();
    let Some(last) = bytes.last_chunk::<16>() else {
        return bytes.iter().position(|&byte| test(byte));
    };
    let mut rest = bytes;
    while let Some((block, after)) = rest.split_first_chunk::<16>() {
        match marks(block, test) {
            0 => rest = after,
            found => return Some(bytes.len() - rest.len() + found.trailing_zeros() as usize / 8),
        }
    }
    // The last block overlaps the one before it.
    let found = marks(last, test);
    (found != 0).then(|| bytes.len() - 16 + found.trailing_zeros() as usize / 8)
}

/// Sets the high bit of the lowest byte of `word` that is `wanted`. Higher bytes may be marked falsely.
#[inline(always)]
pub(crate) fn first_match(wanted: u8, word: u64) -> u64 {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let others = word ^ (ONES * u64::from(wanted));
    others.wrapping_sub(ONES) & !others & (ONES << 7)
}

/// The index of the first byte that is `wanted`, which is expected soon.
#[inline(always)]
pub(crate) fn position_of(wanted: u8, text: &[u8]) -> Option<usize> {
    let mut passed = 0;
    for block in text.as_chunks::<8>().0.iter().take(8) {
        match first_match(wanted, u64::from_le_bytes(*block)) {
            0 => passed += 8,
            marks => return Some(passed + marks.trailing_zeros() as usize / 8),
        }
    }
    memchr::memchr(wanted, &text[passed..]).map(|at| passed + at)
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
                assert_eq!(position_of(b'x', odd.as_bytes()), Some(at));
            }
        }
    }
}
