//! The `shiftsim` command.

fn main() -> std::process::ExitCode {
    shiftsim::main()
}
