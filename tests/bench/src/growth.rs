//! What ten times the input costs the command.

use std::process::Command;

use fieldbind_tests::archive::Files;
use fieldbind_tests::large;

use crate::process::{fieldbind, medians};

const FILE: &str = "a.xml";

/// Its name, what makes it at a scale, and the exports that it has besides JSON and HTML.
type Input<'a> = (&'a str, &'a dyn Fn(usize) -> Files, &'a [&'a str]);

pub fn run() {
    let ours = fieldbind();
    let file = |text: String| Files([(FILE.to_owned(), text.into_bytes())].into());
    let inputs: [Input<'_>; 5] = [
        (
            "5,000 KNX devices, 50,000 addresses",
            &|scale| large::knx_project(500 * scale),
            &["xknxproject", "csv", "ets-csv", "ets-xml", "home-assistant", "rust"],
        ),
        ("50,000 CSML definitions", &|scale| file(large::csml(5_000 * scale)), &["csml", "rust"]),
        ("A 40 MB XDC", &|scale| file(large::powerlink(290 * scale)), &["csv", "rust"]),
        ("5,000 ESI devices", &|scale| file(large::esi(500 * scale)), &["csv"]),
        ("20,000 D2000 objects", &|scale| large::d2000(2_000 * scale), &["csv"]),
    ];
    println!(
        "| Input | Command | s | MiB | Time / that of a tenth | Memory / that of a tenth |\n|{}",
        " --- |".repeat(6)
    );
    for (name, input, formats) in inputs {
        let folders = [1, 10].map(|scale| input(scale).on_disk());
        let exports =
            ["json", "html"].iter().chain(formats).map(|it| format!("export --format {it}"));
        for words in ["check", "diff"].map(String::from).into_iter().chain(exports) {
            let [small, large] = medians(
                3,
                folders.each_ref().map(|folder| {
                    let file = Some(folder.path().join(FILE)).filter(|file| file.exists());
                    let mut command = Command::new(&ours);
                    let path = file.as_deref().unwrap_or(folder.path());
                    command.args(words.split(' ')).args(["--limit", "work=7000000000"]).arg(path);
                    command.args((words == "diff").then_some(path));
                    command
                }),
            );
            println!(
                "| {name} | `{words}` | {:.2} | {:.0} | {:.1} | {:.1} |",
                large.seconds,
                large.mebibytes,
                large.seconds / small.seconds,
                large.mebibytes / small.mebibytes,
            );
        }
    }
}
