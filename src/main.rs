//! The `ismn` program.

fn main() -> std::process::ExitCode {
    ismn::cli::run().unwrap_or_else(|error| ismn::cli::report(&error)).into()
}
