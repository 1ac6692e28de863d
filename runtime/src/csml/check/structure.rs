//! Whether an element fits its type and its place.

use foldhash::HashSet;

use super::{Checker, Subject};
use crate::csml::kinds::{Shape, is_open, is_same, names, shape};
use crate::csml::layers::Layer;
use crate::csml::members::attribute_name;
use crate::csml::node::Node;
use crate::csml::table::MEMBER;
use crate::csml::{Kind, Value};
use crate::findings::Quoted;

const MISMATCH: &str = "mismatched-kind";
const MISPLACED: &str = "misplaced-attribute";
const STRUCTURAL: &str = "structural-change";

impl Checker {
    pub(super) fn structure(&mut self, subject: &Subject<'_, '_>, is_in_extension: bool) {
        self.base(subject);
        self.context(subject);
        if let Some(place) = subject.place.filter(|place| !place.is_empty()) {
            self.against_place(subject, place, is_in_extension);
        }
        self.role(subject);
        for &(role, id) in &subject.entry.children {
            let (kind, own) = (subject.entry.kind, shape(subject.entry.kind));
            let fits = match role {
                MEMBER => own != Shape::Primitive,
                "Choices" => own == Shape::Choice,
                "NamedValues" => own == Shape::Primitive,
                "NamedBits" => kind == Kind::BitString,
                "MemberTypeDefinition" => own == Shape::Collection,
                _ => true,
            };
            if !fits {
                let what = if role == MEMBER { "members" } else { role };
                self.error(
                    &subject.node.table().entries[id],
                    "misplaced-element",
                    format!("`{kind}` cannot have {what}"),
                );
            }
        }
    }

    fn base(&mut self, Subject { node, entry, .. }: &Subject<'_, '_>) {
        let Some(name) = entry.base_name() else { return };
        let base = entry.base.map(|id| &node.table().entries[id]);
        match base.map(|base| base.kind).or_else(|| name.parse().ok()) {
            Some(kind) if !is_same(kind, entry.kind) && !is_open(kind) => {
                self.error(
                    entry,
                    MISMATCH,
                    format!("{} is of the kind {kind}, not {}", Quoted(name), entry.kind),
                );
            }
            _ => {}
        }
    }

    /// Some attributes belong only in a definition, or only on its outermost element.
    fn context(&mut self, Subject { node, id, entry, .. }: &Subject<'_, '_>) {
        let data = entry.data;
        if data.extends.is_some() && data.type_name.is_some() {
            self.error(entry, MISPLACED, "`type` and `extends` exclude each other".into());
        }
        if data.overlays.is_some() && entry.place.definition != Some(*id) {
            self.error(entry, MISPLACED, "`overlays` belongs directly under `Definitions`".into());
        } else if data.overlays.is_some() && (data.name.is_some() || entry.base_name().is_some()) {
            self.error(entry, MISPLACED, "an overlay has no `name`, `type` or `extends`".into());
        }
        if !node.is_instance() {
            return;
        }
        if data.extends.is_some() {
            self.error(entry, MISPLACED, "`extends` belongs in a definition".into());
        }
        for name in ["optional", "absent"].into_iter().filter(|name| entry.states(name)) {
            self.warning(entry, MISPLACED, format!("`{name}` belongs in a definition"));
        }
        if entry.kind == Kind::Any && node.is_first_version(entry) {
            self.error(
                entry,
                MISMATCH,
                "an instance has to put real data in the place of `Any`".into(),
            );
        }
    }

    fn against_place(&mut self, subject: &Subject<'_, '_>, place: &[Layer], is_in_extension: bool) {
        let (Subject { node, id, entry, .. }, table) = (subject, subject.node.table());
        let earlier = node.child(MEMBER, place.to_vec(), None);
        if is_open(earlier.kind()) {
            self.substitute(subject, &earlier);
        } else if !is_same(earlier.kind(), entry.kind) {
            self.error(
                entry,
                MISMATCH,
                format!("the kind defined here is {}, not {}", earlier.kind(), entry.kind),
            );
        } else if table.is_unrelated(*id, place) {
            let expected = table
                .nearest_definition(place)
                .and_then(|id| table.entries[id].name())
                .unwrap_or_default();
            let message =
                format!("the type has to be {} or one that derives from it", Quoted(expected));
            self.error(entry, "mismatched-type", message);
        }
        let is_changed = |name| {
            entry.states(name)
                && earlier.effective(name).map(|it| it.value)
                    != node.effective(name).map(|it| it.value)
        };
        for name in ["optional", "absent", "contextTag"]
            .into_iter()
            .filter(|&name| !is_in_extension && is_changed(name))
        {
            self.warning(
                entry,
                STRUCTURAL,
                format!("changing `{name}` needs a definition with `extends`"),
            );
        }
        if is_changed("bit") {
            self.error(entry, STRUCTURAL, "a named bit cannot move".into());
        }
        if !node.is_instance() && entry.data.absent == Some(true) && !earlier.flag("optional") {
            self.warning(entry, STRUCTURAL, "only an optional member can be absent".into());
        }
    }

    /// Data in the place of an `Any`.
    fn substitute(&mut self, Subject { node, id, entry, .. }: &Subject<'_, '_>, any: &Node<'_>) {
        let (allowed, table) = (any.listed("allowedTypes"), node.table());
        let bases = table.chain(*id).skip(1).filter_map(|id| table.entries[id].name());
        if !allowed.is_empty()
            && entry.kind != Kind::Any
            && !bases.chain([entry.kind.as_str()]).any(|it| allowed.contains(&it))
        {
            self.error(
                entry,
                "type-not-allowed",
                format!("only {} may stand here", Quoted(&allowed.join(";"))),
            );
        }
    }

    /// What a named value, a bit or an extension has to be.
    fn role(&mut self, Subject { node, entry, place, .. }: &Subject<'_, '_>) {
        let Some(parent) = node.parent() else { return };
        let expected = match node.0.role {
            "NamedValues" => {
                Some(if parent.kind() == Kind::Enumerated { Kind::Unsigned } else { parent.kind() })
            }
            "NamedBits" if place.is_none() && !entry.states("bit") => {
                return self.error(
                    entry,
                    "missing-attribute",
                    "a new `Bit` needs its position in `bit`".into(),
                );
            }
            "Extensions" => match extension_kind(&attribute_name(&node.name()), parent.kind()) {
                Some(None) => {
                    return self.error(
                        entry,
                        "invalid-extension",
                        "this attribute cannot be extended".into(),
                    );
                }
                None if node.is_first_version(entry) && !node.name().starts_with('.') => {
                    return self.warning(
                        entry,
                        "invalid-extension",
                        "a proprietary name has to start with `.`".into(),
                    );
                }
                kind => kind.flatten(),
            },
            _ => None,
        };
        if let Some(expected) = expected.filter(|&expected| expected != entry.kind) {
            self.error(
                entry,
                MISMATCH,
                format!("the kind here has to be {expected}, not {}", entry.kind),
            );
        }
    }

    pub(super) fn chosen(&mut self, parent: &Subject<'_, '_>) {
        let (node, table) = (parent.node, parent.node.table());
        let (choices, allowed) =
            (table.merge(&node.0.layers, "Choices"), node.listed("allowedChoices"));
        let is_unknown = |name| !choices.stacks.is_empty() && choices.get(name).is_none();
        for name in names(parent.entry.text("allowedChoices").unwrap_or_default())
            .filter(|&it| is_unknown(Some(it)))
        {
            self.warning(
                parent.entry,
                "dangling-reference",
                format!("`allowedChoices` names {}, which is no choice", Quoted(name)),
            );
        }
        for (position, id) in parent.entry.children_in(MEMBER).enumerate() {
            let entry = &table.entries[id];
            let name = Quoted(entry.name().unwrap_or_default());
            if position > 0 {
                self.error(entry, "surplus-member", "a choice holds one member at a time".into());
            } else if entry.name().is_none() {
                self.error(entry, "missing-name", "the chosen member needs a name".into());
            } else if is_unknown(entry.name()) {
                self.error(entry, "unknown-member", format!("{name} is not one of the choices"));
            } else if !allowed.is_empty() && !allowed.contains(&name.0) {
                self.error(
                    entry,
                    "choice-not-allowed",
                    format!("{name} is not among the `allowedChoices`"),
                );
            }
            let place = choices.get(entry.name());
            self.visit(
                &node.child(MEMBER, table.stack(id, place.unwrap_or_default()), None),
                place,
                false,
            );
        }
    }

    pub(super) fn collection(&mut self, parent: &Subject<'_, '_>) {
        let (node, table) = (parent.node, parent.node.table());
        self.member_type(parent);
        let (ty, stated): (_, Vec<_>) =
            (table.member_type(&node.0.layers), parent.entry.children_in(MEMBER).collect());
        let mut seen = HashSet::default();
        for (&id, index) in stated.iter().zip(node.indexes(&stated)) {
            let entry = &table.entries[id];
            let key = match (node.kind(), entry.name()) {
                (Kind::Array, Some(name)) if name.parse() != Ok(index) => {
                    self.error(
                        entry,
                        "invalid-index",
                        format!("{} is not an index from 1", Quoted(name)),
                    );
                    None
                }
                (Kind::Array, _) => Some(index.to_string()),
                (Kind::List | Kind::SequenceOf, Some(_)) if node.is_first_version(entry) => {
                    self.warning(
                        entry,
                        MISPLACED,
                        format!("the members of a {} have no names", node.kind()),
                    );
                    None
                }
                (_, name) => name.map(str::to_owned),
            };
            if let Some(key) = key.and_then(|key| seen.replace(key)) {
                self.error(
                    entry,
                    "duplicate-name",
                    format!("there is a member {} already", Quoted(&key)),
                );
            }
            if ty.layers.is_empty() && !is_open(ty.kind) && !is_same(ty.kind, entry.kind) {
                self.error(
                    entry,
                    MISMATCH,
                    format!("the members are of the kind {}, not {}", ty.kind, entry.kind),
                );
            }
            self.visit(
                &node.child(MEMBER, table.stack(id, &ty.layers), None),
                Some(&ty.layers),
                false,
            );
        }
        let size =
            if node.kind() == Kind::Array { node.array_size(&stated) } else { stated.len() as u64 };
        let limit = node.0.resolved.model.options.limits.array_gaps;
        if size.saturating_sub(stated.len() as u64) > limit as u64 {
            self.error(
                parent.entry,
                "limit",
                format!("the array has more gaps than the limit of {limit}"),
            );
        }
        let is_whole = !node.flag("partial") && !node.flag("truncated");
        let has_value = !stated.is_empty() || node.is_instance() && node.members().len() == 0;
        if let Some(fault) = (is_whole && has_value).then(|| node.admits_size(size).err()).flatten()
        {
            self.error(parent.entry, fault.code(), fault.message().into());
        }
    }

    fn member_type(&mut self, subject: &Subject<'_, '_>) {
        let (Subject { node, id, entry, .. }, table) = (subject, subject.node.table());
        let inline: Vec<_> = entry.children_in("MemberTypeDefinition").collect();
        let (stated, earlier) = (table.stated_member_type(*id), table.member_type(subject.below()));
        let restated = inline.first().filter(|&&inline| table.restates(inline, &earlier));
        match (entry.text("memberType"), stated) {
            (Some(_), _) if !inline.is_empty() => {
                self.error(
                    entry,
                    MISPLACED,
                    "`memberType` and `MemberTypeDefinition` exclude each other".into(),
                );
            }
            (Some(name), None) => self.error(
                entry,
                "undefined-type",
                format!("the type {} is not defined", Quoted(name.trim())),
            ),
            (_, Some(stated)) if restated.is_none() && !stated.narrows(&earlier) => {
                self.error(
                    entry,
                    STRUCTURAL,
                    "the type of the members is set already, and cannot change".into(),
                );
            }
            _ => {}
        }
        for (position, &id) in inline.iter().enumerate() {
            if position > 0 {
                self.error(
                    &table.entries[id],
                    "surplus-member",
                    "a `MemberTypeDefinition` holds one element".into(),
                );
            }
            let place = restated.map(|_| &earlier.layers[..]);
            self.visit(
                &node.child(
                    "MemberTypeDefinition",
                    table.stack(id, place.unwrap_or_default()),
                    None,
                ),
                place,
                false,
            );
        }
    }

    /// Whether an inherited member has a value without being stated.
    pub(super) fn has_default(node: &Node<'_>, steps_left: &mut usize) -> bool {
        *steps_left = steps_left.saturating_sub(1);
        match shape(node.kind()) {
            _ if *steps_left == 0 || !node.is_expanded() => false,
            Shape::Primitive => node.kind() == Kind::Null || node.value_layer().is_some(),
            Shape::Collection => {
                node.effective("minimumSize").is_none_or(|it| it.value == Value::Unsigned(0))
                    || node.members().len() > 0
            }
            Shape::Choice => node.members().len() > 0,
            Shape::Record => node.members().all(|member| Self::has_default(&member, steps_left)),
        }
    }
}

/// The kind of a standard attribute's extension (table X-x7). The inner `None` is for what is not metadata.
fn extension_kind(attribute: &str, parent: Kind) -> Option<Option<Kind>> {
    let is_counted =
        matches!(parent, Kind::Enumerated | Kind::ObjectIdentifier | Kind::ObjectIdentifierPattern);
    Some(Some(
        match attribute
            .strip_suffix("ForWriting")
            .filter(|&twin| twin != "not")
            .unwrap_or(attribute)
        {
            "type" | "extends" | "overlays" | "value" | "charset" | "codepage" | "length"
            | "error" | "locale" => return Some(None),
            "displayName" | "description" | "associatedWith" | "requiredWith"
            | "requiredWithout" | "notPresentWith" | "writableWhen" | "requiredWhen"
            | "memberType" | "allowedTypes" | "allowedChoices" | "units" => Kind::String,
            "writable" | "readable" | "commandable" | "optional" | "absent" | "notForWriting"
            | "notForReading" => Kind::Boolean,
            "writeEffective" | "variability" | "volatility" => Kind::Enumerated,
            "contextTag"
            | "propertyIdentifier"
            | "bit"
            | "minimumLength"
            | "maximumLength"
            | "minimumEncodedLength"
            | "maximumEncodedLength"
            | "minimumSize"
            | "maximumSize" => Kind::Unsigned,
            "minimum" | "maximum" | "resolution" => {
                if is_counted {
                    Kind::Unsigned
                } else {
                    parent
                }
            }
            _ => return None,
        },
    ))
}
