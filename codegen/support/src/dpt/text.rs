//! Text in a payload.

use core::fmt::{self, Write};

use super::error::Fault;
use super::table::Charset;

/// Text that is borrowed from a payload, whatever its character set there.
#[derive(Clone, Copy)]
pub struct Text<'a>(Source<'a>);

#[derive(Clone, Copy)]
enum Source<'a> {
    Unicode(&'a str),
    Latin1(&'a [u8]),
    One(char),
}

impl<'a> Text<'a> {
    /// Its characters.
    pub fn chars(self) -> impl Iterator<Item = char> {
        let (unicode, latin, one) = match self.0 {
            Source::Unicode(text) => (text, &[][..], None),
            Source::Latin1(octets) => ("", octets, None),
            Source::One(character) => ("", &[][..], Some(character)),
        };
        unicode.chars().chain(latin.iter().map(|&octet| char::from(octet))).chain(one)
    }

    pub(super) fn as_str(self) -> Option<&'a str> {
        if let Source::Unicode(text) = self.0 { Some(text) } else { None }
    }

    pub(super) fn one(character: char) -> Self {
        Self(Source::One(character))
    }

    pub(super) fn decode(octets: &'a [u8], charset: Charset) -> Result<Self, Fault> {
        match charset {
            Charset::Latin1 => Ok(Self(Source::Latin1(octets))),
            Charset::Ascii if !octets.is_ascii() => Err(Fault::Character),
            _ => str::from_utf8(octets).map(Self::from).map_err(|_| Fault::Character),
        }
    }

    /// Returns how many octets it took.
    pub(super) fn encode(self, room: &mut [u8], charset: Charset) -> Result<usize, Fault> {
        let (mut length, too_long) = (0, Fault::TooLong(room.len()));
        for character in self.chars() {
            let mut buffer = [0; 4];
            let octets = match (charset, u8::try_from(character)) {
                (Charset::Utf8, _) => character.encode_utf8(&mut buffer).as_bytes(),
                (Charset::Latin1, Ok(octet)) | (Charset::Ascii, Ok(octet @ ..0x80)) => &[octet],
                _ => return Err(Fault::Character),
            };
            room.get_mut(length..length + octets.len()).ok_or(too_long)?.copy_from_slice(octets);
            length += octets.len();
        }
        Ok(length)
    }
}

impl<'a> From<&'a str> for Text<'a> {
    fn from(text: &'a str) -> Self {
        Self(Source::Unicode(text))
    }
}

impl PartialEq for Text<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.chars().eq(other.chars())
    }
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.chars().try_for_each(|character| f.write_char(character))
    }
}

impl fmt::Debug for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        self.chars().flat_map(char::escape_debug).try_for_each(|it| f.write_char(it))?;
        f.write_char('"')
    }
}

/// Up to `N` bytes of UTF-8.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct InlineText<const N: usize> {
    bytes: [u8; N],
    length: usize,
}

impl<const N: usize> InlineText<N> {
    pub(super) fn new(text: Text<'_>) -> Option<Self> {
        let mut bytes = [0; N];
        text.encode(&mut bytes, Charset::Utf8).ok().map(|length| Self { bytes, length })
    }

    #[allow(missing_docs)]
    pub fn as_str(&self) -> &str {
        str::from_utf8(&self.bytes[..self.length]).unwrap_or_default()
    }
}

impl<const N: usize> fmt::Debug for InlineText<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}
