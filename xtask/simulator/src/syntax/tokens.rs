//! Splits PTX into words, strings and single marks.

use crate::Result;

pub struct Tokens<'a> {
    /// What follows the next token.
    rest: &'a str,
    /// Empty at the end.
    next: &'a str,
    line: u32,
}

fn is_in_word(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '_' | '$' | '%' | '.')
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut tokens = Self { rest: text, next: "", line: 1 };
        tokens.take();
        tokens
    }

    /// The line of the next token.
    pub fn line(&self) -> u32 {
        self.line
    }

    pub fn peek(&self) -> &'a str {
        self.next
    }

    pub fn take(&mut self) -> &'a str {
        self.skip_blanks();
        let length = match self.rest.chars().next() {
            None => 0,
            Some('"') => self.rest[1..].find('"').map_or(self.rest.len(), |end| end + 2),
            Some(first) if is_in_word(first) => {
                self.rest.find(|next| !is_in_word(next)).unwrap_or(self.rest.len())
            }
            Some(mark) => mark.len_utf8(),
        };
        let (next, rest) = self.rest.split_at(length);
        self.rest = rest;
        std::mem::replace(&mut self.next, next)
    }

    fn skip_blanks(&mut self) {
        loop {
            let after = |end| self.rest.split_once(end).map_or("", |(_, rest)| rest);
            let rest = match self.rest.as_bytes() {
                [b'/', b'/', ..] => after("\n"),
                [b'/', b'*', ..] => after("*/"),
                [blank, ..] if blank.is_ascii_whitespace() => self.rest.trim_ascii_start(),
                _ => return,
            };
            let skipped = &self.rest[..self.rest.len() - rest.len()];
            self.line += skipped.bytes().filter(|&byte| byte == b'\n').count() as u32;
            self.rest = rest;
        }
    }

    /// For the directives that end with their line.
    pub fn skip_line(&mut self) {
        let line = self.line;
        while self.line == line && !self.take().is_empty() {}
    }

    /// Takes the next token if it is `token`.
    pub fn eat(&mut self, token: &str) -> bool {
        self.next == token && !self.take().is_empty()
    }

    pub fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.unexpected(token)) }
    }

    pub fn word(&mut self) -> Result<&'a str> {
        if self.next.starts_with(is_in_word) {
            Ok(self.take())
        } else {
            Err(self.unexpected("a name"))
        }
    }

    pub fn at_number(&self) -> bool {
        self.next.starts_with(|first: char| first == '-' || first.is_ascii_digit())
    }

    /// An integer, in two's complement.
    pub fn number(&mut self) -> Result<u64> {
        let negative = self.eat("-");
        let value = match self.next.trim_end_matches('U').as_bytes() {
            [b'0', b'x' | b'X', digits @ ..] => from_digits(digits, 16),
            digits @ [b'0', ..] => from_digits(digits, 8),
            digits => from_digits(digits, 10),
        };
        let value = value.ok_or_else(|| self.unexpected("an integer"))?;
        self.take();
        Ok(if negative { value.wrapping_neg() } else { value })
    }

    /// Items between commas, up to and including `end`.
    pub fn list<T>(&mut self, end: &str, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(end) {
            if !items.is_empty() {
                self.expect(",")?;
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn unexpected(&self, expected: &str) -> String {
        format!("line {}: expected {expected}, found {:?}", self.line, self.next)
    }
}

fn from_digits(digits: &[u8], radix: u32) -> Option<u64> {
    u64::from_str_radix(str::from_utf8(digits).ok()?, radix).ok()
}
