//! What can go wrong, in words that say where and what to do.

use std::fmt::Display;
use std::io;

/// The result of a job.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a job stopped. Its text is meant for people, and its [`kind`](Self::kind) for programs.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Box<Cause>);

/// The class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The request makes no sense, or not for this automaton.
    Usage,
    /// An input is missing, malformed or not a finite automaton.
    Input,
    /// The job needs more states or memory than it may have.
    Limit,
    /// The GPU is missing, full or failed.
    Device,
    /// The result could not be written.
    Output,
}

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error("{0}")]
    Usage(String),
    #[error("{place}: {problem}")]
    Input { place: String, problem: String },
    #[error("{0}")]
    Limit(String),
    #[error("{0}")]
    Device(String),
    #[error("cannot write {name}: {cause}")]
    Output { name: String, cause: io::Error },
}

impl Error {
    /// The class of this error.
    pub fn kind(&self) -> ErrorKind {
        match *self.0 {
            Cause::Usage(_) => ErrorKind::Usage,
            Cause::Input { .. } => ErrorKind::Input,
            Cause::Limit(_) => ErrorKind::Limit,
            Cause::Device(_) => ErrorKind::Device,
            Cause::Output { .. } => ErrorKind::Output,
        }
    }

    pub(crate) fn usage(problem: impl Display) -> Self {
        Self(Box::new(Cause::Usage(problem.to_string())))
    }

    /// `place` is a file's name, perhaps with a line and a column.
    pub(crate) fn input(place: impl Display, problem: impl Display) -> Self {
        Self(Box::new(Cause::Input { place: place.to_string(), problem: problem.to_string() }))
    }

    pub(crate) fn at_line(name: &str, line: u64, problem: impl Display) -> Self {
        Self::input(format_args!("{name}:{line}"), problem)
    }

    pub(crate) fn limit(problem: impl Display) -> Self {
        Self(Box::new(Cause::Limit(problem.to_string())))
    }

    pub(crate) fn device(problem: impl Display) -> Self {
        Self(Box::new(Cause::Device(problem.to_string())))
    }

    pub(crate) fn output(name: impl Display, cause: io::Error) -> Self {
        Self(Box::new(Cause::Output { name: name.to_string(), cause }))
    }

    /// Adds a way out, or the count so far, to an error about a limit.
    pub(crate) fn advise(mut self, advice: impl Display) -> Self {
        if let Cause::Limit(text) | Cause::Device(text) = &mut *self.0 {
            *text = format!("{text}; {advice}");
        }
        self
    }

    /// Whether the reader of a pipe went away, which is no fault.
    pub(crate) fn is_closed_pipe(&self) -> bool {
        matches!(&*self.0, Cause::Output { cause, .. } if cause.kind() == io::ErrorKind::BrokenPipe)
    }
}
