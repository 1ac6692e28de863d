//! The shape of the JSON export for ISO 15745: the device view, and the application process.

use fieldbind::iso15745::schema::{self, ParameterGroupItem};
use fieldbind::iso15745::{self, Family, Resolved};
use fieldbind::profile::{Access, DataType};
use fieldbind::support::Element;
use serde::Serialize;

use crate::output::json::{Lazy, Shown};
use crate::profile::{self, Json};

#[derive(Serialize)]
struct File<D> {
    format: &'static str,
    devices: D,
}

/// Holds one device at a time.
pub(super) fn file<'a>(file: &Resolved<'a>, devices: &[iso15745::Device<'a>]) -> impl Serialize {
    File {
        format: "iso15745",
        devices: Lazy(move || devices.iter().map(move |&picked| device(file, picked))),
    }
}

#[derive(Serialize)]
pub(super) struct Device<'a> {
    family: Shown<Family>,
    node_id: Option<u8>,
    #[serde(flatten)]
    view: profile::Device<'a>,
    parameters: Vec<Parameter<'a>>,
    parameter_groups: Vec<Group<'a>>,
    functions: Vec<Function<'a>>,
    leds: Vec<Led<'a>>,
    combined_states: Vec<CombinedState<'a>>,
    registers: Vec<Register<'a>>,
    services: Vec<Service<'a>>,
}

pub(super) fn device<'a>(file: &Resolved<'a>, device: iso15745::Device<'a>) -> Device<'a> {
    let instances = device
        .processes()
        .flat_map(|it| &it.function_instance_list)
        .flat_map(|it| &it.function_instances);
    let modbus = device
        .modbus_body()
        .into_iter()
        .flat_map(|it| &it.application_layers)
        .map(|it| &it.services.modbus_tcp);
    let services =
        modbus.flat_map(|it| it.modbus_messaging().iter().chain(it.modbus_device_management()));
    let combined = device.leds().into_iter().flat_map(|it| &it.combined_states);
    Device {
        family: Shown(device.family()),
        node_id: device.node_id(),
        view: device.view().into(),
        parameters: device.parameters().map(parameter).collect(),
        parameter_groups: device
            .processes()
            .flat_map(|it| it.parameter_group_list())
            .map(|it| group(file, it))
            .collect(),
        functions: instances
            .map(|instance| Function {
                name: &instance.name,
                r#type: file.get(&instance.function_type).map(|ty| &*ty.name),
            })
            .collect(),
        leds: device.leds().into_iter().flat_map(|it| &it.leds).map(|it| led(file, it)).collect(),
        combined_states: combined
            .map(|combined| CombinedState {
                name: file.label(&combined.labels),
                states: combined.states.iter().map(|state| &*state.target).collect(),
            })
            .collect(),
        registers: device.registers().map(register).collect(),
        services: services.map(service).collect(),
    }
}

#[derive(Serialize)]
struct Parameter<'a> {
    id: &'a str,
    name: Option<&'a str>,
    description: Option<&'a str>,
    data_type: Option<Shown<DataType>>,
    type_name: Option<&'a str>,
    access: Option<Shown<Access>>,
    persistent: bool,
    support: Option<&'static str>,
    required_with: Vec<&'a str>,
    variables: Vec<String>,
    unit: Option<&'a str>,
    offset: Option<f64>,
    multiplier: Option<f64>,
    default: Option<Quantity<'a>>,
    actual: Option<Quantity<'a>>,
    substitute: Option<Quantity<'a>>,
    allowed_values: Vec<Quantity<'a>>,
    ranges: Vec<Range<'a>>,
}

#[derive(Serialize)]
struct Quantity<'a> {
    value: Json<'a>,
    engineering: Option<f64>,
    label: Option<&'a str>,
}

#[derive(Serialize)]
struct Range<'a> {
    low: Option<Quantity<'a>>,
    high: Option<Quantity<'a>>,
    step: Option<Quantity<'a>>,
}

fn quantity(quantity: iso15745::Quantity<'_>) -> Quantity<'_> {
    Quantity {
        value: Json(quantity.value),
        engineering: quantity.engineering,
        label: quantity.label,
    }
}

fn parameter(parameter: iso15745::Parameter<'_>) -> Parameter<'_> {
    let ranges = parameter.ranges().map(|range| Range {
        low: range.low.map(quantity),
        high: range.high.map(quantity),
        step: range.step.map(quantity),
    });
    Parameter {
        id: &parameter.element().unique_id,
        name: parameter.name(),
        description: parameter.description(),
        data_type: parameter.data_type().map(Shown),
        type_name: parameter.defined_type().map(iso15745::Type::name),
        access: parameter.access().map(Shown),
        persistent: parameter.is_persistent(),
        support: parameter.support().map(schema::Support::as_str),
        required_with: parameter.required_with().map(|other| &*other.element().unique_id).collect(),
        variables: parameter.variables().map(|path| path.to_string()).collect(),
        unit: parameter.unit(),
        offset: parameter.offset(),
        multiplier: parameter.multiplier(),
        default: parameter.default().map(quantity),
        actual: parameter.actual().map(quantity),
        substitute: parameter.substitute().map(quantity),
        allowed_values: parameter.allowed_values().map(quantity).collect(),
        ranges: ranges.collect(),
    }
}

#[derive(Serialize)]
struct Group<'a> {
    id: &'a str,
    name: Option<&'a str>,
    kind_of_access: Option<&'a str>,
    parameters: Vec<&'a str>,
    groups: Vec<Group<'a>>,
}

fn group<'a>(file: &Resolved<'a>, own: &'a schema::ParameterGroup) -> Group<'a> {
    let (mut parameters, mut groups) = (Vec::new(), Vec::new());
    for member in &own.members {
        match member {
            ParameterGroupItem::Parameter(reference) => parameters.push(&*reference.target),
            ParameterGroupItem::Group(inner) => groups.push(group(file, inner)),
            _ => {}
        }
    }
    Group {
        id: &own.unique_id,
        name: file.label(&own.labels),
        kind_of_access: own.kind_of_access.as_deref(),
        parameters,
        groups,
    }
}

#[derive(Serialize)]
struct Function<'a> {
    name: &'a str,
    r#type: Option<&'a str>,
}

#[derive(Serialize)]
struct Led<'a> {
    name: Option<&'a str>,
    states: Vec<LedState<'a>>,
}

#[derive(Serialize)]
struct LedState<'a> {
    id: &'a str,
    name: Option<&'a str>,
    state: Option<&'static str>,
    color: Option<&'static str>,
}

#[derive(Serialize)]
struct CombinedState<'a> {
    name: Option<&'a str>,
    states: Vec<&'a str>,
}

fn led<'a>(file: &Resolved<'a>, led: &'a schema::Led) -> Led<'a> {
    let state = |state: &'a schema::LedState| LedState {
        id: &state.unique_id,
        name: file.label(&state.labels),
        state: state.stated(&state.state).map(|mode| mode.as_str()),
        color: state.stated(&state.color).map(|color| color.as_str()),
    };
    Led { name: file.label(&led.labels), states: led.states.iter().map(state).collect() }
}

#[derive(Serialize)]
struct Register<'a> {
    access_path: &'a str,
    address: Option<u32>,
    services: Vec<&'a str>,
    parameter: Option<Parameter<'a>>,
}

fn register(register: iso15745::Register<'_>) -> Register<'_> {
    let services = register.element.services.iter().flatten().map(|name| name.as_str()).collect();
    Register {
        access_path: &register.element.access_path,
        address: register.address,
        services,
        parameter: register.parameter.map(parameter),
    }
}

#[derive(Serialize)]
struct Service<'a> {
    name: &'a str,
    function_code: Option<u8>,
    sub_function_codes: Vec<Option<u8>>,
}

fn service(service: &schema::Service) -> Service<'_> {
    let own = service.sub_function_code;
    let has_own = own.is_some() || service.extras.unparsed("subFunctionCode").is_some();
    let listed = service.sub_functions.iter().map(|it| it.stated(&it.code).copied());
    Service {
        name: &service.name,
        function_code: service.stated(&service.function_code).copied(),
        sub_function_codes: has_own.then_some(own).into_iter().chain(listed).collect(),
    }
}
