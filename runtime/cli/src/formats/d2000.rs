//! D2000 objects.

use std::io::Write;

use fieldbind::Diagnostic;
use fieldbind::d2000::{Field, GroupKind, Object, Resolved};
use fieldbind::support::value::{DottedDateTime, Text};
use serde::Serialize;
use serde_json::{Value, json};

use super::Content;
use super::profile::text;
use crate::args::ExportFormat;
use crate::failure::Failure;
use crate::json::Lazy;
use crate::text::{Page, count};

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

impl Content for Resolved<'_> {
    fn diagnostics(&self) -> Vec<Diagnostic> {
        Resolved::diagnostics(self)
    }

    fn show(&self, page: &mut Page<'_>) -> Result<(), Failure> {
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

    fn export(&self, format: ExportFormat, output: &mut dyn Write) -> Result<(), Failure> {
        #[derive(Serialize)]
        struct File<T> {
            format: &'static str,
            objects: T,
        }
        Ok(match format {
            ExportFormat::Json => crate::json::write(
                output,
                &File { format: "d2000", objects: Lazy(|| self.objects().map(object)) },
            ),
            ExportFormat::Csv => crate::table::write(output, HEADER, self.objects().map(row)),
            _ => return Err(Failure::no_such_export(format, "a D2000 export")),
        }?)
    }
}

fn show_details(object: Object<'_>, page: &mut Page<'_>) -> std::io::Result<()> {
    let references = object.references().map(|it| {
        let columns: Vec<_> = it.columns().map(|column| column.name).collect();
        [
            it.name().into(),
            text(it.element().and_then(|it| it.object_type.as_ref())),
            columns.join(", "),
        ]
    });
    let groups = object.memberships().map(|it| {
        [it.name.into(), kind(it.kind).into(), text(it.with_children.then_some("with children"))]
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

/// In ISO 8601, without a zone.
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
    let references = object.references().map(|it| {
        let columns = it
            .columns()
            .map(|it| json!({"index": it.index, "name": it.name, "value_type": it.value_type}));
        json!({
            "name": it.name(),
            "uid": it.uid(),
            "type": it.element().and_then(|it| plain(&it.object_type)),
            "value_type": it.element().and_then(|it| plain(&it.value_type)),
            "columns": Value::from_iter(columns),
            "target": it.target().map(Object::name),
        })
    });
    let groups = object.memberships().map(|it| json!({"kind": kind(it.kind), "name": it.name, "uid": it.uid, "with_children": it.with_children, "target": it.group.map(Object::name)}));
    let variable =
        file.document().records.user_variable.as_ref().and_then(|it| it.data.as_ref()).map(|it| {
            json!({
                "manual": it.manual.map(|it| it.0),
                "manual_value": plain(&it.manual_value),
                "flags": plain(&it.flags),
                "value_time": time(it.value_time),
                "monitor": it.monitor.map(|it| it.0),
                "save_value": it.save_value.map(|it| it.0),
            })
        });
    let logs = object.life_logs().map(|it| {
        json!({
            "name": plain(&it.name),
            "state": plain(&it.state),
            "time": time(it.modify_time),
            "user": plain(&it.user_name),
            "process": plain(&it.process_name),
            "computer": plain(&it.computer_name),
            "type": plain(&it.log_type),
            "comment": plain(&it.comment_text),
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
