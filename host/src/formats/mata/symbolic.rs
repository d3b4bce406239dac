//! The labels of `@NFA-bits` and `@NFA-intervals`. They become sets at the end of the file, when
//! its variables and its alphabet are known.

use std::collections::{HashMap, HashSet};

use super::formula::{Meaning, Postfix};
use super::intervals::Symbols;
use super::lists;
use super::tokens::Token;
use crate::automaton::{Interner, Letter};
use crate::formats::named::{Named, Parsed};
use crate::letters::{Assignment, Effort, Formula, Ranges, Set, Universe, Variables};
use crate::text::Quoted;
use crate::{Builder, Error, Result, Run};

#[derive(Default)]
pub(super) struct Symbolic {
    pub symbols: Option<Symbols>,
    /// The variables or intervals in the formulas, and the line on which each first stands.
    names: Interner,
    first_lines: Vec<u64>,
    /// Each formula under its label in the builder. The other labels are conjunctions.
    formulas: HashMap<Box<str>, Postfix<u32>>,
    key: String,
}

impl Symbolic {
    /// A conjunction has its text as its label, which stays if all labels are full conjunctions.
    pub fn bits(&mut self, named: &mut Named, tokens: &[Token]) -> Parsed<Letter> {
        match lists::conjunction(tokens) {
            Some(conjunction) => Ok(named.builder.letter(&conjunction.text())),
            None => self.formula(named, tokens, false),
        }
    }

    pub fn intervals(&mut self, named: &mut Named, tokens: &[Token]) -> Parsed<Letter> {
        self.formula(named, tokens, true)
    }

    fn formula(
        &mut self,
        named: &mut Named,
        tokens: &[Token],
        marks_quotes: bool,
    ) -> Parsed<Letter> {
        self.key.clear();
        for token in tokens {
            // No file has a NUL.
            match token {
                Token::Bare(name) => self.key.extend(["\0b", name]),
                Token::Quoted(name) => self.key.extend(["\0q", name]),
                Token::Sign(sign) => self.key.extend(['\0', char::from(*sign)]),
                Token::Continued => self.key += "\0\\",
            }
        }
        if let Some(letter) = named.builder.labels.find(self.key.as_bytes()) {
            return Ok(Letter(letter));
        }
        let formula = Postfix::parse(tokens, true, |token| match token {
            Token::Quoted(name) if marks_quotes => self.names.intern(&format!("\"{name}")),
            _ => self.names.intern(token.name().unwrap_or_default()),
        })?;
        self.first_lines.resize(self.names.len(), named.line);
        named.other_bytes += 16 * formula.len() + 2 * self.key.len();
        self.formulas.insert(self.key.as_str().into(), formula);
        Ok(named.builder.letter(&self.key))
    }

    fn effort<'a>(&self, run: &'a Run) -> Effort<'a> {
        Effort::new(run, self.formulas.values().map(Postfix::len).sum())
    }

    /// Gives the builder a set for each label, unless each is one assignment to the same variables.
    pub fn finish_bits(self, run: &Run, name: &str, builder: &mut Builder) -> Result<()> {
        let is_plain = |label: &&str| !self.formulas.contains_key(*label);
        let labels = Vec::from_iter(builder.labels.texts().iter().filter(is_plain));
        let variables_of =
            |label| str::split(label, '&').map(|literal| literal.trim_start_matches('!'));
        let first = labels.first().copied().unwrap_or_default();
        if self.formulas.is_empty()
            && labels.iter().all(|it| variables_of(it).eq(variables_of(first)))
        {
            let universe =
                Universe::bits(variables_of(first).filter(|it| Variables::can_be_called(it)));
            universe.into_iter().for_each(|universe| builder.sets.list_in(universe));
            return Ok(());
        }
        let in_formulas = self.names.texts().iter();
        let all: HashSet<_> =
            labels.iter().flat_map(|it| variables_of(it)).chain(in_formulas.clone()).collect();
        if let Some(bad) = all.iter().filter(|name| !Variables::can_be_called(name)).min() {
            return Err(Error::input(name, format_args!("{} cannot be a variable", Quoted(bad))));
        }
        let variables = Variables::new(all)?;
        let cube = |assignment: Option<Assignment>| {
            Formula::cube(&variables.values(&assignment.expect("its variables were checked")))
        };
        let literals = in_formulas.map(|name| cube(Assignment::parse(name))).collect();
        let mut bits = Bits { literals, variables: variables.len(), effort: self.effort(run) };
        let mut sets = HashMap::new();
        for label in builder.labels.texts().iter() {
            let formula = match self.formulas.get(label) {
                Some(formula) => formula.value(&mut bits)?,
                None => cube(Assignment::parse(label)),
            };
            sets.insert(label.into(), Set::Formula(formula));
        }
        builder.universe(Universe::Bits(variables));
        builder.sets.sets = sets;
        Ok(())
    }

    pub fn finish_intervals(self, run: &Run, name: &str, builder: &mut Builder) -> Result<()> {
        let names = || self.names.texts().iter();
        let symbols = self.symbols.unwrap_or_else(|| Symbols::guess(names()));
        let parse =
            |(text, &line)| symbols.parse(text).map_err(|it| Error::at_line(name, line, it));
        let parsed = names().zip(&self.first_lines).map(parse).collect::<Result<_>>()?;
        let mut intervals = Intervals { parsed, all: symbols.all(), effort: self.effort(run) };
        builder.universe(symbols.universe());
        for (label, formula) in self.formulas {
            builder.sets.sets.insert(label, Set::Ranges(formula.value(&mut intervals)?));
        }
        Ok(())
    }
}

struct Bits<'a> {
    literals: Vec<Formula>,
    variables: usize,
    effort: Effort<'a>,
}

impl Meaning<u32> for Bits<'_> {
    type Value = Formula;
    type Error = Error;

    fn name(&mut self, &name: &u32) -> Result<Formula> {
        Ok(self.literals[name as usize].clone())
    }

    fn everything(&mut self) -> Formula {
        Formula::constant(self.variables, true)
    }

    fn not(&mut self, formula: Formula) -> Formula {
        formula.not()
    }

    fn and(&mut self, left: Formula, right: Formula) -> Result<Formula> {
        left.and(&right, &mut self.effort)
    }

    fn or(&mut self, left: Formula, right: Formula) -> Result<Formula> {
        left.or(&right, &mut self.effort)
    }
}

struct Intervals<'a> {
    parsed: Vec<Ranges>,
    all: Ranges,
    effort: Effort<'a>,
}

impl Meaning<u32> for Intervals<'_> {
    type Value = Ranges;
    type Error = Error;

    fn name(&mut self, &name: &u32) -> Result<Ranges> {
        Ok(self.parsed[name as usize].clone())
    }

    fn everything(&mut self) -> Ranges {
        self.all.clone()
    }

    fn not(&mut self, ranges: Ranges) -> Ranges {
        self.all.without(&ranges)
    }

    fn and(&mut self, left: Ranges, right: Ranges) -> Result<Ranges> {
        self.effort.spend(left.iter().len() + right.iter().len())?;
        Ok(left.and(&right))
    }

    fn or(&mut self, left: Ranges, right: Ranges) -> Result<Ranges> {
        self.effort.spend(left.iter().len() + right.iter().len())?;
        Ok(left.or(&right))
    }
}
