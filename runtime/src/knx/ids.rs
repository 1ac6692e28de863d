//! The structure of ids inside an application program.
//!
//! `MD-2_M-1_MI-3_O-4_R-5` is the object reference `MD-2_O-4_R-5`, in the third repetition of the first
//! use of the module `MD-2`. A sub-module adds `SM-1_M-1_MI-1` in the middle.

/// An id without that of its `owner`, if it has that in front.
pub(super) fn relative<'a>(id: &'a str, owner: &str) -> &'a str {
    id.strip_prefix(owner).and_then(|rest| rest.strip_prefix('_')).unwrap_or(id)
}

/// Splits a relative id into that of its module instance, if it has one, and the rest.
pub(super) fn split_instance(id: &str) -> (Option<&str>, &str) {
    // This runs for each object of each device, and an id is too short for `rfind` to pay for its setup.
    let last_instance = || id.as_bytes().windows(4).rposition(|window| window == b"_MI-");
    let Some(start) = id.starts_with("MD-").then(last_instance).flatten() else {
        return (None, id);
    };
    match id[start + 1..].find('_') {
        Some(length) => (Some(&id[..=start + length]), &id[start + length + 2..]),
        None => (Some(id), ""),
    }
}

/// Splits a relative id of the program into that of its module definition, which may be empty, and the rest.
pub(super) fn split_definition(id: &str) -> (&str, &str) {
    let is_definition = |segment: &&str| segment.starts_with("MD-") || segment.starts_with("SM-");
    let length: usize = id.split(['_']).take_while(is_definition).map(|it| it.len() + 1).sum();
    (&id[..length.saturating_sub(1)], id.get(length..).unwrap_or_default())
}

/// The id in the program of what a device's relative id names.
pub(super) fn definition(id: &str) -> String {
    let (Some(instance), rest) = split_instance(id) else { return id.to_owned() };
    let definitions =
        instance.split(['_']).filter(|it| it.starts_with("MD-") || it.starts_with("SM-"));
    // The rest may repeat the sub-module's segment.
    let rest = Some(split_definition(rest).1).filter(|rest| !rest.is_empty());
    let mut defined = String::with_capacity(id.len());
    definitions.chain(rest).for_each(|segment| defined.extend([segment, "_"]));
    defined.pop();
    defined
}

/// The device's id for something of the program, in this module instance. The inverse of [`definition`].
pub(super) fn in_instance(instance: &str, id: &str) -> String {
    [instance, "_", id.split_once('_').map_or(id, |(_, rest)| rest)].concat()
}

/// The one spelling of a device's relative id under which it is looked up.
pub(super) fn canonical(id: &str) -> String {
    match split_instance(id) {
        (Some(instance), _) if instance.contains("_SM-") => in_instance(instance, &definition(id)),
        _ => id.to_owned(),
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
