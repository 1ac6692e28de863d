//! The structure of ids inside an application program.
//!
//! `MD-2_M-1_MI-3_O-4_R-5` is the object reference `MD-2_O-4_R-5`, in the third repetition of the first
//! use of the module `MD-2`. A sub-module adds `SM-1_M-1_MI-1` in the middle.

use std::borrow::Cow;

/// An id without that of its `owner`, if it has that in front.
pub(super) fn relative<'a>(id: &'a str, owner: &str) -> &'a str {
    id.strip_prefix(owner).and_then(|rest| rest.strip_prefix('_')).unwrap_or(id)
}

/// Splits an id at its first `_`. This runs for each object of each device, and is faster than `str::split_once`.
fn split_first(id: &str) -> (&str, Option<&str>) {
    match id.bytes().position(|byte| byte == b'_') {
        Some(end) => (&id[..end], Some(&id[end + 1..])),
        None => (id, None),
    }
}

fn segments(id: &str) -> impl Iterator<Item = &str> {
    let mut rest = Some(id);
    std::iter::from_fn(move || {
        let segment;
        (segment, rest) = split_first(rest?);
        Some(segment)
    })
}

fn names_definition(segment: &str) -> bool {
    segment.starts_with("MD-") || segment.starts_with("SM-")
}

/// Splits a relative id into that of its module instance, if it has one, and the rest.
pub(super) fn split_instance(id: &str) -> (Option<&str>, &str) {
    // An id is too short for `rfind` to pay for its setup.
    let last_instance = || id.as_bytes().windows(4).rposition(|window| window == b"_MI-");
    let Some(start) = id.starts_with("MD-").then(last_instance).flatten() else {
        return (None, id);
    };
    let (segment, rest) = split_first(&id[start + 1..]);
    (Some(&id[..=start + segment.len()]), rest.unwrap_or_default())
}

/// How many module instances an id lies in.
pub(super) fn depth(id: &str) -> usize {
    id.as_bytes().windows(4).filter(|window| window == b"_MI-").count()
}

/// The instance around that of a sub-module.
pub(super) fn parent_instance(instance: &str) -> Option<&str> {
    instance.as_bytes().windows(4).rposition(|window| window == b"_SM-").map(|end| &instance[..end])
}

/// Splits a relative id of the program into that of its module definition, which may be empty, and the rest.
pub(super) fn split_definition(id: &str) -> (&str, &str) {
    let definitions = segments(id).take_while(|segment| names_definition(segment));
    let length: usize = definitions.map(|segment| segment.len() + 1).sum();
    (&id[..length.saturating_sub(1)], id.get(length..).unwrap_or_default())
}

/// The id in the program of what a device's relative id names.
pub(super) fn definition(id: &str) -> Cow<'_, str> {
    let (Some(instance), rest) = split_instance(id) else { return id.into() };
    let definitions = segments(instance).filter(|segment| names_definition(segment));
    // The rest may repeat the sub-module's segment.
    let rest = Some(split_definition(rest).1).filter(|rest| !rest.is_empty());
    let mut defined = String::with_capacity(id.len());
    for segment in definitions.chain(rest) {
        defined.push_str(segment);
        defined.push('_');
    }
    defined.pop();
    defined.into()
}

/// The id of something that lies in `owner`.
pub(super) fn join(owner: &str, relative: &str) -> String {
    let mut id = String::with_capacity(owner.len() + 1 + relative.len());
    id.push_str(owner);
    id.push('_');
    id.push_str(relative);
    id
}

/// The device's id for something of the program, in this module instance. The inverse of [`definition`].
pub(super) fn in_instance(instance: &str, id: &str) -> String {
    join(instance, split_first(id).1.unwrap_or(id))
}

/// The one spelling of a device's relative id under which it is looked up.
pub(super) fn canonical(id: &str) -> Cow<'_, str> {
    match split_instance(id) {
        (Some(instance), _) if parent_instance(instance).is_some() => {
            in_instance(instance, &definition(id)).into()
        }
        _ => id.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn instances_lead_to_their_definitions_and_back() {
        for (id, defined) in [
            ("O-4_R-5", "O-4_R-5"),
            ("MD-2_M-1_MI-1_O-2-35_R-65", "MD-2_O-2-35_R-65"),
            ("MD-4_M-15_MI-1_SM-1_M-1_MI-1-1-2_SM-1_O-3-1_R-2", "MD-4_SM-1_O-3-1_R-2"),
        ] {
            assert_eq!(definition(id), defined);
            assert_eq!(split_instance(id).0.map_or(id.into(), |it| in_instance(it, defined)), id);
        }
        let short = "MD-4_M-1_MI-1_SM-1_M-1_MI-2_P-1_R-1";
        assert_eq!(canonical(short), "MD-4_M-1_MI-1_SM-1_M-1_MI-2_SM-1_P-1_R-1");
        assert_eq!(definition("MD-4_M-1_MI-1_SM-2_M-1_MI-2"), "MD-4_SM-2");
    }
}
