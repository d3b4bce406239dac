//! The formulas that only list things: `a | b | c`, and `a & !b & c`.

use super::tokens::Token;

/// A name, and whether it stands without `!`.
pub(super) type Literal<'a> = (&'a str, bool);

/// The literals of a formula whose only operator is `joiner`, or `None` for any other formula.
/// With `|`, names may also stand side by side.
pub(super) fn literals<'a>(tokens: &'a [Token], joiner: u8) -> Option<Vec<Literal<'a>>> {
    let mut literals = Vec::new();
    let (mut depth, mut is_positive, mut after_operand) = (0usize, true, false);
    for token in tokens {
        match token {
            Token::Sign(b'(') if is_positive && !after_operand => depth += 1,
            Token::Sign(b')') if after_operand => depth = depth.checked_sub(1)?,
            Token::Sign(b'!') if !after_operand => is_positive = !is_positive,
            Token::Sign(sign) if *sign == joiner && after_operand => after_operand = false,
            Token::Bare("\\true" | "\\false" | "\\min" | "\\max") => return None,
            _ if after_operand && joiner != b'|' => return None,
            _ => {
                literals.push((token.name()?, is_positive));
                (is_positive, after_operand) = (true, true);
            }
        }
    }
    (depth == 0 && (after_operand || tokens.is_empty())).then_some(literals)
}

/// The names of `a | b | c`, `a b c` or `\false`.
pub(super) fn alternatives<'a>(tokens: &'a [Token]) -> Option<Vec<&'a str>> {
    if tokens == [Token::Bare("\\false")] {
        return Some(Vec::new());
    }
    names(literals(tokens, b'|')?, true)
}

/// The names of `!a & !b & !c` or `\true`.
pub(super) fn exceptions<'a>(tokens: &'a [Token]) -> Option<Vec<&'a str>> {
    if tokens == [Token::Bare("\\true")] {
        return Some(Vec::new());
    }
    names(literals(tokens, b'&')?, false)
}

fn names(literals: Vec<Literal<'_>>, positive: bool) -> Option<Vec<&str>> {
    literals.into_iter().map(|(name, sign)| (sign == positive).then_some(name)).collect()
}

/// A conjunction that gives each of its variables one value.
pub(super) struct Bits<'a>(Vec<Literal<'a>>);

impl<'a> Bits<'a> {
    pub fn new(tokens: &'a [Token]) -> Option<Self> {
        let mut literals = literals(tokens, b'&')?;
        literals.sort_unstable_by_key(|&(name, sign)| (name.len(), name, sign));
        literals.dedup();
        let is_consistent = literals.windows(2).all(|pair| pair[0].0 != pair[1].0);
        let is_plain = |name: &str| !name.contains(['&', '!']) && !matches!(name, "true" | "false");
        let are_plain = literals.iter().all(|(name, _)| is_plain(name));
        (is_consistent && are_plain && !literals.is_empty()).then_some(Self(literals))
    }

    pub fn variables(&self) -> impl Iterator<Item = &'a str> {
        self.0.iter().map(|&(name, _)| name)
    }

    /// The same text however the conjunction was ordered or spaced, such as `!a1&a2`.
    pub fn label(&self) -> String {
        let literals = self.0.iter().map(|&(name, sign)| ["&", if sign { "" } else { "!" }, name]);
        literals.flatten().skip(1).collect()
    }
}
