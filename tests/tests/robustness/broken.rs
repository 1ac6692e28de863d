//! What cannot be read gets one sentence with the file, the place and the cause.

use std::process::Stdio;

use fieldbind_tests::command::{TempFile, run_on};
use fieldbind_tests::fieldbind;

use crate::*;

#[test]
fn an_empty_or_foreign_file_is_named_for_what_it_is() {
    for (content, code, cause) in [
        (&b""[..], "damaged", "empty"),
        (b"\xEF\xBB\xBF \n", "damaged", "empty"),
        (b"{\"a\": 1}", "unknown-format", "JSON"),
        (b"[FileInfo]\nFileName=a.eds", "unknown-format", "an INI file"),
        (b"%PDF-1.7\n", "unknown-format", ".pdf"),
        (b"<!DOCTYPE html><html><body>", "unknown-format", "a web page"),
        (b"<svg xmlns='urn:pictures'/>", "unknown-format", "`svg`"),
        (b"PK\x03\x04 and no more", "damaged", "zip archive"),
    ] {
        let file = TempFile::new("plan.xml", content);
        let message = fieldbind!("show", file).refusal(code);
        assert!(message.contains("plan.xml") && message.contains(cause), "{message}");
        assert_eq!(message.contains("BACnet CSML"), code == "unknown-format", "{message}");
        let piped = run_on(command_line!("show", "-"), std::fs::File::open(&*file).unwrap());
        assert!(piped.refusal(code).contains("<stdin>"));
    }
}

#[test]
fn a_file_that_is_cut_off_anywhere_is_refused_with_its_place() {
    for subject in SUBJECTS {
        let text = declared("UTF-8", subject.text().trim_end());
        let placed = subject.with("");
        for end in (1..text.len()).step_by(97) {
            let kept = &text.as_bytes()[..end];
            std::fs::write(placed.folder.path().join(subject.file), kept).unwrap();
            let found = match exercise(&placed.path) {
                Ok(report) if report.is_complete() => panic!("{} passes at {end}", subject.file),
                Ok(report) => report.diagnostics()[0].clone(),
                Err(error) => error.diagnostic().clone(),
            };
            assert!(found.file().unwrap().ends_with(subject.file), "{found}");
            assert!(
                found.message().contains("cut off") || found.message().contains("ends"),
                "{found}"
            );
            let lines = kept.iter().filter(|&&byte| byte == b'\n').count() as u64 + 1;
            assert!(found.line().map_or(lines < 4, |line| line + 3 > lines), "{found} in {lines}");
        }
    }
}

#[test]
fn a_missing_part_is_named() {
    for (subject, part, named) in [
        (KNX, "P-0B17/project.xml", "project.xml"),
        (KNX, "M-7F01/M-7F01_A-0410-10-77E2.xml", "M-7F01_A-0410-10-77E2"),
        (CSML, "types/boiler.xml", "boiler.xml"),
        (MODBUS, "texts/de.xml", "de.xml"),
        (ESI, "Sluice/gate.xml", "gate.xml"),
    ] {
        let mut files = subject.files();
        files.0.remove(part).unwrap();
        let found = subject.place(&files).diagnostics();
        assert!(
            found.iter().any(|it| it["message"].as_str().unwrap().contains(named)),
            "{found:?}"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_old_file_whole() {
    for subject in SUBJECTS {
        for action in ["rewrite", "export"] {
            let (placed, old) = (subject.place(&subject.files()), TempFile::new("old.zip", "old"));
            let command =
                command_line!(action, placed.path, "-o", old).get_args().map(Into::into).collect();
            crate::limits::in_shell("trap '' XFSZ; ulimit -f 1", command).refusal("io");
            assert_eq!(old.bytes(), b"old");
            assert_eq!(old.parent().unwrap().read_dir().unwrap().count(), 1);
        }
    }
}

#[test]
fn a_closed_pipe_ends_every_command_quietly() {
    for subject in SUBJECTS {
        for words in ["show", "check", "export", "export --format csv"] {
            let (placed, (reader, writer)) =
                (subject.place(&subject.files()), std::io::pipe().unwrap());
            drop(reader);
            let outcome = run_on(
                command_line!().args(words.split(' ')).arg(&placed.path).stdout(writer),
                Stdio::null(),
            );
            assert!(outcome.code == 0 && !outcome.errors.contains("error"), "{words}: {outcome:?}");
        }
    }
}
