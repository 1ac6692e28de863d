//! The outline of a device, with its objects, links and parameters.

use std::collections::HashSet;

use fieldbind::knx::{Device, Link, Object, Parameter};

use super::{add_secrets, mention, space_label};
use crate::knx::secrets;
use crate::outline::{Contents, Source, Thing};
use crate::output::text::text;

pub(super) fn thing(device: Device<'_>) -> Thing<'_> {
    let label = device
        .address()
        .map_or_else(|| format!("device {}", device.name()), |address| format!("device {address}"));
    Thing::new(label, move || contents(device)).alias(&*device.element().id)
}

fn contents(device: Device<'_>) -> Contents<'_> {
    let (mut contents, element) = (Contents::default(), device.element());
    // The parameters come first, since reading the whole program makes its outline needless.
    let parameters: Vec<_> = device.parameters().collect();
    contents.field("address", text(device.address()));
    let is_named = element.name.as_ref().is_some_and(|name| !name.is_empty());
    contents.field("name", device.name()).source =
        if is_named { Source::Stated } else { Source::Inherited };
    contents.field("description", device.description());
    contents.field("comment", device.comment());
    contents.field("product", &*element.product_ref_id);
    contents.field("application", device.application().map(|program| program.id()));
    contents.field("serial number", text(element.serial_number.as_ref()));
    let mut additional: Vec<_> = device.additional_addresses().collect();
    additional.sort();
    contents
        .field("additional addresses", Vec::from_iter(additional.iter().map(ToString::to_string)));
    let space = device.space();
    contents.field("space", space.map(|space| space.name())).target =
        space.map(|space| (space.element().id.to_string(), space_label(space)));
    let trade = device.trade();
    contents.field("trade", trade.map(|trade| trade.name())).target = trade.and_then(|trade| {
        Some((trade.element().id.as_ref()?.to_string(), format!("trade {}", trade.name())))
    });
    if let Some(ip) = device.ip_config() {
        contents.field("IP assignment", text(ip.assign));
        contents.field("IP address", ip.ip_address.as_deref());
        contents.field("subnet mask", ip.subnet_mask.as_deref());
        contents.field("gateway", ip.default_gateway.as_deref());
    }
    add_secrets(&mut contents, secrets::of_device(device));

    let resolved: HashSet<_> = parameters
        .iter()
        .filter_map(|parameter| parameter.instance())
        .map(std::ptr::from_ref)
        .collect();
    // Without its program, nothing tells whether a value is a password.
    for setting in element
        .parameter_instance_refs()
        .iter()
        .filter(|&setting| !resolved.contains(&std::ptr::from_ref(setting)))
    {
        contents
            .field(
                format!("parameter {}", in_program(&setting.ref_id)),
                setting.value.as_ref().map(|value| value.expose().as_str()),
            )
            .is_secret = true;
    }
    contents.things.extend(parameters.into_iter().map(|own| parameter(own, false)));
    let configured: Vec<_> = device
        .configured_objects()
        .filter(|object| object.known_activity() != Some(false))
        .collect();
    let others = device.objects().filter(|object| object.instance().is_none());
    contents.things.extend(configured.into_iter().chain(others).map(object));
    contents
}

/// An id without that of its program, which changes with each version.
fn in_program(id: &str) -> &str {
    let is_whole = id.starts_with("M-") && id.contains("_A-");
    id.splitn(3, '_').nth(2).filter(|_| is_whole).unwrap_or(id)
}

/// In a device, objects come and go with the parameters, so only their links and settings count.
pub(super) fn object(object: Object<'_>) -> Thing<'_> {
    let is_in_device = object.device().is_some();
    let contents = move || {
        let mut contents = Contents::default();
        let instance = object.instance();
        let mut add = |name, value: String, is_own: bool| {
            contents.field(name, value).source =
                if is_own || !is_in_device { Source::Stated } else { Source::Inherited };
        };
        // A text is often filled in from a parameter, whose change is reported.
        add(
            "text",
            object.text().into(),
            instance.is_some_and(|own| own.text.is_some()) && object.text_parameter().is_none(),
        );
        add(
            "function",
            object.function_text().into(),
            instance.is_some_and(|own| own.function_text.is_some()),
        );
        add(
            "description",
            object.description().into(),
            instance.is_some_and(|own| own.description.is_some()),
        );
        let has_flags = instance.is_some_and(|own| own.flags != Default::default());
        add("flags", object.flags().to_string(), has_flags);
        add("priority", text(object.known_priority()), has_flags);
        let types: Vec<_> = object.datapoint_types().map(|id| id.to_string()).collect();
        add(
            "datapoint types",
            types.join(", "),
            instance.is_some_and(|own| own.datapoint_type.is_some()),
        );
        add("size", text(object.size()), false);
        contents.things.extend(object.links().map(link));
        contents
    };
    let id = format!("object {}", in_program(&object.id()));
    let label = object.number().map_or_else(|| id.clone(), |number| format!("object {number}"));
    Thing::new(label, contents).alias(id).implied(is_in_device)
}

fn link(link: Link<'_>) -> Thing<'_> {
    mention("link", link.group(), move || {
        let mut contents = Contents::default();
        contents.field("name", link.group().name()).source = Source::Inherited;
        // An object's only address is always the one that it sends on.
        let has_choice = link.object().links().nth(1).is_some();
        contents.field("sending", link.is_sending()).source =
            if has_choice && link.is_sending() { Source::Stated } else { Source::Default };
        contents.field("acknowledged", link.is_acknowledged());
        contents
    })
}

pub(super) fn parameter(parameter: Parameter<'_>, is_in_product: bool) -> Thing<'_> {
    let is_set = is_in_product || parameter.instance().is_some();
    let contents = move || {
        let mut contents = Contents::default();
        let value = parameter
            .value()
            .map(|value| value.to_string())
            .or_else(|| parameter.raw_value().map(String::from));
        let field = contents.field("value", value);
        (field.is_secret, field.source) =
            (parameter.is_secret(), if is_set { Source::Stated } else { Source::Inherited });
        if is_in_product {
            contents.field("text", parameter.text());
            contents.field("access", text(parameter.known_access()));
        }
        contents
    };
    let id = parameter.id();
    let title = [parameter.text(), parameter.name()]
        .into_iter()
        .find(|title| !title.trim().is_empty())
        .unwrap_or_default();
    let label = format!("parameter {} ({})", title.trim(), in_program(&id));
    Thing::new(label, contents).key(format!("parameter {}", in_program(&id))).implied(!is_set)
}
