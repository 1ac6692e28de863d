//! What ten times the input costs the command.

use std::process::Command;

use fieldbind_tests::archive::Files;
use fieldbind_tests::large;

use crate::process::{fieldbind, medians};

const FILE: &str = "a.xml";

pub fn run() {
    let ours = fieldbind();
    let file = |text: String| Files([(FILE.to_owned(), text.into_bytes())].into());
    let inputs: [(&str, &dyn Fn(usize) -> Files); 5] = [
        ("5,000 KNX devices, 50,000 addresses", &|scale| large::knx_project(500 * scale)),
        ("50,000 CSML definitions", &|scale| file(large::csml(5_000 * scale))),
        ("A 40 MB XDC", &|scale| file(large::powerlink(290 * scale))),
        ("5,000 ESI devices", &|scale| file(large::esi(500 * scale))),
        ("20,000 D2000 objects", &|scale| large::d2000(2_000 * scale)),
    ];
    println!(
        "| Input | Command | s | MiB | Time / that of a tenth | Memory / that of a tenth |\n|{}",
        " --- |".repeat(6)
    );
    for (name, input) in inputs {
        let folders = [1, 10].map(|scale| input(scale).on_disk());
        for word in ["check", "export"] {
            let [small, large] = medians(
                3,
                folders.each_ref().map(|folder| {
                    let file = Some(folder.path().join(FILE)).filter(|file| file.exists());
                    let mut command = Command::new(&ours);
                    command.arg(word).arg(file.as_deref().unwrap_or(folder.path()));
                    command
                }),
            );
            println!(
                "| {name} | `{word}` | {:.2} | {:.0} | {:.1} | {:.1} |",
                large.seconds,
                large.mebibytes,
                large.seconds / small.seconds,
                large.mebibytes / small.mebibytes,
            );
        }
    }
}
