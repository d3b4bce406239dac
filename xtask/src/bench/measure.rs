//! Times a process and takes its peak memory.
