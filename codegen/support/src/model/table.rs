//! The static description of a schema that generated code hands to the reader and the writer.
//!
//! Tables mirror the Rust types beside them: a struct's fields are its base, then its attributes and attribute groups
//! in table order, then whatever the content names by index. The `const fn`s keep generated code short, and never
//! read through a reference, because statics refer to each other in circles.

use std::sync::OnceLock;

use crate::datatype::SimpleType;
use crate::model::plan::Plan;

pub const UNBOUNDED: u32 = u32::MAX;

/// Defines methods that each change one thing about a table entry.
macro_rules! setters {
    ($($name:ident($($argument:ident: $kind:ty),*) $($field:ident).+ = $value:expr;)*) => {$(
        #[must_use]
        pub const fn $name(mut self, $($argument: $kind),*) -> Self {
            self.$($field).+ = $value;
            self
        }
    )*};
}

/// The global components, which wildcards and `xsi:type` look up by name.
pub struct Schema {
    pub elements: &'static [&'static Element],
    pub attributes: &'static [Attribute],
    pub types: &'static [Type],
    /// A namespace of the schema, and one that may stand for it. A trailing `*` matches any ending.
    pub aliases: &'static [(&'static str, &'static str)],
    /// A namespace, and a prefix that a schema file binds to it. The better ones come first.
    pub prefixes: &'static [(&'static str, &'static str)],
    pub dialect: Dialect,
}

/// Where a format departs from XML and XSD.
pub struct Dialect {
    /// Elements that the schema does not know are no fault.
    pub is_open: bool,
    /// The names of elements below the root match in any letter case.
    pub is_any_case: bool,
    /// The encoding of a document that states none. Empty for UTF-8.
    pub encoding: &'static str,
    /// An alias, and then the elements that have no namespace in documents of that alias.
    pub unqualified: &'static [&'static str],
    /// Whether a type is secret, so that messages must be careful with what they quote.
    pub has_secrets: bool,
    /// The namespaces that have global elements or types which were not generated.
    pub left_out: &'static [&'static str],
}

impl Dialect {
    pub const PLAIN: Self = Self {
        is_open: false,
        is_any_case: false,
        encoding: "",
        unqualified: &[],
        has_secrets: false,
        left_out: &[],
    };
}

#[derive(Clone, Copy)]
pub enum Type {
    Any,
    Simple(&'static SimpleType),
    Complex(&'static ComplexType),
}

/// A default or a fixed value.
#[derive(Clone, Copy)]
pub(crate) struct Constraint {
    pub value: &'static str,
    pub fixed: bool,
}

/// What the values of an attribute or element refer to.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub target: Option<&'static ComplexType>,
    pub scope: Option<&'static str>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Blocked {
    pub extension: bool,
    pub restriction: bool,
}

const NOT_BLOCKED: Blocked = Blocked { extension: false, restriction: false };

pub struct Element {
    pub(crate) namespace: &'static str,
    pub(crate) name: &'static str,
    pub(crate) ty: Type,
    /// The variants of the enum that holds the element, if `xsi:type` can choose among several types.
    pub(crate) variants: &'static [&'static ComplexType],
    /// Its type depends on alternatives that are not evaluated.
    pub(crate) is_unchecked: bool,
    pub(crate) nillable: bool,
    pub(crate) is_abstract: bool,
    pub(crate) blocked: Blocked,
    pub(crate) constraint: Option<Constraint>,
    pub(crate) link: Option<Link>,
    pub(crate) identities: &'static [Identity],
}

impl Element {
    pub const fn any(namespace: &'static str, name: &'static str) -> Self {
        Self {
            namespace,
            name,
            ty: Type::Any,
            variants: &[],
            is_unchecked: false,
            nillable: false,
            is_abstract: false,
            blocked: NOT_BLOCKED,
            constraint: None,
            link: None,
            identities: &[],
        }
    }

    pub const fn simple(
        namespace: &'static str,
        name: &'static str,
        ty: &'static SimpleType,
    ) -> Self {
        Self { ty: Type::Simple(ty), ..Self::any(namespace, name) }
    }

    pub const fn complex(
        namespace: &'static str,
        name: &'static str,
        ty: &'static ComplexType,
    ) -> Self {
        Self { ty: Type::Complex(ty), ..Self::any(namespace, name) }
    }

    pub const fn nillable_complex(
        namespace: &'static str,
        name: &'static str,
        ty: &'static ComplexType,
    ) -> Self {
        Self { nillable: true, ..Self::complex(namespace, name, ty) }
    }

    setters! {
        variants(types: &'static [&'static ComplexType]) variants = types;
        unchecked() is_unchecked = true;
        nillable() nillable = true;
        only_substitutes() is_abstract = true;
        blocks(extension: bool, restriction: bool) blocked = Blocked { extension, restriction };
        defaults_to(value: &'static str) constraint = Some(Constraint { value, fixed: false });
        fixed(value: &'static str) constraint = Some(Constraint { value, fixed: true });
        refers(target: Option<&'static ComplexType>, scope: Option<&'static str>) link = Some(Link { target, scope });
        identities(identities: &'static [Identity]) identities = identities;
    }
}

/// An attribute, or a group of them.
pub struct Attribute {
    pub(crate) namespace: &'static str,
    pub(crate) name: &'static str,
    pub(crate) ty: &'static SimpleType,
    pub(crate) required: bool,
    pub(crate) constraint: Option<Constraint>,
    pub(crate) link: Option<Link>,
    pub(crate) members: Option<&'static [Attribute]>,
}

impl Attribute {
    pub const fn new(name: &'static str, ty: &'static SimpleType) -> Self {
        Self {
            namespace: "",
            name,
            ty,
            required: false,
            constraint: None,
            link: None,
            members: None,
        }
    }

    pub const fn group(members: &'static [Attribute]) -> Self {
        Self { members: Some(members), ..Self::new("", &crate::datatype::xs::STRING) }
    }

    setters! {
        qualified(namespace: &'static str) namespace = namespace;
        required() required = true;
        defaults_to(value: &'static str) constraint = Some(Constraint { value, fixed: false });
        fixed(value: &'static str) constraint = Some(Constraint { value, fixed: true });
        refers(target: Option<&'static ComplexType>, scope: Option<&'static str>) link = Some(Link { target, scope });
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Content {
    /// Nothing beyond what an embedded base has.
    Empty,
    Text {
        field: u16,
        ty: &'static SimpleType,
    },
    Elements(&'static Particle),
}

pub struct ComplexType {
    /// The name of the Rust type, for messages.
    pub(crate) label: &'static str,
    pub(crate) name: Option<(&'static str, &'static str)>,
    pub(crate) base: Type,
    pub(crate) by_extension: bool,
    /// Whether the struct's first field is the base. Otherwise the table lists inherited parts itself.
    pub(crate) embeds_base: bool,
    pub(crate) is_abstract: bool,
    pub(crate) blocked: Blocked,
    pub(crate) attributes: &'static [Attribute],
    pub(crate) any_attribute: Option<Wildcard>,
    pub(crate) content: Content,
    pub(crate) open_content: Option<OpenContent>,
    plan: OnceLock<Box<Plan>>,
}

impl ComplexType {
    pub const fn new(label: &'static str) -> Self {
        Self::blank(label, None)
    }

    /// A type that has a name in the schema.
    pub const fn global(label: &'static str, namespace: &'static str, name: &'static str) -> Self {
        Self::blank(label, Some((namespace, name)))
    }

    const fn blank(label: &'static str, name: Option<(&'static str, &'static str)>) -> Self {
        Self {
            label,
            name,
            base: Type::Any,
            by_extension: false,
            embeds_base: false,
            is_abstract: false,
            blocked: NOT_BLOCKED,
            attributes: &[],
            any_attribute: None,
            content: Content::Empty,
            open_content: None,
            plan: OnceLock::new(),
        }
    }

    setters! {
        named(namespace: &'static str, name: &'static str) name = Some((namespace, name));
        restricts(base: Type) base = base;
        only_derived() is_abstract = true;
        blocks(extension: bool, restriction: bool) blocked = Blocked { extension, restriction };
        attributes(attributes: &'static [Attribute]) attributes = attributes;
        any_attribute(wildcard: Wildcard) any_attribute = Some(wildcard);
        open_content(wildcard: Wildcard, is_suffix: bool) open_content = Some(OpenContent { wildcard, is_suffix });
        text(field: u16, ty: &'static SimpleType) content = Content::Text { field, ty };
        content(particle: &'static Particle) content = Content::Elements(particle);
    }

    #[must_use]
    pub const fn extends(mut self, base: Type) -> Self {
        self.by_extension = true;
        self.restricts(base)
    }

    #[must_use]
    pub const fn embeds(mut self, base: &'static ComplexType) -> Self {
        self.embeds_base = true;
        self.extends(Type::Complex(base))
    }

    pub(crate) fn embedded_base(&self) -> Option<&'static ComplexType> {
        match self.base {
            Type::Complex(base) if self.embeds_base => Some(base),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn plan(&'static self) -> &'static Plan {
        self.plan.get_or_init(|| Box::new(Plan::new(self)))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Process {
    Strict,
    Lax,
    Skip,
}

#[derive(Clone, Copy)]
pub struct Wildcard {
    pub(crate) negated: bool,
    pub(crate) namespaces: &'static [&'static str],
    pub(crate) process: Process,
    /// Namespaces and local names that it refuses.
    pub(crate) excluded: &'static [(&'static str, &'static str)],
    /// Whether it refuses the names that its content model declares.
    pub(crate) excludes_siblings: bool,
}

/// Elements that may stand among those of a content model, or as a suffix only after them.
#[derive(Clone, Copy)]
pub(crate) struct OpenContent {
    pub wildcard: Wildcard,
    pub is_suffix: bool,
}

impl Wildcard {
    pub const fn only(namespaces: &'static [&'static str], process: Process) -> Self {
        Self { negated: false, namespaces, process, excluded: &[], excludes_siblings: false }
    }

    pub const fn except(namespaces: &'static [&'static str], process: Process) -> Self {
        Self { negated: true, ..Self::only(namespaces, process) }
    }

    #[must_use]
    pub const fn excluding(
        self,
        names: &'static [(&'static str, &'static str)],
        siblings: bool,
    ) -> Self {
        Self { excluded: names, excludes_siblings: siblings, ..self }
    }

    pub(crate) fn admits_name(&self, namespace: &str, local: &str) -> bool {
        self.admits(namespace) && !self.excluded.contains(&(namespace, local))
    }

    pub(crate) fn admits(&self, namespace: &str) -> bool {
        self.namespaces.contains(&namespace) != self.negated
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Compositor {
    Sequence,
    Choice,
    All,
}

#[derive(Clone, Copy)]
pub(crate) enum Term {
    Element(&'static Element),
    Wildcard(Wildcard),
    /// The text of mixed content, which may stand anywhere.
    Text,
    Group(Compositor, &'static [Particle]),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Holder {
    One,
    Option,
    Vec,
}

/// One step from a struct or an enum to a value inside it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Step {
    pub index: u16,
    /// Whether `index` counts variants, not fields.
    pub is_variant: bool,
    pub holder: Holder,
}

impl Step {
    pub const fn field(index: u16, holder: Holder) -> Self {
        Self { index, is_variant: false, holder }
    }
}

/// A part of a content model. One without a step leaves no trace in the Rust types.
pub struct Particle {
    pub(crate) term: Term,
    pub(crate) min: u32,
    pub(crate) max: u32,
    pub(crate) step: Option<Step>,
}

impl Particle {
    const fn new(term: Term) -> Self {
        Self { term, min: 1, max: 1, step: None }
    }

    pub const fn element(element: &'static Element) -> Self {
        Self::new(Term::Element(element))
    }

    // Most particles are one of the next four, and each call in a static costs the compiler time.

    /// An element that stands once, in this field.
    pub const fn once(field: u16, element: &'static Element) -> Self {
        Self::placed(element, 1, 1, Step::field(field, Holder::One))
    }

    /// An element that may be left out, in this field.
    pub const fn optional(field: u16, element: &'static Element) -> Self {
        Self::placed(element, 0, 1, Step::field(field, Holder::Option))
    }

    /// An element that stands any number of times, in this field.
    pub const fn repeated(field: u16, element: &'static Element) -> Self {
        Self::placed(element, 0, UNBOUNDED, Step::field(field, Holder::Vec))
    }

    /// An element that stands once, as this variant of an enum.
    pub const fn alternative(index: u16, element: &'static Element) -> Self {
        Self::placed(element, 1, 1, Step { index, is_variant: true, holder: Holder::One })
    }

    const fn placed(element: &'static Element, min: u32, max: u32, step: Step) -> Self {
        Self { term: Term::Element(element), min, max, step: Some(step) }
    }

    pub const fn wildcard(wildcard: Wildcard) -> Self {
        Self::new(Term::Wildcard(wildcard))
    }

    pub const fn text() -> Self {
        Self::new(Term::Text)
    }

    pub const fn sequence(particles: &'static [Particle]) -> Self {
        Self::new(Term::Group(Compositor::Sequence, particles))
    }

    pub const fn choice(particles: &'static [Particle]) -> Self {
        Self::new(Term::Group(Compositor::Choice, particles))
    }

    pub const fn all(particles: &'static [Particle]) -> Self {
        Self::new(Term::Group(Compositor::All, particles))
    }

    #[must_use]
    pub const fn occurs(self, min: u32, max: u32) -> Self {
        Self { min, max, ..self }
    }

    setters! {
        field(index: u16) step = Some(Step::field(index, Holder::One));
        option(index: u16) step = Some(Step::field(index, Holder::Option));
        vec(index: u16) step = Some(Step::field(index, Holder::Vec));
        variant(index: u16) step = Some(Step { index, is_variant: true, holder: Holder::One });
        vec_variant(index: u16) step = Some(Step { index, is_variant: true, holder: Holder::Vec });
    }
}

/// `xs:unique`, `xs:key` or `xs:keyref`.
pub struct Identity {
    pub name: (&'static str, &'static str),
    pub kind: IdentityKind,
    pub selector: &'static [Path],
    pub fields: &'static [&'static [Path]],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IdentityKind {
    Unique,
    Key,
    KeyRef(&'static str, &'static str),
}

/// A namespace and a local name; `None` matches any.
pub type NameTest = (Option<&'static str>, Option<&'static str>);

/// One alternative of a selector or a field.
pub struct Path {
    pub descendants: bool,
    pub steps: &'static [NameTest],
    pub attribute: Option<NameTest>,
}

impl Type {
    pub(crate) fn name(self) -> Option<(&'static str, &'static str)> {
        match self {
            Self::Any => Some((crate::value::syntax::SCHEMA_NAMESPACE, "anyType")),
            Self::Simple(ty) => ty.name(),
            Self::Complex(ty) => ty.name,
        }
    }
}
