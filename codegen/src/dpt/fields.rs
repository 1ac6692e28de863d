//! The keys that describe one field: `bits`, and what goes with each kind.

use super::keys::Node;
use super::model::{Encoding, Field, Integer, Label};
use crate::case::pascal;
use crate::error::Result;

pub(super) const FLOAT16_RANGE: (f64, f64) = (-671_088.64, 670_760.0);
pub(super) const FLOAT32_RANGE: (f64, f64) = (f32::MIN as f64, f32::MAX as f64);
/// The most that a telegram carries.
pub(super) const MOST_BITS: u16 = 253 * 8;

/// `keys` are those that the table may have besides. `enumeration` names the labels, if it has any.
pub(super) fn field(node: Node<'_>, keys: &str, enumeration: &str) -> Result<(Field, Vec<Label>)> {
    let bits = node.require("bits")?;
    let (kind, width) = match bits.text()? {
        "IPv6" => ("IPv6", 128),
        "A" => ("A", 0),
        "B" => ("N", 1),
        text => match text.split_at_checked(1).map(|(kind, width)| (kind, width.parse())) {
            Some((kind, Ok(width @ 1..=MOST_BITS))) => (kind, width),
            _ => ("", 0),
        },
    };
    let allow = |own: &str| node.allow(&format!("{keys} bits {own}"));
    let mut found = Vec::new();
    let encoding = match (kind, width) {
        ("U" | "D", 1..=63) | ("V", 2..=64) if kind != "D" || width % 4 == 0 => {
            allow("unit min max scale offset modulo invalid")?;
            Encoding::Integer(integer(node, kind, width)?)
        }
        ("F", 16 | 32) => {
            allow("unit min max")?;
            let (min, max) = range(node, if width == 16 { FLOAT16_RANGE } else { FLOAT32_RANGE })?;
            if width == 16 { Encoding::Float16(min, max) } else { Encoding::Float32(min, max) }
        }
        ("N", 1..=16) => {
            allow("rust values default")?;
            found = labels(node.require("values")?, width)?;
            Encoding::Labels(enumeration.to_owned())
        }
        ("A", _) if width % 8 == 0 => allow("charset").and_then(|()| charset(node))?,
        ("S", 3) => allow("").map(|()| Encoding::Step)?,
        ("IPv6", _) => allow("").map(|()| Encoding::Ipv6)?,
        _ => {
            return Err(bits.error(
                "expected B, N1 to N16, U1 to U63, V2 to V64, D4 to D60, F16, F32, S3, A, A8 and \
                 its multiples, or IPv6",
            ));
        }
    };
    let mut field = Field::new("", width, encoding);
    field.unit = node.optional("unit", Node::owned)?;
    field.invalid = node.optional("invalid", Node::integer)?;
    if field.invalid.is_some_and(|code| code.checked_shr(width.into()).unwrap_or(0) != 0) {
        return Err(node.error("`invalid` does not fit the field's bits"));
    }
    if let Encoding::Float16(..) = field.encoding {
        field.invalid = Some(0x7FFF);
    }
    if let Some(default) = node.get("default") {
        let name = default.text()?;
        let label = found.iter().find(|label| label.name == name);
        field.default =
            Some(label.ok_or_else(|| default.error("this is not among `values`"))?.code.into());
    }
    Ok((field, found))
}

fn charset(node: Node<'_>) -> Result<Encoding> {
    let charset = node.require("charset")?;
    Ok(Encoding::Text(match charset.text()? {
        "us-ascii" => "Ascii",
        "iso-8859-1" => "Latin1",
        "utf-8" => "Utf8",
        _ => return Err(charset.error("expected us-ascii, iso-8859-1 or utf-8")),
    }))
}

fn range(node: Node<'_>, widest: (f64, f64)) -> Result<(f64, f64)> {
    let min = node.optional("min", Node::number)?.unwrap_or(widest.0);
    let max = node.optional("max", Node::number)?.unwrap_or(widest.1);
    match widest.0 <= min && min <= max && max <= widest.1 {
        true => Ok((min, max)),
        false => Err(node.error(format!("the range must lie within {} to {}", widest.0, widest.1))),
    }
}

fn integer(node: Node<'_>, kind: &str, width: u16) -> Result<Integer> {
    let (min, max) = match kind {
        "V" => (i64::MIN >> (64 - width), i64::MAX >> (64 - width)),
        "D" => (0, 10_i64.pow(u32::from(width) / 4) - 1),
        _ => (0, i64::MAX >> (63 - width)),
    };
    let scale = node.optional("scale", scale)?.unwrap_or((1, 1));
    let offset = i64::from(node.optional("offset", Node::integer::<i32>)?.unwrap_or(0));
    let modulo = node.optional("modulo", Node::integer::<u32>)?.unwrap_or(0);
    if (scale != (1, 1) || offset != 0 || modulo != 0) && (width > 32 || scale.0 > 1 << 20) {
        return Err(node.error("this takes at most 32 bits, and a scale of at most 1048576"));
    }
    let (is_signed, is_decimal) = (kind == "V", kind == "D");
    let widest = Integer {
        min: min + offset,
        max: max + offset,
        scale,
        is_signed,
        is_decimal,
        offset,
        modulo,
    };
    let steps = |key: &str| -> Result<Option<i64>> {
        let Some(bound) = node.get(key) else { return Ok(None) };
        if scale == (1, 1) {
            return bound.integer().map(Some);
        }
        let steps = bound.number()? / widest.real(1);
        // A bound between two steps is taken inwards.
        let inwards = if key == "min" { (steps - 1e-3).ceil() } else { (steps + 1e-3).floor() };
        Ok(Some(inwards as i64))
    };
    let (low, high) = (steps("min")?.unwrap_or(widest.min), steps("max")?.unwrap_or(widest.max));
    let fits = match i64::from(modulo) {
        0 => widest.min <= low && high <= widest.max,
        modulo => {
            let is_modest = low >= modulo && high <= i32::MAX.into();
            is_modest && high - low < modulo && modulo <= max + 1 && offset == 0
        }
    };
    if !fits || low > high {
        return Err(node.error("the range does not fit the field's bits"));
    }
    Ok(Integer { min: low, max: high, ..widest })
}

/// A number, or a fraction such as `"100/255"`.
fn scale(node: Node<'_>) -> Result<(u32, u32)> {
    let fraction = match node.text() {
        Ok(text) => text.split_once('/').and_then(|(a, b)| a.parse().ok().zip(b.parse().ok())),
        Err(_) => {
            let digits = node.number()?.to_string();
            let places = digits.split_once('.').map_or(0, |(_, places)| places.len());
            digits.replace('.', "").parse().ok().zip(10_u32.checked_pow(places as u32))
        }
    };
    let positive = fraction.filter(|&(factor, divisor)| factor > 0 && divisor > 0);
    positive
        .ok_or_else(|| node.error("expected a positive number or a fraction such as \"100/255\""))
}

/// An array that counts from 0, or a table by code.
fn labels(values: Node<'_>, width: u16) -> Result<Vec<Label>> {
    let coded: Vec<(Option<u16>, Node<'_>)> = match values.items() {
        Ok(items) => items.enumerate().map(|(code, it)| (code.try_into().ok(), it)).collect(),
        Err(_) => values.entries()?.map(|(code, it)| (code.parse().ok(), it)).collect(),
    };
    let mut labels: Vec<Label> = Vec::new();
    for (code, node) in coded {
        let code = code.filter(|&code| u32::from(code) >> width == 0);
        let label =
            label(code.ok_or_else(|| node.error("its code does not fit the field's bits"))?, node)?;
        let clashes =
            |other: &Label| other.code == label.code || pascal(&other.name) == pascal(&label.name);
        if labels.iter().any(clashes) || label.name == "self" {
            return Err(
                node.error("another value has this code or name, or Rust reserves the name")
            );
        }
        labels.push(label);
    }
    labels.sort_by_key(|label| label.code);
    if labels.is_empty() { Err(values.error("expected at least one value")) } else { Ok(labels) }
}

fn label(code: u16, node: Node<'_>) -> Result<Label> {
    if node.text().is_ok() {
        return Ok(Label {
            code,
            name: node.snake_name()?.into(),
            about: String::new(),
            measure: None,
        });
    }
    node.allow("name about exponent unit")?;
    let exponent = node.optional("exponent", Node::integer)?.unwrap_or(0);
    Ok(Label {
        code,
        name: node.require("name")?.snake_name()?.into(),
        about: node.optional("about", Node::owned)?.unwrap_or_default(),
        measure: node.optional("unit", Node::owned)?.map(|unit| (exponent, unit)),
    })
}
