//! Each "shall" of the text, as one row of `rules.txt`.

use fieldbind::Options;
use fieldbind::csml::Model;

use crate::model_with;

const LIBRARY: &str = r#"<Real name="step" minimum="-35" maximum="35" resolution="10"><NamedValues><Real name="lost" value="999"/></NamedValues></Real>
<Sequence name="record"><Real name="a" type="step" value="15"/><Real name="b" optional="true"/></Sequence>
<Object name="peers"><Null name="a" optional="true"/><Null name="with-a" optional="true" requiredWith="a"/>
  <Null name="instead" optional="true" requiredWithout="a" notPresentWith="a"/></Object>
<Enumerated name="closed"><NamedValues><Unsigned name="a"/></NamedValues></Enumerated>
<Enumerated name="open" type="closed" minimum="128" maximum="255"/>
<BitString name="bits" length="2"><NamedBits><Bit name="low" bit="0"/></NamedBits></BitString>
<Choice name="either"><Choices><Real name="a"/><Null name="b"/></Choices></Choice>
"#;

#[test]
fn each_fault_is_found_once_and_on_its_own_line() {
    let mut wrong = Vec::new();
    for row in include_str!("rules.txt").lines().skip(1) {
        let [_, expected, definitions, data] =
            row.split('|').map(str::trim).collect::<Vec<_>>()[..]
        else {
            panic!("{row}")
        };
        let report = model_with(&[LIBRARY, definitions].concat(), data, &Options::new()).check();
        let line = LIBRARY.lines().count() as u64 + 2 + u64::from(!data.is_empty());
        let is_right = match report.diagnostics() {
            [] => expected == "ok",
            [only] => {
                format!("{} {}", only.severity(), only.code()) == expected
                    && only.line() == Some(line)
            }
            _ => false,
        };
        wrong.extend((!is_right).then(|| format!("{row}\n{:?}", report.diagnostics())));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn x2_1_1_a_locale_needs_a_default_locale() {
    let xml = r#"<CSML><Real><DisplayName locale="de">Fluss</DisplayName></Real></CSML>"#;
    assert_eq!(
        Model::from_bytes(xml, &Options::new()).unwrap().check().diagnostics()[0].code(),
        "invalid-locale"
    );
}
