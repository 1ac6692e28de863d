//! Learns a document's [`Style`] from its tokens. It knows nothing of schemas.
//!
//! It sees every token, so the paths that a tidy document takes only compare with what is expected.

use std::mem::{replace, take};
use std::ops::Range;

use quick_xml::events::attributes::Attributes;

use super::tables::{BlankNote, NO_BLANK, Tables};
use super::{
    BlankId, Context, Form, FormId, Kind, Lead, NameId, Opening, Piece, Place, Spelled, Style,
    fits_section, with_plain_line_ends,
};
use crate::model::origin::Spot;
use crate::value::scan::{any_byte, are_same_bytes, is_same};
use crate::value::syntax::is_blank;
use crate::xml::common_escapes::Escape;
use crate::xml::tag::Tag;

/// A prime, so that keys at any even distance spread over the cache.
const CACHED_NAMES: usize = 509;

pub(crate) struct Recorder {
    tables: Tables,
    /// The innermost open element, or else the document, and all that stands around it.
    open: Open,
    outer: Vec<Open>,
    closed: Closed,
    has_root: bool,
    pending: Pending,
    /// The text since the latest markup as it is written, and as it is meant.
    written: String,
    meaning: String,
    /// Whether anything was recorded as odd since the latest start tag was reached.
    has_oddity: bool,
    /// Whether the start tag that is being read has an odd value.
    has_odd_value: bool,
    /// Names by the keys that the reader has for them.
    names: Box<[(usize, NameId); CACHED_NAMES]>,
    skeleton: String,
    /// The skeleton of each shape of tag, once it has been needed.
    skeletons: Vec<Option<u32>>,
    /// For each name, the skeleton of a tag that has nothing else.
    plain_skeletons: Vec<Option<u32>>,
}

/// What has come since the latest markup.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pending {
    /// Only this white space, which may be empty.
    Blank(BlankId),
    /// A text without special characters, and an end tag comes next.
    Plain,
    Text,
}

const NOTHING: Pending = Pending::Blank(NO_BLANK);

#[derive(Clone, Copy, Default)]
struct Open {
    offset: u64,
    name: NameId,
    form: FormId,
    /// The line end and the indentation before it.
    line: BlankId,
    /// The white space before its latest child element.
    latest_gap: BlankId,
    asides: u32,
    name_length: u16,
    is_bare: bool,
    is_empty: bool,
    /// Whether its form did not yet hold at the start of its parent.
    has_new_form: bool,
    has_elements: bool,
    /// Whether its children are not all indented alike.
    is_uneven: bool,
    has_bare_child: bool,
    has_odd_bare_child: bool,
}

impl Open {
    /// The white space that is expected before its next child.
    #[inline(always)]
    fn likely_gap(&self, notes: &[BlankNote]) -> BlankId {
        if self.has_elements { self.latest_gap } else { notes[self.line as usize].child }
    }
}

/// What the reader may ask about the element that ended last.
#[derive(Clone, Copy, Default)]
struct Closed {
    spot: Spot,
    form: FormId,
    needs_spots: bool,
}

/// What only the reader knows about an element.
#[derive(Clone, Copy)]
pub(crate) struct Started {
    /// Whether it becomes a simple value.
    pub is_bare: bool,
    /// A number that only elements of this local name have, such as the address of their declaration; or else 0.
    pub name_key: usize,
}

impl Recorder {
    pub fn new() -> Self {
        let mut tables = Tables::new();
        tables.blank_id("");
        Self {
            tables,
            open: Open::default(),
            outer: Vec::new(),
            closed: Closed::default(),
            has_root: false,
            pending: NOTHING,
            written: String::new(),
            meaning: String::new(),
            has_oddity: false,
            has_odd_value: false,
            names: Box::new([(usize::MAX, 0); CACHED_NAMES]),
            skeleton: String::new(),
            skeletons: Vec::new(),
            plain_skeletons: Vec::new(),
        }
    }

    pub fn finish(self) -> Style {
        let mut style = self.tables.style;
        style.root = self.closed.spot;
        style.runs.iter_mut().flatten().for_each(Vec::shrink_to_fit);
        style.odd_values.shrink_to_fit();
        style.in_text.shrink_to_fit();
        style.in_attributes.shrink_to_fit();
        style
    }

    /// The memory that the style has gained since the last call.
    #[inline]
    pub fn take_cost(&mut self) -> usize {
        take(&mut self.tables.cost)
    }

    /// Where the element that ended last stood, if it is a simple value.
    #[inline]
    pub fn latest_spot(&self) -> Spot {
        self.closed.spot
    }

    /// Whether the element that ended last must keep the spots of its simple children, or their style would be lost.
    #[inline]
    pub fn needs_spots(&self) -> bool {
        self.closed.needs_spots
    }

    /// Notes that the simple element that ended last has become a tree.
    pub fn keep_as_tree(&mut self) {
        if let Some((offset, _)) = self.closed.spot.get() {
            self.tables.keep_unparsed(offset, self.closed.form);
        }
    }

    /// If `ahead` has the white space that a tidy document has here, and then markup, records that and gives its length.
    ///
    /// Comparing with a guess is faster than searching for the end of the white space.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take_usual_blank(&mut self, ahead: &[u8]) -> Option<usize> {
        if self.pending != NOTHING || self.outer.is_empty() {
            return None;
        }
        let Tables { style, notes, .. } = &self.tables;
        for id in [self.open.likely_gap(notes), self.open.line] {
            let blank = style.blank(id).as_bytes();
            if ahead.get(blank.len()) == Some(&b'<') && are_same_bytes(&ahead[..blank.len()], blank)
            {
                self.pending = Pending::Blank(id);
                return Some(blank.len());
            }
        }
        None
    }

    /// White space that was passed without a token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn blank(&mut self, blank: &str) {
        if blank.is_empty() {
            return;
        }
        let Tables { style, notes, .. } = &self.tables;
        let (line, child) = (self.open.line, self.open.likely_gap(notes));
        let expected = if style.blank(child).len() == blank.len() { child } else { line };
        if self.pending == NOTHING
            && !self.outer.is_empty()
            && is_same(style.blank(expected), blank)
        {
            self.pending = Pending::Blank(expected);
        } else {
            self.unexpected_blank(blank);
        }
    }

    #[inline(never)]
    fn unexpected_blank(&mut self, blank: &str) {
        if self.pending != NOTHING || self.outer.is_empty() {
            return self.text(blank, &with_plain_line_ends(blank));
        }
        let id = self.tables.blank_id(blank);
        if !self.open.has_elements {
            self.tables.notes[self.open.line as usize].child = id;
        }
        self.pending = Pending::Blank(id);
    }

    /// Keeps a token as it is if it stands outside the root, and tells whether it does.
    fn outside(&mut self, written: &str) -> bool {
        if self.outer.is_empty() {
            let Style { prolog, epilog, .. } = &mut self.tables.style;
            if self.has_root { epilog } else { prolog }.push_str(written);
            self.tables.cost += written.len();
        }
        self.outer.is_empty()
    }

    /// A piece of text without special characters. `ahead` is what follows it, as far as that is in view.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn plain_text(&mut self, text: &str, ahead: &[u8]) {
        let is_whole =
            self.pending == NOTHING && !self.outer.is_empty() && ahead.starts_with(b"</");
        match is_whole && !text.starts_with(' ') {
            true => self.pending = Pending::Plain,
            false => self.text(text, text),
        }
    }

    /// A piece of text, a reference or a CDATA section.
    #[inline(never)]
    pub fn text(&mut self, written: &str, meaning: &str) {
        if self.outside(written) {
            return;
        }
        if let Pending::Blank(blank @ 1..) = replace(&mut self.pending, Pending::Text) {
            self.written.push_str(self.tables.style.blank(blank));
            self.meaning = with_plain_line_ends(&self.written);
        }
        self.written.push_str(written);
        self.meaning.push_str(meaning);
    }

    /// A comment, an instruction, a declaration or a DOCTYPE.
    pub fn aside(&mut self, written: &str, line_end: &'static str) {
        if self.outside(written) {
            return;
        }
        let Open { offset, name, asides, .. } = self.open;
        self.open.asides = asides.saturating_add(1);
        // A simple value with a comment in it needs its spot in any case.
        self.open.has_new_form = true;
        let before = (offset, Piece::BeforeAside(asides));
        if let Some(blank @ 1..) = self.settle(before, line_end) {
            self.tables.keep_blank(before, name, blank);
        }
        if any_byte(written, |byte| (byte == b'\n') | (byte == b'\r')) {
            let usual = with_plain_line_ends(written).replace('\n', line_end);
            let odd = (usual != written).then(|| Spelled::whole(written, &usual));
            self.keep_text((offset, Piece::Aside(asides)), odd);
        }
    }

    /// Records how a value of the next start tag is spelled. `escapes` is given if all of its escapes are common.
    pub(in crate::xml) fn value(
        &mut self,
        place: Place,
        [written, meaning]: [&str; 2],
        quote: char,
        escapes: Option<&[Escape]>,
    ) {
        let known = &mut self.tables.style.in_attributes;
        let odd = match escapes {
            Some(escapes) => known.learn_common(escapes, meaning, quote),
            None => known.learn(written, meaning, Context::Attribute { quote }),
        };
        if let Some(spelled) = odd {
            self.has_odd_value = true;
            self.tables.keep_text(place, spelled);
        }
    }

    /// `ahead` is the text behind the tag, unless that is an empty one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn start(&mut self, tag: &Tag<'_>, started: Started, ahead: &[u8], line_end: &'static str) {
        let gap = self.gap_before_start(tag.offset, line_end);
        let opening = match ahead {
            _ if tag.is_empty => Opening::EmptyTag,
            [b'<', b'/', ..] => Opening::EndTag,
            [b'<', b'!', b'[', ..] => Opening::Section,
            _ => Opening::Content,
        };
        let (lead, line) = self.place_child(gap, started.is_bare, line_end);
        let name = self.name_id(|| tag.local(), started.name_key);
        let skeleton = match tag.shape.and_then(|shape| *self.skeletons.get(shape as usize)?) {
            Some(skeleton) => skeleton,
            None => self.learn_tag(tag),
        };
        let form = Form { lead, skeleton, opening };
        let element = Open {
            line,
            // Names are at most 1,024 bytes long.
            name_length: tag.local.end as u16,
            ..self.enter(name, tag.offset, form, started.is_bare)
        };
        match tag.is_empty {
            true => self.close(&element),
            false => self.outer.push(replace(&mut self.open, element)),
        }
    }

    /// Does what `start`, `plain_text` and `end` would do for an element that has only a name and a plain text.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn plain_element<'t>(
        &mut self,
        local: impl Fn() -> &'t str,
        offset: u64,
        started: Started,
        line_end: &'static str,
    ) {
        let gap = self.gap_before_start(offset, line_end);
        let (lead, _) = self.place_child(gap, started.is_bare, line_end);
        let name = self.name_id(&local, started.name_key);
        let skeleton = match self.plain_skeletons.get(name as usize) {
            Some(&Some(skeleton)) => skeleton,
            _ => self.learn_plain_tag(name, local()),
        };
        let form = Form { lead, skeleton, opening: Opening::Content };
        let element = self.enter(name, offset, form, started.is_bare);
        self.close(&element);
    }

    /// Does what `start` would do for an empty tag. An earlier tag of the same shape must have been recorded.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn empty_element<'t>(
        &mut self,
        local: impl Fn() -> &'t str,
        shape: u32,
        offset: u64,
        started: Started,
        line_end: &'static str,
    ) {
        // The reader knows a shape only from an element that `start` has recorded, so the skeleton is always there.
        let Some(&Some(skeleton)) = self.skeletons.get(shape as usize) else { return };
        let gap = self.gap_before_start(offset, line_end);
        let (lead, _) = self.place_child(gap, started.is_bare, line_end);
        let name = self.name_id(local, started.name_key);
        let form = Form { lead, skeleton, opening: Opening::EmptyTag };
        let element = self.enter(name, offset, form, started.is_bare);
        self.close(&element);
    }

    #[cold]
    fn learn_plain_tag(&mut self, name: NameId, local: &str) -> u32 {
        let id = self.tables.skeleton_id(local);
        self.plain_skeletons.resize(self.plain_skeletons.len().max(name as usize + 1), None);
        self.plain_skeletons[name as usize] = Some(id);
        id
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn gap_before_start(&mut self, offset: u64, line_end: &'static str) -> BlankId {
        self.has_oddity = take(&mut self.has_odd_value);
        self.settle((offset, Piece::BeforeStart), line_end).unwrap_or(NO_BLANK)
    }

    /// Adds an element to the run of its form.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter(&mut self, name: NameId, offset: u64, form: Form, is_bare: bool) -> Open {
        let is_empty = form.opening.is_empty();
        let kind = if is_bare { Kind::bare(is_empty) } else { Kind::Positioned };
        let run = match &self.tables.latest[name as usize][kind as usize] {
            Some(latest) if latest.form == form => latest.run,
            _ => self.tables.run(name, kind, offset, form),
        };
        let has_new_form = run.offset() > self.open.offset;
        Open { offset, name, form: run.form(), is_bare, is_empty, has_new_form, ..Open::default() }
    }

    /// The end tag of the innermost element.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end(&mut self, written: &[u8], line_end: &'static str) {
        let expected =
            if self.open.has_elements || self.open.asides > 0 { self.open.line } else { NO_BLANK };
        let is_usual =
            matches!(self.pending, Pending::Plain) || self.pending == Pending::Blank(expected);
        if !is_usual || written.len() != usize::from(self.open.name_length) + "</>".len() {
            self.odd_end(written, expected, line_end);
        }
        self.pending = NOTHING;
        let element = replace(&mut self.open, self.outer.pop().unwrap_or_default());
        self.close(&element);
    }

    #[inline(never)]
    fn odd_end(&mut self, written: &[u8], expected: BlankId, line_end: &'static str) {
        let Open { offset, name, name_length, .. } = self.open;
        let place = (offset, Piece::BeforeEnd);
        if let Some(blank) = self.settle(place, line_end).filter(|&blank| blank != expected) {
            self.has_oddity = true;
            self.tables.keep_blank(place, name, blank);
        }
        let blank =
            written.get("</".len() + usize::from(name_length)..written.len().saturating_sub(1));
        if let Some(blank @ [_, ..]) = blank {
            let blank = self.tables.blank_id(str::from_utf8(blank).unwrap_or_default());
            self.has_oddity = true;
            self.tables.keep_blank((offset, Piece::InEndTag), name, blank);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close(&mut self, element: &Open) {
        let Open { offset, form, is_bare, is_empty, .. } = *element;
        self.open.has_odd_bare_child |=
            is_bare & (element.has_new_form | element.has_elements | self.has_oddity);
        self.closed = Closed {
            spot: if is_bare { Spot::new(offset, is_empty) } else { Spot::default() },
            form,
            needs_spots: element.has_odd_bare_child | (element.has_bare_child & element.is_uneven),
        };
    }

    /// Returns the child's lead and its line.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn place_child(&mut self, gap: BlankId, is_bare: bool, line_end: &str) -> (Lead, BlankId) {
        if self.outer.is_empty() {
            self.has_root = true;
            self.tables.style.root_line = self.tables.blank_id(line_end);
            return (Lead::Exactly(NO_BLANK), self.tables.style.root_line);
        }
        let BlankNote { last_line, lead: (lead, under), .. } = self.tables.notes[gap as usize];
        let parent = &mut self.open;
        let differs =
            replace(&mut parent.has_elements, true) & (replace(&mut parent.latest_gap, gap) != gap);
        parent.is_uneven |= differs | (last_line != gap);
        parent.has_bare_child |= is_bare;
        (if under == parent.line { lead } else { self.tables.lead(gap, parent.line) }, last_line)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn name_id<'t>(&mut self, local: impl FnOnce() -> &'t str, key: usize) -> NameId {
        let cached = &mut self.names[key % CACHED_NAMES];
        if cached.0 != key || key == 0 {
            *cached = (key, self.tables.name_id(local()));
        }
        cached.1
    }

    /// Ends the run of text before some markup. Returns it if it is plain white space, which may be empty.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn settle(&mut self, place: Place, line_end: &'static str) -> Option<BlankId> {
        match replace(&mut self.pending, NOTHING) {
            Pending::Blank(blank) => Some(blank),
            Pending::Plain => None,
            Pending::Text => self.settle_text(place, line_end),
        }
    }

    #[inline(never)]
    fn settle_text(&mut self, place: Place, line_end: &'static str) -> Option<BlankId> {
        let (written, meaning) = (self.written.as_str(), self.meaning.as_str());
        let blank = is_blank(written).then(|| self.tables.blank_id(written));
        let is_section = place.1 == Piece::BeforeEnd
            && !self.open.has_elements
            && self.open.asides == 0
            && self.tables.style.form(self.open.form).opening == Opening::Section;
        let is_usual_section = || {
            let inside =
                written.strip_prefix("<![CDATA[").and_then(|rest| rest.strip_suffix("]]>"));
            fits_section(meaning)
                && inside.is_some_and(|inside| inside.split(line_end).eq(meaning.split('\n')))
        };
        let odd = match blank {
            Some(_) => None,
            // The typed value may not have white space, so a reference to it is kept whole.
            None if is_blank(meaning) => Some(Spelled::whole(written, meaning)),
            None if is_section => (!is_usual_section()).then(|| Spelled::whole(written, meaning)),
            None => {
                self.tables.style.in_text.learn(written, meaning, Context::Content { line_end })
            }
        };
        self.keep_text(place, odd);
        self.written.clear();
        self.meaning.clear();
        blank
    }

    /// Returns the skeleton of a tag whose shape is new, or that has none.
    #[inline(never)]
    fn learn_tag(&mut self, tag: &Tag<'_>) -> u32 {
        let (text, mut copied) = (&*tag.text, 0);
        self.skeleton.clear();
        for_each_value(tag, |value| {
            self.skeleton.push_str(&text[copied..value.start]);
            copied = value.end;
        });
        self.skeleton.push_str(&text[copied..]);
        let id = self.tables.skeleton_id(&self.skeleton);
        if let Some(shape) = tag.shape.map(|shape| shape as usize) {
            self.skeletons.resize(self.skeletons.len().max(shape + 1), None);
            self.skeletons[shape] = Some(id);
        }
        id
    }

    fn keep_text(&mut self, place: Place, odd: Option<Spelled>) {
        if let Some(spelled) = odd {
            self.has_oddity = true;
            self.tables.keep_text(place, spelled);
        }
    }
}

/// Visits the range of each value in the text of the tag.
fn for_each_value(tag: &Tag<'_>, mut visit: impl FnMut(Range<usize>)) {
    if tag.declarations_after.is_none() {
        return tag.spans.iter().for_each(|spans| visit(spans.value.clone()));
    }
    // A tag keeps no spans for its namespace declarations.
    for attribute in Attributes::new(&tag.text, tag.local.end).with_checks(false).flatten() {
        let start = attribute.value.as_ptr().addr() - tag.text.as_ptr().addr();
        visit(start..start + attribute.value.len());
    }
}
