//! The presets that come with Budwood, for the editor's menu and for `--preset`. Each is a new
//! instance with a few values changed.

mod presets;

pub(crate) use self::presets::JOBS;
use super::Preset;
use crate::capture::Part;
use crate::settings::{Id, Input, PartChoice, Settings, read_assignment};
use crate::text::fold;

/// What belongs to the song and its instrument. A preset names one only if its job needs it.
const OF_THE_SONG: [Id; 11] = [
    Id::Part,
    Id::Fit,
    Id::Root,
    Id::Scale,
    Id::Length,
    Id::Swing,
    Id::LowNote,
    Id::HighNote,
    Id::Route,
    Id::Channels,
    Id::Channel,
];

/// The presets for one kind of work.
pub(crate) struct Job {
    pub name: &'static str,
    pub presets: &'static [FactoryPreset],
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct FactoryPreset {
    pub name: &'static str,
    /// One short sentence.
    pub description: &'static str,
    /// Those that it is for.
    pub parts: &'static [Part],
    /// Parameters, and their values as they are typed.
    typed: &'static [(&'static str, &'static str)],
}

impl FactoryPreset {
    /// Whether it needs an Input that varies the track in place.
    pub fn is_for_a_whole_song(&self) -> bool {
        self.typed.iter().any(|&(key, _)| key == Id::Input.parameter().key)
    }

    pub fn suits(&self, part: Option<Part>) -> bool {
        part.is_none_or(|it| self.parts.contains(&it))
    }

    /// `melody or keys`, or `any part`.
    pub fn parts_in_words(&self) -> String {
        match self.parts {
            all if all == Part::ALL => "any part".into(),
            [first @ .., last] if !first.is_empty() => format!(
                "{} or {}",
                Vec::from_iter(first.iter().map(|it| it.name())).join(", "),
                last.name()
            )
            .to_lowercase(),
            one => one.iter().map(|it| it.name().to_lowercase()).collect(),
        }
    }

    /// As it sounds in a new instance.
    pub fn on_its_own(&self) -> Preset {
        self.in_song(&Settings::default())
    }

    /// With the key, Length, channels and so on of `song`, unless it names its own. Fit is
    /// turned on and Part is not Plain, since every preset is made for them.
    pub fn in_song(&self, song: &Settings) -> Preset {
        let part = if song.part == PartChoice::Plain { PartChoice::Auto } else { song.part };
        let kept = OF_THE_SONG.map(|id| (id, id.parameter().get(&Settings { part, ..*song })));
        Preset::giving(&Settings::default().with(kept).fitted().asking_for(self.values()))
    }

    /// Its Input and its values, where it follows the preset called `last`. The song gets back what
    /// that one took over, so that going through the presets does not leave it in that one's scale.
    /// `before` keeps the settings as each preset found them.
    pub fn after(
        &self,
        last: Option<&str>,
        current: &Settings,
        before: &mut Settings,
    ) -> (Input, Preset) {
        *before = last.and_then(find).map_or(*current, |it| it.withdrawn(current, before));
        let is_deaf = self.is_for_a_whole_song() && current.input.keeps_its_seed();
        (if is_deaf { Input::WhilePlaying } else { current.input }, self.in_song(before))
    }

    /// `current`, with what this preset took over from the song as it was `before`. A value that
    /// has been changed since stays.
    fn withdrawn(&self, current: &Settings, before: &Settings) -> Settings {
        let is_still_taken = |&(id, raw): &(Id, i32)| {
            OF_THE_SONG.contains(&id) && id.parameter().get(current) == raw
        };
        let taken = self.values().filter(is_still_taken);
        current.with(taken.map(|(id, _)| (id, id.parameter().get(before))))
    }

    /// A test checks that every value can be read.
    fn values(&self) -> impl Iterator<Item = (Id, i32)> + Clone {
        self.typed
            .iter()
            .flat_map(|(key, text)| read_assignment(key, text))
            .flat_map(|it| it.values)
    }
}

pub(crate) fn all() -> impl Iterator<Item = &'static FactoryPreset> {
    JOBS.iter().flat_map(|job| job.presets)
}

/// A new instance.
pub(crate) static DEFAULT: &FactoryPreset = &JOBS[0].presets[0];

/// The jobs whose presets all suit `part` come first. The paper's stay last.
pub(crate) fn jobs_for(part: Option<Part>) -> Vec<&'static Job> {
    let mut jobs = Vec::from_iter(&JOBS);
    jobs[..JOBS.len() - 1].sort_by_key(|job| !job.presets.iter().all(|it| it.suits(part)));
    jobs
}

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    all().map(|preset| preset.name)
}

/// In any letter case, and with or without its spaces, hyphens and commas.
pub(crate) fn find(name: &str) -> Option<&'static FactoryPreset> {
    let plain = |name: &str| fold(&name.replace(',', ""));
    let name = plain(name);
    all().find(|preset| plain(preset.name) == name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_preset_can_be_read_is_found_by_its_name_and_is_described_in_a_line() {
        for preset in all() {
            let name = preset.name;
            assert_eq!(Preset::from_text_values(preset.typed).err().map(|it| it.to_string()), None);
            assert_eq!(find(&name.to_uppercase()), Some(preset));
            assert!(preset.description.ends_with('.') && preset.description.len() < 80, "{name}");
        }
    }

    #[test]
    fn default_is_a_new_instance() {
        let preset = DEFAULT.on_its_own();
        assert_eq!(preset.applied_to(&Settings::DEFAULT), Settings::default());
    }
}
