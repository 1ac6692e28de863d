//! The tags of typed elements.

use super::Writer;
use super::prefixes::Renames;
use crate::datatype::is_ncname;
use crate::diagnostic::error::Result;
use crate::diagnostic::{Code, Quoted};
use crate::model::any::AnyAttribute;
use crate::model::extras::{Kept, is_nil_attribute};
use crate::model::node::Node;
use crate::model::plan::Plan;
use crate::model::table::{ComplexType, Element, Type};
use crate::value::syntax::{INSTANCE_NAMESPACE, XML_NAMESPACE};
use crate::value::{QName, Text};

/// All that decides a start tag.
pub(super) struct Start<'a> {
    pub element: &'static Element,
    pub namespace: &'a str,
    /// The type that an enum of types has selected.
    pub variant: Option<&'static ComplexType>,
    pub plan: Option<&'static Plan>,
    pub node: &'a dyn Node,
    pub value: Option<&'a dyn Node>,
    pub kept: Option<&'a Kept>,
    pub is_nil: bool,
}

/// What the end tag needs.
pub(super) struct Open {
    prefix: Text,
    entered: usize,
    /// How many declarations stand right after the name.
    pub declared: usize,
    pub renames: Renames,
}

impl<'w> Writer<'w> {
    /// Writes a start tag up to, and without, its `>`.
    pub(super) fn start(&mut self, start: &Start<'w>) -> Result<Open> {
        let Start { namespace, kept, .. } = *start;
        self.mark(Default::default());
        let declarations = kept.map_or(&[][..], |kept| &kept.declarations);
        let entered = self.scope.enter(declarations, self.frame.is_built);
        let made_up = self.pin_value_prefixes(start)?;
        let as_read = self.out.stylist.as_ref().map(|stylist| stylist.element_prefix());
        let preferred = as_read.filter(|prefix| self.scope.binds(prefix, namespace));
        let mut open =
            self.open(entered, namespace, preferred.unwrap_or_default(), start.local())?;
        open.renames = self.scope.renames(&made_up);
        if let Some(survey) = &mut self.scope.survey {
            survey.has_unqualified_elements |=
                self.frame.aliases.usual(start.element.namespace).is_empty();
        }
        if start.variant.is_some() || kept.is_some() || start.is_nil {
            self.instance_attributes(start, &open.renames)?;
        }
        let spellings = kept.map_or(&[][..], |kept| &kept.spellings);
        for slot in start.plan.map_or(&[][..], |plan| &plan.attributes) {
            self.value.clear();
            let present =
                start.node.field(&slot.path).is_some_and(|field| field.print(&mut self.value));
            let current = present.then_some(self.value.as_str());
            let unedited = spellings
                .iter()
                .find(|s| s.attribute.is(slot.attribute) && s.stand_in.as_deref() == current);
            let Some(text) = unedited.map_or(current, |spelling| spelling.written.as_deref())
            else {
                continue;
            };
            let text = &*open.renames.apply(text);
            if slot.attribute.namespace.is_empty() {
                self.out.attribute("", slot.attribute.name, text)?;
            } else {
                if (slot.attribute.namespace, slot.attribute.name) == (XML_NAMESPACE, "space") {
                    self.space.obey(text);
                }
                let namespace = self.namespace(slot.attribute.namespace);
                let stylist = self.out.stylist.iter();
                let mut as_read = stylist.flat_map(|it| it.attribute_prefixes(slot.attribute.name));
                let preferred = as_read.find(|prefix| self.scope.binds(prefix, namespace));
                drop(as_read);
                let prefix = self.scope.prefix(namespace, preferred.unwrap_or_default());
                self.out.attribute(&prefix, slot.attribute.name, text)?;
            }
        }
        for attribute in kept.iter().flat_map(|kept| &kept.attributes) {
            if !is_nil_attribute(attribute) || kept.is_some_and(|kept| kept.nil == start.is_nil) {
                self.any_attribute(attribute, false, &open.renames)?;
            }
        }
        self.declarations(open.declared)?;
        Ok(open)
    }

    /// A QName value brings its own prefix, so those are bound before any name picks one.
    ///
    /// Returns a name for each prefix that nobody chose.
    fn pin_value_prefixes(&mut self, start: &Start<'_>) -> Result<Vec<QName>> {
        let mut clash = None;
        let mut made_up: Vec<QName> = Vec::new();
        let mut pin = |name: &QName| {
            if self.scope.is_made_up(name) {
                if made_up.iter().all(|known| known.prefix() != name.prefix()) {
                    made_up.push(name.clone());
                }
            } else if !self.scope.pin(name.prefix(), name.namespace()) {
                clash = Some(format!(
                    "the prefix {} is needed for two namespaces in one element",
                    Quoted(name.prefix())
                ));
            }
        };
        if let Some(plan) = start.plan.filter(|plan| plan.has_qnames) {
            plan.attributes
                .iter()
                .filter_map(|slot| start.node.field(&slot.path))
                .for_each(|field| field.qnames(&mut pin));
        }
        if let Some(value) = start.value.filter(|_| !start.is_nil) {
            value.qnames(&mut pin);
        }
        if let Some(name) = start.instance_type().and_then(|instance| instance.name.as_ref()) {
            pin(name);
        }
        // Such a type can only be named while there is no default namespace.
        if let Some(("", local)) = start.new_type_name() {
            pin(&QName::new("", local));
        }
        clash.map_or(Ok(made_up), |message| Err(Code::Unwritable.diagnostic(message).into()))
    }

    fn instance_attributes(&mut self, start: &Start<'_>, renames: &Renames) -> Result<()> {
        if let Some(instance) = start.instance_type() {
            self.any_attribute(&instance.attribute, false, renames)?;
        } else if let Some((namespace, local)) = start.new_type_name() {
            let prefix = self.scope.value_prefix(self.namespace(namespace));
            let name =
                if prefix.is_empty() { local.to_owned() } else { format!("{prefix}:{local}") };
            self.out.attribute(&self.scope.prefix(INSTANCE_NAMESPACE, ""), "type", &name)?;
        }
        if start.is_nil
            && !start
                .kept
                .is_some_and(|kept| kept.nil && kept.attributes.iter().any(is_nil_attribute))
        {
            self.out.attribute(&self.scope.prefix(INSTANCE_NAMESPACE, ""), "nil", "true")?;
        }
        Ok(())
    }

    /// Writes `<name` and the declarations so far.
    #[inline]
    pub(super) fn open(
        &mut self,
        entered: usize,
        namespace: &str,
        preferred: &str,
        local: &str,
    ) -> Result<Open> {
        let Some(prefix) = self.scope.element_prefix(namespace, preferred) else {
            let message = format!(
                "{} has no namespace, so a name inside it cannot use the default one",
                Quoted(local)
            );
            return Err(Code::Unwritable.diagnostic(message).into());
        };
        self.out.start(&prefix, local)?;
        self.declarations(0)?;
        Ok(Open { prefix, entered, declared: self.scope.own().len(), renames: Renames::default() })
    }

    /// Writes this tag's declarations, but for the first `written`.
    #[inline]
    pub(super) fn declarations(&mut self, written: usize) -> Result<()> {
        for declaration in &self.scope.own()[written..] {
            match declaration.prefix.as_str() {
                "" => self.out.attribute("", "xmlns", &declaration.uri)?,
                prefix => self.out.attribute("xmlns", checked_name(prefix)?, &declaration.uri)?,
            }
        }
        Ok(())
    }

    pub(super) fn any_attribute(
        &mut self,
        AnyAttribute { name, value }: &AnyAttribute,
        is_moved: bool,
        renames: &Renames,
    ) -> Result<()> {
        if (name.namespace(), name.local()) == (XML_NAMESPACE, "space") {
            self.space.obey(value);
        }
        let prefix = self.scope.prefix(name.namespace(), self.scope.preferred(name, is_moved));
        self.out.attribute(&prefix, checked_name(name.local())?, &renames.apply(value))
    }

    #[inline]
    pub(super) fn end(&mut self, open: Open, local: &str, has_content: bool) -> Result<()> {
        self.scope.leave(open.entered);
        self.out.end(&open.prefix, local, has_content)
    }
}

impl<'a> Start<'a> {
    /// The element's name, in the letter case that it was read in.
    pub fn local(&self) -> &'a str {
        let read = self.kept.and_then(|kept| kept.local.as_deref());
        read.filter(|it| it.eq_ignore_ascii_case(self.element.name)).unwrap_or(self.element.name)
    }

    /// The `xsi:type` that was read, unless the element has since been given another type.
    fn instance_type(&self) -> Option<&crate::model::extras::InstanceType> {
        let address = |ty: Option<&'static ComplexType>| ty.map(std::ptr::from_ref);
        // One that selected no variant stands with the declared type.
        let declared = match self.element.ty {
            Type::Complex(declared) if self.variant.is_some() => Some(declared),
            _ => None,
        };
        let instance = self.kept?.instance_type.as_deref();
        instance.filter(|it| {
            address(it.variant.map(|ty| ty.get()).or(declared)) == address(self.variant)
        })
    }

    /// The type that a new `xsi:type` must name.
    fn new_type_name(&self) -> Option<(&'static str, &'static str)> {
        let variant = self.variant.filter(|_| self.instance_type().is_none())?;
        variant.name.filter(|_| !matches!(self.element.ty, Type::Complex(declared) if std::ptr::eq(declared, variant)))
    }
}

/// Names that callers supply must not break out of their tag.
pub(super) fn checked_name(name: &str) -> Result<&str> {
    if is_ncname(name) {
        Ok(name)
    } else {
        Err(Code::Unwritable.diagnostic(format!("{} is not an XML name", Quoted(name))).into())
    }
}
