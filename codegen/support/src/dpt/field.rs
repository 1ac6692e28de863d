//! One field, out of a payload and into one.

use super::error::Fault;
use super::number::{from_float16, to_float16};
use super::payload::{LONGEST, Payload, get_bits, put_bits};
use super::step::StepCode;
use super::table::{Charset, Encoding, Field};
use super::text::Text;
use super::value::FieldValue;

impl Field {
    /// The payload has the length of the field's type.
    pub(super) fn read<'a>(&self, payload: &'a [u8]) -> Result<FieldValue<'a>, Fault> {
        if self.validity.is_some_and(|(bit, state)| (get_bits(payload, bit, 1) == 1) != state) {
            return Ok(FieldValue::Absent);
        }
        match self.encoding {
            Encoding::Text(charset) => self.read_text(payload, charset).map(FieldValue::Text),
            Encoding::Ipv6 => {
                let half = |start| u128::from(get_bits(payload, self.start + start, 64));
                Ok(FieldValue::Address((half(0) << 64 | half(64)).into()))
            }
            _ => self.decode(get_bits(payload, self.start, self.width)),
        }
    }

    fn read_text<'a>(&self, payload: &'a [u8], charset: Charset) -> Result<Text<'a>, Fault> {
        let mut octets = match (self.width, payload) {
            (0, [text @ .., 0]) if !text.contains(&0) => text,
            (0, _) => return Err(Fault::Unterminated),
            _ => &payload[self.octets()],
        };
        // A single character has no padding: NUL is one of its values.
        while let ([text @ .., 0], 16..) = (octets, self.width) {
            octets = text;
        }
        Text::decode(octets, charset)
    }

    pub(super) fn decode(&self, code: u64) -> Result<FieldValue<'static>, Fault> {
        let within = |min: f64, max: f64, real: f64, value| match (min..=max).contains(&real) {
            true => Ok(value),
            false => Err(Fault::Range(real)),
        };
        match self.encoding {
            _ if self.invalid == Some(code) && self.is_optional() => Ok(FieldValue::Absent),
            _ if self.invalid == Some(code) => Err(Fault::InvalidData),
            Encoding::Flag => Ok(FieldValue::Flag(code == 1)),
            Encoding::Labels(labels) => {
                let label = labels.iter().find(|label| u64::from(label.code) == code);
                label.map(FieldValue::Label).ok_or(Fault::ReservedCode(code as i64))
            }
            Encoding::Integer(integer) => integer.decode(code, self.width),
            Encoding::Float16(min, max) => {
                within(min, max, from_float16(code), FieldValue::Real(from_float16(code)))
            }
            Encoding::Float32(min, max) => match f32::from_bits(code as u32) {
                float if float.is_nan() => Err(Fault::InvalidData),
                float => within(min.into(), max.into(), float.into(), FieldValue::Float(float)),
            },
            Encoding::Step => Ok(FieldValue::Step(StepCode::new(code as u8).unwrap_or_default())),
            Encoding::Text(_) | Encoding::Ipv6 => Err(Fault::NotUnderstood),
        }
    }

    /// The field's bits are zero so far.
    pub(super) fn write(&self, value: FieldValue<'_>, payload: &mut Payload) -> Result<(), Fault> {
        match (self.encoding, value) {
            (Encoding::Text(charset), FieldValue::Text(text)) => {
                self.write_text(text, charset, payload)?;
            }
            (_, FieldValue::Text(text)) => {
                self.write(self.parse(text.as_str().ok_or(Fault::NotUnderstood)?)?, payload)?;
            }
            (Encoding::Ipv6, FieldValue::Address(address)) => {
                payload.octets[self.octets()].copy_from_slice(&address.octets());
            }
            _ => {
                let code = self.encode(value)?;
                put_bits(&mut payload.octets, self.start, self.width, code);
            }
        }
        Ok(())
    }

    fn write_text(&self, text: Text<'_>, charset: Charset, to: &mut Payload) -> Result<(), Fault> {
        if self.width == 0 {
            to.length = text.encode(&mut to.octets[..LONGEST - 1], charset)? as u8 + 1;
        } else if text.encode(&mut to.octets[self.octets()], charset)? == 0 && self.width == 8 {
            return Err(Fault::Missing);
        }
        Ok(())
    }

    fn encode(&self, value: FieldValue<'_>) -> Result<u64, Fault> {
        let within = |min: f64, max: f64| match value.as_f64() {
            Some(real) if (min..=max).contains(&real) => Ok(real),
            Some(real) => Err(Fault::Range(real)),
            None => Err(Fault::NotUnderstood),
        };
        match (self.encoding, value) {
            (Encoding::Flag | Encoding::Labels(_), FieldValue::Flag(set)) if self.width == 1 => {
                Ok(set.into())
            }
            (Encoding::Labels(labels), FieldValue::Label(label)) if labels.contains(label) => {
                Ok(label.code.into())
            }
            (Encoding::Flag | Encoding::Labels(_) | Encoding::Step, FieldValue::Integer(code)) => {
                if code >> self.width != 0 {
                    return Err(Fault::Range(code as f64));
                }
                self.decode(code as u64).map(|_| code as u64)
            }
            (Encoding::Step, FieldValue::Step(step)) => Ok(step.code().into()),
            (Encoding::Integer(integer), _) => {
                let code = integer.encode(value)? & u64::MAX >> (64 - self.width);
                if self.invalid == Some(code) { Err(Fault::InvalidData) } else { Ok(code) }
            }
            (Encoding::Float16(min, max), _) => {
                let real = within(min, max)?;
                let allowed = |code| matches!(self.decode(code), Ok(FieldValue::Real(_)));
                to_float16(real, allowed).ok_or(Fault::Range(real))
            }
            (Encoding::Float32(min, max), _) => {
                // The shortest spelling of the largest `f32` is above it as an `f64`.
                let real = value.as_f64().ok_or(Fault::NotUnderstood)?;
                let is_within = (min..=max).contains(&(real as f32));
                is_within.then(|| (real as f32).to_bits().into()).ok_or(Fault::Range(real))
            }
            _ => Err(Fault::NotUnderstood),
        }
    }

    fn octets(&self) -> core::ops::Range<usize> {
        usize::from(self.start / 8)..usize::from((self.start + self.width) / 8)
    }
}
