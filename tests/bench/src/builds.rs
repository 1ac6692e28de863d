//! What generated code costs to build, against xsd-parser, and what a user of one format waits for.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use fieldbind_tests::large;

use crate::inputs::corpus;
use crate::process::{cargo, measure, output, repository, work_folder};

pub fn run() {
    match corpus("knx/knx_project_14.xsd") {
        Some(schema) => generators(&schema),
        None => println!(
            "xsd-parser is left out: the corpus has the schema that both generators are given.\n"
        ),
    }
    println!(
        "| A crate that uses | Clean debug build, s | Clean release build, s | CPU s |\n|{}",
        " --- |".repeat(4)
    );
    for format in ["knx", "dpt"] {
        let runtime = repository().join("runtime");
        let dependency = format!(
            "fieldbind = {{ path = {runtime:?}, default-features = false, features = [{format:?}] }}"
        );
        let folder = package(format, &dependency, "fn main() {}");
        measure(&mut cargo(&folder, "fetch"));
        let [debug, release] = ["build", "build --release"].map(|words| {
            let cost = measure(&mut cargo(&folder, words));
            measure(&mut cargo(&folder, "clean"));
            cost
        });
        println!(
            "| `{format}` | {:.0} | {:.0} | {:.0} |",
            debug.seconds, release.seconds, release.cpu_seconds
        );
    }
}

fn generators(schema: &Path) {
    let peer = package("generate", r#"xsd-parser = "=1.5.2""#, include_str!("../peer/generate.rs"));
    // Two of the schema's types are named like built-in ones, which xsd-parser does not tell apart.
    let text = fs::read_to_string(schema).expect("the schema is read");
    let mended =
        text.replace("knx:IDREF", "knx:KnxRef").replace(r#"name="IDREF"#, r#"name="KnxRef"#);
    fs::write(peer.join("schema.xsd"), mended).expect("it is written");
    let peer_code = output(&mut cargo(&peer, "run -q schema.xsd"));
    let own_code =
        fieldbind_codegen::Config::new().schema(schema).generate().expect("it is generated");
    let support =
        format!("fieldbind-support = {{ path = {:?} }}", repository().join("codegen/support"));
    let peer_support = r#"xsd-parser-types = { version = "0.2.1", features = ["quick-xml"] }"#;
    let (program, text) =
        (work_folder("projects").join("program.xml"), large::knx_program(2_000, 4));
    fs::write(&program, &text).expect("the program is written");

    println!("| Generator | Lines | Release build, CPU s | Read MB/s |\n|{}", " --- |".repeat(4));
    let [peer, own] = [
        ("xsd-parser", peer_support, peer_code, include_str!("../peer/read.rs")),
        ("fieldbind", &support, own_code, include_str!("../peer/read_ours.rs")),
    ]
    .map(|(name, dependency, code, main)| {
        let folder = package(name, dependency, main);
        // The dependencies are built first, so that only the generated code and its use are timed.
        fs::write(folder.join("src/lib.rs"), "").expect("it is written");
        measure(&mut cargo(&folder, "build --release --lib"));
        fs::write(folder.join("src/lib.rs"), format!("#![allow(warnings)] {code}"))
            .expect("it is written");
        if name == "xsd-parser" {
            // It prints one line.
            measure(Command::new("rustfmt").arg("--edition=2024").arg(folder.join("src/lib.rs")));
        }
        let lines =
            fs::read_to_string(folder.join("src/lib.rs")).expect("it is read").lines().count();
        let build = measure(&mut cargo(&folder, "build --release")).cpu_seconds;
        let seconds: f64 =
            output(cargo(&folder, "run -q --release").arg(&program)).parse().expect("a number");
        let speed = text.len() as f64 / 1e6 / seconds;
        println!("| {name} | {lines} | {build:.0} | {speed:.0} |");
        [lines as f64, build, speed]
    });
    println!(
        "| Ratio | {:.2} | {:.2} | {:.1} |\n",
        own[0] / peer[0],
        own[1] / peer[1],
        own[2] / peer[2]
    );
}

/// A crate named `bound`, in a folder of this name.
fn package(name: &str, dependency: &str, main: &str) -> PathBuf {
    let folder = work_folder(name);
    let manifest = format!(
        "[package]\nname = \"bound\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n{dependency}\n"
    );
    fs::create_dir_all(folder.join("src")).expect("the folder is made");
    fs::write(folder.join("Cargo.toml"), manifest).expect("it is written");
    fs::write(folder.join("src/main.rs"), main).expect("it is written");
    folder
}
