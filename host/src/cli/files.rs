//! The flags that say how files are read and written.
