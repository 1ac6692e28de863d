//! As `read.rs`, with fieldbind's code.

use fieldbind_support::{Document, ReadOptions};

fn main() {
    let text = std::fs::read(std::env::args().nth(1).expect("a file is given")).expect("it is there");
    let run = |_| {
        let start = std::time::Instant::now();
        let document = Document::<bound::Knx>::read(&text[..], &ReadOptions::strict()).expect("it is read");
        let took = start.elapsed();
        document.write(std::io::sink()).expect("it is written");
        took
    };
    println!("{}", (0..5).map(run).min().unwrap_or_default().as_secs_f64());
}
