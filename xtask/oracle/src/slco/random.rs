//! Seeded models that use the whole language. Most have few states, and few fail a check.

use fastrand::Rng;

use super::*;

const COMPARISONS: [&str; 6] = ["=", "<>", "<", "<=", ">", ">="];
const EDGES: [i32; 8] = [-1, -7, 17, 255, 256, 70_000, i32::MAX, i32::MIN];

impl Model {
    pub fn random(seed: u64) -> Self {
        let (mut model, rng) = (Self::default(), &mut Rng::with_seed(seed));
        for _ in 0..rng.usize(..3) {
            let buffer = Buffer {
                sender: rng.usize(..OBJECTS),
                capacity: rng.usize(1..4),
                lossy: rng.bool(),
            };
            let message = (0..rng.usize(..3)).map(|_| any_type(rng)).collect();
            model.channels.push(Channel { message, buffer: rng.bool().then_some(buffer) });
        }
        for object in 0..OBJECTS {
            (0..rng.usize(1..4)).for_each(|_| model.add_variable(rng, Owner::Object(object)));
            (0..rng.usize(1..4 - object)).for_each(|_| model.add_machine(rng, object));
        }
        model
    }

    fn add_variable(&mut self, rng: &mut Rng, owner: Owner) {
        let (element, length) = (any_type(rng), rng.choice([1, 1, 1, 2, 3, 9]).unwrap());
        let initial = (0..length).map(|_| element.hold(any_number(rng))).collect();
        self.variables.push(Variable { owner, element, initial });
    }

    fn add_machine(&mut self, rng: &mut Rng, object: usize) {
        let own = Owner::Machine(self.machines.len());
        (0..rng.usize(..2)).for_each(|_| self.add_variable(rng, own));
        let sees = |&variable: &usize| {
            [own, Owner::Object(object)].contains(&self.variables[variable].owner)
        };
        let visible = (0..self.variables.len()).filter(sees).collect();
        let states = rng.choice([1, 2, 2, 3, 3, 11]).unwrap();
        let forbidden = (states > 1 && rng.u8(..10) == 0).then_some(states - 1);
        let mut writer = Writer { model: self, rng, object, visible };
        let count = states + writer.rng.usize(..4);
        let transitions = (0..count).map(|turn| writer.transition(turn % states, states)).collect();
        self.machines.push(Machine { object, states, forbidden, transitions });
    }
}

fn any_type(rng: &mut Rng) -> Type {
    rng.choice([Type::Boolean, Type::Byte, Type::Integer]).unwrap()
}

fn any_number(rng: &mut Rng) -> i32 {
    if rng.u8(..6) == 0 { rng.choice(EDGES).unwrap() } else { rng.i32(0..4) }
}

fn binary(left: Expression, operator: &'static str, right: Expression) -> Expression {
    Expression::Binary(left.into(), operator, right.into())
}

/// Writes the transitions of one machine.
struct Writer<'a> {
    model: &'a Model,
    rng: &'a mut Rng,
    object: usize,
    visible: Vec<usize>,
}

impl Writer<'_> {
    fn transition(&mut self, from: usize, states: usize) -> Transition {
        let priority = (self.rng.u8(..4) == 0).then(|| self.rng.u32(1..3));
        let to = if self.rng.bool() { (from + 1) % states } else { self.rng.usize(..states) };
        let length = self.rng.choice([1, 1, 1, 2]).unwrap();
        Transition {
            priority,
            from,
            to,
            statements: (0..length).map(|_| self.statement()).collect(),
        }
    }

    fn statement(&mut self) -> Statement {
        let channel = self.rng.usize(..5);
        let Some(Channel { message, buffer }) = self.model.channels.get(channel) else {
            let action = (self.rng.u8(..3) == 0).then(|| self.rng.usize(..ACTIONS.len()));
            let assignments = (0..self.rng.usize(..4)).map(|_| (self.place(1), self.stored()));
            return Statement::Composite {
                assignments: assignments.collect(),
                action,
                guard: self.guard(),
            };
        };
        let signal = self.rng.usize(..5) / 4;
        if buffer.map_or(self.rng.bool(), |buffer| buffer.sender == self.object) {
            let values = message.iter().map(|_| self.stored()).collect();
            Statement::Send { channel, signal, values }
        } else {
            let places = message.iter().map(|_| self.place(1)).collect();
            Statement::Receive { channel, signal, places, guard: self.guard() }
        }
    }

    fn guard(&mut self) -> Expression {
        if self.rng.bool() { Expression::Number(1) } else { self.truth(2) }
    }

    /// Mostly a remainder, which keeps the states few.
    fn stored(&mut self) -> Expression {
        let value = self.number(2);
        match self.rng.i32(0..6) {
            0 | 1 => value,
            modulus => binary(value, "%", Expression::Number(modulus)),
        }
    }

    fn truth(&mut self, depth: u32) -> Expression {
        match self.rng.u8(..if depth == 0 { 2 } else { 4 }) {
            0 | 1 => {
                let operator = self.rng.choice(COMPARISONS).unwrap();
                binary(self.number(depth.min(1)), operator, self.number(0))
            }
            2 => Expression::Not(self.truth(depth - 1).into()),
            _ => {
                let operator = self.rng.choice(["and", "or", "xor"]).unwrap();
                binary(self.truth(depth - 1), operator, self.truth(depth - 1))
            }
        }
    }

    fn number(&mut self, depth: u32) -> Expression {
        match self.rng.u8(..if depth == 0 { 3 } else { 8 }) {
            0 => Expression::Number(any_number(self.rng)),
            1..=3 => Expression::Read(self.place(depth)),
            4 => self.truth(depth - 1),
            5 => {
                let operator = self.rng.choice(["/", "%", "**"]).unwrap();
                let is_risky = self.rng.u8(..12) == 0;
                let right =
                    if is_risky { self.number(0) } else { Expression::Number(self.rng.i32(1..9)) };
                binary(self.number(depth - 1), operator, right)
            }
            _ => {
                let operator = self.rng.choice(["+", "+", "-", "*"]).unwrap();
                binary(self.number(depth - 1), operator, self.number(depth - 1))
            }
        }
    }

    fn place(&mut self, depth: u32) -> Place {
        let variable = *self.rng.choice(&self.visible).unwrap();
        let length = self.model.variables[variable].initial.len() as i32;
        let wrapped = |index| binary(index, "%", Expression::Number(length));
        let index = (length > 1).then(|| match self.rng.u8(..60) {
            0 if depth > 0 => self.number(0),
            1..40 if depth > 0 => {
                wrapped(binary(wrapped(self.number(0)), "+", Expression::Number(length)))
            }
            _ => Expression::Number(self.rng.i32(0..length)),
        });
        Place { variable, index: index.map(Box::new) }
    }
}
