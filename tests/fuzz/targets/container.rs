//! Any bytes as an archive: it is refused, or it can be checked and saved.

#![no_main]

use std::io::Cursor;

use fieldbind::{Limits, Options, knx};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut limits = Limits::default();
    limits.archive_bytes = 16 << 20;
    let options = Options::new().password("Tür 7").limits(limits);
    if let Ok(project) = knx::Project::from_bytes(bytes, &options) {
        project.check();
        drop(project.write(Cursor::new(Vec::new())));
    }
});
