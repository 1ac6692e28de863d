//! Broken schemas, and where and how each is refused.

use super::{document, resolve_text};

/// Each case is the body of a schema, with `^` before the element at fault, and then a line
/// that starts with `=>` and gives the message. In a message, `…` stands for any text.
const CASES: &str = include_str!("broken.txt");

#[test]
fn each_fault_has_its_place_and_cause() {
    let mut failures = Vec::new();
    for case in CASES.split("\n\n") {
        let (body, message) = case.split_once("\n=> ").unwrap();
        let text = document("", body);
        let before = &text[..text.find('^').unwrap()];
        let lines: Vec<&str> = before.split('\n').collect();
        let (line, column) = (lines.len(), lines[lines.len() - 1].len() + 1);
        match resolve_text(text.replacen('^', "", 1)) {
            Err(error)
                if (error.line(), error.column()) == (Some(line as u64), Some(column as u64))
                    && fits(error.message(), message.trim_end()) => {}
            outcome => failures.push(format!("{case}\ngave {:?}\n", outcome.err())),
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

fn fits(message: &str, pattern: &str) -> bool {
    match pattern.split_once('…') {
        Some((start, end)) => message.starts_with(start) && message.ends_with(end),
        None => message == pattern,
    }
}

#[test]
fn other_files_are_not_schemas() {
    let error = resolve_text("\n <schema/>".to_owned()).unwrap_err();
    assert_eq!((error.line(), error.column()), (Some(2), Some(2)));
    assert!(error.message().starts_with("this is not an XML schema"), "{error}");

    let error = resolve_text(document("", "<xs:element name='a'></xs:attribute>")).unwrap_err();
    assert_eq!(error.line(), Some(2), "{error}");
    assert!(resolve_text(String::new()).is_err());
}

/// Definitions `N1` to `N{length}`, in which `THIS` is the own name and `NEXT` the one below.
fn chain(length: usize, link: &str, end: &str) -> String {
    let link =
        |n: usize| link.replace("THIS", &format!("N{n}")).replace("NEXT", &format!("N{}", n - 1));
    document("", &((1..=length).rev().map(link).collect::<String>() + end))
}

const CHAINS: [(&str, &str); 5] = [
    (
        "<xs:simpleType name='THIS'><xs:restriction base='NEXT'/></xs:simpleType>",
        "<xs:simpleType name='N0'><xs:list itemType='xs:int'/></xs:simpleType>",
    ),
    (
        "<xs:complexType name='THIS'><xs:complexContent><xs:extension base='NEXT'/></xs:complexContent></xs:complexType>",
        "<xs:complexType name='N0'/>",
    ),
    (
        "<xs:group name='THIS'><xs:choice><xs:group ref='NEXT'/></xs:choice></xs:group>",
        "<xs:group name='N0'><xs:sequence/></xs:group>",
    ),
    (
        "<xs:attributeGroup name='THIS'><xs:attributeGroup ref='NEXT'/><xs:attributeGroup ref='NEXT'/></xs:attributeGroup>",
        "<xs:attributeGroup name='N0'><xs:attribute name='a'/></xs:attributeGroup>",
    ),
    ("<xs:element name='THIS' substitutionGroup='NEXT'/>", "<xs:element name='N0'/>"),
];

#[test]
fn chains_have_a_limit() {
    for (link, end) in CHAINS {
        resolve_text(chain(100, link, end)).unwrap();
        let error = resolve_text(chain(5000, link, end)).unwrap_err();
        assert_eq!(error.message(), "`N101` builds on a chain of more than 100 definitions");
    }
}

#[test]
fn types_may_contain_each_other_without_limit() {
    let link = "<xs:complexType name='THIS'><xs:all><xs:element name='e' type='NEXT'/></xs:all></xs:complexType>";
    resolve_text(chain(5000, link, "<xs:complexType name='N0'/>")).unwrap();
}

#[test]
fn doubling_has_a_limit() {
    let group = "<xs:group name='THIS'><xs:sequence><xs:group ref='NEXT'/><xs:group ref='NEXT'/></xs:sequence></xs:group>";
    let union = "<xs:simpleType name='THIS'><xs:union memberTypes='NEXT NEXT'/></xs:simpleType>";
    for text in [chain(80, group, CHAINS[2].1), chain(80, union, CHAINS[0].1)] {
        let error = resolve_text(text).unwrap_err();
        assert!(error.message().ends_with("expands to more than 100000 parts"), "{error}");
    }
}

#[test]
fn nesting_has_a_limit() {
    let nested = |depth: usize| {
        let open = "<xs:element name='e'><xs:complexType><xs:sequence>".repeat(depth);
        let close = "</xs:sequence></xs:complexType></xs:element>".repeat(depth);
        resolve_text(document("", &(open + &close)))
    };
    nested(66).unwrap();
    assert_eq!(nested(67).unwrap_err().message(), "the schema nests more than 200 deep");
    assert!(nested(10_000).is_err());
}
