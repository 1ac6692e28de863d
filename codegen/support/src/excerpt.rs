//! The line that a finding is on, for showing it to a person.

use std::panic::RefUnwindSafe;
use std::ptr;

use foldhash::HashSet;

use crate::table::{Schema, Term, Type};

/// How far an excerpt reaches to either side. A whole document may be one line.
pub(crate) const REACH: usize = 160;

/// What stands around a place. It may hold keys, so it has no `Debug`.
#[derive(Clone)]
pub(crate) struct Excerpt {
    text: Box<str>,
    /// The index of the place in `text`.
    marker: usize,
    /// Whether the line goes on beyond it.
    is_cut: bool,
    schema: Option<&'static dyn Secrets>,
}

impl Excerpt {
    /// The line of `window[at]`, as far as it is within reach. `starts_line` tells whether the window does.
    pub fn new(
        window: &[u8],
        at: usize,
        starts_line: bool,
        schema: Option<&'static Schema>,
    ) -> Option<Self> {
        let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let (before, after) = window.split_at_checked(at)?;
        let near = &before[at.saturating_sub(REACH)..];
        // It must not begin inside a value, whose name alone tells whether it is secret.
        let start = match near.iter().rposition(is_line_end) {
            Some(end) => end + 1,
            None if starts_line && near.len() == at => 0,
            None => match near.iter().position(|&byte| byte == b'<') {
                Some(tag) => tag,
                None if after.starts_with(b"<") || near.ends_with(b"\" ") => near.len(),
                None => return None,
            },
        };
        let after = after[..after.len().min(REACH)].split(is_line_end).next()?;
        let is_cut = after.len() == REACH;
        let after = after.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        let before = String::from_utf8_lossy(&near[start..]);
        let schema = schema.map(|schema| schema as _);
        Some(Self { text: [&before, after].concat().into(), marker: before.len(), is_cut, schema })
    }

    /// The text before the place and from it on, with `…` for whatever could be secret.
    pub fn shown(&self) -> [String; 2] {
        let harmless = self.schema.and_then(Secrets::harmless_attributes);
        let mut shown = [String::new(), String::new()];
        // The quote that is open, and whether its value is hidden.
        let mut value = None;
        let mut in_tag = self.text.split(['<', '>']).next().is_some_and(|it| it.contains("=\""));
        let mut was_hidden = false;
        for (at, c) in self.text.char_indices() {
            let is_hidden = match (value, c) {
                (Some((quote, _)), _) if c == quote => {
                    value = None;
                    false
                }
                (Some((_, is_hidden)), _) => is_hidden,
                (None, '"' | '\'') if in_tag => {
                    let before = self.text[..at].trim_end().trim_end_matches('=').trim_end();
                    let name = before.rsplit([' ', '\t', '"', '\'']).next().unwrap_or_default();
                    let is_declaration = name.starts_with("xmlns");
                    value = Some((
                        c,
                        harmless.as_ref().is_some_and(|it| !it.contains(name) && !is_declaration),
                    ));
                    false
                }
                (None, '<' | '>') => {
                    in_tag = c == '<';
                    false
                }
                _ => !in_tag && harmless.is_some() && !c.is_whitespace(),
            };
            if !(is_hidden && was_hidden) {
                shown[usize::from(at >= self.marker)].push(if is_hidden { '…' } else { c });
            }
            was_hidden = is_hidden;
        }
        shown[1].extend((self.is_cut && !was_hidden).then_some('…'));
        shown
    }
}

/// Hides the caches in a schema's tables, for which clippy would call every diagnostic a mutable key.
trait Secrets: Sync + RefUnwindSafe {
    /// The names that the schema knows and never uses for a secret. `None` if it has no secrets at all.
    fn harmless_attributes(&self) -> Option<HashSet<&'static str>>;
}

impl Secrets for Schema {
    fn harmless_attributes(&self) -> Option<HashSet<&'static str>> {
        let (mut known, mut secret) = (HashSet::default(), HashSet::default());
        let mut pending: Vec<_> = self.elements.iter().map(|element| element.ty).collect();
        let mut visited = HashSet::default();
        while let Some(ty) = pending.pop() {
            let plan = match ty {
                Type::Complex(ty) if visited.insert(ptr::from_ref(ty)) => ty.plan(),
                Type::Simple(ty) => {
                    secret.extend(ty.is_secret().then_some(""));
                    continue;
                }
                _ => continue,
            };
            for slot in &plan.attributes {
                if slot.attribute.ty.is_secret() { &mut secret } else { &mut known }
                    .insert(slot.attribute.name);
            }
            pending.extend(plan.text.as_ref().map(|slot| Type::Simple(slot.ty)));
            for leaf in &plan.leaves {
                if let Term::Element(element) = leaf.term {
                    pending.push(element.ty);
                    pending.extend(element.variants.iter().map(|variant| Type::Complex(variant)));
                }
            }
        }
        known.retain(|name| !secret.contains(name));
        (!secret.is_empty()).then_some(known)
    }
}
