//! Element Declarations Consistent (3.8.6): within a content model, the name gives the type.

use std::collections::{HashMap, HashSet};

use crate::components::{
    ComplexType, Content, Element, GroupId, Method, Name, Particle, Schema, Term, TypeId,
};
use crate::error::Result;

pub(super) fn check(schema: &Schema) -> Result<()> {
    for group in schema.groups.iter().filter(|group| group.name.is_some()) {
        let mut model = Model::new(schema);
        group.particles.iter().try_for_each(|particle| model.add(particle))?;
    }
    schema.complex_types.iter().try_for_each(|ty| Model::new(schema).add_content(ty))
}

struct Model<'a> {
    schema: &'a Schema,
    elements: HashMap<&'a Name, &'a Element>,
    groups: HashSet<GroupId>,
}

impl<'a> Model<'a> {
    fn new(schema: &'a Schema) -> Self {
        Self { schema, elements: HashMap::new(), groups: HashSet::new() }
    }

    fn add_content(&mut self, ty: &'a ComplexType) -> Result<()> {
        if let (Method::Extension, TypeId::Complex(base)) = (ty.method, ty.base) {
            self.add_content(&self.schema[base])?;
        }
        match &ty.content {
            Content::Complex { particle: Some(particle), .. } => self.add(particle),
            _ => Ok(()),
        }
    }

    fn add(&mut self, particle: &Particle) -> Result<()> {
        let schema = self.schema;
        match particle.term {
            Term::Element(id) => {
                let mut candidates = [&id].into_iter().chain(&schema[id].substitutes);
                candidates.try_for_each(|&id| self.add_element(&schema[id], particle))
            }
            Term::Group(id) if self.groups.insert(id) => {
                schema[id].particles.iter().try_for_each(|particle| self.add(particle))
            }
            Term::Group(_) | Term::Wildcard(_) => Ok(()),
        }
    }

    fn add_element(&mut self, element: &'a Element, particle: &Particle) -> Result<()> {
        let first = *self.elements.entry(&element.name).or_insert(element);
        if first.ty == element.ty {
            return Ok(());
        }
        let (name, place) = (&element.name.local, &first.about.place);
        Err(particle.about.place.error(format!(
            "the element `{name}` has another type at {}:{}, in the same content model",
            place.file.display(),
            place.line,
        )))
    }
}
