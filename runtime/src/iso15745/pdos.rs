//! Decodes the mapping objects of a dictionary.

use super::device::Family;
use crate::profile::{DataType, Device, Direction, Entry, Object, Pdo, PdoEntry};

/// How far a PDO's communication parameters lie below its mapping.
const TO_COMMUNICATION: u16 = 0x200;

pub(super) fn pdos<'a>(device: &Device<'a>, family: Family) -> Vec<Pdo<'a>> {
    device.objects.iter().filter_map(|object| pdo(device, object, family)).collect()
}

fn pdo<'a>(device: &Device<'a>, object: &Object<'a>, family: Family) -> Option<Pdo<'a>> {
    let index = object.index?;
    let direction = match index {
        0x1600..=0x17FF => Direction::Receive,
        0x1A00..=0x1BFF => Direction::Transmit,
        _ => return None,
    };
    let count = object
        .sub_objects
        .iter()
        .find(|it| it.sub_index == Some(0))
        .and_then(|it| it.value()?.integer());
    let is_counted = |entry: &&Entry<'_>| {
        entry.sub_index.is_some_and(|at| (1..=count.unwrap_or(u8::MAX)).contains(&at))
    };
    let (mut entries, mut end) = (Vec::new(), 0);
    for mapping in object.sub_objects.iter().filter(is_counted) {
        let Some(code) =
            mapping.value().and_then(|it| it.integer::<u64>()).filter(|&code| code != 0)
        else {
            continue;
        };
        let (index, sub_index, bit_offset, bit_length) = match family {
            Family::Powerlink | Family::Epl => (
                code as u16,
                (code >> 16) as u8,
                u32::from((code >> 32) as u16),
                (code >> 48) as u32,
            ),
            _ => ((code >> 16) as u16, (code >> 8) as u8, end, u32::from(code as u8)),
        };
        end = bit_offset + bit_length;
        let target = device.entry(index, sub_index);
        let data_type = target
            .map_or((1..0x20).contains(&index).then(|| DataType::from_code(index)), |it| {
                it.data_type
            });
        let name = target.map(|it| it.name.clone()).unwrap_or_default();
        entries.push(PdoEntry {
            index,
            sub_index,
            bit_offset,
            bit_length,
            name,
            data_type,
            element: mapping.element,
        });
    }
    let cob_id = device
        .entry(index - TO_COMMUNICATION, 1)
        .filter(|_| family == Family::CanOpen)
        .and_then(Entry::value);
    Some(Pdo {
        index,
        direction,
        name: object.entry.name.clone(),
        cob_id: cob_id.cloned(),
        sync_manager: None,
        entries,
    })
}
