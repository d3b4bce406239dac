//! Finds a card, and loads the kernels onto it once for the whole process.

use std::borrow::Cow;
use std::sync::OnceLock;

use cust::CudaFlags;
use cust::context::{Context, CurrentContext};
use cust::device::{Device, DeviceAttribute};
use cust::error::{CudaError, CudaResult};
use cust::module::Module;

use crate::{Error, Result};

/// The compute capability that the PTX is compiled for.
const OLDEST: (i32, i32) = (7, 0);

/// A card that is ready to run the kernels.
pub(super) struct Card {
    pub module: Module,
    context: Context,
}

impl Card {
    /// The first card that is new enough, made current on this thread.
    pub fn get() -> Result<&'static Self> {
        static CARD: OnceLock<Card> = OnceLock::new();
        let card = match CARD.get() {
            Some(card) => card,
            None => Self::open().map(|card| CARD.get_or_init(|| card))?,
        };
        CurrentContext::set_current(&card.context).map_err(cannot_start)?;
        Ok(card)
    }

    fn open() -> Result<Self> {
        let cards = list()?;
        let Some(chosen) = cards.iter().find(|card| card.is_new_enough()) else {
            return Err(Error::device(format_args!("the GPU is too old: {}", cards[0].describe())));
        };
        let context = Context::new(chosen.device).map_err(cannot_start)?;
        let module = Module::from_ptx(ptx()?, &[]).map_err(cannot_start)?;
        Ok(Self { module, context })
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

struct Listing {
    device: Device,
    name: String,
    memory: usize,
    capability: (i32, i32),
}

impl Listing {
    fn of(device: Device) -> CudaResult<Self> {
        let major = device.get_attribute(DeviceAttribute::ComputeCapabilityMajor)?;
        let minor = device.get_attribute(DeviceAttribute::ComputeCapabilityMinor)?;
        let (name, memory) = (device.name()?, device.total_memory()?);
        Ok(Self { device, name, memory, capability: (major, minor) })
    }

    fn is_new_enough(&self) -> bool {
        self.capability >= OLDEST
    }

    fn describe(&self) -> String {
        let Self { name, capability: (major, minor), .. } = self;
        let memory = crate::text::Bytes(self.memory as u128);
        let about = format!("{name}, {memory}, compute capability {major}.{minor}");
        if self.is_new_enough() {
            about
        } else {
            format!("{about}; the kernels need {}.{} or later", OLDEST.0, OLDEST.1)
        }
    }
}

/// The cards that the driver shows. There is at least one.
fn list() -> Result<Vec<Listing>> {
    let ask = || {
        cust::init(CudaFlags::empty())?;
        Device::devices()?.map(|device| Listing::of(device?)).collect::<CudaResult<Vec<_>>>()
    };
    match ask() {
        Ok(cards) if !cards.is_empty() => Ok(cards),
        Ok(_) | Err(CudaError::NoDevice) => Err(Error::device("NVIDIA's driver finds no GPU")),
        Err(cause) => Err(cannot_start(cause)),
    }
}

/// A line about each card, or why there is none.
#[cfg(feature = "cli")]
pub(crate) fn describe_cards() -> Result<Vec<String>> {
    Ok(list()?.iter().map(Listing::describe).collect())
}

fn cannot_start(cause: CudaError) -> Error {
    Error::device(format_args!("the GPU cannot start: {}", in_words(cause)))
}

/// cust's own text asks the driver, and panics if that does not answer.
pub(super) fn in_words(cause: CudaError) -> String {
    let words = match cause {
        CudaError::OutOfMemory => "its memory is full",
        CudaError::LaunchFailed => "a kernel launch failed",
        CudaError::LaunchTimeout => "a kernel ran past the display's time limit",
        CudaError::IllegalAddress | CudaError::MisalignedAddress => "a kernel used a bad address",
        CudaError::InvalidPtx => "the driver refuses the kernels' PTX",
        CudaError::NotFound => "the PTX lacks a kernel",
        CudaError::EccUncorrectable => "its memory is faulty",
        _ => "the driver reports an error",
    };
    format!("{words} (CUDA error {}, {cause:?})", cause as u32)
}
