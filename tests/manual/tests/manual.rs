//! Runs the examples of the manual, and compares what they print with what the page shows.
//!
//! An example is a command in a `console` block, or a program, whose output is in the next block. Those of one page
//! run in one folder, which has a copy of `tests/samples` and of `examples`.
//! With `REFRESH=1`, the pages get the present output.

#![cfg(unix)]

#[path = "../src/pages.rs"]
mod pages;

use std::fs;
use std::mem::take;
use std::os::unix::fs::symlink;
use std::process::Command;

use fieldbind_tests::archive::Files;
use fieldbind_tests::command::run;
use pages::{checkout, pages, program_name};
use tempfile::TempDir;

/// Signs that an example is broken. `REFRESH` must not write those into a page.
const ACCIDENTS: [&str; 5] = ["error[io]", "No such file", ": not found", "Error: ", "Usage: "];

/// A folder to work in, and the commands on the path.
struct Desk {
    folder: TempDir,
    commands: TempDir,
}

impl Desk {
    fn new() -> Self {
        let copied = ["tests/samples", "examples"].into_iter().flat_map(|folder| {
            let files = Files::of_folder(checkout().join(folder)).0.into_iter();
            files.map(move |(name, content)| (format!("{folder}/{name}"), content))
        });
        let desk =
            Self { folder: Files(copied.collect()).on_disk(), commands: TempDir::new().unwrap() };
        desk.install("fieldbind");
        desk.install("fieldbind-codegen");
        desk
    }

    fn install(&self, name: &str) {
        symlink(env!("CARGO_BIN_EXE_fieldbind-manual"), self.commands.path().join(name)).unwrap();
    }

    fn output_of(&self, command: &str) -> String {
        // The README starts the command through cargo, which would build it again.
        let command = command.replace("cargo run --release -- ", "fieldbind ");
        let path = format!("{}:{}", self.commands.path().display(), std::env::var("PATH").unwrap());
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("exec 2>&1; {command}")]).current_dir(&self.folder);
        shell.env("PATH", path).env("LC_ALL", "C").env_remove("FIELDBIND_PASSWORD");
        let printed = run(&mut shell).out;
        assert!(!ACCIDENTS.iter().any(|sign| printed.contains(sign)), "{command}: {printed}");
        printed.trim_end().lines().map(|line| format!("{}\n", line.trim_end())).collect()
    }
}

/// The text of a page, with the output that its examples give now.
fn with_present_output(page: &str, text: &str) -> String {
    let (desk, mut renewed) = (Desk::new(), String::new());
    let (mut language, mut rust_blocks, mut is_program) = ("", 0, false);
    let mut printed = String::new();
    for line in text.split_inclusive('\n') {
        if let Some(label) = line.strip_prefix("```") {
            language = label.trim_end();
            rust_blocks += usize::from(language.starts_with("rust"));
            renewed += line;
            if language == "output" {
                renewed += &take(&mut printed);
            }
            assert_eq!(printed, "", "{page} does not show what a program prints");
            if take(&mut is_program) {
                let program = program_name(page, rust_blocks);
                desk.install(&program);
                printed = desk.output_of(&format!("{program} || echo 'Error: it failed'"));
            }
        } else if let Some(command) = line.strip_prefix("$ ").filter(|_| language == "console") {
            renewed += line;
            renewed += &desk.output_of(command);
        } else if !["console", "output"].contains(&language) {
            // Build scripts, and the programs in a crate's README, need the reader's own files. They are only compiled.
            is_program |= line.starts_with("fn main()")
                && !renewed.ends_with("// build.rs\n")
                && (page.starts_with("docs/") || page == "./README.md");
            renewed += line;
        }
    }
    renewed
}

#[test]
fn each_example_prints_what_its_page_shows() {
    let mut examples = 0;
    for page in pages() {
        let text = fs::read_to_string(checkout().join(&page)).unwrap();
        let renewed = with_present_output(&page, &text);
        examples += text.matches("\n$ ").count() + text.matches("```output").count();
        if text != renewed && std::env::var_os("REFRESH").is_some() {
            fs::write(checkout().join(&page), renewed).unwrap();
            continue;
        }
        let mut lines = text.lines().zip(renewed.lines());
        let difference = lines.find(|(shown, printed)| shown != printed);
        assert!(text == renewed, "{page}: (shown, printed) = {difference:?}");
    }
    assert!(examples > 0);
}

#[test]
fn each_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
    };
    let mut dead = Vec::new();
    for path in pages().into_iter().map(|page| checkout().join(page)) {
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
