//! Nerode's command line, under the name `host`.

#[global_allocator]
static ALLOCATOR: nerode::cli::ExitWhenFull = nerode::cli::ExitWhenFull;

fn main() -> std::process::ExitCode {
    nerode::cli::main("host")
}
