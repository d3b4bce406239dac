//! The kernels of the paper's minimisation algorithms.
