//! What was read comes back byte for byte, and an edit changes only itself.

use fieldbind::{csml, d2000, esi, iso15745, knx};
use fieldbind_support::{AnyElement, Document, ReadOptions};
use fieldbind_tests::archive::Files;
use fieldbind_tests::command::TempFile;
use fieldbind_tests::edits::try_edits;
use fieldbind_tests::lossless::changed_bytes;
use fieldbind_tests::{corpus, fieldbind, sample};

use crate::restyle::{Style, restyle};
use crate::*;

/// Tries `count` edits of each kind with the types of the format that `folder` starts with.
fn edit(folder: &str, name: &str, bytes: &[u8], count: usize) -> [usize; 3] {
    match folder.split('/').next().unwrap() {
        "knx" => try_edits::<knx::schema::Knx>(name, bytes, count),
        "csml" => try_edits::<csml::schema::Root>(name, bytes, count),
        "esi" => try_edits::<esi::schema::Root>(name, bytes, count),
        "d2000" => try_edits::<d2000::schema::Export>(name, bytes, count),
        _ => try_edits::<iso15745::schema::Root>(name, bytes, count),
    }
}

fn add(total: &mut [usize; 3], more: [usize; 3]) {
    total.iter_mut().zip(more).for_each(|(total, more)| *total += more);
}

/// Gives the lines uneven indentation, blank lines and line ends.
fn untidy(text: &str) -> String {
    let gaps = ["\n", "\n\n ", "\r\n\t", "\n", " \n", "\n", "\r\n"].into_iter().cycle();
    text.split(">\n")
        .zip(gaps)
        .map(|(line, gap)| format!("{line}>{gap}"))
        .collect::<String>()
        .trim_end()
        .strip_suffix('>')
        .unwrap()
        .to_owned()
}

fn in_several_styles(text: &str) -> Vec<String> {
    let lines = || text.lines().map(str::trim);
    let mut styles = vec![
        text.to_owned(),
        text.replace('\n', "\r\n").replace("  ", "\t"),
        lines().collect::<Vec<_>>().join(" ").replace("> <", "><"),
        untidy(text),
    ];
    let others = [Style::Prefixes, Style::Cdata, Style::References, Style::Markup];
    styles.extend(others.map(|style| restyle(text, style)));
    styles
}

#[test]
fn a_random_edit_changes_only_itself_in_every_style() {
    for subject in SUBJECTS {
        let mut total = [0; 3];
        for (number, text) in in_several_styles(&subject.text()).iter().enumerate() {
            let name = format!("{} in style {number}", subject.file);
            add(&mut total, edit(subject.folder, &name, declared("UTF-8", text).as_bytes(), 6));
        }
        assert!(total[0] >= 24 && total[1] >= 24, "{}: {total:?}", subject.file);
    }
}

#[test]
fn rewrite_gives_back_every_sample() {
    for folder in ["csml", "d2000", "esi", "iso15745", "knx"] {
        let files = Files::of_folder(sample(folder)).0.into_iter();
        for (name, bytes) in
            files.filter(|(name, _)| name.contains(".x") && !name.contains("texts/"))
        {
            let copy = TempFile::new("copy.xml", "");
            fieldbind!("rewrite", sample(folder).join(&name), "-o", copy).text();
            assert_eq!(changed_bytes(&bytes, &copy.bytes()), None, "{name}");
        }
    }
}

#[test]
fn whatever_lenient_reading_accepts_comes_back() {
    let mut count = 0;
    for text in crate::well_formed::all_documents() {
        if let Ok(document) = Document::<AnyElement>::read(text.as_bytes(), &ReadOptions::lenient())
        {
            assert_eq!(changed_bytes(text.as_bytes(), &document.to_bytes().unwrap()), None);
            count += 1;
        }
    }
    assert!(count > 1000, "{count}");
}

#[test]
fn an_archive_keeps_the_order_and_the_stored_bytes_of_what_was_not_edited() {
    let stored = |file: &TempFile| -> Vec<(String, Vec<u8>)> {
        let mut archive = zip::ZipArchive::new(std::io::Cursor::new(file.bytes())).unwrap();
        let member = |index| {
            let (mut member, mut bytes) = (archive.by_index_raw(index).unwrap(), Vec::new());
            std::io::copy(&mut member, &mut bytes).unwrap();
            (String::from_utf8_lossy(member.name_raw()).into_owned(), bytes)
        };
        (0..KNX.files().0.len()).map(member).collect()
    };
    let options = zip::write::SimpleFileOptions::default().compression_level(Some(1));
    let (file, copy) = (
        TempFile::new("a.knxproj", KNX.files().zipped_with(options)),
        TempFile::new("b.knxproj", ""),
    );
    let mut project = knx::Project::open(&*file).unwrap();
    project.edit(KNX.file).unwrap().created_by = Some("a test".into());
    project.save(&*copy).unwrap();
    let pairs = stored(&file).into_iter().zip(stored(&copy));
    let changed: Vec<_> =
        pairs.filter(|(old, new)| old != new).map(|(old, new)| [old.0, new.0]).collect();
    assert_eq!(changed, [[KNX.file; 2]]);
}

#[test]
#[ignore = "needs the corpus"]
fn a_random_edit_of_a_real_file_changes_only_itself() {
    fieldbind_tests::needs_corpus!();
    // Each edit writes and parses the whole file, which is slow in a debug build.
    const LARGEST: usize = 150_000;
    let mut files = Vec::new();
    for (corpus_folder, folder) in [("csml", "csml"), ("profiles", "iso15745")] {
        for entry in corpus::manifest(corpus_folder, &[".xml", ".xdd", ".xdc"]) {
            let name = entry.path.display().to_string();
            let folder = if name.contains("/esi/") { "esi" } else { folder };
            files.push((folder, name, std::fs::read(&entry.path).unwrap()));
        }
    }
    for entry in corpus::manifest("knx", &[".knxproj", ".knxprod"]) {
        let parts = Files::of_zip(&std::fs::read(&entry.path).unwrap()).0.into_iter();
        let parts = parts.filter(|(name, _)| name.ends_with("/0.xml") || name.contains("_A-"));
        files.extend(
            parts
                .take(2)
                .map(|(name, bytes)| ("knx", format!("{}!{name}", entry.path.display()), bytes)),
        );
    }
    let mut total = [0; 3];
    for (folder, name, bytes) in files {
        if bytes.len() < LARGEST && fieldbind::Options::new().read(&bytes[..]).is_ok() {
            add(&mut total, edit(folder, &name, &bytes, 3));
        }
    }
    assert!(total.iter().all(|&count| count > 150), "{total:?}");
}
