//! The `budwood` command.

fn main() -> std::process::ExitCode {
    budwood::command_line()
}
