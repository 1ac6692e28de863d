//! The keys and passwords of a project, for `--include-secrets`. Nothing else in the command touches them.

use std::fmt::Display;

use fieldbind::knx::{Device, Group, Installation, Resolved};
use fieldbind::support::value::Secret;
use indexmap::IndexMap;

pub(super) type Secrets = IndexMap<String, String>;

fn entry(
    name: impl Into<String>,
    secret: &Option<Secret<impl Display>>,
) -> Option<(String, String)> {
    Some((name.into(), secret.as_ref()?.expose().to_string()))
}

pub(super) fn of_project(file: &Resolved<'_>) -> Secrets {
    let Some(project) = file.information() else { return Secrets::new() };
    let own = [
        entry("password", &project.project_password),
        entry("tracing_password", &project.project_tracing_password),
    ];
    let certificates = project.device_certificates().iter().flat_map(|it| {
        [
            entry(format!("fdsk {}", it.serial_number), &it.fdsk),
            entry(format!("password {}", it.serial_number), &it.password),
        ]
    });
    own.into_iter().chain(certificates).flatten().collect()
}

pub(super) fn of_installation(installation: Installation<'_>) -> Secrets {
    let it = installation.element();
    [entry("bcu_key", &it.bcu_key), entry("backbone_key", &it.ip_routing_backbone_key)]
        .into_iter()
        .flatten()
        .collect()
}

pub(super) fn of_device(device: Device<'_>) -> Secrets {
    let own = device.element().security.iter().flat_map(|it| {
        [
            entry("tool_key", &it.tool_key),
            entry("authentication_code", &it.device_authentication_code),
            entry("management_password", &it.device_management_password),
        ]
    });
    let interfaces = device.element().bus_interfaces().iter().enumerate();
    let tunnels = interfaces
        .map(|(position, it)| entry(format!("interface_password {}", position + 1), &it.password));
    own.chain(tunnels).flatten().collect()
}

pub(super) fn of_group(group: Group<'_>) -> Secrets {
    entry("key", &group.element().key).into_iter().collect()
}

/// Each with its owner, its name and its value.
pub(super) fn all(file: &Resolved<'_>) -> Vec<[String; 3]> {
    let mut owners = vec![("project".to_owned(), of_project(file))];
    for installation in file.installations() {
        owners.push(("installation".to_owned(), of_installation(installation)));
        let name = |address: Option<String>, name: &str| address.unwrap_or_else(|| name.to_owned());
        owners.extend(
            installation
                .devices()
                .map(|it| (name(it.address().map(|it| it.to_string()), it.name()), of_device(it))),
        );
        owners.extend(
            installation
                .groups()
                .map(|it| (name(it.address().map(|it| it.to_string()), it.name()), of_group(it))),
        );
    }
    let rows = |(owner, secrets): (String, Secrets)| {
        secrets.into_iter().map(move |(name, value)| [owner.clone(), name, value])
    };
    owners.into_iter().flat_map(rows).collect()
}
