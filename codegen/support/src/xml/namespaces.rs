//! The namespace declarations in scope.

use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;

use crate::model::binding::{Binding, bind};
use crate::model::origin::Inherited;
use crate::value::syntax::XML_NAMESPACE;
use crate::value::{Scope, Text};

pub(crate) struct Namespaces {
    aliases: &'static [(&'static str, &'static str)],
    default: Rc<Binding>,
    prefixed: HashMap<Text, Rc<Binding>>,
    /// Each declaration of the open elements, with the binding that it hides.
    declared: Vec<(Rc<Binding>, Option<Rc<Binding>>)>,
    /// What untyped elements keep of the first so many declarations. Made only when one asks.
    shared: Vec<(usize, Arc<Inherited>)>,
}

impl Namespaces {
    pub(super) fn new(aliases: &'static [(&'static str, &'static str)]) -> Self {
        let mut prefixed = HashMap::default();
        prefixed.insert("xml".into(), bind(&[], "xml", XML_NAMESPACE, 0));
        Self {
            aliases,
            default: bind(aliases, "", "", 0),
            prefixed,
            declared: Vec::new(),
            shared: Vec::new(),
        }
    }

    pub(super) fn count(&self) -> usize {
        self.declared.len()
    }

    pub(super) fn is_declared_since(&self, count: usize, prefix: &str) -> bool {
        self.get(prefix).is_some_and(|binding| binding.rank > count)
    }

    pub(super) fn declare(&mut self, prefix: &str, uri: &str) {
        let binding = bind(self.aliases, prefix, uri, self.declared.len() + 1);
        let hidden = self.set(binding.clone());
        self.declared.push((binding, hidden));
    }

    fn set(&mut self, binding: Rc<Binding>) -> Option<Rc<Binding>> {
        if binding.prefix.is_empty() {
            return Some(std::mem::replace(&mut self.default, binding));
        }
        self.prefixed.insert(binding.prefix.clone(), binding)
    }

    #[inline(always)]
    pub(super) fn truncate(&mut self, count: usize) {
        if self.declared.len() > count {
            self.undeclare_after(count);
        }
    }

    #[cold]
    fn undeclare_after(&mut self, count: usize) {
        while self.declared.len() > count {
            self.shared.pop_if(|(end, _)| *end > count);
            match self.declared.pop() {
                Some((_, Some(hidden))) => self.set(hidden),
                Some((binding, None)) => self.prefixed.remove(&binding.prefix),
                None => None,
            };
        }
    }

    /// All that is in scope. `starts` has the number of declarations before each open element.
    pub(super) fn share(&mut self, starts: impl Iterator<Item = usize>) -> Option<Arc<Inherited>> {
        let covered = |shared: &[(usize, _)]| shared.last().map_or(0, |&(end, _)| end);
        if covered(&self.shared) < self.count() {
            for end in starts.chain([self.count()]) {
                let own = self.declared.get(covered(&self.shared)..end).unwrap_or_default();
                if !own.is_empty() {
                    let pairs = own.iter().map(|(it, _)| (it.prefix.clone(), it.uri.clone()));
                    let outer = self.shared.last().map(|(_, outer)| outer.clone());
                    let inherited = Inherited { bindings: pairs.collect(), outer };
                    self.shared.push((end, Arc::new(inherited)));
                }
            }
        }
        self.shared.last().map(|(_, innermost)| innermost.clone())
    }

    /// The declarations made after the first `count`.
    pub fn since(&self, count: usize) -> impl Iterator<Item = &Binding> {
        self.declared[count..].iter().map(|(binding, _)| &**binding)
    }

    #[inline]
    pub fn get(&self, prefix: &str) -> Option<&Rc<Binding>> {
        if prefix.is_empty() { Some(&self.default) } else { self.prefixed.get(prefix) }
    }
}

impl Scope for Namespaces {
    fn namespace(&self, prefix: &str) -> Option<&str> {
        self.get(prefix).map(|binding| binding.uri.as_str())
    }
}
