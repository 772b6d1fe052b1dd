//! Where some controls are at the editor's default size, in logical pixels.

pub const PRESETS: (u32, u32) = (220, 24);
pub const KEY: (u32, u32) = (760, 24);
pub const HELP: (u32, u32) = (1014, 24);
pub const SEED: (u32, u32) = (200, 110);
pub const SECOND_LOCK: (u32, u32) = (232, 202);
pub const AMOUNT: (u32, u32) = (844, 600);
pub const DICE: (u32, u32) = (960, 610);
pub const MORE: (u32, u32) = (50, 696);
pub const KEEP: (u32, u32) = (130, 696);
pub const DRAG: (u32, u32) = (870, 696);
