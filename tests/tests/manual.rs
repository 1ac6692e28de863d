//! Runs each command that the manual shows in a `console` block, and compares what it prints.
//!
//! The commands of one page run in one folder, which has a copy of `tests/samples` and of `examples`. After a change,
//! `REFRESH=1 cargo test -p fieldbind-tests --test manual` writes the present output into the pages.

#![cfg(unix)]

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;

use fieldbind_tests::archive::Files;
use fieldbind_tests::command::run;

fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn pages() -> Vec<PathBuf> {
    let manual = fs::read_dir(checkout().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let manual = manual.filter(|path| path.extension().is_some_and(|ending| ending == "md"));
    manual.chain(["README.md", "CONTRIBUTING.md"].map(|name| checkout().join(name))).collect()
}

/// The page with the output that its commands give now.
fn with_present_output(page: &str) -> String {
    let copied = ["tests/samples", "examples"].into_iter().flat_map(|folder| {
        let files = Files::of_folder(checkout().join(folder)).0.into_iter();
        files.map(move |(name, content)| (format!("{folder}/{name}"), content))
    });
    let (folder, programs) = (Files(copied.collect()).on_disk(), tempfile::tempdir().unwrap());
    symlink(env!("CARGO_BIN_EXE_fieldbind-under-test"), programs.path().join("fieldbind")).unwrap();
    symlink(env!("CARGO_BIN_EXE_codegen-under-test"), programs.path().join("fieldbind-codegen"))
        .unwrap();
    let path = format!("{}:{}", programs.path().display(), std::env::var("PATH").unwrap());
    let (mut renewed, mut is_console) = (String::new(), false);
    for line in page.split_inclusive('\n') {
        if line.starts_with("```") {
            is_console = line == "```console\n";
        } else if is_console {
            let Some(command) = line.strip_prefix("$ ") else { continue };
            // The README starts the command through cargo, which would build it again.
            let command =
                format!("exec 2>&1; {}", command.replace("cargo run --release -- ", "fieldbind "));
            let mut shell = Command::new("sh");
            shell
                .args(["-c", &command])
                .current_dir(&folder)
                .env("PATH", &path)
                .env_remove("FIELDBIND_PASSWORD");
            renewed += line;
            renewed.extend(
                run(&mut shell).out.lines().map(|printed| format!("{}\n", printed.trim_end())),
            );
            continue;
        }
        renewed += line;
    }
    renewed
}

#[test]
fn each_command_prints_what_its_page_shows() {
    let mut commands = 0;
    for path in pages() {
        let page = fs::read_to_string(&path).unwrap();
        let renewed = with_present_output(&page);
        commands += page.matches("\n$ ").count();
        if std::env::var_os("REFRESH").is_some() {
            fs::write(&path, renewed).unwrap();
            continue;
        }
        let first_difference = page
            .lines()
            .zip(renewed.lines())
            .enumerate()
            .find(|(_, (shown, printed))| shown != printed);
        assert!(
            page == renewed,
            "{}: (line - 1, (shown, printed)) = {first_difference:?}",
            path.display()
        );
    }
    assert!(commands > 0);
}

#[test]
fn each_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
    };
    let mut dead = Vec::new();
    for path in pages() {
        let page = fs::read_to_string(&path).unwrap();
        let prose: String = page.split("```").step_by(2).collect();
        for link in prose
            .split("](")
            .skip(1)
            .filter_map(|rest| Some(rest.split_once(')')?.0))
            .filter(|link| !link.contains("://"))
        {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_heading = || {
                fs::read_to_string(&target)
                    .unwrap()
                    .lines()
                    .any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            if !target.exists() || !(heading.is_empty() || has_heading()) {
                dead.push(format!("{}: {link}", path.display()));
            }
        }
    }
    assert_eq!(dead, [""; 0]);
}
