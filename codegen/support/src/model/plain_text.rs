//! Positions and locations in a file that is not XML, for a reader outside this crate.

use std::sync::Arc;

use crate::diagnostic::excerpt::{Excerpt, Secrets, Vocabulary};
use crate::diagnostic::{Location, Position};
use crate::model::extras::{AttributeKey, Extras, Spelling};
use crate::value::QName;
use crate::value::sort::sort;

struct NoSecrets;

impl Secrets for NoSecrets {
    fn vocabulary(&self) -> Option<Vocabulary> {
        None
    }
}

/// The position of the byte at `offset` of a decoded text.
pub fn position_at(offset: usize) -> Position {
    Position::at(offset as u64)
}

/// The extras of a part that starts at the byte `offset` of a decoded text.
pub fn extras_at(offset: usize) -> Extras {
    Extras { position: position_at(offset), kept: None }
}

/// The extras of a part that was made from what stands at `position` of another document.
pub fn extras_from(position: Position) -> Extras {
    Extras { position, kept: None }
}

/// Records that the text for an attribute did not parse. `stand_in` is what its field prints, unless that is `None`.
pub fn mark_unparsed(extras: &mut Extras, attribute: &str, text: &str, stand_in: Option<&str>) {
    extras.kept.get_or_insert_default().spellings.push(Spelling {
        attribute: AttributeKey::Named(Box::new(QName::new("", attribute))),
        written: Some(text.into()),
        stand_in: stand_in.map(Into::into),
        parsed: false,
    });
}

/// The line and the column of each position, in one pass over `text`. The excerpts hide nothing.
pub fn locate_in_text(text: &str, positions: &[Position]) -> Vec<Option<Location>> {
    let mut order: Vec<usize> = (0..positions.len()).collect();
    sort(&mut order, |&a, &b| positions[a].cmp(&positions[b]));
    let mut locations = vec![None; positions.len()];
    let (mut line, mut column, mut reached) = (1, 1, 0);
    for number in order {
        let Some(offset) = positions[number].offset().map(|offset| offset as usize) else {
            continue;
        };
        let Some(passed) = text.get(reached..offset) else { continue };
        for (at, character) in passed.char_indices() {
            match character {
                '\r' if text[reached + at + 1..].starts_with('\n') => {}
                '\r' | '\n' => (line, column) = (line + 1, 1),
                _ => column += 1,
            }
        }
        reached = offset;
        let excerpt = Excerpt::new(text.as_bytes(), offset, true, Some(&NoSecrets)).map(Arc::new);
        locations[number] = Some(Location { line, column, path: String::new(), excerpt });
    }
    locations
}
