//! Generated code is compiled here, and documents run through it in both directions.

mod debug;
mod editing;
mod encodings;
mod judge;
mod mutations;
mod reading;
mod repetition;
mod roots;
mod serde_forms;
mod settings;
mod shortcuts;
mod style;
mod verdicts;
mod versions;
mod wildcards;
mod writing;
mod wsdl;

use fieldbind_support::{Document, ReadOptions, Root, WriteOptions};

macro_rules! twins {
    ($($name:ident),*) => {$(
        #[allow(dead_code)]
        mod $name {
            include!(concat!("cases/", stringify!($name), ".rs"));
        }
    )*};
}

twins!(content, values, derivation, namespaces, version11, service, envelope, comfort, storage);

fn strict<T: Root>(xml: &str) -> Document<T> {
    Document::read(xml.as_bytes(), &ReadOptions::strict()).unwrap()
}

fn lenient<T: Root>(xml: &str) -> Document<T> {
    Document::read(xml.as_bytes(), &ReadOptions::lenient()).unwrap()
}

/// The document without white space between its elements, and without its declaration.
fn compact<T: Root>(document: &Document<T>) -> String {
    let text = String::from_utf8(document.to_bytes_with(&WriteOptions::compact()).unwrap());
    text.unwrap().rsplit("?>").next().unwrap().to_owned()
}

/// Holds a document against the text that it was read from, with its style and without.
#[track_caller]
fn assert_comes_back<T: Root>(xml: &str) {
    assert_eq!(String::from_utf8(lenient::<T>(xml).to_bytes().unwrap()).unwrap(), xml);
    let plain = Document::<T>::read(xml.as_bytes(), &ReadOptions::lenient().keep_style(false));
    assert_writes(&plain.unwrap(), xml);
}

#[track_caller]
fn assert_writes<T: Root>(document: &Document<T>, expected: &str) {
    let written = document.to_bytes().unwrap();
    let difference = fieldbind_tests::lossless::difference(expected.as_bytes(), &written);
    assert_eq!(difference, None, "{expected}\n{}", String::from_utf8_lossy(&written));
}
