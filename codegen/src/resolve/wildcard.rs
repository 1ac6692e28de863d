//! Wildcards (3.10), with the union and intersection of 3.10.6.
//!
//! A list of refused namespaces can express every result, so none is an error as it is in the rule.

use crate::components::{Process, Wildcard};
use crate::error::Result;
use crate::load::Node;

/// What `xs:anyType` allows, among both its children and its attributes.
pub(super) const ANYTHING: Wildcard =
    Wildcard { negated: true, namespaces: Vec::new(), process: Process::Lax };

/// Reads `xs:any` or `xs:anyAttribute`.
pub(super) fn read(node: &Node) -> Result<Wildcard> {
    let process = match node.token("processContents") {
        Some("lax") => Process::Lax,
        Some("skip") => Process::Skip,
        _ => Process::Strict,
    };
    let namespace_of = |word| match word {
        "##targetNamespace" => Ok(node.target_namespace()),
        "##local" => Ok(""),
        _ if str::starts_with(word, "##") => {
            Err(node.error(format!("`{word}` cannot stand in a list of namespaces")))
        }
        _ => Ok(word),
    };
    let (negated, namespaces) = match node.token("namespace").unwrap_or("##any") {
        "##any" => (true, Vec::new()),
        "##other" => (true, vec!["", node.target_namespace()]),
        list => (false, list.split_ascii_whitespace().map(namespace_of).collect::<Result<_>>()?),
    };
    Ok(Wildcard { negated, namespaces: sorted(namespaces.into_iter()), process })
}

/// Contents are processed as `first` says.
pub(super) fn union(first: Wildcard, second: Wildcard) -> Wildcard {
    combine(&first, &second, |first, second| first || second)
}

/// Contents are processed as `first` says.
pub(super) fn intersection(first: Wildcard, second: Wildcard) -> Wildcard {
    combine(&first, &second, |first, second| first && second)
}

fn combine(first: &Wildcard, second: &Wildcard, operator: fn(bool, bool) -> bool) -> Wildcard {
    // `negated` is also the verdict on every namespace that is not listed.
    let negated = operator(first.negated, second.negated);
    let listed = first.namespaces.iter().chain(&second.namespaces).map(String::as_str);
    let exceptions = listed.filter(|it| operator(allows(first, it), allows(second, it)) != negated);
    Wildcard { negated, namespaces: sorted(exceptions), process: first.process }
}

fn allows(wildcard: &Wildcard, namespace: &str) -> bool {
    wildcard.namespaces.iter().any(|listed| listed == namespace) != wildcard.negated
}

fn sorted<'a>(namespaces: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut namespaces: Vec<_> = namespaces.map(str::to_owned).collect();
    namespaces.sort();
    namespaces.dedup();
    namespaces
}
