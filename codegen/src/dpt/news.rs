//! What a newer `knx_master.xml` has that a table lacks or says otherwise.

use std::fmt::Write;
use std::fs::File;
use std::path::Path;

use fieldbind_support::{AnyElement, Document, ReadOptions};

use super::lower::lower;
use super::model::{Encoding, Field, Id, Layout, Table};
use crate::error::{Place, Result};

/// The entries to add or to review, in the table's notation.
pub(crate) fn news(master: &Path, table_path: &Path, table: &str) -> Result<String> {
    let table = lower(table_path, table)?;
    let entries = super::master::entries(&read(master)?);
    if entries.iter().all(|(_, text)| text.is_none()) {
        let cause = "it has no datapoint formats; master data has them from schema 12";
        return Err(Place::whole_file(master).error(cause));
    }
    let mut news = String::new();
    for (id, text) in entries {
        let remark = match (table.entries.get(&id), &text) {
            (None, None) => "New, and without a format in the master data.".to_owned(),
            (None, Some(_)) => "New.".to_owned(),
            (Some(ours), Some(text)) if id.sub.is_some() => {
                let theirs = meaning_of_text(id, text);
                let fingerprint = fingerprint(&theirs);
                if theirs == meaning(&table, &ours.layout)
                    || ours.master.as_ref() == Some(&fingerprint)
                {
                    continue;
                }
                format!(
                    "Changed. To keep the table's entry as it is, give it master = \"{fingerprint}\"."
                )
            }
            (Some(_), _) => continue,
        };
        let entry = text.map_or(format!("# \"{id}\""), |text| format!("\"{id}\" = {text}"));
        let _ = writeln!(news, "# {remark}\n{entry}");
    }
    Ok(news)
}

fn read(path: &Path) -> Result<AnyElement> {
    let place = Place::whole_file(path);
    let file =
        File::open(path).map_err(|error| place.error(format!("cannot read the file: {error}")))?;
    Document::read(file, &ReadOptions::lenient()).map(|document| document.root).map_err(|error| {
        let found = error.diagnostic();
        let (line, column) = (found.line().unwrap_or(0), found.column().unwrap_or(0));
        Place { line, column, ..place }.error(found.message())
    })
}

/// An entry that our rules refuse means only itself, and so counts as changed.
fn meaning_of_text(id: Id, text: &str) -> String {
    // Its own name may be unfit for Rust, which is no concern here.
    let named = text.replacen('{', "{ rust = \"Entry\",", 1);
    let main = format!("\"{}\" = {{ like = \"{id}\" }}", id.main);
    match lower(Path::new(""), &format!("format = 1\n[types]\n{main}\n\"{id}\" = {named}")) {
        Ok(table) => meaning(&table, &table.entries[&id].layout),
        Err(_) => text.to_owned(),
    }
}

/// All that the master data can say about a layout, and no names. Whether a single bit is a flag, a
/// label or a validity bit is our own reading.
fn meaning(table: &Table, layout: &Layout) -> String {
    let unit = layout.scalar().and_then(|field| field.unit.as_deref()).unwrap_or_default();
    let wide = layout.fields.iter().filter(|field| field.width != 1);
    let fields =
        wide.map(|field| format!("{}+{} {}", field.start, field.width, codes(table, field)));
    let fields: Vec<_> = fields.collect();
    format!("{} {:?} {} {}", layout.bits, layout.reserved, unit.to_lowercase(), fields.join(" "))
}

fn codes(table: &Table, field: &Field) -> String {
    match &field.encoding {
        Encoding::Labels(name) => {
            let codes: Vec<_> = table.enumerations[name].labels.iter().map(|it| it.code).collect();
            match codes[..] {
                [first, .., last] if usize::from(last - first) + 1 == codes.len() => {
                    format!("{first}..{last} 1")
                }
                _ => format!("{codes:?}"),
            }
        }
        Encoding::Integer(it) if it.modulo > 0 => format!("0..{} 1", it.modulo - 1),
        Encoding::Integer(it) => {
            format!("{}..{} {}", it.min - it.offset, it.max - it.offset, it.real(1) as f32)
        }
        Encoding::Step => "0..7 1".to_owned(),
        Encoding::Float16(min, max) | Encoding::Float32(min, max) => format!("F {min}..{max}"),
        Encoding::Text(charset) => (*charset).to_owned(),
        Encoding::Flag | Encoding::Ipv6 => String::new(),
    }
}

/// FNV-1a. Tables store it, so it must never change.
fn fingerprint(meaning: &str) -> String {
    let step = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    format!("{:08x}", meaning.bytes().fold(0x811c_9dc5, step))
}
