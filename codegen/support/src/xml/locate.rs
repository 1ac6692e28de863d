//! Lines and columns for positions that were kept from an earlier reading.

use std::io::Read;

use super::{Buffers, Token, Tokens};
use crate::diagnostic::limits::Limits;
use crate::diagnostic::{Location, Position};
use crate::model::table::Schema;
use crate::value::sort::sort;

pub(crate) fn locate(
    schema: &'static Schema,
    source: Box<dyn Read + '_>,
    positions: &[Position],
) -> Vec<Option<Location>> {
    let mut found = vec![None; positions.len()];
    let mut wanted: Vec<(u64, usize)> = positions
        .iter()
        .enumerate()
        .filter_map(|(index, position)| Some((position.offset()?, index)))
        .collect();
    sort(&mut wanted, |a, b| b.cmp(a));
    // The document was read before, perhaps under raised limits.
    let limits = Limits {
        document_bytes: u64::MAX,
        memory_bytes: u64::MAX,
        depth: usize::MAX,
        entity_bytes: u64::MAX,
        ..Limits::default()
    };
    let Ok(mut tokens) = Tokens::new(source, &limits, Some(schema)) else { return found };
    if positions.iter().any(|position| position.is_unguessed()) {
        tokens.trust_encoding();
    }
    let mut buffers = Buffers::default();
    while !wanted.is_empty() {
        tokens.pass_blank();
        match tokens.next(&mut buffers) {
            Ok(Token::Start(tag)) => {
                while let Some((offset, index)) = wanted.pop_if(|(offset, _)| *offset <= tag.offset)
                {
                    found[index] = (offset == tag.offset).then(|| tokens.locate(offset));
                }
                if tag.is_empty {
                    tokens.close();
                }
            }
            Ok(Token::End) => tokens.close(),
            Ok(Token::Eof) | Err(_) => break,
            Ok(_) => {}
        }
        while tokens.doubt().is_some() {}
    }
    found
}
