//! The tokens of the DOT language.

use std::borrow::Cow;

use crate::formats::named::Parsed;
use crate::text::Quoted;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// A name or a number without quotes, which may be a keyword.
    Word(&'a str),
    /// What stood in quotes. Only `\"` and a backslash before a line end have been resolved.
    Quoted(Cow<'a, str>),
    /// What stood between `<` and `>`.
    Html(&'a str),
    /// One of `{ } [ ] ; , : = +`.
    Sign(u8),
    Arrow,
    /// The `--` of an undirected graph.
    Line,
    End,
}

impl Token<'_> {
    pub fn is_keyword(&self, keyword: &str) -> bool {
        matches!(self, Self::Word(word) if word.eq_ignore_ascii_case(keyword))
    }

    pub fn describe(&self) -> String {
        match self {
            Self::Word(text) | Self::Html(text) => Quoted(text).to_string(),
            Self::Quoted(text) => Quoted(text).to_string(),
            Self::Sign(sign) => format!("\"{}\"", char::from(*sign)),
            Self::Arrow => "\"->\"".into(),
            Self::Line => "\"--\"".into(),
            Self::End => "the end of the file".into(),
        }
    }
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    /// Where the last token starts.
    pub start: usize,
    end: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, start: usize) -> Self {
        Self { text, start, end: start }
    }

    #[inline(always)]
    pub fn next(&mut self) -> Parsed<Token<'a>> {
        self.skip_blanks_and_comments()?;
        let rest = &self.text[self.start..];
        let is_word =
            |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | 0x80..);
        let (token, length) = match rest.as_bytes() {
            [] => (Token::End, 0),
            [b'-', b'>', ..] => (Token::Arrow, 2),
            [b'-', b'-', ..] => (Token::Line, 2),
            [b'"', ..] => quoted(rest)?,
            [b'<', ..] => html(rest)?,
            [sign, ..] if b"{}[];,:=+".contains(sign) => (Token::Sign(*sign), 1),
            [first, others @ ..] if is_word(first) || *first == b'-' => {
                let length = 1 + others.iter().take_while(|byte| is_word(byte)).count();
                (Token::Word(&rest[..length]), length)
            }
            _ => return Err(format!("{} needs to be in quotes", Quoted(&rest[..1]))),
        };
        self.end = self.start + length;
        Ok(token)
    }

    fn skip_blanks_and_comments(&mut self) -> Parsed {
        let mut rest = &self.text[self.end..];
        loop {
            rest = rest.trim_start();
            self.start = self.text.len() - rest.len();
            rest = match rest.as_bytes() {
                [b'#', ..] | [b'/', b'/', ..] => rest.split_once('\n').unwrap_or_default().1,
                [b'/', b'*', ..] => rest[2..].split_once("*/").ok_or("a comment is not closed")?.1,
                _ => return Ok(()),
            };
        }
    }
}

/// The string that starts `text`, and its length there.
fn quoted(text: &str) -> Parsed<(Token<'_>, usize)> {
    let (mut resolved, mut start) = (String::new(), 1);
    let mut bytes = text.bytes().enumerate().skip(1);
    while let Some((index, byte)) = bytes.next() {
        match byte {
            b'"' if start == 1 => return Ok((Token::Quoted(text[1..index].into()), index + 1)),
            b'"' => return Ok((Token::Quoted((resolved + &text[start..index]).into()), index + 1)),
            b'\\' => {
                let is_quote = bytes.next().is_some_and(|(_, next)| next == b'"');
                // An editor may have left blanks after the backslash that joins two lines.
                let after = text[index + 1..].trim_start_matches([' ', '\t']);
                if is_quote || after.starts_with('\n') {
                    resolved += &text[start..index];
                    start = if is_quote { index + 1 } else { text.len() - after.len() + 1 };
                }
            }
            _ => {}
        }
    }
    Err("a quote is not closed".into())
}

fn html(text: &str) -> Parsed<(Token<'_>, usize)> {
    let mut depth = 0usize;
    let end = text.bytes().position(|byte| {
        depth = depth + usize::from(byte == b'<') - usize::from(byte == b'>');
        depth == 0
    });
    let end = end.ok_or("a < is not closed")?;
    Ok((Token::Html(&text[1..end]), end + 1))
}
