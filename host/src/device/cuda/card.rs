//! Finds the cards, and loads the kernels onto one once for the whole process.

use std::borrow::Cow;
use std::fs::File;
use std::io::Write;
use std::sync::Mutex;

use cust::context::{Context, CurrentContext};
use cust::device::{Device, DeviceAttribute};
use cust::error::{CudaError, CudaResult};
use cust::module::Module;
use cust::{CudaApiVersion, CudaFlags};

use super::driver;
use super::status::in_words;
use crate::text::{Bytes, counted};
use crate::{Error, Result, setting};

/// The compute capability that the PTX is compiled for.
const OLDEST_CARD: (i32, i32) = (7, 0);

/// The first CUDA whose driver has every function that cust calls.
const OLDEST_CUDA: i32 = 11;

/// A card that is ready to run the kernels.
pub(super) struct Card {
    pub module: Module,
    pub about: Listing,
    context: Context,
}

impl Card {
    /// The card with this `number`, or else the first that starts, counting round from the one whose
    /// `turn` it is. It is made current on this thread.
    pub fn get(number: Option<usize>, turn: usize) -> Result<&'static Self> {
        static OPEN: Mutex<Vec<&Card>> = Mutex::new(Vec::new());
        let mut open = crate::run::lock(&OPEN);
        let mut start = |about: Listing| {
            if let Some(&card) = open.iter().find(|card| card.about.number == about.number) {
                return Ok(card);
            }
            let card = &*Box::leak(Box::new(Self::open(about)?));
            open.push(card);
            Ok(card)
        };
        let mut cards = list(number)?;
        let turn = turn % cards.len();
        cards.rotate_left(turn);
        let mut cards = cards.into_iter();
        let first = start(cards.next().expect("there is at least one"));
        let card = first.or_else(|error| cards.find_map(|card| start(card).ok()).ok_or(error))?;
        CurrentContext::set_current(&card.context).map_err(cannot_start)?;
        Ok(card)
    }

    fn open(about: Listing) -> Result<Self> {
        if about.capability < OLDEST_CARD {
            let ((major, minor), least) = (about.capability, OLDEST_CARD);
            return Err(Error::device(format_args!(
                "the GPU is too old: {} has compute capability {major}.{minor}, and the kernels \
                 need {}.{} or later",
                about.name, least.0, least.1
            )));
        }
        let context = Context::new(about.device).map_err(cannot_start)?;
        let module = Module::from_ptx(ptx()?, &[]).map_err(cannot_start)?;
        Ok(Self { module, about, context })
    }
}

/// The built-in PTX, unless `NERODE_PTX` names another compiler's to be checked in its place.
fn ptx() -> Result<Cow<'static, str>> {
    let Some(path) = std::env::var_os("NERODE_PTX") else { return Ok(kernels_gpu::PTX.into()) };
    let place = format_args!("{} (NERODE_PTX)", path.display());
    match std::fs::read_to_string(&path) {
        Ok(text) if text.contains('\0') => Err(Error::input(place, "this is not PTX")),
        Ok(text) => Ok(text.into()),
        Err(cause) => Err(Error::input(place, cause)),
    }
}

/// Adds `name` to the file `NERODE_KERNEL_LOG`, from which `verify` learns what it has covered.
pub(super) fn log_kernel(name: &str) {
    if let Some(path) = std::env::var_os("NERODE_KERNEL_LOG") {
        // A name that is lost makes `verify` fail.
        let _ = File::options().append(true).open(path).and_then(|mut log| writeln!(log, "{name}"));
    }
}

/// What the driver says of a card.
pub(super) struct Listing {
    pub number: usize,
    pub multiprocessors: usize,
    /// Whether it drives a display, and so ends a launch after a few seconds.
    pub has_watchdog: bool,
    device: Device,
    name: String,
    memory: usize,
    capability: (i32, i32),
    cuda: CudaApiVersion,
}

impl Listing {
    fn of(number: usize, cuda: CudaApiVersion) -> CudaResult<Self> {
        use DeviceAttribute::*;
        let device = Device::get_device(number as u32)?;
        let ask = |attribute| device.get_attribute(attribute);
        Ok(Self {
            number,
            multiprocessors: ask(MultiprocessorCount)?.max(1) as usize,
            has_watchdog: ask(KernelExecTimeout)? != 0,
            device,
            name: device.name()?,
            memory: device.total_memory()?,
            capability: (ask(ComputeCapabilityMajor)?, ask(ComputeCapabilityMinor)?),
            cuda,
        })
    }

    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub fn describe(&self) -> String {
        let Self { number, name, capability: (major, minor), cuda, .. } = self;
        format!(
            "{name}, {}, compute capability {major}.{minor}, device {number}{}, driver for CUDA {}.{}",
            Bytes(self.memory as u128),
            if self.has_watchdog { " with a display" } else { "" },
            cuda.major(),
            cuda.minor()
        )
    }
}

/// The card with this `number`, or else all that the driver shows. There is at least one.
pub(super) fn list(number: Option<usize>) -> Result<Vec<Listing>> {
    driver::load().map_err(|reason| {
        Error::device(format_args!("NVIDIA's driver is not installed, or does not load: {reason}"))
    })?;
    let count = match cust::init(CudaFlags::empty()).and_then(|()| Device::num_devices()) {
        Ok(0) | Err(CudaError::NoDevice) => {
            return Err(Error::device("NVIDIA's driver finds no GPU"));
        }
        outcome => outcome.map_err(cannot_start)? as usize,
    };
    let cuda = CudaApiVersion::get().map_err(cannot_start)?;
    if cuda.major() < OLDEST_CUDA {
        return Err(Error::device("NVIDIA's driver is too old; update it to version 450 or later"));
    }
    let numbers = match number {
        None => 0..count,
        Some(number) if number < count => number..number + 1,
        Some(number) => {
            return Err(Error::device(format_args!(
                "{} is {number}, but the driver shows {}, numbered from 0",
                setting::DEVICE,
                counted(count, "GPU")
            )));
        }
    };
    numbers.map(|number| Listing::of(number, cuda).map_err(cannot_start)).collect()
}

fn cannot_start(cause: CudaError) -> Error {
    Error::device(format_args!("the GPU cannot start: {}", in_words(cause)))
}
