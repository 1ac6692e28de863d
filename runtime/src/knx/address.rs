//! Addresses, in the notation that people use.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use super::schema::GroupAddressStyle;

/// The address of a device, written `area.line.device`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct IndividualAddress(u16);

impl IndividualAddress {
    /// The address `area.line.device`. `None` if the area or the line is above 15.
    pub fn new(area: u8, line: u8, device: u8) -> Option<Self> {
        (area < 16 && line < 16).then(|| Self(u16::from_be_bytes([area << 4 | line, device])))
    }

    /// The 16 bits that a telegram carries.
    pub fn raw(self) -> u16 {
        self.0
    }
}

impl From<u16> for IndividualAddress {
    fn from(raw: u16) -> Self {
        Self(raw)
    }
}

/// Writes the parts of an address. An export has thousands, and `format!` would allocate for each.
fn show(parts: &[u16], separator: u8, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut text = [separator; "15.15.255/".len()];
    let mut start = text.len();
    for mut part in parts.iter().rev().copied() {
        start -= 1;
        loop {
            start -= 1;
            text[start] = b'0' + (part % 10) as u8;
            part /= 10;
            if part == 0 {
                break;
            }
        }
    }
    f.pad(str::from_utf8(&text[start..text.len() - 1]).map_err(|_| fmt::Error)?)
}

impl fmt::Display for IndividualAddress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        show(&[self.0 >> 12, self.0 >> 8 & 0xF, self.0 & 0xFF], b'.', f)
    }
}

impl FromStr for IndividualAddress {
    type Err = AddressError;

    fn from_str(text: &str) -> Result<Self, AddressError> {
        pack(text, '.', &[4, 4, 8]).map(Self).ok_or(AddressError("0.0.0 to 15.15.255"))
    }
}

/// The address of a group, written `1/2/3`, `1/515` or `2563`.
///
/// It remembers its style for display. Comparisons look only at the number.
#[derive(Clone, Copy)]
pub struct GroupAddress {
    raw: u16,
    style: GroupAddressStyle,
}

impl GroupAddress {
    /// The address with these 16 bits.
    pub fn new(raw: u16, style: GroupAddressStyle) -> Self {
        Self { raw, style }
    }

    /// The 16 bits that a telegram carries.
    pub fn raw(self) -> u16 {
        self.raw
    }

    /// The style in which it is displayed.
    pub fn style(self) -> GroupAddressStyle {
        self.style
    }
}

/// Makes an address that is shown in the three-level style.
impl From<u16> for GroupAddress {
    fn from(raw: u16) -> Self {
        Self::new(raw, GroupAddressStyle::ThreeLevel)
    }
}

impl PartialEq for GroupAddress {
    fn eq(&self, other: &Self) -> bool {
        self.raw == other.raw
    }
}

impl Eq for GroupAddress {}

impl PartialOrd for GroupAddress {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for GroupAddress {
    fn cmp(&self, other: &Self) -> Ordering {
        self.raw.cmp(&other.raw)
    }
}

impl Hash for GroupAddress {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.raw.hash(state);
    }
}

impl fmt::Display for GroupAddress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let raw = self.raw;
        match self.style {
            GroupAddressStyle::Free => show(&[raw], b'/', f),
            GroupAddressStyle::TwoLevel => show(&[raw >> 11, raw & 0x7FF], b'/', f),
            _ => show(&[raw >> 11, raw >> 8 & 7, raw & 0xFF], b'/', f),
        }
    }
}

impl FromStr for GroupAddress {
    type Err = AddressError;

    fn from_str(text: &str) -> Result<Self, AddressError> {
        let (widths, style): (&[u32], _) = match text.matches('/').count() {
            0 => (&[16], GroupAddressStyle::Free),
            1 => (&[5, 11], GroupAddressStyle::TwoLevel),
            _ => (&[5, 3, 8], GroupAddressStyle::ThreeLevel),
        };
        let expected = AddressError("0/0/0 to 31/7/255, 0/0 to 31/2047 or 0 to 65535");
        pack(text, '/', widths).map(|raw| Self::new(raw, style)).ok_or(expected)
    }
}

/// Joins the numbers of `text`, each of which has to fit its width in bits.
fn pack(text: &str, separator: char, widths: &[u32]) -> Option<u16> {
    let mut fields = text.split(separator);
    let mut packed = 0;
    for width in widths {
        packed = packed << width | number(fields.next()?).filter(|field| field >> width == 0)?;
    }
    u16::try_from(packed).ok().filter(|_| fields.next().is_none())
}

fn number(digits: &str) -> Option<u32> {
    digits.parse().ok().filter(|_| !digits.starts_with('+'))
}

/// A text that is not an address.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct AddressError(&'static str);

impl fmt::Display for AddressError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "expected an address from {}", self.0)
    }
}

impl std::error::Error for AddressError {}

macro_rules! debug_as_display {
    ($($name:ty),*) => {$(
        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    )*};
}

debug_as_display!(IndividualAddress, GroupAddress);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn group_addresses_have_three_notations() {
        for (raw, texts) in [
            (0x0A03, ["1/2/3", "1/515", "2563"]),
            (0xFFFF, ["31/7/255", "31/2047", "65535"]),
            (0, ["0/0/0", "0/0", "0"]),
        ] {
            for text in texts {
                let address: GroupAddress = text.parse().unwrap();
                assert_eq!((address, address.to_string()), (raw.into(), text.to_owned()));
            }
        }
        for text in ["", "32/0/0", "1/8/0", "1/2/256", "1/2048", "65536", "1/2/3/4", "1//3", "+1"] {
            assert!(text.parse::<GroupAddress>().is_err(), "{text}");
        }
    }

    #[test]
    fn every_address_shows_all_its_digits() {
        for raw in 0..=u16::MAX {
            let expected = format!("{}.{}.{}", raw / 4096, raw / 256 % 16, raw % 256);
            assert_eq!(format!("{:>10}", IndividualAddress::from(raw)), format!("{expected:>10}"));
            let group = GroupAddress::new(raw, GroupAddressStyle::TwoLevel);
            assert_eq!(group.to_string(), format!("{}/{}", raw / 2048, raw % 2048));
        }
    }

    #[test]
    fn individual_addresses_have_four_four_and_eight_bits() {
        assert_eq!("1.2.3".parse(), Ok(IndividualAddress::from(0x1203)));
        assert_eq!(IndividualAddress::new(15, 14, 255).unwrap().to_string(), "15.14.255");
        assert_eq!(IndividualAddress::new(1, 16, 0), None);
        for text in ["16.0.0", "1.16.0", "1.1.256", "1.1", "1.1.1.1", "1/1/1"] {
            assert!(text.parse::<IndividualAddress>().is_err(), "{text}");
        }
    }
}
