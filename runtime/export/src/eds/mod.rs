//! The exports of CANopen's data sheets and device configuration files.

mod sections;

use std::io::Write;

use fieldbind::Diagnostic;
use fieldbind::eds::{Module, Resolved};
use serde::Serialize;

use crate::content::{self, Content};
use crate::html::device::Described;
use crate::outline::{Contents, from_json};
use crate::output::json::Lazy;
use crate::output::text::{Page, count, text};
use crate::profile::{self, Pick};
use crate::sheet::Kind;
use crate::{Error, Format, Options, Outcome};

/// Writes the dictionary, the PDOs and the modules for people.
///
/// [`Options::section_lines`] cuts it short. Its wording and layout may change.
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::NoSuchDevice`] if the device does not match [`Options::device`].
/// - [`Error::Output`] if the writer fails.
pub fn summary(
    view: &Resolved<'_>,
    options: &Options,
    output: impl Write,
) -> Result<Outcome, Error> {
    content::write(view, Format::Summary, options, output)
}

/// Writes the device as JSON, with its dictionary, PDOs and modules.
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::NoSuchDevice`] if the device does not match [`Options::device`].
/// - [`Error::Output`] if the writer fails.
pub fn json(view: &Resolved<'_>, options: &Options, output: impl Write) -> Result<Outcome, Error> {
    content::write(view, Format::Json, options, output)
}

/// Writes one self-contained page with the dictionary of each device, and a picture of the bits of each PDO.
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::NoSuchDevice`] if the device does not match [`Options::device`].
/// - [`Error::Output`] if the writer fails.
pub fn html(view: &Resolved<'_>, options: &Options, output: impl Write) -> Result<Outcome, Error> {
    content::write(view, Format::Html, options, output)
}

/// Writes a table with one row for each object and sub-object.
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::NoSuchDevice`] if the device does not match [`Options::device`].
/// - [`Error::Output`] if the writer fails.
pub fn csv(view: &Resolved<'_>, options: &Options, output: impl Write) -> Result<Outcome, Error> {
    content::write(view, Format::Csv, options, output)
}

/// Writes the device as a data sheet in the spelling of CiA 306, with every sub-object and PDO written out.
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::NoSuchDevice`] if the device does not match [`Options::device`].
/// - [`Error::Output`] if the writer fails.
pub fn eds(view: &Resolved<'_>, options: &Options, output: impl Write) -> Result<Outcome, Error> {
    content::write(view, Format::Eds, options, output)
}

/// Writes the device as a device configuration file, with its node, its modules and its actual values.
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::NoSuchDevice`] if the device does not match [`Options::device`].
/// - [`Error::NoNodeId`] unless the file or [`fieldbind::Options::node_id`] gives a node id from 1 to 127.
/// - [`Error::Output`] if the writer fails.
pub fn dcf(view: &Resolved<'_>, options: &Options, output: impl Write) -> Result<Outcome, Error> {
    content::write(view, Format::Dcf, options, output)
}

impl Content for Resolved<'_> {
    fn admit(&self, options: &Options) -> Result<(), Error> {
        self.check_expansion()?;
        let pick = Pick(options.device.as_deref());
        let is_picked = pick.0.is_none() || {
            let view = self.view();
            pick.takes([view.product_name; 2], view.product_code, view.revision)
        };
        pick.expect(is_picked.into())
    }

    fn outline<'b>(&'b self, _: &'b Options, _: bool) -> Result<Contents<'b>, Error> {
        let view = self.view();
        let contents = move || {
            // The PDOs are values of the dictionary.
            let mut contents = from_json::contents(&device(*self), &["pdos", "modules/pdos"]);
            add_settings(*self, &mut contents);
            contents
        };
        Ok(profile::outline(vec![profile::thing(
            "device",
            view.product_name,
            [view.product_code, view.revision],
            contents,
        )]))
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        Resolved::diagnostics(*self)
    }

    fn show(&self, _: &Options, page: &mut Page<'_>) -> Result<(), Error> {
        let view = self.view();
        let node = self.node_id().map(|node| format!(", node {node}")).unwrap_or_default();
        let [product, vendor] =
            [view.product_name, view.vendor_name].map(|name| profile::marked(name.into()));
        page.line(0, format_args!("{product}, by {vendor} (canopen{node})"))?;
        profile::show(&view, page)?;
        let modules: Vec<_> = self.modules().map(module_row).collect();
        if !modules.is_empty() {
            page.heading(format_args!("Modules: {}", modules.len()))?;
            page.table(1, modules.into_iter())?;
        }
        let connected: Vec<_> =
            self.connected_modules().into_iter().map(text).map(profile::marked).collect();
        if !connected.is_empty() {
            page.heading(format_args!("Connected modules: {}", connected.join(", ")))?;
        }
        Ok(())
    }

    fn export(
        &self,
        format: Format,
        _: &Options,
        output: &mut dyn Write,
        _: &mut Vec<Diagnostic>,
    ) -> Result<(), Error> {
        Ok(match format {
            Format::Json => crate::output::json::write(output, &file(*self)),
            Format::Csv => {
                crate::output::table::write(output, profile::HEADER, profile::rows(self.view()))
            }
            Format::Html => {
                let device = Described {
                    kind: "CANopen device".into(),
                    view: self.view(),
                    registers: Vec::new(),
                };
                let modules = self.modules().map(|module| Described {
                    kind: format!("module {}", module.number),
                    view: module.view,
                    registers: Vec::new(),
                });
                let number = 1 + self.modules().count();
                crate::html::device::write(
                    number,
                    std::iter::once(device).chain(modules),
                    &Resolved::diagnostics(*self),
                    output,
                )
            }
            Format::Eds => sections::write(*self, Kind::DataSheet, output),
            Format::Dcf => {
                let node_id = self
                    .node_id()
                    .filter(|node| (1..=127).contains(node))
                    .ok_or(Error::NoNodeId)?;
                sections::write(*self, Kind::Configuration { node_id }, output)
            }
            _ => return Err(Error::Unsupported { format, content: "a CANopen data sheet" }),
        }?)
    }
}

fn module_row(module: Module<'_>) -> [String; 4] {
    let objects = count(module.view.objects.len(), "object", "objects");
    [
        module.number.to_string(),
        module.view.product_name.into(),
        text(module.info.text("OrderCode")),
        objects,
    ]
}

#[derive(Serialize)]
struct File<'a, M> {
    format: &'static str,
    devices: [Device<'a, M>; 1],
}

#[derive(Serialize)]
struct Device<'a, M> {
    family: &'static str,
    node_id: Option<u8>,
    #[serde(flatten)]
    view: profile::Device<'a>,
    modules: M,
    connected_modules: Vec<Option<u16>>,
}

#[derive(Serialize)]
struct SupportedModule<'a> {
    number: u16,
    version: Option<u32>,
    order_code: Option<&'a str>,
    #[serde(flatten)]
    view: profile::Device<'a>,
}

fn file(file: Resolved<'_>) -> impl Serialize {
    File { format: "eds", devices: [device(file)] }
}

/// Adds the keys of the sections about the whole device, apart from those that its JSON has.
fn add_settings(file: Resolved<'_>, contents: &mut Contents<'_>) {
    const IN_JSON: [&str; 6] =
        ["vendorname", "vendornumber", "productname", "productnumber", "revisionnumber", "nodeid"];
    for name in ["DeviceInfo", "DeviceComissioning", "DummyUsage"] {
        let Some(section) = file.section(name) else { continue };
        for (key, text) in
            section.keys().filter(|(key, _)| !IN_JSON.contains(&&*key.to_lowercase()))
        {
            let value = section.integer::<u64>(key).map_or(text.into(), serde_json::Value::from);
            contents.field(format!("{name} {}", key.to_lowercase()), value);
        }
    }
}

fn device<'a>(file: Resolved<'a>) -> Device<'a, impl Serialize> {
    Device {
        family: "canopen",
        node_id: file.node_id(),
        view: file.view().into(),
        modules: Lazy(move || file.modules().map(supported_module)),
        connected_modules: file.connected_modules(),
    }
}

fn supported_module(module: Module<'_>) -> SupportedModule<'_> {
    SupportedModule {
        number: module.number,
        version: module.info.integer("ProductVersion"),
        order_code: module.info.text("OrderCode"),
        view: module.view.into(),
    }
}
