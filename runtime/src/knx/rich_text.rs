//! The text of a comment, which ETS stores as RTF.

use std::borrow::Cow;

use encoding_rs::{Encoding, WINDOWS_1252};

/// Groups that hold no text for the reader.
const HIDDEN: [&str; 9] = [
    "fonttbl",
    "colortbl",
    "stylesheet",
    "info",
    "pict",
    "object",
    "listtable",
    "listoverridetable",
    "fldinst",
];

/// Drops the formatting. Text that is not RTF stays as it is.
pub(super) fn plain(text: &str) -> Cow<'_, str> {
    if !text.trim_start().starts_with("{\\rtf") {
        return text.into();
    }
    let mut reader = Reader {
        rest: text.trim_start(),
        group: Group { is_hidden: false, substitutes: 1 },
        outer: Vec::new(),
        to_drop: 0,
        encoding: WINDOWS_1252,
        bytes: Vec::new(),
        units: Vec::new(),
    };
    while reader.step().is_some() {}
    reader.flush();
    String::from_utf16_lossy(&reader.units).into()
}

#[derive(Clone, Copy)]
struct Group {
    is_hidden: bool,
    /// How many characters follow each `\u` for readers without Unicode.
    substitutes: usize,
}

struct Reader<'a> {
    rest: &'a str,
    group: Group,
    outer: Vec<Group>,
    to_drop: usize,
    encoding: &'static Encoding,
    /// A run of `\'hh`, since one character may take several.
    bytes: Vec<u8>,
    /// UTF-16, since `\u` writes a surrogate pair as two.
    units: Vec<u16>,
}

impl<'a> Reader<'a> {
    fn step(&mut self) -> Option<()> {
        match self.next()? {
            '{' => self.outer.push(self.group),
            '}' => {
                (self.group, self.to_drop) = (self.outer.pop()?, 0);
                self.outer.last()?;
            }
            '\\' => self.control()?,
            '\r' | '\n' => {}
            c => self.put(c),
        }
        Some(())
    }

    fn control(&mut self) -> Option<()> {
        let word = self.take_while(|c| c.is_ascii_alphabetic());
        if word.is_empty() {
            return self.symbol();
        }
        let number = self.take_while(|c| c.is_ascii_digit() || c == '-').parse::<i32>().ok();
        self.rest = self.rest.strip_prefix(' ').unwrap_or(self.rest);
        match (word, number) {
            ("u", Some(unit)) => {
                self.flush();
                // RTF writes the upper half as negative numbers.
                self.units.extend((!self.group.is_hidden).then_some(unit as u16));
                self.to_drop = self.group.substitutes;
            }
            ("uc", Some(count)) => self.group.substitutes = count.try_into().unwrap_or(1),
            ("ansicpg", Some(page)) => self.encoding = encoding_of(page).unwrap_or(self.encoding),
            _ if HIDDEN.contains(&word) => self.group.is_hidden = true,
            _ => character_of(word).into_iter().for_each(|c| self.put(c)),
        }
        Some(())
    }

    fn symbol(&mut self) -> Option<()> {
        match self.next()? {
            '\'' => {
                let (digits, rest) = self.rest.split_at_checked(2)?;
                self.rest = rest;
                if self.is_shown() {
                    self.bytes.extend(u8::from_str_radix(digits, 16));
                }
            }
            '*' => self.group.is_hidden = true,
            '~' => self.put('\u{a0}'),
            '_' => self.put('\u{2011}'),
            '\r' | '\n' => self.put('\n'),
            c @ ('\\' | '{' | '}') => self.put(c),
            _ => {}
        }
        Some(())
    }

    /// Counts one character off the substitutes.
    fn is_shown(&mut self) -> bool {
        let is_substitute = self.to_drop > 0;
        self.to_drop = self.to_drop.saturating_sub(1);
        !is_substitute && !self.group.is_hidden
    }

    fn put(&mut self, c: char) {
        if self.is_shown() {
            self.flush();
            self.units.extend_from_slice(c.encode_utf16(&mut [0; 2]));
        }
    }

    fn flush(&mut self) {
        self.units.extend(self.encoding.decode_without_bom_handling(&self.bytes).0.encode_utf16());
        self.bytes.clear();
    }

    fn next(&mut self) -> Option<char> {
        let c = self.rest.chars().next()?;
        self.rest = &self.rest[c.len_utf8()..];
        Some(c)
    }

    fn take_while(&mut self, wanted: fn(char) -> bool) -> &'a str {
        let (taken, rest) =
            self.rest.split_at(self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }
}

fn character_of(word: &str) -> Option<char> {
    Some(match word {
        "par" | "line" | "row" | "sect" | "page" => '\n',
        "tab" | "cell" => '\t',
        "emdash" => '—',
        "endash" => '–',
        "bullet" => '•',
        "lquote" => '‘',
        "rquote" => '’',
        "ldblquote" => '“',
        "rdblquote" => '”',
        _ => return None,
    })
}

fn encoding_of(page: i32) -> Option<&'static Encoding> {
    let label = match page {
        932 => "shift_jis".into(),
        936 => "gbk".into(),
        949 => "euc-kr".into(),
        950 => "big5".into(),
        _ => format!("windows-{page}"),
    };
    Encoding::for_label(label.as_bytes())
}

#[cfg(test)]
mod tests {
    use super::plain;

    #[test]
    fn only_the_text_of_rtf_is_left() {
        for (rtf, text) in [
            (r"C:\temp {as it is}", r"C:\temp {as it is}"),
            (r"{\rtf1{\fonttbl{\f0 Arial;}}{\*\x y}\f0\b T\'fcr\b0  \{1\}\par}", "Tür {1}\n"),
            (r"{\rtf1\ansicpg1251 \'c4\'ee\'ec}", "Дом"),
            (r"{\rtf1 \u8364?{\uc2\u-10179??\u-9055\'3f\'3f}!}", "€💡!"),
            (r"{\rtf1 cut off\'e", "cut off"),
        ] {
            assert_eq!(plain(rtf), text);
        }
    }
}
