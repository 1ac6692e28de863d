//! The name of a document's root element, which tells its format.

use std::io::Read;

use super::{Buffers, Token, Tokens};
use crate::diagnostic::error::Error;
use crate::diagnostic::limits::Limits;
use crate::value::QName;
use crate::value::syntax::is_blank;

/// Reads no further than the first start tag. Gives `None` if text, or the end, comes before one.
///
/// # Errors
/// If the source fails, or is not well-formed XML up to its first start tag.
pub fn root_name(source: impl Read, limits: &Limits) -> Result<Option<QName>, Error> {
    let mut tokens = Tokens::new(Box::new(source), limits, None)?;
    let mut buffers = Buffers::default();
    loop {
        tokens.pass_blank();
        match tokens.next(&mut buffers)? {
            Token::Start(tag) if !crate::datatype::is_ncname(tag.local()) => {
                let message = format!("{} is not an XML name", tag.quoted());
                return Err(tokens
                    .error(crate::diagnostic::Code::IllFormed.diagnostic(message), tag.offset));
            }
            Token::Start(tag) => return Ok(Some(QName::new(&*tag.namespace.uri, tag.local()))),
            Token::Text(text) if !is_blank(&text) => return Ok(None),
            Token::End | Token::Eof => return Ok(None),
            _ => while tokens.doubt().is_some() {},
        }
    }
}
