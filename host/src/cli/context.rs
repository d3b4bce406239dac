//! What a command runs in: the run, the two output streams and the report.

use std::fmt::Display;
use std::io::Write;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use serde_json::{Map, Value};

use super::monitor::{Monitor, phase_names};
use super::watchdog::Watchdog;
use super::{Outcome, Settings};
use crate::formats::Output;
use crate::text::{Quoted, counted};
use crate::{Automaton, Backend, Error, Kind, Result, Run};

pub(super) struct Context {
    pub run: Run,
    /// The header of the first Walnut file that was read, which a result keeps.
    pub tracks: OnceLock<String>,
    /// An MPI launcher passes the output on. It looks like a terminal, wherever that really goes.
    pub is_relayed: bool,
    monitor: Arc<Monitor>,
    report: Map<String, Value>,
}

impl Context {
    /// Runs a command, and writes its report if it reaches an outcome.
    pub fn run(
        settings: Settings,
        command: impl FnOnce(&mut Context) -> Result<Outcome>,
    ) -> Result<Outcome> {
        let monitor = Arc::new(Monitor::new(settings.quiet));
        let run = Run::new(settings.of_run(monitor.clone()));
        let watchdog = settings.timeout.map(|timeout| Watchdog::start(timeout, run.timed_out()));
        let mut context =
            Self { run, tracks: OnceLock::new(), is_relayed: false, monitor, report: Map::new() };
        let outcome = command(&mut context)?;
        drop(watchdog);
        if context.run.backend() == Backend::Cuda && !context.run.used_gpu() {
            context.run.warn("this job has no step for the GPU, so it ran on the CPU");
        }
        if let Some(path) = settings.report {
            let mut file = Output::create(&path)?;
            file.write_all(format!("{:#}\n", context.into_report()).as_bytes())?;
            file.finish()?;
        }
        Ok(outcome)
    }

    /// Prints a result, and a line end, on standard output. A closed pipe changes no verdict.
    pub fn print(&self, text: impl Display) -> Result<()> {
        let printed = writeln!(std::io::stdout(), "{text}");
        match printed.map_err(|cause| Error::output("standard output", cause)) {
            Err(error) if error.is_closed_pipe() => Ok(()),
            printed => printed,
        }
    }

    /// [`Self::print`], with the report's `warning` in its first line.
    pub fn print_verdict(&self, text: impl Display) -> Result<()> {
        let mut text = text.to_string();
        if let Some(Value::String(warning)) = self.report.get("warning") {
            let line = text.lines().next().unwrap_or_default();
            text.insert_str(line.trim_end_matches(':').len(), &format!(" (warning: {warning})"));
        }
        self.print(text)
    }

    /// Prints a line on standard error, unless `--quiet`.
    pub fn say(&self, text: impl Display) {
        self.monitor.say(text);
    }

    /// [`Self::say`], followed by the time that the run has taken.
    pub fn summary(&self, text: impl Display) {
        self.say(format_args!("{text} ({:.3} s)", self.monitor.elapsed().as_secs_f64()));
    }

    /// Keeps an operand's Walnut header, and warns if it is unlike an earlier one.
    pub fn note_tracks(&self, operand: &Automaton) {
        let Some(header) = operand.tracks.as_deref() else { return };
        let first = self.tracks.get_or_init(|| header.to_owned());
        let squeezed = |header: &str| header.replace([' ', '\t'], "");
        if squeezed(first) != squeezed(header) {
            let [first, header] = [first, header].map(Quoted);
            self.run.warn(format_args!(
                "one file is over {first} and another over {header}; words of digits are \
                 compared, not the numbers that they stand for"
            ));
        }
    }

    /// Sets the report's `kind`, for a machine with outputs.
    pub fn report_kind(&mut self, kind: Kind) {
        if kind != Kind::Acceptor {
            self.report("kind", kind.name());
        }
    }

    /// Sets a key of the report.
    pub fn report(&mut self, key: &str, value: impl Into<Value>) {
        self.report.insert(key.to_owned(), value.into());
    }

    /// Sets the report's `output`, and gives the same sizes in words.
    pub fn report_output(&mut self, automaton: &Automaton) -> String {
        let (states, transitions) = (automaton.state_count(), automaton.transition_count());
        self.report("output", serde_json::json!({ "states": states, "transitions": transitions }));
        self.report_kind(automaton.kind());
        counts(automaton)
    }

    fn into_report(mut self) -> Value {
        let milliseconds = |time: Duration| Value::from(time.as_micros() as f64 / 1000.0);
        let phases =
            self.monitor.times().into_iter().map(|(phase, time)| (phase_names(phase).0, time));
        let times: Map<_, _> = phases
            .chain([("total", self.monitor.elapsed())])
            .map(|(key, time)| (key.to_owned(), milliseconds(time)))
            .collect();
        self.report("backend", if self.run.used_gpu() { "cuda" } else { "cpu" });
        self.report("threads", self.run.threads());
        self.report("time_ms", times);
        // For `cargo xtask bench cores`, and no promise to users.
        if std::env::var_os("NERODE_PROFILE").is_some() {
            let alone = self.monitor.elapsed().saturating_sub(self.run.shared_time());
            self.report("sequential_ms", milliseconds(alone));
        }
        self.report.into()
    }
}

/// Such as "3 states and 4 transitions", or "a Mealy machine of" so many.
pub(super) fn sizes(automaton: &Automaton) -> String {
    match automaton.kind() {
        Kind::Acceptor => counts(automaton),
        kind => format!("{} of {}", kind.described(), counts(automaton)),
    }
}

fn counts(automaton: &Automaton) -> String {
    let (states, transitions) = (automaton.state_count(), automaton.transition_count());
    format!("{} and {}", counted(states, "state"), counted(transitions, "transition"))
}
