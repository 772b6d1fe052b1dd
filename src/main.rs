//! The `budwood` command.

/// It takes memory in huge pages, where the system's would spend half of a short run in page
/// faults. A debug build has the plugin framework's allocator, which watches the audio thread.
#[cfg(all(target_os = "linux", not(debug_assertions)))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    budwood::command_line()
}
