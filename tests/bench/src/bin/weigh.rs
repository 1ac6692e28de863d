//! Prints how many bytes the model of a document holds, with its style and without: `weigh FORMAT FILE`.
//!
//! For the format `resolved-csml`, the two numbers are for the opened file with its resolved views, and without them.

use fieldbind::support::{Document, ReadOptions, Root};
use fieldbind::{csml, esi, iso15745, knx};

fn weigh<T: Root>(bytes: &[u8], keeps_style: bool) -> i64 {
    let options = ReadOptions::lenient().keep_style(keeps_style);
    let read = || Document::<T>::read(bytes, &options).expect("it is read");
    // The first reading also sets up tables that all documents share.
    let mut kept = read();
    allocation_counter::measure(|| std::mem::forget(std::mem::replace(&mut kept, read())))
        .bytes_current
}

fn weigh_resolved(path: &str) -> [i64; 2] {
    let open = || csml::Model::open(path).expect("it opens");
    // The first use also sets up tables that all documents share.
    let mut kept = open();
    drop(kept.resolve());
    let model =
        allocation_counter::measure(|| std::mem::forget(std::mem::replace(&mut kept, open())));
    let views = allocation_counter::measure(|| std::mem::forget(kept.resolve()));
    [model.bytes_current + views.bytes_current, model.bytes_current]
}

fn main() {
    let [_, format, path] = &std::env::args().collect::<Vec<_>>()[..] else {
        panic!("FORMAT FILE")
    };
    if format == "resolved-csml" {
        let [resolved, opened] = weigh_resolved(path);
        return println!("{resolved} {opened}");
    }
    let weigh = match format.as_str() {
        "knx" => weigh::<knx::schema::Knx>,
        "iso15745" => weigh::<iso15745::schema::Container>,
        "esi" => weigh::<esi::schema::Root>,
        _ => weigh::<csml::schema::Root>,
    };
    let bytes = std::fs::read(path).expect("the file is read");
    println!("{} {}", weigh(&bytes, true), weigh(&bytes, false));
}
