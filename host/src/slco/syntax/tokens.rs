//! The words, numbers and symbols of a model, and the parsers of one token.

use winnow::Parser;
use winnow::combinator::{alt, opt, repeat, terminated};
use winnow::error::{EmptyError, ErrMode, ParserError};
use winnow::token::{any, one_of, take, take_till, take_until, take_while};

use super::Name;
use crate::slco::source::{Checked, Problem};
use crate::text::Quoted;

const KEYWORDS: [&str; 36] = [
    "Boolean",
    "Byte",
    "False",
    "Integer",
    "True",
    "actions",
    "after",
    "and",
    "async",
    "between",
    "channels",
    "classes",
    "do",
    "false",
    "forbidden",
    "from",
    "initial",
    "lossless",
    "lossy",
    "mod",
    "model",
    "ms",
    "not",
    "objects",
    "or",
    "ports",
    "receive",
    "send",
    "state",
    "states",
    "sync",
    "to",
    "transitions",
    "true",
    "variables",
    "xor",
];
const PAIRS: [&str; 10] = [":=", "->", "<>", "<=", ">=", "==", "!=", "**", "&&", "||"];

/// The last token is empty, and no parser takes it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'s> {
    pub text: &'s str,
    pub at: usize,
}

pub(super) type Tokens<'t, 's> = &'t [Token<'s>];
/// A parser backtracks only on its first token. Any later failure is the error.
pub(super) type Parsed<T> = Result<T, ErrMode<Problem>>;

impl ParserError<Tokens<'_, '_>> for Problem {
    type Inner = Self;

    fn from_input(tokens: &Tokens) -> Self {
        Self { at: here(tokens), message: String::new() }
    }

    fn into_inner(self) -> Result<Self, Self> {
        Ok(self)
    }
}

/// Which other spellings of a keyword are taken for it, and so are no names.
#[derive(Clone, Copy)]
pub(in crate::slco) enum Casing {
    /// None, as in the language's grammar.
    Exact,
    Capitals,
    /// Any, unless the model also spells that keyword rightly.
    Consistent,
    Any,
}

impl Casing {
    fn apply(self, tokens: &mut [Token]) {
        let mut is_spelled_rightly = [false; KEYWORDS.len()];
        for token in tokens.iter() {
            let keyword = KEYWORDS.iter().position(|&keyword| keyword == token.text);
            keyword.into_iter().for_each(|keyword| is_spelled_rightly[keyword] = true);
        }
        for token in tokens.iter_mut().filter(|token| !KEYWORDS.contains(&token.text)) {
            let is_like = |keyword: &&str| keyword.eq_ignore_ascii_case(token.text);
            let is_meant = |&keyword: &usize| match self {
                Self::Exact => false,
                Self::Capitals => !token.text.contains(char::is_lowercase),
                Self::Consistent => !is_spelled_rightly[keyword],
                Self::Any => true,
            };
            if let Some(keyword) = KEYWORDS.iter().position(is_like).filter(is_meant) {
                token.text = KEYWORDS[keyword];
            }
        }
    }
}

pub(super) fn parse_all<'s, T>(
    text: &'s str,
    casing: Casing,
    parser: impl FnOnce(&mut Tokens<'_, 's>) -> Parsed<T>,
) -> Checked<T> {
    let mut tokens = split(text)?;
    casing.apply(&mut tokens);
    let mut rest = &tokens[..];
    let parsed = parser(&mut rest).and_then(|parsed| match rest {
        [_] => Ok(parsed),
        _ => Err(expected(&rest, "nothing after the model")),
    });
    parsed.map_err(|error| error.into_inner().expect("the text is complete"))
}

fn split(text: &str) -> Checked<Vec<Token<'_>>> {
    let (mut rest, mut tokens) = (text, Vec::new());
    loop {
        let at = blanks(&mut rest).map_or(0, |()| text.len() - rest.len());
        if rest.starts_with("/*") {
            return Err(Problem::new(at, "this comment is never closed with */"));
        }
        let Ok(text) = token(&mut rest) else {
            tokens.push(Token { text: "", at: text.trim_end().len() });
            return Ok(tokens);
        };
        tokens.push(Token { text, at });
    }
}

fn blanks(text: &mut &str) -> Result<(), EmptyError> {
    let blank = alt((
        take_while(1.., char::is_whitespace).void(),
        ("//", take_till(0.., '\n')).void(),
        ("/*", take_until(0.., "*/"), "*/").void(),
    ));
    repeat(0.., blank).parse_next(text)
}

fn token<'s>(text: &mut &'s str) -> Result<&'s str, EmptyError> {
    let in_word = |letter: char| letter.is_alphanumeric() || letter == '_';
    alt((
        take_while(1.., '0'..='9'),
        (one_of(in_word), take_while(0.., in_word)).take(),
        take(2usize).verify(|pair: &str| PAIRS.contains(&pair)),
        take(1usize),
    ))
    .parse_next(text)
}

pub(super) fn here(tokens: &Tokens) -> usize {
    tokens.first().map_or(0, |token| token.at)
}

pub(super) fn refuse(at: usize, message: impl std::fmt::Display) -> ErrMode<Problem> {
    ErrMode::Cut(Problem::new(at, message))
}

pub(super) fn expected(tokens: &Tokens, what: &str) -> ErrMode<Problem> {
    let found = match tokens.first().map_or("", |token| token.text) {
        "" => "the end of the file".into(),
        word if KEYWORDS.contains(&word) => format!("the keyword {}", Quoted(word)),
        other => Quoted(other).to_string(),
    };
    refuse(here(tokens), format_args!("expected {what}, found {found}"))
}

/// What `parser` finds, which must be there.
pub(super) fn need<'t, 's, T>(
    tokens: &mut Tokens<'t, 's>,
    what: &str,
    parser: impl Parser<Tokens<'t, 's>, T, ErrMode<Problem>>,
) -> Parsed<T> {
    opt(parser).parse_next(tokens)?.ok_or_else(|| expected(tokens, what))
}

/// Takes the next token if it is `text`.
pub(super) fn skip(tokens: &mut Tokens, text: &str) -> bool {
    opt(symbol(text)).parse_next(tokens).is_ok_and(|token| token.is_some())
}

/// Takes the next token, which must be `text`.
pub(super) fn pass(tokens: &mut Tokens, text: &str) -> Parsed<()> {
    if skip(tokens, text) { Ok(()) } else { Err(expected(tokens, &Quoted(text).to_string())) }
}

/// A keyword or a symbol.
pub(super) fn symbol<'t, 's: 't>(
    text: &str,
) -> impl Parser<Tokens<'t, 's>, Token<'s>, ErrMode<Problem>> {
    any.verify(move |token: &Token| token.text == text)
}

/// Items with or without commas between them.
pub(super) fn list<'t, 's, T>(
    tokens: &mut Tokens<'t, 's>,
    item: impl Parser<Tokens<'t, 's>, T, ErrMode<Problem>>,
) -> Parsed<Vec<T>> {
    repeat(0.., terminated(item, opt(symbol(",")))).parse_next(tokens)
}

/// Items with `separator` between them, and perhaps after the last, up to one of `closers`.
pub(super) fn separated_until<'t, 's, T>(
    tokens: &mut Tokens<'t, 's>,
    separator: &str,
    closers: &[&str],
    mut item: impl FnMut(&mut Tokens<'t, 's>) -> Parsed<T>,
) -> Parsed<Vec<T>> {
    let closed = |tokens: &Tokens| tokens.first().is_some_and(|next| closers.contains(&next.text));
    let mut items = Vec::new();
    while !closed(tokens) {
        items.push(item(tokens)?);
        if !skip(tokens, separator) && !closed(tokens) {
            return Err(expected(
                tokens,
                &format!("{} or {}", Quoted(separator), Quoted(closers[0])),
            ));
        }
    }
    Ok(items)
}

pub(super) fn name<'s>(tokens: &mut Tokens<'_, 's>) -> Parsed<Name<'s>> {
    let is_name = |token: &Token| {
        token.text.starts_with(|first: char| first.is_alphabetic() || first == '_')
            && !KEYWORDS.contains(&token.text)
    };
    any.verify(is_name).map(|Token { text, at }| Name { text, at }).parse_next(tokens)
}

/// Digits, as a number from `least` to `most`.
pub(super) fn number(tokens: &mut Tokens, least: i64, most: i64) -> Parsed<i64> {
    let is_number = |token: &Token| token.text.starts_with(|first: char| first.is_ascii_digit());
    let Token { text, at } = any.verify(is_number).parse_next(tokens)?;
    text.parse().ok().filter(|number| (least..=most).contains(number)).ok_or_else(|| {
        refuse(at, format_args!("expected a number from {least} to {most}, found {}", Quoted(text)))
    })
}

/// A number with or without a sign, or a truth value.
pub(super) fn literal(tokens: &mut Tokens) -> Parsed<i32> {
    let magnitude = |most: i64| move |tokens: &mut Tokens| number(tokens, 0, most);
    alt((
        alt((symbol("true"), symbol("True"))).value(1),
        alt((symbol("false"), symbol("False"))).value(0),
        (symbol("-"), magnitude(1 << 31)).map(|(_, number)| -number as i32),
        (opt(symbol("+")), magnitude(i32::MAX.into())).map(|(_, number)| number as i32),
    ))
    .parse_next(tokens)
}
