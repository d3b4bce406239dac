//! Removes unfinished files when a signal ends the program.

use std::{mem, ptr};

use libc::{SIGHUP, SIGINT, SIGTERM, c_int, sigset_t};

use crate::formats::discard_drafts;

/// Call this before any other thread starts, so that all of them leave the signals to one.
pub(in crate::cli) fn watch() {
    // Past `ulimit -f`, a write should fail like any other.
    // SAFETY: ignoring a signal runs no code.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
    // Under nohup, or in the background of a script, some are ignored and must stay so.
    let signals =
        set_of([SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal)));
    mask(libc::SIG_BLOCK, &signals);
    let watcher =
        std::thread::Builder::new().stack_size(64 << 10).spawn(move || await_one(signals));
    if watcher.is_err() {
        mask(libc::SIG_UNBLOCK, &signals);
    }
}

fn await_one(signals: sigset_t) {
    let mut signal = 0;
    // SAFETY: both pointers are to live values of the right types.
    while unsafe { libc::sigwait(&signals, &mut signal) } != 0 {}
    let _no_more_drafts = discard_drafts();
    mask(libc::SIG_UNBLOCK, &signals);
    // Dying of the signal, and not by exit, tells a shell to stop its script too.
    // SAFETY: no handler is installed, so this only ends the process.
    unsafe { libc::raise(signal) };
    // The first process of a container is immune to its own signals.
    std::process::exit(128 + signal);
}

fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

fn set_of(signals: impl Iterator<Item = c_int>) -> sigset_t {
    // SAFETY: the set is plain data, and is emptied before anything is added.
    unsafe {
        let mut set = mem::zeroed();
        libc::sigemptyset(&mut set);
        signals.for_each(|signal| _ = libc::sigaddset(&mut set, signal));
        set
    }
}

fn mask(how: c_int, signals: &sigset_t) {
    // SAFETY: the set is live, and the old mask is not asked for.
    unsafe { libc::pthread_sigmask(how, signals, ptr::null_mut()) };
}
