//! The outline of a KNX file. An ETS id is the alias of a thing, so a new address or name is one change.

mod device;

use fieldbind::knx::{
    Application, Area, Function, Group, GroupRange, Installation, Line, Product, Resolved, Role,
    Space, Trade,
};

use super::secrets::{self, Secrets};
use super::{known, range_label};
use crate::outline::{Contents, Thing};
use crate::output::text::text;

/// With `only_addresses`, it has no more than a list of addresses can have.
pub(super) fn of<'a>(file: &'a Resolved<'a>, only_addresses: bool) -> Contents<'a> {
    let of_installation = move |installation| {
        if only_addresses {
            addresses(installation, true)
        } else {
            self::installation(installation)
        }
    };
    let mut contents = match file.installations().collect::<Vec<_>>()[..] {
        [only] => of_installation(only),
        ref several => {
            let thing = |(number, &one)| {
                Thing::new(format!("installation {number}"), move || of_installation(one))
            };
            Contents {
                things: several.iter().enumerate().map(thing).collect(),
                ..Contents::default()
            }
        }
    };
    if file.id().is_none() {
        contents
            .things
            .extend(file.products().map(product).chain(file.applications().map(application)));
    } else if !only_addresses {
        contents.field("project name", file.name());
        contents.field("group address style", text(file.group_address_style()));
        add_secrets(&mut contents, secrets::of_project(file));
    }
    contents
}

fn add_secrets(contents: &mut Contents<'_>, secrets: Secrets) {
    for (name, value) in secrets {
        contents.field(name.replace('_', " "), value).is_secret = true;
    }
}

/// What others depend on comes before them.
fn installation(installation: Installation<'_>) -> Contents<'_> {
    let mut contents = addresses(installation, false);
    contents.field("installation name", installation.name());
    add_secrets(&mut contents, secrets::of_installation(installation));
    contents.things.extend(installation.spaces().map(space));
    contents.things.extend(installation.trades().map(trade));
    contents.things.extend(installation.areas().map(area));
    contents.things.extend(installation.devices().map(device::thing));
    contents
}

fn addresses(installation: Installation<'_>, is_list: bool) -> Contents<'_> {
    let mut contents = Contents::default();
    let mut ranges: Vec<_> = installation.group_ranges().collect();
    let mut done = 0;
    while let Some(&outer) = ranges.get(done) {
        ranges.extend(outer.ranges());
        done += 1;
    }
    // A list has a range without a name wherever it has no row for one.
    let ranges = ranges.into_iter().filter(|range| !is_list || !range.name().is_empty());
    contents.things.extend(ranges.map(|own| range(own, is_list)));
    contents.things.extend(installation.groups().map(|own| group(own, is_list)));
    contents
}

fn range(range: GroupRange<'_>, is_list: bool) -> Thing<'_> {
    let (element, label) = (range.element(), range_label(range).unwrap_or_else(|| "?".into()));
    let span = [range.start(), range.end()].map(|bound| bound.map(|address| address.raw().max(1)));
    let contents = move || {
        let mut contents = Contents::default();
        contents.field("addresses", span.to_vec());
        contents.field("name", range.name());
        contents.field("description", range.description());
        contents.field("unfiltered", known(element, &element.unfiltered, false));
        contents.field("security", text(known(element, &element.security, element.security())));
        contents.field("comment", (!is_list).then(|| range.comment()));
        contents
    };
    let alias = if is_list { format!("range {}", range.name()) } else { element.id.to_string() };
    Thing::new(format!("group range {label}"), contents).key(format!("range {span:?}")).alias(alias)
}

fn group_label(group: Group<'_>) -> String {
    format!("group address {}", group.address().map_or("?".into(), |address| address.to_string()))
}

/// The style of the addresses is no part of it.
fn group_key(group: Group<'_>) -> String {
    format!("group {:?}", group.address().map(|address| address.raw()))
}

fn group(group: Group<'_>, is_list: bool) -> Thing<'_> {
    let element = group.element();
    let contents = move || {
        let mut contents = Contents::default();
        contents.field("address", text(group.address())).target =
            Some((group_key(group), String::new()));
        contents.field("name", group.name());
        contents.field("description", group.description());
        contents.field("datapoint type", text(group.declared_type()));
        contents.field("central", known(element, &element.central, false));
        contents.field("unfiltered", known(element, &element.unfiltered, false));
        contents.field("security", text(known(element, &element.security, element.security())));
        if !is_list {
            contents.field("comment", group.comment());
            add_secrets(&mut contents, secrets::of_group(group));
        }
        contents
    };
    let alias = if is_list { format!("group {}", group.name()) } else { element.id.to_string() };
    Thing::new(group_label(group), contents).key(group_key(group)).alias(alias)
}

fn space_label(space: Space<'_>) -> String {
    format!("space {}", space.name())
}

fn space(own: Space<'_>) -> Thing<'_> {
    let contents = move || {
        let mut contents = Contents::default();
        contents.field("name", own.name());
        contents.field("kind", text(own.kind()));
        contents.field("number", own.number());
        contents.field("usage", own.usage());
        contents.field("description", own.description());
        contents.field("comment", own.comment());
        contents.things.extend(own.functions().map(function).chain(own.spaces().map(space)));
        contents
    };
    Thing::new(space_label(own), contents).alias(&*own.element().id)
}

fn function(function: Function<'_>) -> Thing<'_> {
    let contents = move || {
        let mut contents = Contents::default();
        contents.field("name", function.name());
        contents.field("kind", function.kind());
        contents.things.extend(function.roles().map(role));
        contents
    };
    Thing::new(format!("function {}", function.name()), contents).alias(&*function.element().id)
}

fn role(role: Role<'_>) -> Thing<'_> {
    let contents = move || {
        let mut contents = Contents::default();
        contents.field("role", role.name());
        contents
    };
    mention("role of", role.group(), contents)
}

/// A use of a group address, which comes and goes with that address.
fn mention<'a>(
    noun: &str,
    group: Group<'a>,
    contents: impl Fn() -> Contents<'a> + 'a,
) -> Thing<'a> {
    let thing = Thing::new(format!("{noun} {}", text(group.address())), contents);
    thing.key(group_key(group)).alias(&*group.element().id).depends_on(group_label(group))
}

fn trade(own: Trade<'_>) -> Thing<'_> {
    let contents = move || {
        let mut contents = Contents::default();
        contents.field("name", own.name());
        contents.field("number", own.number());
        contents.field("description", own.description());
        contents.things.extend(own.trades().map(trade));
        contents
    };
    Thing {
        alias: own.element().id.as_deref().map(String::from),
        ..Thing::new(format!("trade {}", own.name()), contents)
    }
}

fn area(area: Area<'_>) -> Thing<'_> {
    Thing::new(format!("area {}", text(area.number())), move || {
        let mut contents = Contents::default();
        contents.field("name", area.name());
        contents.things.extend(area.lines().map(line));
        contents
    })
}

fn line(line: Line<'_>) -> Thing<'_> {
    Thing::new(format!("line {}", text(line.number())), move || {
        let mut contents = Contents::default();
        contents.field("name", line.name());
        contents.field("medium", line.medium().map(|medium| &*medium.name));
        let further = line
            .segments()
            .skip(1)
            .map(|segment| format!("{} {}", text(segment.number()), segment.name()));
        contents.field("further segments", further.collect::<Vec<_>>());
        contents
    })
}

fn product(product: Product<'_>) -> Thing<'_> {
    let contents = move || {
        let mut contents = Contents::default();
        contents.field("order number", product.order_number());
        contents.field("name", product.name());
        contents.field("manufacturer", product.manufacturer());
        contents.field("description", product.description());
        contents
    };
    Thing::new(format!("product {}", product.order_number()), contents)
        .alias(format!("product {}", product.name()))
}

fn application(program: Application<'_>) -> Thing<'_> {
    let contents = move || {
        let mut contents = Contents::default();
        contents
            .things
            .extend(program.parameters().map(|parameter| device::parameter(parameter, true)));
        contents.things.extend(program.objects().map(device::object));
        contents.field("name", program.name());
        contents.field("version", program.version());
        contents.field("mask version", program.mask_version());
        contents
    };
    // The id has the maker, the number, the version and a fingerprint of the content.
    let alias = program.id().splitn(4, '-').take(3).collect::<Vec<_>>().join("-");
    Thing::new(format!("application {}", program.id()), contents).alias(alias)
}
