//! The command line.

use std::path::PathBuf;

use clap::{Parser, Subcommand, ValueEnum};
use fieldbind_export::Format;

use crate::{help, limits};

/// Shows, checks, compares, exports and rewrites the engineering files of building and industrial automation.
///
/// A file's format is detected from its content.
#[derive(Parser)]
#[command(name = "fieldbind", bin_name = "fieldbind", version, after_help = help::ALL)]
pub(crate) struct Args {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Print a summary for people
    #[command(after_help = help::SHOW)]
    Show(Show),
    /// Read all of each file, and report what breaks its format's rules
    #[command(after_help = help::CHECK)]
    Check(Check),
    /// Write the resolved content for other programs
    #[command(after_help = help::EXPORT)]
    Export(Export),
    /// Print what has changed in meaning between two files
    #[command(after_help = help::DIFF)]
    Diff(Diff),
    /// Read a file into the generated types, and write it from them
    #[command(after_help = help::REWRITE)]
    Rewrite(Rewrite),
    /// Turn CSML values into BACnet's octets, and back
    #[command(after_help = help::CSML)]
    Csml(crate::csml::Csml),
    /// List, decode and encode KNX datapoint types
    #[command(after_help = help::DPT)]
    Dpt(Dpt),
    /// Print a script with which a shell completes this command
    #[command(after_help = help::COMPLETIONS)]
    Completions { shell: clap_complete::Shell },
}

impl Command {
    pub(crate) fn opening(&self) -> Option<&Opening> {
        match self {
            Self::Show(Show { opening, .. })
            | Self::Check(Check { opening, .. })
            | Self::Export(Export { opening, .. })
            | Self::Diff(Diff { opening, .. })
            | Self::Rewrite(Rewrite { opening, .. }) => Some(opening),
            Self::Csml(args) => Some(args.opening()),
            _ => None,
        }
    }
}

#[derive(clap::Args)]
pub(crate) struct Show {
    /// A file or folder, or `-` for standard input
    pub file: PathBuf,
    /// Do not cut long lists short
    #[arg(short, long)]
    pub all: bool,
    #[command(flatten)]
    pub choosing: crate::choice::Choosing,
    #[command(flatten)]
    pub opening: Opening,
}

#[derive(clap::Args)]
pub(crate) struct Check {
    /// Files, folders to search, or `-` for standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Fail on warnings too
    #[arg(long)]
    pub strict: bool,
    /// How to print the findings
    #[arg(long, value_enum, default_value = "text")]
    pub format: CheckFormat,
    #[command(flatten)]
    pub opening: Opening,
}

#[derive(clap::Args)]
pub(crate) struct Export {
    /// A file or folder, or `-` for standard input
    pub file: PathBuf,
    /// What to write
    #[arg(long, value_enum, default_value = "json")]
    pub format: ExportFormat,
    /// Write to this file, replacing it in one step, and not to standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// sii: leave out the PDOs, for which a small EEPROM has no room
    #[arg(long)]
    pub without_pdos: bool,
    /// rust: only this CSML definition and those that it needs; may be repeated
    #[arg(long = "definition", value_name = "NAME")]
    pub definitions: Vec<String>,
    #[command(flatten)]
    pub ets_csv: EtsCsv,
    #[command(flatten)]
    pub choosing: crate::choice::Choosing,
    #[command(flatten)]
    pub opening: Opening,
}

/// The options of `--format ets-csv`.
#[derive(clap::Args, Clone, Copy, Default)]
pub(crate) struct EtsCsv {
    /// ets-csv: write every text as it is, even one that a spreadsheet would run as a formula
    #[arg(long)]
    pub verbatim: bool,
    /// ets-csv: write the layout that ETS calls "3/1": main group, middle group and name, with no header
    #[arg(long)]
    pub three_name_columns: bool,
    /// ets-csv: what stands between the cells; Node-RED's knx-ultimate needs tabs [default: semicolon]
    #[arg(long, value_enum)]
    pub separator: Option<Separator>,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Separator {
    #[value(alias = ";")]
    Semicolon,
    #[value(alias = ",")]
    Comma,
    #[value(alias = "\t", alias = "\\t")]
    Tab,
}

impl From<Separator> for fieldbind_export::Separator {
    fn from(separator: Separator) -> Self {
        match separator {
            Separator::Semicolon => Self::Semicolon,
            Separator::Comma => Self::Comma,
            Separator::Tab => Self::Tab,
        }
    }
}

#[derive(clap::Args)]
pub(crate) struct Diff {
    /// The earlier file or folder, or `-` for standard input
    pub old: PathBuf,
    /// The later one
    pub new: PathBuf,
    /// How to print the changes
    #[arg(long, value_enum, default_value = "text")]
    pub format: ReportFormat,
    /// The password of OLD, if that is not the one of NEW
    #[arg(long, value_name = "PASSWORD", allow_hyphen_values = true)]
    pub old_password: Option<String>,
    #[command(flatten)]
    pub opening: Opening,
}

#[derive(clap::Args)]
pub(crate) struct Rewrite {
    /// A file or folder, or `-` for standard input
    pub file: PathBuf,
    /// Where to write, which may be FILE itself; it is replaced in one step
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    /// D2000: write a valid CRC, even if the file had a wrong one or none
    #[arg(long)]
    pub update_crc: bool,
    #[command(flatten)]
    pub opening: Opening,
}

#[derive(clap::Args)]
pub(crate) struct Dpt {
    #[command(subcommand)]
    pub action: DptAction,
    /// How to print the result
    #[arg(long, value_enum, default_value = "text", global = true)]
    pub format: ReportFormat,
}

#[derive(Subcommand)]
pub(crate) enum DptAction {
    /// List the subtypes
    List {
        /// Only this main type or subtype
        id: Option<String>,
    },
    /// Print the value of a payload
    Decode {
        /// The type: 9.001, 9.1, DPST-9-1, DPT-9, or a name
        id: String,
        /// The payload; a value of 6 bits or fewer stands in the low bits of one octet
        #[arg(required = true)]
        hex: Vec<String>,
        /// HEX begins with the two octets of the APCI
        #[arg(long)]
        apdu: bool,
    },
    /// Print the payload of a value
    Encode {
        /// The type: 9.001, 9.1, DPST-9-1, DPT-9, or a name
        id: String,
        /// As `decode` prints it, as text or as JSON
        #[arg(allow_hyphen_values = true)]
        value: String,
        /// Print a whole group value write, with the two octets of the APCI
        #[arg(long)]
        apdu: bool,
    },
}

/// The options of every command that opens a file.
#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Opening a file")]
pub(crate) struct Opening {
    /// The password of a protected project; on a terminal it is asked for when needed
    #[arg(long, env = "FIELDBIND_PASSWORD", hide_env_values = true, allow_hyphen_values = true)]
    pub password: Option<String>,
    /// The language of texts, such as `de` or `de-DE`
    #[arg(long, value_name = "TAG")]
    pub language: Option<String>,
    /// CSML: another file whose definitions and overlays apply; may be repeated
    #[arg(long, value_name = "FILE")]
    pub with: Vec<PathBuf>,
    /// The folder that paths inside a file may not leave [default: the file's own]
    #[arg(long, value_name = "FOLDER")]
    pub root: Option<PathBuf>,
    /// CSML: check values against the limits for writing
    #[arg(long)]
    pub for_writing: bool,
    /// Device profiles: the number that stands for $NODEID
    #[arg(long, value_name = "N", value_parser = node_id)]
    pub node_id: Option<u8>,
    /// Device profiles: only the device of this name, or of this product code and optional revision, as in `0x1A2B` or `0x1A2B:3`
    #[arg(long, value_name = "DEVICE")]
    pub device: Option<String>,
    /// Put keys and passwords into `show` and the JSON export
    #[arg(long)]
    pub include_secrets: bool,
    /// Change a limit, such as `document=2GiB`; `--help` lists them
    #[arg(long = "limit", value_name = "NAME=VALUE", value_parser = limits::parse, long_help = limits::HELP)]
    pub limits: Vec<limits::Setting>,
}

fn node_id(text: &str) -> Result<u8, &'static str> {
    let number =
        text.strip_prefix("0x").map_or(text.parse(), |digits| u8::from_str_radix(digits, 16));
    number.ok().filter(|&number| number > 0).ok_or("expected a number from 1 to 255")
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum CheckFormat {
    /// Each with its line, and repeated ones folded
    Text,
    /// One line each, for editors and grep
    Short,
    /// For other programs
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum ReportFormat {
    Text,
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum ExportFormat {
    /// fieldbind's own JSON
    Json,
    /// A table: one row for each group address, value or dictionary entry
    Csv,
    /// One self-contained page for people
    Html,
    /// CSML: the data with all that it inherits, so that it needs no definitions
    Csml,
    /// CANopen: an electronic data sheet (CiA 306)
    Eds,
    /// CANopen: a device configuration file (CiA 306), with the node and the actual values
    Dcf,
    /// KNX projects: group addresses as ETS imports them from CSV
    EtsCsv,
    /// KNX projects: group addresses as ETS imports them from XML
    EtsXml,
    /// KNX projects: the JSON of the xknxproject library
    Xknxproject,
    /// KNX projects: the YAML of Home Assistant's KNX integration
    HomeAssistant,
    /// EtherCAT: the image of one device's EEPROM
    Sii,
    /// KNX projects, devices and CSML libraries: a module of typed Rust
    Rust,
}

impl ExportFormat {
    /// Its name in `fieldbind-export`. Rust has none, because `fieldbind-build` writes it.
    pub(crate) fn of_library(self) -> Option<Format> {
        Some(match self {
            Self::Json => Format::Json,
            Self::Csv => Format::Csv,
            Self::Csml => Format::Csml,
            Self::Eds => Format::Eds,
            Self::Dcf => Format::Dcf,
            Self::EtsCsv => Format::EtsCsv,
            Self::EtsXml => Format::EtsXml,
            Self::Xknxproject => Format::Xknxproject,
            Self::HomeAssistant => Format::HomeAssistant,
            Self::Html => Format::Html,
            Self::Sii => Format::Sii,
            Self::Rust => return None,
        })
    }
}
