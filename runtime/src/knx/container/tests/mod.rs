//! Whole containers of invented content, and the helpers that build them.

mod folders;
mod opening;
mod passwords;
mod saving;

use std::fs;
use std::io::{self, Cursor, Read, Write};
use std::path::Path;

use zip::unstable::write::FileOptionsExt;
use zip::write::SimpleFileOptions;
use zip::{AesMode, CompressionMethod, DateTime, ZipArchive, ZipWriter};

use super::*;
use crate::shared::error::ErrorKind;
use crate::shared::limits::Limits;

const INSTALLATION: &str = "<Installation Name='Lighthouse'/>";
const PROJECT: [(&str, &str); 5] = [
    ("knx_master.xml", "<MasterData/>"),
    ("M-00FA/Hardware.xml", "<Hardware Name='Foghorn'/>"),
    ("P-01C3/project.xml", "<ProjectInformation Name='Coast'/>"),
    ("P-01C3/0.xml", INSTALLATION),
    ("P-01C3.signature", "c2lnbmVk"),
];

fn deflated() -> SimpleFileOptions {
    let time = DateTime::from_date_and_time(2021, 3, 4, 5, 6, 8).unwrap();
    SimpleFileOptions::default().last_modified_time(time)
}

fn stored() -> SimpleFileOptions {
    deflated().compression_method(CompressionMethod::Stored)
}

fn zip_with(
    files: &[(impl AsRef<str>, impl AsRef<[u8]>)],
    options: zip::write::FileOptions<'_, '_, ()>,
) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        zip.start_file(name.as_ref(), options).unwrap();
        zip.write_all(content.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn zip(files: &[(impl AsRef<str>, impl AsRef<[u8]>)]) -> Vec<u8> {
    zip_with(files, deflated())
}

/// The `P-01C3.zip` of ETS 4 and 5.
fn zip_crypto_project(key: &[u8]) -> Vec<u8> {
    let files = [("project.xml", PROJECT[2].1), ("0.xml", INSTALLATION)];
    zip_with(&files, deflated().with_deprecated_encryption(key).unwrap())
}

fn around(project: &[u8]) -> Vec<u8> {
    zip_with(&[("knx_master.xml", &b"<MasterData/>"[..]), ("P-01C3.zip", project)], stored())
}

fn with_password(password: &str) -> Options {
    Options::new().password(password)
}

fn from_bytes_with(bytes: Vec<u8>, options: &Options) -> Result<Container, ContainerError> {
    Container::open(&Input::from_bytes(bytes, options), options, &mut |_, _| ())
}

fn open_with(path: &Path, options: &Options) -> Result<Container, ContainerError> {
    Container::open(&Input::open(path, &options.limits).unwrap(), options, &mut |_, _| ())
}

impl Container {
    fn find(&self, name: &str) -> Option<&Entry> {
        self.position(name).map(|position| &self.entries[position])
    }

    fn is_signed(&self) -> bool {
        self.signed_folders().next().is_some()
    }
}

fn from_bytes(bytes: Vec<u8>) -> Result<Container, ContainerError> {
    from_bytes_with(bytes, &Options::default())
}

fn open(path: &Path) -> Result<Container, ContainerError> {
    open_with(path, &Options::default())
}

fn names(container: &Container) -> Vec<&str> {
    container.entries().iter().map(Entry::name).collect()
}

fn try_text(container: &Container, name: &str) -> io::Result<String> {
    io::read_to_string(container.read(container.find(name).unwrap())?)
}

fn text(container: &Container, name: &str) -> String {
    try_text(container, name).unwrap()
}

fn is_installation(entry: &Entry) -> bool {
    matches!(entry.kind(), Kind::Installation { .. })
}

const EDITED: &str = "<Installation Name='Harbour office'/>";

fn save_edited(container: &Container, target: &Path) -> Result<(), ContainerError> {
    container.save(target, is_installation, |_, output| output.write_all(EDITED.as_bytes()))
}

fn edited(container: &Container) -> Vec<u8> {
    let mut saved = Cursor::new(Vec::new());
    container
        .write_to(&mut saved, is_installation, |_, out| out.write_all(EDITED.as_bytes()))
        .unwrap();
    saved.into_inner()
}

fn position(bytes: &[u8], wanted: &[u8]) -> usize {
    bytes.windows(wanted.len()).position(|window| window == wanted).unwrap()
}
