//! The `subsup` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    subsup_cli::run(std::env::args_os()).into()
}
