//! A model as it is written.

mod declarations;
mod statements;
mod tokens;

use super::expression::{Access, Expression, Type};
use super::source::Checked;
pub(super) use tokens::Casing;

pub(super) fn parse(text: &str, casing: Casing) -> Checked<Model<'_>> {
    tokens::parse_all(text, casing, declarations::model)
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Name<'s> {
    pub text: &'s str,
    pub at: usize,
}

#[derive(Default)]
pub(super) struct Model<'s> {
    pub actions: Vec<Name<'s>>,
    pub classes: Vec<Class<'s>>,
    pub objects: Vec<Object<'s>>,
    pub channels: Vec<Channel<'s>>,
}

pub(super) struct Class<'s> {
    pub name: Name<'s>,
    pub variables: Vec<Variable<'s>>,
    pub ports: Vec<Name<'s>>,
    pub machines: Vec<Machine<'s>>,
}

/// A type, and the length if it is an array of that type.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub element: Type,
    pub length: Option<usize>,
}

pub(super) struct Variable<'s> {
    pub name: Name<'s>,
    pub shape: Shape,
    pub initial: Option<Initial>,
}

pub(super) struct Initial {
    pub values: Vec<i32>,
    pub is_list: bool,
    pub at: usize,
}

pub(super) struct Machine<'s> {
    pub name: Name<'s>,
    pub variables: Vec<Variable<'s>>,
    pub initial: Name<'s>,
    pub states: Vec<Name<'s>>,
    pub forbidden: Vec<Name<'s>>,
    pub transitions: Vec<Transition<'s>>,
}

pub(super) struct Transition<'s> {
    /// 1 is the highest, and 0 is none.
    pub priority: u32,
    pub source: Name<'s>,
    pub target: Name<'s>,
    /// At least one.
    pub statements: Vec<Statement<'s>>,
}

pub(super) struct Statement<'s> {
    pub kind: StatementKind<'s>,
    pub at: usize,
}

pub(super) enum StatementKind<'s> {
    Composite(Composite<'s>),
    Send {
        signal: Name<'s>,
        values: Vec<Expression<&'s str>>,
        port: Name<'s>,
    },
    Receive {
        signal: Name<'s>,
        targets: Vec<Access<&'s str>>,
        guard: Option<Expression<&'s str>>,
        port: Name<'s>,
    },
}

/// Any statement that uses no channel. A lone name is parsed as a guard, but may be an action.
#[derive(Default)]
pub(super) struct Composite<'s> {
    pub action: Option<Name<'s>>,
    pub guard: Option<Expression<&'s str>>,
    pub assignments: Vec<(Access<&'s str>, Expression<&'s str>)>,
}

pub(super) struct Object<'s> {
    pub name: Name<'s>,
    pub class: Name<'s>,
    pub overrides: Vec<(Name<'s>, Initial)>,
}

pub(super) struct Channel<'s> {
    pub name: Name<'s>,
    pub message: Vec<Shape>,
    /// `None` if it is synchronous.
    pub capacity: Option<usize>,
    pub lossy: bool,
    /// The object and the port at each end. A buffered channel runs from the first to the second.
    pub ends: [(Name<'s>, Name<'s>); 2],
}
