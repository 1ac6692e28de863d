//! Why a container could not be opened, read or saved.

use std::fmt;
use std::io::{self, ErrorKind};

use zip::result::ZipError;

/// What went wrong, for callers that react to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Category {
    /// The system refused, or the writer of a replaced entry failed.
    Io,
    /// Cut off, corrupt, ambiguous, or packed in a way that is not supported.
    Damaged,
    /// A sound archive or folder that is not one KNX project or product.
    NotKnx,
    PasswordMissing,
    PasswordWrong,
    Limit,
}

/// A failure in words. It leaves the container's own path to the caller.
#[derive(Debug)]
pub(crate) struct ContainerError {
    category: Category,
    entry: Option<String>,
    message: String,
    cause: Option<io::Error>,
}

impl ContainerError {
    pub(crate) fn category(&self) -> Category {
        self.category
    }

    /// The entry concerned, if it is only one.
    pub(crate) fn entry(&self) -> Option<&str> {
        self.entry.as_deref()
    }

    /// The sentence, without the entry's name.
    pub(crate) fn message(&self) -> &str {
        &self.message
    }

    /// The original error, for [`Category::Io`].
    pub(crate) fn io_error(&self) -> Option<&io::Error> {
        self.cause.as_ref()
    }

    pub(super) fn new(category: Category, message: impl Into<String>) -> Self {
        Self { category, entry: None, message: message.into(), cause: None }
    }

    pub(super) fn damaged(detail: impl fmt::Display) -> Self {
        Self::new(Category::Damaged, format!("the zip archive is damaged or cut off ({detail})"))
    }

    pub(super) fn no_knx_parts(holder: &str) -> Self {
        let expected = "knx_master.xml, a project (P-hhhh/0.xml or P-hhhh.zip) \
                        or product data (M-hhhh/Hardware.xml)";
        Self::new(Category::NotKnx, format!("the {holder} holds no KNX data: expected {expected}"))
    }

    pub(super) fn several_roots(first: &str, second: &str) -> Self {
        let message =
            format!("both {first:?} and {second:?} hold KNX data; open one of them on its own");
        Self::new(Category::NotKnx, message)
    }

    /// Names the entry, unless a more specific place has done so.
    pub(super) fn in_entry(mut self, name: &str) -> Self {
        self.entry.get_or_insert_with(|| name.to_owned());
        self
    }
}

impl fmt::Display for ContainerError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.entry {
            // A name comes from the file and may hold control characters.
            Some(entry) => write!(f, "{}: {}", entry.escape_debug(), self.message),
            None => f.write_str(&self.message),
        }
    }
}

impl std::error::Error for ContainerError {}

/// Also recovers the error that a stream of [`Container::read`](super::Container::read) reported.
impl From<io::Error> for ContainerError {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|error| {
            let message = error.to_string();
            Self { category: Category::Io, entry: None, message, cause: Some(error) }
        })
    }
}

impl From<ContainerError> for io::Error {
    fn from(error: ContainerError) -> Self {
        let kind = match error.category {
            Category::Io => error.cause.as_ref().map_or(ErrorKind::Other, io::Error::kind),
            Category::Damaged | Category::NotKnx => ErrorKind::InvalidData,
            Category::PasswordMissing | Category::PasswordWrong => ErrorKind::PermissionDenied,
            Category::Limit => ErrorKind::FileTooLarge,
        };
        Self::new(kind, error)
    }
}

impl From<ZipError> for ContainerError {
    fn from(error: ZipError) -> Self {
        match error {
            ZipError::Io(error) if error.raw_os_error().is_some() => error.into(),
            ZipError::Io(error) => Self::damaged(error),
            ZipError::InvalidArchive(detail) => Self::damaged(detail),
            // Passwords are settled on opening, so this entry differs from its neighbours.
            ZipError::InvalidPassword => Self::damaged("the project's password does not fit here"),
            other => Self::new(Category::Damaged, other.to_string()),
        }
    }
}
