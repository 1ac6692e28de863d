//! The `fieldbind-codegen` command, where the tests can find it.

fn main() -> std::process::ExitCode {
    fieldbind_codegen::command::run(std::env::args_os()).into()
}
