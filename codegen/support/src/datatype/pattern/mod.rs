//! The `pattern` facet: XSD's regular expressions (appendix F), run by the `regex` crate.

mod alphabet;
mod blocks;
mod classes;
mod parser;

use std::sync::OnceLock;

use regex::{Regex, RegexBuilder};

use crate::value::ValueError;
use alphabet::Alphabet;
use parser::Token;

/// Room for counted repetitions that run to some hundred thousand characters.
const MAX_PROGRAM_BYTES: usize = 64 << 20;

/// The patterns of one derivation step, of which one must match. They are compiled on first use.
pub(super) struct Pattern {
    alternatives: &'static [&'static str],
    matcher: OnceLock<Result<Matcher, String>>,
}

impl Pattern {
    pub fn new(alternatives: &'static [&'static str]) -> Self {
        Self { alternatives, matcher: OnceLock::new() }
    }

    fn matcher(&self) -> &Result<Matcher, String> {
        self.matcher.get_or_init(|| Matcher::compile(self.alternatives))
    }

    pub fn verify(&self) -> Result<(), String> {
        self.matcher().as_ref().map(drop).map_err(String::clone)
    }

    pub fn check(&self, text: &str) -> Result<(), ValueError> {
        match self.matcher() {
            Ok(matcher) if matcher.is_plain_run(text) => Ok(()),
            Ok(matcher) if matcher.regex.is_match(&matcher.alphabet.reduce(text)) => Ok(()),
            Ok(_) => Err(ValueError::new(format!(
                "does not match the pattern `{}`",
                self.alternatives.join("` or `")
            ))),
            Err(problem) => Err(ValueError::new(format!("cannot be checked, because {problem}"))),
        }
    }
}

struct Matcher {
    alphabet: Alphabet,
    /// Matches text that `alphabet` has reduced.
    regex: Regex,
    /// If the pattern only repeats one class, as `[0-9A-F]+` does, a bit for each ASCII character of that class.
    repeated: u128,
}

impl Matcher {
    /// Accepts the most common values without starting the regular expression. `false` proves nothing.
    #[inline]
    fn is_plain_run(&self, text: &str) -> bool {
        !text.is_empty() && text.bytes().all(|byte| byte < 128 && self.repeated >> byte & 1 == 1)
    }

    fn compile(alternatives: &[&str]) -> Result<Self, String> {
        let mut tokens = Vec::new();
        for (index, pattern) in alternatives.iter().enumerate() {
            if index > 0 {
                tokens.push(Token::Operator("|".into()));
            }
            parser::parse(pattern, &mut tokens)
                .map_err(|problem| format!("the pattern `{pattern}` {problem}"))?;
        }
        let alphabet = Alphabet::new(tokens.iter().filter_map(Token::as_class));
        // A pattern always matches the whole text.
        let mut source = String::from(r"\A(?:");
        for token in &tokens {
            match token {
                Token::Operator(operator) => source.push_str(operator),
                Token::Class(class) => alphabet.write_class(class, &mut source),
            }
        }
        source.push_str(r")\z");
        let repeated = match &tokens[..] {
            [Token::Class(class), Token::Operator(count)] if count == "+" || count == "*" => {
                let ranges =
                    class.iter().map(|it| u32::from(it.start())..=u32::from(it.end()).min(127));
                ranges.flatten().fold(0, |bits, code| bits | 1 << code)
            }
            _ => 0,
        };
        match RegexBuilder::new(&source).size_limit(MAX_PROGRAM_BYTES).build() {
            Ok(regex) => Ok(Self { alphabet, regex, repeated }),
            Err(_) => Err(format!("the pattern `{}` is too large", alternatives.join("|"))),
        }
    }
}
