//! Why an export could not be written.

use std::error::Error as StdError;
use std::{fmt, io};

use crate::Format;

/// Why an export could not be written.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A part of the file is damaged, or the export would exceed the file's [`Limits`](fieldbind::Limits).
    Input(fieldbind::Error),
    /// The writer failed.
    Output(io::Error),
    /// A file of this kind has no such export.
    #[non_exhaustive]
    Unsupported {
        /// The export that was asked for.
        format: Format,
        /// What the file holds, in words for people.
        content: &'static str,
    },
    /// This crate was built without the feature for the file's format.
    FeatureDisabled,
    /// The export needs a KNX project, and the file has only product or master data.
    NoProject,
    /// The export holds one KNX installation, and the project has several.
    SeveralInstallations,
    /// No device matches [`Options::device`](crate::Options::device).
    #[non_exhaustive]
    NoSuchDevice {
        /// The name or the code that was asked for.
        wanted: String,
    },
    /// Modules or PDOs were chosen, and the file has several devices or none.
    ChoiceNeedsOneDevice,
    /// The export describes one CANopen device, and the file has several devices, none, or one of another family.
    NotOneCanOpenDevice,
    /// Neither the file nor [`fieldbind::Options::node_id`] gives a node id from 1 to 127.
    NoNodeId,
    /// The export describes one EtherCAT device, and [`Options::device`](crate::Options::device) leaves several or none.
    #[non_exhaustive]
    NotOneEtherCatDevice {
        /// How many there are.
        found: usize,
    },
    /// The device's description gives no sound image of its EEPROM. The finding has the cause and its place.
    NoEepromImage(Box<fieldbind::Diagnostic>),
    /// The two files of a comparison are not of one format.
    DifferentFormats,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(error) => error.fmt(f),
            Self::Output(error) => write!(f, "cannot write the output: {error}"),
            Self::Unsupported { format, content } => {
                write!(f, "{content} cannot be exported as `{format}`")
            }
            Self::FeatureDisabled => {
                f.write_str("fieldbind-export was built without the feature for this file's format")
            }
            Self::NoProject => f.write_str("this format needs a project, and the file has none"),
            Self::SeveralInstallations => {
                f.write_str("this format holds one installation, and this file has several")
            }
            Self::NoSuchDevice { wanted } => write!(f, "there is no device {wanted:?}"),
            Self::ChoiceNeedsOneDevice => f.write_str("modules and PDOs are chosen for one device"),
            Self::NotOneCanOpenDevice => {
                f.write_str("an EDS or DCF file describes one CANopen device")
            }
            Self::NoNodeId => f.write_str("a DCF file needs a node id from 1 to 127"),
            Self::NotOneEtherCatDevice { found } => {
                write!(f, "an EEPROM image is of one device, and there are {found}")
            }
            Self::NoEepromImage(finding) => finding.fmt(f),
            Self::DifferentFormats => {
                f.write_str("the two files are of different formats, so they cannot be compared")
            }
        }
    }
}

impl StdError for Error {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        match self {
            Self::Input(error) => error.source(),
            Self::Output(error) => Some(error),
            _ => None,
        }
    }
}

impl From<fieldbind::Error> for Error {
    fn from(error: fieldbind::Error) -> Self {
        Self::Input(error)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        // The writer that counts the budget can fail only with an `io::Error`, so its refusal travels inside one.
        error.downcast().map_or_else(Self::Output, Self::Input)
    }
}
