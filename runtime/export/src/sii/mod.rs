//! The image of an EtherCAT device's EEPROM, which ETG.2010 calls the slave information interface (SII).
//!
//! `docs/ethercat.md` names the source of each field's layout.

mod categories;
mod fields;
mod header;
mod pdos;
mod strings;

use std::io::Write;

use fieldbind::esi::{Device, Resolved, schema};
use fieldbind::support::Element;
use fieldbind::{Diagnostic, Severity};

use self::fields::{Fault, Fields};
use self::strings::Strings;
use crate::{Error, Format, Options, Outcome, content};

/// The header counts the size of the EEPROM in these.
const KIBIBIT: usize = 128;
/// What an EEPROM holds where nothing is written. Two of them end the categories.
const ERASED: u8 = 0xFF;
const OVERFLOW: &str = "eeprom-overflow";

/// Writes the image of one device's EEPROM (SII), as large as its `ByteSize`.
///
/// [`Options::device`] picks one of several devices, and [`Options::without_pdos`] makes the image smaller.
///
/// # Errors
///
/// - [`Error::NoSuchDevice`] if no device matches [`Options::device`].
/// - [`Error::NotOneEtherCatDevice`] if several do, or if the file has none.
/// - [`Error::NoEepromImage`] if a value is missing, did not parse or does not fit its field, or if the image does
///   not fit the EEPROM.
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::Output`] if the writer fails.
pub fn sii(view: &Resolved<'_>, options: &Options, output: impl Write) -> Result<Outcome, Error> {
    content::write(view, Format::Sii, options, output)
}

/// Writes nothing unless the whole image is sound.
pub(crate) fn write(
    devices: &[Device<'_>],
    view: &Resolved<'_>,
    options: &Options,
    output: &mut dyn Write,
    warnings: &mut Vec<Diagnostic>,
) -> Result<(), Error> {
    let &[device] = devices else {
        return Err(Error::NotOneEtherCatDevice { found: devices.len() });
    };
    let located = |fault: Fault, severity| {
        device.locate(fault.position, Diagnostic::new(severity, fault.code, fault.message))
    };
    let group_name = device.groups().next().map_or("", |group| view.text(&group.names));
    let image = image(device, group_name, options)
        .map_err(|fault| Error::NoEepromImage(Box::new(located(fault, Severity::Error))))?;
    warnings.extend(omissions(device.element()).map(|fault| located(fault, Severity::Warning)));
    Ok(output.write_all(&image)?)
}

fn image(device: Device<'_>, group_name: &str, options: &Options) -> Result<Vec<u8>, Fault> {
    let element = device.element();
    let eeprom = element.eeprom.as_ref().ok_or_else(|| Fault::missing(element, "Eeprom"))?;
    let fields = Fields::of(eeprom, &eeprom.extras);
    // Whatever else stands here is meant for the image, and nothing tells where it goes.
    fields.refuse_unread_children(&["ByteSize"])?;
    let size = fields.optional::<usize>("ByteSize", eeprom.byte_size)?;
    let (mut image, size) = match &eeprom.data {
        Some(whole) => (header::checked(eeprom, whole)?, size.unwrap_or(whole.len())),
        None => {
            let size = size.ok_or_else(|| Fault::missing(eeprom, "ByteSize"))?;
            let mut image = header::header(device, eeprom, size)?;
            image.extend(all_categories(device, eeprom, group_name, options)?);
            (image, size)
        }
    };
    header::size_field(eeprom, size.next_multiple_of(KIBIBIT))?;
    if image.len() > size {
        let has_pdos = !(element.rx_pdos.is_empty() && element.tx_pdos.is_empty());
        let can_shrink = has_pdos && !options.without_pdos && eeprom.data.is_none();
        let hint = if can_shrink { options.hints.without_pdos } else { "" };
        let message =
            format!("the image has {} bytes, and `ByteSize` is {size}{hint}", image.len());
        return Err(Fault::new(eeprom, OVERFLOW, message));
    }
    image.resize(size, ERASED);
    Ok(image)
}

/// All that follows the header, with the mark that ends it.
fn all_categories(
    device: Device<'_>,
    eeprom: &schema::Eeprom,
    group_name: &str,
    options: &Options,
) -> Result<Vec<u8>, Fault> {
    let (element, mut strings) = (device.element(), Strings::default());
    let general = categories::general(device, group_name, &mut strings)?;
    let clock = categories::clock(device.clock_modes(), &mut strings)?;
    let pdos = if options.without_pdos {
        pdos::Categories::default()
    } else {
        pdos::categories(device, &mut strings).map_err(|mut fault| {
            fault.message.push_str(options.hints.without_pdos);
            fault
        })?
    };
    let mut derived = vec![
        (10, strings.into_category()),
        (30, general),
        (40, categories::fmmus(&element.fmmus)?),
        (41, categories::sync_managers(&element.sync_managers)?),
        (50, pdos.transmit),
        (51, pdos.receive),
        (60, clock),
    ];
    derived.retain(|(_, content)| !content.is_empty());
    let mut bytes = Vec::new();
    for stated in &eeprom.categories {
        let (number, content) = categories::stated(stated)?;
        if number == u16::MAX || derived.iter().any(|(taken, _)| *taken == number) {
            let message = format!("the image has its own use for category {number}");
            return Err(Fault::new(stated, "invalid-value", message));
        }
        append(&mut bytes, stated, number, &content)?;
    }
    for (number, content) in derived {
        append(&mut bytes, element, number, &content)?;
    }
    bytes.extend([ERASED; 2]);
    Ok(bytes)
}

/// A category has its number, its size in words, and its content, filled up to a whole word.
fn append(
    bytes: &mut Vec<u8>,
    origin: &impl Element,
    number: u16,
    content: &[u8],
) -> Result<(), Fault> {
    let words = u16::try_from(content.len().div_ceil(2)).map_err(|_| {
        Fault::new(origin, OVERFLOW, format!("category {number} has more than 65,535 words"))
    })?;
    bytes.extend(number.to_le_bytes());
    bytes.extend(words.to_le_bytes());
    bytes.extend(content);
    bytes.resize(bytes.len().next_multiple_of(2), 0);
    Ok(())
}

/// What the device states, and a master that has only the image will not learn.
fn omissions(device: &schema::Device) -> impl Iterator<Item = Fault> {
    let is_assigned = |fmmu: &schema::Fmmu| fmmu.sm.is_some() || fmmu.su.is_some();
    let mut modes = device.clock.iter().flat_map(|clock| &clock.modes);
    let has_second_cycle = |mode: &schema::ClockMode| {
        mode.cycle_time_sync1.as_ref().is_some_and(|timing| timing.value != 0)
    };
    let is_derived = device.eeprom.as_ref().is_some_and(|eeprom| eeprom.data.is_none());
    [
        (device.fmmus.iter().any(is_assigned), "the `Sm` and `Su` of the FMMUs (category 42)"),
        (!device.sync_units.is_empty(), "the sync units (category 43)"),
        (modes.any(has_second_cycle), "the time of `CycleTimeSync1`, for which it has no field"),
        (device.slots.is_some(), "the PDOs of modules"),
    ]
    .into_iter()
    .filter(move |&(applies, _)| applies && is_derived)
    .map(move |(_, what)| Fault::new(device, "left-out", format!("the image leaves out {what}")))
}
