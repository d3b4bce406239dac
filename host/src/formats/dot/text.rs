//! From a label as DOT writes it to the text that Graphviz draws, and back.

use std::fmt::Write;

use crate::formats::labels::{Spelling, means_empty_word};

/// Graphviz refuses a string of more than 16,384 bytes, but joins shorter ones.
const LONGEST_STRING: usize = 8000;
/// The most bytes between `&` and `;`.
const LONGEST_ENTITY: usize = 10;

/// A letter's label, in quotes.
pub(super) fn spell(label: &str) -> Spelling {
    if label.is_empty() {
        return Err("it is empty");
    }
    // A backslash is not drawn, and tells the reader that this is a letter.
    let mut text = String::from(if means_empty_word(label) { "\"\\" } else { "\"" });
    let mut string_start = 0;
    for (index, character) in label.char_indices() {
        if text.len() - string_start > LONGEST_STRING {
            text += "\" + \"";
            string_start = text.len();
        }
        match character {
            '"' | '\\' => text.extend(['\\', character]),
            '\n' => text += "\\n",
            '&' if entity_name(&label[index..]).is_some() => text += "&amp;",
            _ if character.is_control() => _ = write!(text, "&#{};", u32::from(character)),
            _ => text.push(character),
        }
    }
    Ok(text + "\"")
}

/// The text of a label, with its escapes and entities resolved.
pub(super) fn drawn(label: &str) -> String {
    let (mut text, mut rest) = (String::new(), label);
    while let Some(first) = rest.chars().next() {
        let escaped = rest[first.len_utf8()..].chars().next().filter(|_| first == '\\');
        let (character, length) = match escaped {
            Some('n' | 'l' | 'r') => ('\n', 2),
            // Tools that do not escape their labels write \d, and mean it.
            Some(next) if !next.is_ascii_alphanumeric() => (next, 1 + next.len_utf8()),
            _ => entity(rest).unwrap_or((first, first.len_utf8())),
        };
        text.push(character);
        rest = &rest[length..];
    }
    text
}

/// An HTML label as a quoted one with the same text.
pub(super) fn without_markup(html: &str) -> String {
    let mut label = String::new();
    for piece in html.split_inclusive('>') {
        let (text, tag) = piece.split_once('<').unwrap_or((piece, ""));
        label += &text.replace('\\', "\\\\").replace('\n', "");
        if tag.get(..2).is_some_and(|name| name.eq_ignore_ascii_case("br")) {
            label += "\\n";
        }
    }
    label.trim().to_owned()
}

/// The pieces of a label between line breaks and commas, other than those in brackets or after a
/// backslash. A label with an empty piece, such as a comma alone, is no list.
pub(super) fn list_items(label: &str) -> Vec<&str> {
    let label = ["\\n", "\\l", "\\r"].iter().fold(label.trim(), |label, end| {
        label
            .strip_suffix(end)
            .filter(|rest| !rest.is_empty() && !rest.ends_with('\\'))
            .unwrap_or(label)
    });
    let (mut items, mut start, mut depth) = (Vec::new(), 0, 0usize);
    let mut bytes = label.bytes().enumerate();
    let mut after_comma = false;
    while let Some((index, byte)) = bytes.next() {
        let separator = match byte {
            b'\\' if matches!(bytes.next(), Some((_, b'n' | b'l' | b'r'))) => 2,
            b',' | b'\n' => 1,
            _ => 0,
        };
        depth = (depth + usize::from(b"([{".contains(&byte)))
            .saturating_sub(b")]}".contains(&byte).into());
        if separator > 0 && depth == 0 {
            let item = label[start..index].trim();
            // A long list is broken after a comma.
            if !(item.is_empty() && after_comma && byte != b',') {
                items.push(item);
            }
            (start, after_comma) = (index + separator, byte == b',');
        }
    }
    items.push(label[start..].trim());
    if items.contains(&"") { vec![label] } else { items }
}

/// The character of the entity that starts `text`, and the entity's length.
fn entity(text: &str) -> Option<(char, usize)> {
    let name = entity_name(text)?;
    let code = |digits, radix| u32::from_str_radix(digits, radix).ok().filter(|&code| code > 0);
    let character = match name.as_bytes() {
        [b'#', b'x' | b'X', ..] => char::from_u32(code(&name[2..], 16)?)?,
        [b'#', ..] => char::from_u32(code(&name[1..], 10)?)?,
        b"amp" => '&',
        b"lt" => '<',
        b"gt" => '>',
        b"quot" => '"',
        b"apos" => '\'',
        b"nbsp" => '\u{a0}',
        b"epsilon" => 'ε',
        b"lambda" => 'λ',
        b"tau" => 'τ',
        _ => return None,
    };
    Some((character, name.len() + 2))
}

fn entity_name(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('&')?;
    let in_name = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'#';
    let length = rest.bytes().take(LONGEST_ENTITY).take_while(in_name).count();
    (length > 0 && rest[length..].starts_with(';')).then(|| &rest[..length])
}
