//! The flags that every command takes.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use clap::ValueEnum;

use crate::{Backend, Observer, run};

#[derive(clap::Args)]
#[command(next_help_heading = "Running", next_display_order = 100)]
pub(super) struct Settings {
    /// Where the parallel steps run; auto takes a GPU if the job fits it and repays its start-up
    #[arg(long, global = true, value_enum, ignore_case = true, default_value = "auto")]
    backend: BackendName,
    /// Which GPU, by its number in `devices` [default: the first that starts]
    #[arg(long, global = true, value_name = "N")]
    device: Option<u16>,
    #[arg(skip)]
    first_card: usize,
    /// CPU threads [default: every core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    /// Stop rather than hold more states than this
    #[arg(long, global = true, value_name = "N")]
    max_states: Option<u64>,
    /// Stop rather than take more memory than this, such as 512M or 4G [default: what is free]
    #[arg(long, global = true, value_name = "SIZE", value_parser = parse_size)]
    max_memory: Option<u64>,
    /// Stop after this many seconds, such as 90 or 0.5
    #[arg(long, global = true, value_name = "SECONDS", value_parser = parse_seconds)]
    pub timeout: Option<Duration>,
    /// Show no summary, warning or progress bar
    #[arg(short, long, global = true)]
    pub quiet: bool,
    /// Write sizes, results and times as one JSON object
    #[arg(long, global = true, value_name = "FILE")]
    pub report: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum BackendName {
    Auto,
    Cpu,
    Cuda,
}

impl Settings {
    /// By default, a rank takes its share of a machine that so many `ranks` run on, and the card whose
    /// `turn` it is.
    #[cfg(feature = "mpi")]
    pub fn share_machine(&mut self, ranks: usize, turn: usize) {
        self.first_card = turn;
        let alone = crate::Run::plain();
        let cores = alone.threads().min(run::all_cores() / ranks).clamp(1, 4096);
        self.threads.get_or_insert(cores as u16);
        self.max_memory.get_or_insert(alone.free_memory() / ranks as u64);
    }

    pub fn of_run(&self, observer: Arc<dyn Observer>) -> run::Settings {
        let backend = match self.backend {
            BackendName::Auto => Backend::Auto,
            BackendName::Cpu => Backend::Cpu,
            BackendName::Cuda => Backend::Cuda,
        };
        run::Settings {
            threads: self.threads.unwrap_or(0).into(),
            backend,
            device: self.device.map(usize::from),
            first_card: self.first_card,
            max_states: self.max_states,
            max_memory: self.max_memory,
            timeout: self.timeout,
            observer: Some(observer),
            owns_process: true,
            ..Default::default()
        }
    }
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.trim().trim_end_matches('s').parse().ok().filter(|&seconds| seconds > 0.0);
    let duration = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds above 0, such as 90 or 0.5")
}

/// Bytes, or a number with K, M, G or T, which are powers of 1,024 however they are spelled.
fn parse_size(text: &str) -> Result<u64, &'static str> {
    const EXPECTED: &str = "expected a size such as 512M or 4G";
    let unit_start = text.find(char::is_alphabetic).unwrap_or(text.len());
    let number: f64 = text[..unit_start].trim().parse().map_err(|_| EXPECTED)?;
    let power = match text[unit_start..].to_ascii_lowercase().as_str() {
        "" | "b" => 0,
        "k" | "kb" | "kib" => 1,
        "m" | "mb" | "mib" => 2,
        "g" | "gb" | "gib" => 3,
        "t" | "tb" | "tib" => 4,
        _ => return Err(EXPECTED),
    };
    if number > 0.0 { Ok((number * 1024f64.powi(power)) as u64) } else { Err(EXPECTED) }
}

#[cfg(test)]
mod tests {
    use super::parse_size;

    #[test]
    fn sizes_take_the_usual_spellings() {
        assert_eq!(parse_size("1000"), Ok(1000));
        assert_eq!(parse_size("512M"), Ok(512 << 20));
        assert_eq!(parse_size("1.5 GiB"), Ok(3 << 29));
        assert_eq!(parse_size("2kb"), Ok(2048));
        for bad in ["", "G", "-1G", "0", "4 gigs"] {
            assert!(parse_size(bad).is_err(), "{bad}");
        }
    }
}
