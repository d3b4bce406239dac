//! Hears the engine: times its phases, draws its progress and prints its warnings.

use std::fmt::{self, Display};
use std::io::{IsTerminal, Write};
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressState, ProgressStyle};

use crate::run::resident_bytes;
use crate::text::Bytes;
use crate::{Observer, Phase};

/// A job that ends sooner than this shows no bar.
const BAR_DELAY: Duration = Duration::from_millis(300);

pub(super) struct Monitor {
    quiet: bool,
    draws_bars: bool,
    started: Instant,
    state: Mutex<State>,
}

struct State {
    /// The phases under way. Time is charged to the last.
    open: Vec<Phase>,
    last_change: Instant,
    times: Vec<(Phase, Duration)>,
    /// The bar, and the unit that it counts.
    bar: Option<(ProgressBar, &'static str)>,
}

/// A phase's key in the report, and the word on its bar.
pub(super) fn phase_names(phase: Phase) -> (&'static str, &'static str) {
    match phase {
        Phase::Read => ("read", "reading"),
        Phase::Determinise => ("determinise", "determinising"),
        Phase::Minimise => ("minimise", "minimising"),
        Phase::Compare => ("compare", "comparing"),
        Phase::Explore => ("explore", "exploring"),
        Phase::Combine => ("combine", "combining"),
        Phase::Write => ("write", "writing"),
    }
}

impl Monitor {
    pub fn new(quiet: bool) -> Self {
        let started = Instant::now();
        let state = State { open: Vec::new(), last_change: started, times: Vec::new(), bar: None };
        let draws_bars = !quiet && std::io::stderr().is_terminal();
        Self { quiet, draws_bars, started, state: Mutex::new(state) }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// The time in each phase that ran, in the order of their first start.
    pub fn times(&self) -> Vec<(Phase, Duration)> {
        self.state().times.clone()
    }

    /// Prints a line on standard error, unless `--quiet`.
    pub fn say(&self, line: impl Display) {
        if !self.quiet {
            self.state().clear_bar();
            // A remark that cannot be printed is no reason to stop the job.
            let _ = writeln!(std::io::stderr(), "{line}");
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        crate::run::lock(&self.state)
    }

    fn new_bar(&self, phase: Phase, total: Option<u64>, unit: &'static str) -> ProgressBar {
        let template = match (unit, total) {
            ("", _) => "{spinner} {prefix} {elapsed}",
            ("bytes", Some(_)) => "{spinner} {prefix} [{bar:30}] {bytes} of {total_bytes}",
            ("bytes", None) => "{spinner} {prefix} {bytes}, {bytes_per_sec}",
            (_, Some(_)) => "{spinner} {prefix} [{bar:30}] {human_pos} of {human_len} {msg}",
            (_, None) => "{spinner} {prefix} {human_pos} {msg}, {per_sec:0}{memory}",
        };
        let style = ProgressStyle::with_template(template).expect("the templates are valid");
        let style = style.with_key("memory", |_: &ProgressState, out: &mut dyn fmt::Write| {
            let _ = resident_bytes().map(|bytes| write!(out, ", {}", Bytes(bytes.into())));
        });
        let bar = total.map_or_else(ProgressBar::no_length, ProgressBar::new);
        let bar = bar.with_style(style.progress_chars("=> "));
        bar.enable_steady_tick(Duration::from_millis(100));
        bar.with_prefix(phase_names(phase).1).with_message(unit)
    }

    fn shows_bars(&self) -> bool {
        self.draws_bars && self.elapsed() > BAR_DELAY
    }
}

impl State {
    /// Charges the time since the last change to the innermost phase.
    fn change_phase(&mut self) {
        self.clear_bar();
        let now = Instant::now();
        let spent = now - std::mem::replace(&mut self.last_change, now);
        let Some(&phase) = self.open.last() else { return };
        match self.times.iter_mut().find(|(timed, _)| *timed == phase) {
            Some((_, time)) => *time += spent,
            None => self.times.push((phase, spent)),
        }
    }

    fn clear_bar(&mut self) {
        if let Some((bar, _)) = self.bar.take() {
            bar.finish_and_clear();
        }
    }
}

impl Observer for Monitor {
    fn enter(&self, phase: Phase) {
        let mut state = self.state();
        state.change_phase();
        state.open.push(phase);
        if self.shows_bars() {
            state.bar = Some((self.new_bar(phase, None, ""), ""));
        }
    }

    fn leave(&self, _phase: Phase) {
        let mut state = self.state();
        state.change_phase();
        state.open.pop();
    }

    fn progress(&self, done: u64, total: Option<u64>, unit: &'static str) {
        if !self.shows_bars() {
            return;
        }
        let mut state = self.state();
        let Some(&phase) = state.open.last() else { return };
        match &state.bar {
            Some((bar, shown)) if *shown == unit && bar.length() == total => bar.set_position(done),
            _ => {
                state.clear_bar();
                let bar = self.new_bar(phase, total, unit).with_position(done);
                bar.reset_eta();
                state.bar = Some((bar, unit));
            }
        }
    }

    fn warning(&self, message: &str) {
        self.say(format_args!("warning: {message}"));
    }
}
