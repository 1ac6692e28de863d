//! D2000 through the command.

use fieldbind_tests::command::TempFile;
use fieldbind_tests::{fieldbind, sample};
use serde_json::json;

#[test]
fn a_folder_is_shown_checked_and_exported_but_not_rewritten() {
    let folder = sample("d2000");
    assert!(fieldbind!("show", folder).text().starts_with("D2000: 3 objects"));
    assert_eq!(fieldbind!("check", "--strict", folder).code, 0);
    let objects = &fieldbind!("export", folder).json()["objects"];
    let column = |key: &str| json!([objects[0][key], objects[1][key], objects[2][key]]);
    assert_eq!(column("name"), json!(["River", "SV.WeirLimits", "U.WeirLevel"]));
    assert_eq!(column("crc"), json!(["valid", "absent", "valid"]));
    assert_eq!(column("members"), json!([["U.WeirLevel"], [], []]));
    assert_eq!(column("referrers"), json!([[], ["U.WeirLevel"], []]));
    assert_eq!(objects[1]["description"], "Medze hladiny, ťažké povodne");
    let csv = fieldbind!("export", "--format", "csv", folder).text();
    assert!(csv.contains(r#",USER_VAR,Int,"Hladina pri hati, ľavý breh",cm,USER_VAR,River,2023-11-14T17:05:41.007,valid,"#));
    fieldbind!("rewrite", folder, "-o", TempFile::new("copy.xml", "")).refusal("unwritable");
}

#[test]
fn a_file_is_rewritten_byte_for_byte() {
    for name in ["U.WeirLevel", "SV.WeirLimits", "River"] {
        let (path, copy) = (sample(&format!("d2000/{name}.xml")), TempFile::new("copy.xml", ""));
        assert_eq!(fieldbind!("check", "--strict", path).code, 0);
        assert!(fieldbind!("show", path).text().contains(name));
        fieldbind!("rewrite", path, "-o", copy).text();
        let [original, copy] =
            [std::fs::read(path).unwrap(), copy.bytes()].map(|it| it.escape_ascii().to_string());
        assert_eq!(copy, original);
    }
}

#[test]
fn the_crc_is_updated_on_request() {
    let file = TempFile::new("a.xml", crate::file("A", "", "\n<CRC>0</CRC>"));
    let state = || fieldbind!("export", file).json()["objects"][0]["crc"].clone();
    fieldbind!("rewrite", file, "-o", file).text();
    assert_eq!(state(), "modified");
    fieldbind!("rewrite", file, "-o", file, "--update-crc").text();
    assert_eq!(state(), "valid");
}
