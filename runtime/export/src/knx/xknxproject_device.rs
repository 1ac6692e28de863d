//! Devices and their linked objects in the JSON of the xknxproject library.

use std::borrow::Cow;

use fieldbind::dpt;
use fieldbind::knx::schema::ComObjectSize;
use fieldbind::knx::{self, GroupAddress, IndividualAddress, Product};
use fieldbind::support::Element;
use indexmap::IndexSet;
use serde::Serialize;

use super::json_device::Flags;
use super::known;
use super::xknxproject::Keyed;
use crate::output::json::Shown;

#[derive(Serialize)]
pub(super) struct Device<'a> {
    name: &'a str,
    hardware_name: &'a str,
    order_number: &'a str,
    description: &'a str,
    manufacturer_name: &'a str,
    individual_address: Shown<IndividualAddress>,
    application: Option<&'a str>,
    project_uid: Option<i32>,
    product_id: &'a str,
    hardware_id: &'a str,
    hardware_program_id: &'a str,
    space_id: Option<&'a str>,
    trade_id: Option<&'a str>,
    communication_object_ids: Vec<String>,
    channels: Keyed<Channel<'a>>,
    group_object_tree: Vec<Node<'a>>,
    serial_number: String,
    last_download: Option<String>,
    individual_address_loaded: Option<bool>,
    application_program_loaded: Option<bool>,
    communication_part_loaded: Option<bool>,
    medium_config_loaded: Option<bool>,
    parameters_loaded: Option<bool>,
}

impl<'a> Device<'a> {
    /// Makes a device, and adds its linked objects to `objects`.
    pub(super) fn new(
        device: knx::Device<'a>,
        address: IndividualAddress,
        objects: &mut Keyed<Object<'a>>,
    ) -> Self {
        let (element, product) = (device.element(), device.product());
        let (mut keys, prefix) = (Vec::new(), format!("{address}/"));
        // Its program is not read for a device that has nothing to export.
        let linked = Some(device).filter(|&it| super::preload::has_links(it));
        let configured = linked.into_iter().flat_map(knx::Device::configured_objects);
        for (id, object) in configured.filter_map(|it| Object::new(it, address)) {
            keys.push([&prefix, id].concat());
            objects.insert([&prefix, id].concat(), object);
        }
        let key = |object: knx::Object<'_>| {
            Some([&*prefix, &object.instance()?.ref_id].concat())
                .filter(|key| objects.contains_key(key))
        };
        // The library knows only the tree that a project states.
        let nodes = element.group_object_tree.iter().zip(linked).flat_map(|_| device.nodes());
        let mut channels = Keyed::new();
        Self {
            name: device.name(),
            hardware_name: product.map_or("", Product::name),
            order_number: product.map_or("", Product::order_number),
            description: device.description(),
            manufacturer_name: product.and_then(Product::manufacturer).unwrap_or_default(),
            individual_address: Shown(address),
            application: device.application().map(knx::Application::id),
            project_uid: element.puid,
            product_id: &element.product_ref_id,
            hardware_id: product.map_or("", |product| &product.hardware().id),
            hardware_program_id: element.hardware2_program_ref_id.as_deref().unwrap_or_default(),
            space_id: device.space().map(|space| &*space.element().id),
            trade_id: device.trade().and_then(|trade| trade.element().id.as_deref()),
            communication_object_ids: keys,
            group_object_tree: nodes.filter_map(|it| node(it, &key, &mut channels)).collect(),
            channels,
            serial_number: element
                .serial_number
                .as_ref()
                .map(ToString::to_string)
                .unwrap_or_default(),
            last_download: element.last_download.as_ref().map(ToString::to_string),
            individual_address_loaded: known(element, &element.individual_address_loaded, false),
            application_program_loaded: known(element, &element.application_program_loaded, false),
            communication_part_loaded: known(element, &element.communication_part_loaded, false),
            medium_config_loaded: known(element, &element.medium_config_loaded, false),
            parameters_loaded: known(element, &element.parameters_loaded, false),
        }
    }
}

#[derive(Serialize)]
struct Node<'a> {
    r#type: &'static str,
    identifier: &'a str,
    name: Cow<'a, str>,
    communication_object_ids: Vec<String>,
    nodes: Vec<Node<'a>>,
}

#[derive(Serialize)]
struct Channel<'a> {
    identifier: &'a str,
    name: Cow<'a, str>,
    communication_object_ids: Vec<String>,
    functional_blocks: Option<IndexSet<String>>,
}

/// Makes a node of the tree, unless there is no linked object in it.
fn node<'a>(
    own: knx::Node<'a>,
    key: &dyn Fn(knx::Object<'_>) -> Option<String>,
    channels: &mut Keyed<Channel<'a>>,
) -> Option<Node<'a>> {
    let (mut inner, identifier) = (Keyed::new(), own.id());
    let nodes: Vec<_> = own.nodes().filter_map(|it| node(it, key, &mut inner)).collect();
    let communication_object_ids: Vec<_> = own.objects().filter_map(key).collect();
    if nodes.is_empty() && communication_object_ids.is_empty() {
        return None;
    }
    if own.is_channel() {
        let channel = Channel {
            identifier,
            name: own.name(),
            communication_object_ids: own.all_objects().filter_map(key).collect(),
            functional_blocks: any(own.functional_blocks().map(|number| number.to_string())),
        };
        channels.insert(identifier.to_owned(), channel);
    }
    channels.extend(inner);
    let r#type = if own.is_channel() { "Channel" } else { "Folder" };
    Some(Node { r#type, identifier, name: own.name(), communication_object_ids, nodes })
}

fn any(items: impl Iterator<Item = String>) -> Option<IndexSet<String>> {
    Some(items.collect::<IndexSet<_>>()).filter(|items| !items.is_empty())
}

#[derive(Serialize)]
pub(super) struct Object<'a> {
    name: Cow<'a, str>,
    number: Option<u32>,
    text: Cow<'a, str>,
    function_text: Cow<'a, str>,
    description: &'a str,
    device_address: Shown<IndividualAddress>,
    device_application: Option<&'a str>,
    module_def: Option<Module<'a>>,
    channel: Option<&'a str>,
    dpts: IndexSet<Type>,
    object_size: Option<Shown<ComObjectSize>>,
    flags: Flags,
    group_address_links: Vec<Shown<GroupAddress>>,
    dpas: Option<IndexSet<String>>,
    text_parameter: Option<TextParameter<'a>>,
}

#[derive(Serialize)]
struct Module<'a> {
    definition: &'a str,
    root_number: Option<u32>,
}

#[derive(Serialize)]
struct TextParameter<'a> {
    identifier: String,
    value: Option<&'a str>,
}

impl<'a> Object<'a> {
    /// Makes an object, with its id as the project spells it. One that is not linked gives `None`.
    fn new(object: knx::Object<'a>, address: IndividualAddress) -> Option<(&'a str, Self)> {
        let links: Vec<_> =
            object.links().filter_map(|link| link.group().address()).map(Shown).collect();
        if links.is_empty() || object.is_leftover() {
            return None;
        }
        let (instance, device) = (object.instance()?, object.device()?);
        let in_tree = || {
            device.element().group_object_tree.as_ref().and_then(|_| Some(object.channel()?.id()))
        };
        let based = object.definition().filter(|definition| definition.base_number.is_some());
        let semantics =
            object.reference().and_then(|it| it.semantics.as_deref()).unwrap_or_default();
        let value = Self {
            name: object.name(),
            number: object.number(),
            text: object.text(),
            function_text: object.function_text(),
            description: instance.description.as_deref().unwrap_or_default(),
            device_address: Shown(address),
            device_application: device.application().map(knx::Application::id),
            module_def: object.module().zip(based).map(|(module, definition)| Module {
                definition: module.definition_id(),
                root_number: definition.stated(&definition.number).copied(),
            }),
            channel: instance.channel_id.as_deref().filter(|id| !id.is_empty()).or_else(in_tree),
            dpts: types(object),
            object_size: object.size().map(Shown),
            flags: object.known_flags().into(),
            group_address_links: links,
            dpas: any(semantics
                .split_whitespace()
                .filter_map(|it| Some(it.strip_prefix("knx:dpa.")?.into()))),
            text_parameter: object.text_parameter().map(|parameter| TextParameter {
                identifier: parameter.id(),
                value: parameter
                    .instance()
                    .and_then(|instance| Some(instance.value.as_ref()?.expose().as_str()))
                    .filter(|value| !value.is_empty() && !parameter.is_secret()),
            }),
        };
        Some((&instance.ref_id, value))
    }

    pub(super) fn links(&self) -> impl Iterator<Item = GroupAddress> {
        self.group_address_links.iter().map(|address| address.0)
    }

    pub(super) fn types(&self) -> impl Iterator<Item = Type> {
        self.dpts.iter().copied()
    }
}

/// The first list of datapoint types that is not empty, whatever the size.
fn types(object: knx::Object<'_>) -> IndexSet<Type> {
    let lists = [
        object.instance().map(|it| &it.datapoint_type),
        object.reference().map(|it| &it.datapoint_type),
        object.definition().map(|it| &it.datapoint_type),
    ];
    let stated = lists.into_iter().flatten().flatten().find(|list| !list.is_empty());
    let main = match (stated, object.size_in_bits()) {
        (Some(ids), _) => {
            return ids
                .iter()
                .filter_map(|id| id.parse::<dpt::Id>().ok())
                .map(Type::from)
                .collect();
        }
        (None, Some(1)) => 1,
        (None, Some(2)) => 2,
        (None, Some(4)) => 3,
        (None, _) => return IndexSet::new(),
    };
    [Type { main, sub: None }].into()
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize)]
pub(super) struct Type {
    main: u32,
    sub: Option<u32>,
}

impl Type {
    pub(super) fn in_common(self, other: Self) -> Option<Self> {
        (self.main == other.main).then(|| Self { sub: self.sub.filter(|_| self == other), ..self })
    }
}

impl From<dpt::Id> for Type {
    fn from(id: dpt::Id) -> Self {
        Self { main: id.main(), sub: id.sub() }
    }
}
