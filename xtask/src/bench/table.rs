//! A table of results, as Markdown and CSV.
