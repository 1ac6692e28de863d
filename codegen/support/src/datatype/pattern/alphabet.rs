//! Shrinks Unicode to the few characters that a pattern can tell apart.
//!
//! A class such as `\w` has hundreds of ranges, and a counted repetition copies its automaton each time, so
//! `\w{1,255}` would compile to megabytes. But characters that are in the same classes of a pattern behave
//! alike, and one can stand in for them all. ASCII stands for itself, so most text is matched as it is.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use regex_syntax::hir::ClassUnicode;

use super::classes;

const FIRST_BEYOND_ASCII: char = '\u{80}';

pub(super) struct Alphabet {
    /// The first character of each run of alike characters beyond ASCII, in order, with its stand-in.
    runs: Vec<(char, char)>,
    /// ASCII and the stand-ins.
    letters: ClassUnicode,
}

impl Alphabet {
    pub fn new<'c>(classes: impl Iterator<Item = &'c ClassUnicode>) -> Self {
        let mut classes: Vec<_> = classes.filter(|class| !class.is_ascii()).collect();
        classes.sort_by(|a, b| a.ranges().cmp(b.ranges()));
        classes.dedup();

        // Each class that begins or ends at a character, by its index.
        let mut edges = BTreeMap::from([(FIRST_BEYOND_ASCII, Vec::new())]);
        for (index, class) in classes.iter().enumerate() {
            for range in class.iter().filter(|range| range.end() >= FIRST_BEYOND_ASCII) {
                let after_end = (range.end()..=char::MAX).nth(1);
                for edge in after_end.into_iter().chain([range.start().max(FIRST_BEYOND_ASCII)]) {
                    edges.entry(edge).or_default().push(index);
                }
            }
        }

        let mut inside = BTreeSet::new();
        let mut stand_ins = BTreeMap::new();
        let mut runs = Vec::with_capacity(edges.len());
        for (first, crossed) in edges {
            for index in crossed {
                if !inside.remove(&index) {
                    inside.insert(index);
                }
            }
            runs.push((first, *stand_ins.entry(inside.clone()).or_insert(first)));
        }
        let letters =
            classes::of_ranges(stand_ins.into_values().map(|c| (c, c)).chain([('\0', '\x7F')]));
        Self { runs, letters }
    }

    /// Replaces each character by its stand-in.
    pub fn reduce<'t>(&self, text: &'t str) -> Cow<'t, str> {
        if text.is_ascii() {
            return Cow::Borrowed(text);
        }
        let stand_in = |c| {
            self.runs[..self.runs.partition_point(|run| run.0 <= c)].last().map_or(c, |run| run.1)
        };
        text.chars().map(stand_in).collect()
    }

    /// Appends the letters that are in `class`, in the syntax of the `regex` crate.
    pub fn write_class(&self, class: &ClassUnicode, out: &mut String) {
        let mut letters = class.clone();
        letters.intersect(&self.letters);
        out.push('[');
        if letters.ranges().is_empty() {
            // The syntax has no empty class, but it has intersections.
            out.push_str("a&&b");
        }
        for range in letters.iter() {
            let _ = write!(
                out,
                r"\x{{{:X}}}-\x{{{:X}}}",
                u32::from(range.start()),
                u32::from(range.end())
            );
        }
        out.push(']');
    }
}
