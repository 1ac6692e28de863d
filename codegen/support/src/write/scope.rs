//! Choosing prefixes, and declaring them where they are first needed.

use crate::any::Namespace;
use crate::value::Text;
use crate::xml::XML_NAMESPACE;

#[derive(Default)]
pub(super) struct Scope {
    declared: Vec<Namespace>,
    /// Where the declarations of the start tag under way begin.
    own: usize,
    /// The prefixes that names in this tag depend on, which therefore cannot be bound anew.
    pinned: Vec<Text>,
}

impl Scope {
    /// Starts a tag with the declarations that it had when it was read. Returns what `leave` needs.
    #[inline]
    pub fn enter(&mut self, declarations: &[Namespace]) -> usize {
        self.own = self.declared.len();
        self.pinned.clear();
        self.declared.extend_from_slice(declarations);
        self.own
    }

    #[inline]
    pub fn leave(&mut self, entered: usize) {
        self.declared.truncate(entered);
    }

    pub fn own(&self) -> &[Namespace] {
        &self.declared[self.own..]
    }

    #[inline]
    fn uri(&self, prefix: &str) -> Option<&str> {
        let found = self.declared.iter().rev().find(|declaration| declaration.prefix == *prefix);
        found.map(|declaration| declaration.uri.as_str()).or(match prefix {
            "" => Some(""),
            "xml" => Some(XML_NAMESPACE),
            _ => None,
        })
    }

    /// Makes `prefix` mean `uri` in this tag. Fails if another name in the tag needs it to mean something else.
    pub fn pin(&mut self, prefix: &str, uri: &str) -> bool {
        if self.uri(prefix) != Some(uri) {
            if self.pinned.iter().any(|pinned| *pinned == *prefix)
                || (uri.is_empty() && !prefix.is_empty())
            {
                return false;
            }
            match self.declared[self.own..]
                .iter_mut()
                .find(|declaration| declaration.prefix == *prefix)
            {
                Some(declaration) => declaration.uri = uri.into(),
                None => self.declared.push(Namespace::new(prefix, uri)),
            }
        }
        self.pinned.push(prefix.into());
        true
    }

    /// The prefix for an element. `None` if it has no namespace while a value in it needs a default one.
    #[inline]
    pub fn element_prefix(&mut self, uri: &str, preferred: &str) -> Option<Text> {
        if preferred.is_empty() && self.uri("") == Some(uri) {
            return Some(Text::new());
        }
        if uri.is_empty() {
            return self.pin("", "").then(Text::new);
        }
        let has_own_default = self.own().iter().any(|declaration| declaration.prefix.is_empty());
        if preferred.is_empty() && self.find(uri).is_none() && !has_own_default && self.pin("", uri)
        {
            return Some(Text::new());
        }
        Some(self.prefix(uri, preferred))
    }

    /// A prefix for `uri` that is not the default one, as attributes need.
    pub fn prefix(&mut self, uri: &str, preferred: &str) -> Text {
        if uri.is_empty() {
            return Text::new();
        }
        let is_usable = crate::datatype::is_ncname(preferred) && preferred != "xmlns";
        let prefix = match self.uri(preferred) {
            _ if uri == XML_NAMESPACE => "xml".into(),
            Some(bound) if is_usable && bound == uri => return preferred.into(),
            bound => self
                .find(uri)
                .or((is_usable && bound.is_none()).then(|| preferred.into()))
                .unwrap_or_else(|| {
                    (1..)
                        .map(|n| Text::from(format!("ns{n}")))
                        .find(|prefix| self.uri(prefix).is_none())
                        .unwrap_or_default()
                }),
        };
        self.pin(&prefix, uri);
        prefix
    }

    fn find(&self, uri: &str) -> Option<Text> {
        let candidates =
            self.declared.iter().rev().filter(|d| d.uri == *uri && !d.prefix.is_empty());
        candidates.map(|d| &d.prefix).find(|prefix| self.uri(prefix) == Some(uri)).cloned()
    }
}
