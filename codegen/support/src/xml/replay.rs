//! The tags and text of a document that was read before, for checks that need no tree.

use std::io::Read;

use super::{Buffers, Tag, Token, Tokens};
use crate::diagnostic::error::Error;
use crate::diagnostic::limits::Limits;
use crate::diagnostic::{Location, Position};
use crate::model::root::Root;
use crate::value::syntax::INSTANCE_NAMESPACE;

/// Is told the content of a document, in document order.
pub trait Listener {
    /// An element starts. `locate` gives the place of the element, or of its attribute with this number.
    fn start(&mut self, tag: &Replayed<'_>, locate: &mut dyn FnMut(Option<usize>) -> Location);
    /// A piece of the innermost element's text. Pieces that are only white space may be left out.
    fn text(&mut self, text: &str);
    /// The innermost element ends.
    fn end(&mut self);
}

/// A start tag.
pub struct Replayed<'a> {
    tag: &'a Tag<'a>,
    instance_type: Option<&'a str>,
}

impl Replayed<'_> {
    /// Its local name.
    pub fn name(&self) -> &str {
        self.tag.local()
    }

    /// Where it starts.
    pub fn position(&self) -> Position {
        Position::at(self.tag.offset)
    }

    /// The name, with any prefix, and the value of each attribute.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.tag.attributes().map(|attribute| (attribute.key, attribute.value))
    }

    /// The local name of the type that its `xsi:type` names.
    pub fn instance_type(&self) -> Option<&str> {
        self.instance_type?.trim().rsplit(':').next()
    }
}

/// Passes once over a document that has been read as a `T`, and keeps none of it.
///
/// # Errors
/// If `source` cannot be read or is not well-formed.
pub fn replay<T: Root>(
    source: impl Read,
    limits: &Limits,
    listener: &mut dyn Listener,
) -> Result<(), Error> {
    let mut tokens = Tokens::new(Box::new(source), limits, Some(T::roots().schema))?;
    pass(&mut tokens, listener)
}

fn pass(tokens: &mut Tokens<'_>, listener: &mut dyn Listener) -> Result<(), Error> {
    let mut buffers = Buffers::default();
    loop {
        tokens.pass_blank();
        let ends = match tokens.next(&mut buffers)? {
            Token::Start(tag) => {
                start(tokens, &tag, listener);
                tag.is_empty
            }
            Token::Text(text) => {
                listener.text(&text);
                false
            }
            Token::End => true,
            Token::Eof => return Ok(()),
            _ => false,
        };
        if ends {
            listener.end();
            tokens.close();
        }
        while tokens.doubt().is_some() {}
    }
}

fn start(tokens: &mut Tokens<'_>, tag: &Tag<'_>, listener: &mut dyn Listener) {
    let mut candidates = tag.attributes().take_while(|_| tag.may_override_type);
    let instance_type = candidates.find(|attribute| {
        let (prefix, local) = attribute.split();
        local == "type"
            && !prefix.is_empty()
            && tokens
                .namespaces
                .get(prefix)
                .is_some_and(|bound| bound.uri.as_str() == INSTANCE_NAMESPACE)
    });
    let replayed = Replayed { tag, instance_type: instance_type.map(|it| it.value) };
    listener.start(&replayed, &mut |number| {
        let attribute = number.and_then(|number| tag.attributes().nth(number));
        tokens.locate(attribute.map_or(tag.offset, |it| it.offset))
    });
}
