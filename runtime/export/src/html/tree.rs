//! An outline as a tree that can be folded.

use std::io;

use maud::html;

use super::{Html, facts, shown};
use crate::outline::{Contents, Field, Source, Thing, plain};

/// The fields that stand beside the label, in this order.
const HEADLINE: [&str; 7] =
    ["value", "units", "kind", "type", "extends", "displayName", "description"];
/// A list of up to so many things starts unfolded, near the top of the tree.
const FEW: usize = 8;

pub(crate) fn write(things: &[Thing<'_>], depth: usize, page: &mut Html<'_>) -> io::Result<()> {
    let is_open = things.len() <= FEW && depth < 2;
    things.iter().try_for_each(|thing| {
        let Contents { fields, things: inner, .. } = thing.contents();
        let fields = fields.into_iter().filter(|field| field.source != Source::Default && !field.is_secret && !field.value.is_null());
        let (mut headline, others): (Vec<_>, Vec<_>) = fields.partition(|field| HEADLINE.contains(&&*field.name));
        headline.sort_by_key(|field| HEADLINE.iter().position(|name| *name == field.name));
        let (noun, name) = thing.label.rsplit_once(' ').filter(|_| depth > 0).unwrap_or_else(|| thing.label.split_once(' ').unwrap_or(("", &thing.label)));
        let summary = html! {
            @if depth > 0 && noun != "member" { span.note { (shown(noun)) " " } }
            strong { (shown(name)) }
            @for field in &headline {
                @if field.name == "value" { " = " (shown(plain(&field.value))) }
                @else { span.note { (if field.name == "units" { " " } else { " · " }) (shown(plain(&field.value))) } }
            }
        };
        if others.is_empty() && inner.is_empty() {
            return page.put(html! { div.item.leaf { p { (summary) } } });
        }
        let value = |field: &Field| html! { (shown(plain(&field.value))) @if field.source == Source::Inherited { span.note { " (inherited)" } } };
        let body = facts(others.iter().map(|field| (&*field.name, value(field))));
        page.fold(is_open && !thing.is_implied, summary, body, |page| write(&inner, depth + 1, page))
    })
}
