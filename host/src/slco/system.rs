//! A checked model, flattened: every object has its own variables and machines, every statement
//! is a move of its own, and channels are variables too.

use super::expression::{Access, Expression, Type};

/// The label of a step without an action. As an action, it is never taken together.
pub(super) const SILENT: &str = "tau";

#[derive(Default)]
pub(super) struct System {
    pub variables: Vec<Variable>,
    pub machines: Vec<Machine>,
    pub moves: Vec<Move>,
    pub joints: Vec<Joint>,
    pub buffers: Vec<Buffer>,
    /// In byte order.
    pub labels: Vec<String>,
}

pub(super) struct Variable {
    /// With its object, and its machine if it is local.
    pub name: String,
    pub element: Type,
    /// One value for each element.
    pub initial: Vec<i32>,
    pub is_array: bool,
    pub role: Role,
    pub at: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Shared,
    /// Only the moves of this machine use it.
    Local(usize),
    /// It holds this machine's location.
    Location(usize),
    Buffer,
}

pub(super) struct Machine {
    pub name: String,
    /// The variable that holds its location.
    pub variable: usize,
    /// The initial state, the other states, and the points between a transition's statements.
    pub locations: Vec<Location>,
}

pub(super) struct Location {
    /// Of the state, or of the transition that it lies inside.
    pub name: String,
    /// Inside a transition: how many statements are done, and how many there are.
    pub progress: Option<[usize; 2]>,
    pub forbidden: bool,
}

/// An atomic step, or one machine's share of a joint action.
pub(super) struct Move {
    /// One, or a sender and then a receiver.
    pub parts: Vec<Part>,
    pub label: u32,
    pub joint: Option<usize>,
    /// What decides whether it can be taken. It assigns only the values of a message.
    pub test: Vec<Statement>,
    /// Assignments.
    pub effect: Vec<Statement>,
}

/// What a move does to one machine.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub machine: usize,
    pub from: usize,
    pub to: usize,
    /// The lowest rank has the highest priority.
    pub rank: u32,
    pub at: usize,
}

pub(super) enum Statement {
    Require(Expression<usize>),
    /// Computes all the values, and then stores them in order.
    Assign(Vec<(Access<usize>, Expression<usize>)>),
}

/// An action that several machines of an object take together.
pub(super) struct Joint {
    pub label: u32,
    /// For each of those machines, its moves with the action.
    pub choices: Vec<Vec<usize>>,
}

/// The variables that hold the messages in a channel, oldest first. Unused places hold 0.
pub(super) struct Buffer {
    pub name: String,
    pub length: usize,
    /// An array of positions in `signal_names`.
    pub signals: usize,
    /// An array for each value of a message.
    pub values: Vec<usize>,
    pub signal_names: Vec<String>,
}
