//! The channels and folders of an object tree.

use std::borrow::Cow;

use super::Object;
use super::program_use::ProgramUse;
use crate::knx::schema::{DynamicContainer, ParameterBlock, ParameterDefinition, ParameterRef};
use crate::knx::setup::Setup;
use crate::knx::tree::{ROOT, Tree, TreeNode};

/// A channel or a folder, which groups a device's objects.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    program_use: ProgramUse<'a>,
    tree: &'a Tree,
    entry: &'a TreeNode,
}

debug_by_name!(Node);

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.entry, other.entry)
    }
}

impl<'a> Node<'a> {
    fn root(program_use: ProgramUse<'a>) -> Option<Self> {
        program_use.tree().map(|tree| Self { program_use, tree, entry: &tree.nodes[ROOT] })
    }

    fn at(self, position: usize) -> Option<Self> {
        (position != ROOT).then(|| Self { entry: &self.tree.nodes[position], ..self })
    }

    pub(super) fn outermost(program_use: ProgramUse<'a>) -> impl Iterator<Item = Self> {
        Self::root(program_use).into_iter().flat_map(Self::nodes)
    }

    pub(super) fn all(program_use: ProgramUse<'a>) -> impl Iterator<Item = Self> {
        let all =
            |root: Self| (0..root.tree.nodes.len()).filter_map(move |position| root.at(position));
        program_use
            .account()
            .answers(super::BYTES_PER_MENTION, Self::root(program_use).into_iter().flat_map(all))
    }

    pub(super) fn around(program_use: ProgramUse<'a>, object: &str) -> Option<Self> {
        let root = Self::root(program_use)?;
        root.at(root.tree.home(object)?)
    }

    /// Its id within the device, such as `CH-1`.
    pub fn id(self) -> &'a str {
        &self.entry.id
    }

    /// Whether it is a channel, not a folder.
    pub fn is_channel(self) -> bool {
        self.entry.is_channel
    }

    /// The program's channel or parameter block behind it.
    pub fn definition(self) -> Option<&'a DynamicContainer> {
        self.program_use.setup()?.program.find(self.id())
    }

    /// What the project calls it, or else the manufacturer.
    pub fn name(self) -> Cow<'a, str> {
        let given = self.program_use.channel_name(self.id()).map(|name| name.as_str());
        let stated = self.entry.text.as_deref().filter(|text| !text.is_empty());
        let Some(setup) = self.program_use.setup() else {
            return stated.or(given).unwrap_or_default().into();
        };
        let definition = self.definition();
        let parameter = definition.and_then(|it| it.text_parameter_ref_id.as_ref());
        let scope = setup.scope_of(self.id()).flatten();
        let fill = |text| setup.fill(text, scope, parameter);
        let defined =
            definition.and_then(|it| setup.program.text(&it.id, "Text", it.text.as_ref()));
        let names = [
            stated.map(fill),
            given.map(|name| setup.conceal(name.into(), scope, parameter)),
            defined.or_else(|| self.caption(setup)).map(fill),
            definition.and_then(|it| it.name.as_deref()).map(fill),
        ];
        names.into_iter().flatten().find(|name| !name.trim().is_empty()).unwrap_or_default()
    }

    /// A block of ETS 3 takes its text from a parameter.
    fn caption(self, setup: Setup<'a>) -> Option<&'a str> {
        let id = setup.program.find::<ParameterBlock>(self.id())?.param_ref_id.as_ref()?;
        let parameter_in = |Setup { program, .. }: Setup<'a>| {
            let reference = program.find::<ParameterRef>(id)?;
            Some((program, reference, program.find::<ParameterDefinition>(&reference.ref_id)?))
        };
        let (program, reference, definition) =
            parameter_in(setup).or_else(|| parameter_in(self.program_use.full_setup()?))?;
        let own = program.text(&reference.id, "Text", reference.text.as_ref());
        own.or(program.text(&definition.id, "Text", Some(&definition.text)))
    }

    /// The numbers of the standard functional blocks that the manufacturer says it implements.
    pub fn functional_blocks(self) -> impl Iterator<Item = u32> {
        let semantics =
            self.definition().and_then(|it| it.semantics.as_deref()).unwrap_or_default();
        self.program_use.account().answer(8 * semantics.len());
        semantics.split_whitespace().filter_map(|term| term.strip_prefix("knx:fb.")?.parse().ok())
    }

    /// The node around it.
    pub fn parent(self) -> Option<Node<'a>> {
        self.at(self.entry.parent?)
    }

    /// The nodes directly inside it.
    pub fn nodes(self) -> impl Iterator<Item = Node<'a>> {
        let children =
            self.program_use.account().answers(super::BYTES_PER_VIEW, self.entry.children.iter());
        children.filter_map(move |&position| self.at(position))
    }

    /// The objects directly in it.
    pub fn objects(self) -> impl Iterator<Item = Object<'a>> {
        let ids =
            self.program_use.account().answers(super::BYTES_PER_MENTION, self.entry.objects.iter());
        ids.map(move |id| Object::by_id(self.program_use, id))
    }

    /// The objects in it and in its folders, but not those of other channels inside it.
    pub fn all_objects(self) -> impl Iterator<Item = Object<'a>> {
        let mut pending = vec![self];
        let nodes = std::iter::from_fn(move || {
            let node = pending.pop()?;
            let folders: Vec<_> = node.nodes().filter(|inner| !inner.is_channel()).collect();
            pending.extend(folders.into_iter().rev());
            Some(node)
        });
        nodes.flat_map(Self::objects)
    }
}
