//! The page of a KNX file: the building, the topology and the group addresses, with links between them.

use std::collections::HashMap;
use std::io::{self, Write};

use fieldbind::knx::{
    Device, Function, Group, GroupRange, GroupType, Installation, Link, Object, Resolved, Space,
};
use maud::{Markup, html};

use super::{budget, range_label};
use crate::html::{Html, facts, shown, words};
use crate::output::text::{count, text};

const BUILDING: (&str, &str) = ("building", "Building");
const TOPOLOGY: (&str, &str) = ("topology", "Topology");
const ADDRESSES: (&str, &str) = ("addresses", "Group addresses");
const PRODUCTS: (&str, &str) = ("products", "Products");
const OBJECT_COLUMNS: [(&str, u8); 5] =
    [("Object", 11), ("Text", 35), ("Type", 10), ("Flags", 10), ("Group addresses", 34)];

pub(super) fn write(
    file: &Resolved<'_>,
    findings: &[fieldbind::Diagnostic],
    output: &mut dyn Write,
) -> io::Result<()> {
    let total =
        |number: fn(Installation<'_>) -> usize| file.installations().map(number).sum::<usize>();
    let (devices, groups) = (total(|it| it.devices().len()), total(|it| it.groups().len()));
    let is_project = file.id().is_some();
    let sections = [
        (BUILDING, total(|it| it.spaces().len()) > 0),
        (TOPOLOGY, devices > 0),
        (ADDRESSES, is_project),
        (PRODUCTS, !is_project),
    ];
    let sections: Vec<_> = sections
        .into_iter()
        .filter_map(|(section, is_there)| is_there.then_some(section))
        .collect();
    let modified = file.information().and_then(|information| information.last_modified.as_ref());
    let summary = [
        (devices > 0).then(|| count(devices, "device", "devices")),
        is_project.then(|| count(groups, "group address", "group addresses")),
        (!is_project).then(|| count(file.products().len(), "product", "products")),
        modified.map(|time| format!("last changed {:.10}", time.to_string())),
    ];
    let title =
        file.name().unwrap_or(if is_project { "KNX group addresses" } else { "KNX products" });
    let mut page =
        Html::begin(output, title, &Vec::from_iter(summary.into_iter().flatten()), &sections)?;
    let writer = Writer::new(file);
    for section in sections {
        page.section(section)?;
        if section == PRODUCTS {
            writer.products(&mut page)?;
        }
        for (number, installation) in file.installations().enumerate() {
            let content = |page: &mut Html<'_>| match section {
                BUILDING => installation.spaces().try_for_each(|space| writer.space(space, page)),
                TOPOLOGY => writer.topology(installation, page),
                _ => installation.group_ranges().try_for_each(|range| writer.range(range, page)),
            };
            match file.installations().len() {
                1 => content(&mut page)?,
                _ => page.nest(
                    html! { h3 { "Installation " (number) " " (shown(installation.name())) } },
                    content,
                )?,
            }
        }
    }
    page.end(findings)
}

struct Writer<'a> {
    file: &'a Resolved<'a>,
    /// A number for the anchor of each element. The ids of a faulty file may repeat.
    anchors: HashMap<*const (), usize>,
}

fn identity<T>(element: &T) -> *const () {
    std::ptr::from_ref(element).cast()
}

impl<'a> Writer<'a> {
    fn new(file: &'a Resolved<'a>) -> Self {
        let elements = file.installations().flat_map(|installation| {
            let groups = installation.groups().map(|group| identity(group.element()));
            let spaces = installation.all_spaces().map(|space| identity(space.element()));
            groups
                .chain(spaces)
                .chain(installation.devices().map(|device| identity(device.element())))
        });
        Self { file, anchors: elements.zip(0..).collect() }
    }

    fn anchor<T>(&self, element: &T) -> String {
        format!("n{}", text(self.anchors.get(&identity(element))))
    }

    /// Joins pieces that may repeat long names, as far as the budget has room for them.
    fn joined(&self, pieces: impl Iterator<Item = Markup>) -> Markup {
        html! { @for piece in pieces.take_while(|piece| budget::admits_briefly(self.file, &piece.0)) { (piece) " " } }
    }

    fn to_device(&self, device: Device<'_>) -> Markup {
        html! { a href={ "#" (self.anchor(device.element())) } { span.number { (text(device.address())) } " " (shown(device.name())) } }
    }

    fn to_group(&self, group: Group<'_>) -> Markup {
        html! { a href={ "#" (self.anchor(group.element())) } { span.number { (text(group.address())) } " " (shown(group.name())) } }
    }

    fn to_space(&self, space: Space<'_>) -> Markup {
        html! { a href={ "#" (self.anchor(space.element())) } { (shown(space.name())) } }
    }

    fn space(&self, space: Space<'_>, page: &mut Html<'_>) -> io::Result<()> {
        let kind = space.usage().map_or_else(|| text(space.kind()), String::from);
        let summary = html! {
            strong id=(self.anchor(space.element())) { (shown(space.name())) }
            span.note { " " (shown(space.number())) @if kind != space.name() { " · " (shown(&kind)) } }
        };
        let devices =
            self.joined(space.devices().map(|device| html! { p { (self.to_device(device)) } }));
        let functions = space.functions().map(|function: Function<'_>| {
            (
                function.name(),
                self.joined(
                    function.roles().map(|role| html! { p { (self.to_group(role.group())) } }),
                ),
            )
        });
        let body = facts(
            [("Description", words(space.description())), ("Devices", devices)]
                .into_iter()
                .chain(functions),
        );
        page.fold(true, summary, body, |page| {
            space.spaces().try_for_each(|inner| self.space(inner, page))
        })
    }

    fn topology(&self, installation: Installation<'_>, page: &mut Html<'_>) -> io::Result<()> {
        for area in installation
            .areas()
            .filter(|area| area.lines().any(|line| line.devices().next().is_some()))
        {
            page.nest(html! { h3 { "Area " (text(area.number())) " " (shown(area.name())) } }, |page| {
                area.lines().filter(|line| line.devices().next().is_some()).try_for_each(|line| {
                    let head = html! {
                        h3 {
                            "Line " (text(area.number())) "." (text(line.number())) " " (shown(line.name()))
                            @if let Some(medium) = line.medium() { span.note { " · " (shown(&medium.name)) } }
                        }
                    };
                    page.nest(head, |page| line.devices().try_for_each(|device| self.device(device, page)))
                })
            })?;
        }
        if installation.unassigned_devices().next().is_some() {
            let devices = |page: &mut Html<'_>| {
                installation.unassigned_devices().try_for_each(|device| self.device(device, page))
            };
            page.nest(html! { h3 { "On no line" } }, devices)?;
        }
        Ok(())
    }

    fn device(&self, device: Device<'_>, page: &mut Html<'_>) -> io::Result<()> {
        let summary = html! { strong id=(self.anchor(device.element())) { span.number { (text(device.address())) } " " (shown(device.name())) } };
        let product = device.product().map(|product| {
            [product.manufacturer().unwrap_or_default(), product.name(), product.order_number()]
                .join(" · ")
        });
        let body = facts([
            ("Product", words(text(product))),
            ("Place", html! { @if let Some(space) = device.space() { (self.to_space(space)) } }),
            ("Description", words(device.description())),
            ("Comment", words(device.comment())),
        ]);
        let is_linked = |object: &Object<'_>| {
            object.links().next().is_some() && object.known_activity() != Some(false)
        };
        let mut objects: Vec<_> = device.configured_objects().filter(is_linked).collect();
        objects.sort_by_key(|object| object.number());
        page.fold(false, summary, body, |page| {
            page.table(&OBJECT_COLUMNS, objects.into_iter().map(|object| self.object(object)))
        })
    }

    fn object(&self, object: Object<'_>) -> Markup {
        let types: Vec<_> = object.datapoint_types().map(|id| id.to_string()).collect();
        let link = |link: Link<'_>| html! { p { (self.to_group(link.group())) @if !link.is_sending() { span.note { " (listens)" } } } };
        html! {
            tr.item {
                td.number { (text(object.number())) }
                td { (shown(object.text())) " " span.note { (shown(object.function_text())) } }
                td { @if types.is_empty() { (text(object.size())) } @else { (types.join(", ")) } }
                td.number { @if object.definition().is_some() { (object.flags()) } }
                td.wide { (self.joined(object.links().map(link))) }
            }
        }
    }

    fn range(&self, range: GroupRange<'_>, page: &mut Html<'_>) -> io::Result<()> {
        let head = html! { h3 { span.number { (text(range_label(range))) } " " (shown(range.name())) " " span.note { (shown(range.description())) } } };
        page.nest(head, |page| {
            let columns = [("Address", 10), ("Name", 32), ("Type", 18), ("Used by", 40)];
            let mut groups: Vec<_> = range.groups().collect();
            groups.sort_by_key(|group| group.address());
            page.table(&columns, groups.into_iter().map(|group| self.group(group)))?;
            range.ranges().try_for_each(|inner| self.range(inner, page))
        })
    }

    fn group(&self, group: Group<'_>) -> Markup {
        let links = group.links().filter_map(|link| {
            let object = link.object();
            Some(html! { p { (self.to_device(object.device()?)) " " span.note { (shown(object.text())) ": " (shown(object.function_text())) } } })
        });
        let functions = group.functions().map(|function| html! { p { (self.to_space(function.space())) " " span.note { (shown(function.name())) } } });
        html! {
            tr.item id=(self.anchor(group.element())) {
                td.number { (group.address().map_or("?".into(), |address| address.to_string())) }
                td { (shown(group.name())) @if !group.description().is_empty() { " " p.note.text { (shown(group.description())) } } }
                td {
                    @if let Some(ty) = group.datapoint_type() {
                        (ty.id()) " "
                        span.note { (text(fieldbind::dpt::get(ty.id()).map(|known| known.name()))) @if matches!(ty, GroupType::Inferred(_)) { " (inferred)" } }
                    }
                }
                td.wide { (self.joined(links.chain(functions))) }
            }
        }
    }

    fn products(&self, page: &mut Html<'_>) -> io::Result<()> {
        let rows = self.file.products().map(|product| {
            html! { tr.item { @for cell in [product.order_number(), product.name(), product.manufacturer().unwrap_or_default()] { td { (shown(cell)) } } } }
        });
        page.table(&[("Order number", 20), ("Name", 55), ("Manufacturer", 25)], rows)?;
        self.file.applications().try_for_each(|program| {
            let summary = html! { strong { (shown(program.name())) } span.note { " · " (shown(program.id())) } };
            page.fold(false, summary, html! {}, |page| page.table(&OBJECT_COLUMNS, program.objects().map(|object| self.object(object))))
        })
    }
}
