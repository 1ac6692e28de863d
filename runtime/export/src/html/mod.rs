//! One self-contained page for people. All text passes through maud, which escapes it.
//!
//! The page is written piece by piece, so that a large one takes little memory. An element of the class `item` is
//! what the search shows or hides, and the items inside it stand in a child of the class `inner`.

#[cfg(any(feature = "eds", feature = "esi", feature = "iso15745"))]
pub(crate) mod device;
#[cfg(any(feature = "csml", feature = "d2000"))]
pub(crate) mod tree;

use std::fmt::Display;
use std::io::{self, Write};

use fieldbind::Diagnostic;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::output::text::{count, is_unsafe, text};

/// A browser lays out only the tables that are in view, so a long one is cut into tables of so many rows.
const ROWS_PER_TABLE: usize = 100;

/// Keeps the browser from loading anything.
const POLICY: &str =
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// Text from a file, with escapes for the characters that would steer a terminal or reorder the line.
pub(crate) fn shown(value: impl Display) -> String {
    let text = value.to_string().replace("\r\n", "\n");
    let is_plain = |c: char| !is_unsafe(c) || matches!(c, '\n' | '\t');
    if text.chars().all(is_plain) {
        return text;
    }
    text.chars()
        .map(|c| if is_plain(c) { c.to_string() } else { c.escape_default().to_string() })
        .collect()
}

pub(crate) struct Html<'a> {
    output: &'a mut dyn Write,
}

impl<'a> Html<'a> {
    /// Writes all before the first section. `sections` are the id and the title of each, apart from the findings.
    pub fn begin(
        output: &'a mut dyn Write,
        title: &str,
        facts: &[String],
        sections: &[(&str, &str)],
    ) -> io::Result<Self> {
        let mut page = Self { output };
        page.put(html! { (DOCTYPE) })?;
        page.tag(r#"<html lang="en">"#)?;
        page.put(html! {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                link rel="icon" href="data:,";
                title { (shown(title)) }
                style { (PreEscaped(include_str!("page.css"))) }
            }
        })?;
        page.tag("<body>")?;
        page.put(html! {
            header { h1 { (shown(title)) } p.facts { (shown(facts.join(" · "))) } }
            nav aria-label="Sections" {
                div.links {
                    @for (id, title) in sections.iter().chain(&[("findings", "Findings")]) { a href={ "#" (id) } { (title) } " " }
                }
                search hidden {
                    input #search type="search" aria-label="Search" placeholder="Search (press /)" autocomplete="off";
                    output #matches for="search" aria-live="polite" {}
                }
            }
        })?;
        page.tag("<main>")?;
        Ok(page)
    }

    pub fn put(&mut self, markup: Markup) -> io::Result<()> {
        writeln!(self.output, "{}", markup.0)
    }

    /// Writes tags whose other ends come in another call. Being static, they can hold no text of a file.
    pub fn tag(&mut self, tags: &'static str) -> io::Result<()> {
        self.output.write_all(tags.as_bytes())
    }

    pub fn section(&mut self, (id, title): (&str, &str)) -> io::Result<()> {
        self.put(html! { h2 id=(id) tabindex="-1" { (title) } })
    }

    /// Writes an item that has `head` as its own content, and the items that `inner` writes inside it.
    pub fn nest(
        &mut self,
        head: Markup,
        inner: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        self.tag(r#"<div class="item">"#)?;
        self.put(head)?;
        self.tag(r#"<div class="inner">"#)?;
        inner(self)?;
        self.tag("</div></div>")
    }

    /// Writes an item that can be folded to its `summary`. `body` is its own content below that.
    pub fn fold(
        &mut self,
        is_open: bool,
        summary: Markup,
        body: Markup,
        inner: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        self.tag(if is_open {
            r#"<details class="item" open>"#
        } else {
            r#"<details class="item">"#
        })?;
        self.put(html! { summary { (summary) } (body) })?;
        self.tag(r#"<div class="inner">"#)?;
        inner(self)?;
        self.tag("</div></details>")
    }

    /// `columns` are the title and the width in percent of each, and each of the `rows` is a `tr.item`.
    pub fn table(
        &mut self,
        columns: &[(&str, u8)],
        rows: impl Iterator<Item = Markup>,
    ) -> io::Result<()> {
        let mut rows = rows.peekable();
        while rows.peek().is_some() {
            self.tag(r#"<div class="item rows"><table class="inner">"#)?;
            self.put(html! { thead { tr { @for (title, width) in columns { th scope="col" style={ "width:" (width) "%" } { (title) } } } } })?;
            rows.by_ref().take(ROWS_PER_TABLE).try_for_each(|row| self.put(row))?;
            self.tag("</table></div>")?;
        }
        Ok(())
    }

    /// Writes the findings, and all after them.
    pub fn end(mut self, findings: &[Diagnostic]) -> io::Result<()> {
        self.section(("findings", "Findings"))?;
        self.put(html! {
            p.note { @if findings.is_empty() { "The check found nothing wrong." } @else { "The check has " (count(findings.len(), "finding", "findings")) "." } }
        })?;
        self.table(
            &[("Severity", 10), ("Finding", 62), ("Place", 28)],
            findings.iter().map(finding),
        )?;
        self.tag("</main>")?;
        self.put(html! { footer { "Written by fieldbind." } script { (PreEscaped(include_str!("page.js"))) } })?;
        self.tag("</body></html>\n")
    }
}

fn finding(finding: &Diagnostic) -> Markup {
    // The folders of the author's computer are no business of the reader.
    let file = finding.file().and_then(|path| path.rsplit(['/', '\\', '!']).next());
    html! {
        tr.item {
            td class=(finding.severity()) { (finding.severity()) }
            td { (shown(finding.message())) " " span.note { (finding.code()) } }
            td { (shown(text(file))) @if let Some(line) = finding.line() { ", line " (line) } }
        }
    }
}

/// A list of names and values, without those that are empty.
pub(crate) fn facts<'t>(pairs: impl IntoIterator<Item = (&'t str, Markup)>) -> Markup {
    let pairs: Vec<_> = pairs.into_iter().filter(|(_, value)| !value.0.is_empty()).collect();
    html! { @if !pairs.is_empty() { dl { @for (name, value) in pairs { dt { (shown(name)) } " " dd { (value) } " " } } } }
}

/// Text from a file as markup.
pub(crate) fn words(value: impl Display) -> Markup {
    html! { (shown(value)) }
}
