//! Where some controls are at the editor's default size, in logical pixels.

pub const PRESETS: (u32, u32) = (240, 21);
pub const UNDO: (u32, u32) = (392, 21);
pub const KEY: (u32, u32) = (745, 21);
pub const HELP: (u32, u32) = (1018, 21);
/// With no seed: the first of the examples.
pub const EXAMPLE: (u32, u32) = (300, 330);
pub const SEED_TAB: (u32, u32) = (92, 58);
/// Where a file is dropped as the seed, and the seed's roll once its tab is chosen.
pub const SEED: (u32, u32) = (200, 100);
pub const SECOND_TAKE: (u32, u32) = (200, 110);
pub const CHORDS: (u32, u32) = (860, 21);
pub const JOIN: (u32, u32) = (270, 160);
pub const SONG: (u32, u32) = (92, 160);
pub const AMOUNT: (u32, u32) = (848, 550);
pub const DICE: (u32, u32) = (960, 570);
pub const MORE: (u32, u32) = (44, 633);
pub const KEEP: (u32, u32) = (126, 633);
pub const DRAG: (u32, u32) = (880, 633);
pub const EXPORT: (u32, u32) = (990, 633);
/// In the menu that Export opens.
pub const EXPORT_PHRASE: (u32, u32) = (900, 543);
