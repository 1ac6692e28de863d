//! The one sort of this crate.
//!
//! The standard library's sort is compiled anew for each type and each comparison, and it is large. No sort here is
//! on a hot path, so they all share one copy, which shortens the build of every generated crate.

use std::cmp::Ordering;

/// Sorts by `compare`, and keeps equal items in their order.
pub(crate) fn sort<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    for (place, other) in swaps(items.len(), &|a, b| compare(&items[a], &items[b])) {
        items.swap(place, other);
    }
}

/// The swaps that sort a list of this length, given a comparison of the items at two indexes.
fn swaps(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<(usize, usize)> {
    let mut sources: Vec<usize> = (0..length).collect();
    sources.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    let mut swaps = Vec::new();
    for start in 0..length {
        // The item from `start` is carried along its cycle, and each place that it leaves is final.
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut sources[place], place);
            if source == start {
                break;
            }
            swaps.push((place, source));
            place = source;
        }
    }
    swaps
}

#[cfg(test)]
mod tests {
    #[test]
    fn it_agrees_with_the_stable_sort_of_the_standard_library() {
        // These are all lists of five keys from 0 to 4, each key with its index.
        for code in 0..5_u32.pow(5) {
            let mut ours: Vec<_> =
                (0..5).map(|index| (code / 5_u32.pow(index) % 5, index)).collect();
            let mut expected = ours.clone();
            expected.sort_by_key(|&(key, _)| key);
            super::sort(&mut ours, |a, b| a.0.cmp(&b.0));
            assert_eq!(ours, expected);
        }
    }
}
