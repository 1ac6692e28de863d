//! Makes an outline of what a JSON export has for one device or object, so that no key of that export is missed.

use indexmap::IndexMap;
use serde::Serialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::{Contents, Thing, plain};

/// One level of a JSON object. The levels below stay text, since a tree of a large device would take gigabytes.
type Members<'t> = IndexMap<String, &'t RawValue>;

/// How the items of a list are named, and by which of their keys.
const LISTS: [(&str, &str, &[&str]); 21] = [
    ("objects", "object", &["index"]),
    ("sub_objects", "sub-object", &["sub_index"]),
    ("labels", "label", &["value"]),
    ("pdos", "PDO", &["index"]),
    ("entries", "entry", &["index", "sub_index"]),
    ("sync_managers", "sync manager", &["purpose"]),
    ("clock_modes", "clock mode", &["name"]),
    ("slots", "slot", &["name"]),
    ("init_commands", "start-up command", &["protocol", "index", "sub_index", "idn"]),
    ("modules", "module", &["number"]),
    ("parameters", "parameter", &["name"]),
    ("parameter_groups", "parameter group", &["name"]),
    ("groups", "group", &["name"]),
    ("functions", "function", &["name"]),
    ("leds", "LED", &["name"]),
    ("states", "state", &["name"]),
    ("registers", "register", &["access_path"]),
    ("services", "service", &["name"]),
    ("references", "reference", &["name"]),
    ("columns", "column", &["name"]),
    ("allowed_values", "allowed value", &["value"]),
];
/// Lists of plain values whose order means something.
const POSITIONAL: [&str; 5] =
    ["cycle_times", "shift_times", "cycle_factors", "shift_factors", "connected_modules"];

/// `derived` are the keys that follow from others, each as `key`, as `outer/key` for those inside another, or as `*/key`.
pub(crate) fn contents<'a>(
    source: &impl Serialize,
    derived: &'static [&'static str],
) -> Contents<'a> {
    of_object(&serde_json::to_string(source).unwrap_or_default(), "", derived)
}

/// It is empty for anything but an object.
fn members(text: &str) -> Members<'_> {
    serde_json::from_str(text).unwrap_or_default()
}

fn value_of(raw: &RawValue) -> Value {
    serde_json::from_str(raw.get()).unwrap_or_default()
}

fn is_object(raw: &RawValue) -> bool {
    raw.get().starts_with('{')
}

fn of_object<'a>(text: &str, list: &str, derived: &'static [&'static str]) -> Contents<'a> {
    let ordered = match list {
        "pdos" => "entry",
        _ => "start-up command",
    };
    let mut contents = Contents { ordered: Some(ordered), ..Contents::default() };
    add(&mut contents, "", text, list, derived);
    contents
}

fn add<'a>(
    contents: &mut Contents<'a>,
    prefix: &str,
    object: &str,
    list: &str,
    derived: &'static [&'static str],
) {
    let is_derived = |key: &str| {
        let mut rules = derived.iter().map(|rule| rule.split_once('/').unwrap_or(("", rule)));
        rules.any(|rule| rule == (list, key) || rule == ("*", key))
    };
    for (key, raw) in members(object).iter().filter(|(key, _)| !is_derived(key)) {
        let name = format!("{prefix}{}", key.replace('_', " "));
        let items = Some(raw.get()).filter(|text| text.starts_with('['));
        match items.and_then(|text| serde_json::from_str::<Vec<&RawValue>>(text).ok()) {
            None if is_object(raw) => add(contents, &format!("{name} "), raw.get(), key, derived),
            Some(items) if items.iter().copied().any(is_object) => {
                let objects = items.into_iter().filter(|item| is_object(item));
                contents.things.extend(objects.map(|item| thing(item.get(), key, &name, derived)));
            }
            Some(items) if !POSITIONAL.contains(&key.as_str()) => {
                let mut set: Vec<_> = items.into_iter().map(value_of).collect();
                set.sort_by_cached_key(|item| (item.as_i64(), plain(item)));
                contents.field(name, set);
            }
            _ => drop(contents.field(name, value_of(raw))),
        }
    }
}

fn thing<'a>(object: &str, list: &str, name: &str, derived: &'static [&'static str]) -> Thing<'a> {
    let (noun, keys) = LISTS
        .iter()
        .find(|rule| rule.0 == list)
        .map_or((name, &["name"][..]), |rule| (rule.1, rule.2));
    let item = members(object);
    let spell = |key: &str| match (key, &value_of(item.get(key)?)) {
        (_, Value::Null) => None,
        ("index", Value::Number(index)) if list != "columns" => {
            Some(format!("0x{:04X}", index.as_u64()?))
        }
        (_, value) => Some(plain(value)),
    };
    let parts: Vec<_> = keys.iter().filter_map(|key| spell(key)).collect();
    let parts = if parts.is_empty() { Vec::from_iter(spell("id")) } else { parts };
    let label = format!("{noun} {}", parts.join(":")).trim_end().to_owned();
    // An entry that is swapped for another has neither its index nor its name, and is best told as such.
    let alias = spell("id")
        .or_else(|| spell("uid"))
        .or_else(|| spell("name"))
        .filter(|alias| !alias.is_empty());
    let (text, own_list) = (object.to_owned(), list.to_owned());
    let mut thing = Thing::new(label, move || of_object(&text, &own_list, derived));
    thing.alias = alias.map(|alias| format!("{noun} {alias}"));
    // An object takes its values from its parameter. D2000 lists a reference for each use of another object.
    (thing.is_echo, thing.is_implied) = (list == "parameters", list == "references");
    thing
}
