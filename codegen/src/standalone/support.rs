//! The support crate's source, rewritten to be the module `support` of another crate.

use std::path::Path;

use super::Files;
use crate::output::HEADER;

const LICENCE: &str = "// From fieldbind-support, under the licence MIT OR Apache-2.0.\n";

pub(super) fn files(library: &str) -> Files {
    let rewrite = |(path, text): (&Path, &str)| {
        let path = if path == Path::new("lib.rs") { Path::new("mod.rs") } else { path };
        // A checkout on Windows may have changed the line ends.
        let text = text
            .replace("\r\n", "\n")
            .replace("crate::", "crate::support::")
            .replace("fieldbind_support::", &format!("{library}::support::"));
        let text = text.split(fieldbind_support::source::CUT).next().unwrap_or_default().trim_end();
        (Path::new("src/support").join(path), format!("{HEADER}{LICENCE}\n{text}\n"))
    };
    fieldbind_support::source::files().into_iter().map(rewrite).collect()
}
