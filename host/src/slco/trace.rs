//! A run of a model, and how it is shown.

use std::fmt::{self, Display};

use super::Model;
use super::steps::Stepper;
use super::system::{Buffer, Part, Role};
use crate::text::counted;

/// A run of a model from its initial state. It is displayed as the initial values, and then each
/// step with its label, the transitions that it takes and the values that it changes.
#[derive(Clone, Debug)]
pub struct Trace {
    pub(super) model: Model,
    /// The words of each state, of which there is one more than of labels.
    pub(super) states: Vec<u32>,
    pub(super) labels: Vec<u32>,
}

impl Trace {
    /// The action of each step, or `tau`. The model's state space accepts this word.
    pub fn labels(&self) -> impl ExactSizeIterator<Item = &str> {
        self.labels.iter().map(|&label| &*self.model.0.system.labels[label as usize])
    }

    /// The forbidden state that it ends in, with its object and machine.
    pub(crate) fn forbidden_state(&self) -> Option<String> {
        let (machine, location) = self.model.forbidden_in(self.state(self.labels.len()))?;
        Some(format!("{}.{}", machine.name, location.name))
    }

    /// The display, without the middle of a long trace.
    pub(crate) fn abridged(&self) -> impl Display {
        Abridged(self)
    }

    fn state(&self, steps: usize) -> &[u32] {
        let words = self.model.words();
        &self.states[steps * words..][..words]
    }

    /// Shows so many steps at each end.
    fn show(&self, out: &mut fmt::Formatter, shown: usize) -> fmt::Result {
        let (system, steps) = (&self.model.0.system, self.labels.len());
        let number_width = steps.to_string().len() + 2;
        let start = self.changes(None, self.state(0));
        write!(
            out,
            "{:number_width$}  start{}{start}",
            "",
            if start.is_empty() { "" } else { "  " }
        )?;
        let mut stepper = Stepper::new(&self.model.0.compiled);
        for (step, label) in self.labels().enumerate() {
            if step >= shown && steps - step > shown {
                if step == shown {
                    write!(
                        out,
                        "\n{:number_width$}  … {}",
                        "",
                        counted(steps - 2 * shown, "step")
                    )?;
                }
                continue;
            }
            let (source, target) = (self.state(step), self.state(step + 1));
            let moves = stepper.step_between(source, target).1;
            let parts = moves.iter().flat_map(|&index| &system.moves[index as usize].parts);
            let parts: Vec<_> = parts.map(|part| self.transition(part)).collect();
            write!(out, "\n{:number_width$}  {label:5}  {}", step + 1, parts.join(", "))?;
            let changes = self.changes(Some(source), target);
            if !changes.is_empty() {
                write!(out, "\n{:number_width$}         {changes}", "")?;
            }
        }
        Ok(())
    }

    fn transition(&self, part: &Part) -> String {
        let machine = &self.model.0.system.machines[part.machine];
        let [from, to] = [part.from, part.to].map(|location| &machine.locations[location]);
        let step = match (from.progress, to.progress) {
            (_, Some([done, all])) => format!("{}, statement {done} of {all}", to.name),
            (Some([_, all]), None) => format!("{}, statement {all} of {all}", from.name),
            (None, None) => format!("{} -> {}", from.name, to.name),
        };
        format!("{} {step} (line {})", machine.name, self.model.0.source.line(part.at))
    }

    /// The variables and channels that differ from `before`, or all of them.
    fn changes(&self, before: Option<&[u32]>, state: &[u32]) -> String {
        /// A longer array is not listed at the start.
        const LONGEST_SHOWN: usize = 64;
        let (system, layout) = (&self.model.0.system, &self.model.0.compiled.layout);
        let mut changes = Vec::new();
        for (number, variable) in system.variables.iter().enumerate() {
            if !matches!(variable.role, Role::Shared | Role::Local(_)) {
                continue;
            }
            let (name, indices) = (&variable.name, 0..variable.initial.len());
            let value = |index| variable.element.show(layout.read(state, number, index));
            let differs = |&index: &usize| {
                before.is_none_or(|old| {
                    layout.read(old, number, index) != layout.read(state, number, index)
                })
            };
            match (variable.is_array, before) {
                (false, _) => changes.extend(differs(&0).then(|| format!("{name} = {}", value(0)))),
                (true, Some(_)) => changes.extend(
                    indices.filter(differs).map(|at| format!("{name}[{at}] = {}", value(at))),
                ),
                (true, None) if indices.len() > LONGEST_SHOWN => {}
                (true, None) => changes.push(format!(
                    "{name} = [{}]",
                    indices.map(value).collect::<Vec<_>>().join(", ")
                )),
            }
        }
        for buffer in &system.buffers {
            let messages = self.messages(buffer, state);
            if before.is_some_and(|old| self.messages(buffer, old) != messages) {
                changes.push(format!("{} = [{messages}]", buffer.name));
            }
        }
        changes.join(", ")
    }

    fn messages(&self, buffer: &Buffer, state: &[u32]) -> String {
        let read = |variable, index| self.model.0.compiled.layout.read(state, variable, index);
        let message = |place| {
            let value = |&array: &usize| {
                self.model.0.system.variables[array].element.show(read(array, place))
            };
            let values: Vec<_> = buffer.values.iter().map(value).collect();
            format!(
                "{}({})",
                buffer.signal_names[read(buffer.signals, place) as usize],
                values.join(", ")
            )
        };
        (0..read(buffer.length, 0) as usize).map(message).collect::<Vec<_>>().join(", ")
    }
}

impl Display for Trace {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.show(out, usize::MAX)
    }
}

struct Abridged<'a>(&'a Trace);

impl Display for Abridged<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.show(out, 25)
    }
}
