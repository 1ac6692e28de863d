//! What the reader remembers from earlier in a document, or from its last piece of input, never changes a result.

use fieldbind_support::{AnyElement, AnyNode, Document, ReadOptions};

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
