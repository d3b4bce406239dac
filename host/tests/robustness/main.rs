//! Hostile input ends promptly with its cause, and no failure costs the user a file.

#![cfg(target_os = "linux")]

#[path = "../support/mod.rs"]
mod support;

mod limits;
mod output;

/// An AT&T file of the words whose `n`-th letter from the end is a. Its DFA has 2^n states.
fn explosive(n: usize) -> String {
    let steps = (1..n).map(|state| format!("{state} {0} a\n{state} {0} b\n", state + 1));
    format!("0 0 a\n0 0 b\n0 1 a\n{}{n}\n", steps.collect::<String>())
}
