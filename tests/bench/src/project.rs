//! Exporting a whole KNX project, against xknxproject. Each run is a process.

use std::ffi::OsStr;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;

use fieldbind_tests::large::{ProgramShape, knx_site_of};

use crate::inputs::{LARGE_PROJECT, corpus};
use crate::process::{fieldbind, measure, medians, work_folder};

/// `test` is the published password of the protected project.
const PEER: &str = "import json, sys, xknxproject; json.dump(xknxproject.XKNXProj(sys.argv[1], 'test').parse(), sys.stdout)";

/// One of our runs is so short that a brief disturbance of the machine can slow several in a row.
const ROUNDS: usize = 21;

/// The projects of the corpus that have more than 10 MB.
const REAL: [&str; 4] = [
    LARGE_PROJECT,
    "knx/dslab__ets_project_test.knxproj",
    "knx/xknx__smart_linking.knxproj",
    "knx/xknx__xknx_test_project.knxproj",
];

pub fn run() {
    let (ours, python) = (fieldbind(), python());
    println!(
        "| Project | MB | xknxproject s | MiB | fieldbind s | MiB | Ratio | Ratio on one core |\n|{}",
        " --- |".repeat(8)
    );
    for path in REAL.into_iter().filter_map(corpus).chain(generated()) {
        let peer = [python.as_os_str(), "-c".as_ref(), PEER.as_ref()];
        let export = ["export", "--format", "xknxproject", "--password", "test"].map(OsStr::new);
        let own = [&[ours.as_os_str()], &export[..]].concat();
        let pinned = [&["taskset", "--cpu-list", "0"].map(OsStr::new)[..], &own].concat();
        let commands = [&peer[..], &own, &pinned].map(|words| {
            let mut command = Command::new(words[0]);
            command.args(&words[1..]).arg(&path);
            command
        });
        let [peer, own, pinned] = medians(ROUNDS, commands);
        println!(
            "| {} | {:.0} | {:.2} | {:.0} | {:.3} | {:.0} | {:.1} | {:.1} |",
            path.file_stem().unwrap_or_default().display(),
            unpacked_megabytes(&path),
            peer.seconds,
            peer.mebibytes,
            own.seconds,
            own.mebibytes,
            peer.seconds / own.seconds,
            peer.seconds / pinned.seconds,
        );
    }
}

/// Projects that are each large in another way.
fn generated() -> [PathBuf; 4] {
    let usual = ProgramShape { parameters: 2_000, channels: 4, languages: 0 };
    [
        ("many-parameters", 20, 1, ProgramShape { parameters: 30_000, channels: 1, ..usual }),
        ("many-programs", 24, 24, usual),
        ("many-languages", 20, 2, ProgramShape { languages: 20, ..usual }),
        ("many-devices", 500, 4, usual),
    ]
    .map(|(name, devices, programs, shape)| {
        let path = work_folder("projects").join(format!("{name}.knxproj"));
        let mut files = knx_site_of(devices, programs, shape);
        // xknxproject finds the project by this file's name.
        files.0.insert("P-0B17.signature".into(), Vec::new());
        std::fs::write(&path, files.zipped()).expect("it is written");
        path
    })
}

fn unpacked_megabytes(path: &Path) -> f64 {
    let archive =
        zip::ZipArchive::new(File::open(path).expect("it opens")).expect("it is an archive");
    archive.decompressed_size().expect("it states its sizes") as f64 / 1e6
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
