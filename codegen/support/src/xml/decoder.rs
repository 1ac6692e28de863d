//! Turns a stream of bytes into UTF-8, a chunk at a time.

use std::borrow::Cow;
use std::io::{self, Read};

use encoding_rs::{DecoderResult, Encoding, UTF_8, WINDOWS_1252};

use super::charset::{Charset, detect};
use super::encoder::CodeWatcher;
use super::subset::{Subset, is_high_control};
use crate::diagnostic::error::Error;
use crate::diagnostic::{Code, Diagnostic};

const CHUNK: u64 = 32 * 1024;

pub(super) struct Decoder<'r> {
    source: Box<dyn Read + 'r>,
    /// Read but not yet decoded.
    raw: Vec<u8>,
    bytes_left: u64,
    limit: u64,
    pub exhausted: bool,
    pub charset: Charset,
    /// `None` for UTF-8, which only needs checking.
    transcoder: Option<encoding_rs::Decoder>,
    stated: bool,
    only_ascii_so_far: bool,
    /// Whether the declaration has turned out to be wrong, so that a writer must not repeat it.
    pub misdeclared: bool,
    /// Whether bytes that are valid in the stated encoding may be taken for a sign of another.
    pub may_guess: bool,
    /// The characters that the charset's subset was found to have.
    checked: foldhash::HashSet<char>,
    pub watcher: Option<CodeWatcher>,
    /// A doubt about the text that the last call produced, and its offset in that text.
    pub doubt: Option<(usize, Diagnostic)>,
}

impl<'r> Decoder<'r> {
    pub fn new(source: Box<dyn Read + 'r>, limit: u64, unstated: &str) -> Result<Self, Error> {
        let mut decoder = Self {
            source,
            raw: Vec::new(),
            bytes_left: limit,
            limit,
            exhausted: false,
            charset: Charset::default(),
            transcoder: None,
            stated: false,
            only_ascii_so_far: true,
            misdeclared: false,
            may_guess: true,
            checked: Default::default(),
            watcher: None,
            doubt: None,
        };
        decoder.fetch()?;
        let mut detected =
            detect(&decoder.raw).map_err(|cause| Code::Encoding.diagnostic(cause))?;
        if let Some(charset) = Charset::for_label(unstated).filter(|_| !detected.stated) {
            detected.charset = charset;
        }
        decoder.raw.drain(..detected.mark_length);
        decoder.stated = detected.stated;
        decoder.switch_to(detected.charset, detected.contradiction);
        Ok(decoder)
    }

    fn switch_to(&mut self, charset: Charset, contradiction: Option<String>) {
        self.charset = charset;
        self.transcoder = (charset.encoding != UTF_8)
            .then(|| charset.encoding.new_decoder_without_bom_handling());
        if let Some(message) = contradiction {
            self.misdeclared = true;
            self.doubt = Some((0, Code::Encoding.diagnostic(message)));
        }
    }

    fn fetch(&mut self) -> io::Result<()> {
        self.raw.reserve(CHUNK as usize);
        let count = self.source.by_ref().take(CHUNK).read_to_end(&mut self.raw)? as u64;
        self.exhausted = count < CHUNK;
        self.bytes_left = self.bytes_left.checked_sub(count).ok_or_else(|| {
            io::Error::new(
                io::ErrorKind::FileTooLarge,
                format!(
                    "the document is over the limit of {} bytes; {}",
                    self.limit,
                    crate::diagnostic::limits::how_to_raise("document_bytes", "document")
                ),
            )
        })?;
        Ok(())
    }

    /// Appends more text, and nothing only at the end of the input. An error lies just behind what was appended.
    pub fn decode(&mut self, out: &mut String) -> Result<(), Error> {
        let before = out.len();
        while out.len() == before && !(self.exhausted && self.raw.is_empty()) {
            // Fewer than four bytes may be the start of a character.
            if self.raw.len() < 4 && !self.exhausted {
                self.fetch()?;
            }
            if self.transcoder.is_some() { self.transcode(out)? } else { self.pass_utf8(out)? }
        }
        Ok(())
    }

    fn pass_utf8(&mut self, out: &mut String) -> Result<(), Error> {
        let valid = valid_start(&self.raw);
        if !valid.is_empty() || self.raw.is_empty() {
            self.only_ascii_so_far = self.only_ascii_so_far && valid.is_ascii();
            out.push_str(valid);
            self.raw.drain(..valid.len());
            return Ok(());
        }
        let incomplete =
            std::str::from_utf8(&self.raw).is_err_and(|error| error.error_len().is_none());
        if incomplete {
            return Err(Code::IllFormed
                .diagnostic("the file is cut off in the middle of a character")
                .into());
        }
        if self.stated || !self.only_ascii_so_far {
            return Err(self.malformed(self.raw[0]));
        }
        let message = "the file names no encoding and is not UTF-8; it is read as windows-1252";
        self.switch_to(Charset::of(WINDOWS_1252), Some(message.into()));
        Ok(())
    }

    fn transcode(&mut self, out: &mut String) -> Result<(), Error> {
        let ascii = if self.charset.encoding.is_single_byte() {
            Encoding::ascii_valid_up_to(&self.raw)
        } else {
            0
        };
        if ascii > 0 && (self.only_ascii_so_far || ascii == self.raw.len()) {
            // Stopping here puts a doubt about the first other character at its place.
            out.push_str(valid_start(&self.raw[..ascii]));
            self.raw.drain(..ascii);
            return Ok(());
        }
        self.question_declaration();
        let Some(transcoder) = &mut self.transcoder else { return Ok(()) };
        let start = out.len();
        out.reserve(self.raw.len() * 3 + 16);
        let (result, read) =
            transcoder.decode_to_string_without_replacement(&self.raw, out, self.exhausted);
        if self.charset.subset == Some(Subset::Iso8859) && !self.may_guess {
            restore_controls(&self.raw[..read], out, start);
        }
        self.check_characters(&out[start..]);
        if let DecoderResult::Malformed(length, after) = result {
            let at = read.saturating_sub(usize::from(length + after));
            return Err(self.malformed(self.raw.get(at).copied().unwrap_or_default()));
        }
        if let Some(watcher) = &mut self.watcher {
            watcher.watch(&self.raw[..read]);
        }
        self.raw.drain(..read);
        Ok(())
    }

    fn question_declaration(&mut self) {
        if !self.charset.encoding.is_single_byte() {
            return;
        }
        let is_open = !self.misdeclared && (self.may_guess || !self.stated);
        if std::mem::take(&mut self.only_ascii_so_far) && is_open {
            let valid = Encoding::utf8_valid_up_to(&self.raw);
            if valid > 0 && self.raw.len() - valid < 4 {
                let message = match self.stated {
                    true => "the text looks like UTF-8, but is read in the single-byte encoding that the file declares".into(),
                    false => format!("the text looks like UTF-8, but the file names no encoding and is read as {}", self.charset.label()),
                };
                self.doubt = Some((0, Code::Encoding.diagnostic(message)));
            }
        }
    }

    /// Goes on in the larger encoding once `text` has a character that only that one has.
    fn check_characters(&mut self, text: &str) {
        // In UTF-8, U+0080 to U+009F start with 0xC2.
        let decoded = text.as_bytes();
        let is_control = |at: usize| decoded.get(at + 1).is_some_and(|&next| next < 0xa0);
        self.charset.has_high_controls |= memchr::memchr_iter(0xc2, decoded).any(is_control);
        let Some(subset) = self.charset.subset else { return };
        let is_lacking = |&(_, c): &(usize, char)| {
            !c.is_ascii() && self.checked.insert(c) && !self.charset.has(c)
        };
        if let Some((at, _)) = text.char_indices().find(is_lacking) {
            self.charset.subset = None;
            let message = format!(
                "the file has characters that its declared encoding lacks; it is read as {}",
                subset.superset(self.charset.encoding)
            );
            self.doubt.get_or_insert_with(|| (at, Code::Encoding.diagnostic(message)));
        }
    }

    fn malformed(&self, byte: u8) -> Error {
        let encoding = match self.charset.subset {
            Some(Subset::Tis620) => "TIS-620",
            // No other part has a gap.
            Some(Subset::Iso8859) => "ISO-8859-11",
            Some(Subset::Gb2312) => "GB2312",
            _ => self.charset.label(),
        };
        let message = format!(
            "the byte 0x{byte:02X} is not valid in {encoding}; correct the declaration or save the file as {encoding}"
        );
        Code::Encoding.diagnostic(message).into()
    }
}

/// The longest start of `bytes` that is UTF-8.
fn valid_start(bytes: &[u8]) -> &str {
    // This checks several times as fast as `str::from_utf8`, and borrows what is valid.
    let whole = |bytes| match UTF_8.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(Cow::Borrowed(text)) => Some(text),
        _ => None,
    };
    whole(bytes).or_else(|| whole(&bytes[..Encoding::utf8_valid_up_to(bytes)])).unwrap_or_default()
}

/// Gives the bytes 0x80 to 0x9F their meaning in ISO 8859. `out` has a character for each byte of `raw` from `start` on.
fn restore_controls(raw: &[u8], out: &mut String, start: usize) {
    let control = |byte: &u8| Some(char::from(*byte)).filter(|&c| is_high_control(c));
    if raw.iter().any(|byte| control(byte).is_some()) {
        let decoded = out.split_off(start);
        let pairs = raw.iter().zip(decoded.chars());
        out.extend(pairs.map(|(byte, c)| control(byte).unwrap_or(c)));
    }
}
