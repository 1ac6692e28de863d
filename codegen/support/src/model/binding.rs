//! A prefix that a document binds, and the namespace of the schema that it stands for.

use std::cell::Cell;
use std::rc::Rc;

use crate::value::Text;

pub(crate) struct Binding {
    pub prefix: Text,
    pub uri: Text,
    /// The schema's namespace that this one is an alias of.
    pub alias_of: Option<&'static str>,
    /// How many declarations were in scope once this one was made.
    pub rank: usize,
    /// The latest of the schema's namespaces that it was found to stand for. Its address spares comparing the text.
    known: Cell<Option<&'static str>>,
    /// Whether this is the spelling that the document first used for its namespace.
    pub is_usual: Cell<bool>,
}

impl Binding {
    #[inline(always)]
    pub fn stands_for(&self, namespace: &'static str) -> bool {
        self.known.get().is_some_and(|known| std::ptr::eq(known, namespace))
            || self.compare_with(namespace)
    }

    fn compare_with(&self, namespace: &'static str) -> bool {
        let is_so = self.alias_of == Some(namespace) || self.uri == *namespace;
        self.known.set(is_so.then_some(namespace));
        is_so
    }

    /// The namespace under the name that the schema has for it.
    pub fn in_schema(&self) -> &str {
        self.alias_of.unwrap_or(&self.uri)
    }
}

pub(crate) fn matches_alias(alias: &str, uri: &str) -> bool {
    alias.strip_suffix('*').map_or(alias == uri, |start| uri.starts_with(start))
}

pub(crate) fn bind(
    aliases: &[(&'static str, &str)],
    prefix: &str,
    uri: &str,
    rank: usize,
) -> Rc<Binding> {
    let alias_of = aliases
        .iter()
        .find(|(_, alias)| matches_alias(alias, uri))
        .map(|(namespace, _)| *namespace);
    let (known, is_usual) = Default::default();
    Rc::new(Binding { prefix: prefix.into(), uri: uri.into(), alias_of, rank, known, is_usual })
}
