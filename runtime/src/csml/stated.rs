//! Which attributes an element states.

use fieldbind_support::AnyTyped;

/// A bit for each position among the attributes of an element's type. A type has up to 80, and an element few.
#[derive(Clone, Copy)]
pub(super) struct StatedAttributes([u64; 2]);

impl StatedAttributes {
    pub(super) fn of(element: AnyTyped<'_>) -> Self {
        let positions = (0..128).take_while(|&at| element.attribute_name(at).is_some());
        let stated = positions.filter(|&at| element.attribute_value(at).is_some());
        let bits = stated.fold(0_u128, |bits, at| bits | 1 << at);
        // A `u128` would align, and so enlarge, whatever holds it.
        Self([bits as u64, (bits >> 64) as u64])
    }

    /// The positions, in ascending order.
    pub(super) fn positions(self) -> impl Iterator<Item = usize> + Clone {
        let mut bits = u128::from(self.0[0]) | u128::from(self.0[1]) << 64;
        std::iter::from_fn(move || {
            let position = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
            bits &= bits - 1;
            Some(position)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::csml::schema::StringData;

    #[test]
    fn the_last_attribute_of_the_largest_type_has_a_bit() {
        let mut string = StringData::default();
        string.name = Some("label".into());
        string.maximum_encoded_length_for_writing = Some(8);
        let element = AnyTyped::new(&string);
        let positions = StatedAttributes::of(element).positions();
        let names: Vec<_> = positions.filter_map(|at| element.attribute_name(at)).collect();
        assert_eq!(names, ["name", "maximumEncodedLengthForWriting"]);
    }
}
