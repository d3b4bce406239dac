//! Finds the values that each variable can take, so that a state spends no more bits on it.
//!
//! This is abstract interpretation over intervals. A machine's own variables have an interval at
//! each of its locations. Other variables have one in all, and so has a whole array.

use std::collections::BTreeMap;

use kernels_gpu::explore::Op;

use super::interval::{Interval, mirrored, opposite};
use crate::slco::expression::{Access, Expression};
use crate::slco::system::{Move, Role, Statement, System};

/// After this many steps the analysis gives up, and variables get the whole of their types.
const MOST_WORK: usize = 1 << 24;
/// A machine with more locations times variables than this is not followed by location.
const MOST_CELLS: usize = 1 << 12;

/// What is known of some variables at one point of one move.
type Known = BTreeMap<usize, Interval>;

/// For each variable, every value that is ever assigned to it, even in the middle of a step.
/// `None` if nothing assigns to it.
pub(super) fn bounds(system: &System) -> Vec<Option<Interval>> {
    let mut analysis = Analysis::new(system);
    let settled = analysis.settle();
    let mut bounds = vec![None; system.variables.len()];
    for statement in system.moves.iter().flat_map(|step| step.test.iter().chain(&step.effect)) {
        let Statement::Assign(assignments) = statement else { continue };
        for &(Access { variable, .. }, _) in assignments {
            bounds[variable] = Some(match settled {
                true => analysis.everywhere[variable],
                false => Interval::of_type(system.variables[variable].element),
            });
        }
    }
    for machine in &system.machines {
        bounds[machine.variable] = Some(Interval::new(0, machine.locations.len() as i64 - 1));
    }
    bounds
}

struct Analysis<'a> {
    system: &'a System,
    everywhere: Vec<Interval>,
    /// By machine and location: its own variables, or `None` if it never gets there.
    locations: Vec<Vec<Option<Known>>>,
    changed: bool,
    work: usize,
}

/// Joins `more` into `held`. Large bounds move on to a power of two, so that they soon settle.
fn widen(held: &mut Interval, more: Interval) -> bool {
    const EXACT: i64 = 16;
    let round_up = |bound: i64| match bound {
        _ if bound < -EXACT => -(1 << (!bound).ilog2()) - 1,
        EXACT.. => (2 << bound.ilog2()) - 1,
        _ => bound,
    };
    let before = *held;
    if more.high > held.high {
        held.high = round_up(more.high);
    }
    if more.low < held.low {
        held.low = !round_up(!more.low);
    }
    *held != before
}

impl<'a> Analysis<'a> {
    fn new(system: &'a System) -> Self {
        let everywhere: Vec<_> =
            system.variables.iter().map(|variable| Interval::around(&variable.initial)).collect();
        let mut initial = vec![Known::new(); system.machines.len()];
        for (index, variable) in system.variables.iter().enumerate() {
            if let (Role::Local(machine), 1) = (variable.role, variable.initial.len())
                && initial[machine].len() * system.machines[machine].locations.len() < MOST_CELLS
            {
                initial[machine].insert(index, everywhere[index]);
            }
        }
        let locations = system.machines.iter().zip(initial).map(|(machine, initial)| {
            let mut locations = vec![None; machine.locations.len()];
            locations[0] = Some(initial);
            locations
        });
        Self { system, everywhere, locations: locations.collect(), changed: true, work: 0 }
    }

    /// Follows the moves until nothing changes. Returns false if that takes too long.
    fn settle(&mut self) -> bool {
        while std::mem::take(&mut self.changed) {
            for step in &self.system.moves {
                self.follow(step);
                if self.work > MOST_WORK {
                    return false;
                }
            }
        }
        true
    }

    /// Takes a move from all that is known of its source. `None` if it cannot be taken.
    fn follow(&mut self, step: &Move) -> Option<()> {
        let mut known = Known::new();
        self.work += 1;
        for part in &step.parts {
            known.extend(self.locations[part.machine][part.from].as_ref()?);
        }
        self.work += known.len();
        self.run(&step.test, &mut known)?;
        if step.joint.is_some() {
            // Other machines may assign between this one's guard and its effect.
            known.retain(|&variable, _| self.system.variables[variable].role != Role::Shared);
        }
        self.run(&step.effect, &mut known)?;
        for part in &step.parts {
            let locations = &mut self.locations[part.machine];
            let own = locations[0].iter().flat_map(Known::keys);
            let arriving: Known = own.map(|&variable| (variable, known[&variable])).collect();
            self.changed |= locations[part.to].is_none();
            for (variable, held) in locations[part.to].get_or_insert_with(|| arriving.clone()) {
                self.changed |= widen(held, arriving[variable]);
            }
        }
        Some(())
    }

    fn run(&mut self, statements: &[Statement], known: &mut Known) -> Option<()> {
        for statement in statements {
            match statement {
                Statement::Require(guard) => self.assume(guard, true, known)?,
                Statement::Assign(assignments) => {
                    let values: Vec<_> =
                        assignments.iter().map(|(_, value)| self.values(value, known)).collect();
                    for (&(Access { variable, .. }, _), values) in assignments.iter().zip(values) {
                        let values = values.convert(self.system.variables[variable].element);
                        self.changed |= widen(&mut self.everywhere[variable], values);
                        self.learn(variable, values, known);
                    }
                }
            }
        }
        Some(())
    }

    fn learn(&self, variable: usize, values: Interval, known: &mut Known) {
        if self.system.variables[variable].initial.len() == 1 {
            known.insert(variable, values);
        }
    }

    fn values(&mut self, expression: &Expression<usize>, known: &Known) -> Interval {
        self.work += 1;
        match expression {
            Expression::Number(number) => Interval::only(*number),
            Expression::Read(Access { variable, .. }) => {
                *known.get(variable).unwrap_or(&self.everywhere[*variable])
            }
            Expression::Not(inner) => self.values(inner, known).apply(Op::Equal, Interval::only(0)),
            Expression::Convert(element, inner) => self.values(inner, known).convert(*element),
            Expression::Chain(first, links) => {
                links.iter().fold(self.values(first, known), |left, link| match link.op {
                    Op::And | Op::Or => Interval::TRUTH,
                    op => left.apply(op, self.values(&link.operand, known)),
                })
            }
        }
    }

    /// Narrows `known` to where `guard` has this truth. `None` if it never has.
    fn assume(&mut self, guard: &Expression<usize>, truth: bool, known: &mut Known) -> Option<()> {
        let with_truth = |op| if truth { Some(op) } else { opposite(op) };
        match guard {
            Expression::Not(inner) => self.assume(inner, !truth, known),
            Expression::Chain(first, links)
                if links.iter().all(|link| link.op == if truth { Op::And } else { Op::Or }) =>
            {
                self.assume(first, truth, known)?;
                links.iter().try_for_each(|link| self.assume(&link.operand, truth, known))
            }
            Expression::Chain(left, links)
                if links.len() == 1 && opposite(links[0].op).is_some() =>
            {
                let (op, right) = (with_truth(links[0].op)?, &links[0].operand);
                self.compare(left, op, right, known)?;
                self.compare(right, mirrored(op)?, left, known)
            }
            _ => self.compare(guard, with_truth(Op::Unequal)?, &Expression::Number(0), known),
        }
    }

    fn compare(
        &mut self,
        left: &Expression<usize>,
        op: Op,
        right: &Expression<usize>,
        known: &mut Known,
    ) -> Option<()> {
        let values = self.values(left, known).satisfying(op, self.values(right, known))?;
        if let Expression::Read(access) = left {
            self.learn(access.variable, values, known);
        }
        Some(())
    }
}
