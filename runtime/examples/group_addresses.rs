//! Lists a KNX project's group addresses, and decodes a telegram.
//!
//! `cargo run --example group_addresses [PROJECT [ADDRESS OCTET...]]`

use std::error::Error;

use fieldbind::knx::Project;

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/samples/knx/orchard-house");

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let lines = match &arguments[..] {
        [] => describe(SAMPLE, Some(("2/0/3", &[0x01, 0x2C])))?,
        [path] => describe(path, None)?,
        [path, address, octets @ ..] => {
            let payload: Result<Vec<_>, _> =
                octets.iter().map(|it| u8::from_str_radix(it, 16)).collect();
            describe(path, Some((address, &payload?)))?
        }
    };
    println!("{}", lines.join("\n"));
    Ok(())
}

fn describe(path: &str, telegram: Option<(&str, &[u8])>) -> Result<Vec<String>, Box<dyn Error>> {
    let project = Project::open(path)?;
    let resolved = project.resolve()?;
    let installation = resolved.installations().next().ok_or("the file has no project")?;
    let mut lines = Vec::new();
    for group in installation.groups() {
        let Some(address) = group.address() else { continue };
        let ty = group.datapoint_type().map_or("-".into(), |ty| ty.id().to_string());
        lines.push(format!("{:10} {ty:8} {}", address.to_string(), group.name()));
    }
    if let Some((address, payload)) = telegram {
        let group = installation.group(address.parse()?).ok_or("the project lacks that address")?;
        lines.push(format!(
            "\n{payload:02X?} on {address} means: {} is {}",
            group.name(),
            group.decode(payload)?
        ));
    }
    Ok(lines)
}

#[test]
fn it_decodes_a_temperature() {
    let lines = describe(SAMPLE, Some(("2/0/3", &[0x01, 0x2C]))).unwrap();
    assert!(lines[0].starts_with("0/0/1 ") && lines.last().unwrap().ends_with("is 3 °C"));
}
