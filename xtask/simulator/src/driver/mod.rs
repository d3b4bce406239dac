//! The driver's state and rules, which `calls` offers to C.
//!
//! Queued work runs at once, but as on a card its failure shows only when the host next waits,
//! and from then on in every call.

mod calls;

use std::cell::Cell;
use std::collections::HashMap;
use std::env;
use std::sync::{Mutex, PoisonError};

use crate::{Gpu, Kernel};

/// The values of `CUresult` that the simulator gives.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum Status {
    Success = 0,
    InvalidValue = 1,
    OutOfMemory = 2,
    NotInitialized = 3,
    NoDevice = 100,
    InvalidDevice = 101,
    InvalidContext = 201,
    InvalidPtx = 218,
    InvalidHandle = 400,
    NotFound = 500,
    LaunchFailed = 719,
}

type Outcome<T = ()> = Result<T, Status>;

/// What `NERODE_SIMULATOR_FAULT` asks the card to be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fault {
    None,
    NoCard,
    OldCard,
    /// The launch with this number, from 1, fails.
    Launch(u64),
}

struct Driver {
    gpu: Gpu,
    memory: usize,
    fault: Fault,
    modules: Vec<HashMap<String, Kernel>>,
    functions: Vec<Kernel>,
    launches: u64,
    /// Whether work was queued since the host last waited.
    busy: bool,
    /// Whether queued work failed, and whether the host has heard.
    failed: bool,
    broken: bool,
}

static DRIVER: Mutex<Option<Driver>> = Mutex::new(None);

thread_local! {
    static HAS_CONTEXT: Cell<bool> = const { Cell::new(false) };
}

/// Says what a status alone cannot.
fn complain(status: Status) -> impl Fn(String) -> Status {
    move |problem| {
        eprintln!("simulator: {problem}");
        status
    }
}

fn setting<T>(name: &str, default: T, parse: impl FnOnce(&str) -> Option<T>) -> Outcome<T> {
    let Ok(text) = env::var(name) else { return Ok(default) };
    parse(&text)
        .ok_or_else(|| format!("{name} cannot be {text:?}"))
        .map_err(complain(Status::InvalidValue))
}

fn initialise() -> Outcome {
    let mut driver = DRIVER.lock().unwrap_or_else(PoisonError::into_inner);
    if driver.is_some() {
        return Ok(());
    }
    let seed = setting("NERODE_SIMULATOR_SEED", 0, |text| text.parse().ok())?;
    let memory = setting("NERODE_SIMULATOR_MEMORY", 8 << 30, |text| text.parse().ok())?;
    let fault = setting("NERODE_SIMULATOR_FAULT", Fault::None, |text| match text {
        "no-card" => Some(Fault::NoCard),
        "old-card" => Some(Fault::OldCard),
        _ => text.strip_prefix("launch-")?.parse().ok().map(Fault::Launch),
    })?;
    if fault == Fault::NoCard {
        return Err(Status::NoDevice);
    }
    let mut gpu = Gpu::new(memory, seed);
    gpu.sector_budget = setting("NERODE_SIMULATOR_SECTORS", u64::MAX, |text| text.parse().ok())?;
    *driver = Some(Driver {
        gpu,
        memory,
        fault,
        modules: Vec::new(),
        functions: Vec::new(),
        launches: 0,
        busy: false,
        failed: false,
        broken: false,
    });
    Ok(())
}

/// Makes a call that needs `cuInit` first.
fn with_driver(call: impl FnOnce(&mut Driver) -> Outcome) -> Status {
    let mut driver = DRIVER.lock().unwrap_or_else(PoisonError::into_inner);
    driver.as_mut().ok_or(Status::NotInitialized).and_then(call).err().unwrap_or(Status::Success)
}

/// Makes a call about a device, of which there is one.
fn with_device(ordinal: i32, call: impl FnOnce(&mut Driver) -> Outcome) -> Status {
    with_driver(|driver| if ordinal == 0 { call(driver) } else { Err(Status::InvalidDevice) })
}

/// Makes a call that needs a sound context on this thread.
fn with_context(call: impl FnOnce(&mut Driver) -> Outcome) -> Status {
    with_driver(|driver| match (HAS_CONTEXT.get(), driver.broken) {
        (false, _) => Err(Status::InvalidContext),
        (true, true) => Err(Status::LaunchFailed),
        (true, false) => call(driver),
    })
}

impl Driver {
    fn queue(&mut self, work: impl FnOnce(&mut Gpu) -> crate::Result<()>) {
        self.busy = true;
        self.failed =
            self.failed || work(&mut self.gpu).map_err(complain(Status::LaunchFailed)).is_err();
    }

    fn wait(&mut self) -> Outcome {
        self.gpu.counts.synchronisations += u64::from(std::mem::take(&mut self.busy));
        self.broken = self.failed;
        if self.broken { Err(Status::LaunchFailed) } else { Ok(()) }
    }

    /// Writes the counts so far to the file that `NERODE_SIMULATOR_COUNTS` names.
    fn save_counts(&self) -> Outcome {
        let Some(path) = env::var_os("NERODE_SIMULATOR_COUNTS") else { return Ok(()) };
        std::fs::write(&path, self.gpu.counts.json())
            .map_err(|cause| format!("cannot write {}: {cause}", path.display()))
            .map_err(complain(Status::InvalidValue))
    }
}
