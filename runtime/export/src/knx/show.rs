//! The summary of a KNX file.

use std::fmt::Display;
use std::io;

use fieldbind::knx::{
    Application, Device, GroupRange, GroupType, Installation, Product, Resolved, Space,
};

use super::{budget, range_label, secrets};
use crate::output::text::{Page, count};

pub(super) fn show(file: &Resolved<'_>, with_secrets: bool, page: &mut Page<'_>) -> io::Result<()> {
    header(file, page)?;
    let is_one = file.installations().len() == 1;
    for (number, installation) in file.installations().enumerate() {
        if !is_one {
            page.heading(format_args!("Installation {number} {}", installation.name()))?;
        }
        if !file.project().is_address_list() {
            topology(file, installation, page)?;
        }
        if installation.spaces().len() > 0 {
            page.heading("Buildings")?;
            installation.spaces().try_for_each(|it| space(it, 1, page))?;
        }
        let addresses = installation.groups().count();
        match file.group_address_style() {
            Some(_) => page.heading(format_args!("Group addresses: {addresses}"))?,
            None => {
                page.heading(format_args!("Group addresses: {addresses} (style not stated)"))?
            }
        }
        installation.group_ranges().try_for_each(|range| group_range(file, range, 1, page))?;
    }
    if file.id().is_none() {
        page.heading(format_args!("Products: {}", file.products().len()))?;
        let row = |product: Product<'_>| {
            [product.manufacturer().unwrap_or_default(), product.order_number(), product.name()]
                .map(String::from)
        };
        page.table(1, budget::rows(file, file.products().map(row)))?;
        file.applications().try_for_each(|it| application(file, it, page))?;
    }
    if with_secrets {
        page.heading("Keys and passwords")?;
        page.table(1, budget::rows(file, secrets::all(file).into_iter()))?;
    }
    Ok(())
}

fn header(file: &Resolved<'_>, page: &mut Page<'_>) -> io::Result<()> {
    if let Some(name) = file.name() {
        page.line(0, name)?;
    }
    let kind = match file.id() {
        _ if file.project().is_address_list() => "A list of KNX group addresses".into(),
        Some(id) => format!("KNX project {id}"),
        None => "KNX data without a project".into(),
    };
    let schema = file.schema_version().map(|version| format!("schema {version}"));
    let version = file.tool_version().unwrap_or_default();
    let tool = file.created_by().map(|tool| format!("written by {tool} {version}"));
    let facts: Vec<_> = [Some(kind), schema, tool].into_iter().flatten().collect();
    page.line(0, facts.join(", "))
}

fn topology(
    file: &Resolved<'_>,
    installation: Installation<'_>,
    page: &mut Page<'_>,
) -> io::Result<()> {
    let devices = count(installation.devices().count(), "device", "devices");
    page.heading(format_args!("Topology: {devices}"))?;
    for area in installation.areas() {
        let area_number = or(area.number(), "?");
        page.line(1, words([&area_number, area.name()]))?;
        for line in area.lines() {
            let number = format!("{area_number}.{}", or(line.number(), "?"));
            let medium = or(line.medium().map(|medium| format!("({})", medium.name)), "");
            if !budget::admits(file, &medium) {
                return Ok(());
            }
            page.line(2, words([&number, line.name(), &medium]))?;
            page.table(3, budget::rows(file, line.devices().map(device_row)))?;
        }
    }
    if installation.unassigned_devices().next().is_some() {
        page.line(1, "On no line")?;
        page.table(3, budget::rows(file, installation.unassigned_devices().map(device_row)))?;
    }
    Ok(())
}

fn device_row(device: Device<'_>) -> [String; 3] {
    let product = match device.product() {
        Some(product) => {
            words([product.manufacturer().unwrap_or_default(), product.order_number()])
        }
        None => device.element().product_ref_id.to_string(),
    };
    [or(device.address(), "-"), device.name().into(), product]
}

fn group_range(
    file: &Resolved<'_>,
    range: GroupRange<'_>,
    depth: usize,
    page: &mut Page<'_>,
) -> io::Result<()> {
    page.line(depth, words([&or(range_label(range), "?"), range.name()]))?;
    let rows = range.groups().map(|group| {
        let ty = group.datapoint_type().map(|ty| match ty {
            GroupType::Declared(id) => id.to_string(),
            inferred => format!("({})", inferred.id()),
        });
        [or(group.address(), "?"), or(ty, "-"), group.name().into()]
    });
    page.table(depth + 1, budget::rows(file, rows))?;
    range.ranges().try_for_each(|inner| group_range(file, inner, depth + 1, page))
}

fn space(own: Space<'_>, depth: usize, page: &mut Page<'_>) -> io::Result<()> {
    let counts = [
        (own.devices().count(), "device", "devices"),
        (own.functions().len(), "function", "functions"),
    ];
    let contents: Vec<_> = counts
        .into_iter()
        .filter(|&(number, ..)| number > 0)
        .map(|(number, one, many)| count(number, one, many))
        .collect();
    let contents = or((!contents.is_empty()).then(|| format!("({})", contents.join(", "))), "");
    page.line(depth, words([own.number(), own.name(), &contents]))?;
    own.spaces().try_for_each(|inner| space(inner, depth + 1, page))
}

fn application(
    file: &Resolved<'_>,
    application: Application<'_>,
    page: &mut Page<'_>,
) -> io::Result<()> {
    let with_activity =
        |activity| application.objects().filter(move |object| object.known_activity() == activity);
    let mut objects: Vec<_> = with_activity(Some(true)).collect();
    objects.sort_by_key(|object| (object.number().is_none(), object.number()));
    page.heading(format_args!("Application {} ({})", application.name(), application.id()))?;
    let all = count(application.objects().count(), "object", "objects");
    let more = if with_activity(None).next().is_some() { ", and perhaps more" } else { "" };
    page.line(1, format_args!("{all}, of which a new device has {}{more}", objects.len()))?;
    let rows = objects.into_iter().map(|object| {
        let (text, function) = (object.text().into(), object.function_text().into());
        [
            or(object.number(), "?"),
            text,
            function,
            or(object.size(), "?"),
            or(object.datapoint_types().next(), "-"),
        ]
    });
    page.table(1, budget::rows(file, rows))
}

fn or(value: Option<impl Display>, absent: &str) -> String {
    value.map_or_else(|| absent.into(), |value| value.to_string())
}

fn words<const N: usize>(words: [&str; N]) -> String {
    words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}
