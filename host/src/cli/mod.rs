//! The command line: the only place that knows clap, terminals and exit codes.

mod accepts;
#[allow(unsafe_code)]
mod allocator;
mod compare;
mod context;
mod convert;
mod determinise;
mod devices;
mod distributed;
mod explore;
mod files;
mod generate;
mod help;
mod info;
mod machines;
mod minimise;
mod modulo;
mod monitor;
mod operations;
mod reduce;
mod run;
mod settings;
mod shell;
#[cfg(feature = "mpi")]
mod unshared;
mod watchdog;
mod words;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

pub use allocator::ExitWhenFull;
use context::Context;
use settings::Settings;

use crate::operations::Operation;
use crate::{Error, ErrorKind, Result, setting};

const AFTER_HELP: &str = "\
A file named - is standard input or output, and a missing OUT is standard output.
Wherever a file is expected, re:PATTERN is a regular expression.

Exit codes: 0 done, or the property holds; 1 it does not hold; 2 bad usage or input;
3 a limit was reached, or the device or the disk failed.";

/// Nerode minimises, combines and compares finite automata.
#[derive(Parser)]
#[command(version, after_help = AFTER_HELP, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    settings: Settings,
}

#[derive(Subcommand)]
enum Command {
    /// Write the minimal DFA of an automaton's language
    #[command(alias = "minimize")]
    Minimise(minimise::Args),
    /// Check that two automata have the same language
    Equiv(compare::EquivArgs),
    /// Check that every word of X is a word of Y
    Include(compare::IncludeArgs),
    /// Explore an SLCO model, and stop at a forbidden state
    Explore(explore::Args),
    /// Write the reachable part of the powerset automaton
    #[command(alias = "determinize")]
    Determinise(determinise::Args),
    /// Write a smaller automaton of the same language, without determinising
    Reduce(convert::Args),
    /// Write the automaton of the words of X or Y
    Union(operations::ManyArgs),
    /// Write the automaton of the words of both X and Y
    #[command(alias = "intersection")]
    Intersect(operations::ManyArgs),
    /// Write the automaton of the words of X that Y lacks
    #[command(alias = "difference")]
    Subtract(operations::TwoArgs),
    /// Write the automaton of a word of X followed by one of Y
    Concat(operations::TwoArgs),
    /// Write the automaton of all other words over the alphabet
    Complement(operations::ComplementArgs),
    /// Write the automaton of any number of words in a row
    Star(operations::OneArgs),
    /// Write the automaton of the words read backwards
    Reverse(operations::OneArgs),
    /// List an automaton's words, shortest first
    Words(words::Args),
    /// Write the same automaton in another format
    Convert(convert::Args),
    /// Check that an automaton accepts a word
    Accepts(accepts::Args),
    /// Print the outputs of a Mealy or Moore machine on a word, one a line
    Run(accepts::Args),
    /// Write a member of a family of automata or models
    Generate(generate::Args),
    /// Show an automaton's sizes and properties
    Info(info::Args),
    /// List the back ends at hand
    Devices,
    /// Write a completion script for a shell
    Completions {
        /// The shell that will load the script
        #[arg(ignore_case = true)]
        shell: clap_complete::Shell,
    },
}

/// How a command that ran to its end came out.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    /// The work is done, or the property holds.
    Done,
    /// The property does not hold.
    Refuted,
}

/// Runs the program under the name that it was installed with.
pub fn main(name: &'static str) -> ExitCode {
    exit_code_of(name, std::env::args_os().collect()).into()
}

/// [`main`], for a process that has other arguments than the program's.
pub fn exit_code_of(name: &'static str, arguments: Vec<std::ffi::OsString>) -> u8 {
    #[cfg(unix)]
    files::signals::watch();
    setting::name_flags();
    let matches =
        help::with_groups_and_examples(Cli::command().name(name)).get_matches_from(arguments);
    let cli = <Cli as clap::FromArgMatches>::from_arg_matches(&matches)
        .unwrap_or_else(|error| error.exit());
    match run(cli, name) {
        Ok(Outcome::Done) => 0,
        Ok(Outcome::Refuted) => 1,
        Err(error) if error.is_closed_pipe() => 0,
        Err(error) => {
            // With standard error gone too, the exit code is all that is left to tell.
            let _ = writeln!(std::io::stderr(), "error: {error}");
            exit_code(&error)
        }
    }
}

fn run(cli: Cli, name: &'static str) -> Result<Outcome> {
    match &cli.command {
        Command::Minimise(minimise::Args { distributed: true, .. })
        | Command::Explore(explore::Args { distributed: true, .. }) => {
            distributed::run(cli.settings, cli.command)
        }
        _ => Context::run(cli.settings, |context| dispatch(cli.command, name, context)),
    }
}

fn dispatch(command: Command, name: &'static str, context: &mut Context) -> Result<Outcome> {
    distributed::warn_if_launched(context);
    match command {
        Command::Minimise(args) => minimise::run(args, context),
        Command::Equiv(args) => compare::equiv(args, context),
        Command::Include(args) => compare::include(args, context),
        Command::Explore(args) => explore::run(args, context),
        Command::Determinise(args) => determinise::run(args, context),
        Command::Reduce(args) => reduce::run(args, context),
        Command::Union(args) => args.run(Operation::Union, context),
        Command::Intersect(args) => args.run(Operation::Intersect, context),
        Command::Subtract(args) => args.run(Operation::Subtract, context),
        Command::Concat(args) => args.run(Operation::Concat, context),
        Command::Star(args) => args.run(Operation::Star, context),
        Command::Reverse(args) => args.run(Operation::Reverse, context),
        Command::Complement(args) => args.run(context),
        Command::Words(args) => words::run(args, context),
        Command::Convert(args) => convert::run(args, context),
        Command::Accepts(args) => accepts::run(args, context),
        Command::Run(args) => run::run(args, context),
        Command::Generate(args) => generate::run(args, context),
        Command::Info(args) => info::run(args, context),
        Command::Devices => devices::run(context),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command().name(name), name, &mut script);
            context.print(String::from_utf8_lossy(&script).trim_end())?;
            Ok(Outcome::Done)
        }
    }
}

fn exit_code(error: &Error) -> u8 {
    match error.kind() {
        ErrorKind::Usage | ErrorKind::Input => 2,
        _ => 3,
    }
}
