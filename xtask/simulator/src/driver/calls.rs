//! The driver calls that Nerode makes through `cust`, as NVIDIA's driver reference has them.
//!
//! A handle is a number from 1, and a result goes to a reference, which C passes as a pointer.

// Each function needs the pointers that the driver reference asks of its caller.
#![allow(non_snake_case, clippy::missing_safety_doc)]

use std::ffi::{CStr, c_char, c_void};
use std::mem::MaybeUninit;
use std::{ptr, slice};

use super::{
    Fault, HAS_CONTEXT, Outcome, Status, complain, initialise, with_context, with_device,
    with_driver,
};
use crate::Grid;

type Handle = usize;
type Out<'a, T> = &'a mut MaybeUninit<T>;

/// The handle of the one context, and of every stream: all work is in one order here.
const ONLY: Handle = 1;

fn give<T>(out: Out<T>, value: T) -> Outcome {
    out.write(value);
    Ok(())
}

fn look_up<T>(items: &[T], handle: Handle) -> Outcome<&T> {
    items.get(handle.wrapping_sub(1)).ok_or(Status::InvalidHandle)
}

#[unsafe(no_mangle)]
extern "C" fn cuInit(_flags: u32) -> Status {
    initialise().err().unwrap_or(Status::Success)
}

#[unsafe(no_mangle)]
extern "C" fn cuDeviceGetCount(count: Out<i32>) -> Status {
    with_driver(|_| give(count, 1))
}

#[unsafe(no_mangle)]
extern "C" fn cuDeviceGet(device: Out<i32>, ordinal: i32) -> Status {
    with_device(ordinal, |_| give(device, ordinal))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn cuDeviceGetName(name: *mut u8, room: i32, device: i32) -> Status {
    let text = c"PTX simulator (not a GPU)".to_bytes_with_nul();
    with_device(device, |_| {
        if room < text.len() as i32 {
            return Err(Status::InvalidValue);
        }
        // SAFETY: the caller gives `room` bytes.
        unsafe { ptr::copy_nonoverlapping(text.as_ptr(), name, text.len()) };
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn cuDeviceGetAttribute(value: Out<i32>, attribute: u32, device: i32) -> Status {
    const COMPUTE_CAPABILITY_MAJOR: u32 = 75;
    const COMPUTE_CAPABILITY_MINOR: u32 = 76;
    with_device(device, |driver| match attribute {
        COMPUTE_CAPABILITY_MAJOR => give(value, if driver.fault == Fault::OldCard { 6 } else { 7 }),
        COMPUTE_CAPABILITY_MINOR => give(value, 0),
        _ => Err(Status::InvalidValue),
    })
}

#[unsafe(no_mangle)]
extern "C" fn cuDeviceTotalMem_v2(bytes: Out<usize>, device: i32) -> Status {
    with_device(device, |driver| give(bytes, driver.memory))
}

#[unsafe(no_mangle)]
extern "C" fn cuDevicePrimaryCtxRetain(context: Out<Handle>, device: i32) -> Status {
    with_device(device, |_| give(context, ONLY))
}

#[unsafe(no_mangle)]
extern "C" fn cuDevicePrimaryCtxRelease_v2(device: i32) -> Status {
    with_device(device, |_| Ok(()))
}

#[unsafe(no_mangle)]
extern "C" fn cuCtxSetCurrent(context: Handle) -> Status {
    with_driver(|_| {
        HAS_CONTEXT.set(context == ONLY);
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn cuModuleLoadDataEx(
    module: Out<Handle>,
    image: *const c_char,
    _option_count: u32,
    _options: *mut c_void,
    _option_values: *mut c_void,
) -> Status {
    // SAFETY: a PTX image is a C string.
    let ptx = unsafe { CStr::from_ptr(image) }.to_string_lossy();
    with_context(|driver| {
        driver.modules.push(driver.gpu.load(&ptx).map_err(complain(Status::InvalidPtx))?);
        give(module, driver.modules.len())
    })
}

#[unsafe(no_mangle)]
extern "C" fn cuModuleUnload(module: Handle) -> Status {
    with_context(|driver| look_up(&driver.modules, module).map(drop))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn cuModuleGetFunction(
    function: Out<Handle>,
    module: Handle,
    name: *const c_char,
) -> Status {
    // SAFETY: the name is a C string.
    let name = unsafe { CStr::from_ptr(name) }.to_string_lossy();
    with_context(|driver| {
        let kernel = look_up(&driver.modules, module)?.get(&*name).ok_or(Status::NotFound)?;
        driver.functions.push(kernel.clone());
        give(function, driver.functions.len())
    })
}

#[unsafe(no_mangle)]
extern "C" fn cuStreamCreateWithPriority(
    stream: Out<Handle>,
    flags: u32,
    _priority: i32,
) -> Status {
    // A non-blocking stream would keep no order with plain copies, which is not played here.
    with_context(|_| if flags == 0 { give(stream, ONLY) } else { Err(Status::InvalidValue) })
}

#[unsafe(no_mangle)]
extern "C" fn cuStreamSynchronize(_stream: Handle) -> Status {
    with_context(super::Driver::wait)
}

#[unsafe(no_mangle)]
extern "C" fn cuStreamDestroy_v2(_stream: Handle) -> Status {
    with_context(|driver| driver.save_counts())
}

#[unsafe(no_mangle)]
extern "C" fn cuMemGetInfo_v2(free: Out<usize>, total: Out<usize>) -> Status {
    with_context(|driver| give(free, driver.gpu.free_memory()).and(give(total, driver.memory)))
}

#[unsafe(no_mangle)]
extern "C" fn cuMemAlloc_v2(address: Out<u64>, size: usize) -> Status {
    with_context(|driver| match size {
        0 => Err(Status::InvalidValue),
        _ => give(address, driver.gpu.allocate(size).ok_or(Status::OutOfMemory)?),
    })
}

#[unsafe(no_mangle)]
extern "C" fn cuMemFree_v2(address: u64) -> Status {
    with_context(|driver| {
        driver.wait()?;
        driver.gpu.release(address).map_err(complain(Status::InvalidValue))
    })
}

#[unsafe(no_mangle)]
extern "C" fn cuMemsetD8Async(address: u64, value: u8, size: usize, _stream: Handle) -> Status {
    with_context(|driver| {
        driver.queue(|gpu| gpu.fill(address, size, value));
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn cuMemcpyHtoD_v2(to: u64, from: *const u8, size: usize) -> Status {
    // SAFETY: the caller gives `size` bytes.
    let bytes = unsafe { slice::from_raw_parts(from, size) };
    with_context(|driver| {
        driver.wait()?;
        driver.gpu.write(to, bytes).map_err(complain(Status::InvalidValue))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn cuMemcpyDtoH_v2(to: *mut u8, from: u64, size: usize) -> Status {
    with_context(|driver| {
        driver.wait()?;
        let bytes = driver.gpu.read(from, size).map_err(complain(Status::InvalidValue))?;
        // SAFETY: the caller gives room for `size` bytes.
        unsafe { ptr::copy_nonoverlapping(bytes.as_ptr(), to, size) };
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn cuLaunchKernel(
    function: Handle,
    blocks: u32,
    blocks_y: u32,
    blocks_z: u32,
    threads: u32,
    threads_y: u32,
    threads_z: u32,
    dynamic_shared_bytes: u32,
    _stream: Handle,
    arguments: *const *const u8,
    extra: *const c_void,
) -> Status {
    with_context(|driver| {
        if [blocks_y, blocks_z, threads_y, threads_z] != [1; 4]
            || dynamic_shared_bytes != 0
            || !extra.is_null()
        {
            let limits = "a launch has one dimension, static shared memory and plain arguments";
            return Err(complain(Status::InvalidValue)(limits.to_owned()));
        }
        let kernel = look_up(&driver.functions, function)?.clone();
        // SAFETY: the caller gives a pointer to the bytes of each of the kernel's parameters.
        let argument =
            |(index, size)| unsafe { slice::from_raw_parts(*arguments.add(index), size) };
        let arguments: Vec<_> = kernel.parameter_sizes().enumerate().map(argument).collect();
        driver.launches += 1;
        let fails = driver.fault == Fault::Launch(driver.launches);
        driver.queue(|gpu| match fails {
            true => Err("this launch fails, as asked".to_owned()),
            false => gpu.launch(&kernel, &Grid::new(blocks, threads), &arguments),
        });
        Ok(())
    })
}
