//! Which part a track plays: from its notes, and from its name or its program where those tell.

use super::drums::is_drums;
use crate::harmony::Texture;
use crate::midi::PlayedNote;
use crate::settings::Split;
use crate::time::Ticks;

/// A track is read from its first notes, so that its part stays the same through a song.
const ENOUGH_NOTES: usize = 256;

/// The words in a track's name that tell its part. The first row that has one wins, since a bass
/// drum is no bass.
const WORDS: [(Part, &[&str]); 4] = [
    (
        Part::Drums,
        &[
            "drum",
            "drums",
            "drumkit",
            "kit",
            "kick",
            "snare",
            "hat",
            "hats",
            "hihat",
            "hihats",
            "clap",
            "claps",
            "perc",
            "percussion",
            "conga",
            "congas",
            "shaker",
            "toms",
        ],
    ),
    (Part::Bass, &["bass", "bassline", "sub"]),
    (Part::Melody, &["melody", "lead", "vocal", "vocals", "voice", "vox", "topline", "hook"]),
    (Part::Keys, &["chords", "pad", "pads", "arp", "arpeggio", "comping", "stabs"]),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Melody,
    Bass,
    /// Chords, held, struck or broken.
    Keys,
    Drums,
}

impl Part {
    pub const ALL: [Self; 4] = [Self::Melody, Self::Bass, Self::Keys, Self::Drums];

    /// `notes` are in order. `label` is what the track is called, and is heeded unless the notes
    /// rule it out. `None` if there are no notes but keyswitches.
    pub fn read(notes: &[PlayedNote], split: Split, label: Option<Self>) -> Option<Self> {
        let played = notes.iter().filter(|it| !split.is_above(it.key));
        let notes = Vec::from_iter(played.take(ENOUGH_NOTES).copied());
        notes.first()?;
        Some(match label {
            _ if is_drums(&notes) => Self::Drums,
            Some(Self::Drums) if !is_a_tune(&notes) => Self::Drums,
            Some(Self::Keys) => Self::Keys,
            Some(part @ (Self::Melody | Self::Bass)) if is_a_line(&notes) => part,
            _ => Self::of_pitched(&notes),
        })
    }

    pub fn of_pitched(notes: &[PlayedNote]) -> Self {
        match Texture::of(notes) {
            Texture::Bass => Self::Bass,
            // A tune may leap as an arpeggio does, but it breathes.
            Texture::Part if !is_a_line(notes) || is_even(notes) => Self::Keys,
            Texture::Part | Texture::Melody => Self::Melody,
        }
    }

    /// What a track's name says, or else its General MIDI program, from 0.
    pub fn labelled(name: &str, program: Option<u8>) -> Option<Self> {
        let name = name.to_lowercase();
        let is_said = |words: &[&str]| {
            name.split(|it: char| !it.is_alphabetic()).any(|it| words.contains(&it))
        };
        let named = WORDS.iter().find(|(_, words)| is_said(words)).map(|&(part, _)| part);
        named.or_else(|| match program? {
            32..=39 => Some(Self::Bass),
            56..=79 => Some(Self::Melody),
            _ => None,
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Melody => "Melody",
            Self::Bass => "Bass",
            Self::Keys => "Keys",
            Self::Drums => "Drums",
        }
    }

    /// Whether it plays one note at a time.
    pub fn is_a_line(self) -> bool {
        matches!(self, Self::Melody | Self::Bass)
    }
}

/// Whether few notes sound for long with the next, but as its octave.
fn is_a_line(notes: &[PlayedNote]) -> bool {
    let are_together = |pair: &&[PlayedNote]| {
        let overlap = pair[0].end().min(pair[1].end()) - pair[1].start;
        pair[0].key.class() != pair[1].key.class() && overlap * 2 > pair[1].length
    };
    notes.windows(2).filter(are_together).count() * 8 <= notes.len()
}

/// Whether nearly all notes follow at the same distance.
fn is_even(notes: &[PlayedNote]) -> bool {
    let gap = |pair: &[PlayedNote]| (pair[1].start - pair[0].start).round(Ticks::THIRTY_SECOND);
    let mut gaps = Vec::from_iter(notes.windows(2).map(gap));
    gaps.sort_unstable();
    gaps.chunk_by(|a, b| a == b).any(|alike| alike.len() * 6 >= gaps.len() * 5)
}

/// Whether it has the many pitches of steel drums or a tuned percussion line, all above the kit.
fn is_a_tune(notes: &[PlayedNote]) -> bool {
    let keys = notes.iter().fold(0_u128, |keys, it| keys | 1 << it.key.get());
    let is_held = |it: &&PlayedNote| it.length > Ticks::SIXTEENTH;
    keys.count_ones() >= 5
        && keys.trailing_zeros() > 52
        && notes.iter().filter(is_held).count() * 2 > notes.len()
}
