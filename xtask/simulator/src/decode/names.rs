//! What the names in a function stand for.

use std::collections::HashMap;

use super::Decoder;
use crate::Result;
use crate::program::{LANES, Register, Source, Space};
use crate::syntax::{Operand, Variable};

#[derive(Clone, Copy)]
pub enum Symbol {
    Register(Register),
    /// With its address in that space.
    Variable(Space, u64),
}

#[derive(Default)]
struct Scope<'a> {
    symbols: HashMap<&'a str, Symbol>,
    /// For `%r<9>`: the first register, and how many there are.
    numbered: HashMap<&'a str, (Register, u32)>,
}

impl Scope<'_> {
    fn find(&self, name: &str) -> Option<Symbol> {
        self.symbols.get(name).copied().or_else(|| {
            let stem = name.trim_end_matches(|last: char| last.is_ascii_digit());
            let (first, count) = self.numbered.get(stem)?;
            let number: u32 = name[stem.len()..].parse().ok()?;
            (number < *count).then(|| Symbol::Register(first + number))
        })
    }
}

/// The names of an entry point, or of one call of a function.
pub struct Frame<'a> {
    scope: Scope<'a>,
    outer_scopes: Vec<Scope<'a>>,
    labels: HashMap<&'a str, usize>,
    pub branch_targets: HashMap<&'a str, &'a [&'a str]>,
    /// The label that `ret` goes to. An entry point has none.
    pub return_label: Option<usize>,
    /// What `add.cc` and its kin leave for `addc`.
    pub carry: Option<Source>,
}

impl<'a> Frame<'a> {
    pub fn new(return_label: Option<usize>) -> Self {
        Self {
            scope: Scope::default(),
            outer_scopes: Vec::new(),
            labels: HashMap::new(),
            branch_targets: HashMap::new(),
            return_label,
            carry: None,
        }
    }

    pub fn open_scope(&mut self) {
        self.outer_scopes.push(std::mem::take(&mut self.scope));
    }

    pub fn close_scope(&mut self) {
        self.scope = self.outer_scopes.pop().unwrap_or_default();
    }

    pub fn declare(&mut self, name: &'a str, symbol: Symbol) {
        self.scope.symbols.insert(name, symbol);
    }
}

impl<'a> Decoder<'a> {
    pub(super) fn new_register(&mut self) -> Register {
        self.program.registers += 1;
        self.program.registers - 1
    }

    pub(super) fn declare_registers(&mut self, name: &'a str, count: Option<u32>) {
        let first = self.program.registers;
        self.program.registers += count.unwrap_or(1);
        match count {
            Some(count) => drop(self.frame.scope.numbered.insert(name, (first, count))),
            None => self.frame.declare(name, Symbol::Register(first)),
        }
    }

    /// Finds room for a variable. Nothing recurses, so a local one needs no stack.
    pub(super) fn reserve(&mut self, variable: &Variable) -> Symbol {
        let (space, used) = match variable.space {
            ".shared" => (Space::Shared, &mut self.program.shared_bytes),
            _ => (Space::Local, &mut self.program.local_bytes),
        };
        let start = used.next_multiple_of(variable.alignment);
        *used = start + variable.size;
        Symbol::Variable(space, start as u64)
    }

    pub(super) fn new_label(&mut self) -> usize {
        self.labels.push(None);
        self.labels.len() - 1
    }

    pub(super) fn label(&mut self, name: &'a str) -> usize {
        let label = self.frame.labels.get(name).copied().unwrap_or_else(|| self.new_label());
        self.frame.labels.insert(name, label);
        label
    }

    pub(super) fn symbol(&self, name: &str) -> Result<Symbol> {
        let mut scopes = self.frame.outer_scopes.iter().chain([&self.frame.scope]).rev();
        let symbol = scopes.find_map(|scope| scope.find(name));
        symbol
            .or_else(|| self.module_symbols.get(name).copied())
            .ok_or_else(|| format!("{name} is not declared"))
    }

    pub(super) fn constant(&mut self, value: u64) -> Source {
        let constants = &mut self.program.constants;
        Source::Constant(*self.constants.entry(value).or_insert_with(|| {
            constants.push([value; LANES]);
            constants.len() as u32 - 1
        }))
    }

    /// A register's value, or a variable's address.
    pub(super) fn named(&mut self, name: &str) -> Result<Source> {
        Ok(match self.symbol(name)? {
            Symbol::Register(register) => Source::Register(register),
            Symbol::Variable(_, address) => self.constant(address),
        })
    }

    pub(super) fn source(&mut self, operand: &Operand) -> Result<Source> {
        match operand {
            Operand::Number(value) => Ok(self.constant(*value)),
            Operand::Name(name) => self.named(name),
            Operand::Not(name) => {
                let predicate = self.named(name)?;
                Ok(self.temporary(super::formulas::NOT_PREDICATE, &[predicate]))
            }
            _ => Err(format!("{operand:?} is not a value")),
        }
    }

    pub(super) fn sources(&mut self, operands: &[Operand]) -> Result<Vec<Source>> {
        operands.iter().map(|operand| self.source(operand)).collect()
    }

    pub(super) fn register(&self, operand: &Operand) -> Result<Register> {
        if let Operand::Name(name) = operand
            && let Symbol::Register(register) = self.symbol(name)?
        {
            return Ok(register);
        }
        Err(format!("{operand:?} is not a register"))
    }
}
