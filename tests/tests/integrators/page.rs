//! The page for people, as text and in a browser.

use std::path::Path;

use fieldbind_tests::command::{self, TempFile};
use fieldbind_tests::{fieldbind, large, peer, sample};
use serde_json::{Value, json};

use crate::{orchard_with, script};

const SAMPLES: [(&str, &str); 7] = [
    ("knx/orchard-house", "Kitchen ceiling switch"),
    ("knx/mill-yard", "Installation 1"),
    ("csml/boiler-house.xml", "555-WaterTemperature"),
    ("d2000", "U.WeirLevel"),
    ("eds/grain-dryer.dcf", "0x1017"),
    ("esi/winch-drive.xml", "Supply current"),
    ("iso15745/2007/well-pump.xml", "Registers"),
];

fn page(file: &Path) -> String {
    fieldbind!("export", file, "--format", "html").text()
}

/// The state of the page at first, and after each step. Nothing may be loaded, logged or thrown.
#[track_caller]
fn browse(file: &Path, steps: &[&str]) -> Vec<Value> {
    let page = TempFile::new("page.html", page(file));
    let mut seen =
        command::run(peer::python().arg(script("browse.py")).arg(&page).args(steps)).json();
    assert_eq!(seen["trouble"], json!([]));
    serde_json::from_value(seen["states"].take()).unwrap()
}

fn text(state: &Value) -> &str {
    state["text"].as_str().unwrap()
}

#[test]
fn each_format_has_a_page_that_names_no_folder() {
    for (name, content) in SAMPLES {
        let page = page(&sample(name));
        assert!(page.starts_with("<!DOCTYPE html>") && page.contains(content), "{name}");
        assert!(
            !page.contains("samples") && !page.contains("src=") && !page.contains("http://"),
            "{name}"
        );
        assert_eq!(page.matches("<details").count(), page.matches("</details>").count());
    }
}

#[test]
fn the_page_has_the_findings_of_a_check() {
    assert!(page(&sample("knx/orchard-house")).contains("The check found nothing wrong."));
    let page = page(&orchard_with(&[(r#"Address="2052""#, r#"Address="2051""#)]));
    assert!(page.contains("duplicate-address") && page.contains("<td>0.xml, line "), "{page}");
}

#[test]
#[ignore = "needs Chromium"]
fn peer_the_keyboard_searches_and_follows_links_both_ways() {
    let steps = [
        "key=/",
        "type=PORCH switch 1/0",
        "follow=House lights",
        "follow=Main board",
        "follow=Living room dimmer",
        "follow=Living room dim",
        "key=Tab",
    ];
    let states = browse(&sample("knx/orchard-house"), &steps);
    assert_eq!((&states[0]["deadLinks"], &states[1]["focus"]), (&json!([]), &json!("search")));
    assert_eq!(states[2]["matches"], "2 matches");
    assert!(text(&states[2]).contains("1/0/4") && !text(&states[2]).contains("1/0/3"));
    for (state, target) in states[3..].iter().zip([
        "1.0.1 House lights",
        "Main board",
        "1.0.2 Living room dimmer",
        "1.0.2 Living room dimmer",
    ]) {
        assert_eq!((&state["focus"], &state["isFocusInView"]), (&json!(target), &json!(true)));
    }
    // The room was hidden by the search, which the link has therefore ended.
    assert_eq!(states[4]["matches"], "");
}

#[test]
#[ignore = "needs Chromium"]
fn peer_each_page_fits_a_phone_and_prints() {
    let printed = TempFile::new("page.pdf", "");
    for (name, content) in SAMPLES {
        let states = browse(
            &sample(name),
            &[
                "phone",
                "key=/",
                &format!("type={content}"),
                &format!("print={}", printed.display()),
            ],
        );
        assert!(
            states
                .iter()
                .all(|state| state["isTooWide"] == false && state["deadLinks"] == json!([])),
            "{name}"
        );
        assert!(
            states[3]["matches"]
                .as_str()
                .unwrap()
                .starts_with(|digit| ('1'..='9').contains(&digit)),
            "{name}"
        );
        assert!(printed.bytes().starts_with(b"%PDF"));
    }
}

#[test]
#[ignore = "needs Chromium"]
fn peer_the_picture_of_a_pdo_gives_each_entry_its_bits() {
    let states = browse(&sample("esi/winch-drive.xml"), &["key=/", "type=PDO 0x1B00"]);
    assert_eq!(
        states[2]["bits"].as_array().unwrap()[..3],
        [json!(["Supply current", 16]), json!(["Brake", 2]), json!(["", 3])]
    );
}

#[test]
#[ignore = "needs Chromium"]
fn peer_markup_in_a_name_stays_text() {
    let name = r#""><img src=x onerror=alert(1)></script><script>alert(2)</script><b>"#;
    let escaped = name.replace('<', "&lt;").replace('"', "&quot;");
    let file = orchard_with(&[
        ("Porch switch", &escaped),
        ("House lights", &escaped),
        ("Ground floor", &escaped),
        ("Ceiling light", &escaped),
    ]);
    let states = browse(&file, &[]);
    assert_eq!(states[0]["foreignElements"], 0);
    assert!(text(&states[0]).contains(name));
}

#[test]
#[ignore = "needs Chromium"]
fn peer_of_ten_thousand_addresses_only_those_in_view_are_laid_out() {
    let file = TempFile::new("site.knxproj", large::knx_project(1000).zipped());
    let states = browse(&file, &["follow=Group addresses", "key=/", "type=Signal 9999"]);
    assert!(
        states.iter().all(|state| state["rowsLaidOut"].as_u64().unwrap() < 1000),
        "{:?}",
        states.iter().map(|state| &state["rowsLaidOut"])
    );
    assert!(states[1]["rowsLaidOut"].as_u64().unwrap() > 10);
    assert_eq!(states[3]["matches"], "2 matches");
}
