//! The `fieldbind-codegen` command.

fn main() -> std::process::ExitCode {
    fieldbind_codegen::command::run(std::env::args_os()).into()
}
