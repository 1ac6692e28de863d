//! Reads a document with xsd-parser's code, and prints the seconds that the best of five runs took.

use xsd_parser_types::quick_xml::{DeserializeSync, SerializeSync, SliceReader, Writer};

fn main() {
    let text = std::fs::read_to_string(std::env::args().nth(1).expect("a file is given")).expect("it is there");
    let run = |_| {
        let start = std::time::Instant::now();
        let document = bound::Knx::deserialize(&mut SliceReader::new(&text)).expect("it is read");
        let took = start.elapsed();
        // The writer is generic, so only this has it compiled.
        document.serialize("KNX", &mut Writer::new(std::io::sink())).expect("it is written");
        took
    };
    println!("{}", (0..5).map(run).min().unwrap_or_default().as_secs_f64());
}
