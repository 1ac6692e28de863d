//! The CRC and the encodings. Each hash here is what `md5sum` gives for the bytes that it covers.

use fieldbind::Options;
use fieldbind::d2000::{Configuration, Crc};

const COVERED: &str = "<ROOT>\n  <CFGRECORDS>\n    <TObjItemData>\n      <Name>U.Ľad</Name>\n    </TObjItemData>\n  </CFGRECORDS>\n";
const HASH: &str = "c6d6c5f0e0da9b37c11c71588088db56";

fn with_crc(hash: &str) -> String {
    format!("{COVERED}  <CRC>{hash}</CRC>\n</ROOT>\n")
}

fn central_european(text: &str) -> Vec<u8> {
    encoding_rs::WINDOWS_1250.encode(text).0.into_owned()
}

fn open(bytes: &[u8]) -> Configuration {
    Configuration::from_bytes(bytes, &Options::new()).unwrap()
}

fn written(configuration: &Configuration) -> Vec<u8> {
    let mut bytes = Vec::new();
    configuration.files()[0].write(&mut bytes).unwrap();
    bytes
}

#[test]
fn the_stored_bytes_are_hashed_and_written_back_in_any_encoding_and_line_end() {
    let utf8 = with_crc("c16963c3f20aeb1377ffa238e1e72ac8");
    let wide = format!("\u{feff}{}", with_crc("cf6a3c5e9a360ebd5970f3c4d67f6d7b"));
    for bytes in [
        central_european(&with_crc(HASH)),
        central_european(&with_crc("dcac2a8de21cd8019f5d4af209e9da42").replace('\n', "\r\n")),
        central_european(&with_crc("e5d7e567b5616ea9108db49777c69f7c").replace('\n', "\r")),
        format!("\u{feff}{utf8}").into_bytes(),
        format!("<?xml version=\"1.0\" encoding=\"utf-8\"?>\n<!--<ROOT> $Revision$-->\n{utf8}")
            .into_bytes(),
        wide.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ] {
        let configuration = open(&bytes);
        assert_eq!(configuration.files()[0].crc(), Crc::Valid);
        assert!(configuration.resolve().object("U.Ľad").is_some());
        assert_eq!(configuration.check().diagnostics(), []);
        assert_eq!(written(&configuration), bytes);
    }
}

#[test]
fn only_what_lies_between_the_root_and_the_line_of_the_section_counts() {
    let valid = with_crc(HASH);
    let decoys = "  <!--\n<CRC>0</CRC> -->\n  <Own><CRC>1</CRC></Own>\n";
    for (text, expected) in [
        (valid.replace("  <CRC>", "\t\t<CRC>"), Crc::Valid),
        (valid.replace("</ROOT>", "<OBJLIFELOGS/></ROOT>"), Crc::Valid),
        (valid.replace(HASH, &HASH.to_uppercase()), Crc::Valid),
        (
            format!("{COVERED}{decoys}<CRC>b9bf7bed022985b447280c9114d7596f</CRC></ROOT>"),
            Crc::Valid,
        ),
        (valid.replace("<Name>", " <Name>"), Crc::Modified),
        (valid.replace('\n', "\r\n"), Crc::Modified),
        (with_crc(""), Crc::Modified),
        (format!("{COVERED}</ROOT>"), Crc::Absent),
    ] {
        let configuration = open(&central_european(&text));
        assert_eq!(configuration.files()[0].crc(), expected, "{text}");
        let warnings = crate::findings(&configuration);
        assert_eq!(warnings, if expected == Crc::Modified { "warning[crc-mismatch]" } else { "" });
        assert_eq!(open(&written(&configuration)).files()[0].crc(), expected, "{text}");
    }
}

#[test]
fn an_edited_file_that_was_valid_gets_its_new_hash() {
    let mut configuration = open(&central_european(&with_crc(HASH)));
    configuration.files_mut()[0].edit().records.item.name = "U.Sneh".into();
    let expected = with_crc("a02910fdbf6d98d213bcc7c9354b9f58").replace("Ľad", "Sneh");
    assert_eq!(String::from_utf8(written(&configuration)).unwrap(), expected);
    assert_eq!(configuration.check().diagnostics(), []);
}

#[test]
fn a_wrong_or_absent_hash_is_set_only_on_request() {
    for text in [with_crc("0"), format!("{COVERED}</ROOT>\n")] {
        let mut configuration = open(&central_european(&text));
        assert_eq!(written(&configuration), central_european(&text));
        configuration.files_mut()[0].update_crc();
        assert_eq!(written(&configuration), central_european(&with_crc(HASH)));
    }
}

#[test]
fn a_finding_has_its_line_in_a_file_that_names_no_encoding() {
    // Positions count decoded bytes, so finding the line again needs the same encoding.
    let text = format!(
        "{}<REFERENCES>\n<COL_REF><col_name>a</col_name></COL_REF></REFERENCES></ROOT>",
        COVERED.replace("Ľad", "ťŤŕ")
    );
    assert_eq!(open(&central_european(&text)).check().diagnostics()[0].line(), Some(8));
}
