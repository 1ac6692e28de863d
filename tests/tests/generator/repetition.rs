//! What the reader remembers from earlier in a document, or from its last piece of input, never changes a result.

use fieldbind::csml::schema as csml;
use fieldbind_support::{AnyElement, AnyNode, AnyTyped, Document, Limits, ReadOptions};

use crate::content::Panel;
use crate::{assert_comes_back, lenient};

const START: &str = "<panel tag='a'><title/><volts>1</volts>";

fn codes_and_lines(xml: &str) -> Vec<(String, Option<u64>)> {
    let document = lenient::<Panel>(xml);
    document.diagnostics().iter().map(|found| (found.code().to_owned(), found.line())).collect()
}

#[test]
fn a_line_end_counts_once_wherever_a_piece_of_input_ends() {
    // The reader takes 32 KiB at a time.
    for filling in 32_700..32_760 {
        for line_end in ["\r", "\n", "\r\n"] {
            let (first, second) = (" ".repeat(filling), " ".repeat(40_000));
            let xml = format!("{START}\r\n{first}{line_end}{second}\r\n<odd/></panel>");
            assert_eq!(codes_and_lines(&xml), [("unknown-element".into(), Some(4))], "{filling}");
        }
    }
}

#[test]
fn a_value_is_judged_by_its_own_type_each_time() {
    let inner =
        |tag: &str, content: &str| format!("\n<panel tag='{tag}'><title/>{content}</panel>");
    let panels = [
        inner("b", "<volts>300</volts>"),
        inner("c", "<cells>300</cells>"),
        inner("d", "<cells>300</cells>"),
        inner("b", "<volts>300</volts>"),
    ];
    let found = codes_and_lines(&format!("{START}{}</panel>", panels.concat()));
    let expected = [("invalid-value", 3), ("invalid-value", 4), ("duplicate-id", 5)];
    assert_eq!(found, expected.map(|(code, line)| (code.into(), Some(line))));
}

#[test]
fn a_comment_ends_where_xml_ends_it() {
    for text in ["", "a - b", "->", "> <a>", "\t", "a\nb", "é-é"] {
        let xml = format!("<a><b/><!--{text}--><b/><!-- and room to look ahead --></a>");
        let comment = &lenient::<AnyElement>(&xml).root.children[1];
        assert_eq!(comment, &AnyNode::Comment(text.into()));
        assert_comes_back::<AnyElement>(&xml);
    }
    for text in ["a--b", "a-"] {
        let found = codes_and_lines(&format!("{START}<!--{text}--></panel>"));
        assert_eq!(found, [("irregular-xml".into(), Some(1))], "{text}");
    }
}

#[test]
fn a_text_of_many_pieces_is_not_copied_for_each() {
    for (start, end) in [("", ""), ("<o:free xmlns:o='urn:o'>", "</o:free>"), ("<note>", "</note>")]
    {
        let allocated = |pieces: usize| {
            let xml = format!("{START}{start}{}{end}</panel>", "text&amp;".repeat(pieces));
            let read =
                || drop(Document::<Panel>::read(xml.as_bytes(), &ReadOptions::lenient()).unwrap());
            allocation_counter::measure(read).bytes_total
        };
        assert!(allocated(20_000) < 20 * allocated(2_000), "{start}");
    }
}

/// A CSML document with each of these elements on a line of its own, from line 2.
fn csml_of(elements: &[String]) -> String {
    let room = " ".repeat(40);
    format!("<CSML xmlns='http://bacnet.org/CSML/1.3'>\n{}\n{room}</CSML>", elements.join("\n"))
}

#[test]
fn an_empty_element_of_a_known_shape_keeps_its_faults_and_spellings() {
    let values = ["1", "2", "x", "3", "+04", "", "5", "&#54;", "7"];
    let xml = csml_of(&values.map(|value| format!("<Unsigned name=\"a\" value=\"{value}\"/>")));
    let document = lenient::<csml::Root>(&xml);
    let found: Vec<_> = document.diagnostics().iter().map(|it| (it.code(), it.line())).collect();
    assert_eq!(found, [("invalid-value", Some(4)), ("invalid-value", Some(7))]);
    let csml::Root::Csml(root) = &document.root else { panic!("it has another root") };
    let (mut numbers, mut positions) = (Vec::new(), Vec::new());
    AnyTyped::new(&**root).walk(|element| {
        if let Some(unsigned) = element.get::<csml::UnsignedData>() {
            numbers.push(unsigned.value);
            positions.push(unsigned.extras.position());
        }
    });
    let expected = [Some(1), Some(2), None, Some(3), Some(4), None, Some(5), Some(6), Some(7)];
    assert_eq!(numbers, expected);
    let places = Document::<csml::Root>::locate(xml.as_bytes(), &positions);
    assert!(places.iter().flatten().map(|place| place.line()).eq(2..=10));
    assert_comes_back::<csml::Root>(&xml);
}

#[test]
fn an_empty_element_of_a_known_shape_counts_for_the_depth() {
    let empty = r#"<Null name="a"/>"#;
    let xml = csml_of(&[empty.repeat(3), format!("<Sequence>{empty}</Sequence>")]);
    let mut limits = Limits::default();
    limits.depth = 2;
    let read = Document::<csml::Root>::read(xml.as_bytes(), &ReadOptions::lenient().limits(limits));
    assert!(read.unwrap_err().to_string().contains("limit of 2"));
}

/// Checks the value of each attribute against roxmltree, and that the same bytes are written.
#[track_caller]
fn assert_values_are_right(xml: &str) {
    let peer = roxmltree::Document::parse(xml).unwrap();
    let expected = peer.descendants().flat_map(|node| node.attributes()).map(|it| it.value());
    let document = lenient::<AnyElement>(xml);
    let read = document.elements().flat_map(|child| &child.attributes).map(|it| it.value.as_str());
    assert!(read.eq(expected), "{xml}");
    assert_comes_back::<AnyElement>(xml);
}

#[test]
fn escapes_mean_the_same_and_come_back_in_any_order() {
    let escapes =
        ["\r\n", "\n", "\r", "\t", ">", "&quot;", "&amp;", "&lt;", "&gt;", "&apos;", "&#34;", "é"];
    for (first, second) in escapes.iter().flat_map(|first| escapes.map(|second| (first, second))) {
        // The search takes 64 bytes at a time, so one pair lies across the end of those.
        let far = "x".repeat(63);
        let values = [format!("{first}{second}"), format!("{far}{second}{first}{far}{second}")];
        let tags = ['"', '\'', '"'].map(|quote| {
            format!("<b c={quote}{}{quote} d={quote}{}{quote}/>", values[0], values[1])
        });
        assert_values_are_right(&format!("<a>{}{far}</a>", tags.concat()));
    }
}

#[test]
fn a_tag_is_the_same_wherever_a_piece_of_input_ends() {
    let tag = "<b c=\"é&amp;\r\n\" d=\"e\"/>";
    for filling in 32_700..32_770 {
        assert_values_are_right(&format!("<a>{tag}<!--{}-->{tag}{tag}</a>", "x".repeat(filling)));
    }
}

#[test]
fn an_irregularity_keeps_its_place_until_it_is_reported() {
    for length in [0, 100_000] {
        let text = "x\n".repeat(length);
        let xml = format!("<a>\n <b c='1'd='2'><e><f>{text}</f></e></b></a>");
        let document = lenient::<AnyElement>(&xml);
        let [found] = document.diagnostics() else { panic!("{:?}", document.diagnostics()) };
        assert_eq!((found.line(), found.column(), found.path()), (Some(2), Some(10), Some("/a/b")));
        assert!(found.excerpt().is_some_and(|[_, after]| after.starts_with("d='2'")));
    }
}
