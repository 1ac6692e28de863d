//! Walks two outlines side by side.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use super::pairing::partners;
use super::{Change, ChangeKind};
use crate::outline::{Contents, Field, Source, Thing};

/// A label is cut here, since it is repeated in the path of each change below it.
const LONGEST_LABEL: usize = 120;

pub(super) fn changes<'a>(old: Contents<'a>, new: Contents<'a>) -> Vec<Change> {
    let mut walk = Walk::default();
    walk.contents(&old, &new, false);
    walk.changes
}

#[derive(Default)]
struct Walk {
    path: Vec<String>,
    changes: Vec<Change>,
    /// The labels of the things that were added or removed.
    come_or_gone: HashSet<String>,
    /// The old and the new value of each change.
    reported: HashSet<(Value, Value)>,
}

impl Walk {
    fn contents<'a>(&mut self, old: &Contents<'a>, new: &Contents<'a>, is_echo: bool) {
        if old.is_inherited && new.is_inherited {
            return;
        }
        let mut earlier: HashMap<&str, &Field> =
            old.fields.iter().map(|field| (&*field.name, field)).collect();
        for field in &new.fields {
            self.field(&field.name, earlier.remove(&*field.name), Some(field), is_echo);
        }
        for field in old.fields.iter().filter(|field| earlier.contains_key(&*field.name)) {
            self.field(&field.name, Some(field), None, is_echo);
        }
        self.things(old, new, is_echo);
    }

    fn field(&mut self, name: &str, old: Option<&Field>, new: Option<&Field>, is_echo: bool) {
        let [before, after] =
            [old, new].map(|field| field.map_or(&Value::Null, |field| &field.value));
        let sides = || old.into_iter().chain(new);
        if before == after || !sides().any(|field| field.source == Source::Stated) {
            return;
        }
        let [was, is] = [old, new].map(|field| field?.target.as_ref());
        let is_renamed = was.zip(is).is_some_and(|(was, is)| was.0 == is.0);
        let went_with_target =
            is.is_none() && was.is_some_and(|(_, label)| self.come_or_gone.contains(label));
        if is_renamed || went_with_target {
            return;
        }
        if sides().any(|field| field.is_secret) {
            return self.report(ChangeKind::Changed, name, [Value::Null, Value::Null], true);
        }
        if self.reported.insert((before.clone(), after.clone())) || !is_echo {
            self.report(ChangeKind::Changed, name, [before.clone(), after.clone()], false);
        }
    }

    fn things<'a>(&mut self, old: &Contents<'a>, new: &Contents<'a>, is_echo: bool) {
        let partners = partners(&old.things, &new.things);
        let [old_labels, new_labels] = [&old.things, &new.things].map(|things| labels(things));
        let taken: HashSet<_> = partners.iter().flatten().collect();
        for (position, thing) in
            old.things.iter().enumerate().filter(|(position, _)| !taken.contains(position))
        {
            self.one_sided(ChangeKind::Removed, thing, &old_labels[position]);
        }
        for ((thing, label), partner) in new.things.iter().zip(&new_labels).zip(&partners) {
            let Some(earlier) = partner.map(|position| &old.things[position]) else {
                self.one_sided(ChangeKind::Added, thing, label);
                continue;
            };
            self.path.push(label.clone());
            self.contents(&earlier.contents(), &thing.contents(), is_echo || thing.is_echo);
            self.path.pop();
        }
        let Some(noun) = new.ordered else { return };
        let is_ordered = |&(position, _): &(usize, usize)| {
            new.things[position].label.starts_with(noun) && !new.things[position].is_implied
        };
        let mut pairs: Vec<_> = partners
            .iter()
            .enumerate()
            .filter_map(|(position, partner)| Some((position, (*partner)?)))
            .filter(is_ordered)
            .collect();
        if !pairs.is_sorted_by_key(|&(_, earlier)| earlier) {
            let order = |pairs: &[(usize, usize)]| {
                pairs.iter().map(|&(_, earlier)| old_labels[earlier].as_str()).collect()
            };
            let after = order(&pairs);
            pairs.sort_by_key(|&(_, earlier)| earlier);
            self.report(ChangeKind::Changed, "order", [order(&pairs), after], false);
        }
    }

    fn one_sided(&mut self, kind: ChangeKind, thing: &Thing<'_>, label: &str) {
        if thing.depends_on.as_ref().is_some_and(|cause| self.come_or_gone.contains(cause)) {
            return;
        }
        let contents = thing.contents();
        if thing.is_implied {
            // What the file states inside it is a change all the same.
            self.path.push(label.into());
            let inner = contents.things.iter().zip(labels(&contents.things));
            inner
                .filter(|(inner, _)| inner.depends_on.is_some())
                .for_each(|(inner, label)| self.one_sided(kind, inner, &label));
            self.path.pop();
            return;
        }
        self.come_or_gone.insert(thing.label.clone());
        let is_secret =
            contents.fields.iter().any(|field| field.is_secret && field.name == "value");
        let shown = contents.fields.into_iter().filter(|field| {
            field.source != Source::Default && !field.is_secret && !field.value.is_null()
        });
        let fields = shown.map(|field| (field.name.into_owned(), field.value)).collect();
        let values =
            if kind == ChangeKind::Added { [Value::Null, fields] } else { [fields, Value::Null] };
        self.report(kind, label, values, is_secret);
    }

    fn report(
        &mut self,
        kind: ChangeKind,
        last_step: &str,
        [old, new]: [Value; 2],
        is_secret: bool,
    ) {
        let steps: Vec<_> = self.path.iter().map(String::as_str).chain([last_step]).collect();
        self.changes.push(Change { kind, path: steps.join(" > "), old, new, is_secret });
    }
}

/// Things with one label get their number among those.
fn labels(things: &[Thing<'_>]) -> Vec<String> {
    let mut counts: HashMap<&str, [usize; 2]> = HashMap::new();
    things.iter().for_each(|thing| counts.entry(&thing.label).or_default()[0] += 1);
    let mut labels = Vec::with_capacity(things.len());
    for thing in things {
        let [all, seen] = counts.entry(&thing.label).or_default();
        *seen += 1;
        let cut: String = thing.label.chars().take(LONGEST_LABEL).collect();
        labels.push(if *all > 1 { format!("{cut} #{seen}") } else { cut });
    }
    labels
}
