//! The tasks that are more than one command.

mod demo;
mod dist;
mod fit;
#[cfg(target_os = "linux")]
mod screenshots;
mod soak;
mod taste;
#[cfg(target_os = "linux")]
mod windows;

pub use demo::demo;
pub use dist::dist;
pub use fit::measure_fit;
#[cfg(target_os = "linux")]
pub use screenshots::screenshots;
pub use soak::soak;
pub use taste::count_taste;
#[cfg(target_os = "linux")]
pub use windows::windows_tests;
