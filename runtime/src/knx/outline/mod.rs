//! What the views leave unread in the parts that are large.

mod head_start;
mod objects;
mod parameters;

use fieldbind_support::{ReadOptions, StartTag};
pub(super) use head_start::{HeadStart, head_start};
pub(super) use objects::KeptObjects;
pub(super) use parameters::has_all_needed;

use crate::shared::language::Language;

/// How much of a program's parameters and objects an outline has.
#[derive(Clone)]
pub(super) enum Extent {
    /// The parameters that can be a text or a heading, and these objects or else all. [`has_all_needed`] tells whether
    /// the parameters were enough.
    Lean(Option<KeptObjects>),
    Full,
}

/// Keeps the texts of objects, channels and parameters, and drops the conditions that choose among them.
pub(super) fn options(
    options: ReadOptions,
    language: Option<Language>,
    extent: Extent,
) -> ReadOptions {
    let is_lean = matches!(extent, Extent::Lean(_));
    let picks_objects = matches!(extent, Extent::Lean(Some(_)));
    let options = options
        .keep_style(false)
        .skip(move |tag| is_beyond(tag, language.as_ref()))
        .sift(move |tag| {
            match tag.name() {
                // An assignment tells which parameters are copies of a secret.
                "Dynamic" | "Channel" | "ParameterBlock" => {
                    Some(&["Channel", "ParameterBlock", "Module", "Assign"])
                }
                "ParameterTypes" if is_lean => Some(&["ParameterType"]),
                "Parameters" if is_lean => Some(&["Parameter"]),
                "ParameterRefs" if is_lean => Some(&["ParameterRef"]),
                "ComObjectTable" | "ComObjects" if picks_objects => Some(&["ComObject"]),
                "ComObjectRefs" if picks_objects => Some(&["ComObjectRef"]),
                _ => None,
            }
        });
    let Extent::Lean(objects) = extent else { return options };
    let picks_parameter = parameters::picker();
    options.pick(move |tag| match (tag, &objects) {
        (Some(tag), Some(objects)) if matches!(tag.name(), "ComObject" | "ComObjectRef") => {
            tag.plain_word("Id").is_none_or(|id| objects.has(id))
        }
        _ => picks_parameter(tag),
    })
}

fn is_beyond(tag: &StartTag<'_>, language: Option<&Language>) -> bool {
    match tag.parent() {
        "MasterData" | "Manufacturer" if tag.name() == "Languages" => language.is_none(),
        "MasterData" => !matches!(
            tag.name(),
            "MediumTypes" | "Manufacturers" | "ProductLanguages" | "FunctionTypes" | "SpaceUsages"
        ),
        "Manufacturer" => matches!(tag.name(), "PublicKeys" | "DatapointTypes"),
        "Languages" => {
            let offered = tag.attribute("Identifier").unwrap_or_default();
            language.is_none_or(|language| language.fit(offered).is_none())
        }
        "Static" => matches!(
            tag.name(),
            "Code"
                | "LoadProcedures"
                | "FixupList"
                | "ParameterCalculations"
                | "ParameterValidations"
                | "Script"
        ),
        _ => false,
    }
}
