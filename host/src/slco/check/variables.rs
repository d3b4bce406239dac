//! Declares variables, and finds those that expressions name.

use std::collections::{HashMap, HashSet};

use super::{Checker, Names};
use crate::slco::expression::{Access, Expression, Link, Type};
use crate::slco::source::{Checked, Problem};
use crate::slco::syntax::{self, Initial, Name};
use crate::slco::system::{Role, Variable};
use crate::text::{Quoted, counted};

/// What the statements of one machine can name.
pub(super) struct Scope<'a, 's> {
    pub object: &'s str,
    pub ports: &'a HashSet<&'s str>,
    pub shared: &'a Names<'s, usize>,
    pub local: Names<'s, usize>,
}

impl Scope<'_, '_> {
    pub fn variable(&self, name: Name) -> Checked<usize> {
        self.local.find(name.text).map_or_else(|| self.shared.get(name), Ok).copied()
    }
}

impl<'s> Checker<'s> {
    pub(super) fn add_variable(&mut self, variable: Variable) -> Checked<usize> {
        self.grow(variable.initial.len(), variable.at)?;
        self.system.variables.push(variable);
        Ok(self.system.variables.len() - 1)
    }

    pub(super) fn add_variables(
        &mut self,
        owner: &str,
        declared: &[syntax::Variable<'s>],
        role: Role,
        overrides: &HashMap<&str, &Initial>,
    ) -> Checked<Names<'s, usize>> {
        let mut names = Names::new("variable");
        for variable in declared {
            let (name, shape) = (variable.name, variable.shape);
            let given = overrides.get(name.text).copied().or(variable.initial.as_ref());
            let variable = Variable {
                name: self.member(owner, name)?,
                element: shape.element,
                initial: self.initial_values(variable, given)?,
                is_array: shape.length.is_some(),
                role,
                at: name.at,
            };
            names.declare(name, self.add_variable(variable)?)?;
        }
        Ok(names)
    }

    fn initial_values(
        &mut self,
        &syntax::Variable { name, shape, .. }: &syntax::Variable<'s>,
        given: Option<&Initial>,
    ) -> Checked<Vec<i32>> {
        let (length, default) =
            (shape.length.unwrap_or(1), i32::from(shape.element == Type::Boolean));
        let Some(&Initial { ref values, is_list, at }) = given else {
            if shape.element == Type::Boolean {
                self.true_booleans.insert((name.at, name.text));
            }
            return Ok(vec![default; length]);
        };
        let variable = Quoted(name.text);
        let mismatch =
            format!("{variable} holds {} but is given {}", counted(length, "value"), values.len());
        if values.len() > length {
            return Err(Problem::new(at, mismatch));
        }
        if is_list && values.len() < length {
            self.warn(
                at,
                format_args!("{mismatch}; the rest start as {}", shape.element.show(default)),
            );
        }
        if let Some(&odd) = values.iter().find(|&&value| shape.element.convert(value) != value) {
            let held = shape.element.show(shape.element.convert(odd));
            self.warn(at, format_args!("{variable} cannot hold {odd}, and gets {held}"));
        }
        let mut initial: Vec<_> =
            values.iter().map(|&value| shape.element.convert(value)).collect();
        initial.resize(length, if is_list { default } else { initial[0] });
        Ok(initial)
    }

    pub(super) fn warn_of_true_booleans(&mut self) {
        let Some(&(at, first)) = self.true_booleans.first() else { return };
        let (subject, verbs) = match self.true_booleans.len() - 1 {
            0 => (String::new(), "has no initial value, so it starts"),
            others => (
                format!(" and {}", counted(others, "other Boolean")),
                "have no initial value, so they start",
            ),
        };
        let first = Quoted(first);
        self.warn(at, format_args!("{first}{subject} {verbs} as true; write := true or := false"));
    }

    pub(super) fn expression(
        &mut self,
        scope: &Scope,
        written: &Expression<&str>,
    ) -> Checked<Expression<usize>> {
        self.size += 1;
        Ok(match written {
            Expression::Number(number) => Expression::Number(*number),
            Expression::Read(access) => Expression::Read(self.access(scope, access)?),
            Expression::Not(inner) => Expression::Not(self.expression(scope, inner)?.into()),
            Expression::Convert(to, inner) => {
                Expression::Convert(*to, self.expression(scope, inner)?.into())
            }
            Expression::Chain(first, links) => {
                let first = self.expression(scope, first)?;
                let link = |&Link { op, ref operand, at }| {
                    Ok(Link { op, operand: self.expression(scope, operand)?, at })
                };
                Expression::Chain(first.into(), links.iter().map(link).collect::<Checked<_>>()?)
            }
        })
    }

    pub(super) fn access(
        &mut self,
        scope: &Scope,
        written: &Access<&str>,
    ) -> Checked<Access<usize>> {
        let &Access { variable: text, ref index, at } = written;
        let variable = scope.variable(Name { text, at })?;
        let Variable { is_array, initial, .. } = &self.system.variables[variable];
        let misuse = |what| Err(Problem::new(at, format_args!("{} {what}", Quoted(text))));
        let index = match index {
            Some(_) if !is_array => return misuse("is not an array"),
            None if initial.len() > 1 => return misuse("is an array, and needs an index"),
            Some(index) => Some(self.expression(scope, index)?.into()),
            None => None,
        };
        Ok(Access { variable, index, at })
    }
}
