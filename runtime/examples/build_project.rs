//! Builds a KNX project document from nothing, validates it and prints it.
//!
//! `cargo run --example build_project`

use std::error::Error;

use fieldbind::Document;
use fieldbind::knx::{self, schema};
use fieldbind::support::value::Ref;

fn main() -> Result<(), Box<dyn Error>> {
    let document = build()?;
    for finding in document.validate()? {
        eprintln!("{finding}");
    }
    Ok(document.write(std::io::stdout())?)
}

fn build() -> Result<Document<schema::Knx>, knx::AddressError> {
    let mut lights = schema::GroupRange::new("P-0001-0_GR-1", "Lights", 2048, 4095);
    for (number, (address, name)) in [("1/0/1", "Porch"), ("1/0/2", "Shed")].into_iter().enumerate()
    {
        let address: knx::GroupAddress = address.parse()?;
        let mut group =
            schema::GroupAddress::new(format!("P-0001-0_GA-{number}"), address.raw(), name);
        group.datapoint_type = Some(vec![Ref::new("DPST-1-1")].into());
        lights.group_addresses.push(group);
    }

    let mut installation = schema::Installation::new("Garden", schema::Topology::new());
    let addresses = installation.group_addresses.get_or_insert_default();
    addresses.group_ranges.get_or_insert_default().group_ranges.push(lights);

    let mut project = schema::Project::new("P-0001");
    project.project_information =
        Some(schema::ProjectInformation::new("Allotment", schema::GroupAddressStyle::ThreeLevel));
    project.installations.get_or_insert_default().installations.push(installation);

    let mut root = schema::Knx::new();
    root.projects.push(project);
    Ok(Document::new(root))
}

#[test]
fn it_is_valid_and_opens_as_a_project() {
    let document = build().unwrap();
    assert_eq!(document.validate().unwrap(), []);
    let project =
        knx::Project::from_bytes(document.to_bytes().unwrap(), &Default::default()).unwrap();
    let resolved = project.resolve().unwrap();
    let shed = resolved.installations().next().unwrap().group("1/0/2".parse().unwrap()).unwrap();
    assert_eq!(shed.name(), "Shed");
}
