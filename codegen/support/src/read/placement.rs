//! Finding the place in the Rust value for the next child.
//!
//! Placing never depends on the order being valid, so that a misplaced child still reaches its field.

use crate::model::node::Node;
use crate::model::plan::Plan;
use crate::model::table::{Holder, Step};

/// The first step at which a child needs a new item or value. Before it, the latest one is used again.
#[derive(Clone, Copy)]
pub(super) struct Fresh(usize);

/// `None` if the child's field is taken, or a choice has gone another way. `cells` hold a number plus one, or zero.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn room(plan: &Plan, cells: &[u32], node: &dyn Node, leaf: u32) -> Option<Fresh> {
    let leaf = &plan.leaves[leaf as usize];
    if leaf
        .choices
        .iter()
        .any(|&(cell, variant)| ![0, u32::from(variant) + 1].contains(&cells[cell as usize]))
    {
        return None;
    }
    let steps = &leaf.steps;
    let Some(latest) = cells[leaf.bucket as usize].checked_sub(1) else {
        return Some(Fresh(if steps.len() == 1 { 0 } else { first_vacancy(node, steps) }));
    };
    match leaf.own_item {
        Some(depth) => Some(Fresh(depth)),
        None => room_after(&plan.leaves[latest as usize].steps, steps),
    }
}

/// The room for a child that follows another of its bucket.
#[inline(never)]
fn room_after(before: &[Step], steps: &[Step]) -> Option<Fresh> {
    let shared = steps.iter().zip(before).take_while(|(a, b)| a == b).count();
    match (steps.get(shared), before.get(shared)) {
        (Some(step), Some(other)) if !step.is_variant && step.index > other.index => {
            Some(Fresh(shared))
        }
        _ => steps[..shared].iter().rposition(|step| step.holder == Holder::Vec).map(Fresh),
    }
}

/// For the first child of a bucket: optional structs on the way may exist already, for the sake of other buckets.
fn first_vacancy(mut node: &dyn Node, steps: &[Step]) -> usize {
    for (depth, step) in steps[..steps.len().saturating_sub(1)].iter().enumerate() {
        let inner = node.part(step.index.into()).and_then(|part| match step.holder {
            Holder::One => Some(part),
            Holder::Option => part.part(0),
            Holder::Vec => None,
        });
        match inner {
            Some(inner) => node = inner,
            None => return depth,
        }
    }
    steps.len().saturating_sub(1)
}

/// Makes the place. `variant` is for a leaf that is an enum of types.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn make<'n>(
    mut node: &'n mut dyn Node,
    steps: &[Step],
    fresh: Fresh,
    variant: Option<usize>,
) -> Option<&'n mut dyn Node> {
    let mut is_new = false;
    for (depth, step) in steps.iter().enumerate() {
        // An enum that has just been pushed already has the right variant, so that need not be checked.
        let part = match is_new && step.is_variant {
            true => node.last_mut()?,
            false => node.part_mut(step.index.into())?,
        };
        is_new = step.holder != Holder::One && depth >= fresh.0;
        node = match step.holder {
            Holder::One => part,
            _ if !is_new => part.last_mut()?,
            _ => part.push(
                steps.get(depth + 1).map(|next| next.index.into()).or(variant).unwrap_or(0),
            )?,
        };
    }
    Some(node)
}

/// Takes back what `make` added.
pub(super) fn unmake(node: &mut dyn Node, steps: &[Step], fresh: Fresh) {
    let added = (fresh.0..steps.len()).find(|&depth| steps[depth].holder != Holder::One);
    if let Some(holder) = added.and_then(|depth| node.holder_mut(&steps[..=depth])) {
        holder.pop();
    }
}

/// Records that a child now has its place.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn occupy(plan: &Plan, cells: &mut [u32], leaf: u32) {
    let placed = &plan.leaves[leaf as usize];
    cells[placed.bucket as usize] = leaf + 1;
    for &(cell, variant) in &placed.choices {
        cells[cell as usize] = u32::from(variant) + 1;
    }
}

/// Gives back the spare room of the lists that were filled.
pub(super) fn shrink(plan: &Plan, cells: &[u32], node: &mut dyn Node) {
    for (_, steps) in plan.lists.iter().filter(|(bucket, _)| cells[*bucket as usize] != 0) {
        if let Some(list) = node.holder_mut(steps) {
            list.shrink();
        }
    }
}

/// Takes the fixed values, which `Default` has put there, out of the placeholder of each child that did not come.
pub(super) fn clear_missing(plan: &Plan, cells: &[u32], node: &mut dyn Node) {
    for leaf in plan.leaves.iter().filter(|leaf| cells[leaf.bucket as usize] == 0) {
        // Looking first keeps an enum on the way from switching its variant.
        let placeholder = leaf.steps.iter().try_fold(&*node, |owner, step| {
            owner.part(step.index.into()).filter(|_| step.holder == Holder::One)
        });
        if placeholder.is_some()
            && let Some(field) = node.holder_mut(&leaf.steps)
        {
            field.clear();
        }
    }
}
