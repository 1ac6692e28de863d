//! Octets on the bus, with and without the two that name the service.

use core::fmt;
use core::ops::Deref;

use super::error::{Error, Fault};
use super::table::Type;

/// The most that follows the APCI in an extended frame.
pub(super) const LONGEST: usize = 253;

/// The octets of a value. One of 6 bits or fewer has an octet of its own here, with the value in its
/// low bits; [`apdu`](Self::apdu) gives the form on the bus.
///
/// It displays in hexadecimal.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Payload {
    /// Zero beyond `length`.
    pub(super) octets: [u8; LONGEST],
    pub(super) length: u8,
    is_in_apci: bool,
}

/// The group services that carry a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Service {
    /// The answer to a read.
    Response,
    /// A value that is sent unasked.
    Write,
}

impl Payload {
    pub(super) fn zeroed(ty: &Type) -> Self {
        let length = ty.bits.unwrap_or(0).div_ceil(8) as u8;
        Self { octets: [0; LONGEST], length, is_in_apci: ty.is_in_apci() }
    }

    /// The value as the low bits of the APCI octet, if it travels there.
    pub fn in_apci(&self) -> Option<u8> {
        self.is_in_apci.then_some(self.octets[0])
    }

    /// The two octets of the APCI, with the value in or after them.
    pub fn apdu(&self, service: Service) -> impl Iterator<Item = u8> {
        let service = match service {
            Service::Response => 0x40,
            Service::Write => 0x80,
        };
        let after = if self.is_in_apci { &[][..] } else { self };
        [0, service | self.in_apci().unwrap_or(0)].into_iter().chain(after.iter().copied())
    }
}

/// Hands the payload of an APDU to `decode`.
pub(super) fn of_apdu<T>(
    ty: &'static Type,
    apdu: &[u8],
    decode: impl FnOnce(&[u8]) -> Result<T, Error>,
) -> Result<T, Error> {
    let (low_bits, after) = match apdu {
        [first, second @ 0x40..0xC0, after @ ..] if first & 3 == 0 => (second & 0x3F, after),
        _ => return Err(Fault::NoGroupValue.of(ty)),
    };
    match ty.is_in_apci() {
        true if after.is_empty() => decode(&[low_bits]),
        true => Err(Fault::Octets(1 + after.len()).of(ty)),
        false if low_bits != 0 && !after.is_empty() => Err(Fault::ReservedBits.of(ty)),
        false => decode(after),
    }
}

impl Deref for Payload {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.octets[..self.length.into()]
    }
}

impl AsRef<[u8]> for Payload {
    fn as_ref(&self) -> &[u8] {
        self
    }
}

impl fmt::Display for Payload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|octet| write!(f, "{octet:02X}"))
    }
}

impl fmt::Debug for Payload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Payload({self})")
    }
}

/// Up to 64 bits, from `start` bits after the most significant one.
pub(super) fn get_bits(octets: &[u8], start: u16, width: u16) -> u64 {
    let end = usize::from(start + width);
    let touched = &octets[usize::from(start / 8)..end.div_ceil(8)];
    let window = touched.iter().fold(0, |window, &octet| window << 8 | u128::from(octet));
    (window >> (end.next_multiple_of(8) - end)) as u64 & u64::MAX >> (64 - width)
}

/// The bits must be zero so far.
pub(super) fn put_bits(octets: &mut [u8], start: u16, width: u16, code: u64) {
    let end = usize::from(start + width);
    let mut window = u128::from(code & u64::MAX >> (64 - width)) << (end.next_multiple_of(8) - end);
    for octet in octets[usize::from(start / 8)..end.div_ceil(8)].iter_mut().rev() {
        *octet |= window as u8;
        window >>= 8;
    }
}
