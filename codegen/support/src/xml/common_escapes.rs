//! A short way to decode an attribute value that has only line ends, tabs, `>` and the five predefined entities.
//!
//! Nearly all values that need decoding are of this kind. One search finds what has to be replaced, and its result
//! also tells the recorder of style how the value is spelled. All other values, and so all faults, are left to
//! [`Entities`](super::entities::Entities).

use super::style::is_notable;
use crate::value::scan::{matching_bytes, part_of};

/// This bounds the list of escapes, which the limits on memory do not count.
const LONGEST_VALUE: usize = 64 << 10;

/// How a character of an attribute value is commonly written, if not as itself (XML 1.0, 3.3.3 and 4.6).
#[derive(Clone, Copy)]
pub(super) enum Common {
    ReturnAndFeed,
    Feed,
    Return,
    Tab,
    /// A `>` as it is. It needs no decoding, but its spelling is recorded because other files have `&gt;`.
    BareGreater,
    Quote,
    Ampersand,
    Less,
    Greater,
    Apostrophe,
}

impl Common {
    pub const COUNT: usize = Self::Apostrophe as usize + 1;

    #[inline(always)]
    fn at_start_of(text: &[u8]) -> Option<Self> {
        Some(match text {
            [b'\r', b'\n', ..] => Self::ReturnAndFeed,
            [b'\n', ..] => Self::Feed,
            [b'\r', ..] => Self::Return,
            [b'\t', ..] => Self::Tab,
            [b'>', ..] => Self::BareGreater,
            _ => [Self::Quote, Self::Ampersand, Self::Less, Self::Greater, Self::Apostrophe]
                .into_iter()
                .find(|entity| text.starts_with(entity.spelling().as_bytes()))?,
        })
    }

    #[inline(always)]
    pub fn spelling(self) -> &'static str {
        match self {
            Self::ReturnAndFeed => "\r\n",
            Self::Feed => "\n",
            Self::Return => "\r",
            Self::Tab => "\t",
            Self::BareGreater => ">",
            Self::Quote => "&quot;",
            Self::Ampersand => "&amp;",
            Self::Less => "&lt;",
            Self::Greater => "&gt;",
            Self::Apostrophe => "&apos;",
        }
    }

    #[inline(always)]
    pub fn character(self) -> char {
        match self {
            Self::ReturnAndFeed | Self::Feed | Self::Return | Self::Tab => ' ',
            Self::BareGreater | Self::Greater => '>',
            Self::Quote => '"',
            Self::Ampersand => '&',
            Self::Less => '<',
            Self::Apostrophe => '\'',
        }
    }
}

/// The index of a character in the decoded value, and how it was written.
pub(super) type Escape = (u32, Common);

/// Appends the meaning of a value and lists its escapes, if it has only common ones. Otherwise `out` is unchanged.
pub(super) fn decode(raw: &str, out: &mut String, escapes: &mut Vec<Escape>) -> Option<()> {
    if raw.len() > LONGEST_VALUE {
        return None;
    }
    let (start, mut copied) = (out.len(), 0);
    out.reserve(raw.len());
    escapes.clear();
    for at in matching_bytes(raw.as_bytes(), is_notable) {
        // This is the line feed of a pair that has been replaced.
        if at < copied {
            continue;
        }
        let Some(common) = Common::at_start_of(&raw.as_bytes()[at..]) else {
            out.truncate(start);
            return None;
        };
        out.push_str(part_of(raw, copied..at));
        escapes.push(((out.len() - start) as u32, common));
        out.push(common.character());
        copied = at + common.spelling().len();
    }
    out.push_str(part_of(raw, copied..raw.len()));
    Some(())
}
