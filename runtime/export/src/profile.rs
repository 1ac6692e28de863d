//! The device view in the exports, which is the same for ISO 15745 and for ESI.

use std::borrow::Cow;
use std::io;

use fieldbind::internal::is_wanted_device;
use fieldbind::profile::{self, Access, DataType, Direction, Mapping, Value};
use serde::{Serialize, Serializer};

use crate::Error;
use crate::outline::{Contents, Thing};
use crate::output::json::Shown;
use crate::output::text::{Page, text};

/// The devices that [`Options::device`](crate::Options::device) asks for. Without a wish, it takes all.
pub(super) struct Pick<'a>(pub Option<&'a str>);

impl Pick<'_> {
    pub(super) fn takes(&self, names: [&str; 2], code: Option<u32>, revision: Option<u32>) -> bool {
        self.0.is_none_or(|wanted| is_wanted_device(wanted, names, code, revision))
    }

    pub(super) fn expect(&self, count: usize) -> Result<(), Error> {
        match self.0 {
            Some(wanted) if count == 0 => Err(Error::NoSuchDevice { wanted: wanted.into() }),
            _ => Ok(()),
        }
    }
}

/// A number is a number, and all else is text. What does not parse is `null`.
pub(super) struct Json<'a>(pub Value<'a>);

impl Serialize for Json<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Value::Boolean(value) => serializer.serialize_bool(value),
            Value::Integer(value) => serializer.serialize_i128(value),
            Value::Real(value) if value.is_finite() => serializer.serialize_f64(value),
            Value::Invalid(_) => serializer.serialize_none(),
            _ => serializer.collect_str(&self.0),
        }
    }
}

#[derive(Serialize)]
pub(super) struct Device<'a> {
    vendor_name: &'a str,
    vendor_id: Option<u32>,
    product_name: &'a str,
    product_code: Option<u32>,
    revision: Option<u32>,
    objects: Vec<Object<'a>>,
    pdos: Vec<Pdo<'a>>,
}

impl<'a> From<profile::Device<'a>> for Device<'a> {
    fn from(device: profile::Device<'a>) -> Self {
        let profile::Device {
            vendor_name,
            vendor_id,
            product_name,
            product_code,
            revision,
            objects,
            pdos,
            ..
        } = device;
        let (objects, pdos) =
            (objects.into_iter().map(object).collect(), pdos.into_iter().map(pdo).collect());
        Self { vendor_name, vendor_id, product_name, product_code, revision, objects, pdos }
    }
}

#[derive(Serialize)]
struct Object<'a> {
    index: Option<u16>,
    object_type: Option<u8>,
    #[serde(flatten)]
    entry: Entry<'a>,
    sub_objects: Vec<SubObject<'a>>,
}

#[derive(Serialize)]
struct SubObject<'a> {
    sub_index: Option<u8>,
    #[serde(flatten)]
    entry: Entry<'a>,
}

fn object(object: profile::Object<'_>) -> Object<'_> {
    let sub_objects = object
        .sub_objects
        .into_iter()
        .map(|it| SubObject { sub_index: it.sub_index, entry: entry(it) });
    Object {
        index: object.index,
        object_type: object.object_type,
        entry: entry(object.entry),
        sub_objects: sub_objects.collect(),
    }
}

#[derive(Serialize)]
struct Entry<'a> {
    name: Cow<'a, str>,
    description: &'a str,
    data_type: Option<Shown<DataType>>,
    type_name: Option<&'a str>,
    bit_length: Option<u32>,
    access: Option<Shown<Access>>,
    pdo_mapping: Option<Shown<Mapping>>,
    default: Option<Json<'a>>,
    actual: Option<Json<'a>>,
    low_limit: Option<Json<'a>>,
    high_limit: Option<Json<'a>>,
    unit: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    labels: Vec<Label<'a>>,
}

#[derive(Serialize)]
struct Label<'a> {
    value: Option<i128>,
    text: &'a str,
}

fn entry(entry: profile::Entry<'_>) -> Entry<'_> {
    Entry {
        name: entry.name,
        description: entry.description,
        data_type: entry.data_type.map(Shown),
        type_name: entry.type_name,
        bit_length: entry.bit_length,
        access: entry.access.map(Shown),
        pdo_mapping: entry.mapping.map(Shown),
        default: entry.default.map(Json),
        actual: entry.actual.map(Json),
        low_limit: entry.low_limit.map(Json),
        high_limit: entry.high_limit.map(Json),
        unit: entry.unit,
        labels: entry.labels.iter().map(|it| Label { value: it.value, text: it.text }).collect(),
    }
}

#[derive(Serialize)]
struct Pdo<'a> {
    index: Option<u16>,
    direction: Shown<Direction>,
    name: Cow<'a, str>,
    cob_id: Option<Json<'a>>,
    sync_manager: Option<u8>,
    bit_length: Option<u32>,
    #[serde(flatten)]
    rules: Option<PdoRules>,
    entries: Vec<PdoEntry<'a>>,
}

#[derive(Serialize)]
struct PdoRules {
    excludes: Vec<Option<u16>>,
    mandatory: Option<bool>,
    fixed: Option<bool>,
}

#[derive(Serialize)]
struct PdoEntry<'a> {
    index: Option<u16>,
    sub_index: Option<u8>,
    bit_offset: Option<u32>,
    bit_length: Option<u32>,
    name: Cow<'a, str>,
    data_type: Option<Shown<DataType>>,
}

fn pdo(pdo: profile::Pdo<'_>) -> Pdo<'_> {
    let bit_length = pdo.known_bit_length();
    let entries = pdo.entries.into_iter().map(|entry| PdoEntry {
        index: entry.known_index,
        sub_index: entry.known_sub_index,
        bit_offset: entry.known_bit_offset,
        bit_length: entry.known_bit_length,
        name: entry.name,
        data_type: entry.data_type.map(Shown),
    });
    Pdo {
        index: pdo.known_index,
        direction: Shown(pdo.direction),
        name: pdo.name,
        cob_id: pdo.cob_id.map(Json),
        sync_manager: pdo.sync_manager,
        bit_length,
        rules: pdo.rules.map(|rules| PdoRules {
            excludes: rules.excludes,
            mandatory: rules.is_mandatory,
            fixed: rules.is_fixed,
        }),
        entries: entries.collect(),
    }
}

pub(super) fn hex(number: Option<impl Into<u32>>, digits: usize) -> String {
    text(number.map(|number| format!("0x{:0digits$X}", number.into())))
}

/// Shows people a number that is unknown, where a gap would mislead.
pub(super) fn marked(number: String) -> String {
    if number.is_empty() { "?".into() } else { number }
}

pub(super) const HEADER: [&str; 13] = [
    "device",
    "revision",
    "index",
    "sub_index",
    "name",
    "data_type",
    "access",
    "pdo_mapping",
    "default",
    "actual",
    "low_limit",
    "high_limit",
    "unit",
];

/// Makes a row for each object and each sub-object. A device without a dictionary has one for each entry of its PDOs.
pub(super) fn rows(device: profile::Device<'_>) -> Vec<[String; 13]> {
    let row = |index, sub_index: Option<u8>, name: &str, ty: Option<DataType>| {
        let mut row: [String; 13] = Default::default();
        row[..6].clone_from_slice(&[
            device.product_name.into(),
            hex(device.revision, 8),
            hex(index, 4),
            text(sub_index),
            name.into(),
            text(ty),
        ]);
        row
    };
    let mut rows = Vec::new();
    for (index, entry) in device.objects.iter().flat_map(|object| {
        std::iter::once(&object.entry).chain(&object.sub_objects).map(|entry| (object.index, entry))
    }) {
        let mut row = row(index, entry.sub_index, &entry.name, entry.data_type);
        let [default, actual, low, high] =
            [&entry.default, &entry.actual, &entry.low_limit, &entry.high_limit]
                .map(|value| text(value.as_ref()));
        row[6..].clone_from_slice(&[
            text(entry.access),
            text(entry.mapping),
            default,
            actual,
            low,
            high,
            text(entry.unit),
        ]);
        rows.push(row);
    }
    for pdo in device.pdos.iter().filter(|_| device.objects.is_empty()) {
        for entry in pdo.entries.iter().filter(|entry| entry.known_index != Some(0)) {
            let mut row =
                row(entry.known_index, entry.known_sub_index, &entry.name, entry.data_type);
            row[7] = pdo.direction.to_string();
            rows.push(row);
        }
    }
    rows
}

pub(super) fn show(device: &profile::Device<'_>, page: &mut Page<'_>) -> io::Result<()> {
    let numbers = [
        ("vendor", device.vendor_id),
        ("product", device.product_code),
        ("revision", device.revision),
    ];
    let numbers: Vec<_> = numbers
        .into_iter()
        .filter(|it| it.1.is_some())
        .map(|(name, it)| format!("{name} {}", hex(it, 8)))
        .collect();
    if !numbers.is_empty() {
        page.line(0, numbers.join(", "))?;
    }
    if !device.objects.is_empty() {
        page.heading(format_args!("Objects: {}", device.objects.len()))?;
    }
    page.table(
        1,
        device.objects.iter().map(|object| {
            let (entry, count) = (&object.entry, object.sub_objects.len());
            let ty = if count > 0 { format!("{count} sub-objects") } else { text(entry.data_type) };
            [
                hex(object.index, 4),
                entry.name.to_string(),
                ty,
                text(entry.access),
                text(entry.value()).chars().take(32).collect(),
            ]
        }),
    )?;
    let used: Vec<_> = device.pdos.iter().filter(|pdo| !pdo.entries.is_empty()).collect();
    if !device.pdos.is_empty() {
        page.heading(format_args!(
            "PDOs: {}, of which {} {} data",
            device.pdos.len(),
            used.len(),
            if used.len() == 1 { "carries" } else { "carry" },
        ))?;
    }
    for pdo in used {
        page.line(
            1,
            format_args!(
                "{} {} {}, {} bits",
                marked(hex(pdo.known_index, 4)),
                pdo.direction,
                pdo.name,
                marked(text(pdo.known_bit_length()))
            ),
        )?;
        page.table(
            2,
            pdo.entries.iter().map(|entry| {
                let [index, sub_index, offset, length] = [
                    hex(entry.known_index, 4),
                    text(entry.known_sub_index),
                    text(entry.known_bit_offset),
                    text(entry.known_bit_length),
                ]
                .map(marked);
                [
                    format!("{offset}+{length}"),
                    format!("{index}/{sub_index}"),
                    text(entry.data_type),
                    entry.name.to_string(),
                ]
            }),
        )?;
    }
    Ok(())
}

/// A device in an outline. A new revision of it is the same device, unless the other file has that revision too.
pub(super) fn thing<'a>(
    noun: &str,
    name: &str,
    numbers: [Option<u32>; 2],
    contents: impl Fn() -> Contents<'a> + 'a,
) -> Thing<'a> {
    let [code, revision] = numbers.map(|number| hex(number, 8));
    let label = format!("{noun} {name} {revision}").trim_end().to_owned();
    let alias = if code.is_empty() { name } else { &code };
    Thing::new(label, contents)
        .key(format!("{noun} {alias} {revision}"))
        .alias(format!("{noun} {alias}"))
}

/// The outline of a file's devices. One device is compared with the other file's one, whatever their numbers.
pub(super) fn outline(mut devices: Vec<Thing<'_>>) -> Contents<'_> {
    if let [only] = &mut devices[..] {
        only.alias = Some("the only one".into());
    }
    Contents { things: devices, ..Contents::default() }
}
