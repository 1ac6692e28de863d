//! How an export is written.

/// The settings of an export. Each names the exports that heed it, and all others ignore it.
///
/// The password, the language, the node id and the limits belong to opening a file, so they are in
/// [`fieldbind::Options`].
///
/// ```
/// let options = fieldbind_export::Options::new().device("0x1A2B:3").section_lines(20);
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
#[must_use]
pub struct Options {
    pub(crate) include_secrets: bool,
    pub(crate) device: Option<String>,
    #[cfg(feature = "esi")]
    pub(crate) choice: fieldbind::esi::Choice,
    pub(crate) section_lines: Option<usize>,
    pub(crate) verbatim: bool,
    pub(crate) three_name_columns: bool,
    pub(crate) separator: Separator,
    pub(crate) without_pdos: bool,
    pub(crate) hints: Hints,
}

impl Options {
    /// The defaults: every device, every line, no secrets, and text that is safe to open in a spreadsheet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Puts keys and passwords into the JSON and the summary of a KNX file.
    pub fn include_secrets(mut self, are_included: bool) -> Self {
        self.include_secrets = are_included;
        self
    }

    /// Limits every export of an ISO 15745 profile, an EDS or an ESI file to the devices that match.
    ///
    /// `wanted` is a name in any letter case, or a product code such as `0x1A2B`, `#x1A2B` or `6699`. A colon and a
    /// revision may follow, as in `0x1A2B:3`.
    pub fn device(mut self, wanted: impl Into<String>) -> Self {
        self.device = Some(wanted.into());
        self
    }

    /// Gives the JSON and the summary of an ESI file other modules and PDOs than the defaults.
    ///
    /// The file must have one device, or [`device`](Self::device) must pick one.
    #[cfg(feature = "esi")]
    pub fn choice(mut self, choice: fieldbind::esi::Choice) -> Self {
        self.choice = choice;
        self
    }

    /// Cuts each section of a summary after this many lines, and says how many are left out.
    pub fn section_lines(mut self, most: usize) -> Self {
        self.section_lines = Some(most);
        self
    }

    /// Has ETS's CSV hold every text as it is, even one that a spreadsheet would run as a formula.
    pub fn verbatim(mut self, is_verbatim: bool) -> Self {
        self.verbatim = is_verbatim;
        self
    }

    /// Gives ETS's CSV the layout that ETS calls "3/1": main group, middle group and name, with no header.
    pub fn three_name_columns(mut self, has_three: bool) -> Self {
        self.three_name_columns = has_three;
        self
    }

    /// Gives ETS's CSV another separator than the semicolon.
    pub fn separator(mut self, separator: Separator) -> Self {
        self.separator = separator;
        self
    }

    /// Leaves the PDOs out of an EEPROM image. A master then has to take them from the ESI file or through the mailbox.
    pub fn without_pdos(mut self, are_left_out: bool) -> Self {
        self.without_pdos = are_left_out;
        self
    }

    /// Lets the command name its flags in summaries and warnings. Not a stable API.
    #[doc(hidden)]
    pub fn hints(mut self, hints: Hints) -> Self {
        self.hints = hints;
        self
    }
}

/// What stands between the cells of ETS's CSV.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Separator {
    /// `;`
    #[default]
    Semicolon,
    /// `,`
    Comma,
    /// A tab, which Node-RED's knx-ultimate needs.
    Tab,
}

impl Separator {
    pub(crate) fn byte(self) -> u8 {
        match self {
            Self::Semicolon => b';',
            Self::Comma => b',',
            Self::Tab => b'\t',
        }
    }
}

/// The ends of sentences that tell a person how to ask for something else. They are empty by default.
#[derive(Debug, Clone, Copy, Default)]
pub struct Hints {
    /// Follows the number of lines that a section leaves out.
    pub all_lines: &'static str,
    /// Follows the heading of a list of devices.
    pub one_device: &'static str,
    /// Follows the warning that a text was altered.
    pub verbatim: &'static str,
    /// Follows the refusal of an EEPROM image that its PDOs may have caused.
    pub without_pdos: &'static str,
}
