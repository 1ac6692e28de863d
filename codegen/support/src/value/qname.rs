use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use super::xml_chars::is_ncname;
use super::{Scope, Text, Value, ValueError};

const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";

/// A name in a namespace: the value of `xs:QName` and `xs:NOTATION`.
///
/// The prefix is kept for writing and takes no part in comparisons. `Display`, `FromStr` and serde use
/// the form `{namespace}local`, which needs no prefix.
#[derive(Clone, Default)]
pub struct QName {
    namespace: Text,
    local: Text,
    prefix: Text,
}

impl QName {
    /// The name `local` in `namespace`, or in none if that is empty.
    ///
    /// A name in a namespace gets a prefix that is made up from the namespace, the same on every run. An
    /// element of such a name is written without it, in the default namespace.
    pub fn new(namespace: impl Into<Text>, local: impl Into<Text>) -> Self {
        let namespace = namespace.into();
        Self { prefix: made_up_prefix(&namespace), namespace, local: local.into() }
    }

    /// Has the name written with `prefix`; `""` asks for the default namespace.
    ///
    /// A name in no namespace cannot have a prefix, and stays as it is.
    #[must_use]
    pub fn with_prefix(mut self, prefix: impl Into<Text>) -> Self {
        if !self.namespace.is_empty() {
            self.prefix = prefix.into();
        }
        self
    }

    /// The namespace, or `""` for none.
    pub fn namespace(&self) -> &str {
        &self.namespace
    }

    /// The part after the prefix.
    pub fn local(&self) -> &str {
        &self.local
    }

    /// The prefix, or `""` for none.
    pub fn prefix(&self) -> &str {
        &self.prefix
    }

    pub(crate) fn has_made_up_prefix(&self) -> bool {
        self.prefix.starts_with("ns") && self.prefix == made_up_prefix(&self.namespace)
    }

    /// A name as a document has it, for which no prefix has to be made up.
    #[inline]
    pub(crate) fn prefixed(namespace: &str, prefix: &str, local: &str) -> Self {
        let prefix = if namespace.is_empty() { Text::new() } else { prefix.into() };
        Self { namespace: namespace.into(), local: local.into(), prefix }
    }

    fn key(&self) -> (&str, &str) {
        (&self.namespace, &self.local)
    }

    fn parse_prefixed(text: &str, scope: &dyn Scope) -> Result<Self, ValueError> {
        let (prefix, local) =
            text.split_once(':').filter(|(prefix, _)| is_ncname(prefix)).unwrap_or(("", text));
        if !is_ncname(local) {
            return Err(ValueError::new("is not a qualified name"));
        }
        let namespace = match prefix {
            "" => scope.namespace("").unwrap_or(""),
            "xml" => XML_NAMESPACE,
            _ => scope
                .namespace(prefix)
                .filter(|namespace| !namespace.is_empty())
                .ok_or_else(|| ValueError::new("has a prefix that is not declared"))?,
        };
        Ok(Self { namespace: namespace.into(), local: local.into(), prefix: prefix.into() })
    }

    fn parse_expanded(text: &str) -> Result<Self, ValueError> {
        let (namespace, local) =
            text.strip_prefix('{').and_then(|rest| rest.rsplit_once('}')).unwrap_or(("", text));
        if !is_ncname(local) {
            return Err(ValueError::new("is not a name of the form `{namespace}local`"));
        }
        Ok(Self::new(namespace, local))
    }
}

fn made_up_prefix(namespace: &str) -> Text {
    match namespace {
        "" => Text::new(),
        XML_NAMESPACE => "xml".into(),
        _ => {
            // FNV-1a, because the hashers of the standard library may change between releases.
            let step = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
            format!("ns{:08x}", namespace.bytes().fold(0x811c_9dc5, step)).into()
        }
    }
}

/// The scope of values that stand outside any document, and so spell out their namespaces.
pub(crate) struct ExpandedNames;

impl Scope for ExpandedNames {
    fn namespace(&self, _: &str) -> Option<&str> {
        None
    }

    fn has_expanded_names(&self) -> bool {
        true
    }
}

impl Value for QName {
    fn parse(text: &str, scope: &dyn Scope) -> Result<Self, ValueError> {
        if scope.has_expanded_names() {
            Self::parse_expanded(text)
        } else {
            Self::parse_prefixed(text, scope)
        }
    }

    fn write(&self, out: &mut String) {
        if !self.prefix.is_empty() {
            out.push_str(&self.prefix);
            out.push(':');
        }
        out.push_str(&self.local);
    }

    fn is_spelled(&self, text: &str) -> bool {
        !text.starts_with('{')
    }

    fn names(&self, visit: &mut dyn FnMut(&QName)) {
        visit(self);
    }
}

/// Also takes the empty name, which a placeholder has, and an `AnyElement` that the schema names.
#[cfg(feature = "serde")]
fn deserialize_name<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<QName, D::Error> {
    match <String as serde::Deserialize>::deserialize(deserializer)?.as_str() {
        "" => Ok(QName::default()),
        text => super::deserialize_text(serde::de::IntoDeserializer::into_deserializer(text)),
    }
}

text_conversions!(QName, &ExpandedNames, deserialize_name);
debug_as_display!(QName);

impl PartialEq for QName {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for QName {}

impl PartialOrd for QName {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for QName {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl Hash for QName {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

impl fmt::Display for QName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.namespace.is_empty() {
            write!(f, "{{{}}}", self.namespace)?;
        }
        f.write_str(&self.local)
    }
}
