//! The page of a device file: the dictionary of each device, and a picture of the bits of each PDO.

use std::io::{self, Write};

use fieldbind::Diagnostic;
use fieldbind::profile::{Device, Direction, Entry, Pdo, PdoEntry};
use maud::{Markup, html};

use super::{Html, facts, shown, words};
use crate::output::text::{count, text};
use crate::profile::{hex, marked};

const ROW_BITS: u64 = 32;
const DEVICES: (&str, &str) = ("devices", "Devices");

/// A device or a module.
pub(crate) struct Described<'a> {
    /// What it is, such as "CANopen device".
    pub kind: String,
    pub view: Device<'a>,
    /// The path, name, type, access and default of each Modbus register.
    pub registers: Vec<[String; 5]>,
}

pub(crate) fn write<'a>(
    number: usize,
    devices: impl Iterator<Item = Described<'a>>,
    findings: &[Diagnostic],
    output: &mut dyn Write,
) -> io::Result<()> {
    let mut devices = devices.peekable();
    let (product, vendor) =
        devices.peek().map_or(("", ""), |first| (first.view.product_name, first.view.vendor_name));
    let names = [if number == 1 { product } else { vendor }, "Devices"];
    let title = names.into_iter().find(|name| !name.is_empty()).unwrap_or_default();
    let mut page = Html::begin(
        output,
        title,
        &[count(number, "device or module", "devices and modules")],
        &[DEVICES],
    )?;
    page.section(DEVICES)?;
    devices.try_for_each(|one| device(&one, number == 1, &mut page))?;
    page.end(findings)
}

fn device(described: &Described<'_>, is_open: bool, page: &mut Html<'_>) -> io::Result<()> {
    let view = &described.view;
    let summary = html! { strong { (shown(marked(view.product_name.into()))) } span.note { " · " (shown(&described.kind)) " " (hex(view.revision, 8)) } };
    let numbers = [
        ("Vendor id", view.vendor_id),
        ("Product code", view.product_code),
        ("Revision", view.revision),
    ];
    let body = facts(
        [("Vendor", words(view.vendor_name))]
            .into_iter()
            .chain(numbers.map(|(name, number)| (name, words(hex(number, 8))))),
    );
    page.fold(is_open, summary, body, |page| {
        for used in view.pdos.iter().filter(|pdo| !pdo.entries.is_empty()) {
            pdo(used, page)?;
        }
        if !view.objects.is_empty() {
            let columns = [("Index", 12), ("Name", 40), ("Type", 16), ("Access", 8), ("Value", 24)];
            let rows = view.objects.iter().flat_map(|object| {
                let inner = object.sub_objects.iter().map(|sub| entry(object.index, sub, true));
                std::iter::once(entry(object.index, &object.entry, false)).chain(inner)
            });
            page.nest(html! { h3 { "Object dictionary" } }, |page| page.table(&columns, rows))?;
        }
        if !described.registers.is_empty() {
            let columns =
                [("Register", 16), ("Name", 40), ("Type", 16), ("Access", 8), ("Default", 20)];
            let rows = described
                .registers
                .iter()
                .map(|cells| html! { tr.item { @for cell in cells { td { (shown(cell)) } } } });
            page.nest(html! { h3 { "Registers" } }, |page| page.table(&columns, rows))?;
        }
        Ok(())
    })
}

fn entry(index: Option<u16>, entry: &Entry<'_>, is_sub: bool) -> Markup {
    let limits = (entry.low_limit.is_some() || entry.high_limit.is_some()).then(|| {
        format!("{} … {}", text(entry.low_limit.as_ref()), text(entry.high_limit.as_ref()))
    });
    let labels =
        entry.labels.iter().map(|label| format!("{} = {}", marked(text(label.value)), label.text));
    html! {
        tr.item.sub[is_sub] {
            td.number { (marked(hex(index, 4))) @if is_sub { ":" (marked(text(entry.sub_index))) } }
            td { (shown(&entry.name)) @if !entry.description.is_empty() { " " p.note.text { (shown(entry.description)) } } }
            td { (shown(entry.data_type.map_or_else(|| text(entry.type_name), |ty| ty.to_string()))) }
            td { (text(entry.access)) }
            td {
                (shown(text(entry.value()))) @if let Some(unit) = entry.unit { " " (shown(unit)) }
                @for note in limits.into_iter().chain(labels) { " " p.note { (shown(note)) } }
            }
        }
    }
}

fn pdo(pdo: &Pdo<'_>, page: &mut Html<'_>) -> io::Result<()> {
    let direction =
        if pdo.direction == Direction::Receive { "to the device" } else { "from the device" };
    let head = html! {
        h3 {
            "PDO " (marked(hex(pdo.known_index, 4))) " " (shown(&pdo.name))
            span.note { " · " (marked(text(pdo.known_bit_length()))) " bits " (direction) }
        }
        (picture(pdo).unwrap_or_else(|| html! { p.note { "There is no picture, because the places of its entries are unknown or overlap." } }))
    };
    let row = |entry: &PdoEntry<'_>| {
        let [offset, length] =
            [entry.known_bit_offset, entry.known_bit_length].map(|bits| marked(text(bits)));
        html! {
            tr.item {
                td.number { (marked(hex(entry.known_index, 4))) ":" (marked(text(entry.known_sub_index))) }
                td { (shown(&entry.name)) }
                td { (text(entry.data_type)) }
                td data-title="From bit" { (offset) }
                td data-title="Bits" { (length) }
            }
        }
    };
    let columns = [("Entry", 12), ("Name", 48), ("Type", 16), ("From bit", 12), ("Bits", 12)];
    page.nest(head, |page| page.table(&columns, pdo.entries.iter().map(row)))
}

/// Rows of 32 bits, from the first bit on.
fn picture(pdo: &Pdo<'_>) -> Option<Markup> {
    let placed = pdo.entries.iter().map(|entry| {
        Some((u64::from(entry.known_bit_offset?), u64::from(entry.known_bit_length?), entry))
    });
    let mut placed: Vec<_> = placed.collect::<Option<_>>()?;
    placed.sort_by_key(|&(offset, ..)| offset);
    let (mut blocks, mut reached) = (Vec::new(), 0);
    for (number, (offset, length, entry)) in placed.into_iter().enumerate() {
        blocks.push(block(reached, offset.checked_sub(reached)?, "gap", ""));
        let is_padding = entry.known_index == Some(0);
        let name = if entry.name.is_empty() && !is_padding {
            hex(entry.known_index, 4)
        } else {
            shown(&entry.name)
        };
        blocks.push(block(
            offset,
            length,
            if is_padding { "gap" } else { ["shade0", "shade1", "shade2", "shade3"][number % 4] },
            &name,
        ));
        reached = offset + length;
    }
    Some(html! {
        div.bits role="img" aria-label="The bits of the PDO, as the table below lists them" {
            @for bit in [0, 8, 16, 24] { span.scale { (bit) } }
            @for block in blocks { (block) }
        }
    })
}

/// The end of one row, all whole rows as one, and the start of the last row.
fn block(offset: u64, length: u64, class: &str, name: &str) -> Markup {
    let first = length.min((ROW_BITS - offset % ROW_BITS) % ROW_BITS);
    let (rows, last) = ((length - first) / ROW_BITS, (length - first) % ROW_BITS);
    let pieces = [(first, 1), (ROW_BITS * rows.min(1), rows), (last, 1)];
    html! {
        @for (bits, rows) in pieces.into_iter().filter(|&(bits, _)| bits > 0) {
            span class=(class) style={ "grid-column:span " (bits) } title={ (name) " (from bit " (offset) ", " (length) " bits)" } {
                (name) @if rows > 1 { " (" (rows) " rows)" } " "
            }
        }
    }
}
