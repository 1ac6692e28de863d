//! The PDOs of a device or a module, with their bit offsets.

use std::borrow::Cow;

use fieldbind_support::{AnyTyped, Element};

use super::resolved::Resolved;
use super::schema::{self, Index, LocalText};
use crate::profile::{DataType, Direction, Pdo, PdoEntry};

/// How far indexes move: for the slot, and for its group.
#[derive(Clone, Copy, Default)]
pub(super) struct Shift {
    pub(super) pdos: [i64; 2],
    pub(super) objects: [i64; 2],
}

impl Shift {
    pub(super) fn index<T: TryFrom<i128>>(self, index: &Index, channel: i32) -> Option<T> {
        let stated: i128 = index.stated(&index.value)?.get()?;
        let moves = if matches!(stated, 0x1400..=0x1BFF) { self.pdos } else { self.objects };
        let depends = [index.depend_on_slot, index.depend_on_slot_group].map(|it| it == Some(true));
        let moved: i128 =
            moves.into_iter().zip(depends).filter(|it| it.1).map(|it| i128::from(it.0)).sum();
        (stated + moved + i128::from(channel) * i128::from(index.chn_fac.unwrap_or(0)))
            .try_into()
            .ok()
    }
}

/// `lists` are those that are received and those that are sent.
pub(super) fn pdos<'a>(
    resolved: &Resolved<'a>,
    lists: [&'a [schema::Pdo]; 2],
    shift: Shift,
) -> Vec<Pdo<'a>> {
    let directed = lists.into_iter().zip([Direction::Receive, Direction::Transmit]);
    directed
        .flat_map(|(list, direction)| {
            list.iter().filter_map(move |it| pdo(resolved, it, direction, shift))
        })
        .collect()
}

pub(super) fn pdo<'a>(
    resolved: &Resolved<'a>,
    stated: &'a schema::Pdo,
    direction: Direction,
    shift: Shift,
) -> Option<Pdo<'a>> {
    let (index, names, stated_entries) =
        match stated.shared.as_ref().and_then(|name| resolved.shared_pdos.get(&**name)) {
            Some(shared) => (&shared.index, &shared.names, &shared.entries),
            None => (&stated.index, &stated.names, &stated.entries),
        };
    let (channel, mut end) = (stated.channel.unwrap_or(0), 0u32);
    let entries = stated_entries.iter().map(|entry| {
        let (bit_offset, bit_length) = (end, u32::try_from(entry.bit_len).unwrap_or(0));
        end = end.saturating_add(bit_length);
        PdoEntry {
            index: entry.index.as_ref().and_then(|it| shift.index(it, channel)).unwrap_or(0),
            sub_index: entry
                .sub_index
                .as_ref()
                .and_then(|it| Shift::default().index(it, channel))
                .unwrap_or(0),
            bit_offset,
            bit_length,
            name: name(resolved.pick(&entry.names), channel),
            data_type: entry.data_type.as_ref().and_then(|it| DataType::named(&it.value)),
            element: AnyTyped::new(entry),
        }
    });
    Some(Pdo {
        entries: entries.collect(),
        index: shift.index(index.as_ref()?, channel)?,
        direction,
        name: name(resolved.pick(names), channel),
        cob_id: None,
        sync_manager: stated.sm.and_then(|number| number.try_into().ok()),
    })
}

/// In a shared PDO, the number after `#` counts the channels.
fn name(text: Option<&LocalText>, channel: i32) -> Cow<'_, str> {
    let counted = || {
        let (factor, (before, rest)) = (text?.chn_fac?, text?.value.split_once('#')?);
        let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        let first: i32 = rest[..rest.len() - after.len()].parse().ok()?;
        Some(
            format!("{before}{}{after}", i64::from(first) + i64::from(channel) * i64::from(factor))
                .into(),
        )
    };
    counted().unwrap_or(text.map_or("", |text| text.value.trim()).into())
}
