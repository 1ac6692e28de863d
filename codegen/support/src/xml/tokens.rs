//! The tokens of a document, and the elements that are open. What is ill-formed, as opposed to invalid, gives no token.

use std::borrow::Cow;
use std::io::Read;
use std::ops::Range;
use std::sync::Arc;

use quick_xml::events::{BytesText, Event};

use super::budget::Meter;
use super::common_escapes::Escape;
use super::decoder::Decoder;
use super::entities::Entities;
use super::input::Input;
use super::namespaces::Namespaces;
use super::repeats::Repeat;
use super::rules::{self, BARE_AMPERSAND, CDATA_END};
use super::shapes::{Shape, Shapes};
use super::style::{Recorder, is_notable};
use super::tag::{Buffers, Spans, Tag, split_name};
use super::{Charset, Skipper};
use crate::diagnostic::discretion::Discretion;
use crate::diagnostic::error::Result;
use crate::diagnostic::limits::Limits;
use crate::diagnostic::{Code, Diagnostic, Position};
use crate::model::origin::{Inherited, Origin, Origins, origin_at};
use crate::model::table::Schema;
use crate::value::scan::any_byte;

pub(crate) enum Token<'b> {
    /// The caller ends each element with [`Tokens::close`], once it has no more to say about it.
    Start(Tag<'b>),
    End,
    /// A run of text may come in several pieces.
    Text(Cow<'b, str>),
    Comment(Cow<'b, str>),
    Instruction(Cow<'b, str>),
    Declaration(Cow<'b, str>),
    Doctype(Cow<'b, str>),
    Eof,
}

pub(crate) struct Tokens<'r> {
    pub(super) xml: quick_xml::Reader<Input<'r>>,
    pub namespaces: Namespaces,
    pub(super) entities: Entities,
    /// The escapes of the attribute value that was decoded last.
    pub(super) escapes: Vec<Escape>,
    pub discretion: Discretion,
    has_doctype: bool,
    /// `/a/b` inside `<a><b>`.
    pub(super) path: Vec<u8>,
    /// For each open element, the length of the path and the number of declarations before it.
    pub(super) open: Vec<(usize, usize)>,
    pub(super) shapes: Shapes,
    /// Whether the latest token of quick-xml was markup, and how many of its start tags it has seen no end for.
    pub(super) is_after_markup: bool,
    pub(super) parsed_starts: usize,
    pub(super) deepest: usize,
    /// Of the latest token.
    pub offset: u64,
    /// How the first empty tag ends.
    pub empty_tag_end: Option<&'static str>,
    /// Set if the text was written from elements, whose places then stand for its own.
    pub origins: Option<Arc<Origins>>,
    /// Whether a guess about the encoding is ruled out that would give other offsets.
    is_unguessed: bool,
    /// Set while the style is recorded.
    pub recorder: Option<Box<Recorder>>,
}

impl<'r> Tokens<'r> {
    pub fn new(
        source: Box<dyn Read + 'r>,
        limits: &Limits,
        schema: Option<&'static Schema>,
    ) -> Result<Self> {
        let unstated = schema.map_or("", |it| it.dialect.encoding);
        // Without a schema, the format is not known yet, and may be one with secrets.
        let discretion = Discretion::new(schema.is_none_or(|it| it.dialect.has_secrets));
        let decoder = Decoder::new(source, limits.document_bytes, unstated)?;
        let mut xml = quick_xml::Reader::from_reader(Input::new(decoder, schema));
        xml.get_mut().meter = Meter::new(limits.memory_bytes);
        let config = xml.config_mut();
        config.allow_dangling_amp = true;
        // It does not see every tag, so `end` matches them.
        (config.check_end_names, config.allow_unmatched_ends) = (false, true);
        Ok(Self {
            xml,
            namespaces: Namespaces::new(schema.map_or(&[], |it| it.aliases)),
            entities: Entities::new(limits.entity_bytes, discretion),
            escapes: Vec::new(),
            discretion,
            has_doctype: false,
            path: Vec::new(),
            open: Vec::new(),
            shapes: Shapes::new(),
            is_after_markup: false,
            parsed_starts: 0,
            deepest: limits.depth,
            offset: 0,
            empty_tag_end: None,
            origins: None,
            is_unguessed: false,
            recorder: None,
        })
    }

    #[inline]
    pub fn next<'b>(&mut self, buffers: &'b mut Buffers) -> Result<Token<'b>> {
        let repeat = self.next_repeat(buffers);
        self.token(repeat, buffers)
    }

    /// Makes a token of what [`Self::next_repeat`] has found, or parses one if that has found nothing.
    #[inline(never)]
    pub fn token<'b>(
        &mut self,
        repeat: Option<Repeat>,
        buffers: &'b mut Buffers,
    ) -> Result<Token<'b>> {
        match repeat.or_else(|| self.repeat_beyond_window(buffers)) {
            None => {
                buffers.event.clear();
                self.parse(&mut buffers.event, &mut buffers.attributes, &mut buffers.decoded)
            }
            Some(Repeat::Start(repeated)) => {
                let namespace = self.open_repeated(repeated, buffers)?;
                Ok(Token::Start(self.repeated_tag(repeated, namespace, buffers)))
            }
            Some(Repeat::End) => Ok(Token::End),
            Some(Repeat::Text) => Ok(self.plain_text(buffers.repeat.as_str().into())),
            Some(Repeat::Comment) => {
                let token = Token::Comment(buffers.repeat.as_str().into());
                self.record(&token);
                Ok(token)
            }
        }
    }

    #[inline(never)]
    fn parse<'b>(
        &mut self,
        event: &'b mut Vec<u8>,
        spans: &'b mut Vec<Spans>,
        decoded: &'b mut String,
    ) -> Result<Token<'b>> {
        let event = self.xml.read_event_into(event).map_err(|error| self.explain(error))?;
        self.is_after_markup = matches!(
            event,
            Event::Start(_) | Event::Empty(_) | Event::End(_) | Event::CData(_) | Event::Comment(_)
        );
        let (text, is_empty) = match event {
            Event::Start(text) => (text, false),
            Event::Empty(text) => {
                self.empty_tag_end
                    .get_or_insert_with(|| if text.ends_with(' ') { " />" } else { "/>" });
                (text, true)
            }
            Event::End(name) => return self.end(&name),
            Event::Text(text) if !any_byte(&text, is_notable) => {
                return Ok(self.plain_text(text.into_inner()));
            }
            other => return self.character_data(other),
        };
        self.parsed_starts += usize::from(!is_empty);
        let mut tag = self.start(text, is_empty, spans, decoded)?;
        if tag.declarations_after.is_none() && !tag.discretion.is_tag_irregular {
            let Tag { may_override_type, .. } = tag;
            // Names are at most 1,024 bytes long.
            let [local_start, name_length] = [tag.local.start, tag.local.end].map(|at| at as u16);
            let shape = Shape { id: 0, name_length, local_start, is_empty, may_override_type };
            let written = self.xml.get_ref().latest_bytes().strip_prefix(b"<");
            tag.shape = written.and_then(|written| self.shapes.learn(written, tag.spans, shape));
        }
        Ok(Token::Start(tag))
    }

    fn end(&mut self, name: &str) -> Result<Token<'static>> {
        self.parsed_starts = self.parsed_starts.saturating_sub(1);
        if !self.open.is_empty() && name == self.innermost() {
            self.record_end();
            return Ok(Token::End);
        }
        let found = self.discretion.element(name);
        let message = match self.open.is_empty() {
            true => format!("the end tag {found} has no start tag"),
            false => format!(
                "the end tag {found} does not match the open element {}",
                self.discretion.element(self.innermost())
            ),
        };
        Err(self.error(Code::IllFormed.diagnostic(message), self.offset))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn plain_text<'b>(&mut self, text: Cow<'b, str>) -> Token<'b> {
        if let Some(recorder) = &mut self.recorder {
            recorder.plain_text(&text, self.xml.get_ref().in_view());
        }
        Token::Text(text)
    }

    #[inline(never)]
    fn character_data<'b>(&mut self, event: Event<'b>) -> Result<Token<'b>> {
        let normalised =
            |text: &str| BytesText::from_escaped(text).xml10_content().into_owned().into();
        self.check_form(&event);
        let token = match event {
            Event::Text(text) => Token::Text(text.xml10_content()),
            Event::CData(text) => Token::Text(text.xml10_content()),
            Event::Comment(text) => Token::Comment(text.xml10_content()),
            Event::PI(text) => Token::Instruction(normalised(&text)),
            Event::Decl(text) => Token::Declaration(normalised(&text)),
            Event::DocType(text) => {
                super::doctype::read(self.xml.get_ref().latest_token(), &mut self.entities)
                    .map_err(|fault| self.error(fault, self.offset))?;
                self.note_odd_references(self.offset);
                Token::Doctype(text.xml10_content())
            }
            Event::GeneralRef(name) => {
                let mut text = String::new();
                self.entities
                    .content(&name, &mut text)
                    .map_err(|fault| self.error(fault, self.offset))?;
                self.note_odd_references(self.offset);
                Token::Text(text.into())
            }
            Event::Eof if !self.open.is_empty() => return Err(self.cut_off()),
            Event::Eof | Event::Start(_) | Event::Empty(_) | Event::End(_) => Token::Eof,
        };
        self.record(&token);
        Ok(token)
    }

    /// Notes what XML forbids in a token that is not a tag.
    #[inline]
    fn check_form(&mut self, event: &Event<'_>) {
        let fault = match event {
            Event::CData(_) | Event::GeneralRef(_) if self.open.is_empty() => {
                Some("CDATA sections and references belong inside the root element")
            }
            Event::Text(text) if text.starts_with('&') => Some(BARE_AMPERSAND),
            Event::Text(text) => {
                (any_byte(text, |byte| byte == b'>') && text.contains("]]>")).then_some(CDATA_END)
            }
            Event::Comment(text) => rules::comment_fault(text),
            Event::PI(text) => rules::instruction_fault(text),
            Event::Decl(text) => rules::declaration_fault(text),
            Event::DocType(_) => std::mem::replace(&mut self.has_doctype, true)
                .then_some("a document has at most one DOCTYPE"),
            _ => None,
        };
        if let Some(fault) = fault {
            self.irregular(self.offset, fault.into());
        }
    }

    /// Counts memory that is kept for what was read.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn hold(&mut self, bytes: usize) -> Result<()> {
        match self.xml.get_mut().meter.hold(bytes, self.offset) {
            true => Ok(()),
            false => Err(self.too_dense()),
        }
    }

    pub fn meter(&mut self) -> &mut Meter {
        &mut self.xml.get_mut().meter
    }

    /// Settles with the budget at the end of the document, and gives the share that the document keeps.
    pub fn finish(
        &mut self,
        diagnostics: &[Diagnostic],
    ) -> Result<Option<crate::diagnostic::budget::Held>> {
        let offset = self.xml.get_ref().offset();
        Ok(self.meter().finish(offset, diagnostics)?)
    }

    pub(super) fn note_odd_references(&mut self, offset: u64) {
        if let Some(doubt) = self.entities.first_doubt.take() {
            self.irregular(offset, doubt);
        }
    }

    #[cold]
    pub(super) fn irregular(&mut self, offset: u64, message: String) {
        const MOST_PER_TOKEN: usize = 8;
        let doubts = &mut self.xml.get_mut().doubts;
        if doubts.len() < MOST_PER_TOKEN {
            doubts.push((offset, Code::Irregular.diagnostic(message)));
        }
    }

    /// Leaves the innermost open element.
    #[inline(always)]
    pub fn close(&mut self) {
        if let Some((path, declared)) = self.open.pop() {
            self.path.truncate(path);
            self.namespaces.truncate(declared);
            self.xml.get_mut().close();
        }
    }

    /// Gets ready to pass over the content of the open element, up to each start tag of a `wanted` name.
    pub fn skipper(&self, wanted: &[&str]) -> Skipper {
        Skipper::new(self.innermost(), wanted)
    }

    /// After this, the next token is a wanted start tag or the element's end.
    pub fn pass(&mut self, skipper: &mut Skipper) -> Result<()> {
        skipper.advance(self.xml.get_mut()).map_err(|error| self.explain(error.into()))
    }

    /// Consumes white space without making a token of it.
    pub fn pass_blank(&mut self) {
        self.take_blank(|_, _| {});
    }

    /// Consumes white space, and shows the text that starts with it, and its length. Line ends are as written.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take_blank(&mut self, show: impl FnOnce(&[u8], usize)) {
        let input = self.xml.get_mut();
        let view = input.in_view();
        let usual = self.recorder.as_mut().and_then(|recorder| recorder.take_usual_blank(view));
        let length = usual.unwrap_or_else(|| input.length_of_blank());
        if let (None, Some(recorder)) = (usual, &mut self.recorder) {
            recorder.blank(input.text_in_view(0..length));
        }
        show(view, length);
        input.consume_blank(length);
    }

    #[inline]
    pub fn has_doubts(&self) -> bool {
        !self.xml.get_ref().doubts.is_empty()
    }

    /// Takes the next warning about the text read so far.
    #[cold]
    pub fn doubt(&mut self) -> Option<Diagnostic> {
        let input = self.xml.get_mut();
        let reached = input.offset();
        let index = input.doubts.iter().position(|(offset, _)| *offset < reached)?;
        let (offset, doubt) = input.doubts.remove(index);
        Some(doubt.at(self.locate_doubt(offset)))
    }

    /// The local name of the element around the innermost open one.
    pub fn parent(&self) -> Option<&str> {
        let [.., (start, _), (end, _)] = self.open[..] else { return None };
        Some(split_name(self.path_part(start + 1..end)).1)
    }

    pub(super) fn innermost(&self) -> &str {
        str::from_utf8(self.innermost_bytes()).unwrap_or_default()
    }

    #[inline]
    pub(super) fn innermost_bytes(&self) -> &[u8] {
        self.open.last().map_or(&[], |&(start, _)| &self.path[start + 1..])
    }

    pub(super) fn path_part(&self, range: Range<usize>) -> &str {
        str::from_utf8(&self.path[range]).unwrap_or_default()
    }

    /// The charset, and whether the document's declaration is wrong about it.
    pub fn charset(&self) -> (Charset, bool) {
        let decoder = &self.xml.get_ref().decoder;
        (decoder.charset, decoder.misdeclared)
    }

    /// Rules out guesses against the encoding that the document states. It must come before the first token.
    pub fn trust_encoding(&mut self) {
        let decoder = &mut self.xml.get_mut().decoder;
        decoder.may_guess = false;
        self.is_unguessed = decoder.charset.subset == Some(super::subset::Subset::Iso8859);
    }

    #[inline]
    pub fn position(&self, offset: u64) -> Position {
        match &self.origins {
            None => Position::at(offset).unguessed(self.is_unguessed),
            Some(origins) => origin_at(origins, offset).position,
        }
    }

    /// The place of the element that starts at `offset`. It is cheap if asked for in document order.
    pub fn origin(&mut self, offset: u64) -> Origin {
        if let Some(origins) = &self.origins {
            return origin_at(origins, offset);
        }
        let cursor = self.xml.get_mut().cursor_of(offset);
        let [line, column] = [cursor.line, cursor.column].map(|it| it.try_into().unwrap_or(0));
        Origin { position: self.position(offset), line, column, is_element_only: false }
    }

    /// The namespaces that the open elements declare.
    pub fn inherited(&mut self) -> Option<Arc<Inherited>> {
        self.namespaces.share(self.open.iter().map(|&(_, declared)| declared))
    }

    #[inline]
    pub fn line_end(&self) -> &'static str {
        self.xml.get_ref().line_end.unwrap_or("\n")
    }
}
