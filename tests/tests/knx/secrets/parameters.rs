//! Which parameters count as secret, and where their values could travel.

use std::collections::BTreeSet;

use fieldbind::Options;
use fieldbind::knx::Project;
use fieldbind_tests::corpus;

use super::*;

const TEXT: &str = r#"<TypeText SizeInBit="320"/>"#;
const HEX: &str = r#"<TypeText SizeInBit="256" Pattern="[0-9A-F]{32}"/>"#;
const BYTES: &str = r#"<TypeRawData MaxSize="32"/>"#;
const WIDE: &str =
    r#"<TypeNumber SizeInBit="32" Type="unsignedInt" minInclusive="0" maxInclusive="99999999"/>"#;
const NARROW: &str =
    r#"<TypeNumber SizeInBit="8" Type="unsignedInt" minInclusive="0" maxInclusive="9"/>"#;

/// Edits the program. `@` stands for its id.
#[track_caller]
pub(super) fn edited(files: Files, from: &str, to: &str) -> Files {
    files.replacing(MILL_PROGRAM, &from.replace('@', PROGRAM_ID), &to.replace('@', PROGRAM_ID))
}

/// Adds an active parameter `P-{number}_R-1`, with a type of its own.
pub(super) fn with_parameter(files: Files, number: usize, kind: &str, texts: [&str; 3]) -> Files {
    let ([name, label, type_name], id) = (texts, format!("@_P-{number}"));
    let ty = format!("@_PT-{number}");
    let definition = format!(r#"Name="{name}" ParameterType="{ty}" Text="{label}" Value="""#);
    [
        (
            "<ParameterTypes>",
            format!(r#"<ParameterType Id="{ty}" Name="{type_name}">{kind}</ParameterType>"#),
        ),
        ("<Parameters>", format!(r#"<Parameter Id="{id}" {definition}/>"#)),
        ("<ParameterRefs>", format!(r#"<ParameterRef Id="{id}_R-1" RefId="{id}"/>"#)),
        (r#"Text="General">"#, format!(r#"<ParameterRefRef RefId="{id}_R-1"/>"#)),
    ]
    .into_iter()
    .fold(files, |files, (anchor, new)| edited(files, anchor, &format!("{anchor}\n{new}")))
}

/// Has the first device state a value for a parameter that [`with_parameter`] added.
pub(super) fn with_value(files: Files, number: usize, value: &str) -> Files {
    let anchor = "<ParameterInstanceRefs>";
    let stated =
        format!(r#"<ParameterInstanceRef RefId="{PROGRAM_ID}_P-{number}_R-1" Value="{value}"/>"#);
    files.replacing(INSTALLATION, anchor, &format!("{anchor}\n{stated}"))
}

pub(super) fn with_copy(files: Files, source: &str, target: &str) -> Files {
    let assign =
        format!(r#"<Assign TargetParamRefRef="@_{target}" SourceParamRefRef="@_{source}"/>"#);
    edited(files, r#"<when test="&gt;0">"#, &format!(r#"<when test="&gt;0">{assign}"#))
}

/// The ids of the first device's secret parameters.
fn secret_ids(files: &Files) -> BTreeSet<String> {
    let project = Project::open(&*archive(files)).unwrap();
    let resolved = project.resolve().unwrap();
    let device = resolved.installations().next().unwrap().devices().next().unwrap();
    device.parameters().filter(|it| it.is_secret()).map(|it| it.id()).collect()
}

#[test]
fn names_labels_and_types_tell_a_secret_from_a_push_button() {
    let labelled = |kind, is_secret, labels: &'static str| {
        labels.split('|').map(move |label| (kind, ["P", label, "T"], is_secret))
    };
    let by_label = [
        labelled(TEXT, true, "Encryption key|Key|API-Key|Wi-Fi key 2|Key 1 (AES)|Licence key"),
        labelled(TEXT, true, "Key for the cloud|Access code|Code 3|Client secret|PIN|Credentials"),
        labelled(TEXT, true, "Netzwerkschlüssel|Passwort|Kennwort|Zugangscode|Mot de passe|Clé"),
        labelled(TEXT, false, "Key 1|Key B|Key label for left push button|Name of key|Taste 1"),
        labelled(TEXT, false, "Keypad title|Secretary|Text Schlüsselschalter|Country code|Ping"),
        labelled(BYTES, true, "Key 1|Schlüssel|Token"),
        labelled(BYTES, false, "Curve"),
        labelled(WIDE, true, "PIN|PIN-Code|Geheimzahl|Unlock code|Password|Türcode"),
        labelled(WIDE, false, "Key 1|Long key action|Error code|Password timeout|Spin speed"),
        labelled(NARROW, true, "PIN, digit 1|Passwort 2. Stelle"),
        labelled(NARROW, false, "Pin|Password level"),
    ];
    let by_other_clues = [
        (TEXT, ["AESKey", "Value", "T"], true),
        (TEXT, ["mqtt_apikey", "Value", "T"], true),
        (TEXT, ["P", "Value", "PT_Password"], true),
        (TEXT, ["P", "Key", "Text20"], true),
        (TEXT, ["Key", "Key 1", "T"], false),
        (HEX, ["P", "Value", "T"], true),
    ];
    let cases: Vec<_> = by_label.into_iter().flatten().chain(by_other_clues).collect();
    let numbered = || (100..).zip(&cases);
    let add = |files, (number, &(kind, texts, _))| with_parameter(files, number, kind, texts);
    let secrets = secret_ids(&numbered().fold(mill(), add));
    let wrong: Vec<_> = numbered()
        .filter(|(number, case)| secrets.contains(&format!("P-{number}_R-1")) != case.2)
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_label_counts_in_any_language_and_on_any_reference() {
    let plain = || with_parameter(mill(), 20, TEXT, ["P", "Entry", "T"]);
    assert!(!secret_ids(&plain()).contains("P-20_R-1"));
    let unit = r#"<TranslationUnit RefId="@">"#;
    let translation = r#"<TranslationElement RefId="@_P-20">
        <Translation AttributeName="Text" Text="Kennwort"/></TranslationElement>"#;
    let reference = r#"<ParameterRefs><ParameterRef Id="@_P-20_R-2" RefId="@_P-20" Text="PIN"/>"#;
    for (from, to) in [
        (unit, &*format!("{unit}{translation}")),
        ("<ParameterRefs>", reference),
        (r#"Text="Entry""#, r#"Txet="Password""#),
    ] {
        assert!(secret_ids(&edited(plain(), from, to)).contains("P-20_R-1"), "{to}");
    }
}

#[test]
fn copies_of_a_secret_and_its_origin_are_secrets() {
    let add = |files, number| with_parameter(files, number, TEXT, ["P", "Entry", "T"]);
    let calculation = r#"</ParameterRefs><ParameterCalculations>
        <ParameterCalculation Id="@_PC-1" Name="Scramble" Language="JavaScript">
        <LParameters><ParameterRefRef RefId="@_P-7_R-7"/><ParameterRefRef RefId="@_P-2_R-2"/></LParameters>
        <RParameters><ParameterRefRef RefId="@_P-24_R-1"/></RParameters>
        </ParameterCalculation></ParameterCalculations>"#;
    let files = edited((20..26).fold(mill(), add), "</ParameterRefs>", calculation);
    let files = with_copy(with_copy(files, "P-7_R-7", "P-20_R-1"), "P-20_R-1", "P-21_R-1");
    assert_hidden_until_asked(&files, "millrace");
    let files = with_copy(with_copy(files, "P-22_R-1", "P-7_R-7"), "P-22_R-1", "P-23_R-1");
    let expected = ["P-20_R-1", "P-21_R-1", "P-22_R-1", "P-24_R-1", "P-7_R-7"];
    assert_eq!(secret_ids(&files), expected.map(String::from).into());
}

/// The zone's label, which stands in the names of its object and its channel, becomes a secret.
pub(super) fn with_secret_in_names(files: Files) -> Files {
    edited(files, r#"Id="@_MD-1_P-1" Name="Label""#, r#"Id="@_MD-1_P-1" Name="ZonePassword""#)
}

#[test]
fn no_name_is_built_from_a_secret() {
    let files = with_secret_in_names(mill());
    assert_hidden_until_asked(&files, "Grinding");
    assert!(output("export", &archive(&files)).contains("Zone: …"));
    // ETS also stores the texts that it has filled.
    let stored = files
        .replacing(INSTALLATION, r#"ReadFlag="Enabled""#, r#"Text="At Grinding floor""#)
        .replacing(INSTALLATION, r#"Type="Channel""#, r#"Type="Channel" Text="Grinding floor""#);
    assert_hidden(&stored, "Grinding");
    assert_hidden(&with_copy(mill(), "P-7_R-7", "MD-1_P-1_R-1"), "Grinding");
}

#[test]
fn a_value_is_hidden_if_its_parameter_cannot_be_resolved() {
    let without_type = edited(mill(), r#"Id="@_PT-Label""#, r#"Id="@_PT-Gone""#);
    assert_hidden_until_asked(&without_type, "millrace");
    assert_hidden(&edited(mill(), r#"Id="@_MD-1_P-1" "#, r#"Id="@_MD-1_P-9" "#), "Grinding");
}

#[test]
fn a_secret_that_does_not_fit_its_type_is_reported_but_not_quoted() {
    let files = with_value(with_parameter(mill(), 20, WIDE, ["P", "PIN", "T"]), 20, "7391x4862");
    assert!(output("check", &archive(&files)).contains("invalid-parameter"));
    assert_hidden_until_asked(&files, "7391x");
}

#[test]
#[ignore = "needs the corpus"]
fn real_programs_have_only_their_few_secrets_hidden() {
    fieldbind_tests::needs_corpus!();
    let (mut hidden, mut all) = (BTreeSet::new(), 0);
    let mut seen = BTreeSet::new();
    for entry in corpus::manifest("knx", &[".knxproj", ".knxprod"]) {
        let options = Options::new().password(&entry.password);
        let project = Project::open_with(&entry.path, &options).unwrap();
        let resolved = project.resolve().unwrap();
        for program in resolved.applications().filter(|it| seen.insert(it.id().to_owned())) {
            let secrets = program.parameters().inspect(|_| all += 1).filter(|it| it.is_secret());
            hidden.extend(secrets.map(|parameter| parameter.name().into_owned()));
        }
    }
    assert!(all > 1000, "{all}");
    // Model-labelled, from the names and labels that hold "key", "code", "PIN" and the like.
    assert_eq!(hidden, ["R_00085PAR_PIN_CODE".to_owned()].into());
}

#[test]
fn what_nothing_marks_as_a_secret_is_shown() {
    let files = mill().replacing(INSTALLATION, "Wheel room", "Door code 4711");
    let default = r#"Text="Web password" Value="factory""#;
    let file = archive(&edited(files, r#"Text="Web password" Value="""#, default));
    let export = output("export", &file);
    assert!(export.contains("Door code 4711") && export.contains("Grinding floor"));
    let project = Project::open(&*file).unwrap();
    let program = project.parts().find(|part| part.name() == MILL_PROGRAM).unwrap();
    assert!(format!("{:?}", program.document().unwrap().root).contains("factory"));
}
