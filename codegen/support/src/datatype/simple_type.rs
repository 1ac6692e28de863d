use std::borrow::Cow;
use std::fmt;
use std::sync::OnceLock;

use super::builtin::XSD_NAMESPACE;
use super::check::accepting_member;
use super::facets::Facets;
use super::rules::{Remainder, Rules, Variety};
use super::{Atom, Builtin, Whitespace, xs};
use crate::value::xml_chars::words;
use crate::value::{ExpandedNames, Scope, Value, ValueError};

/// The definition of a simple type. Two are equal only if they are the same definition.
///
/// ```
/// use fieldbind_support::internal::{SimpleType, xs};
///
/// static CODE: SimpleType = SimpleType::restriction(&xs::TOKEN).named("urn:example", "Code").max_length(3);
///
/// assert!(CODE.check(&CODE.normalize(" abc "), &()).is_ok());
/// assert_eq!(CODE.check("abcd", &()).unwrap_err().to_string(), "is longer than 3 characters");
/// ```
pub struct SimpleType {
    name: Option<(&'static str, &'static str)>,
    pub(super) derivation: Derivation,
    /// Set if this very step defines a built-in type.
    pub(super) builtin: Option<Builtin>,
    pub(super) is_secret: bool,
    pub(super) identifies: bool,
    pub(super) facets: Facets,
    rules: OnceLock<Rules>,
}

#[derive(Clone, Copy)]
pub(super) enum Derivation {
    /// Only `xs:anySimpleType`.
    Root,
    Restriction(&'static SimpleType),
    List(&'static SimpleType),
    Union(&'static [&'static SimpleType]),
}

/// What a value does with an id.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum IdUse {
    /// It is an `xs:ID`.
    Defines,
    /// It is an `xs:IDREF`.
    Refers,
}

macro_rules! facet_setters {
    ($($facet:ident: $type:ty = $name:literal;)*) => {$(
        #[doc = concat!("Sets the `", $name, "` facet.")]
        pub const fn $facet(mut self, value: $type) -> Self {
            self.facets.$facet = Some(value);
            self
        }
    )*};
}

/// Building. None of this reads through a reference, so statics can refer to each other in any order.
impl SimpleType {
    const fn derived(derivation: Derivation) -> Self {
        Self {
            name: None,
            derivation,
            builtin: None,
            is_secret: false,
            identifies: false,
            facets: Facets::NONE,
            rules: OnceLock::new(),
        }
    }

    pub(super) const fn root() -> Self {
        Self::derived(Derivation::Root)
    }

    pub(super) const fn built_in(mut self, builtin: Builtin) -> Self {
        self.builtin = Some(builtin);
        self.named(XSD_NAMESPACE, builtin.name())
    }

    /// A restriction of `base`, so far without facets.
    pub const fn restriction(base: &'static Self) -> Self {
        Self::derived(Derivation::Restriction(base))
    }

    /// A list of `item`.
    pub const fn list(item: &'static Self) -> Self {
        Self::derived(Derivation::List(item))
    }

    /// A union of `members`, which are tried in order.
    pub const fn union(members: &'static [&'static Self]) -> Self {
        Self::derived(Derivation::Union(members))
    }

    /// Names the type.
    pub const fn named(mut self, namespace: &'static str, local: &'static str) -> Self {
        self.name = Some((namespace, local));
        self
    }

    /// Marks the values as secret, also in the restrictions, lists and unions made from this type.
    pub const fn secret(mut self) -> Self {
        self.is_secret = true;
        self
    }

    /// Marks the values as ids, also in restrictions, although the type does not derive from `xs:ID`.
    pub const fn identifies(mut self) -> Self {
        self.identifies = true;
        self
    }

    facet_setters! {
        whitespace: Whitespace = "whiteSpace";
        length: u64 = "length";
        min_length: u64 = "minLength";
        max_length: u64 = "maxLength";
        total_digits: u64 = "totalDigits";
        fraction_digits: u64 = "fractionDigits";
        has_timezone: bool = "explicitTimezone";
        min_inclusive: &'static str = "minInclusive";
        max_inclusive: &'static str = "maxInclusive";
        min_exclusive: &'static str = "minExclusive";
        max_exclusive: &'static str = "maxExclusive";
    }

    /// Sets the `enumeration` facets of a restriction. Qualified names are spelled `{namespace}local`.
    pub const fn enumeration(mut self, values: &'static [&'static str]) -> Self {
        self.facets.enumeration = values;
        self
    }

    /// Sets the `pattern` facets of this step, of which one must match.
    pub const fn patterns(mut self, alternatives: &'static [&'static str]) -> Self {
        self.facets.patterns = alternatives;
        self
    }
}

/// Questions about the type.
impl SimpleType {
    #[inline]
    pub(super) fn rules(&self) -> &Rules {
        self.rules.get_or_init(|| Rules::of(self))
    }

    /// The namespace and local name, unless the type is anonymous.
    pub fn name(&self) -> Option<(&'static str, &'static str)> {
        self.name
    }

    /// The base type. That of a list or union is `xs:anySimpleType`, which itself has none.
    pub fn base(&self) -> Option<&'static Self> {
        match self.derivation {
            Derivation::Root => None,
            Derivation::Restriction(base) => Some(base),
            Derivation::List(_) | Derivation::Union(_) => Some(&xs::ANY_SIMPLE_TYPE),
        }
    }

    /// The nearest built-in type in the chain, unless this is a list or union.
    pub fn builtin(&self) -> Option<Builtin> {
        if let Variety::Atomic(builtin) = self.rules().variety { Some(builtin) } else { None }
    }

    /// Whether values must stay out of messages.
    #[inline]
    pub fn is_secret(&self) -> bool {
        self.rules().is_secret
    }

    /// Whether the type derives from `xs:ID` or from one marked with [`identifies`](Self::identifies).
    #[inline]
    pub fn is_identifier(&self) -> bool {
        self.rules().is_identifier
    }

    /// Whether a value can be or contain an `xs:ID` or `xs:IDREF`.
    #[inline]
    pub fn has_ids(&self) -> bool {
        self.rules().has_ids
    }

    /// Whether a value can be or contain a qualified name.
    #[inline]
    pub fn has_qnames(&self) -> bool {
        self.rules().has_qnames
    }

    /// Whether this is `other`, or derives from it or from one of its members (part 1, 3.14.6).
    pub fn derives_from(&self, other: &Self) -> bool {
        std::iter::successors(Some(self), |step| step.base()).any(|step| step == other)
            || (*other == xs::ANY_ATOMIC_TYPE
                && self.builtin().is_some_and(|builtin| builtin != Builtin::AnySimpleType))
            || other.members().iter().any(|member| self.derives_from(member))
    }

    fn members(&self) -> &'static [&'static Self] {
        if let Variety::Union(members) = self.rules().variety { members } else { &[] }
    }
}

/// Reading values.
impl SimpleType {
    /// Applies the `whiteSpace` facet. A union leaves that to its members.
    #[inline]
    pub fn normalize<'t>(&self, text: &'t str) -> Cow<'t, str> {
        self.rules().whitespace.normalize(text)
    }

    /// Checks the lexical space and every facet of the chain.
    ///
    /// # Errors
    /// If the text is not a value of the type.
    pub fn check(&self, normalized: &str, scope: &dyn Scope) -> Result<(), ValueError> {
        self.rules().check(normalized, scope)
    }

    /// Checks what is left once the natural Rust type of the built-in type has parsed the text.
    ///
    /// A union has no such Rust type, and is checked completely.
    ///
    /// # Errors
    /// If the text breaks a facet.
    #[inline]
    pub fn check_facets(&self, normalized: &str, scope: &dyn Scope) -> Result<(), ValueError> {
        let rules = self.rules();
        if matches!(rules.remainder, Remainder::Nothing) {
            Ok(())
        } else {
            rules.check_remainder(normalized, scope)
        }
    }

    /// Normalises, checks completely and parses, as a union does with each of its members.
    pub fn parse_member<T: Value>(&self, text: &str, scope: &dyn Scope) -> Option<T> {
        // The compiler copies this function for each enumeration, so it calls little else that is generic.
        let Some(normalized) = &self.admitted(text, scope) else { return None };
        T::parse(normalized, scope).ok()
    }

    /// The normalised text, if it is a value of the type.
    fn admitted<'t>(&self, text: &'t str, scope: &dyn Scope) -> Option<Cow<'t, str>> {
        let normalized = self.normalize(text);
        self.check(&normalized, scope).is_ok().then_some(normalized)
    }

    /// Checks completely and gives the value.
    ///
    /// # Errors
    /// If the text is not a value of the type.
    pub fn value(&self, normalized: &str, scope: &dyn Scope) -> Result<Atom, ValueError> {
        self.rules().value(normalized, scope)
    }

    /// Normalises and evaluates text from a schema, with qualified names spelled `{namespace}local`.
    ///
    /// # Errors
    /// If the text is not a value of the type.
    pub fn constant(&self, text: &str) -> Result<Atom, ValueError> {
        self.value(&self.normalize(text), &ExpandedNames)
    }

    /// Like [`constant`](Self::constant), into a Rust type.
    pub fn parse_constant<T: Value>(&self, text: &str) -> Option<T> {
        self.parse_member(text, &ExpandedNames)
    }

    /// The value of an optional attribute, or else the default that the schema gives it.
    pub fn value_or<T: Value + Clone>(&self, stated: &Option<T>, default: &str) -> T {
        stated.clone().or_else(|| self.parse_constant(default)).unwrap_or_default()
    }

    /// Calls `visit` for each `xs:ID` and `xs:IDREF` in a value.
    pub fn ids(&self, normalized: &str, scope: &dyn Scope, visit: &mut dyn FnMut(IdUse, &str)) {
        let rules = self.rules();
        match rules.variety {
            _ if !rules.has_ids => {}
            Variety::Atomic(Builtin::Id) => visit(IdUse::Defines, normalized),
            Variety::Atomic(_) => visit(IdUse::Refers, normalized),
            Variety::List(item) => words(normalized).for_each(|word| item.ids(word, scope, visit)),
            Variety::Union(members) => {
                if let Some(member) = accepting_member(members, normalized, scope) {
                    member.ids(&member.normalize(normalized), scope, visit);
                }
            }
        }
    }
}

impl PartialEq for SimpleType {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for SimpleType {}

impl fmt::Debug for SimpleType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.name, self.derivation) {
            (Some((namespace, local)), _) => write!(f, "{{{namespace}}}{local}"),
            (None, Derivation::Root) => f.write_str("Root"),
            (None, Derivation::Restriction(base)) => {
                f.debug_tuple("Restriction").field(base).finish()
            }
            (None, Derivation::List(item)) => f.debug_tuple("List").field(item).finish(),
            (None, Derivation::Union(members)) => f.debug_tuple("Union").field(&members).finish(),
        }
    }
}
