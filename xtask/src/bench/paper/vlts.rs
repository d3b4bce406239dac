//! `bench vlts`: each system at hand is determinised once, and then minimised by each algorithm.

use anyhow::{Result, ensure};
use nerode::Algorithm;

use super::runner::{Expected, REFINEMENTS, Runner, Settings};
use super::systems::SYSTEMS;
use crate::bench::measure::{Outcome, Timing};
use crate::vlts::Source;

/// The paper, too, gives the powerset ten minutes.
const DETERMINISING: Timing = Timing { time_limit: 600.0, runs: 1 };

pub fn run(source: &Source, settings: Settings) -> Result<()> {
    let has_none = || SYSTEMS.iter().all(|system| source.file(system.name).is_none());
    source.offer_download(has_none())?;
    ensure!(
        !has_none(),
        "{} has no VLTS system. Name a folder with --dir or VLTS_DIR, or fetch seven with \
         --download.\n{}",
        source.folder().display(),
        source.conversion_advice()
    );
    let mut runner = Runner::new("vlts", settings, REFINEMENTS)?;
    let folder = tempfile::tempdir()?;
    let [dfa, minimal] = ["dfa.aut", "minimal.aut"].map(|name| folder.path().join(name));
    let mut missing = Vec::new();
    for system in SYSTEMS {
        let Some(file) = source.file(system.name) else {
            missing.push(system.name);
            continue;
        };
        let made =
            DETERMINISING.host(runner.subject.command().arg("determinise").args([&file, &dfa]))?;
        let measure = |algorithm: &Algorithm| match made {
            Outcome::Finished(_) => runner.subject.measure(
                runner
                    .subject
                    .command()
                    .args(["minimise", "--algo", algorithm.name()])
                    .args([&dfa, &minimal]),
            ),
            Outcome::TimedOut => Ok(Outcome::TimedOut),
            Outcome::OutOfMemory => Ok(Outcome::OutOfMemory),
        };
        let outcomes: Vec<_> = runner.algorithms().iter().map(measure).collect::<Result<_>>()?;
        let (name, sizes) = (system.name.into(), system.sizes);
        let expected = Expected { name, sizes, sort_pr_iterations: system.sort_pr_iterations };
        runner.row(&expected, &outcomes);
    }
    if !missing.is_empty() {
        eprintln!("not at hand: {}\n{}", missing.join(", "), source.conversion_advice());
    }
    runner.finish("The systems are determinised beforehand. sortPR's iterations are checked too.")
}
