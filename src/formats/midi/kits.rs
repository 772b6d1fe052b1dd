//! Which channels of a file play a kit: 10, and those that XG, GS or General MIDI 2 give one.

use super::track::Track;
use crate::midi::{Channel, Control};

const ROLAND: u8 = 0x41;
const YAMAHA: u8 = 0x43;

pub(super) fn drum_channels(tracks: &[Track]) -> [bool; 16] {
    let mut drums = std::array::from_fn(|index| index == Channel::DRUMS.index());
    let sysex = || tracks.iter().flat_map(|it| &it.sysex);
    for message in sysex() {
        match message[..] {
            // GS numbers its parts from channel 10.
            [ROLAND, _, 0x42, 0x12, 0x40, part @ 0x11..=0x1f, 0x15, 1..=2, ..] => {
                drums[usize::from(part & 0xf) - usize::from(part < 0x1a)] = true;
            }
            [YAMAHA, _, 0x4c, 0x08, part @ ..16, 0x07, 1..=5, ..] => {
                drums[usize::from(part)] = true
            }
            _ => {}
        }
    }
    // On a Roland module, XG's bank of kits has the pitched sounds of the MT-32.
    let is_for = |maker| sysex().any(|it| it.first() == Some(&maker));
    let banks: &[u8] = if is_for(ROLAND) && !is_for(YAMAHA) { &[120] } else { &[120, 126, 127] };
    for &(_, channel, control) in tracks.iter().flat_map(|it| &it.controls) {
        let chooses = |&bank: &u8| control == Control::Controller(0, f32::from(bank) / 127.0);
        drums[channel.index()] |= banks.iter().any(chooses);
    }
    drums
}
