//! The `fieldbind` command. It is a library only so that end-to-end tests can build it too; programs
//! should use the `fieldbind` crate.

mod args;
mod commands;
mod diagnostics;
mod dpt;
mod failure;
mod formats;
mod input;
mod json;
mod output;
mod table;
mod text;
mod xml;

use std::process::ExitCode;

use clap::Parser;

use args::{Args, Command};
use commands::Status;

/// Runs the command with the arguments of the process.
#[doc(hidden)]
pub fn main() -> ExitCode {
    let outcome = match Args::parse().command {
        Command::Show(args) => commands::show(&args),
        Command::Check(args) => commands::check(&args),
        Command::Export(args) => commands::export(&args),
        Command::Rewrite(args) => commands::rewrite(&args),
        Command::Dpt(args) => dpt::run(&args),
    };
    let status = outcome.unwrap_or_else(|failure| {
        diagnostics::to_stderr(&[failure.into_diagnostic()]);
        Status::Failed
    });
    ExitCode::from(status as u8)
}
