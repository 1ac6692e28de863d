//! The names of the exports.

use std::fmt;

/// What [`write`](crate::write()) writes. It displays as its name in lower case, such as `ets-csv`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A summary for people, of any file. Its wording and layout may change.
    Summary,
    /// fieldbind's own JSON, of any file. Later releases may add keys, and never remove one.
    Json,
    /// A table of any file, with one row for each group address, value, dictionary entry or object.
    Csv,
    /// CSML data with all that it inherits, so that it needs no definitions.
    Csml,
    /// A CANopen device as an electronic data sheet (CiA 306).
    Eds,
    /// A CANopen device as a device configuration file (CiA 306), with the node and the actual values.
    Dcf,
    /// The group addresses of a KNX project, as ETS imports them from CSV.
    EtsCsv,
    /// The group addresses of a KNX project, as ETS imports them from XML.
    EtsXml,
    /// A KNX project as the JSON of the xknxproject library.
    Xknxproject,
    /// The image of an EtherCAT device's EEPROM, which is bytes and not text.
    Sii,
    /// A KNX project as the YAML of Home Assistant's KNX integration.
    HomeAssistant,
    /// One self-contained page for people, of any file. Its wording and layout may change.
    Html,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Summary => "summary",
            Self::Json => "json",
            Self::Csv => "csv",
            Self::Csml => "csml",
            Self::Eds => "eds",
            Self::Dcf => "dcf",
            Self::EtsCsv => "ets-csv",
            Self::EtsXml => "ets-xml",
            Self::Xknxproject => "xknxproject",
            Self::Sii => "sii",
            Self::Html => "html",
            Self::HomeAssistant => "home-assistant",
        })
    }
}
