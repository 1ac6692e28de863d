//! Parses the grammar of appendix F. An error is a clause that completes "the pattern `x` ...".

use std::borrow::Cow;

use regex_syntax::hir::ClassUnicode;

use super::classes;

/// Bounds the recursion here and in the `regex` crate.
const MAX_DEPTH: usize = 50;

pub(super) enum Token {
    /// A parenthesis, bar or quantifier, in the syntax of the `regex` crate.
    Operator(Cow<'static, str>),
    /// One character out of a set.
    Class(ClassUnicode),
}

impl Token {
    pub fn as_class(&self) -> Option<&ClassUnicode> {
        if let Self::Class(class) = self { Some(class) } else { None }
    }
}

/// Appends the tokens of `pattern`.
pub(super) fn parse(pattern: &str, tokens: &mut Vec<Token>) -> Result<(), String> {
    let mut parser = Parser { rest: pattern, tokens };
    parser.expression(0)?;
    if parser.rest.is_empty() { Ok(()) } else { Err("has a `)` without a `(`".to_owned()) }
}

/// What a character or an escape stands for. Only a single character can begin or end a range.
enum Item {
    Single(char),
    Many(ClassUnicode),
}

impl Item {
    fn into_class(self) -> ClassUnicode {
        match self {
            Self::Single(c) => classes::of_char(c),
            Self::Many(class) => class,
        }
    }
}

struct Parser<'a> {
    rest: &'a str,
    tokens: &'a mut Vec<Token>,
}

impl<'a> Parser<'a> {
    fn next(&mut self) -> Option<char> {
        let mut chars = self.rest.chars();
        let next = chars.next();
        self.rest = chars.as_str();
        next
    }

    fn skip(&mut self, literal: &str) -> bool {
        self.rest.strip_prefix(literal).map(|rest| self.rest = rest).is_some()
    }

    /// The text between `{` and `}`, if those come next.
    fn braced(&mut self) -> Option<&'a str> {
        let (inside, rest) = self.rest.strip_prefix('{')?.split_once('}')?;
        self.rest = rest;
        Some(inside)
    }

    fn emit(&mut self, operator: impl Into<Cow<'static, str>>) {
        self.tokens.push(Token::Operator(operator.into()));
    }

    /// `regExp ::= branch ('|' branch)*`, `branch ::= (atom quantifier?)*`
    fn expression(&mut self, depth: usize) -> Result<(), String> {
        while !self.rest.starts_with(')') {
            match self.next() {
                None => break,
                Some('|') => self.emit("|"),
                Some(first) => {
                    self.atom(first, depth)?;
                    self.quantifier()?;
                }
            }
        }
        Ok(())
    }

    /// `atom ::= Char | charClass | '(' regExp ')'`
    fn atom(&mut self, first: char, depth: usize) -> Result<(), String> {
        let class = match first {
            '(' => return self.group(deeper(depth)?),
            '[' => self.class_expression(depth)?,
            '.' => classes::wildcard(),
            '\\' => self.escape()?.into_class(),
            '?' | '*' | '+' | '{' => return Err(format!("has a `{first}` with nothing to repeat")),
            ']' | '}' => return Err(format!("has a `{first}` that needs a backslash")),
            _ => classes::of_char(first),
        };
        self.tokens.push(Token::Class(class));
        Ok(())
    }

    fn group(&mut self, depth: usize) -> Result<(), String> {
        self.emit("(?:");
        self.expression(depth)?;
        self.emit(")");
        if self.skip(")") { Ok(()) } else { Err("has a `(` without a `)`".to_owned()) }
    }

    /// `quantifier ::= [?*+] | '{' n '}' | '{' n ',' '}' | '{' n ',' m '}'`
    fn quantifier(&mut self) -> Result<(), String> {
        if let Some(symbol) = ["?", "*", "+"].into_iter().find(|symbol| self.skip(symbol)) {
            self.emit(symbol);
        } else if self.rest.starts_with('{') {
            let quantity = self.braced().ok_or("has a `{` without a `}`")?;
            let (min, max) = quantity.split_once(',').unwrap_or((quantity, quantity));
            let count =
                |digits: &str| digits.parse::<u32>().ok().filter(|_| !digits.starts_with('+'));
            match (count(min), count(max)) {
                (Some(min), Some(max)) if min <= max => self.emit(format!("{{{min},{max}}}")),
                (Some(min), None) if max.is_empty() => self.emit(format!("{{{min},}}")),
                _ => return Err(format!("has the invalid quantifier `{{{quantity}}}`")),
            }
        }
        Ok(())
    }

    /// `charClassExpr ::= '[' '^'? posCharGroup ('-' charClassExpr)? ']'`, after the first bracket.
    fn class_expression(&mut self, depth: usize) -> Result<ClassUnicode, String> {
        let is_negative = self.skip("^");
        let mut ranges = Vec::new();
        loop {
            ranges.extend_from_slice(self.class_range()?.ranges());
            if self.rest.starts_with(']') || self.rest.starts_with("-[") {
                break;
            }
        }
        let mut class = ClassUnicode::new(ranges);
        if is_negative {
            class = classes::complement(&class);
        }
        if self.skip("-[") {
            class.difference(&self.class_expression(deeper(depth)?)?);
        }
        if self.skip("]") {
            Ok(class)
        } else {
            Err("has a subtraction that does not end its class".to_owned())
        }
    }

    /// `charRange | charClassEsc`
    ///
    /// A `-` that cannot be part of a range stands for itself anywhere, as in `[a-z-_]`. XSD 1.0 allows that
    /// only at the ends of a group, but validators accept it and published schemas rely on it.
    fn class_range(&mut self) -> Result<ClassUnicode, String> {
        let item = self.class_item()?;
        let Item::Single(first) = item else { return Ok(item.into_class()) };
        let is_last = ["-]", "-[", "--["].iter().any(|end| self.rest.starts_with(end));
        if is_last || !self.skip("-") {
            return Ok(item.into_class());
        }
        match self.class_item()? {
            Item::Single(last) if first <= last => Ok(classes::of_ranges([(first, last)])),
            Item::Single(last) => {
                Err(format!("has the range `{first}-{last}`, which runs backwards"))
            }
            Item::Many(_) => Err("has a range that ends in a class".to_owned()),
        }
    }

    fn class_item(&mut self) -> Result<Item, String> {
        match self.next().ok_or("has a `[` without a `]`")? {
            '\\' => self.escape(),
            '[' => Err("has a `[` in a class that needs a backslash".to_owned()),
            ']' => Err("has an empty class".to_owned()),
            other => Ok(Item::Single(other)),
        }
    }

    /// `charClassEsc`, after the backslash.
    fn escape(&mut self) -> Result<Item, String> {
        let letter = self.next().ok_or("ends in a backslash")?;
        Ok(match letter {
            'n' => Item::Single('\n'),
            'r' => Item::Single('\r'),
            't' => Item::Single('\t'),
            '\\' | '|' | '.' | '?' | '*' | '+' | '(' | ')' | '{' | '}' | '-' | '[' | ']' | '^' => {
                Item::Single(letter)
            }
            'p' | 'P' => {
                let name = self
                    .braced()
                    .ok_or_else(|| format!("has a `\\{letter}` without a name in braces"))?;
                let class = classes::of_property(name).ok_or_else(|| {
                    format!("names `{name}`, which is not a Unicode category or block")
                })?;
                Item::Many(if letter == 'P' { classes::complement(&class) } else { class })
            }
            _ => Item::Many(
                classes::of_escape(letter)
                    .ok_or_else(|| format!("has the unknown escape `\\{letter}`"))?,
            ),
        })
    }
}

fn deeper(depth: usize) -> Result<usize, String> {
    if depth < MAX_DEPTH {
        Ok(depth + 1)
    } else {
        Err(format!("is nested more than {MAX_DEPTH} levels deep"))
    }
}
