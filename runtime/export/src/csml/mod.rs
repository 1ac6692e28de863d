//! The exports of BACnet CSML.

mod json;
mod outline;

use std::io::{self, Write};

use fieldbind::Diagnostic;
use fieldbind::csml::{Kind, Node, Resolved, Value};

use crate::content::{self, Content};
use crate::html::{Html, tree};
use crate::outline::Contents;
use crate::output::text::{Page, count};
use crate::{Error, Format, Options, Outcome};

const HEADER: [&str; 8] =
    ["path", "kind", "type", "value", "units", "display_name", "writable", "error"];

/// Writes the definitions and the tree of data for people.
///
/// [`Options::section_lines`] cuts it short. Its wording and layout may change.
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::Output`] if the writer fails.
pub fn summary(
    view: &Resolved<'_>,
    options: &Options,
    output: impl Write,
) -> Result<Outcome, Error> {
    content::write(view, Format::Summary, options, output)
}

/// Writes the definitions and the data as JSON, each node with all that it inherits.
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::Output`] if the writer fails.
pub fn json(view: &Resolved<'_>, options: &Options, output: impl Write) -> Result<Outcome, Error> {
    content::write(view, Format::Json, options, output)
}

/// Writes one self-contained page with the trees of the definitions and the data.
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::Output`] if the writer fails.
pub fn html(view: &Resolved<'_>, options: &Options, output: impl Write) -> Result<Outcome, Error> {
    content::write(view, Format::Html, options, output)
}

/// Writes one node of `view`, such as a decoded value, as it stands in [`json()`].
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::Output`] if the writer fails.
pub fn node_json(
    view: &Resolved<'_>,
    node: &Node<'_>,
    mut output: impl Write,
) -> Result<(), Error> {
    view.check_expansion()?;
    Ok(crate::output::json::write(&mut output, &json::Json(node.clone()))?)
}

/// Writes a table with one row for each value of the data.
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::Output`] if the writer fails.
pub fn csv(view: &Resolved<'_>, options: &Options, output: impl Write) -> Result<Outcome, Error> {
    content::write(view, Format::Csv, options, output)
}

/// Writes the data as CSML with all that it inherits, so that it needs no definitions.
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::Output`] if the writer fails.
pub fn csml(view: &Resolved<'_>, options: &Options, output: impl Write) -> Result<Outcome, Error> {
    content::write(view, Format::Csml, options, output)
}

impl Content for Resolved<'_> {
    fn outline<'b>(&'b self, _: &'b Options, _: bool) -> Result<Contents<'b>, Error> {
        self.check_expansion()?;
        Ok(outline::of(self))
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        Resolved::diagnostics(self)
    }

    fn show(&self, _: &Options, page: &mut Page<'_>) -> Result<(), Error> {
        page.line(
            0,
            format_args!(
                "BACnet CSML: {}",
                count(self.definitions().len(), "definition", "definitions")
            ),
        )?;
        let row = |node: Node<'_>| {
            let base = node.base().map(|base| format!("from {}", base.name()));
            [node.name().into(), node.kind().to_string(), base.unwrap_or_default()]
        };
        page.table(1, self.definitions().map(row))?;
        if self.data().len() == 0 {
            return Ok(());
        }
        let inherits = self.check_expansion().is_ok();
        if !inherits {
            self.check_stated_members()?;
        }
        page.heading(if inherits {
            "Data"
        } else {
            "Data, without inherited members, which exceed the limit"
        })?;
        Ok(self.data().try_for_each(|node| show(&node, 1, inherits, page))?)
    }

    fn export(
        &self,
        format: Format,
        _: &Options,
        output: &mut dyn Write,
        _: &mut Vec<Diagnostic>,
    ) -> Result<(), Error> {
        match format {
            Format::Json => {
                self.check_expansion()?;
                Ok(crate::output::json::write(output, &json::File(self))?)
            }
            Format::Html => {
                self.check_expansion()?;
                Ok(write_page(self, output)?)
            }
            Format::Csml => crate::output::xml::write(output, &self.flatten()?),
            Format::Csv => {
                self.check_expansion()?;
                Ok(crate::output::table::write(output, HEADER, rows(self))?)
            }
            _ => Err(Error::Unsupported { format, content: "CSML" }),
        }
    }
}

fn write_page(file: &Resolved<'_>, output: &mut dyn Write) -> io::Result<()> {
    let things = outline::of(file).things;
    let (definitions, data) = things.split_at(file.definitions().len());
    let facts = [
        count(definitions.len(), "definition", "definitions"),
        count(data.len(), "data element", "data elements"),
    ];
    let mut sections =
        vec![(("data", "Data"), data), (("definitions", "Definitions"), definitions)];
    sections.retain(|(_, things)| !things.is_empty());
    let titles: Vec<_> = sections.iter().map(|&(section, _)| section).collect();
    let mut page = Html::begin(output, "BACnet CSML", &facts, &titles)?;
    for (section, things) in sections {
        page.section(section)?;
        tree::write(things, 0, &mut page)?;
    }
    page.end(&file.diagnostics())
}

fn is_construct(kind: Kind) -> bool {
    use Kind::{
        Array, Choice, Collection, Composition, List, Object, Sequence, SequenceOf, Struct,
    };
    matches!(
        kind,
        Array | Choice | Collection | Composition | List | Object | Sequence | SequenceOf | Struct
    )
}

fn text(node: &Node<'_>, attribute: &str) -> String {
    node.attribute(attribute).map(|found| found.value.to_string()).unwrap_or_default()
}

fn units(node: &Node<'_>) -> String {
    let code = || Some(text(node, "units")).filter(|code| code != "no-units");
    node.text_for("units").map(String::from).or_else(code).unwrap_or_default()
}

/// Shows a node and its members. Without `inherits`, those are only the members that the file states.
fn show(node: &Node<'_>, depth: usize, inherits: bool, page: &mut Page<'_>) -> io::Result<()> {
    const LONGEST: usize = 60;
    let value = node.value().map(|value| match (value.to_string(), &value) {
        (_, Value::OctetString(bytes)) if bytes.len() > LONGEST / 2 => {
            format!(" = {} octets", bytes.len())
        }
        (text, _) if text.chars().count() > LONGEST => {
            format!(" = {}…", text.chars().take(LONGEST).collect::<String>())
        }
        (text, _) => format!(" = {text} {}", units(node)),
    });
    let is_unspecified = node.attribute("unspecifiedValue").is_some_and(|found| {
        found.value == Value::Boolean(true) && found.origin != fieldbind::csml::Origin::Default
    });
    let value = value.or_else(|| is_unspecified.then(|| " = unspecified".to_owned()));
    let ty = Some(text(node, "type"))
        .filter(|it| !it.is_empty())
        .unwrap_or_else(|| node.kind().to_string());
    page.line(
        depth,
        format!("{} ({ty}){}", node.display_name(), value.unwrap_or_default()).trim_start(),
    )?;
    let members: Vec<_> = match inherits && node.is_expanded() {
        true => node.members().collect(),
        false => node.stated_members().collect(),
    };
    members.iter().try_for_each(|member| show(member, depth + 1, inherits, page))
}

/// Makes a row for each node that is not a construct. A member without a name goes by its position.
fn rows<'a>(file: &'a Resolved<'a>) -> impl Iterator<Item = [String; 8]> {
    let placed = |parent: &str, nodes: Vec<Node<'a>>| -> Vec<_> {
        let step = |position: usize, node: &Node<'_>| {
            if node.name().is_empty() { (position + 1).to_string() } else { node.name().into() }
        };
        nodes
            .into_iter()
            .enumerate()
            .rev()
            .map(|(at, node)| (format!("{parent}/{}", step(at, &node)), node))
            .collect()
    };
    let mut pending = placed("", file.data().collect());
    let nodes = std::iter::from_fn(move || {
        let (path, node) = pending.pop()?;
        pending.extend(placed(
            &path,
            if node.is_expanded() { node.members().collect() } else { Vec::new() },
        ));
        Some((path, node))
    });
    nodes.filter(|(_, node)| !is_construct(node.kind())).map(|(path, node)| {
        let [ty, value, writable, error] =
            ["type", "value", "writable", "error"].map(|name| text(&node, name));
        [
            path,
            node.kind().to_string(),
            ty,
            value,
            units(&node),
            node.display_name().into(),
            writable,
            error,
        ]
    })
}
