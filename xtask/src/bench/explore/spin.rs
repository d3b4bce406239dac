//! The same state spaces in Promela, searched by SPIN.
//!
//! Each automaton's state is one `int`, and each letter one `d_step`: the form that suits SPIN best.

use std::fs;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use nerode::families::Family;

use super::explore;
use crate::bench::measure::Measurement;
use crate::bench::paper::product_size;
use crate::bench::peers::times;
use crate::bench::subject::Subject;
use crate::bench::table::{Table, count, megabytes, milliseconds};
use crate::program;

const FLAGS: [&str; 4] = ["-O2", "-DSAFETY", "-DBFS", "-DNOREDUCE"];

pub fn run(subject: &Subject) -> Result<()> {
    Command::new("spin").arg("-V").output().context("SPIN is missing; install spin")?;
    let header =
        ["Model", "States", "Nerode ms", "SPIN ms", "vs SPIN", "Nerode MB", "SPIN MB", "Memory"];
    let mut table = Table::new("explore-peers", header);
    for (family, promela) in [forgetful_memory(20), bit_splitter(22), cycle(34)] {
        let ours = explore(subject, family)?.completed()?;
        let theirs = search(subject, &promela)?;
        let figure = |unit: &str| {
            let line = theirs.stdout.lines().find_map(|line| line.split_once(unit));
            line.and_then(|(figure, _)| figure.trim().parse::<f64>().ok())
        };
        // SPIN counts the arrival in the initial state as a transition.
        let counted = [figure("states, stored"), figure("transitions").map(|steps| steps - 1.0)];
        let expected = ["states", "transitions"].map(|key| ours.report[key].as_f64());
        // It prints eight figures.
        let agree = |side: usize| {
            counted[side]
                .zip(expected[side])
                .is_some_and(|(one, other)| (one - other).abs() <= other / 1e7)
        };
        ensure!(agree(0) && agree(1), "{family}: SPIN counts {counted:?}, and Nerode {expected:?}");
        table.row([
            family.to_string(),
            count(product_size(family)),
            milliseconds(ours.wall),
            milliseconds(theirs.wall),
            times(theirs.wall.div_duration_f64(ours.wall)),
            megabytes(ours.peak_bytes),
            megabytes(theirs.peak_bytes),
            times(ours.peak_bytes as f64 / theirs.peak_bytes as f64),
        ]);
    }
    table.note(format!(
        "{} SPIN's verifier is built with {}, which is not timed. Both count the same states and \
         transitions.",
        subject.method(),
        FLAGS.join(" ")
    ));
    table.finish()
}

fn search(subject: &Subject, promela: &str) -> Result<Measurement> {
    let folder = tempfile::tempdir()?;
    let in_folder = |program: &str| {
        let mut command = Command::new(program);
        command.current_dir(folder.path()).stdout(Stdio::null());
        command
    };
    fs::write(folder.path().join("model.pml"), promela)?;
    program::run(in_folder("spin").args(["-a", "model.pml"]))?;
    program::run(in_folder("cc").args(FLAGS).args(["-w", "-o", "pan", "pan.c"]))?;
    let run = subject.settings.timing.command(in_folder("./pan").arg("-m1000000"))?.completed()?;
    ensure!(run.stdout.contains("errors: 0"), "SPIN finds an error: {}", run.stdout);
    Ok(run)
}

/// Two automata with the states `x` and `y`. A step gives the next state of each.
fn product(steps: impl IntoIterator<Item = [String; 2]>, disagree: &str) -> String {
    let step = |[x, y]: [String; 2]| format!(":: d_step {{ x = {x}; y = {y} }}\n");
    let steps: String = steps.into_iter().map(step).collect();
    format!("int x, y;\nactive proctype P() {{ do\n{steps}:: {disagree} -> assert(false)\nod }}\n")
}

fn forgetful_memory(n: u32) -> (Family, String) {
    let shift = |state, bit| format!("(({state} << 1) | {bit}) & {}", (1 << n) - 1);
    let forget = |bit| format!("((x >> {}) == 2 -> {bit} : {})", n - 2, shift("x", bit));
    let steps = [0, 1].map(|bit| [forget(bit), shift("y", bit)]);
    (Family::ForgetfulMemory(n), product(steps, &format!("(x >> {0}) > (y >> {0})", n - 1)))
}

fn bit_splitter(n: u32) -> (Family, String) {
    let set = |bit| ["x", "y"].map(|q| format!("({q} >> {n} -> {q} : {q} | {})", 1 << bit));
    let split = |bit: u32| {
        let (needed, flipped) = (1 << n | 1 << (bit - 1), 1 << bit);
        ["x", "y"].map(|q| {
            format!("(({q} & {needed}) == {needed} -> (({q} ^ {flipped}) >> {bit}) << {bit} : {q})")
        })
    };
    let steps = (0..=n).map(set).chain((1..n).map(split));
    let disagree = format!("((x >> {0}) == 3) != ((y >> {0}) == 3)", n - 1);
    (Family::ExtendedBitSplitter(n), product(steps, &disagree))
}

fn cycle(n: u32) -> (Family, String) {
    let [states, accepting] = [n, n - 1].map(|n| product_size(Family::Cycle(n)));
    let jump = |letter| ["x", "y"].map(|q| format!("({q} + {}) % {states}", 100 * letter + 1));
    let steps = (0..=(states as f64).log10().round() as u32).map(jump);
    (Family::Cycle(n), product(steps, &format!("(x == {accepting}) != (y == {accepting})")))
}
