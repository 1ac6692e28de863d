//! A whole document: what stands before the root, the root, and what follows.

use std::io::Read;

use super::typing::Typing;
use super::{Filled, Findings, ReadOptions, Reader};
use crate::diagnostic::error::Result;
use crate::diagnostic::{Code, Diagnostic, Quoted, Severity};
use crate::model::node::Node;
use crate::model::root::Roots;
use crate::model::table::Process;
use crate::value::sort::sort;
use crate::value::syntax::is_blank;
use crate::xml::{Buffers, Tag, Token, Tokens};
use crate::xml::{Frame, Outside, USUAL_INDENT};

/// Fills `root`, and returns all else that there is to a document.
pub(crate) fn read<'r>(
    source: Box<dyn Read + 'r>,
    options: &'r ReadOptions,
    roots: &Roots,
    root: &mut dyn Node,
) -> Result<(Frame, Vec<Diagnostic>)> {
    let result = Reader::new(source, options, roots).and_then(|mut reader| {
        reader.tokens.meter().charge_to(options.budget.as_ref());
        let mut frame = reader.document(roots, root)?;
        frame.share = reader.tokens.finish(&reader.findings.kept)?.map(Into::into);
        Ok((frame, reader.findings.finish(options.limits.diagnostics)))
    });
    let Some(file) = &options.file else { return result };
    let (frame, diagnostics) = result.map_err(|error| error.in_file(file.clone()))?;
    Ok((
        frame,
        diagnostics.into_iter().map(|diagnostic| diagnostic.in_file(file.clone())).collect(),
    ))
}

impl Findings {
    fn finish(mut self, limit: usize) -> Vec<Diagnostic> {
        sort(&mut self.kept, |a, b| (a.line(), a.column()).cmp(&(b.line(), b.column())));
        if self.dropped > 0 {
            let message = format!(
                "{} more findings are beyond the limit of {limit}; {}",
                self.dropped,
                crate::diagnostic::limits::how_to_raise("diagnostics", "diagnostics")
            );
            self.kept.push(
                Code::Limit
                    .diagnostic(message)
                    .with_severity(self.worst_dropped.unwrap_or(Severity::Warning)),
            );
        }
        self.kept
    }
}

impl<'r> Reader<'r> {
    fn new(source: Box<dyn Read + 'r>, options: &'r ReadOptions, roots: &Roots) -> Result<Self> {
        let mut tokens = Tokens::new(source, &options.limits, Some(roots.schema))?;
        tokens.origins.clone_from(&options.origins);
        if options.strict || options.trusts_encoding {
            tokens.trust_encoding();
        }
        if !options.forgets_style {
            tokens.record_style();
        }
        Ok(Self {
            tokens,
            options,
            schema: roots.schema,
            findings: Findings::default(),
            ids: Default::default(),
            identities: Default::default(),
            aliases: Default::default(),
            skipped: false,
            has_untyped: false,
            has_met_value: false,
            indent: None,
            spaces: Vec::new(),
            spare_buffers: Vec::new(),
            spare_text: String::new(),
            open_nodes: Vec::new(),
            known_slots: Default::default(),
            accepted: Default::default(),
            log: Default::default(),
            cells: Vec::new(),
            seen: Vec::new(),
        })
    }

    fn document(&mut self, roots: &Roots, root: &mut dyn Node) -> Result<Frame> {
        let mut frame = Frame { declaration: None, ..Frame::default() };
        let mut buffers = Buffers::default();
        let mut has_root = false;
        loop {
            self.tokens.pass_blank();
            let token = self.tokens.next(&mut buffers)?;
            let offset = self.tokens.offset;
            self.report_doubts()?;
            let outside = match token {
                Token::Eof | Token::End => break,
                Token::Text(text) if is_blank(&text) => continue,
                Token::Start(_) | Token::Text(_) if has_root => {
                    let message = "only comments may follow the root element";
                    return Err(self.tokens.error(Code::IllFormed.diagnostic(message), offset));
                }
                Token::Text(_) => {
                    let message = "the file is not XML: it has text before the first element";
                    return Err(self.tokens.error(Code::IllFormed.diagnostic(message), offset));
                }
                Token::Start(tag) => {
                    self.root(&tag, roots, root, &mut frame)?;
                    has_root = true;
                    continue;
                }
                Token::Declaration(text) if !has_root && frame.declaration.is_none() => {
                    if offset > 0 {
                        self.report(
                            Code::Irregular,
                            offset,
                            "nothing should stand before the XML declaration".into(),
                        )?;
                    }
                    frame.declaration = Some(text.as_ref().into());
                    continue;
                }
                Token::Doctype(text) if !has_root => Outside::Doctype(text.as_ref().into()),
                other => Outside::Node(self.aside(other)?),
            };
            if has_root { &mut frame.after } else { &mut frame.before }.push(outside);
        }
        if !has_root {
            let is_empty = frame.declaration.is_none() && frame.before.is_empty();
            let message = if is_empty {
                "the file is empty"
            } else {
                "the file ends before its first element"
            };
            return Err(self.tokens.error(Code::IllFormed.diagnostic(message), self.tokens.offset));
        }
        self.report_doubts()?;
        self.check_forward_references()?;
        self.describe(&mut frame);
        Ok(frame)
    }

    fn describe(&mut self, frame: &mut Frame) {
        let (charset, misdeclared) = self.tokens.charset();
        if misdeclared {
            frame.declare(charset);
        }
        frame.charset = charset;
        frame.line_end = self.tokens.line_end();
        frame.empty_tag_end = self.tokens.empty_tag_end.unwrap_or(frame.empty_tag_end);
        frame.indent = self.indent.take().unwrap_or(USUAL_INDENT.into());
        frame.aliases = std::mem::take(&mut self.aliases);
        frame.is_any_case = self.schema.dialect.is_any_case;
        frame.is_partial = self.skipped;
        frame.style = self.tokens.take_style().map(Into::into);
    }

    fn root(
        &mut self,
        tag: &Tag<'_>,
        roots: &Roots,
        root: &mut dyn Node,
        frame: &mut Frame,
    ) -> Result<()> {
        if roots.elements.is_empty() && !roots.is_enum {
            return self.fill(tag, Typing::unchecked(), root).map(drop);
        }
        let is_root = |e: &&crate::model::table::Element| {
            e.name == tag.local() && tag.namespace.stands_for(e.namespace)
        };
        let (index, typing) = match roots.elements.iter().position(is_root) {
            Some(index) => (index, self.typing(tag, roots.elements[index])?),
            // XSD 1.0, 5.2: an `xsi:type` can take the place of a declaration.
            None => {
                match roots.is_enum.then(|| self.wildcard_typing(tag, Process::Lax)).transpose()? {
                    Some(typing) if typing.element.is_none() && typing.instance_type.is_some() => {
                        (roots.elements.len(), typing)
                    }
                    _ => return Err(self.tokens.error(unknown_root(tag, roots), tag.offset)),
                }
            }
        };
        let node = if roots.is_enum { root.part_mut(index) } else { Some(root) };
        if let Some(node) = node.filter(|_| typing.fits)
            && let Filled::Yes(kept) = self.fill(tag, typing, node)?
        {
            frame.root = kept;
            return Ok(());
        }
        // Without a root there is no document to be lenient about.
        let cause = self.findings.kept.pop();
        Err(cause
            .unwrap_or_else(|| {
                Code::InvalidValue.diagnostic("the root element does not fit its type")
            })
            .into())
    }
}

fn unknown_root(tag: &Tag<'_>, roots: &Roots) -> Diagnostic {
    let describe = |local: &str, namespace: &str| match namespace {
        "" => format!("{} without a namespace", Quoted(local)),
        _ => format!("{} in the namespace {}", Quoted(local), Quoted(namespace)),
    };
    let found = describe(tag.quoted().0, &tag.namespace.uri);
    let namesake = roots.elements.iter().find(|element| element.name == tag.local());
    Code::UnknownRoot.diagnostic(match (namesake, roots.elements) {
        (Some(expected), _) | (None, [expected]) => {
            format!(
                "the root element is {found}, not {}",
                describe(expected.name, expected.namespace)
            )
        }
        _ => format!("the root element is {found}, which the schema does not declare"),
    })
}
