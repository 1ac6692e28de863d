//! The exports of D2000 objects.

mod outline;

use std::io::Write;

use fieldbind::Diagnostic;
use fieldbind::d2000::{Field, GroupKind, Object, Resolved};
use fieldbind::support::value::{DottedDateTime, Text};
use serde::Serialize;
use serde_json::{Value, json};

use crate::content::{self, Content};
use crate::outline::Contents;
use crate::output::json::Lazy;
use crate::output::text::{Page, count, text};
use crate::{Error, Format, Options, Outcome};

const HEADER: [&str; 11] = [
    "name",
    "uuid",
    "type",
    "value_type",
    "description",
    "unit",
    "parent",
    "groups",
    "modify_time",
    "crc",
    "file",
];

/// Writes a list of the objects for people, with the details if there is only one.
///
/// [`Options::section_lines`] cuts it short. Its wording and layout may change.
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::Output`] if the writer fails.
pub fn summary(
    view: &Resolved<'_>,
    options: &Options,
    output: impl Write,
) -> Result<Outcome, Error> {
    content::write(view, Format::Summary, options, output)
}

/// Writes the objects as JSON, with their references, groups, fields and history.
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::Output`] if the writer fails.
pub fn json(view: &Resolved<'_>, options: &Options, output: impl Write) -> Result<Outcome, Error> {
    content::write(view, Format::Json, options, output)
}

/// Writes one self-contained page with the tree of the objects.
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::Output`] if the writer fails.
pub fn html(view: &Resolved<'_>, options: &Options, output: impl Write) -> Result<Outcome, Error> {
    content::write(view, Format::Html, options, output)
}

/// Writes a table with one row for each object.
///
/// # Errors
///
/// - [`Error::Input`] if the content expands beyond the [`Limits`](fieldbind::Limits).
/// - [`Error::Output`] if the writer fails.
pub fn csv(view: &Resolved<'_>, options: &Options, output: impl Write) -> Result<Outcome, Error> {
    content::write(view, Format::Csv, options, output)
}

impl Content for Resolved<'_> {
    fn admit(&self, _: &Options) -> Result<(), Error> {
        Ok(self.check_expansion()?)
    }

    fn outline<'b>(&'b self, _: &'b Options, _: bool) -> Result<Contents<'b>, Error> {
        Ok(Contents { things: self.objects().map(outline::thing).collect(), ..Contents::default() })
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        Resolved::diagnostics(self)
    }

    fn show(&self, _: &Options, page: &mut Page<'_>) -> Result<(), Error> {
        page.line(0, format_args!("D2000: {}", count(self.objects().len(), "object", "objects")))?;
        let summary = |[name, _, ty, _, description, .., crc, _]: [String; 11]| {
            [name, ty, format!("CRC {crc}"), description]
        };
        page.table(1, self.objects().map(row).map(summary))?;
        if let (1, Some(object)) = (self.objects().len(), self.objects().next()) {
            show_details(object, page)?;
        }
        Ok(())
    }

    fn export(
        &self,
        format: Format,
        _: &Options,
        output: &mut dyn Write,
        _: &mut Vec<Diagnostic>,
    ) -> Result<(), Error> {
        #[derive(Serialize)]
        struct File<T> {
            format: &'static str,
            objects: T,
        }
        Ok(match format {
            Format::Json => crate::output::json::write(
                output,
                &File { format: "d2000", objects: Lazy(|| self.objects().map(object)) },
            ),
            Format::Html => outline::write_page(self, output),
            Format::Csv => crate::output::table::write(output, HEADER, self.objects().map(row)),
            _ => return Err(Error::Unsupported { format, content: "a D2000 export" }),
        }?)
    }
}

fn show_details(object: Object<'_>, page: &mut Page<'_>) -> std::io::Result<()> {
    let references = object.references().map(|reference| {
        let columns: Vec<_> = reference.columns().map(|column| column.name).collect();
        [
            reference.name().into(),
            text(reference.element().and_then(|element| element.object_type.as_ref())),
            columns.join(", "),
        ]
    });
    let groups = object.memberships().map(|membership| {
        [
            membership.name.into(),
            kind(membership.kind).into(),
            text(membership.with_children.then_some("with children")),
        ]
    });
    let fields = object.fields().chain(object.sections()).flat_map(Field::leaves);
    let fields =
        fields.map(|it| [it.path().trim_start_matches("ROOT/").into(), it.text(), String::new()]);
    let logs = object
        .life_logs()
        .map(|it| [text(it.modify_time), text(it.state.as_ref()), text(it.user_name.as_ref())]);
    let parts: [(_, Vec<_>); 4] = [
        ("References", references.collect()),
        ("Groups", groups.collect()),
        ("Further fields", fields.collect()),
        ("History", logs.collect()),
    ];
    for (title, rows) in parts.into_iter().filter(|(_, rows)| !rows.is_empty()) {
        page.heading(title)?;
        page.table(1, rows.into_iter())?;
    }
    Ok(())
}

fn kind(kind: GroupKind) -> &'static str {
    if kind == GroupKind::Logical { "logical" } else { "resource" }
}

/// Spells a time in ISO 8601, without a zone.
fn time(time: Option<DottedDateTime>) -> Option<String> {
    Some(time?.get()?.to_string())
}

fn plain(text: &Option<Text>) -> Option<&str> {
    text.as_deref().filter(|it| !it.is_empty())
}

fn row(object: Object<'_>) -> [String; 11] {
    let item = object.element();
    [
        object.name().into(),
        text(object.uuid()),
        text(object.object_type()),
        text(plain(&item.value_type)),
        text(plain(&item.description)),
        text(plain(&item.unit)),
        text(object.parent().map(Object::name).or(plain(&item.parent))),
        object.memberships().map(|it| it.name).collect::<Vec<_>>().join(" "),
        text(time(item.modify_time)),
        object.file().crc().to_string(),
        text(object.file().path().map(|it| it.display())),
    ]
}

fn object(object: Object<'_>) -> Value {
    let (item, file) = (object.element(), object.file());
    let limit = |at: usize| json!({"value": object.limits()[at], "source": object.limit_sources()[at].as_ref().map(ToString::to_string)});
    let references = object.references().map(|reference| {
        let columns = reference
            .columns()
            .map(|column| json!({"index": column.index, "name": column.name, "value_type": column.value_type}));
        json!({
            "name": reference.name(),
            "uid": reference.uid(),
            "type": reference.element().and_then(|element| plain(&element.object_type)),
            "value_type": reference.element().and_then(|element| plain(&element.value_type)),
            "columns": Value::from_iter(columns),
            "target": reference.target().map(Object::name),
        })
    });
    let groups = object.memberships().map(|it| json!({"kind": kind(it.kind), "name": it.name, "uid": it.uid, "with_children": it.with_children, "target": it.group.map(Object::name)}));
    let variable = file
        .document()
        .records
        .user_variable
        .as_ref()
        .and_then(|variable| variable.data.as_ref())
        .map(|data| {
            json!({
                "manual": data.manual.map(|flag| flag.0),
                "manual_value": plain(&data.manual_value),
                "flags": plain(&data.flags),
                "value_time": time(data.value_time),
                "monitor": data.monitor.map(|flag| flag.0),
                "save_value": data.save_value.map(|flag| flag.0),
            })
        });
    let logs = object.life_logs().map(|log| {
        json!({
            "name": plain(&log.name),
            "state": plain(&log.state),
            "time": time(log.modify_time),
            "user": plain(&log.user_name),
            "process": plain(&log.process_name),
            "computer": plain(&log.computer_name),
            "type": plain(&log.log_type),
            "comment": plain(&log.comment_text),
        })
    });
    let mut all = json!({
        "name": object.name(),
        "crc": file.crc().to_string(),
        "uuid": object.uuid(),
        "id": item.id,
        "type": object.object_type(),
        "value_type": plain(&item.value_type),
        "description": plain(&item.description),
        "unit": plain(&item.unit),
        "file": file.path().map(|it| it.to_string_lossy()),
        "revision": file.keyword("Revision"),
        "create_time": time(item.create_time),
        "modify_time": time(item.modify_time),
        "modify_time_trusted": object.trusted_modify_time().is_some(),
        "read_only": item.read_only.map(|it| it.0),
        "hidden": item.hidden.map(|it| it.0),
        "text_palette": plain(&item.text_palette),
        "transformation_palette": item.transformation_palette,
        "use_limits": item.use_limits.map(|it| it.0),
        "limits": {"very_low": limit(0), "low": limit(1), "high": limit(2), "very_high": limit(3)},
        "hysteresis": item.hysteresis,
        "user_variable": variable,
        "parent": object.parent().map(Object::name).or(plain(&item.parent)),
    });
    for (key, list) in [
        ("children", object.children().map(Object::name).collect::<Value>()),
        ("references", references.collect()),
        ("referrers", object.referrers().map(Object::name).collect()),
        ("groups", groups.collect()),
        ("members", object.members().map(Object::name).collect()),
        ("fields", object.fields().flat_map(Field::leaves).map(field).collect()),
        ("sections", object.sections().flat_map(Field::leaves).map(field).collect()),
        ("life_logs", logs.collect()),
    ] {
        all[key] = list;
    }
    all
}

/// Raw data may be a password, so only its file is named.
fn field(field: Field<'_>) -> Value {
    let raw_file = field.is_raw().then(|| field.raw_path()).flatten();
    json!({"path": field.path(), "text": field.text(), "raw_file": raw_file.as_ref().map(|it| it.to_string_lossy())})
}
