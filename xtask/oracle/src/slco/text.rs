//! A model in SLCO, with every operation in brackets.

use std::fmt::{self, Display, Formatter};

use super::*;

fn listed(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

impl Display for Model {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        writeln!(out, "model Random {{ actions {} classes", listed(ACTIONS, " "))?;
        let ports = listed((0..self.channels.len()).map(|channel| format!("p{channel}")), " ");
        for object in 0..OBJECTS {
            let variables = self.declarations(Owner::Object(object));
            writeln!(out, "C{object} {{ variables {variables} ports {ports} state machines")?;
            for (number, machine) in self.machines.iter().enumerate() {
                if machine.object == object {
                    let variables = self.declarations(Owner::Machine(number));
                    writeln!(out, "M{number} {{ variables {variables}\n{machine} }}")?;
                }
            }
            writeln!(out, "}}")?;
        }
        writeln!(out, "objects o0: C0(), o1: C1() channels")?;
        for (number, channel) in self.channels.iter().enumerate() {
            let types = listed(channel.message.iter().map(|element| format!("{element:?}")), ", ");
            write!(out, "c{number}({types}) ")?;
            match channel.buffer {
                None => writeln!(out, "sync between o0.p{number} and o1.p{number}")?,
                Some(Buffer { sender, capacity, lossy }) => {
                    let losses = if lossy { "lossy" } else { "lossless" };
                    let ends = format!("from o{sender}.p{number} to o{}.p{number}", 1 - sender);
                    writeln!(out, "async[{capacity}] {losses} {ends}")?;
                }
            }
        }
        write!(out, "}}")
    }
}

impl Model {
    fn declarations(&self, owner: Owner) -> String {
        let declaration =
            |(number, Variable { element, initial, .. }): (usize, &Variable)| match initial[..] {
                [value] => format!("{element:?} v{number} := {value}"),
                _ => {
                    let values = listed(initial, ", ");
                    format!("{element:?}[{}] v{number} := [{values}]", initial.len())
                }
            };
        let own = self.variables.iter().enumerate().filter(|(_, held)| held.owner == owner);
        listed(own.map(declaration), " ")
    }
}

impl Display for Machine {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let states = listed((1..self.states).map(|state| format!("S{state}")), " ");
        let forbidden = listed(self.forbidden.map(|state| format!("forbidden S{state}")), "");
        writeln!(out, "initial S0 states {states} {forbidden} transitions")?;
        self.transitions.iter().try_for_each(|Transition { priority, from, to, statements }| {
            let priority = listed(priority.map(|priority| format!("{priority}:")), "");
            writeln!(out, "{priority} S{from} -> S{to} {{ {} }}", listed(statements, "; "))
        })
    }
}

impl Display for Statement {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Composite { action, guard, assignments } => {
                let action = listed(action.map(|action| format!("<{}>", ACTIONS[action])), "");
                let effect = assignments.iter().map(|(to, value)| format!("; {to} := {value}"));
                write!(out, "{action} [{guard}{}]", listed(effect, ""))
            }
            Self::Send { channel, signal, values } => {
                write!(out, "send G{signal}({}) to p{channel}", listed(values, ", "))
            }
            Self::Receive { channel, signal, places, guard } => {
                write!(out, "receive G{signal}({} | {guard}) from p{channel}", listed(places, ", "))
            }
        }
    }
}

impl Display for Place {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "v{}", self.variable)?;
        self.index.iter().try_for_each(|index| write!(out, "[{index}]"))
    }
}

impl Display for Expression {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => write!(out, "({number})"),
            Self::Read(place) => place.fmt(out),
            Self::Not(inner) => write!(out, "(not {inner})"),
            Self::Binary(left, operator, right) => write!(out, "({left} {operator} {right})"),
        }
    }
}
