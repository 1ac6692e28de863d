//! Which type an element has: by its declaration, `xsi:type` and `xsi:nil` (XSD 1.0, 3.3.4).

use super::{NOTHING, Reader};
use crate::datatype::Builtin;
use crate::diagnostic::Code;
use crate::diagnostic::error::Result;
use crate::model::any::AnyAttribute;
use crate::model::extras::InstanceType;
use crate::model::plan::Plan;
use crate::model::table::{
    Blocked, ComplexType, Element, Particle, Process, Type, UNBOUNDED, Wildcard,
};
use crate::value::syntax::{INSTANCE_NAMESPACE, SCHEMA_NAMESPACE, trim};
use crate::value::{QName, Value};
use crate::xml::{Tag, TagAttribute};

macro_rules! open_type {
    ($process:expr) => {
        ComplexType::new("").any_attribute(Wildcard::except(&[], $process)).content(
            &Particle::sequence(&[
                Particle::text(),
                Particle::wildcard(Wildcard::except(&[], $process)).occurs(0, UNBOUNDED),
            ]),
        )
    };
}

static ANY_TYPE: ComplexType = open_type!(Process::Lax);
static UNCHECKED: ComplexType = open_type!(Process::Skip);
static ANY_ATTRIBUTES: ComplexType =
    ComplexType::new("").any_attribute(Wildcard::except(&[], Process::Skip));

pub(super) struct Typing {
    pub element: Option<&'static Element>,
    pub ty: Type,
    /// Of the enum that `xsi:type` selects from.
    pub variant: Option<usize>,
    /// False if the Rust type of the declaration has no room for this type.
    pub fits: bool,
    pub checked: bool,
    pub nil: bool,
    pub instance_type: Option<Box<InstanceType>>,
}

/// What the content of an element has to meet besides its type.
#[derive(Clone, Copy, Default)]
pub(super) struct Demands {
    pub is_nil: bool,
    /// The only text that mixed content may have.
    pub fixed: Option<&'static str>,
}

impl Typing {
    #[inline]
    pub fn demands(&self) -> Demands {
        let constraint = self.element.and_then(|element| element.constraint);
        let fixed = constraint.filter(|constraint| constraint.fixed);
        Demands { is_nil: self.nil, fixed: fixed.map(|constraint| constraint.value) }
    }

    pub fn unchecked() -> Self {
        Self { checked: false, ..Self::of(None) }
    }

    fn of(element: Option<&'static Element>) -> Self {
        let ty = element.map_or(Type::Any, |element| element.ty);
        Self {
            element,
            ty,
            variant: None,
            fits: true,
            checked: true,
            nil: false,
            instance_type: None,
        }
    }

    #[inline]
    pub fn plan(&self) -> &'static Plan {
        match self.ty {
            Type::Complex(ty) => ty,
            Type::Simple(_) if self.checked => &NOTHING,
            Type::Simple(_) => &ANY_ATTRIBUTES,
            Type::Any if self.checked => &ANY_TYPE,
            Type::Any => &UNCHECKED,
        }
        .plan()
    }
}

impl Reader<'_> {
    #[inline]
    pub(super) fn typing(&mut self, tag: &Tag<'_>, element: &'static Element) -> Result<Typing> {
        let is_abstract =
            element.is_abstract || matches!(element.ty, Type::Complex(ty) if ty.is_abstract);
        if tag.may_override_type
            || is_abstract
            || element.is_unchecked
            || !element.variants.is_empty()
        {
            return self.unusual_typing(tag, Some(element));
        }
        Ok(Typing::of(Some(element)))
    }

    /// The typing of an element that a wildcard has admitted.
    pub(super) fn wildcard_typing(&mut self, tag: &Tag<'_>, process: Process) -> Result<Typing> {
        if process == Process::Skip {
            return Ok(Typing::unchecked());
        }
        let is_declaration =
            |e: &&Element| e.name == tag.local() && tag.namespace.stands_for(e.namespace);
        let element = self.schema.elements.iter().copied().find(is_declaration);
        if element.is_none() && self.schema.dialect.left_out.contains(&tag.namespace.in_schema()) {
            return Ok(self.untyped(None));
        }
        let typing = self.unusual_typing(tag, element)?;
        if process == Process::Strict
            && typing.checked
            && element.is_none()
            && typing.instance_type.is_none()
        {
            let message = format!("the element {} is not declared in the schema", tag.quoted());
            self.report(Code::UnknownElement, tag.offset, message)?;
        }
        Ok(typing)
    }

    /// The typing of an element whose real type is not in the tables. Only a declared simple type is checked.
    fn untyped(&mut self, element: Option<&'static Element>) -> Typing {
        self.has_untyped = true;
        Typing { checked: false, ..Typing::of(element) }
    }

    /// Whether `xsi:type` may name a type that was not generated.
    fn names_left_out_type(&self, attribute: TagAttribute<'_>) -> bool {
        let namespaces = &self.tokens.namespaces;
        let Ok(name) = QName::parse(trim(attribute.value), namespaces) else { return false };
        let namespace = namespaces.get(name.prefix()).map(|binding| binding.in_schema());
        namespace.is_some_and(|namespace| self.schema.dialect.left_out.contains(&namespace))
            && self.find_type(&name).is_none()
    }

    fn unusual_typing(
        &mut self,
        tag: &Tag<'_>,
        element: Option<&'static Element>,
    ) -> Result<Typing> {
        let mut typing = Typing::of(element);
        let name = tag.quoted();
        if element.is_some_and(|element| element.is_abstract) {
            self.report(
                Code::InvalidType,
                tag.offset,
                format!("{name} is abstract: another element must stand for it"),
            )?;
        }
        if element.is_some_and(|element| element.is_unchecked) {
            return Ok(self.untyped(element));
        }
        let mut type_is_reported = false;
        for attribute in tag.attributes() {
            let (prefix, local) = attribute.split();
            if prefix.is_empty()
                || self.tokens.namespaces.get(prefix).is_none_or(|b| b.uri != *INSTANCE_NAMESPACE)
            {
                continue;
            }
            match local {
                // All that can stand for a complex type is generated with it.
                "type"
                    if !matches!(typing.ty, Type::Complex(_))
                        && self.names_left_out_type(attribute) =>
                {
                    typing = Typing { nil: typing.nil, ..self.untyped(element) };
                }
                "type" => type_is_reported = !self.override_type(attribute, &mut typing)?,
                "nil" => self.nil(attribute, &mut typing)?,
                _ => {}
            }
        }
        let Type::Complex(ty) = typing.ty else { return Ok(typing) };
        if ty.is_abstract && !type_is_reported {
            let message = format!(
                "{name} has an abstract type, so its `xsi:type` must name one derived from it"
            );
            self.report(Code::InvalidType, tag.offset, message)?;
        }
        match element {
            Some(element) if !element.variants.is_empty() => {
                typing.variant =
                    element.variants.iter().position(|variant| std::ptr::eq(*variant, ty));
                typing.fits = typing.variant.is_some();
            }
            Some(Element { ty: Type::Complex(declared), .. }) => {
                typing.fits = std::ptr::eq(*declared, ty)
            }
            _ => {}
        }
        if let Some(instance) = &mut typing.instance_type {
            instance.variant = typing.variant.map(|_| ty.plan().owner);
        }
        // One finding is enough for content that belongs to a type we do not have.
        Ok(if ty.is_abstract && !typing.fits {
            Typing { fits: false, ..Typing::unchecked() }
        } else {
            typing
        })
    }

    /// Returns whether the named type is known and allowed.
    fn override_type(&mut self, attribute: TagAttribute<'_>, typing: &mut Typing) -> Result<bool> {
        let name = QName::parse(trim(attribute.value), &self.tokens.namespaces).ok();
        let found = name.as_ref().and_then(|name| self.find_type(name));
        let key = QName::new(INSTANCE_NAMESPACE, "type").with_prefix(attribute.split().0);
        typing.instance_type = Some(Box::new(InstanceType {
            attribute: AnyAttribute::new(key, attribute.value),
            name,
            variant: None,
        }));
        let mut blocked = typing.element.map_or(Blocked::default(), |element| element.blocked);
        if let Type::Complex(declared) = typing.ty {
            blocked.extension |= declared.blocked.extension;
            blocked.restriction |= declared.blocked.restriction;
        }
        let fault = match found {
            Some(ty) if derives(ty, typing.ty, blocked) => {
                typing.ty = ty;
                return Ok(true);
            }
            Some(_) => "cannot stand for the type of this element",
            None => "is not defined in the schema",
        };
        self.report(
            Code::InvalidType,
            attribute.offset,
            format!("the type {} {fault}", self.tokens.discretion.value(attribute.value)),
        )?;
        Ok(false)
    }

    fn find_type(&self, name: &QName) -> Option<Type> {
        let binding = self.tokens.namespaces.get(name.prefix())?;
        let is_named = |ty: &Type| {
            ty.name().is_some_and(|(ns, local)| local == name.local() && binding.stands_for(ns))
        };
        let builtin =
            Builtin::from_name(name.local()).filter(|_| name.namespace() == SCHEMA_NAMESPACE);
        let builtin = builtin.map(|builtin| Type::Simple(builtin.simple_type()));
        self.schema.types.iter().copied().chain([Type::Any]).find(is_named).or(builtin)
    }

    fn nil(&mut self, attribute: TagAttribute<'_>, typing: &mut Typing) -> Result<()> {
        let Some(element) = typing.element else { return Ok(()) };
        let fault = match bool::parse(trim(attribute.value), &()) {
            _ if !element.nillable => "this element cannot be nil",
            Err(_) => "`xsi:nil` must be `true` or `false`",
            Ok(true) if element.constraint.is_some_and(|c| c.fixed) => {
                "an element with a fixed value cannot be nil"
            }
            Ok(nil) => {
                typing.nil = nil;
                return Ok(());
            }
        };
        self.report(Code::InvalidNil, attribute.offset, fault.into())
    }
}

/// Type Derivation OK (3.4.6 and 3.14.6).
fn derives(mut ty: Type, from: Type, blocked: Blocked) -> bool {
    loop {
        match (ty, from) {
            (Type::Any, Type::Any) => return true,
            (Type::Any, _) | (Type::Simple(_), Type::Complex(_)) => return false,
            (Type::Simple(_), Type::Any) => return !blocked.restriction,
            (Type::Simple(a), Type::Simple(b)) => {
                return std::ptr::eq(a, b) || (!blocked.restriction && a.derives_from(b));
            }
            (Type::Complex(a), Type::Complex(b)) if std::ptr::eq(a, b) => return true,
            (Type::Complex(a), _)
                if if a.by_extension { blocked.extension } else { blocked.restriction } =>
            {
                return false;
            }
            (Type::Complex(a), _) => ty = a.base,
        }
    }
}
