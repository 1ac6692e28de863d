//! The outline of D2000 objects, and the page that shows it.

use std::io::{self, Write};

use fieldbind::d2000::{Field, Object, Resolved};

use crate::html::{Html, tree};
use crate::outline::{Contents, Thing, from_json};
use crate::output::text::count;

/// What each export renews, and what follows from other objects.
const DERIVED: &[&str] = &[
    "crc",
    "file",
    "revision",
    "modify_time",
    "modify_time_trusted",
    "life_logs",
    "children",
    "referrers",
    "members",
    "fields",
    "sections",
    "references/target",
    "groups/target",
];

pub(super) fn thing(object: Object<'_>) -> Thing<'_> {
    let thing = Thing::new(format!("object {}", object.name()), move || contents(object));
    Thing { alias: object.uuid().map(String::from), ..thing }
}

fn contents(object: Object<'_>) -> Contents<'_> {
    let mut contents = from_json::contents(&super::object(object), DERIVED);
    for field in object.fields().chain(object.sections()).flat_map(Field::leaves) {
        let name = field.path().trim_start_matches("ROOT/").to_owned();
        if field.is_raw() {
            // Raw data may be a password.
            contents
                .field(name, field.raw_data().ok().map(|bytes| bytes.escape_ascii().to_string()))
                .is_secret = true;
        } else {
            // Versions of D2000 write a real number with different numbers of digits.
            let text = field.text();
            let real = field.float().filter(|_| text.contains('.') && text.contains('E'));
            contents.field(name, real.map_or(text.into(), serde_json::Value::from));
        }
    }
    contents
}

pub(super) fn write_page(file: &Resolved<'_>, output: &mut dyn Write) -> io::Result<()> {
    const OBJECTS: (&str, &str) = ("objects", "Objects");
    let mut page = Html::begin(
        output,
        "D2000 objects",
        &[count(file.objects().len(), "object", "objects")],
        &[OBJECTS],
    )?;
    page.section(OBJECTS)?;
    let tops: Vec<_> =
        file.objects().filter(|&object| !is_nested(object)).map(with_children).collect();
    tree::write(&tops, 0, &mut page)?;
    page.end(&file.diagnostics())
}

/// Whether it is shown inside its parent. One in a circle of parents, or at the end of a very long chain, is not.
fn is_nested(object: Object<'_>) -> bool {
    const DEEPEST: usize = 16;
    (1..DEEPEST).contains(
        &std::iter::successors(object.parent(), |outer| outer.parent()).take(DEEPEST).count(),
    )
}

fn with_children(object: Object<'_>) -> Thing<'_> {
    Thing::new(format!("object {}", object.name()), move || {
        let mut contents = contents(object);
        contents.fields.retain(|field| field.name != "name");
        contents.field("CRC", object.file().crc().to_string());
        contents
            .things
            .extend(object.children().filter(|&child| is_nested(child)).map(with_children));
        contents
    })
}
