//! Times a process and takes its peak memory.
//!
//! A child's peak memory starts from its parent's, and a benchmark that made its inputs is large.
//! So a fresh copy of xtask, the launcher, starts the command and measures it.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

/// The stem of the files that the measured programs write.
pub const RESULT: &str = "result";

/// A command is not repeated once its runs have taken so long. Noise evens out within a long run.
const LONG_ENOUGH: Duration = Duration::from_secs(20);

/// How long and how often a command runs.
#[derive(Clone, Copy, clap::Args)]
pub struct Timing {
    /// Stop a run after this many seconds, and show t/o
    #[arg(long, value_name = "SECONDS", default_value_t = 10.0, value_parser = parse_seconds)]
    pub time_limit: f64,
    /// Keep the fastest of this many runs; repeats end after 20 s, or at the time limit
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    pub runs: u32,
}

pub fn parse_seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| *seconds > 0.0 && *seconds < 1e9);
    seconds.ok_or("expected a positive number of seconds")
}

pub enum Outcome {
    Finished(Measurement),
    TimedOut,
    OutOfMemory,
}

/// A run that ended with exit code 0 or 1. Any other code is an error.
pub struct Measurement {
    pub wall: Duration,
    /// Of a pipeline, the peak of its largest process.
    pub peak_bytes: u64,
    pub code: i32,
    /// The first megabyte of each stream.
    pub stdout: String,
    pub stderr: String,
    /// What `--report` wrote, after [`Timing::host`].
    pub report: Value,
}

impl Outcome {
    pub fn finished(&self) -> Option<&Measurement> {
        if let Self::Finished(measurement) = self { Some(measurement) } else { None }
    }

    /// For a run without which there is no table.
    pub fn completed(self) -> Result<Measurement> {
        match self {
            Self::Finished(measurement) => Ok(measurement),
            Self::TimedOut => bail!("a run took longer than the time limit"),
            Self::OutOfMemory => bail!("a run needs more memory than there is"),
        }
    }

    /// A table's cell: what `show` makes of a finished run, else "t/o" or "OoM".
    pub fn cell(&self, show: impl FnOnce(&Measurement) -> String) -> String {
        match self {
            Self::Finished(measurement) => show(measurement),
            Self::TimedOut => "t/o".into(),
            Self::OutOfMemory => "OoM".into(),
        }
    }
}

impl Measurement {
    /// The time that the report gives for a phase, or 0 if it did not run.
    pub fn phase(&self, name: &str) -> Duration {
        Duration::from_secs_f64(self.report["time_ms"][name].as_f64().unwrap_or(0.0) / 1000.0)
    }
}

/// A pipeline that fails if any part of it does. Arguments added to it are `$1`, `$2` and so on.
pub fn shell(script: &str) -> Command {
    let mut shell = Command::new("bash");
    shell.args(["-o", "pipefail", "-c", script, "bash"]);
    shell
}

impl Timing {
    /// The fastest run of a command: its program, arguments, environment and folder.
    pub fn command(self, command: &Command) -> Result<Outcome> {
        self.fastest(command, false)
    }

    /// [`Self::command`] for Nerode itself, which is also asked for its report.
    pub fn host(self, command: &Command) -> Result<Outcome> {
        self.fastest(command, true)
    }

    fn fastest(self, command: &Command, with_report: bool) -> Result<Outcome> {
        // Whoever ran first would otherwise pay for bringing the inputs into memory.
        for input in files(command).filter(|file| !is_result(file)) {
            io::copy(&mut File::open(input)?, &mut io::sink())?;
        }
        let started = Instant::now();
        let mut best = match self.once(command, with_report)? {
            Outcome::Finished(first) => first,
            stopped => return Ok(stopped),
        };
        for _ in 1..self.runs {
            let next_end = started.elapsed() + best.wall;
            if next_end.as_secs_f64() > self.time_limit || next_end > LONG_ENOUGH {
                break;
            }
            match self.once(command, with_report)? {
                Outcome::Finished(next) if next.wall < best.wall => best = next,
                _ => {}
            }
        }
        Ok(Outcome::Finished(best))
    }

    fn once(self, command: &Command, with_report: bool) -> Result<Outcome> {
        files(command).filter(|file| is_result(file)).try_for_each(fs::remove_file)?;
        let folder = tempfile::tempdir()?;
        let [usage, report, stdout, stderr] =
            ["usage", "report", "stdout", "stderr"].map(|name| folder.path().join(name));
        let mut launcher = launcher(command, self.time_limit, &usage)?;
        if with_report {
            launcher.arg("--report").arg(&report);
        }
        launcher.stdout(File::create(&stdout)?).stderr(File::create(&stderr)?);
        let mut launcher = launcher.spawn().context("cannot start the launcher")?;
        let _lifeline = launcher.stdin.take();
        let ending = launcher.wait()?;
        if ending.signal() == Some(libc::SIGKILL) {
            return Ok(Outcome::TimedOut);
        }
        let (stdout, stderr) = (head(&stdout)?, head(&stderr)?);
        ensure!(ending.success(), "cannot measure {command:?}: {stderr}");
        let (status, wall, peak_bytes) = serde_json::from_slice(&fs::read(usage)?)?;
        let status = ExitStatus::from_raw(status);
        if !status.success() && ran_out_of_memory(status, &stderr) {
            return Ok(Outcome::OutOfMemory);
        }
        let Some(code @ (0 | 1)) = status.code() else {
            bail!("{command:?} failed, {status}: {stderr}");
        };
        let report =
            if with_report { serde_json::from_slice(&fs::read(report)?)? } else { Value::Null };
        Ok(Outcome::Finished(Measurement { wall, peak_bytes, code, stdout, stderr, report }))
    }
}

/// The files that a command's arguments name in full.
fn files(command: &Command) -> impl Iterator<Item = &Path> {
    command.get_args().map(Path::new).filter(|path| path.is_absolute() && path.is_file())
}

fn is_result(file: &Path) -> bool {
    file.starts_with(crate::program::target_dir()) && file.file_stem() == Some(RESULT.as_ref())
}

/// Whether the kernel killed it, alone or in a shell, or it said so itself.
fn ran_out_of_memory(status: ExitStatus, stderr: &str) -> bool {
    const SIGNS: [&str; 4] = ["of memory", " is free", "bad_alloc", "memory allocation of"];
    status.signal() == Some(libc::SIGKILL)
        || status.code() == Some(128 + libc::SIGKILL)
        || SIGNS.iter().any(|sign| stderr.contains(sign))
}

fn head(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    File::open(path)?.take(1 << 20).read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// The launcher leads a process group of its own, which holds whatever the command starts.
fn launcher(command: &Command, time_limit: f64, usage: &Path) -> Result<Command> {
    let mut launcher = Command::new(std::env::current_exe()?);
    launcher.args(["bench", "launch", &time_limit.to_string()]).arg(usage).arg("--");
    launcher.arg(command.get_program()).args(command.get_args());
    for (name, value) in command.get_envs() {
        match value {
            Some(value) => launcher.env(name, value),
            None => launcher.env_remove(name),
        };
    }
    if let Some(folder) = command.get_current_dir() {
        launcher.current_dir(folder);
    }
    launcher.stdin(Stdio::piped()).process_group(0);
    Ok(launcher)
}

#[derive(clap::Args)]
pub struct Launch {
    time_limit: f64,
    /// Gets the exit status, the wall time and the peak memory.
    usage: PathBuf,
    #[arg(last = true, required = true)]
    command: Vec<OsString>,
}

/// The launcher. It ends its group at the time limit, or when its input closes because the
/// benchmark was interrupted.
pub fn launch(Launch { time_limit, usage, command }: Launch) -> Result<()> {
    // SAFETY: `kill` touches no memory. Only a group that this process leads has its id.
    let end_group = || unsafe { libc::kill(-(std::process::id() as i32), libc::SIGKILL) };
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_secs_f64(time_limit));
        end_group()
    });
    std::thread::spawn(move || {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        end_group()
    });
    let started = Instant::now();
    let status = Command::new(&command[0]).args(&command[1..]).stdin(Stdio::null()).status()?;
    let wall = started.elapsed();
    // SAFETY: all-zero bytes are an `rusage`, and the call writes nothing but that.
    let children = unsafe {
        let mut children = std::mem::zeroed::<libc::rusage>();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut children);
        children
    };
    let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
    let figures = (status.into_raw(), wall, children.ru_maxrss * unit);
    Ok(fs::write(usage, serde_json::to_vec(&figures)?)?)
}
