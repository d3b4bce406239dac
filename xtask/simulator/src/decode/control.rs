//! Branches, calls and barriers.

use super::names::Frame;
use super::{Decoder, unknown};
use crate::Result;
use crate::program::Action;
use crate::syntax::Operand::{self, List, Name, Number};

/// Calls are inlined, so a deeper chain than this is taken for recursion.
const MAX_DEPTH: usize = 16;

impl<'a> Decoder<'a> {
    pub(super) fn control(&mut self, words: &[&str], operands: &'a [Operand<'a>]) -> Result<()> {
        let words = words.strip_suffix(&["uni"]).unwrap_or(words);
        let action = match (words, operands) {
            (["bra"], [Name(target)]) => Action::Jump(self.label(target)),
            (["brx", "idx"], [index, Name(list)]) => {
                let names = *self.frame.branch_targets.get(list).ok_or("no such list of labels")?;
                let targets = names.iter().map(|name| self.label(name)).collect();
                Action::Switch { index: self.source(index)?, targets }
            }
            (["call"], [Name(callee)]) => return self.call(&[], callee, &[]),
            (["call"], [Name(callee), List(arguments)]) => {
                return self.call(&[], callee, arguments);
            }
            (["call"], [List(results), Name(callee), List(arguments)]) => {
                return self.call(results, callee, arguments);
            }
            (["ret"], []) => self.frame.return_label.map_or(Action::Exit, Action::Jump),
            (["exit"], []) => Action::Exit,
            (["trap"], []) => Action::Trap,
            (["bar" | "barrier", "sync"] | ["barrier", "sync", "aligned"], [Number(0)]) => {
                Action::Barrier
            }
            (["bar", "warp", "sync"], [members]) => {
                Action::WarpBarrier { members: self.source(members)? }
            }
            // Every access is already in order here.
            (["membar" | "fence", ..], []) => return Ok(()),
            _ => return unknown(),
        };
        self.emit(action);
        Ok(())
    }

    /// Decodes the callee in place, its parameters being other names for the caller's variables.
    fn call(&mut self, results: &[Operand], name: &str, arguments: &[Operand]) -> Result<()> {
        let callee = self.module.functions.iter().find(|function| function.name == name);
        let callee = callee.ok_or_else(|| format!("{name} is not a function of this module"))?;
        if self.depth == MAX_DEPTH {
            return Err("recursion".to_owned());
        }
        if (callee.results.len(), callee.parameters.len()) != (results.len(), arguments.len()) {
            return Err(format!("these are not the parameters of {name}"));
        }
        let end = self.new_label();
        let mut frame = Frame::new(Some(end));
        let formals = callee.results.iter().chain(&callee.parameters);
        for (formal, actual) in formals.zip(results.iter().chain(arguments)) {
            let Name(actual) = actual else { return unknown() };
            frame.declare(formal.name, self.symbol(actual)?);
        }
        if let Some(guard) = &mut self.guard {
            guard.expected = !guard.expected;
            self.emit(Action::Jump(end));
            self.guard = None;
        }

        let caller = std::mem::replace(&mut self.frame, frame);
        self.depth += 1;
        self.body(callee)?;
        self.depth -= 1;
        self.frame = caller;
        self.place(end);
        Ok(())
    }
}
