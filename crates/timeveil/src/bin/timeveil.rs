//! The timeveil program. Its code is in the library, so that the Python package can run it too.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(timeveil::program::main(std::env::args_os()))
}
