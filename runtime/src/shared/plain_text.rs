//! Text files, which do not declare their encoding.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use fieldbind_support::Severity;
use fieldbind_support::internal::position_at;

use crate::shared::findings::Findings;

/// CiA 306 asks for ASCII. Real files are in UTF-8 or in the code page of a western Windows.
pub(crate) fn decode(bytes: &[u8], found: &mut Findings) -> String {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| match bytes {
        [_, 0, ..] => (UTF_16LE, 0),
        [0, ..] => (UTF_16BE, 0),
        _ if str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        _ => (WINDOWS_1252, 0),
    });
    let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if is_damaged {
        let at = position_at(text.find(char::REPLACEMENT_CHARACTER).unwrap_or_default());
        let message = format!("the file starts as {}, but these bytes are none", encoding.name());
        found.add(at, Severity::Error, "invalid-encoding", message);
    }
    text.into_owned()
}
