//! A complex type on one line, in a notation close to that of a DTD.

use crate::components::{
    AttributeItem, ComplexType, Compositor, Content, Name, Particle, Schema, Term, Wildcard,
};

/// The type of that name.
pub(super) fn outline(schema: &Schema, local: &str) -> String {
    outline_of(schema, super::complex(schema, local))
}

pub(super) fn outline_of(schema: &Schema, ty: &ComplexType) -> String {
    let mut parts = Vec::new();
    match &ty.content {
        Content::Simple(id) => {
            parts.push(schema[*id].name.as_ref().map_or("anonymous", |it| &it.local).to_owned());
        }
        Content::Complex { particle: content, mixed } => {
            parts.extend(mixed.then(|| "mixed".to_owned()));
            parts.extend(content.iter().map(|content| particle(schema, content)));
        }
    }
    parts.extend(ty.attributes.iter().map(|item| attribute(schema, item)));
    parts.extend(ty.any_attribute.iter().map(|any| format!("@{}", wildcard(any))));
    parts.join(" ")
}

fn name(name: &Name) -> String {
    match name.namespace.as_str() {
        "" => name.local.clone(),
        namespace => format!("{{{namespace}}}{}", name.local),
    }
}

fn wildcard(wildcard: &Wildcard) -> String {
    let kind = if wildcard.negated { "not" } else { "only" };
    format!("{:?}:{kind}{:?}", wildcard.process, wildcard.namespaces).replace('"', "'")
}

fn attribute(schema: &Schema, item: &AttributeItem) -> String {
    match item {
        AttributeItem::Use(used) => {
            let required = if used.required { "!" } else { "" };
            let value = used.constraint.as_ref().map(|it| format!("={}", it.value));
            format!(
                "@{}{required}{}",
                name(&schema[used.attribute].name),
                value.unwrap_or_default()
            )
        }
        AttributeItem::Group { id, .. } => {
            let items: Vec<_> = schema[*id].items.iter().map(|it| attribute(schema, it)).collect();
            format!("{}[{}]", schema[*id].name.local, items.join(" "))
        }
    }
}

fn particle(schema: &Schema, Particle { min, max, term, .. }: &Particle) -> String {
    let term = match term {
        Term::Element(id) => name(&schema[*id].name),
        Term::Wildcard(any) => wildcard(any),
        Term::Group(id) => {
            let group = &schema[*id];
            let separator = match group.compositor {
                Compositor::Sequence => ", ",
                Compositor::Choice => " | ",
                Compositor::All => " & ",
            };
            let parts: Vec<_> = group.particles.iter().map(|it| particle(schema, it)).collect();
            format!("{}({})", group.name.as_ref().map_or("", |it| &it.local), parts.join(separator))
        }
    };
    match (min, max) {
        (1, Some(1)) => term,
        (0, Some(1)) => format!("{term}?"),
        (0, None) => format!("{term}*"),
        _ => format!("{term}{{{min},{}}}", max.map(|max| max.to_string()).unwrap_or_default()),
    }
}
