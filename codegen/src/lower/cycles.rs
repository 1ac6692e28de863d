//! Makes every type finite: in its size, and in its blank value.

use std::collections::HashSet;

use crate::model::{Holder, ItemId, Kind, Member, Model, Role};

pub(super) fn break_cycles(model: &mut Model) {
    let mut finite = vec![false; model.items.len()];
    settle_defaults(model, &mut finite);
    // What is left requires itself, so no document has it. Its children may as well be optional.
    for item in model.items.iter_mut().filter(|item| item.kind.is_struct()) {
        for member in &mut item.members {
            if member.role == Role::Child && !is_finite(member, &finite) {
                (member.holder, member.required) = (Holder::Option, false);
            }
        }
    }
    settle_defaults(model, &mut finite);
    box_optional_cycles(model);
}

fn is_finite(member: &Member, finite: &[bool]) -> bool {
    member.holder != Holder::One || member.ty.item().is_none_or(|item| finite[item.0])
}

/// Marks the items whose blank value ends, and picks each enum's default among such variants.
fn settle_defaults(model: &mut Model, finite: &mut [bool]) {
    let mut progress = true;
    while std::mem::take(&mut progress) {
        for (index, item) in model.items.iter_mut().enumerate().rev() {
            if finite[index] {
                continue;
            }
            let mut members = item.members.iter();
            finite[index] = match &mut item.kind {
                Kind::Choice { default } => {
                    let first = members.position(|variant| is_finite(variant, finite));
                    first.map(|first| *default = first).is_some()
                }
                _ => members.all(|member| is_finite(member, finite)),
            };
            progress |= finite[index];
        }
    }
}

/// Every cycle of structs has an `Option` in it by now, and enums box their structs anyway.
fn box_optional_cycles(model: &mut Model) {
    let mut boxed = Vec::new();
    for (owner, item) in model.items.iter().enumerate() {
        for (index, member) in item.members.iter().enumerate() {
            if member.holder == Holder::Option
                && inline_struct(model, member).is_some_and(|it| contains(model, it, ItemId(owner)))
            {
                boxed.push((ItemId(owner), index));
            }
        }
    }
    for (owner, index) in boxed {
        model[owner].members[index].boxed = true;
    }
}

fn inline_struct(model: &Model, member: &Member) -> Option<ItemId> {
    member.ty.item().filter(|&item| member.holder != Holder::Vec && model[item].kind.is_struct())
}

fn contains(model: &Model, outer: ItemId, wanted: ItemId) -> bool {
    let (mut pending, mut seen) = (vec![outer], HashSet::from([outer]));
    while let Some(item) = pending.pop() {
        let inner = model[item].members.iter().filter_map(|member| inline_struct(model, member));
        pending.extend(inner.filter(|&inner| seen.insert(inner)));
    }
    seen.contains(&wanted)
}
