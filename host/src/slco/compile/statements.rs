//! Compiles expressions and statements.

use kernels_gpu::explore::Op;

use super::frame::{Frame, Packed};
use super::layout::Storage;
use super::listing::{Line, Value};
use super::{Check, Compiler, Failure};
use crate::slco::expression::{Access, Expression, Link, Type};
use crate::slco::system::Statement;

/// One way through a step. A batch computes everything in all its states, so `live` tells in which
/// of them the step really gets this far.
pub(super) struct Path {
    pub frame: Frame,
    pub live: Value,
    /// The states in which a check failed, if such states are to be dropped and not reported.
    pub failed: Option<Value>,
}

impl Compiler<'_> {
    pub(super) fn run(&mut self, path: &mut Path, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Require(guard) => {
                    let holds = self.truth(path, guard);
                    path.live = self.listing.and(path.live, holds);
                }
                Statement::Assign(assignments) => {
                    let values: Vec<_> =
                        assignments.iter().map(|(_, value)| self.value(path, value)).collect();
                    for ((target, _), value) in assignments.iter().zip(values) {
                        if let Some(index) = self.index(path, target) {
                            self.write(&mut path.frame, target.variable, index, value);
                        }
                    }
                }
            }
        }
    }

    fn truth(&mut self, path: &mut Path, expression: &Expression<usize>) -> Value {
        let value = self.value(path, expression);
        self.listing.convert(Type::Boolean, value)
    }

    fn value(&mut self, path: &mut Path, expression: &Expression<usize>) -> Value {
        match expression {
            Expression::Number(number) => self.listing.constant(*number),
            Expression::Read(access) => match self.index(path, access) {
                Some(index) => self.read(&mut path.frame, access.variable, index),
                None => self.listing.constant(0),
            },
            Expression::Not(inner) => {
                let truth = self.truth(path, inner);
                self.listing.not(truth)
            }
            Expression::Convert(element, inner) => {
                let value = self.value(path, inner);
                self.listing.convert(*element, value)
            }
            Expression::Chain(first, links) => {
                let first = self.value(path, first);
                links.iter().fold(first, |left, link| match link.op {
                    Op::And | Op::Or => self.logic(path, left, link),
                    _ => self.arithmetic(path, left, link),
                })
            }
        }
    }

    /// The right operand can fail only in the states that the left leaves undecided.
    fn logic(&mut self, path: &mut Path, left: Value, link: &Link<usize>) -> Value {
        let (left, live) = (self.listing.convert(Type::Boolean, left), path.live);
        path.live = match link.op {
            Op::And => self.listing.and(live, left),
            _ => self.listing.and_not(live, left),
        };
        let right = self.truth(path, &link.operand);
        path.live = live;
        match link.op {
            Op::And => self.listing.and(left, right),
            _ => self.listing.or(left, right),
        }
    }

    fn arithmetic(&mut self, path: &mut Path, left: Value, link: &Link<usize>) -> Value {
        let right = self.value(path, &link.operand);
        let risk = match link.op {
            Op::Divide | Op::Remainder => Some((Op::Equal, Failure::DivisionByZero)),
            Op::Power => Some((Op::Less, Failure::NegativeExponent)),
            _ => None,
        };
        if let Some((against_zero, failure)) = risk {
            let fails = self.listing.with_number(against_zero, right, 0);
            self.check(path, fails, right, Check { failure, at: link.at });
        }
        self.listing.binary(link.op, left, right)
    }

    /// The checked index. `None` if it is never in range, or if the program is too long anyway.
    fn index(&mut self, path: &mut Path, access: &Access<usize>) -> Option<Value> {
        let Some(index) = &access.index else { return Some(self.listing.constant(0)) };
        let index = self.value(path, index);
        let length = self.system.variables[access.variable].initial.len() as i32;
        let below = self.listing.with_number(Op::Less, index, 0);
        let above = self.listing.with_number(Op::AtLeast, index, length);
        let fails = self.listing.or(below, above);
        let failure = Failure::Index { variable: access.variable };
        self.check(path, fails, index, Check { failure, at: access.at });
        let usable = self.listing.known(fails) != Some(1) && !self.listing.is_full();
        usable.then(|| if length == 1 { self.listing.constant(0) } else { index })
    }

    pub(super) fn check(&mut self, path: &mut Path, fails: Value, culprit: Value, check: Check) {
        let fails = self.listing.and(path.live, fails);
        if let Some(failed) = &mut path.failed {
            *failed = self.listing.or(*failed, fails);
        } else if self.listing.known(fails) != Some(0) {
            self.listing.report(Op::Fault, &[fails, culprit], self.checks.len() as u32);
            self.checks.push(check);
        }
    }

    pub(super) fn read(&mut self, frame: &mut Frame, variable: usize, index: Value) -> Value {
        let initial = &self.system.variables[variable].initial;
        match (&self.layout.variables[variable], self.listing.known(index)) {
            (Storage::Constant(value), _) => self.listing.constant(*value),
            (Storage::Table(..), Some(index)) => self.listing.constant(initial[index as usize]),
            (&Storage::Table(start, values), None) => {
                let line = Line::new(Op::Lookup, &[index], start, initial.len() as u32 - 1);
                self.listing.compute(line, values)
            }
            (Storage::Packed(packing), _) => {
                frame.read(&mut self.listing, Packed { variable, packing }, index)
            }
        }
    }

    pub(super) fn write(&mut self, frame: &mut Frame, variable: usize, index: Value, value: Value) {
        if let Storage::Packed(packing) = &self.layout.variables[variable] {
            let value = self.listing.convert(self.system.variables[variable].element, value);
            frame.write(&mut self.listing, Packed { variable, packing }, index, value);
        }
    }
}
