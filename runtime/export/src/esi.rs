//! The exports of EtherCAT ESI. [`Options::device`] picks devices, with the modules that they admit, or modules alone.

mod setup;

use std::io::Write;

use fieldbind::Diagnostic;
use fieldbind::esi::{self, Resolved};
use fieldbind::support::Element;
use fieldbind::support::value::HexDec;
use serde::Serialize;

use crate::content::{self, Content};
use crate::html::device::Described;
use crate::outline::{Contents, from_json};
use crate::output::json::Lazy;
use crate::output::text::{Page, count, text};
use crate::profile::{self, Pick, hex, marked};
use crate::{Error, Format, Options, Outcome};

pub use crate::sii::sii;

/// Writes a list of the devices and modules for people, with the dictionary and PDOs if there is only one.
///
/// [`Options::section_lines`] cuts it short. Its wording and layout may change.
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::NoSuchDevice`] if no device matches [`Options::device`].
/// - [`Error::ChoiceNeedsOneDevice`] or [`Error::Input`] if [`Options::choice`] does not fit.
/// - [`Error::Output`] if the writer fails.
pub fn summary(
    view: &Resolved<'_>,
    options: &Options,
    output: impl Write,
) -> Result<Outcome, Error> {
    content::write(view, Format::Summary, options, output)
}

/// Writes the devices and modules as JSON, with their dictionaries, PDOs, process images and start-up settings.
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::NoSuchDevice`] if no device matches [`Options::device`].
/// - [`Error::ChoiceNeedsOneDevice`] or [`Error::Input`] if [`Options::choice`] does not fit.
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

/// Writes a table with one row for each object and sub-object, or without a dictionary for each entry of a PDO.
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::NoSuchDevice`] if no device matches [`Options::device`].
/// - [`Error::Output`] if the writer fails.
pub fn csv(view: &Resolved<'_>, options: &Options, output: impl Write) -> Result<Outcome, Error> {
    content::write(view, Format::Csv, options, output)
}

impl Content for Resolved<'_> {
    fn admit(&self, options: &Options) -> Result<(), Error> {
        self.check_expansion()?;
        let picked = Picked::new(self, options);
        picked.pick.expect(picked.devices().len() + picked.modules().len())
    }

    fn outline<'b>(&'b self, options: &'b Options, _: bool) -> Result<Contents<'b>, Error> {
        let picked = Picked::new(self, options);
        let (devices, modules) = (picked.devices(), picked.modules());
        let devices = devices.into_iter().map(|own| {
            let contents = move || from_json::contents(&device(self, own, None), DERIVED);
            profile::thing(
                "device",
                own.type_name(),
                [own.product_code(), own.revision()],
                contents,
            )
        });
        let mut contents = profile::outline(devices.collect());
        contents.things.extend(modules.into_iter().map(|own| {
            profile::thing("module", own.type_name(), [own.ident(), None], move || {
                from_json::contents(&module(own), DERIVED)
            })
        }));
        if let Some(view) = self.dictionary() {
            contents
                .things
                .extend(from_json::contents(&profile::Device::from(view), DERIVED).things);
        }
        for own in self
            .diagnosis()
            .iter()
            .flat_map(|file| &file.diag_messages)
            .map(|own| message(self, own))
        {
            contents.field(format!("diagnosis message {}", marked(hex(own.id, 4))), own.text);
        }
        Ok(contents)
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        Resolved::diagnostics(self)
    }

    fn show(&self, options: &Options, page: &mut Page<'_>) -> Result<(), Error> {
        Picked::new(self, options).show(options, page)
    }

    fn export(
        &self,
        format: Format,
        options: &Options,
        output: &mut dyn Write,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(), Error> {
        if format == Format::Sii {
            let picked = Picked::new(self, options);
            return crate::sii::write(&picked.devices(), self, options, output, warnings);
        }
        Picked::new(self, options).write(format, output)
    }
}

/// The keys of the JSON that follow from others.
const DERIVED: &[&str] = &[
    "process_image",
    "assignment_commands",
    "plugged_modules",
    "pdos/bit_length",
    "entries/bit_offset",
    "sync_managers/pdos",
    "sync_managers/bit_length",
];

/// The part of a file that the options ask for.
struct Picked<'a> {
    file: &'a Resolved<'a>,
    pick: Pick<'a>,
    choice: &'a esi::Choice,
}

impl<'a> Picked<'a> {
    fn new(file: &'a Resolved<'a>, options: &'a Options) -> Self {
        Self { file, pick: Pick(options.device.as_deref()), choice: &options.choice }
    }

    /// The setup of the one device, if the options choose anything but its defaults.
    fn chosen(&self) -> Result<Option<esi::Setup<'_>>, Error> {
        if *self.choice == esi::Choice::new() {
            return Ok(None);
        }
        match self.devices()[..] {
            [device] => Ok(Some(device.configure(self.choice)?)),
            _ => Err(Error::ChoiceNeedsOneDevice),
        }
    }

    fn devices(&self) -> Vec<esi::Device<'a>> {
        self.file
            .devices()
            .filter(|device| {
                self.pick.takes(
                    [device.type_name(), device.name()],
                    device.product_code(),
                    device.revision(),
                )
            })
            .collect()
    }

    /// The modules that are picked themselves, or that a picked device admits.
    fn modules(&self) -> Vec<esi::Module<'a>> {
        let slots = self
            .devices()
            .into_iter()
            .filter(|_| self.pick.0.is_some())
            .flat_map(esi::Device::slots);
        let admitted: std::collections::HashSet<_> =
            slots.flat_map(esi::Slot::modules).map(esi::Module::ident).collect();
        let is_picked =
            |it: &esi::Module<'_>| self.pick.takes([it.type_name(), it.name()], it.ident(), None);
        self.file.modules().filter(|it| is_picked(it) || admitted.contains(&it.ident())).collect()
    }

    fn show(&self, options: &Options, page: &mut Page<'_>) -> Result<(), Error> {
        let (devices, modules) = (self.devices(), self.modules());
        let chosen = self.chosen()?;
        page.line(
            0,
            format_args!(
                "EtherCAT ESI: {}, {}",
                count(devices.len(), "device", "devices"),
                count(modules.len(), "module", "modules")
            ),
        )?;
        match (&devices[..], &modules[..]) {
            ([device], _) => {
                show_device(*device, page)?;
                setup::show(chosen.unwrap_or_else(|| device.setup()), page)?;
            }
            ([], [module]) => {
                page.heading(format_args!("{}: {}", module.type_name(), module.name()))?;
                return Ok(profile::show(&module.view(), page)?);
            }
            ([], _) => {}
            _ => {
                page.heading(format_args!("Devices{}", options.hints.one_device))?;
                page.table(
                    1,
                    devices.iter().map(|device| {
                        [
                            device.type_name().into(),
                            hex(device.product_code(), 8),
                            hex(device.revision(), 8),
                            device.name().into(),
                        ]
                    }),
                )?;
            }
        }
        if !modules.is_empty() {
            page.heading("Modules")?;
            page.table(
                1,
                modules
                    .iter()
                    .map(|it| [it.type_name().into(), hex(it.ident(), 8), it.name().into()]),
            )?;
        }
        if let Some(diagnosis) = self.file.diagnosis() {
            page.heading(format_args!("Diagnosis messages: {}", diagnosis.diag_messages.len()))?;
            page.table(
                1,
                diagnosis.diag_messages.iter().map(|message| {
                    [
                        marked(text(message.stated(&message.text_id))),
                        self.file.text(&message.message_texts).into(),
                    ]
                }),
            )?;
        }
        Ok(self.file.dictionary().map_or(Ok(()), |dictionary| profile::show(&dictionary, page))?)
    }

    fn write(&self, format: Format, output: &mut dyn Write) -> Result<(), Error> {
        let file = self.file;
        match format {
            Format::Json => {
                let chosen = self.chosen()?;
                let alone =
                    || file.dictionary().map(|view| Device { view: view.into(), details: None });
                let export = File {
                    format: "esi",
                    devices: Lazy(|| {
                        let devices = self.devices().into_iter();
                        devices.map(|picked| device(file, picked, chosen.clone())).chain(alone())
                    }),
                    modules: Lazy(|| self.modules().into_iter().map(module)),
                    diagnosis: file
                        .diagnosis()
                        .iter()
                        .flat_map(|it| &it.diag_messages)
                        .map(|it| message(file, it))
                        .collect(),
                };
                Ok(crate::output::json::write(output, &export)?)
            }
            Format::Html => {
                let (devices, modules, dictionary) =
                    (self.devices(), self.modules(), file.dictionary());
                let number = devices.len() + modules.len() + dictionary.iter().len();
                let devices = devices
                    .into_iter()
                    .map(|own| (format!("device {}", own.type_name()), own.view()));
                let modules = modules
                    .into_iter()
                    .map(|own| (format!("module {}", own.type_name()), own.view()));
                let all = devices
                    .chain(modules)
                    .chain(dictionary.map(|view| ("dictionary".into(), view)));
                let all = all.map(|(kind, view)| Described {
                    kind: format!("EtherCAT {kind}"),
                    view,
                    registers: Vec::new(),
                });
                Ok(crate::html::device::write(number, all, &file.diagnostics(), output)?)
            }
            Format::Csv => {
                let devices = self.devices().into_iter().map(esi::Device::view);
                let views = devices
                    .chain(self.modules().into_iter().map(esi::Module::view))
                    .chain(file.dictionary());
                Ok(crate::output::table::write(
                    output,
                    profile::HEADER,
                    views.flat_map(profile::rows),
                )?)
            }
            _ => Err(Error::Unsupported { format, content: "ESI" }),
        }
    }
}

fn show_device(device: esi::Device<'_>, page: &mut Page<'_>) -> std::io::Result<()> {
    let view = device.view();
    page.heading(format_args!(
        "{}: {}, by {}",
        device.type_name(),
        device.name(),
        view.vendor_name
    ))?;
    let lists: [(_, Vec<_>); 3] = [
        ("Mailbox", device.protocols().collect()),
        ("Clock modes", device.clock_modes().iter().map(|mode| &*mode.name).collect()),
        ("Slots", device.slots().map(esi::Slot::name).collect()),
    ];
    for (name, list) in lists.into_iter().filter(|(_, list)| !list.is_empty()) {
        page.line(0, format_args!("{name}: {}", list.join(", ")))?;
    }
    profile::show(&view, page)
}

#[derive(Serialize)]
struct File<'a, D, M> {
    format: &'static str,
    devices: D,
    modules: M,
    diagnosis: Vec<Message<'a>>,
}

#[derive(Serialize)]
struct Device<'a> {
    #[serde(flatten)]
    view: profile::Device<'a>,
    #[serde(flatten)]
    details: Option<Details<'a>>,
}

#[derive(Serialize)]
struct Details<'a> {
    r#type: &'a str,
    group: Option<&'a str>,
    sync_managers: Vec<SyncManager<'a>>,
    mailbox: Vec<&'static str>,
    clock_modes: Vec<ClockMode<'a>>,
    slots: Vec<Slot<'a>>,
    #[serde(flatten)]
    setup: setup::Setup<'a>,
}

#[derive(Serialize)]
struct SyncManager<'a> {
    purpose: &'a str,
    start_address: Option<u16>,
    control_byte: Option<u8>,
    default_size: Option<u32>,
    pdos: Vec<Option<u16>>,
    bit_length: Option<u32>,
}

#[derive(Serialize)]
struct ClockMode<'a> {
    name: &'a str,
    description: Option<&'a str>,
    assign_activate: Option<u16>,
    cycle_times: [Option<i32>; 2],
    shift_times: [Option<i32>; 2],
    cycle_factors: [Option<i32>; 2],
    shift_factors: [Option<i32>; 2],
    pdos: Vec<ModePdo>,
}

/// A PDO that a clock mode assigns.
#[derive(Serialize)]
struct ModePdo {
    sync_manager: Option<i32>,
    index: Option<u16>,
    oversampling: Option<i32>,
}

#[derive(Serialize)]
struct Slot<'a> {
    name: &'a str,
    min_instances: Option<u32>,
    max_instances: Option<u32>,
    default_module: Option<u32>,
    modules: Vec<u32>,
}

fn time(timing: &Option<esi::schema::Timing>) -> Option<i32> {
    timing.as_ref().and_then(|it| it.stated(&it.value)).copied()
}

fn factor(timing: &Option<esi::schema::Timing>) -> Option<i32> {
    timing.as_ref()?.factor
}

fn mode_pdos(manager: &esi::schema::SyncMode) -> impl Iterator<Item = ModePdo> {
    manager.pdos.iter().map(|pdo| ModePdo {
        sync_manager: manager.stated(&manager.no).copied(),
        index: pdo.stated(&pdo.value).and_then(|index| index.get()),
        oversampling: pdo.os_fac,
    })
}

fn device<'a>(
    file: &Resolved<'a>,
    device: esi::Device<'a>,
    chosen: Option<esi::Setup<'a>>,
) -> Device<'a> {
    let sync_manager = |manager: esi::SyncManager<'a>| SyncManager {
        purpose: manager.element.value.trim(),
        start_address: manager.element.start_address.and_then(HexDec::get),
        control_byte: manager.element.control_byte.and_then(HexDec::get),
        default_size: manager.element.default_size.and_then(HexDec::get),
        pdos: manager.known_pdos.iter().map(|&(index, _)| index).collect(),
        bit_length: manager.known_bit_length,
    };
    let clock_mode = |mode: &'a esi::schema::ClockMode| ClockMode {
        name: &mode.name,
        description: mode.desc.as_deref(),
        assign_activate: mode.stated(&mode.assign_activate).and_then(|number| number.get()),
        cycle_times: [&mode.cycle_time_sync0, &mode.cycle_time_sync1].map(time),
        shift_times: [&mode.shift_time_sync0, &mode.shift_time_sync1].map(time),
        cycle_factors: [&mode.cycle_time_sync0, &mode.cycle_time_sync1].map(factor),
        shift_factors: [&mode.shift_time_sync0, &mode.shift_time_sync1].map(factor),
        pdos: mode.sync_managers.iter().flat_map(mode_pdos).collect(),
    };
    let slot = |slot: esi::Slot<'a>| Slot {
        name: slot.name(),
        min_instances: slot.element().min_instances.and_then(HexDec::get),
        max_instances: slot.element().max_instances.and_then(HexDec::get),
        default_module: slot.default_module().and_then(esi::Module::ident),
        modules: slot.modules().filter_map(esi::Module::ident).collect(),
    };
    let details = Details {
        r#type: device.type_name(),
        group: device.groups().next().map(|group| file.text(&group.names)),
        sync_managers: device.sync_managers().map(sync_manager).collect(),
        mailbox: device.protocols().collect(),
        clock_modes: device.clock_modes().iter().map(clock_mode).collect(),
        slots: device.slots().map(slot).collect(),
        setup: setup::Setup::new(device.element(), chosen.unwrap_or_else(|| device.setup())),
    };
    Device { view: device.view().into(), details: Some(details) }
}

#[derive(Serialize)]
struct Module<'a> {
    r#type: &'a str,
    class: Option<&'a str>,
    #[serde(flatten)]
    view: profile::Device<'a>,
}

fn module(module: esi::Module<'_>) -> Module<'_> {
    Module {
        r#type: module.type_name(),
        class: module.element().module_type.module_class.as_deref(),
        view: module.view().into(),
    }
}

#[derive(Serialize)]
struct Message<'a> {
    id: Option<u32>,
    text: &'a str,
}

fn message<'a>(file: &Resolved<'a>, message: &'a esi::schema::DiagMessage) -> Message<'a> {
    let id = message.stated(&message.text_id).and_then(|it| it.get());
    Message { id, text: file.text(&message.message_texts) }
}
