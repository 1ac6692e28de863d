//! From a `schemaLocation`, which is a URI reference, to a file on this machine.

use std::path::{Path, PathBuf};

/// The regular file that `location` names when it stands in the document `from`, if there is one.
pub(super) fn local_file(from: &Path, location: &str) -> Option<PathBuf> {
    let path = path_of(location)?;
    let folder = from.parent()?;
    // Schemas written on Windows use backslashes, and some authors do not escape a `%`.
    let spellings = [percent_decode(&path.replace('\\', "/")), Some(path.to_owned())];
    spellings.into_iter().flatten().map(|path| folder.join(path)).find(|path| path.is_file())
}

/// `None` for anything on another host, which on Windows a mere look at the path would contact.
fn path_of(location: &str) -> Option<&str> {
    let path = match location.split_once(':') {
        Some(("file", rest)) => match rest.as_bytes() {
            [b'/', b'/', b'/', _, b':', ..] => &rest[3..],
            [b'/', b'/', b'/', ..] => &rest[2..],
            _ => rest,
        },
        // A single letter is a drive.
        Some((scheme, _)) if scheme.len() > 1 && !scheme.contains(['/', '\\']) => return None,
        _ => location,
    };
    let decoded = percent_decode(path).unwrap_or_else(|| path.to_owned());
    (!matches!(decoded.as_bytes(), [b'/' | b'\\', b'/' | b'\\', ..])).then_some(path)
}

fn percent_decode(text: &str) -> Option<String> {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(digits, 16).ok()?);
        bytes.extend_from_slice(rest.as_bytes());
    }
    String::from_utf8(bytes).ok()
}

#[cfg(test)]
mod tests {
    use super::path_of;

    #[test]
    fn only_local_locations_have_a_path() {
        assert_eq!(path_of("../a.xsd"), Some("../a.xsd"));
        assert_eq!(path_of("file:///srv/a.xsd"), Some("/srv/a.xsd"));
        assert_eq!(path_of("file:///C:/a.xsd"), Some("C:/a.xsd"));
        assert_eq!(path_of(r"C:\a.xsd"), Some(r"C:\a.xsd"));
        for remote in ["https://example.org/a", "urn:a", "file://host/a", r"\\host\a", "/%2Fhost"] {
            assert_eq!(path_of(remote), None, "{remote}");
        }
    }
}
