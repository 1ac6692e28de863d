//! Against xknx's decodings of the payloads that `vectors.py` makes, and against the master data.

use fieldbind::dpt::{self, ErrorKind, FieldValue, Value};
use fieldbind_tests::command::run;
use fieldbind_tests::{corpus, peer};
use serde_json::{Value as Json, json};

use crate::octets;

/// xknx's names for fields and labels, where ours differ.
const NAMES: &str = include_str!("xknx-names.txt");

fn our_names(theirs: &str) -> impl Iterator<Item = &str> {
    let pairs = NAMES.split_whitespace().filter_map(|pair| pair.split_once('='));
    [theirs].into_iter().chain(pairs.filter(move |(name, _)| *name == theirs).map(|(_, ours)| ours))
}

fn is_same(ours: FieldValue<'_>, theirs: &Json, tolerance: f64) -> bool {
    match (ours, theirs) {
        (FieldValue::Label(label), Json::Object(it)) => {
            let is_named = is_same(ours, &it["name"], 0.0);
            is_named && (it["value"] == label.code() || it["value"] == (label.code() == 1))
        }
        (FieldValue::Label(label), Json::String(name)) => {
            our_names(name).any(|it| it == label.name())
        }
        (FieldValue::Label(label), Json::Number(_)) => *theirs == label.code(),
        (FieldValue::Flag(set), Json::String(name)) => set == matches!(&**name, "heat" | "group"),
        // xknx drops every NUL.
        (FieldValue::Text(text), Json::String(theirs)) => {
            text.chars().filter(|&c| c != '\0').eq(theirs.chars())
        }
        _ => match ours.as_f64().zip(theirs.as_f64()) {
            Some((ours, theirs)) => (ours - theirs).abs() <= tolerance.max(theirs.abs() * 1e-6),
            None => json!(ours) == *theirs,
        },
    }
}

fn agrees(value: &Value, theirs: &Json) -> bool {
    let id = value.ty().id().to_string();
    let field = |name: &str, theirs: &Json| {
        let found = our_names(name).find_map(|name| Some((name, value.field(name)?)));
        let (ours, number) = (found.map(|field| field.1), theirs.as_f64());
        let is =
            |theirs: Json, tolerance| ours.is_some_and(|ours| is_same(ours, &theirs, tolerance));
        let scaled = |factor: f64| is(json!(number.map(|number| number * factor)), 1e-4);
        match (&*id, name) {
            // xknx counts scenes from 1, keeps some percentages raw, and rounds the others.
            ("17.001", _) | (_, "scene_number") => {
                is(json!(number.map(|number| number - 1.0)), 0.0)
            }
            ("251.600", _) | ("242.600" | "243.600" | "249.600", "brightness") => {
                scaled(100.0 / 255.0)
            }
            ("5.001" | "5.003" | "207.600" | "225.001" | "225.002" | "240.800" | "241.800", _) => {
                is(theirs.clone(), 0.5)
            }
            (_, "x_axis" | "y_axis") => scaled(1.0),
            // It has other units, words or polarities.
            (_, "fade_time") => scaled(1000.0),
            ("13.002", _) => scaled(0.0001),
            (_, "learn") => is(json!(if *theirs == true { "learn" } else { "activate" }), 0.0),
            (_, "active" | "scene_active") => {
                is(json!(if *theirs == true { "active" } else { "inactive" }), 0.0)
            }
            (_, "storage_enabled") => is(json!(*theirs == false), 0.0),
            ("234.001" | "234.002", _) => {
                theirs.as_str().is_some_and(|text| text.eq_ignore_ascii_case(&value.to_string()))
            }
            ("2.009", "value") => is(json!(if *theirs == "up" { "open" } else { "close" }), 0.0),
            ("206.100" | "206.102" | "206.104" | "206.105", _) if theirs.is_null() => {
                is(json!(0), 0.0) || is(json!("undefined"), 0.0)
            }
            // The master data has these two the other way round in this type, and xknx does not follow it.
            ("230.1000", "medium") if *theirs == "cooling_load_meter_inlet" => is(json!(11), 0.0),
            ("230.1000", "medium") if *theirs == "cooling_load_meter_outlet" => is(json!(10), 0.0),
            ("246.600", "charge_level") if theirs.is_null() => is(json!(255), 0.0),
            _ => is(theirs.clone(), 0.0),
        }
    };
    match theirs {
        Json::Object(fields) if id == "229.001" => {
            let mut others =
                fields.iter().filter(|(name, _)| !["unit", "exponent"].contains(&name.as_str()));
            is_measured(value, theirs) && others.all(|(name, it)| field(name, it))
        }
        Json::Object(fields) if !value.ty().is_scalar() => {
            fields.iter().all(|(name, it)| field(name, it))
        }
        _ => field("", theirs),
    }
}

/// xknx converts to base units.
fn is_measured(value: &Value, theirs: &Json) -> bool {
    let (ours, unit) = value.quantity().unwrap();
    let (factor, base) = match unit {
        "kJ" | "kJ/h" => (1e3, &unit[1..]),
        "MWh" | "MW" => (1e6, &unit[1..]),
        "GJ" | "GJ/h" => (1e9, &unit[1..]),
        _ => (1.0, unit),
    };
    let [count, exponent] = ["counter_value", "exponent"].map(|key| theirs[key].as_f64().unwrap());
    let is_energy = theirs["unit"].as_str().unwrap().starts_with("energy");
    is_energy == ["Wh", "J"].contains(&base)
        && is_same(FieldValue::Real(ours * factor), &json!(count * 10_f64.powf(exponent)), 0.0)
}

/// Why it is right to refuse what xknx accepts.
fn reason_to_refuse(id: &str, error: &dpt::Error, theirs: &Json) -> Option<&'static str> {
    let (main, message) = (id.split('.').next()?, error.to_string());
    Some(match (main, error.kind()) {
        (_, ErrorKind::Reserved) if message.contains("reserved bit") => {
            "xknx ignores reserved bits"
        }
        ("8", ErrorKind::InvalidData) => "7FFF is the invalid marker of 8.010",
        ("14" | "255", _) if theirs.to_string().contains(['N', 'I']) => {
            "NaN and infinity measure nothing"
        }
        ("9" | "14", ErrorKind::OutOfRange) if theirs.as_f64()?.abs() > 670_760.0 => {
            "outside the master data's range"
        }
        ("4" | "16", ErrorKind::OutOfRange) if theirs.to_string().contains('\u{fffd}') => {
            "not ASCII"
        }
        ("11" | "19", ErrorKind::OutOfRange) if message.contains("for its month") => "no such day",
        ("225", ErrorKind::OutOfRange) if theirs["time_period"] == 0 => {
            "the master data's least period is 1"
        }
        ("230", ErrorKind::Reserved) => "the master data has no such medium",
        _ => return None,
    })
}

/// Why it is right to accept what xknx refuses.
fn reason_to_accept(id: &str, value: &Value) -> Option<&'static str> {
    match id {
        "234.001" | "234.002" => Some("the master data allows any two ASCII characters"),
        "237.600" if json!(value.field("is_group")) == true => {
            Some("the master data does not limit the number of a DALI group to 15")
        }
        _ => None,
    }
}

#[test]
#[ignore = "needs the xknx of Home Assistant"]
fn peer_every_vector_agrees_or_has_a_reason_not_to() {
    let (mut compared, mut unexplained) = (0, Vec::new());
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/dpt/vectors.py");
    for row in run(peer::home_assistant().arg(script)).text().lines() {
        let [id, hex, decoded] = row.splitn(3, ' ').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        // The master data lacks it; the next test sees to all that it has.
        let Some(ty) = dpt::find(id) else { continue };
        let (ours, theirs) = (ty.decode(&octets(hex)), decoded.parse::<Json>().ok());
        let is_fine = match (&ours, &theirs) {
            (Ok(value), Some(theirs)) => agrees(value, theirs),
            (Ok(value), None) => reason_to_accept(id, value).is_some(),
            (Err(error), Some(theirs)) => reason_to_refuse(id, error, theirs).is_some(),
            (Err(_), None) => true,
        };
        compared += 1;
        if !is_fine {
            unexplained.push(format!("{id} {hex}: {ours:?}, xknx {decoded}"));
        }
    }
    assert!(compared > 6000 && unexplained.is_empty(), "{}", unexplained.join("\n"));
}

#[test]
#[ignore = "needs the corpus"]
fn the_table_has_all_of_the_master_data() {
    fieldbind_tests::needs_corpus!();
    assert_eq!(crate::table::news(&corpus::path("knx/knx_master.xml")), "");
}
