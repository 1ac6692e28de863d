//! Simple values, whether in attributes or in elements.

use super::Reader;
use crate::datatype::SimpleType;
use crate::diagnostic::error::Result;
use crate::diagnostic::{Code, Quoted};
use crate::model::node::Node;
use crate::model::table::Constraint;
use crate::value::ValueError;
use crate::value::scan::is_same;

/// How a text fared in its field.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stored {
    /// The field writes the same text.
    Exactly,
    /// The field has the value, and spells it differently.
    Respelled,
    No,
}

/// A value and where it stands.
pub(super) struct Found<'a> {
    pub text: &'a str,
    pub ty: &'static SimpleType,
    /// The attribute or element.
    pub owner: &'a str,
    pub offset: u64,
}

impl Reader<'_> {
    /// Checks a value and parses it into `field`. A value that only breaks a facet is still stored.
    #[inline]
    pub(super) fn value(
        &mut self,
        found: &Found<'_>,
        mut field: Option<&mut dyn Node>,
    ) -> Result<Stored> {
        let scope = &self.tokens.namespaces;
        let text = found.ty.normalize(found.text);
        let (stored, verdict) = match field.as_mut().map(|field| field.assign(&text, scope)) {
            Some(Ok(true)) if is_same(&text, found.text) => {
                (Stored::Exactly, found.ty.check_facets(&text, scope))
            }
            Some(Ok(_)) => (Stored::Respelled, found.ty.check_facets(&text, scope)),
            Some(Err(error)) => {
                // The schema's own words are the better explanation.
                match found.ty.check(&text, scope) {
                    Err(error) => self.reject(Code::InvalidValue, found, &error)?,
                    Ok(()) => self.reject(Code::UnrepresentableValue, found, &error)?,
                }
                return Ok(Stored::No);
            }
            None => (Stored::No, found.ty.check(&text, scope)),
        };
        if stored == Stored::Exactly && verdict.is_ok() {
            self.accepted.add(found.ty, found.text);
        }
        if let Err(error) = verdict {
            match field.and_then(|field| field.advice_on(&text)) {
                Some(advice) => {
                    self.reject(Code::IrregularValue, found, &ValueError::new(advice))?
                }
                None => self.reject(Code::InvalidValue, found, &error)?,
            }
        }
        Ok(stored)
    }

    /// The rules that look beyond the type: a fixed value, and ids.
    pub(super) fn value_rules(
        &mut self,
        found: &Found<'_>,
        constraint: Option<Constraint>,
    ) -> Result<()> {
        let text = found.ty.normalize(found.text);
        if let Some(Constraint { value: fixed, fixed: true }) = constraint
            && let Ok(value) = found.ty.value(&text, &self.tokens.namespaces)
            && found.ty.constant(fixed).ok() != Some(value)
        {
            self.reject(
                Code::InvalidValue,
                found,
                &ValueError::new(format!("must be {}", Quoted(fixed))),
            )?;
        }
        if found.ty.has_ids() { self.note_ids(found, &text) } else { Ok(()) }
    }

    #[cold]
    fn reject(&mut self, code: Code, found: &Found<'_>, error: &ValueError) -> Result<()> {
        let owner = Quoted(found.owner);
        let message = match found.ty.is_secret() {
            true => format!("the value of {owner} {error}"),
            false => {
                format!("the value {} of {owner} {error}", self.tokens.discretion.value(found.text))
            }
        };
        self.report(code, found.offset, message)
    }
}
