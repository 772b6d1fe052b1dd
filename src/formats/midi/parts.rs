//! A song's parts: its tracks, or the channels of a file that has only one.

use super::part::listed;
use super::track::MAX_NOTES;
use super::track::Track;
use super::{MidiError, MidiFile, Part, Selection};
use crate::capture;
use crate::midi::{Channel, Control};

const MAX_TRACKS: usize = 256;

impl MidiFile {
    /// Those that have notes within `selection`. There is at least one.
    pub fn parts(&self, selection: Selection) -> Result<Vec<Part<'_>>, MidiError> {
        if self.tracks.iter().map(|it| it.notes.len()).sum::<usize>() > MAX_NOTES {
            return Err(MidiError::SongTooLong);
        }
        let tracks = self.chosen_tracks(selection)?;
        if tracks.len() > MAX_TRACKS {
            return Err(MidiError::TooManyTracks);
        }
        let mut parts = Vec::new();
        for &(number, track) in &tracks {
            for channels in self.channels_of_each_part(track, selection.channel) {
                parts.extend(self.part_of(vec![(number, track)], Some(channels), selection).ok());
            }
        }
        // All of them together tell best why there is nothing.
        if parts.is_empty() { Ok(vec![self.part(selection)?]) } else { Ok(parts) }
    }

    /// Drums are a part of their own on any track.
    fn channels_of_each_part(&self, track: &Track, only: Option<Channel>) -> Vec<[bool; 16]> {
        let used = track.channels();
        let alone = |channel: Channel| std::array::from_fn(|index| index == channel.index());
        let pitched = std::array::from_fn(|index| used[index] && !self.drums[index]);
        let kits = Channel::all().filter(|it| self.drums[it.index()]).map(alone);
        let parts = match only {
            Some(channel) => vec![alone(channel)],
            None if track.is_mpe() => vec![used],
            None if self.is_one_track => Channel::all().map(alone).collect(),
            None => [pitched].into_iter().chain(kits).collect(),
        };
        parts.into_iter().filter(|it| (0..16).any(|index| it[index] && used[index])).collect()
    }

    /// The numbers of the tracks that have this number or name. There is at least one.
    pub fn track_numbers(&self, wanted: &str) -> Result<Vec<usize>, MidiError> {
        let with_notes =
            Vec::from_iter((1..).zip(&self.tracks).filter(|(_, it)| !it.notes.is_empty()));
        Ok(self.find(wanted, &with_notes)?.into_iter().map(|(number, _)| number).collect())
    }

    pub fn has_one_track(&self) -> bool {
        self.is_one_track
    }

    /// `tracks 2 "Flute", 3`, for the tracks with notes that are in none of `parts`.
    pub fn tracks_besides(&self, parts: &[Part]) -> Option<String> {
        let is_used = |number| parts.iter().any(|part| part.tracks.iter().any(|it| it.0 == number));
        let others = (1..)
            .zip(&self.tracks)
            .filter(|&(number, it)| !it.notes.is_empty() && !is_used(number));
        Some(Vec::from_iter(others)).filter(|it| !it.is_empty()).map(|it| listed(&it))
    }
}

impl Part<'_> {
    /// The number of its first track, from 1.
    pub fn track(&self) -> usize {
        self.tracks[0].0
    }

    pub fn has_channel(&self, channel: Channel) -> bool {
        self.channels[channel.index()]
    }

    /// Its one channel, if its track has others too.
    pub fn channel_in_its_track(&self) -> Option<Channel> {
        let own = self.notes[0].channel;
        (self.tracks[0].1.channels() != self.channels
            && self.notes.iter().all(|it| it.channel == own))
        .then_some(own)
    }

    /// What its channel, its name or its program says that it plays.
    pub fn label(&self) -> Option<capture::Part> {
        if self.is_drums() {
            return Some(capture::Part::Drums);
        }
        // A track with several parts is named for the song.
        let has_its_track = self.tracks.len() == 1 && self.tracks[0].1.channels() == self.channels;
        capture::Part::labelled(
            if has_its_track { &self.tracks[0].1.name } else { "" },
            self.program(),
        )
    }

    pub fn chooses_a_program(&self) -> bool {
        self.program().is_some()
    }

    fn program(&self) -> Option<u8> {
        self.controls().into_iter().find_map(|(.., it)| match it {
            Control::Program(program) => Some(program),
            _ => None,
        })
    }
}

impl Track {
    /// Those that have notes.
    fn channels(&self) -> [bool; 16] {
        let mut used = [false; 16];
        self.notes.iter().for_each(|note| used[note.channel.index()] = true);
        used
    }

    /// Whether each note has a channel of its own, for its own expression. The track says so, or
    /// else it moves several channels that have no programs and no chords.
    pub(super) fn is_mpe(&self) -> bool {
        /// Chooses the parameter whose value is the number of channels in an MPE zone.
        const ZONE: Control = Control::Controller(100, 6.0 / 127.0);
        const FEWEST_CHANNELS: usize = 4;
        let is_a_master = |channel: Channel| matches!(channel.get(), 1 | 16);
        if self.controls.iter().any(|&(_, channel, it)| it == ZONE && is_a_master(channel)) {
            return true;
        }
        let mut moved = [false; 16];
        self.moves.iter().for_each(|it| moved[it.channel.index()] = true);
        let has_programs = self
            .controls
            .iter()
            .any(|&(_, channel, it)| matches!(it, Control::Program(_)) && !is_a_master(channel));
        let mut last_starts = [None; 16];
        moved.iter().filter(|&&it| it).count() >= FEWEST_CHANNELS
            && !has_programs
            && self
                .notes
                .iter()
                .all(|it| last_starts[it.channel.index()].replace(it.start) != Some(it.start))
    }
}
