//! The one reader: it checks a document against the tables and fills the Rust types in the same pass.
//!
//! Each function takes the node to fill as an `Option`. Without one it checks just the same and keeps everything,
//! which is how wildcards and unknown content become trees.

mod accepted;
mod attributes;
mod children;
mod document;
mod empty;
mod identity;
mod ids;
mod log;
mod misfits;
mod options;
mod order;
mod parent;
mod placement;
mod plain;
mod text;
mod trees;
mod typing;
mod usual;
mod values;

pub(crate) use document::read;
pub use options::{ReadOptions, StartTag};

use self::typing::Typing;
use crate::diagnostic::error::Result;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::model::aliases::Aliases;
use crate::model::any::{AnyElement, AnyNode, Namespace};
use crate::model::extras::Kept;
use crate::model::node::Node;
use crate::model::plan::Plan;
use crate::model::table::{ComplexType, Schema, Type};
use crate::value::Text;
use crate::xml::style::Started;
use crate::xml::{Buffers, Tag, Tokens};

/// The attributes and the content of a simple type, and the content of a nil element.
static NOTHING: ComplexType = ComplexType::new("");

struct Reader<'r> {
    tokens: Tokens<'r>,
    options: &'r ReadOptions,
    schema: &'static Schema,
    findings: Findings,
    ids: ids::Ids,
    identities: identity::Identities,
    aliases: Aliases,
    skipped: bool,
    /// Whether an element was met whose type the tables do not have, so that its ids and keys are not known.
    has_untyped: bool,
    /// Whether an element with a simple value has been read. Until then, looking for plain ones is likely to be in vain.
    has_met_value: bool,
    indent: Option<Text>,
    /// The offset of each open element that has `xml:space`, and whether that says `preserve`.
    spaces: Vec<(u64, bool)>,
    // Scratch space, shared by all elements so that a clean one allocates only for its values.
    #[allow(clippy::vec_box, reason = "each element takes one and gives it back")]
    spare_buffers: Vec<Box<Buffers>>,
    spare_text: String,
    /// The content so far of all open elements that have no type.
    open_nodes: Vec<AnyNode>,
    log: log::Log,
    cells: Vec<u32>,
    /// For each attribute slot, the mark of the latest element that had it.
    seen: Vec<u64>,
    known_slots: attributes::KnownSlots,
    accepted: accepted::Accepted,
}

#[derive(Default)]
struct Findings {
    kept: Vec<Diagnostic>,
    dropped: usize,
    worst_dropped: Option<Severity>,
}

/// What is left over from an element once its fields are filled.
type Leftovers = Option<Box<Kept>>;

/// The result of reading an element into a field.
enum Filled {
    /// A simple value has no `Extras`, so its parent keeps what is left over.
    Yes(Leftovers),
    /// The value did not parse.
    No(Box<AnyElement>),
}

impl Reader<'_> {
    /// Reports a violation at `offset`, which is that of an open element or lies in the latest token.
    #[cold]
    fn report(&mut self, code: Code, offset: u64, message: String) -> Result<()> {
        let wanted =
            self.options.strict || self.findings.kept.len() < self.options.limits.diagnostics;
        let location = wanted.then(|| self.tokens.locate(offset));
        // The document may be valid, so not even strict reading stops for this one.
        self.record(code.diagnostic(message).at(location), code != Code::UnrepresentableValue)
    }

    fn record(&mut self, diagnostic: Diagnostic, is_violation: bool) -> Result<()> {
        self.tokens.meter().count_finding();
        if self.options.strict && is_violation {
            return Err(diagnostic.into());
        }
        if self.findings.kept.len() < self.options.limits.diagnostics {
            self.findings.kept.push(diagnostic);
        } else {
            self.findings.dropped += 1;
            self.findings.worst_dropped =
                self.findings.worst_dropped.max(Some(diagnostic.severity()));
        }
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn report_doubts(&mut self) -> Result<()> {
        while self.tokens.has_doubts()
            && let Some(doubt) = self.tokens.doubt()
        {
            self.record(doubt, true)?;
        }
        Ok(())
    }

    /// Reads an element into the field, variant or list item that its declaration has.
    ///
    /// This, `element`, `children`, `content` and `child` recurse, so all that they can leave to other functions is
    /// left to them: unoptimised, 256 levels must fit a thread's 2 MiB of stack.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fill(&mut self, tag: &Tag<'_>, mut typing: Typing, node: &mut dyn Node) -> Result<Filled> {
        let node = match (typing.element.map_or(Type::Any, |element| element.ty), typing.variant) {
            (Type::Any, _) => return self.fill_tree(tag, typing, node),
            (Type::Simple(_), _) => return self.fill_value(tag, typing, node),
            (Type::Complex(_), Some(variant)) => node.part_mut(variant),
            (Type::Complex(_), None) => Some(node),
        };
        let Some(node) = node else { return self.tree(tag, typing).map(Filled::No) };
        let kept = self.element(tag, &mut typing, Some(&mut *node), None)?;
        self.keep_extras(tag, node, kept);
        Ok(Filled::Yes(None))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn keep_extras(&self, tag: &Tag<'_>, node: &mut dyn Node, kept: Leftovers) {
        if let Some(extras) = node.node_extras_mut() {
            extras.position = self.tokens.position(tag.offset);
            if let Some(kept) = kept {
                extras.kept = Some(kept);
            }
        }
    }

    fn fill_tree(&mut self, tag: &Tag<'_>, typing: Typing, node: &mut dyn Node) -> Result<Filled> {
        let element = self.tree(tag, typing)?;
        if let Some(target) = node.downcast_mut() {
            *target = *element;
        }
        Ok(Filled::Yes(None))
    }

    fn fill_value(
        &mut self,
        tag: &Tag<'_>,
        mut typing: Typing,
        node: &mut dyn Node,
    ) -> Result<Filled> {
        let kept = self.element(tag, &mut typing, None, Some(node))?;
        match kept.as_ref().and_then(|kept| kept.text.as_ref()) {
            Some(text) if !text.parsed => {
                self.tokens.recorder.iter_mut().for_each(|recorder| recorder.keep_as_tree());
                let origin = self.tokens.origin(tag.offset);
                Ok(Filled::No(trees::into_tree(tag, kept, origin, &mut self.tokens)))
            }
            _ => Ok(Filled::Yes(kept)),
        }
    }

    /// `fields` is the struct of a complex type, and `value` the place for the text of a simple one.
    fn element(
        &mut self,
        tag: &Tag<'_>,
        typing: &mut Typing,
        mut fields: Option<&mut dyn Node>,
        value: Option<&mut dyn Node>,
    ) -> Result<Leftovers> {
        let mut kept: Leftovers = None;
        let plan = self.enter(tag, typing, fields.as_deref_mut(), value.is_some(), &mut kept)?;
        let text_type = match typing.ty {
            Type::Simple(ty) => Some(ty),
            _ => plan.text.as_ref().map(|slot| slot.ty),
        };
        match text_type {
            _ if typing.nil => {
                self.children(tag, NOTHING.plan(), typing.demands(), None, &mut kept)
            }
            Some(ty) => {
                self.has_met_value = true;
                let field = fields
                    .zip(plan.text.as_ref())
                    .and_then(|(node, slot)| node.field_mut(&slot.path));
                self.text(tag, ty, typing, field.or(value), &mut kept)
            }
            None => self.children(tag, plan, typing.demands(), fields, &mut kept),
        }?;
        self.leave(tag, typing, text_type.is_some(), &kept).map(|()| kept)
    }

    /// Deals with a start tag, and returns the plan of the element's type.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn enter(
        &mut self,
        tag: &Tag<'_>,
        typing: &mut Typing,
        fields: Option<&mut dyn Node>,
        is_bare: bool,
        kept: &mut Leftovers,
    ) -> Result<&'static Plan> {
        let size = fields.as_deref().map_or(trees::BYTES_PER_TREE, size_of_val);
        let style_size = self.record_start(tag, typing, is_bare);
        self.tokens.hold(size + tag.overhead() + style_size + log::BYTES_PER_CHILD)?;
        self.note_form(tag, typing, kept);
        self.identities.enter(tag, typing.element);
        let plan = typing.plan();
        self.attributes(tag, plan, typing.checked, fields, kept).map(|()| plan)
    }

    /// Returns the memory that the style has gained.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn record_start(&mut self, tag: &Tag<'_>, typing: &Typing, is_bare: bool) -> usize {
        let declaration = typing.element.filter(|_| !self.schema.dialect.is_any_case);
        let name_key = declaration.map_or(0, |element| std::ptr::from_ref(element).addr());
        self.tokens.record_start(tag, Started { is_bare, name_key })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn leave(
        &mut self,
        tag: &Tag<'_>,
        typing: &Typing,
        has_text: bool,
        kept: &Leftovers,
    ) -> Result<()> {
        if self.identities.is_active() {
            self.leave_identities(tag, typing, has_text)?;
        }
        self.close(tag, kept)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn close(&mut self, tag: &Tag<'_>, kept: &Leftovers) -> Result<()> {
        if let Some(kept) = kept {
            self.tokens.hold(kept.size())?;
        }
        self.report_doubts()?;
        self.spaces.pop_if(|(offset, _)| *offset == tag.offset);
        self.tokens.close();
        Ok(())
    }

    /// Keeps what the start tag has beyond its name and the attributes of its type.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn note_form(&mut self, tag: &Tag<'_>, typing: &mut Typing, kept: &mut Leftovers) {
        if let Some(before) = tag.declarations_after {
            let declared = self.tokens.namespaces.since(before);
            kept.get_or_insert_default().declarations =
                declared.map(|it| Namespace::new(it.prefix.clone(), it.uri.clone())).collect();
        }
        if typing.instance_type.is_some() || typing.nil {
            let kept = kept.get_or_insert_default();
            (kept.instance_type, kept.nil) = (typing.instance_type.take(), typing.nil);
        }
        self.note_alias(tag, typing, kept);
        if self.schema.dialect.is_any_case
            && typing.element.is_some_and(|it| it.name != tag.local())
        {
            kept.get_or_insert_default().local = Some(tag.local().into());
        }
    }

    /// Remembers which alias the document uses for the element's namespace, and notes if this element differs.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn note_alias(&mut self, tag: &Tag<'_>, typing: &Typing, kept: &mut Leftovers) {
        let Some(element) = typing.element.filter(|_| !self.schema.aliases.is_empty()) else {
            return;
        };
        // A simple value has no position, so the writer cannot tell it from a new one, and goes by its name.
        let is_plain = tag.namespace.is_usual.get()
            && !self.aliases.is_mixed()
            && !matches!(element.ty, Type::Simple(_));
        if is_plain {
            return;
        }
        match self.aliases.learn(element, &tag.namespace.uri) {
            true => kept.get_or_insert_default().namespace = Some(tag.namespace.uri.clone()),
            false => tag.namespace.is_usual.set(true),
        }
    }
}
