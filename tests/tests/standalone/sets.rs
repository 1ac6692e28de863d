//! The published schemas of other industries, with lxml as the judge of their documents.
//!
//! The tests whose names start with `slow_` take about a quarter of an hour together, so `.ci/run` leaves them out.

use std::collections::BTreeMap;
use std::path::PathBuf;

use fieldbind_codegen::Config;
use fieldbind_tests::command::run;
use fieldbind_tests::{corpus, lossless, peer};

use crate::modules::UsersCrate;

const LARGE: [&str; 5] = ["aixm", "docbook", "musicxml", "onvif", "ubl"];

#[derive(Default)]
struct Set {
    name: String,
    schemas: Vec<PathBuf>,
    locations: BTreeMap<String, PathBuf>,
    documents: Vec<PathBuf>,
}

fn sets() -> Vec<Set> {
    let files = corpus::manifest("xsd", &[""]);
    let mut sets = BTreeMap::<&str, Set>::new();
    for file in &files {
        let name = file.name.split('/').next().unwrap();
        let set = sets.entry(name).or_insert_with(|| Set { name: name.into(), ..Set::default() });
        set.schemas.extend(file.facts("entry").map(|_| file.path.clone()));
        set.locations.extend(file.facts("location").map(|url| (url.into(), file.path.clone())));
        set.documents.extend(file.facts("document").map(|_| file.path.clone()));
    }
    sets.into_values().collect()
}

impl Set {
    fn config(&self) -> Config {
        let config = self.schemas.iter().fold(Config::new(), Config::schema);
        self.locations.iter().fold(config, |config, (url, file)| config.location(url, file))
    }

    /// Describes each document on which we and lxml differ, or which does not come back byte for byte.
    fn faults(&self) -> Vec<String> {
        let Self { name, schemas, locations, documents } = self;
        let task =
            serde_json::json!({"schemas": schemas, "locations": locations, "documents": documents});
        let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/standalone/sets.py");
        let verdicts = run(peer::python().arg(script).arg(task.to_string())).json();
        let contents: Vec<_> = documents.iter().map(|path| std::fs::read(path).unwrap()).collect();
        let outcomes = UsersCrate::new(name, self.config(), false, "").run(&contents);
        let mut faults = Vec::new();
        for (index, outcome) in outcomes.iter().enumerate() {
            let (path, theirs) = (documents[index].display(), &verdicts[index]);
            if (theirs[0] == "valid") != outcome.refusal.is_none() {
                faults.push(format!("{path}: lxml says {theirs}, and we {:?}", outcome.refusal));
            }
            let loss = match &outcome.written {
                _ if theirs[0] == "ill-formed" => None,
                Some(written) => lossless::changed_bytes(&contents[index], written),
                None => Some(format!("it is not read: {:?}", outcome.refusal)),
            };
            faults.extend(loss.map(|loss| format!("{path}: {loss}")));
        }
        faults
    }
}

fn judge(are_large: bool, count: usize) {
    let mut sets = sets();
    sets.retain(|set| LARGE.contains(&set.name.as_str()) == are_large);
    assert_eq!(sets.len(), count);
    let faults: Vec<_> = sets.iter().flat_map(Set::faults).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
#[ignore = "needs the corpus and lxml"]
fn the_smaller_sets_compile_and_agree_with_lxml() {
    fieldbind_tests::needs_corpus!();
    judge(false, 9);
}

#[test]
#[ignore = "needs the corpus and lxml"]
fn slow_the_large_sets_compile_and_agree_with_lxml() {
    fieldbind_tests::needs_corpus!();
    judge(true, LARGE.len());
}

#[test]
#[ignore = "needs the corpus"]
fn slow_every_set_compiles_with_serde() {
    fieldbind_tests::needs_corpus!();
    for set in sets() {
        UsersCrate::new(&set.name, set.config(), true, "").check();
    }
}
