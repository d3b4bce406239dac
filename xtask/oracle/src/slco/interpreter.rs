//! The meaning of a model, as `docs/slco.md` states it.

use std::collections::{HashMap, VecDeque};

use nerode::{Automaton, Builder};

use super::*;

/// A division by zero, a negative exponent or an index out of range.
#[derive(Debug, PartialEq)]
pub struct Fault;

/// What a search finds up to the end of the first level that reaches a forbidden state.
#[derive(Debug, Default, PartialEq)]
pub struct Counts {
    pub states: u64,
    pub transitions: u64,
    pub deadlocks: u64,
    pub steps_to_forbidden: Option<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    points: Vec<Point>,
    values: Vec<Vec<i32>>,
    /// Each message is a signal and its values.
    buffers: Vec<VecDeque<(usize, Vec<i32>)>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Point {
    At(usize),
    Inside { transition: usize, done: usize },
}

/// A statement that a machine has come to.
#[derive(Clone, Copy)]
struct Offer<'a> {
    machine: usize,
    statement: &'a Statement,
    /// The lower, the more urgent.
    rank: u32,
    next: Point,
}

/// One way to take an offer.
#[derive(Clone, Copy)]
enum Way<'a> {
    Alone(Offer<'a>),
    Lost(Offer<'a>),
    Handshake([Offer<'a>; 2]),
}

impl<'a> Way<'a> {
    fn offers(&self) -> &[Offer<'a>] {
        match self {
            Self::Alone(offer) | Self::Lost(offer) => std::slice::from_ref(offer),
            Self::Handshake(offers) => offers,
        }
    }

    fn action(&self) -> Option<usize> {
        self.offers()[0].statement.action()
    }
}

impl Statement {
    fn action(&self) -> Option<usize> {
        if let Self::Composite { action, .. } = self { *action } else { None }
    }
}

impl Model {
    /// The counts and the steps taken, or `None` if there are more than `most` states.
    pub fn search(&self, most: usize) -> Result<Option<(Counts, Automaton)>, Fault> {
        let initial = State {
            points: vec![Point::At(0); self.machines.len()],
            values: self.variables.iter().map(|variable| variable.initial.clone()).collect(),
            buffers: vec![VecDeque::new(); self.channels.len()],
        };
        let mut numbers = HashMap::from([(initial.clone(), 0)]);
        let (mut level, mut depth) = (vec![initial], 0);
        let (mut counts, mut space) = (Counts::default(), Builder::new());
        space.initial(0).accept(0);
        while !level.is_empty() && counts.steps_to_forbidden.is_none() {
            depth += 1;
            for state in std::mem::take(&mut level) {
                let steps = self.steps(&state)?;
                counts.transitions += steps.len() as u64;
                counts.deadlocks += u64::from(steps.is_empty());
                for (label, target) in steps {
                    let fresh = numbers.len() as u32;
                    let number = *numbers.entry(target.clone()).or_insert(fresh);
                    space.transition(numbers[&state], label, number).accept(number);
                    level.extend((number == fresh).then_some(target));
                }
            }
            if numbers.len() > most {
                return Ok(None);
            }
            counts.steps_to_forbidden =
                level.iter().any(|state| self.is_forbidden(state)).then_some(depth);
        }
        counts.states = numbers.len() as u64;
        Ok(Some((counts, space.build().expect("the automaton is small"))))
    }

    fn is_forbidden(&self, state: &State) -> bool {
        let mut machines = self.machines.iter().zip(&state.points);
        machines.any(|(machine, &point)| machine.forbidden.map(Point::At) == Some(point))
    }

    fn steps(&self, state: &State) -> Result<Vec<(&'static str, State)>, Fault> {
        let ways = self.ways(state);
        let (mut steps, mut joint) = (Vec::new(), Vec::new());
        for way in ways.iter().filter(|way| !self.is_outranked(state, &ways, way)) {
            let Some(mut target) = self.pass_test(state, way)? else { continue };
            if way.action().is_some() {
                joint.push(way);
            } else {
                self.take(&mut target, way)?;
                steps.push(("tau", target));
            }
        }
        for (action, label) in ACTIONS.into_iter().enumerate() {
            for object in 0..OBJECTS {
                let mut combinations = vec![Vec::new()];
                for machine in self.users(object, action) {
                    let own = joint.iter().filter(|way| uses(way, machine, action));
                    let longer =
                        |way| combinations.iter().map(move |ways| [&ways[..], &[way]].concat());
                    combinations = own.copied().flat_map(longer).collect();
                }
                for ways in combinations.into_iter().filter(|ways| !ways.is_empty()) {
                    let mut target = state.clone();
                    ways.into_iter().try_for_each(|way| self.take(&mut target, way))?;
                    steps.push((label, target));
                }
            }
        }
        Ok(steps)
    }

    /// The machines of an object that have an action anywhere.
    fn users(&self, object: usize, action: usize) -> impl Iterator<Item = usize> {
        (0..self.machines.len()).filter(move |&number| {
            let machine = &self.machines[number];
            let mut statements = machine.transitions.iter().flat_map(|step| &step.statements);
            machine.object == object && statements.any(|held| held.action() == Some(action))
        })
    }

    fn offers(&self, machine: usize, point: Point) -> Vec<Offer<'_>> {
        let transitions = &self.machines[machine].transitions;
        let offer = |transition: usize, done: usize| {
            let Transition { priority, to, statements, .. } = &transitions[transition];
            let is_last = done + 1 == statements.len();
            Offer {
                machine,
                statement: &statements[done],
                rank: priority.unwrap_or(u32::MAX),
                next: if is_last {
                    Point::At(*to)
                } else {
                    Point::Inside { transition, done: done + 1 }
                },
            }
        };
        match point {
            Point::Inside { transition, done } => vec![offer(transition, done)],
            Point::At(state) => {
                let leaving = (0..transitions.len()).filter(|&at| transitions[at].from == state);
                leaving.map(|transition| offer(transition, 0)).collect()
            }
        }
    }

    fn ways(&self, state: &State) -> Vec<Way<'_>> {
        let points = state.points.iter().enumerate();
        let offers: Vec<_> = points.flat_map(|(machine, &at)| self.offers(machine, at)).collect();
        let object = |offer: &Offer| self.machines[offer.machine].object;
        let mut ways = Vec::new();
        for &offer in &offers {
            match *offer.statement {
                Statement::Send { channel, signal, .. } => match self.channels[channel].buffer {
                    Some(buffer) => {
                        ways.push(Way::Alone(offer));
                        ways.extend(buffer.lossy.then_some(Way::Lost(offer)));
                    }
                    None => {
                        let listens = |other: &&Offer| {
                            object(other) != object(&offer)
                                && matches!(*other.statement, Statement::Receive { channel: on, signal: to, .. }
                                    if (on, to) == (channel, signal))
                        };
                        let meet = |&other| Way::Handshake([offer, other]);
                        ways.extend(offers.iter().filter(listens).map(meet));
                    }
                },
                Statement::Receive { channel, .. } if self.channels[channel].buffer.is_none() => {}
                _ => ways.push(Way::Alone(offer)),
            }
        }
        ways
    }

    /// Whether one of its machines has something more urgent that could be taken.
    fn is_outranked(&self, state: &State, ways: &[Way], way: &Way) -> bool {
        let is_ready = |way: &Way| matches!(self.pass_test(state, way), Ok(Some(_)));
        let has_partners = |way: &Way| {
            way.action().is_none_or(|action| {
                self.users(self.machines[way.offers()[0].machine].object, action).all(|machine| {
                    ways.iter().any(|other| uses(other, machine, action) && is_ready(other))
                })
            })
        };
        let outranks = |urgent: &Offer| {
            way.offers().iter().any(|own| own.machine == urgent.machine && urgent.rank < own.rank)
        };
        let mut rivals = ways.iter().filter(|other| other.offers().iter().any(outranks));
        rivals.any(|rival| is_ready(rival) && has_partners(rival))
    }

    /// The state once any message has been received, if the way is open.
    fn pass_test(&self, state: &State, way: &Way) -> Result<Option<State>, Fault> {
        let mut state = state.clone();
        let (message, receiver) = match (way, way.offers()[0].statement) {
            (Way::Lost(_), _) => return Ok(Some(state)),
            (Way::Handshake([_, receiver]), send) => (self.message(&state, send)?, receiver),
            (_, Statement::Composite { guard, .. }) => {
                return Ok((value(&state, guard)? != 0).then_some(state));
            }
            (_, &Statement::Send { channel, .. }) => {
                let capacity = self.channels[channel].buffer.map_or(0, |buffer| buffer.capacity);
                return Ok((state.buffers[channel].len() < capacity).then_some(state));
            }
            (Way::Alone(receiver), &Statement::Receive { channel, signal, .. }) => {
                match state.buffers[channel].pop_front() {
                    Some(message) if message.0 == signal => (message, receiver),
                    _ => return Ok(None),
                }
            }
        };
        let Statement::Receive { places, guard, .. } = receiver.statement else { unreachable!() };
        for (place, received) in places.iter().zip(message.1) {
            self.assign(&mut state, place, received)?;
        }
        Ok((value(&state, guard)? != 0).then_some(state))
    }

    fn take(&self, state: &mut State, way: &Way) -> Result<(), Fault> {
        match (way, way.offers()[0].statement) {
            (_, Statement::Composite { assignments, .. }) => {
                for (place, expression) in assignments {
                    self.assign(state, place, value(state, expression)?)?;
                }
            }
            (Way::Alone(_), send @ &Statement::Send { channel, .. }) => {
                let message = self.message(state, send)?;
                state.buffers[channel].push_back(message);
            }
            _ => {}
        }
        way.offers().iter().for_each(|offer| state.points[offer.machine] = offer.next);
        Ok(())
    }

    fn message(&self, state: &State, send: &Statement) -> Result<(usize, Vec<i32>), Fault> {
        let Statement::Send { channel, signal, values } = send else { unreachable!() };
        let typed = self.channels[*channel].message.iter().zip(values);
        let values = typed.map(|(element, sent)| Ok(element.hold(value(state, sent)?)));
        Ok((*signal, values.collect::<Result<_, _>>()?))
    }

    fn assign(&self, state: &mut State, place: &Place, number: i32) -> Result<(), Fault> {
        let index = index(state, place)?;
        state.values[place.variable][index] = self.variables[place.variable].element.hold(number);
        Ok(())
    }
}

fn uses(way: &Way, machine: usize, action: usize) -> bool {
    way.offers()[0].machine == machine && way.action() == Some(action)
}

fn index(state: &State, place: &Place) -> Result<usize, Fault> {
    let index = place.index.as_ref().map_or(Ok(0), |index| value(state, index))?;
    usize::try_from(index).ok().filter(|&at| at < state.values[place.variable].len()).ok_or(Fault)
}

fn value(state: &State, expression: &Expression) -> Result<i32, Fault> {
    let (left, operator, right) = match expression {
        Expression::Number(number) => return Ok(*number),
        Expression::Read(place) => return Ok(state.values[place.variable][index(state, place)?]),
        Expression::Not(inner) => return Ok((value(state, inner)? == 0).into()),
        Expression::Binary(left, operator, right) => (value(state, left)?, *operator, right),
    };
    if (operator == "and" && left == 0) || (operator == "or" && left != 0) {
        return Ok((left != 0).into());
    }
    let right = value(state, right)?;
    Ok(match operator {
        "/" | "%" if right == 0 => return Err(Fault),
        "+" => left.wrapping_add(right),
        "-" => left.wrapping_sub(right),
        "*" => left.wrapping_mul(right),
        "/" => left.wrapping_div(right),
        "%" => left.wrapping_rem(right),
        "**" => left.wrapping_pow(right.try_into().map_err(|_| Fault)?),
        "xor" => left ^ right,
        "and" | "or" => (right != 0).into(),
        "=" => (left == right).into(),
        "<>" => (left != right).into(),
        "<" => (left < right).into(),
        "<=" => (left <= right).into(),
        ">" => (left > right).into(),
        ">=" => (left >= right).into(),
        _ => unreachable!("{operator} is never generated"),
    })
}
