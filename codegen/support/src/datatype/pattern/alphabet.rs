//! Shrinks Unicode to the few characters that a pattern can tell apart.
//!
//! A class such as `\w` has hundreds of ranges, and a counted repetition copies its automaton each time, so
//! `\w{1,255}` would compile to megabytes. But characters that are in the same classes of a pattern behave
//! alike, and one can stand in for them all. ASCII stands for itself, so most text is matched as it is.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt::Write;

use regex_syntax::hir::ClassUnicode;

use super::classes;
use crate::value::sort::sort;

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
        sort(&mut classes, |a, b| a.ranges().cmp(b.ranges()));
        classes.dedup();

        // Each character at which a class begins or ends, with the index of that class.
        let mut edges = Vec::new();
        for (index, class) in classes.iter().enumerate() {
            for range in class.ranges() {
                if range.end() >= FIRST_BEYOND_ASCII {
                    edges.push((range.start().max(FIRST_BEYOND_ASCII), index));
                    edges.extend((range.end()..=char::MAX).nth(1).map(|after| (after, index)));
                }
            }
        }
        sort(&mut edges, |a, b| b.0.cmp(&a.0));

        let mut is_inside = vec![false; classes.len()];
        let mut stand_ins = HashMap::new();
        let (mut runs, mut letters) = (Vec::new(), vec![('\0', '\x7F')]);
        let mut next = Some(FIRST_BEYOND_ASCII);
        while let Some(first) = next {
            while let Some((_, index)) = edges.pop_if(|edge| edge.0 == first) {
                is_inside[index] ^= true;
            }
            let stand_in = *stand_ins.entry(is_inside.clone()).or_insert(first);
            if stand_in == first {
                letters.push((first, first));
            }
            runs.push((first, stand_in));
            next = edges.last().map(|edge| edge.0);
        }
        let letters = classes::of_ranges(letters);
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
