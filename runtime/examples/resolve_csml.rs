//! Resolves the instances of a CSML file, and tells where each value comes from.
//!
//! `cargo run --example resolve_csml [FILE]`

use fieldbind::Error;
use fieldbind::csml::{Model, Node, Origin};

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/samples/csml/boiler-house.xml");

fn main() -> Result<(), Error> {
    println!("{}", values(std::env::args().nth(1).as_deref().unwrap_or(SAMPLE))?.join("\n"));
    Ok(())
}

fn values(path: &str) -> Result<Vec<String>, Error> {
    let model = Model::open(path)?;
    let resolved = model.resolve();
    // Inheritance can multiply a small file, so a walk over all of it asks first.
    resolved.check_expansion()?;
    let mut lines = Vec::new();
    resolved.data().for_each(|node| describe(&node, "", &mut lines));
    Ok(lines)
}

fn describe(node: &Node<'_>, parent: &str, lines: &mut Vec<String>) {
    let path = format!("{parent}/{}", node.name());
    if let Some(found) = node.attribute("value") {
        lines.push(match found.origin {
            Origin::Definition(name) => format!("{path} = {} (from {name})", found.value),
            _ => format!("{path} = {}", found.value),
        });
    }
    if node.is_expanded() {
        node.members().for_each(|member| describe(&member, &path, lines));
    }
}

#[test]
fn it_shows_stated_and_inherited_values() {
    let lines = values(SAMPLE).unwrap();
    assert!(lines.contains(&"/boiler-house/east/flow = 71.5".to_owned()), "{lines:?}");
    assert!(lines.iter().any(|line| line.contains("(from 555-")), "{lines:?}");
}
