//! Turns a machine's transitions into moves.

use std::collections::BTreeMap;

use super::{Checker, Names, Network, Scope, undeclared};
use crate::slco::expression::{Access, Expression, Type};
use crate::slco::source::Checked;
use crate::slco::syntax::{self, Composite, Name, StatementKind};
use crate::slco::system::{Joint, Location, Machine, Move, Part, Role, Statement, Variable};

impl<'s> Checker<'s> {
    pub(super) fn add_machine(
        &mut self,
        network: &mut Network<'s>,
        name: String,
        written: &syntax::Machine<'s>,
        scope: &Scope<'_, 's>,
    ) -> Checked<()> {
        let machine = self.system.machines.len();
        let (states, mut locations) = self.states(written)?;
        for transition in &written.transitions {
            let (source, target) = (transition.source, transition.target);
            let (mut from, end) = (*states.get(source)?, *states.get(target)?);
            let mut rank = transition.priority.wrapping_sub(1);
            for (done, statement) in (1..).zip(&transition.statements) {
                let mut to = end;
                if done < transition.statements.len() {
                    to = locations.len();
                    let name = format!("{} -> {}", source.text, target.text);
                    self.grow(name.len() / 16, statement.at)?;
                    let progress = Some([done, transition.statements.len()]);
                    locations.push(Location { name, progress, forbidden: false });
                }
                let part = Part { machine, from, to, rank, at: statement.at };
                match &statement.kind {
                    StatementKind::Composite(composite) => {
                        self.add_composite(scope, part, composite)?
                    }
                    message => network.add_statement(self, scope, part, message)?,
                }
                self.grow(1, statement.at)?;
                (from, rank) = (to, u32::MAX);
            }
        }
        let variable = self.add_variable(Variable {
            name: name.clone(),
            element: Type::Integer,
            initial: vec![0],
            is_array: false,
            role: Role::Location(machine),
            at: written.name.at,
        })?;
        self.system.machines.push(Machine { name, variable, locations });
        Ok(())
    }

    /// A state may be listed more than once: as initial and as forbidden, say.
    fn states(
        &mut self,
        written: &syntax::Machine<'s>,
    ) -> Checked<(Names<'s, usize>, Vec<Location>)> {
        let (mut states, mut locations) = (Names::new("state"), Vec::new());
        for &state in [written.initial].iter().chain(&written.states).chain(&written.forbidden) {
            self.grow(1 + state.text.len() / 16, state.at)?;
            if states.find(state.text).is_none() {
                states.declare(state, locations.len())?;
                locations.push(Location {
                    name: state.text.into(),
                    progress: None,
                    forbidden: false,
                });
            }
        }
        for &state in &written.forbidden {
            locations[*states.get(state)?].forbidden = true;
        }
        Ok((states, locations))
    }

    fn add_composite(&mut self, scope: &Scope, part: Part, written: &Composite) -> Checked<()> {
        let (mut action, mut guard) = (written.action, written.guard.as_ref());
        if let (None, Some(&Expression::Read(Access { variable: text, index: None, at }))) =
            (action, guard)
            && scope.variable(Name { text, at }).is_err()
        {
            let name = Name { text, at };
            self.label(text).ok_or_else(|| undeclared("action or variable", name))?;
            (action, guard) = (Some(name), None);
        }
        let label = match action {
            Some(action) => self.label(action.text).ok_or_else(|| undeclared("action", action))?,
            None => self.silent(),
        };
        let guard = guard.map(|guard| self.expression(scope, guard)).transpose()?;
        let mut effect = Vec::new();
        for (target, value) in &written.assignments {
            let assignment = (self.access(scope, target)?, self.expression(scope, value)?);
            effect.push(Statement::Assign(vec![assignment]));
        }
        let test = guard.into_iter().map(Statement::Require).collect();
        self.system.moves.push(Move { parts: vec![part], label, joint: None, test, effect });
        Ok(())
    }

    /// Joins the moves of one object, which are those from `first` on.
    pub(super) fn join_actions(&mut self, first: usize) {
        let mut users = BTreeMap::<u32, BTreeMap<usize, Vec<usize>>>::new();
        for (index, candidate) in self.system.moves.iter().enumerate().skip(first) {
            let machines = users.entry(candidate.label).or_default();
            machines.entry(candidate.parts[0].machine).or_default().push(index);
        }
        users.remove(&self.silent());
        for (label, machines) in users.into_iter().filter(|(_, machines)| machines.len() > 1) {
            for &index in machines.values().flatten() {
                self.system.moves[index].joint = Some(self.system.joints.len());
            }
            self.system.joints.push(Joint { label, choices: machines.into_values().collect() });
        }
    }
}
