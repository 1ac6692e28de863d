//! Every data element of all files in one list, with includes spliced in and bases looked up.

use fieldbind_support::{AnyTyped, AnyValue, Position, Severity};
use foldhash::HashMap;

use super::kinds::{Shape, shape};
use super::model::Model;
use super::schema::{Csml, Data, LinkData};
use super::stated::StatedAttributes;
use super::{Kind, Value};
use crate::shared::findings::{Findings, Quoted};
use crate::shared::work;

/// A position in [`Table::entries`].
pub(super) type Id = usize;

/// The role of a child that stands directly in its parent. The others are named after the element around them.
pub(super) const MEMBER: &str = "";

/// Looking at each attribute that an element could have, and the memory of its entry.
const STEPS_PER_ENTRY: usize = 192;

/// One data element, as its file states it.
pub(super) struct Entry<'a> {
    pub(super) kind: Kind,
    pub(super) element: AnyTyped<'a>,
    pub(super) data: &'a Data,
    stated: StatedAttributes,
    pub(super) children: Box<[(&'static str, Id)]>,
    pub(super) place: Place<'a>,
    /// What its `type` or `extends` names, unless that is built in, missing or part of a loop.
    pub(super) base: Option<Id>,
    /// Each of its members asks, so this is worked out once.
    pub(super) has_error_text: bool,
    /// The bytes of its texts, which each node that inherits them repeats.
    pub(super) text_bytes: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub(super) file: usize,
    /// The definition or overlay that it is, or lies in.
    pub(super) definition: Option<Id>,
    pub(super) locale: Option<&'a str>,
    /// Whether it is, or lies in, a member of a collection or the chosen member of a choice.
    pub(super) is_in_item: bool,
    depth: u32,
}

impl<'a> Entry<'a> {
    pub(super) fn name(&self) -> Option<&'a str> {
        self.data.name.as_deref().map(str::trim)
    }

    pub(super) fn base_name(&self) -> Option<&'a str> {
        let names = [&self.data.extends, &self.data.type_name];
        names.into_iter().flatten().map(|name| name.trim()).find(|name| !name.is_empty())
    }

    /// Whether it names a type that is neither built in nor usable.
    pub(super) fn has_lost_base(&self) -> bool {
        self.base.is_none() && self.base_name().is_some_and(|name| name.parse::<Kind>().is_err())
    }

    /// The names of the attributes that have a value.
    pub(super) fn attribute_names(&self) -> impl Iterator<Item = &'static str> + use<'a> {
        let element = self.element;
        self.stated.positions().filter_map(move |at| element.attribute_name(at))
    }

    pub(super) fn attribute_values(&self) -> impl Iterator<Item = AnyValue<'a>> + use<'a> {
        let element = self.element;
        self.stated.positions().filter_map(move |at| element.attribute_value(at))
    }

    pub(super) fn attribute(&self, name: &str) -> Option<AnyValue<'a>> {
        let is_wanted = |&at: &usize| self.element.attribute_name(at) == Some(name);
        self.element.attribute_value(self.stated.positions().find(is_wanted)?)
    }

    pub(super) fn text(&self, name: &str) -> Option<&'a str> {
        self.attribute(name)?.get::<fieldbind_support::value::Text>().map(|text| text.as_str())
    }

    /// Whether the element states this attribute, even with a value that did not parse.
    pub(super) fn states(&self, name: &str) -> bool {
        self.attribute(name).is_some() || self.data.extras.unparsed(name).is_some()
    }

    fn says_the_same_as(&self, other: &Self) -> bool {
        self.kind == other.kind
            && self.data == other.data
            && self.attribute_names().eq(other.attribute_names())
            && self.attribute_values().map(Value::of).eq(other.attribute_values().map(Value::of))
    }

    pub(super) fn children_in(&self, role: &'static str) -> impl Iterator<Item = Id> + use<'_, 'a> {
        work::spend(self.children.len() / 8);
        self.children.iter().filter(move |(own, _)| *own == role).map(|&(_, id)| id)
    }
}

pub(super) struct Table<'a> {
    model: &'a Model,
    pub(super) entries: Vec<Entry<'a>>,
    /// The definitions that count, in their order.
    pub(super) definitions: Vec<Id>,
    by_name: HashMap<&'a str, Id>,
    /// Each with its target.
    pub(super) overlays: Vec<(Id, Id)>,
    /// The overlays that apply to each of the few definitions that have any.
    applied_overlays: HashMap<Id, Vec<Id>>,
    pub(super) data: Vec<Id>,
    /// The entries of the file itself and of its includes come first. The others are those of libraries.
    pub(super) own_entries: usize,
    /// Whether reading found what may be an unparsed attribute. Few files have one, and the others skip the search.
    pub(super) has_unparsed: bool,
    /// The findings of each file.
    pub(super) found: Vec<Findings>,
    /// For each file: `Some(true)` while it is being spliced in, `Some(false)` after.
    open: Vec<Option<bool>>,
}

impl<'a> Table<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let mut table = Self {
            model,
            entries: Vec::new(),
            definitions: Vec::new(),
            by_name: HashMap::default(),
            overlays: Vec::new(),
            applied_overlays: HashMap::default(),
            data: Vec::new(),
            own_entries: 0,
            has_unparsed: model
                .files
                .iter()
                .flat_map(|file| file.xml.document.diagnostics())
                .any(|found| !found.code().starts_with("unknown-")),
            found: model.files.iter().map(|file| file.found.clone()).collect(),
            open: vec![None; model.files.len()],
        };
        for file in (0..model.files.len()).filter(|&file| model.files[file].is_given) {
            let mut children = Vec::new();
            table.splice(
                Place { file, definition: None, locale: None, is_in_item: false, depth: 0 },
                MEMBER,
                &mut children,
            );
            if file == 0 {
                table.own_entries = table.entries.len();
                table.data = children
                    .into_iter()
                    .filter(|(role, _)| *role == MEMBER)
                    .map(|(_, id)| id)
                    .collect();
            }
        }
        table.entries.shrink_to_fit();
        table.attach_overlays();
        table.link_bases();
        table
    }

    pub(super) fn definition(&self, name: &str) -> Option<Id> {
        self.by_name.get(name.trim()).copied()
    }

    /// A definition, or by the path `Type/member` something inside one.
    pub(super) fn type_named(&self, name: &str) -> Option<Id> {
        let by_path = || {
            let (head, path) = name.trim().split_once('/')?;
            path.split('/').try_fold(self.definition(head)?, |parent, step| {
                let base = |&id: &Id| self.definition(self.entries[id].base_name()?);
                let levels =
                    std::iter::successors(Some(parent), base).take(self.model.options.limits.depth);
                let levels =
                    levels.take_while(|&id| work::spend(3 + self.entries[id].children.len()));
                let mut children = levels.flat_map(|id| &self.entries[id].children);
                children.find(|(_, id)| self.entries[*id].name() == Some(step)).map(|&(_, id)| id)
            })
        };
        self.definition(name).or_else(by_path)
    }

    /// The overlays that apply to an entry, in their order.
    pub(super) fn overlays_on(&self, id: Id) -> &[Id] {
        self.applied_overlays.get(&id).map_or(&[], Vec::as_slice)
    }

    pub(super) fn is_definition(&self, id: Id) -> bool {
        self.entries[id].place.definition == Some(id) && self.entries[id].data.overlays.is_none()
    }

    /// The name of the definition that the overlay around this entry is for.
    pub(super) fn overlaid_name(&self, id: Id) -> Option<&'a str> {
        self.entries[self.entries[id].place.definition?].data.overlays.as_deref()
    }

    pub(super) fn is_in_overlay(&self, id: Id) -> bool {
        self.overlaid_name(id).is_some()
    }

    fn splice(&mut self, place: Place<'a>, role: &'static str, into: &mut Vec<(&'static str, Id)>) {
        let Some((name, root)) = self.model.files[place.file].xml.document.any_root() else {
            return;
        };
        self.open[place.file] = Some(true);
        match root.get::<Csml>() {
            Some(csml) => {
                let place =
                    Place { locale: csml.default_locale.as_deref().or(place.locale), ..place };
                root.children()
                    .for_each(|(name, child)| self.add_item(name, child, place, role, into));
            }
            None => self.add_item(name, root, place, role, into),
        }
        self.open[place.file] = Some(false);
        for file in self.model.files[place.file].companions.clone() {
            if self.open[file].is_none() {
                self.splice(Place { file, ..place }, role, into);
            }
        }
    }

    fn add_item(
        &mut self,
        name: &'static str,
        element: AnyTyped<'a>,
        place: Place<'a>,
        role: &'static str,
        into: &mut Vec<(&'static str, Id)>,
    ) {
        if !work::spend(STEPS_PER_ENTRY) {
            return;
        }
        let limit = self.model.options.limits.depth;
        if place.depth as usize >= limit {
            let message = format!(
                "with the includes, elements are nested beyond the limit of {limit}; {}",
                crate::shared::limits::Limit::Depth
            );
            return self.report(place.file, element.position(), Severity::Error, "limit", message);
        }
        let place = Place { depth: place.depth + 1, ..place };
        // A bit has the metadata of a data element, and no value.
        let kind = if name == "Bit" { Some(Kind::Null) } else { name.parse().ok() };
        match (name, kind.zip(element.get::<Data>())) {
            (_, Some((kind, data))) => {
                let id = self.add_entry(kind, element, data, place, role);
                into.push((role, id));
            }
            ("Includes", _) => {
                element.children().for_each(|(_, link)| self.include(link, place, role, into))
            }
            // Tags have names of their own, which nothing refers to.
            ("TagDefinitions" | "Value", _) => {}
            _ => element
                .children()
                .for_each(|(inner, child)| self.add_item(inner, child, place, name, into)),
        }
    }

    fn include(
        &mut self,
        link: AnyTyped<'a>,
        place: Place<'a>,
        role: &'static str,
        into: &mut Vec<(&'static str, Id)>,
    ) {
        let includes = &self.model.files[place.file].includes;
        let Some(&file) = link.get::<LinkData>().and_then(|it| includes.get(it.value.as_deref()?))
        else {
            return;
        };
        match self.open[file] {
            None => self.splice(Place { file, ..place }, role, into),
            Some(true) => {
                let message = "this include leads back to a file that is being included".into();
                self.report(
                    place.file,
                    link.position(),
                    Severity::Warning,
                    "circular-include",
                    message,
                );
            }
            Some(false) => {}
        }
    }

    fn add_entry(
        &mut self,
        kind: Kind,
        element: AnyTyped<'a>,
        data: &'a Data,
        mut place: Place<'a>,
        role: &str,
    ) -> Id {
        let id = self.entries.len();
        place.locale = data.later.default_locale.as_deref().or(place.locale);
        place.is_in_item &= role == MEMBER;
        if role == "Definitions" {
            place.definition = Some(id);
        }
        self.entries.push(Entry {
            kind,
            element,
            data,
            stated: StatedAttributes::of(element),
            children: Box::default(),
            place,
            base: None,
            has_error_text: false,
            text_bytes: 0,
        });
        let has_error_text = super::texts::elements(&self.entries[id], "error").next().is_some();
        let entry = &mut self.entries[id];
        entry.has_error_text = has_error_text;
        entry.text_bytes = super::texts::size(entry);
        if self.is_definition(id) {
            self.define(id);
        }
        let mut children = Vec::new();
        place.is_in_item |= matches!(shape(kind), Shape::Choice | Shape::Collection);
        element
            .children()
            .for_each(|(name, child)| self.add_item(name, child, place, MEMBER, &mut children));
        children.retain(|(role, _)| *role != "Definitions");
        self.entries[id].children = children.into();
        id
    }

    fn define(&mut self, id: Id) {
        let Some(name) = self.entries[id].name().filter(|name| !name.is_empty()) else {
            return self.fault(
                id,
                Severity::Error,
                "missing-name",
                "a definition needs a name".into(),
            );
        };
        let first = *self.by_name.entry(name).or_insert(id);
        if first == id {
            self.definitions.push(id);
        } else if !self.entries[first].says_the_same_as(&self.entries[id]) {
            let message =
                format!("{} is defined already, so this definition is dropped", Quoted(name));
            self.fault(id, Severity::Warning, "duplicate-definition", message);
        }
    }

    fn attach_overlays(&mut self) {
        for id in 0..self.entries.len() {
            let entry = &self.entries[id];
            let Some(name) =
                entry.data.overlays.as_ref().filter(|_| entry.place.definition == Some(id))
            else {
                continue;
            };
            match self.definition(name) {
                None => self.undefined(id, name),
                Some(target) => {
                    if super::kinds::is_same(entry.kind, self.entries[target].kind) {
                        self.applied_overlays.entry(target).or_default().push(id);
                    }
                    self.overlays.push((id, target));
                }
            }
        }
    }

    /// Cuts loops and overlong chains, so that whoever follows bases comes to an end.
    fn link_bases(&mut self) {
        for id in 0..self.entries.len() {
            let Some(name) = self.entries[id].base_name() else { continue };
            self.entries[id].base = self.type_named(name);
            if self.entries[id].base.is_none() && name.parse::<Kind>().is_err() {
                self.undefined(id, name);
            }
        }
        let limit = self.model.options.limits.depth;
        let (mut lengths, mut seen) =
            (vec![None; self.entries.len()], vec![false; self.entries.len()]);
        for start in 0..self.entries.len() {
            let (mut path, mut next) = (Vec::new(), Some(start));
            while let Some(id) = next.filter(|&id| !std::mem::replace(&mut seen[id], true)) {
                path.push(id);
                next = self.entries[id].base;
            }
            let looping = next.filter(|&id| lengths[id].is_none());
            for &id in path.iter().skip_while(|&&id| Some(id) != looping) {
                let name = Quoted(self.entries[id].base_name().unwrap_or_default());
                self.fault(
                    id,
                    Severity::Error,
                    "circular-type",
                    format!("{name} leads back to this definition"),
                );
                self.entries[id].base = None;
            }
            for &id in path.iter().rev() {
                let length =
                    self.entries[id].base.and_then(|base| lengths[base]).map_or(0, |it| it + 1);
                if length > limit {
                    self.fault(
                        id,
                        Severity::Error,
                        "limit",
                        format!(
                            "the chain of bases exceeds the limit of {limit}; {}",
                            crate::shared::limits::Limit::Depth
                        ),
                    );
                    self.entries[id].base = None;
                }
                lengths[id] = Some(if length > limit { 0 } else { length });
            }
        }
    }

    fn undefined(&mut self, id: Id, name: &str) {
        self.fault(
            id,
            Severity::Error,
            "undefined-type",
            format!("the type {} is not defined", Quoted(name.trim())),
        );
    }

    fn fault(&mut self, id: Id, severity: Severity, code: &'static str, message: String) {
        let entry = &self.entries[id];
        self.report(entry.place.file, entry.element.position(), severity, code, message);
    }

    fn report(
        &mut self,
        file: usize,
        at: Position,
        severity: Severity,
        code: &'static str,
        message: String,
    ) {
        self.found[file].add(at, severity, code, message);
    }
}
