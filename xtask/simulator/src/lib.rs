//! A stand-in for NVIDIA's driver that interprets PTX.
