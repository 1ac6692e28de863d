//! Each limit refuses by name, can be changed, and needs little memory. No path leaves its folder.

use std::ffi::OsString;
use std::process::Command;

use fieldbind::{ErrorKind, Limits, Options};
use fieldbind_tests::command::{TempFile, run};
use fieldbind_tests::large::repeat;

use crate::*;

/// Runs the command after some settings of the shell.
pub fn in_shell(settings: &str, arguments: Vec<OsString>) -> Outcome {
    let script = format!(r#"{settings}; exec "$0" "$@""#);
    run(Command::new("sh")
        .args(["-c", &script, env!("CARGO_BIN_EXE_fieldbind-under-test")])
        .args(arguments))
}

/// Under a cap of 2 GiB, where the system has one.
#[track_caller]
fn refuses(words: &str, path: &std::path::Path) -> String {
    let arguments: Vec<OsString> = words.split(' ').map(Into::into).chain([path.into()]).collect();
    let outcome = match cfg!(target_os = "linux") {
        true => in_shell("ulimit -v 2097152", arguments),
        false => run(command_line!().args(arguments)),
    };
    let message = outcome.refusal("limit");
    assert!(message.contains("the limit of"), "{message}");
    message
}

#[test]
fn a_document_is_refused_by_its_size_before_it_is_read() {
    for subject in SUBJECTS {
        let placed = subject.with(subject.text() + &" ".repeat(70_000));
        placed.run("show --limit document=100kB").text();
        refuses("show --limit document=64KiB", &placed.path);
        let file =
            std::fs::File::options().write(true).open(placed.folder.path().join(subject.file));
        file.unwrap().set_len((1 << 30) + 1).unwrap();
        assert!(refuses("show", &placed.path).contains("1 GiB"));
    }
}

#[test]
fn the_files_of_an_archive_or_a_folder_count_together() {
    refuses("show --limit archive=20kB", &TempFile::new("mill.knxproj", KNX.files().zipped()));
    for subject in [KNX, D2000] {
        refuses("show --limit archive=3kB", subject.place(&subject.files()).folder.path());
    }
}

fn nested(subject: Subject, depth: usize) -> Placed {
    let inner = "<Sequence name='a'>".repeat(depth - 1) + &"</Sequence>".repeat(depth - 1);
    subject.with(declared("UTF-8", &at_end(&subject.text(), &inner)))
}

#[test]
fn nesting_ends_at_256_unless_more_is_allowed() {
    for subject in SUBJECTS {
        // A test's thread has the 2 MiB of stack that any thread gets.
        assert!(exercise(&nested(subject, 256).path).unwrap().is_complete());
        nested(subject, 256).run("export").text();
        assert!(refuses("export", &nested(subject, 257).path).contains("256"));
        refuses("export", &nested(subject, 200_000).path);
        let deep = nested(subject, 2000);
        deep.run("export --limit depth=2000").text();
        assert!(deep.run("check --limit depth=2000").code < 2);
    }
}

#[test]
fn entities_cannot_multiply_and_external_ones_are_never_loaded() {
    let levels =
        repeat(9, |at| format!("<!ENTITY e{} '{}'>", at + 1, format!("&e{at};").repeat(10)));
    for subject in SUBJECTS {
        let with = |doctype: &str, reference: &str| {
            let text = subject.text().replace(subject.name, reference);
            subject.with(declared("UTF-8", &format!("<!DOCTYPE any [{doctype}]>{text}")))
        };
        let doctype = format!("<!ENTITY e0 'ha'>{levels}");
        refuses("export", &with(&doctype, "&e9;").path);
        refuses("export", &with("<!ENTITY a '&b;'><!ENTITY b '&a;'>", "&a;").path);
        assert!(with(&doctype, "&e1;").run("export").text().contains(&"ha".repeat(10)));
        refuses("export --limit entities=10", &with(&doctype, "&e1;").path);

        let placed = with("<!ENTITY e SYSTEM 'secret.txt'>", "&e;");
        std::fs::write(placed.folder.path().join("secret.txt"), "swordfish").unwrap();
        let message = placed.run("export").refusal("ill-formed");
        assert!(message.contains("never loaded") && !message.contains("swordfish"));
    }
}

#[test]
fn dense_markup_and_long_names_cannot_take_all_memory() {
    let attributes = format!("<x{}/>", repeat(20_000, |at| format!(" a{at}=''")));
    for subject in SUBJECTS {
        let with =
            |addition: &str| subject.with(declared("UTF-8", &at_end(&subject.text(), addition)));
        for dense in ["<x/>".repeat(20_000), "<!---->".repeat(20_000), attributes.clone()] {
            refuses("show --limit memory=1MiB", &with(&dense).path);
        }
        refuses("show", &with(&format!("<{}/>", "x".repeat(2000))).path);
        refuses("show", &with(&format!("<x xmlns='{}'/>", "x".repeat(2000))).path);
    }
}

#[test]
fn findings_beyond_the_limit_are_counted() {
    for subject in SUBJECTS {
        let placed =
            subject.with(declared("UTF-8", &at_end(&subject.text(), &"<!-- -- -->".repeat(50))));
        let report = placed.run("check --format json --limit diagnostics=5").out;
        assert_eq!(report.matches("irregular-xml").count(), 5, "{report}");
        assert!(report.contains("45 more findings are beyond the limit of 5"), "{report}");
    }
}

#[test]
fn includes_are_counted() {
    for subject in [CSML, MODBUS, ESI] {
        let report = subject.place(&subject.files()).run("check --limit includes=0").out;
        assert!(report.contains("the limit of 0 files"), "{report}");
    }
}

#[test]
fn what_multiplies_is_bounded() {
    let csml = |content: &str| TempFile::new("a.xml", format!("<CSML>{content}</CSML>"));
    let gaps = csml("<Array name='a' memberType='Real'><Real name='4000000000'/></Array>");
    assert!(fieldbind_tests::fieldbind!("check", gaps).out.contains("the limit of"));
    let arrays = repeat(100, |at| {
        format!("<Array name='a{at}' memberType='Real'><Real name='900'/></Array>")
    });
    refuses("export --limit nodes=50000", &csml(&arrays));
    let long = format!(
        "<Definitions><Real name='T' description='{}'/></Definitions>",
        "a".repeat(1 << 20)
    );
    refuses("export", &csml(&(long + &"<Real type='T'/>".repeat(3000))));

    let (program, repeats) =
        ("M-7F01/M-7F01_A-0410-10-77E2.xml", r#"Name="Lamps" Count="4000000000""#);
    let files = KNX.files().replacing(program, r#"Name="Lamps" Count="2""#, repeats);
    refuses("export --limit nodes=50000", &files.on_disk().path().join(program));

    let object = "<Object><Index>1</Index><Name/><Type>DT8000</Type><BitSize>8</BitSize></Object>";
    let files = ESI.files().replacing("Sluice/gate.xml", "<Elements>2<", "<Elements>255<");
    let files = files.replacing(
        "Sluice/gate.xml",
        "<Objects>",
        &format!("<Objects>{}", object.repeat(9000)),
    );
    refuses("export", &ESI.place(&files).path);
}

#[test]
fn a_caller_sets_the_same_limits() {
    let mut limits = Limits::default();
    limits.depth = 3;
    let error = Options::new().limits(limits).read(CANOPEN.text().as_bytes()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    let outcome = CSML.place(&CSML.files()).run("show --limit width=3");
    assert!(outcome.code == 2 && outcome.errors.contains("document, archive"), "{outcome:?}");
}

#[test]
fn a_path_in_a_file_stays_in_its_folder_unless_a_root_allows_more() {
    for (subject, reference, target) in [
        (CSML, "types/boiler.xml", "types/boiler.xml"),
        (MODBUS, "texts/de.xml", "texts/de.xml"),
        (ESI, r"Sluice\gate.xml", "Sluice/gate.xml"),
    ] {
        let placed = subject.place(&subject.files());
        let (root, inner) = (placed.folder.path().to_owned(), placed.folder.path().join("inner"));
        let placed = Placed { path: inner.join("file.xml"), ..placed };
        std::fs::create_dir(&inner).unwrap();
        let refusals = |path: &str, options: &str| {
            let text = declared("UTF-8", &subject.text().replace(reference, path));
            std::fs::write(&placed.path, text).unwrap();
            placed.run(&format!("check --format json{options}")).out.matches("refused-path").count()
        };
        let absolute = root.join(target).display().to_string();
        for path in [format!("../{target}"), absolute, format!("https://example.invalid/{target}")]
        {
            assert_eq!(refusals(&path, ""), 1, "{path}");
        }
        assert_eq!(refusals(&format!("../{target}"), &format!(" --root={}", root.display())), 0);
        #[cfg(unix)]
        {
            std::os::unix::fs::symlink(root.join(target), inner.join("link.xml")).unwrap();
            assert_eq!(refusals("link.xml", ""), 1);
        }
    }
}
