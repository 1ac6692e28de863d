//! Reads a document, builds one in code, validates it and writes it.

use fieldbind_support::value::{Scope, Value, ValueError};
use fieldbind_support::{Document, Error, ReadOptions};

pub mod lamp {
    include!(concat!(env!("OUT_DIR"), "/lamp.rs"));
}

use lamp::{Bulb, Lamp, Tone};

/// A power such as `40 W`.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Watts(u16);

impl Value for Watts {
    fn parse(text: &str, _: &dyn Scope) -> Result<Self, ValueError> {
        let number = text.strip_suffix(" W").and_then(|digits| digits.parse().ok());
        number.map(Self).ok_or_else(|| ValueError::new("is not a power in watts"))
    }

    fn write(&self, out: &mut String) {
        out.push_str(&format!("{} W", self.0));
    }
}

fn main() -> Result<(), Error> {
    let old = r#"<Lamp xmlns="urn:example:lamp:1" nm="Desk"><Bulb power="40 W"/></Lamp>"#;
    let desk = Document::<Lamp>::read(old.as_bytes(), &ReadOptions::strict())?;
    assert_eq!((&*desk.name, desk.bulbs[0].power), ("Desk", Watts(40)));
    assert!(desk.bulbs[0].tone() < Tone::Cold);

    let mut porch = Document::new(Lamp::new("Porch", vec![Bulb::new(Watts(1000))]));
    assert_eq!(porch.validate()?[0].code(), "invalid-value");
    porch.bulbs[0].power = Watts(9);
    assert_eq!(porch.validate()?, []);
    porch.write(std::io::stdout())
}

#[test]
fn it_runs() {
    main().unwrap();
}
