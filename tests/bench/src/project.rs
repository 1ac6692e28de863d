//! Exporting a whole KNX project, against xknxproject. Each run is a process.

use std::path::{Path, PathBuf};
use std::process::Command;

use fieldbind_tests::large;

use crate::inputs::{LARGE_PROJECT, corpus};
use crate::process::{fieldbind, measure, medians, work_folder};

/// `test` is the published password of the protected project.
const PEER: &str = "import json, sys, xknxproject; json.dump(xknxproject.XKNXProj(sys.argv[1], 'test').parse(), sys.stdout)";

pub fn run() {
    let (ours, python) = (fieldbind(), python());
    println!(
        "| Project | xknxproject s | MiB | fieldbind s | MiB | Ratio |\n|{}",
        " --- |".repeat(6)
    );
    let real =
        [LARGE_PROJECT, "knx/xknx__smart_linking.knxproj", "knx/xknx__xknx_test_project.knxproj"];
    let generated = [(20, 1), (500, 12)].map(|(devices, programs)| {
        let path = work_folder("projects")
            .join(format!("generated-{devices}-devices-{programs}-programs.knxproj"));
        let mut files = large::knx_site(devices, programs);
        // xknxproject finds the project by this file's name.
        files.0.insert("P-0B17.signature".into(), Vec::new());
        std::fs::write(&path, files.zipped()).expect("it is written");
        path
    });
    for path in real.into_iter().filter_map(corpus).chain(generated) {
        let command = |program: &Path, words: &[&str]| {
            let mut command = Command::new(program);
            command.args(words).arg(&path);
            command
        };
        let [peer, own] = medians(
            7,
            [
                command(&python, &["-c", PEER]),
                command(&ours, &["export", "--format", "xknxproject", "--password", "test"]),
            ],
        );
        println!(
            "| {} | {:.2} | {:.0} | {:.3} | {:.0} | {:.1} |",
            path.file_stem().unwrap_or_default().display(),
            peer.seconds,
            peer.mebibytes,
            own.seconds,
            own.mebibytes,
            peer.seconds / own.seconds,
        );
    }
}

fn python() -> PathBuf {
    let folder = work_folder("python");
    let python = folder.join("bin/python");
    if !python.exists() {
        measure(Command::new("python3").args(["-m", "venv"]).arg(&folder));
    }
    measure(Command::new(&python).args(["-m", "pip", "install", "xknxproject==3.12.0"]));
    python
}
