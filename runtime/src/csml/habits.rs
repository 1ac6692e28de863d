//! Spellings that the standard does not allow, but that real tools write and that have one clear meaning.

use fieldbind_support::internal::Code;
use fieldbind_support::value::{Date, DateTime};
use fieldbind_support::{AnyTyped, Diagnostic, Position};

use super::kinds::{is_number, may_be_unspecified};
use super::patterns::{DatePattern, ObjectIdentifier, TimePattern, WeekNDay};
use super::schema::{Data, Root};
use super::table::Entry;
use super::{Kind, Value};
use crate::shared::findings::Quoted;
use crate::shared::xml_file::XmlFile;

/// The attributes that are spelled as a value of their element's kind.
const OF_OWN_KIND: [&str; 5] =
    ["value", "minimum", "maximum", "minimumForWriting", "maximumForWriting"];

/// What an irregular spelling means.
pub(super) enum Meaning {
    NoValue,
    /// The same as `unspecifiedValue="true"`.
    Unspecified,
    Value(Value<'static>),
}

impl Meaning {
    /// `None` for a regular spelling, and for one whose meaning is not clear.
    fn of(kind: Kind, attribute: &str, text: &str) -> Option<Self> {
        let text = text.trim();
        let lacking = || (attribute == "value").then(|| Self::of_lacking(kind, text))?;
        match kind {
            Kind::Date => lacking().or_else(|| Some(Self::Value(Value::Date(date(text)?)))),
            Kind::DateTime => {
                lacking().or_else(|| Some(Self::Value(Value::DateTime(date_time(text)?))))
            }
            _ => lacking(),
        }
    }

    /// An empty text, or one that is wildcards throughout.
    fn of_lacking(kind: Kind, text: &str) -> Option<Self> {
        match (kind, text) {
            (_, "" | "*") if may_be_unspecified(kind) => Some(Self::Unspecified),
            (Kind::Date, "*-*-*" | "*-*-* *")
            | (Kind::Time, "*:*:*.*")
            | (Kind::DateTime, "*-*-* *:*:*.*" | "*-*-* * *:*:*.*")
            | (Kind::ObjectIdentifier, "*,*") => Some(Self::Unspecified),
            (_, "*") => all_wildcards(kind).map(Self::Value),
            (Kind::Boolean | Kind::Enumerated, "") => Some(Self::NoValue),
            (_, "") if is_number(kind) || all_wildcards(kind).is_some() => Some(Self::NoValue),
            _ => None,
        }
    }

    pub(super) fn into_value(self) -> Option<Value<'static>> {
        match self {
            Self::Value(value) => Some(value),
            Self::NoValue | Self::Unspecified => None,
        }
    }
}

/// The pattern of this kind that fits everything.
fn all_wildcards(kind: Kind) -> Option<Value<'static>> {
    let date = DatePattern { year: None, month: None, day: None, weekday: None };
    let time = TimePattern { hour: None, minute: None, second: None, hundredths: None };
    let object = ObjectIdentifier { object_type: None, type_number: None, instance: None };
    Some(match kind {
        Kind::DatePattern => Value::DatePattern(date),
        Kind::TimePattern => Value::TimePattern(time),
        Kind::DateTimePattern => Value::DateTimePattern(date, time),
        Kind::WeekNDay => Value::WeekNDay(WeekNDay { month: None, week: None, weekday: None }),
        Kind::ObjectIdentifierPattern => Value::ObjectIdentifier(object),
        _ => return None,
    })
}

/// A date that is followed by its weekday, as in a pattern. A weekday that contradicts it leaves the day unclear.
fn date(text: &str) -> Option<Date> {
    let (day, _) = text.split_once(' ')?;
    let stated = DatePattern::read(text)?.weekday;
    (stated.is_none() || stated == DatePattern::read(day)?.weekday).then(|| day.parse().ok())?
}

/// A date and a time with a space between them, as in a pattern.
fn date_time(text: &str) -> Option<DateTime> {
    let (day, time) = text.rsplit_once(' ')?;
    let day = date(day).or_else(|| day.parse().ok())?;
    format!("{day}T{time}").parse().ok()
}

impl<'a> Entry<'a> {
    fn spelling(&self, attribute: &str) -> Option<&'a str> {
        self.text(attribute).or_else(|| self.data.extras.unparsed(attribute))
    }

    /// What the attribute means, if it has one of the irregular spellings.
    pub(super) fn irregular(&self, attribute: &str) -> Option<Meaning> {
        let text = OF_OWN_KIND.contains(&attribute).then(|| self.spelling(attribute))??;
        Meaning::of(self.kind, attribute, text)
    }

    pub(super) fn is_irregularly_unspecified(&self) -> bool {
        matches!(self.irregular("value"), Some(Meaning::Unspecified))
    }

    /// The names of the attributes that can be read, in a regular spelling or not.
    pub(super) fn readable_attributes(&self) -> impl Iterator<Item = &'static str> + use<'_, 'a> {
        let may_have_more = matches!(self.kind, Kind::Date | Kind::DateTime);
        let more = OF_OWN_KIND
            .into_iter()
            .filter(move |name| may_have_more && self.irregular(name).is_some());
        self.attribute_names().chain(more)
    }

    /// A sentence for each irregular spelling, which says how it is read.
    pub(super) fn irregularities(&self) -> impl Iterator<Item = String> + use<'_, 'a> {
        OF_OWN_KIND.into_iter().filter_map(|name| {
            let meaning = match self.irregular(name)? {
                Meaning::NoValue => "no value".to_owned(),
                Meaning::Unspecified => "unspecified".to_owned(),
                Meaning::Value(value) => format!("`{value}`"),
            };
            Some(match self.spelling(name)?.trim() {
                "" => format!(
                    "an empty `{name}` is no regular {}, and is read as {meaning}",
                    self.kind
                ),
                text => format!(
                    "{} is no regular {}, and is read as {meaning}",
                    Quoted(text),
                    self.kind
                ),
            })
        })
    }
}

/// What reading found, without the errors about irregular spellings. The schema knows only the regular ones.
pub(super) fn reading_diagnostics(xml: &XmlFile<Root>) -> Vec<Diagnostic> {
    let found = xml.document.diagnostics();
    let is_about_value = |finding: &Diagnostic| finding.kind() == Some(Code::InvalidValue);
    let Some((name, root)) = xml.document.any_root().filter(|_| found.iter().any(is_about_value))
    else {
        return found.to_vec();
    };
    let mut unparsed = Vec::new();
    collect_unparsed(name, root, &mut unparsed);
    if unparsed.iter().all(|(_, excused)| excused.is_empty()) {
        return found.to_vec();
    }
    let positions: Vec<_> = unparsed.iter().map(|&(position, _)| position).collect();
    let located = xml.locate(&positions).into_iter().zip(unparsed);
    let mut elements: Vec<_> =
        located.filter_map(|(start, (_, excused))| Some((start?, excused))).collect();
    elements.sort_by_key(|(start, _)| (start.line(), start.column()));
    let is_excused = |finding: &Diagnostic| {
        let place = finding.line().zip(finding.column())?;
        let after = elements.partition_point(|(start, _)| (start.line(), start.column()) <= place);
        let (_, excused) = elements[..after].last()?;
        // A finding names its attribute only in its message.
        Some(excused.iter().any(|name| finding.message().contains(&format!("` of `{name}` "))))
    };
    let is_kept =
        |finding: &&Diagnostic| !is_about_value(finding) || is_excused(finding) != Some(true);
    found.iter().filter(is_kept).cloned().collect()
}

/// Lists each element in which a value or a limit did not parse, with those of them that have a clear meaning.
fn collect_unparsed(
    name: &str,
    element: AnyTyped<'_>,
    into: &mut Vec<(Position, Vec<&'static str>)>,
) {
    if let Some((kind, data)) = name.parse::<Kind>().ok().zip(element.get::<Data>()) {
        let stated = OF_OWN_KIND.into_iter();
        let mut texts =
            stated.filter_map(|name| Some((name, data.extras.unparsed(name)?))).peekable();
        if texts.peek().is_some() {
            let clear = texts.filter(|&(name, text)| Meaning::of(kind, name, text).is_some());
            into.push((element.position(), clear.map(|(name, _)| name).collect()));
        }
    }
    for (name, child) in element.children() {
        collect_unparsed(name, child, into);
    }
}
