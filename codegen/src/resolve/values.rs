//! Attribute values that several kinds of component share.

use fieldbind_support::internal::SimpleType as CheckedType;

use super::catalog::Catalog;
use crate::components::{About, Blocked, Name, Reference, TypeId, ValueConstraint};
use crate::error::Result;
use crate::load::Node;

/// An `xs:nonNegativeInteger`. It saturates, since no document is long enough to tell.
pub(super) fn count(node: &Node, attribute: &str) -> Result<Option<u64>> {
    let Some(text) = node.token(attribute) else { return Ok(None) };
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    let negative = text.starts_with('-') && digits.bytes().any(|digit| digit != b'0');
    if negative || digits.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
        let cause = format!("`{attribute}` must be a whole number from 0 up, not `{text}`");
        return Err(node.error(cause));
    }
    Ok(Some(digits.parse().unwrap_or(u64::MAX)))
}

/// A value of `ty` that stands in `node`, checked, and with its QNames as `{namespace}local`.
pub(super) fn literal(node: &Node, text: &str, ty: &'static CheckedType) -> Result<String> {
    let value = ty.value(&ty.normalize(text), node);
    let value = value.map_err(|cause| node.error(format!("the value `{text}` {cause}")))?;
    if !ty.has_qnames() {
        return Ok(text.to_owned());
    }
    let words = text.split_ascii_whitespace().map(|word| match node.expand(word) {
        Ok(Name { namespace, local }) => format!("{{{namespace}}}{local}"),
        Err(_) => word.to_owned(),
    });
    let expanded = words.collect::<Vec<_>>().join(" ");
    // In a union, what looks like a QName may be the value of another member.
    let is_same_value = ty.constant(&expanded).is_ok_and(|it| it == value);
    Ok(if is_same_value || ty.constant(text).is_err() { expanded } else { text.to_owned() })
}

/// `default` or `fixed`. Without a type, any text will do.
pub(super) fn constraint(
    node: &Node,
    ty: Option<&'static CheckedType>,
) -> Result<Option<ValueConstraint>> {
    let (text, fixed) = match (node.text("default"), node.text("fixed")) {
        (None, None) => return Ok(None),
        (Some(text), None) => (text, false),
        (None, Some(text)) => (text, true),
        (Some(_), Some(_)) => return Err(node.error("`default` and `fixed` exclude each other")),
    };
    let value = ty.map_or_else(|| Ok(text.to_owned()), |ty| literal(node, text, ty))?;
    Ok(Some(ValueConstraint { value, fixed }))
}

pub(super) fn blocked(node: &Node) -> Blocked {
    let words = node.token_or_default("block", "blockDefault");
    let has = |wanted| words.split_ascii_whitespace().any(|word| word == wanted || word == "#all");
    Blocked {
        extension: has("extension"),
        restriction: has("restriction"),
        substitution: node.is("element") && has("substitution"),
    }
}

/// `fb:ref` and `fb:scope`.
pub(super) fn reference(catalog: &Catalog, node: &Node) -> Result<Option<Reference>> {
    let scope = node.token("fb:scope").map(str::to_owned);
    let target = match node.token("fb:ref") {
        None if scope.is_some() => return Err(node.error("`fb:scope` needs `fb:ref` beside it")),
        None => return Ok(None),
        Some("##any") => None,
        Some(qname) => match catalog.find_type(node, qname)? {
            TypeId::Complex(id) => Some(id),
            _ => {
                let cause = format!("`fb:ref` must be a complex type or `##any`, not `{qname}`");
                return Err(node.error(cause));
            }
        },
    };
    Ok(Some(Reference { target, scope }))
}

/// Fills in what `about` does not say.
pub(super) fn merge_about(mut about: About, fallback: &About) -> About {
    if about.documentation.is_empty() {
        about.documentation.clone_from(&fallback.documentation);
    }
    about.rust_name = about.rust_name.or_else(|| fallback.rust_name.clone());
    about
}
