//! What the views leave unread in the parts that are large.

mod parameters;

use fieldbind_support::{ReadOptions, StartTag};
pub(super) use parameters::has_all_needed;

use crate::shared::language::Language;

/// Which parameters of a program an outline has.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Parameters {
    /// Those that can be a text or a heading. [`has_all_needed`] tells whether that was enough.
    OfNames,
    All,
}

/// Keeps the texts of objects, channels and parameters, and drops the conditions that choose among them.
pub(super) fn options(
    options: ReadOptions,
    language: Option<Language>,
    parameters: Parameters,
) -> ReadOptions {
    let is_lean = parameters == Parameters::OfNames;
    let options = options.skip(move |tag| is_beyond(tag, language.as_ref())).sift(move |tag| {
        match tag.name() {
            // An assignment tells which parameters are copies of a secret.
            "Dynamic" | "Channel" | "ParameterBlock" => {
                Some(&["Channel", "ParameterBlock", "Module", "Assign"])
            }
            "ParameterTypes" if is_lean => Some(&["ParameterType"]),
            "Parameters" if is_lean => Some(&["Parameter"]),
            "ParameterRefs" if is_lean => Some(&["ParameterRef"]),
            _ => None,
        }
    });
    if is_lean { options.pick(parameters::picker()) } else { options }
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
