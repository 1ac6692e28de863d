//! Times fieldbind, the floor and the peers in turn, and prints the ratios.
//!
//! `cargo run --release --manifest-path tests/bench/Cargo.toml -- [documents] [project] [growth] [builds]`

mod builds;
mod documents;
mod growth;
mod inputs;
mod process;
mod project;

const SECTIONS: [(&str, fn()); 4] = [
    ("documents", documents::run),
    ("project", project::run),
    ("growth", growth::run),
    ("builds", builds::run),
];

fn main() {
    let wanted: Vec<_> = std::env::args().skip(1).collect();
    if let [first, program, arguments @ ..] = &wanted[..]
        && first == process::METER
    {
        return process::meter(program, arguments);
    }
    if let Some(unknown) =
        wanted.iter().find(|section| SECTIONS.iter().all(|(name, _)| name != section))
    {
        eprintln!("{unknown} is none of {:?}", SECTIONS.map(|(name, _)| name));
        std::process::exit(2);
    }
    if fieldbind_tests::corpus::folder().is_none() {
        println!("The real files are skipped. `python3 tests/corpus/fetch.py` fetches them.");
    }
    for (name, run) in SECTIONS {
        if wanted.is_empty() || wanted.iter().any(|it| it == name) {
            println!("\n## {name}\n");
            run();
        }
    }
}
