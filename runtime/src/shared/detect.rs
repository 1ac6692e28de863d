//! Tells what an input is from its content, never from its name.

use std::fs::File;
use std::path::PathBuf;

use fieldbind_support::internal::{Quoted, root_name};
use fieldbind_support::value::QName;

use crate::shared::error::{Error, ErrorKind};
use crate::shared::input::{Input, xml_files};
use crate::shared::limits::Limits;
use crate::shared::options::Options;
use crate::shared::source::Source;

/// Enough for every signature that is looked for.
const HEAD_BYTES: u64 = 1024;
/// An INI file may start with a licence and a history of changes.
const TEXT_HEAD_BYTES: u64 = 256 << 10;
const SAMPLED_FILES: usize = 16;

/// How the inputs of one format are told from all others.
pub(crate) struct Format {
    /// Follows "expected" in a refusal.
    pub(crate) description: &'static str,
    pub(crate) recognises: fn(&Shape) -> bool,
}

impl Format {
    /// Refuses an input that is of another format.
    pub(crate) fn expect(&self, input: &Input, options: &Options) -> Result<(), Error> {
        let shape = Shape::of(input, &options.limits)?;
        if (self.recognises)(&shape) { Ok(()) } else { Err(shape.refusal(input, self.description)) }
    }
}

/// As much of an input as a format needs to recognise its own.
pub(crate) enum Shape {
    /// A folder, with the root elements of its first few XML files.
    Folder(Vec<QName>),
    Zip,
    /// An XML document, with the name of its root element.
    Xml(QName),
    /// Any other file.
    Foreign(Foreign),
}

/// A file that is neither XML nor an archive.
pub(crate) struct Foreign {
    /// A phrase for what it looks like.
    likeness: String,
    /// The names in square brackets that start its first lines, in lower case.
    pub(crate) headings: Vec<String>,
    /// Its first bytes.
    pub(crate) head: Vec<u8>,
}

impl Shape {
    /// Fails for an empty file, and for XML that breaks before its first element is complete.
    pub(crate) fn of(input: &Input, limits: &Limits) -> Result<Self, Error> {
        match input {
            Input::Folder(folder) => {
                let root =
                    |path: PathBuf| root_name(File::open(path).ok()?, &limits.of_reader()).ok()?;
                Ok(Self::Folder(
                    xml_files(folder).take(SAMPLED_FILES).flatten().filter_map(root).collect(),
                ))
            }
            Input::File(source, _) => Self::of_file(source, limits)
                .map_err(|error| error.in_file(input.name().as_deref())),
        }
    }

    fn of_file(source: &Source, limits: &Limits) -> Result<Self, Error> {
        if source.is_zip()? {
            return Ok(Self::Zip);
        }
        let fault = match root_name(source.reader(), &limits.of_reader()) {
            Ok(Some(root)) => return Ok(Self::Xml(root)),
            Ok(None) => Error::new(ErrorKind::Damaged, "the file ends before its first element"),
            Err(error) => error.into(),
        };
        let head = source.head(HEAD_BYTES)?;
        match without_padding(&head).trim_ascii() {
            [] if source.size() > HEAD_BYTES => Err(fault),
            [] => Err(Error::new(ErrorKind::Damaged, "the file is empty")),
            [b'<', ..] => Err(fault),
            text => {
                let (likeness, head) = (likeness(&head, text), source.head(TEXT_HEAD_BYTES)?);
                let headings = headings(&without_padding(&head));
                Ok(Self::Foreign(Foreign { likeness, headings, head }))
            }
        }
    }

    /// The error for an input that none of the `formats` takes.
    pub(crate) fn refusal(&self, input: &Input, formats: &str) -> Error {
        let found = match self {
            Self::Folder(_) => "a folder".into(),
            Self::Zip => "a zip archive".into(),
            Self::Xml(root) => describe_root(root),
            Self::Foreign(foreign) => foreign.likeness.clone(),
        };
        let message = format!("this looks like {found}; expected {formats}");
        Error::new(ErrorKind::UnknownFormat, message).in_file(input.name().as_deref())
    }
}

/// Without byte order marks and NULs, the ASCII of every encoding looks the same.
fn without_padding(bytes: &[u8]) -> Vec<u8> {
    let is_padding = |byte: &u8| matches!(byte, 0 | 0xBB | 0xBF | 0xEF | 0xFE | 0xFF);
    bytes.iter().copied().filter(|byte| !is_padding(byte)).collect()
}

fn headings(text: &[u8]) -> Vec<String> {
    let text = String::from_utf8_lossy(text);
    let names =
        text.split(['\r', '\n']).filter_map(|line| line.trim().strip_prefix('[')?.split_once(']'));
    names.map(|(name, _)| name.trim().to_ascii_lowercase()).collect()
}

fn describe_root(root: &QName) -> String {
    let name = Quoted(root.local());
    match root.namespace() {
        _ if root.local().eq_ignore_ascii_case("html") => "a web page".into(),
        "http://www.w3.org/2001/XMLSchema" => "an XML schema".into(),
        "" => format!("XML with the root element {name} and no namespace"),
        other => format!("XML with the root element {name} in the namespace {}", Quoted(other)),
    }
}

fn likeness(head: &[u8], text: &[u8]) -> String {
    if let Some(known) = infer::get(head) {
        return format!("a .{} file", known.extension());
    }
    let is_binary = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    match text {
        _ if text.iter().any(is_binary) => "binary data",
        _ if text.starts_with(b"version https://git-lfs") => "a Git LFS pointer to the real file",
        _ if is_opc_export(text) => {
            "the OPC export of ETS (.esf), which has no datapoint types; \
             in ETS, export the project or its group addresses instead"
        }
        [b'[', letter, ..] if letter.is_ascii_alphabetic() => "an INI file",
        [b'{' | b'[', ..] => "JSON",
        _ => "text that is not XML",
    }
    .into()
}

/// Its lines are `Main.Middle.1/2/3`, a name and a type such as `EIS 1 'Switching' (1 Bit)`, between tabs.
fn is_opc_export(text: &[u8]) -> bool {
    String::from_utf8_lossy(text).lines().any(|line| {
        let mut cells = line.split('\t');
        let has_path = cells.next().is_some_and(|path| path.contains('.') && path.contains('/'));
        has_path
            && cells.nth(1).is_some_and(|ty| ty.starts_with("EIS ") || ty.starts_with("Uncertain"))
    })
}
