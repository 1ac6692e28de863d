//! The rules for stating a value, and the value against its limits.

use super::{Checker, Subject};
use crate::csml::texts::{value_elements, variants_of};
use crate::csml::value::gives_value;
use crate::csml::{Kind, Purpose, Value};

impl Checker {
    pub(super) fn values(&mut self, subject: &Subject<'_, '_>) {
        let Subject { node, id, entry, .. } = *subject;
        self.forms(subject);
        if let Some([low, high]) = node.contradiction() {
            self.error(entry, "out-of-range", format!("`{low}` is above `{high}`"));
        }
        // An inherited value is judged where it is stated, and again where an instance sets other limits.
        let sets_limits =
            entry.attributes.iter().any(|(name, _)| name.starts_with("m") || *name == "resolution");
        let Some(giver) =
            node.value_layer().filter(|&giver| giver == id || sets_limits && node.is_instance())
        else {
            return;
        };
        let values = match node.read_value(giver) {
            Ok(Some(Value::String(_))) if entry.kind == Kind::String => {
                let texts = variants_of(giver, &node.table().entries[giver], "value");
                texts.into_iter().map(|variant| Value::String(variant.text)).collect()
            }
            Ok(value) => Vec::from_iter(value),
            Err(fault) if giver == id => return self.error(entry, "invalid-value", fault),
            Err(_) => return,
        };
        let purpose = if node.is_instance() { self.purpose } else { Purpose::Reading };
        if let Some(fault) = values.iter().find_map(|value| node.admits(value, purpose).err()) {
            self.error(entry, fault.code(), fault.message().into());
        }
        match values.first() {
            Some(Value::BitString(_)) if node.is_instance() && node.count("length").is_none() => {
                self.warning(
                    entry,
                    "missing-length",
                    "neither the BitString nor its type has a `length`".into(),
                );
            }
            Some(Value::ObjectIdentifier(it))
                if it.object_type.is_some()
                    && it.type_number.is_none()
                    && node.table().definition("0-BACnetObjectType").is_some() =>
            {
                self.warning(
                    entry,
                    "unknown-value",
                    "`0-BACnetObjectType` does not have this object type".into(),
                );
            }
            _ => {}
        }
    }

    fn forms(&mut self, Subject { entry, .. }: &Subject<'_, '_>) {
        let has_element = value_elements(entry).next().is_some();
        if has_element
            && !matches!(entry.kind, Kind::String | Kind::OctetString | Kind::BitString | Kind::Raw)
        {
            self.error(
                entry,
                "misplaced-element",
                format!("`{}` cannot have a `Value`", entry.kind),
            );
        }
        if entry.states("unspecifiedValue") && entry.states("value") {
            self.error(
                entry,
                "conflicting-value",
                "`value` and `unspecifiedValue` exclude each other".into(),
            );
        } else if matches!(entry.kind, Kind::OctetString | Kind::Raw)
            && has_element
            && entry.states("value")
        {
            self.error(entry, "conflicting-value", "`value` and `Value` exclude each other".into());
        }
        let is_dbcs = matches!(entry.text("charset"), Some("dbcs" | "1"));
        if (entry.states("charset") || entry.states("codepage")) && !gives_value(entry) {
            self.error(
                entry,
                "misplaced-attribute",
                "`charset` and `codepage` stand only beside a value".into(),
            );
        } else if entry.states("codepage") != is_dbcs {
            self.error(
                entry,
                "misplaced-attribute",
                "`codepage` goes with the `charset` `dbcs`, and with no other".into(),
            );
        }
    }
}
