//! Finding the parts of a dictionary by their indexes, and changing them.

use fieldbind::esi::{Description, DictionaryOf};
use fieldbind::iso15745::Profile;
use fieldbind::profile::{Device, Value};
use fieldbind::{AnyFile, ErrorKind, Options};
use fieldbind_tests::{corpus, sample};

use crate::{CANOPEN, ESI, changed};

const GATE: &str = "esi/Sluice/gate.xml";

#[test]
fn a_change_by_index_touches_nothing_else() {
    let mut profile = Profile::open(sample(CANOPEN)).unwrap();
    let before = String::from_utf8(profile.document().to_bytes().unwrap()).unwrap();
    profile.edit_object(0x1018).unwrap().name = "Plate".into();
    profile.edit_entry(0x1018, 1).unwrap().default_value = Some("0xBEEF".into());
    profile.edit_entry(0x1017, 0).unwrap().name = "Pulse".into();
    profile.edit_parameter(0x1017, 0).unwrap().default_value.as_mut().unwrap().value = "7".into();
    assert_eq!(profile.edit_object(0x5FFF).unwrap_err().kind(), ErrorKind::NotFound);
    assert_eq!(profile.edit_entry(0x1017, 1).unwrap_err().kind(), ErrorKind::NotFound);
    assert_eq!(profile.edit_parameter(0x1018, 1).unwrap_err().kind(), ErrorKind::NotFound);
    let expected = before
        .replace(r#"name="Identity""#, r#"name="Plate""#)
        .replace(r#"defaultValue="0xF00D""#, r#"defaultValue="0xBEEF""#)
        .replace(r#"name="Heartbeat time""#, r#"name="Pulse""#)
        .replacen(r#"<defaultValue value="500"/>"#, r#"<defaultValue value="7"/>"#, 1);
    assert_eq!(String::from_utf8(profile.document().to_bytes().unwrap()).unwrap(), expected);
}

#[test]
fn an_index_that_stands_twice_is_refused() {
    let text = changed(CANOPEN, r#"index="1017""#, r#"index="1018""#);
    let mut profile = Profile::from_bytes(text, &Options::new()).unwrap();
    assert_eq!(profile.edit_object(0x1018).unwrap_err().kind(), ErrorKind::Ambiguous);
}

#[test]
fn esi_names_the_other_file_that_holds_a_dictionary() {
    let mut description = Description::open(sample(ESI)).unwrap();
    let before = String::from_utf8(description.document().to_bytes().unwrap()).unwrap();
    let refusal = description.edit_object(DictionaryOf::Device(0x0A01, None), 0x7000).unwrap_err();
    assert!(refusal.kind() == ErrorKind::InvalidEdit && refusal.to_string().contains("gate.xml"));
    assert_eq!(description.edit_device(7, None).unwrap_err().kind(), ErrorKind::NotFound);
    description.edit_device(0x0A01, Some(1)).unwrap().device_type.value = "SG-0".into();
    let written = String::from_utf8(description.document().to_bytes().unwrap()).unwrap();
    assert_eq!(written, before.replacen(">SG-1<", ">SG-0<", 1));
}

#[test]
fn an_esi_member_without_values_gets_its_own() {
    let mut description = Description::open(sample(GATE)).unwrap();
    description.edit_object(DictionaryOf::Any, 0x8000).unwrap().info = None;
    let second = description.edit_entry(DictionaryOf::Any, 0x8000, 2).unwrap();
    second.values.default_data = Some(vec![7, 0].into());
    let missing = description.edit_entry(DictionaryOf::Any, 0x8000, 3).unwrap_err();
    assert_eq!(missing.kind(), ErrorKind::NotFound);
    assert_eq!(description.check().diagnostics(), []);
    let resolved = description.resolve();
    let dictionary = resolved.dictionary().unwrap();
    let defaults = [1, 2].map(|member| dictionary.entry(0x8000, member).unwrap().default.clone());
    assert_eq!(defaults, [None, Some(Value::Integer(7))]);
}

/// The addresses of a few entries from all over the dictionary.
fn some_entries(device: &Device<'_>) -> Vec<(u16, u8)> {
    let objects = device.objects.iter().step_by(device.objects.len() / 8 + 1);
    let last_entries = objects.filter_map(|object| {
        Some((object.index?, object.sub_objects.last().map_or(Some(0), |last| last.sub_index)?))
    });
    last_entries.collect()
}

fn edit_profile(mut profile: Profile) -> usize {
    let first = profile.resolve().devices().next().map(|device| some_entries(&device.view()));
    let entries = first.unwrap_or_default();
    for &(index, sub_index) in &entries {
        profile.edit_entry(index, sub_index).unwrap().name = "Edited".into();
    }
    let saved = Profile::from_bytes(profile.document().to_bytes().unwrap(), &Options::new());
    for device in saved.unwrap().resolve().devices().take(1).map(|device| device.view()) {
        for &(index, sub_index) in &entries {
            assert_eq!(device.entry(index, sub_index).unwrap().name, "Edited", "{profile:?}");
        }
    }
    entries.len()
}

fn edit_description(mut description: Description) -> usize {
    let resolved = description.resolve();
    let key = resolved.devices().find_map(|it| Some((it.product_code()?, it.revision())));
    let Some((code, revision)) = key else { return 0 };
    let mut entries = some_entries(&resolved.device(code, revision).unwrap().view());
    entries.retain(|&(index, sub_index)| {
        match description.edit_entry(DictionaryOf::Device(code, revision), index, sub_index) {
            Ok(info) => info.values.default_data = Some(vec![0x5A].into()),
            Err(error) if error.to_string().contains("open that file") => return false,
            Err(error) => panic!("{error}"),
        }
        true
    });
    let bytes = description.document().to_bytes().unwrap();
    let saved = Description::from_bytes(bytes, &Options::new()).unwrap();
    let resolved = saved.resolve();
    let device = resolved.device(code, revision).unwrap().view();
    for &(index, sub_index) in &entries {
        use fieldbind::esi::schema::{MemberInfo, Object};
        let element = device.entry(index, sub_index).unwrap().element;
        let of_member = element.get::<MemberInfo>().map(|member| &member.info);
        let info = of_member.or_else(|| element.get::<Object>()?.info.as_ref()).unwrap();
        assert_eq!(info.values.default_data, Some(vec![0x5A].into()), "{description:?}");
    }
    entries.len()
}

#[test]
#[ignore = "needs the corpus"]
fn entries_of_real_files_are_found_and_changed() {
    fieldbind_tests::needs_corpus!();
    let (mut of_profiles, mut of_esi) = (0, 0);
    for entry in corpus::manifest("profiles", &[".xdd", ".xdc", ".xpd", ".xml"]) {
        match fieldbind::open(&entry.path) {
            Ok(AnyFile::Iso15745(profile)) => of_profiles += edit_profile(profile),
            Ok(AnyFile::Esi(description)) => of_esi += edit_description(description),
            _ => {}
        }
    }
    println!("{of_profiles} entries of ISO 15745 and {of_esi} of ESI");
    assert!(of_profiles > 50 && of_esi > 20);
}
