//! `fieldbind dpt`.

use fieldbind_tests::fieldbind;
use serde_json::json;

#[test]
fn list_has_the_keys_of_the_contract() {
    let list = fieldbind!("dpt", "list", "--format", "json").json();
    let entry = list.as_array().unwrap().iter().find(|entry| entry["id"] == "9.001").unwrap();
    assert_eq!([&entry["name"], &entry["unit"]], ["DPT_Value_Temp", "°C"]);
    assert_eq!(fieldbind!("dpt", "list", "3").text().lines().count(), 2);
}

#[test]
fn decode_prints_text_or_json() {
    assert_eq!(fieldbind!("dpt", "decode", "DPST-9-1", "0x8a", "24").text(), "-30 °C\n");
    assert_eq!(fieldbind!("dpt", "decode", "switch", "0081", "--apdu").text(), "on\n");
    assert_eq!(fieldbind!("dpt", "decode", "4.001", "1B").text(), "\\u{1b}\n");
    let decoded = |id, hex| fieldbind!("dpt", "decode", id, hex, "--format", "json").json();
    let cold = decoded("9.1", "8A24");
    assert_eq!(
        [&cold["id"], &cold["value"], &cold["unit"]],
        [&json!("9.001"), &json!(-30.0), &json!("°C")]
    );
    assert_eq!(decoded("1.001", "01")["value"], true);
    let dimming = json!({ "direction": "increase", "step_code": 3, "intervals": 4 });
    assert_eq!(decoded("3.007", "0B")["value"], dimming);
}

#[test]
fn encode_takes_text_or_json() {
    for (id, value, hex) in [
        ("9.001", "-30", "8A24\n"),
        ("9.001", "-30 °C", "8A24\n"),
        ("20.102", "\"comfort\"", "01\n"),
        ("3.007", r#"{"direction": "increase", "intervals": 4}"#, "0B\n"),
    ] {
        assert_eq!(fieldbind!("dpt", "encode", id, value).text(), hex);
    }
    let on = fieldbind!("dpt", "encode", "1.001", "on", "--format", "json").json();
    assert_eq!([&on["payload"], &on["apdu"]], ["01", "0081"]);
}

#[test]
fn an_invalid_value_exits_with_1_and_wrong_usage_with_2() {
    for (action, id, input, code) in [
        ("decode", "9.001", "00", "wrong-length"),
        ("decode", "9.001", "7FFF", "invalid-data"),
        ("decode", "20.102", "09", "reserved"),
        ("encode", "5.001", "101", "out-of-range"),
        ("encode", "232.600", r#"{"red": 1, "teal": 2}"#, "malformed-value"),
        (
            "encode",
            "3.007",
            r#"{"direction": 1, "step_code": 1, "intervals": 4}"#,
            "malformed-value",
        ),
    ] {
        let outcome = fieldbind!("dpt", action, id, input);
        assert!(outcome.code == 1 && outcome.errors.contains(&format!("[{code}]")), "{outcome:?}");
    }
    fieldbind!("dpt", "decode", "9.999", "00").refusal("usage");
    fieldbind!("dpt", "decode", "9.001", "0C1").refusal("usage");
}
