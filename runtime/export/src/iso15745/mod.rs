//! The exports of ISO 15745 device profiles, such as those of CANopen and POWERLINK. [`Options::device`] picks devices.

mod eds;
mod json;

use std::io::Write;

use fieldbind::Diagnostic;
use fieldbind::iso15745::{Device, Family, Register, Resolved};

use crate::content::{self, Content};
use crate::html::device::Described;
use crate::outline::{Contents, from_json};
use crate::output::text::{Page, text};
use crate::profile::{self, Pick};
use crate::sheet::Kind;
use crate::{Error, Format, Options, Outcome};

const REGISTERS: [&str; 11] = [
    "address",
    "name",
    "data_type",
    "access",
    "default",
    "low_limit",
    "high_limit",
    "offset",
    "multiplier",
    "unit",
    "services",
];

/// Writes each device's dictionary, PDOs and registers for people.
///
/// [`Options::section_lines`] cuts it short. Its wording and layout may change.
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::NoSuchDevice`] if no device matches [`Options::device`].
/// - [`Error::Output`] if the writer fails.
pub fn summary(
    view: &Resolved<'_>,
    options: &Options,
    output: impl Write,
) -> Result<Outcome, Error> {
    content::write(view, Format::Summary, options, output)
}

/// Writes the devices as JSON, with their dictionaries, PDOs, parameters and registers.
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::NoSuchDevice`] if no device matches [`Options::device`].
/// - [`Error::Output`] if the writer fails.
pub fn json(view: &Resolved<'_>, options: &Options, output: impl Write) -> Result<Outcome, Error> {
    content::write(view, Format::Json, options, output)
}

/// Writes one self-contained page with the dictionary of each device, and a picture of the bits of each PDO.
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::NoSuchDevice`] if no device matches [`Options::device`].
/// - [`Error::Output`] if the writer fails.
pub fn html(view: &Resolved<'_>, options: &Options, output: impl Write) -> Result<Outcome, Error> {
    content::write(view, Format::Html, options, output)
}

/// Writes a table with one row for each object and sub-object, or for each register of a Modbus device.
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::NoSuchDevice`] if no device matches [`Options::device`].
/// - [`Error::Output`] if the writer fails.
pub fn csv(view: &Resolved<'_>, options: &Options, output: impl Write) -> Result<Outcome, Error> {
    content::write(view, Format::Csv, options, output)
}

/// Writes a CANopen device as an electronic data sheet (CiA 306).
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::NoSuchDevice`] if no device matches [`Options::device`].
/// - [`Error::NotOneCanOpenDevice`] unless the file has, or the options pick, exactly one device, of CANopen.
/// - [`Error::Output`] if the writer fails.
pub fn eds(view: &Resolved<'_>, options: &Options, output: impl Write) -> Result<Outcome, Error> {
    content::write(view, Format::Eds, options, output)
}

/// Writes a CANopen device as a device configuration file (CiA 306), with its node and its actual values.
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::NoSuchDevice`] if no device matches [`Options::device`].
/// - [`Error::NotOneCanOpenDevice`] unless the file has, or the options pick, exactly one device, of CANopen.
/// - [`Error::NoNodeId`] unless the file or [`fieldbind::Options::node_id`] gives a node id from 1 to 127.
/// - [`Error::Output`] if the writer fails.
pub fn dcf(view: &Resolved<'_>, options: &Options, output: impl Write) -> Result<Outcome, Error> {
    content::write(view, Format::Dcf, options, output)
}

impl Content for Resolved<'_> {
    fn admit(&self, options: &Options) -> Result<(), Error> {
        self.check_expansion()?;
        let picked = Picked::new(self, options);
        picked.pick.expect(picked.devices().len())
    }

    fn outline<'b>(&'b self, options: &'b Options, _: bool) -> Result<Contents<'b>, Error> {
        // The PDOs are values of the dictionary, and an id is made anew by each tool.
        const DERIVED: &[&str] = &[
            "pdos",
            "parameters/id",
            "parameter_groups/id",
            "groups/id",
            "states/id",
            "registers/parameter",
            "*/engineering",
            "default/label",
            "actual/label",
        ];
        let thing = |own: Device<'b>| {
            let view = own.view();
            let contents = move || from_json::contents(&json::device(self, own), DERIVED);
            profile::thing(
                "device",
                view.product_name,
                [view.product_code, view.revision],
                contents,
            )
        };
        Ok(profile::outline(Picked::new(self, options).devices().into_iter().map(thing).collect()))
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        Resolved::diagnostics(self)
    }

    fn show(&self, options: &Options, page: &mut Page<'_>) -> Result<(), Error> {
        Picked::new(self, options).show(page)
    }

    fn export(
        &self,
        format: Format,
        options: &Options,
        output: &mut dyn Write,
        _: &mut Vec<Diagnostic>,
    ) -> Result<(), Error> {
        Picked::new(self, options).write(format, output)
    }
}

/// The part of a file that the options ask for.
struct Picked<'a> {
    file: &'a Resolved<'a>,
    pick: Pick<'a>,
}

impl<'a> Picked<'a> {
    fn new(file: &'a Resolved<'a>, options: &'a Options) -> Self {
        Self { file, pick: Pick(options.device.as_deref()) }
    }

    fn devices(&self) -> Vec<Device<'a>> {
        let is_picked = |view: fieldbind::profile::Device<'_>| {
            self.pick.takes([view.product_name; 2], view.product_code, view.revision)
        };
        self.file
            .devices()
            .filter(|device| self.pick.0.is_none() || is_picked(device.view()))
            .collect()
    }

    fn show(&self, page: &mut Page<'_>) -> Result<(), Error> {
        for (position, device) in self.devices().into_iter().enumerate() {
            let view = device.view();
            let title =
                format!("{}, by {} ({})", view.product_name, view.vendor_name, device.family());
            if position == 0 { page.line(0, title) } else { page.heading(title) }?;
            profile::show(&view, page)?;
            let registers: Vec<_> = device
                .registers()
                .map(register)
                .map(|[a, b, c, d, e, ..]| [a, b, c, d, e])
                .collect();
            if !registers.is_empty() {
                page.heading(format_args!("Registers: {}", registers.len()))?;
                page.table(1, registers.into_iter())?;
            }
            page.heading(format_args!("Parameters: {}", device.parameters().count()))?;
        }
        Ok(())
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), Error> {
        let devices = self.devices();
        Ok(match (format, &devices[..]) {
            (Format::Json, _) => {
                crate::output::json::write(output, &json::file(self.file, &devices))
            }
            (Format::Html, _) => {
                let described = devices.iter().map(|device| {
                    let registers = device
                        .registers()
                        .map(register)
                        .map(|[a, b, c, d, e, ..]| [a, b, c, d, e])
                        .collect();
                    Described {
                        kind: format!("{} device", device.family()),
                        view: device.view(),
                        registers,
                    }
                });
                crate::html::device::write(
                    devices.len(),
                    described,
                    &self.file.diagnostics(),
                    output,
                )
            }
            (Format::Csv, [first, ..]) if first.family() == Family::ModbusTcp => {
                crate::output::table::write(
                    output,
                    REGISTERS,
                    devices.iter().flat_map(|it| it.registers()).map(register),
                )
            }
            (Format::Csv, _) => crate::output::table::write(
                output,
                profile::HEADER,
                devices.iter().flat_map(|it| profile::rows(it.view())),
            ),
            (Format::Eds, [device]) if device.family() == Family::CanOpen => {
                eds::write(self.file, *device, Kind::DataSheet, output)
            }
            (Format::Dcf, [device]) if device.family() == Family::CanOpen => {
                let node_id = device
                    .node_id()
                    .filter(|node| (1..=127).contains(node))
                    .ok_or(Error::NoNodeId)?;
                eds::write(self.file, *device, Kind::Configuration { node_id }, output)
            }
            (Format::Eds | Format::Dcf, _) => {
                return Err(Error::NotOneCanOpenDevice);
            }
            _ => return Err(Error::Unsupported { format, content: "a device profile" }),
        }?)
    }
}

fn register(register: Register<'_>) -> [String; 11] {
    let (element, parameter) = (register.element, register.parameter);
    let [low, high] = parameter.map(|it| it.limits()).unwrap_or_default();
    [
        element.access_path.to_string(),
        parameter.and_then(|it| it.name()).unwrap_or(&element.parameter).into(),
        parameter
            .and_then(|parameter| {
                parameter
                    .data_type()
                    .map(|ty| ty.to_string())
                    .or(parameter.defined_type().map(|ty| ty.name().into()))
            })
            .unwrap_or_default(),
        text(parameter.and_then(|it| it.access())),
        text(parameter.and_then(|it| it.default()).map(|it| it.value)),
        text(low),
        text(high),
        text(parameter.and_then(|it| it.offset())),
        text(parameter.and_then(|it| it.multiplier())),
        text(parameter.and_then(|it| it.unit())),
        text(element.services.as_ref()),
    ]
}
