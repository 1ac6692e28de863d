//! Hands out the names of one scope, so that no two are the same.

use std::collections::HashMap;

use crate::case;
use crate::error::Result;
use crate::model::Label;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    Type,
    Enumerator,
    Field,
    Static,
}

pub(super) struct Scope {
    style: Style,
    /// Each name that is taken, with the namespace of what took it.
    taken: HashMap<String, Option<String>>,
}

impl Scope {
    pub fn new(style: Style, reserved: &[&str]) -> Self {
        Self { style, taken: reserved.iter().map(|&name| (name.to_owned(), None)).collect() }
    }

    /// Stated names come first, then earlier ones, then every first wish in order of rank, and only then
    /// the second ones. So a label that had to give way never takes what another would have been called.
    pub fn assign(&mut self, labels: &[&Label], earlier: &[Option<&str>]) -> Result<Vec<String>> {
        let kept = |index: usize| {
            earlier.get(index).copied().flatten().filter(|_| labels[index].stated.is_none())
        };
        let mut names = vec![String::new(); labels.len()];
        let mut order: Vec<usize> = (0..labels.len()).collect();
        order.sort_by_key(|&index| {
            (labels[index].stated.is_none(), kept(index).is_none(), labels[index].rank)
        });
        let mut refused = Vec::new();
        for index in order {
            let (label, wish) = (
                labels[index],
                kept(index).map_or_else(|| self.wish(labels[index]), str::to_owned),
            );
            match &label.stated {
                _ if self.take(&wish, label) => names[index] = wish,
                Some((_, place)) if self.style != Style::Static && !repeats(labels, index) => {
                    return Err(place.error(format!("the Rust name `{wish}` is already in use")));
                }
                _ => refused.push((index, wish)),
            }
        }
        for (index, wish) in refused {
            names[index] = self.second_choice(labels[index], &wish);
        }
        Ok(names)
    }

    fn wish(&self, label: &Label) -> String {
        match (&label.stated, self.style) {
            (Some((name, _)), Style::Type | Style::Enumerator) if is_pascal(name) => name.clone(),
            (Some((name, _)), _) => self.cased(name),
            (None, Style::Enumerator) => self.cased(&case::with_signs(&label.words.join(" "))),
            (None, Style::Field) if label.plural => {
                case::plural(&self.cased(&label.words.join(" ")))
            }
            (None, _) => self.cased(&label.words.join(" ")),
        }
    }

    fn cased(&self, text: &str) -> String {
        match self.style {
            Style::Type | Style::Enumerator => case::pascal(text),
            Style::Field => case::snake(text),
            Style::Static => case::shouty(text),
        }
    }

    fn take(&mut self, name: &str, label: &Label) -> bool {
        let is_free = !case::is_path_keyword(name) && !self.taken.contains_key(name);
        if is_free {
            self.taken.insert(name.to_owned(), Some(label.namespace.clone()));
        }
        is_free
    }

    fn second_choice(&mut self, label: &Label, wish: &str) -> String {
        let rival = self.taken.get(wish).and_then(Option::as_ref);
        let mut wishes = Vec::new();
        if let Some(word) = namespace_word(&label.namespace)
            && rival.is_some_and(|rival| *rival != label.namespace && !rival.is_empty())
        {
            wishes.push(self.cased(&format!("{word} {wish}")));
        }
        match (self.style, rival) {
            (Style::Enumerator, Some(_)) => {
                wishes.push(self.cased(&case::spelled_out(&label.words.join(" "))));
            }
            (_, None) if label.suffix.is_empty() => {
                wishes.push(self.cased(&format!("{wish} value")))
            }
            _ => wishes.push(self.cased(&format!("{wish} {}", label.suffix))),
        }
        if let Some(name) = wishes.into_iter().find(|name| self.take(name, label)) {
            return name;
        }
        let has_gap = matches!(self.style, Style::Field | Style::Static)
            || wish.ends_with(|last: char| last.is_ascii_digit());
        let mut numbered = (2..).map(|n| format!("{wish}{}{n}", if has_gap { "_" } else { "" }));
        numbered.find(|name| self.take(name, label)).unwrap_or_default()
    }
}

/// One `fb:name` can end up on several members, as when an element occurs twice in a sequence.
fn repeats(labels: &[&Label], index: usize) -> bool {
    labels[..index].iter().any(|earlier| earlier.stated == labels[index].stated)
}

fn is_pascal(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_uppercase())
        && name.chars().all(|character| character.is_ascii_alphanumeric())
}

/// The last part of a namespace that is more than a version.
pub(super) fn namespace_word(namespace: &str) -> Option<&str> {
    let is_word =
        |part: &&str| part.chars().filter(|c| c.is_alphabetic()).count() > 1 && *part != "xsd";
    namespace
        .rsplit(['/', ':', '#', '.'])
        .find(is_word)
        .or(namespace.rsplit(['/', ':']).next().filter(|it| !it.is_empty()))
}
