//! A device's active objects, in their channels and folders.

use foldhash::HashMap;

use super::ids;
use super::schema::{GroupObjectNode, GroupObjectNodeType, GroupObjectTree};

pub(super) const ROOT: usize = 0;
/// An id in a list and in a table, without its text.
pub(super) const BYTES_PER_ID: usize = 160;

/// All ids in it are relative to the program.
pub(super) struct Tree {
    pub(super) nodes: Vec<TreeNode>,
    /// The node of each object, by its [canonical](ids::canonical) id.
    homes: HashMap<String, usize>,
    /// An estimate of its memory.
    pub(super) bytes: usize,
}

#[derive(Default)]
pub(super) struct TreeNode {
    pub(super) id: String,
    pub(super) is_channel: bool,
    /// What the project calls it.
    pub(super) text: Option<String>,
    pub(super) parent: Option<usize>,
    pub(super) children: Vec<usize>,
    pub(super) objects: Vec<String>,
}

impl Default for Tree {
    fn default() -> Self {
        Self { nodes: vec![TreeNode::default()], homes: HashMap::default(), bytes: 0 }
    }
}

impl Tree {
    /// The tree that a project states, from schema 20.
    pub(super) fn stated(stated: &GroupObjectTree, program: &str) -> Self {
        let mut tree = Self::default();
        for id in stated.group_object_instances.iter().flatten() {
            tree.add_object(ROOT, ids::relative(id, program));
        }
        stated.nodes().iter().for_each(|node| tree.add_stated(ROOT, node, program));
        tree
    }

    /// About the memory that [`stated`](Self::stated) will take.
    pub(super) fn size_of_stated(stated: &GroupObjectTree) -> usize {
        let mut count = stated.group_object_instances.iter().flatten().count();
        let mut pending: Vec<_> = stated.nodes().iter().collect();
        while let Some(node) = pending.pop() {
            count += 2 + node.group_object_instances.iter().flatten().count();
            pending.extend(node.nodes());
        }
        count * BYTES_PER_ID
    }

    fn add_stated(&mut self, parent: usize, node: &GroupObjectNode, program: &str) {
        let is_channel = node.kind == GroupObjectNodeType::Channel;
        let added = self.add_node(parent, ids::relative(&node.ref_id, program).into(), is_channel);
        self.nodes[added].text = node.text.as_deref().map(str::to_owned);
        for id in node.group_object_instances.iter().flatten() {
            self.add_object(added, ids::relative(id, program));
        }
        node.nodes().iter().for_each(|inner| self.add_stated(added, inner, program));
    }

    pub(super) fn add_node(&mut self, parent: usize, id: String, is_channel: bool) -> usize {
        let added = self.nodes.len();
        self.bytes += 2 * BYTES_PER_ID + id.len();
        self.nodes[parent].children.push(added);
        self.nodes.push(TreeNode { id, is_channel, parent: Some(parent), ..TreeNode::default() });
        added
    }

    /// An object that is listed twice stays in its first place.
    pub(super) fn add_object(&mut self, node: usize, id: &str) {
        self.homes.entry(ids::canonical(id).into_owned()).or_insert_with(|| {
            self.bytes += BYTES_PER_ID + 2 * id.len();
            self.nodes[node].objects.push(id.to_owned());
            node
        });
    }

    pub(super) fn home(&self, object: &str) -> Option<usize> {
        self.homes.get(object).or_else(|| self.homes.get(&*ids::canonical(object))).copied()
    }
}
