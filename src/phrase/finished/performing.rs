//! A whole phrase as it is played, for the window, files and the library.

use super::note::Note;
use super::phrase::Phrase;
use crate::expression::Move;
use crate::operad::{Degree, write_voice};
use crate::phrase::play::{Live, Routing};
use crate::phrase::terms::GrownNote;
use crate::score::{Score, Sound, join_sounds, release_before_striking};
use crate::settings::Settings;

/// A keyswitch's "rule", among those that make notes.
pub(crate) const KEYSWITCH: &str = "keyswitch";

impl Phrase {
    /// The notes that the plugin plays, in order of start.
    pub fn notes(&self) -> Vec<Note> {
        let performed = self.perform(&self.settings).into_iter();
        let named = performed.map(|(sound, grown)| (sound, self.rule_name(grown.graft)));
        let all = self.among_keyswitches(&self.settings, KEYSWITCH, named).into_iter();
        all.map(|(sound, rule)| Note::of(sound, rule)).collect()
    }

    /// The degrees of each voice in the paper's notation, on the phrase's finest grid.
    pub fn pattern(&self) -> String {
        let tops = || self.grown.iter().filter(|note| !note.is_lower);
        let grid =
            tops().fold(self.step.common_grid(self.length), |grid, note| grid.common_grid(note.at));
        let shift = self.transposition(&self.settings);
        let voices = (0..self.voices).filter(|&voice| Routing::of(&self.settings).plays(voice));
        let written = voices.map(|voice| {
            let mut atoms = vec![None; (self.length / grid) as usize];
            for note in tops().filter(|note| note.voices.contains(voice)) {
                atoms[(note.at / grid) as usize]
                    .get_or_insert(Degree(note.degree.0.saturating_add(shift)));
            }
            let mut text = String::new();
            // Writing to a string cannot fail.
            write_voice(&mut text, atoms.into_iter()).ok();
            text
        });
        written.collect::<Vec<_>>().join(" + ")
    }

    /// Every sound with the note that it comes from.
    pub(crate) fn perform(&self, settings: &Settings) -> Vec<(Sound, &GrownNote)> {
        let mut performed = Vec::from_iter(self.struck(settings));
        release_before_striking(&mut performed);
        performed
    }

    /// As [`Self::perform`], but each note is whole though its key is struck again.
    pub(crate) fn struck<'a>(
        &'a self,
        settings: &Settings,
    ) -> impl Iterator<Item = (Sound, &'a GrownNote)> {
        self.grown.iter().flat_map(|note| {
            self.sounds(note, settings, Live::default()).map(move |sound| (sound, note))
        })
    }

    pub(crate) fn score(&self, settings: &Settings) -> Score {
        self.part_of_a_score(settings).with_length(self.length)
    }

    /// For [`Score::end_to_end`]. Its ties reach into the next part.
    pub(crate) fn part_of_a_score(&self, settings: &Settings) -> Score {
        let spans = self.chords.iter().flat_map(|chords| chords.timeline.spans());
        let played = self.perform(settings).into_iter().map(|(sound, _)| (sound, ()));
        let sounds = self.among_keyswitches(settings, (), played).into_iter();
        Score {
            sections: Vec::new(),
            chords: spans.filter_map(|(span, it)| Some((span, it?.name(&self.key)))).collect(),
            sounds: sounds.map(|(sound, ())| sound).collect(),
            length: self.length,
            metre: self.metre,
            key: self.pitched_key().cloned(),
            moves: self.played_moves(settings),
        }
    }

    /// All its moves as they are sent, in order.
    pub(crate) fn played_moves(&self, settings: &Settings) -> Vec<Move> {
        let mut played = Vec::new();
        for &it in &self.moves {
            self.play_move(it, settings, Live::default(), |it| played.push(it));
        }
        played
    }

    /// `played` with the keyswitches among them, each ahead of the notes that start with it.
    pub(crate) fn among_keyswitches<Origin: Clone>(
        &self,
        settings: &Settings,
        origin: Origin,
        played: impl IntoIterator<Item = (Sound, Origin)>,
    ) -> Vec<(Sound, Origin)> {
        let switches = self.keyswitches.iter().map(|it| Routing::of(settings).passed(it));
        let mut all = Vec::from_iter(switches.map(|it| (it, origin.clone())).chain(played));
        if !self.keyswitches.is_empty() {
            join_sounds(&mut all);
        }
        all
    }
}
