//! The `mellinfit` command.

fn main() -> std::process::ExitCode {
    mellinfit::main()
}
