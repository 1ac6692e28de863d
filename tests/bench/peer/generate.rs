//! Prints xsd-parser's reader and writer for a schema.

use xsd_parser::config::Schema;
use xsd_parser::models::ExplicitNaming;
use xsd_parser::Config;

fn main() -> Result<(), xsd_parser::Error> {
    let schema = std::env::args().nth(1).expect("a schema is given");
    let config = Config::default()
        .with_schema(Schema::File(schema.into()))
        // Its usual names clash for this schema.
        .with_naming(ExplicitNaming::new().with_attribute_field_postfix("_attribute"))
        .with_quick_xml();
    println!("{}", xsd_parser::generate(config)?);
    Ok(())
}
