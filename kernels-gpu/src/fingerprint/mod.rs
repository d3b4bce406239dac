//! The kernels of `auto`.
