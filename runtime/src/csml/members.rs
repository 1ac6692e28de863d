//! What lies inside a node: members, choices, extensions and the type of a collection.

use std::collections::BTreeMap;

use super::Kind;
use super::kinds::{Shape, shape};
use super::layers::MemberType;
use super::node::Node;
use super::table::{Id, MEMBER};

/// The lists that came after version 1.0. Like a collection, each replaces what it would inherit.
pub(super) const LISTS: [&str; 6] =
    ["Links", "ValueTags", "Failures", "PriorityArray", "Revisions", "History"];

impl<'a> Node<'a> {
    /// Its members: those of a record in the order of their definition, the chosen one of a choice, or those of
    /// a collection. An instance has those that it states and the required ones that it inherits.
    pub fn members(&self) -> impl ExactSizeIterator<Item = Node<'a>> + use<'a> {
        let mut members = self.all_members();
        if self.is_instance() && shape(self.kind()) == Shape::Record {
            members.retain(|member| member.is_stated() || member.is_required());
        }
        members.into_iter()
    }

    /// Only the members that its own definition or instance states. Unlike [`members`](Self::members), this
    /// fills no gap in an array.
    pub fn stated_members(&self) -> impl ExactSizeIterator<Item = Node<'a>> + use<'a> {
        let mut members = match shape(self.kind()) {
            Shape::Collection => self.items(&self.table().member_type(&self.0.layers), 0),
            _ => self.all_members(),
        };
        members.retain(Node::is_stated);
        members.into_iter()
    }

    /// The same as [`members`](Self::members), with the optional members that an instance leaves out.
    pub fn declared_members(&self) -> impl ExactSizeIterator<Item = Node<'a>> + use<'a> {
        self.all_members().into_iter()
    }

    fn all_members(&self) -> Vec<Node<'a>> {
        let table = self.table();
        match shape(self.kind()) {
            Shape::Primitive => Vec::new(),
            Shape::Record => self.merged(MEMBER),
            Shape::Choice => {
                let Some(&id) = self.latest(MEMBER).first() else { return Vec::new() };
                let choices = table.merge(&self.0.layers, "Choices");
                let choice = choices.get(table.entries[id].name()).unwrap_or_default();
                vec![self.child(MEMBER, table.stack(id, choice), None)]
            }
            Shape::Collection => {
                let most_gaps = self.0.resolved.model.options.limits.array_gaps;
                self.items(&table.member_type(&self.0.layers), most_gaps)
            }
        }
    }

    /// The member of this name.
    pub fn member(&self, name: &str) -> Option<Node<'a>> {
        self.members().find(|member| member.name() == name)
    }

    /// The alternatives of a choice.
    pub fn choices(&self) -> impl ExactSizeIterator<Item = Node<'a>> + use<'a> {
        self.merged("Choices").into_iter()
    }

    /// What a collection's members are like. `None` if they may be anything.
    pub fn member_type(&self) -> Option<Node<'a>> {
        let MemberType { kind, layers } = self.table().member_type(&self.0.layers);
        (kind != Kind::Any)
            .then(|| self.child_of_kind(kind, "MemberTypeDefinition", None, layers, None))
    }

    /// Proprietary metadata, and the metadata of standard attributes.
    pub fn extensions(&self) -> impl ExactSizeIterator<Item = Node<'a>> + use<'a> {
        self.merged("Extensions").into_iter()
    }

    /// The extension of this name. That of a standard attribute is found by the attribute's name too.
    pub fn extension(&self, name: &str) -> Option<Node<'a>> {
        let is_named =
            |node: &Node<'_>| node.name() == name || attribute_name(&node.name()) == name;
        self.extensions().find(is_named)
    }

    /// The lists of later versions that it has, such as `Links` or `PriorityArray`, each with its element's name.
    pub fn lists(&self) -> impl Iterator<Item = (&'static str, Vec<Node<'a>>)> {
        let nodes = move |role| {
            self.latest(role)
                .into_iter()
                .map(move |id| self.child(role, self.table().stack(id, &[]), None))
        };
        LISTS
            .into_iter()
            .map(move |role| (role, nodes(role).collect::<Vec<_>>()))
            .filter(|(_, list)| !list.is_empty())
    }

    /// All nodes directly inside it.
    pub(super) fn nested(&self) -> Vec<Node<'a>> {
        let lists = self.lists().flat_map(|(_, list)| list);
        let mut nodes: Vec<_> = self
            .members()
            .chain(self.choices())
            .chain(self.named_values())
            .chain(self.extensions())
            .collect();
        nodes.extend(lists.chain(self.member_type()));
        nodes
    }

    pub(super) fn is_required(&self) -> bool {
        !self.flag("optional") && !self.flag("absent")
    }

    fn merged(&self, role: &'static str) -> Vec<Node<'a>> {
        let stacks = self.table().merge(&self.0.layers, role).stacks;
        stacks.into_iter().map(|layers| self.child(role, layers, None)).collect()
    }

    /// The children of the most specific element that has any.
    fn latest(&self, role: &'static str) -> Vec<Id> {
        let mut lists =
            self.own_layers().map(|(_, entry)| entry.children_in(role).collect::<Vec<_>>());
        lists.find(|children| !children.is_empty()).unwrap_or_default()
    }

    fn items(&self, ty: &MemberType, most_gaps: usize) -> Vec<Node<'a>> {
        let (table, stated) = (self.table(), self.latest(MEMBER));
        let item = |id, index| self.child(MEMBER, table.stack(id, &ty.layers), index);
        if self.kind() != Kind::Array {
            return stated.into_iter().map(|id| item(id, None)).collect();
        }
        let mut by_index = BTreeMap::new();
        for (&id, index) in stated.iter().zip(self.indexes(&stated)) {
            by_index.entry(index).or_insert_with(|| item(id, Some(index)));
        }
        let size = self.array_size(&stated);
        // Beyond the limit the gaps stay open, and `check` says so.
        if size.saturating_sub(by_index.len() as u64) <= most_gaps as u64 {
            for index in 1..=size {
                let gap =
                    || self.child_of_kind(ty.kind, MEMBER, None, ty.layers.clone(), Some(index));
                by_index.entry(index).or_insert_with(gap);
            }
        }
        by_index.into_values().collect()
    }

    /// A child without a usable name follows the one before it.
    pub(super) fn indexes(&self, children: &[Id]) -> impl Iterator<Item = u64> {
        children.iter().scan(0, |latest: &mut u64, &id| {
            let named = self.table().entries[id].name().and_then(|name| name.parse().ok());
            *latest = named.filter(|&index| index > 0).unwrap_or(latest.saturating_add(1));
            Some(*latest)
        })
    }

    /// An array that names its indexes leaves out what keeps its default, also at the end.
    pub(super) fn array_size(&self, children: &[Id]) -> u64 {
        let is_sparse = children.iter().any(|&id| self.table().entries[id].name().is_some());
        let least = self.count("minimumSize").filter(|_| is_sparse);
        self.indexes(children).chain(least).max().unwrap_or(0)
    }
}

/// Version 1.0 names the extension of `displayName` "DisplayName".
pub(super) fn attribute_name(extension: &str) -> String {
    let mut name = extension.to_owned();
    if let Some(initial) = name.get_mut(..1) {
        initial.make_ascii_lowercase();
    }
    name
}
