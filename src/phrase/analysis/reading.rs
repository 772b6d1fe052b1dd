//! Reads a recipe's seed as a theme, after Mirror, Intervals and Rests.

use super::theme::Theme;
use super::tonality::Tonality;
use crate::capture::{CLOSING, Clip, Seed};
use crate::expression::Bends;
use crate::midi::{Channel, PlayedNote};
use crate::phrase::recipe::Recipe;
use crate::settings::{Align, Settings, Shape};
use crate::time::{Span, Ticks};

impl Theme {
    /// `None` if the recipe has no seed.
    pub fn of(recipe: &Recipe) -> Option<Self> {
        let seed = recipe.material.seed.as_deref()?;
        let settings = &recipe.settings;
        let mut theme = match seed {
            Seed::Written { pattern, metre } => {
                Self::written(pattern, *metre, Tonality::of_written(recipe, *metre), settings)
            }
            Seed::Played(clip) => {
                let clip = &clip.above(settings.split)?;
                let mut theme = Self::played(clip, Tonality::of_played(recipe, clip), settings);
                theme.bent = if settings.keeps_time() { bent_notes(clip) } else { Vec::new() };
                theme
            }
        };
        let has_its_place = settings.align == Align::InPlace && theme.key.scale.is_in_twelve();
        theme.played_as = theme.part.filter(|_| has_its_place);
        if theme.played_as.is_some() && settings.player > 0 && settings.k > 0 {
            theme.hold_to_the_end();
        }
        theme.transform(settings);
        theme.list_near_degrees();
        let own = theme.tones.iter().map(|tone| theme.cents(tone.degree, tone.accidental).class());
        theme.allowed = own.chain((0..12).filter(|&class| theme.allowed.contains(class))).collect();
        let tops = (0..theme.onsets.len()).map(|onset| &theme.tones(onset)[0]);
        let keys = tops.filter_map(|top| theme.cents(top.degree, top.accidental).pitch());
        theme.top_keys = keys.fold(0, |keys, pitch| keys | 1 << pitch.key.get());
        if settings.thin > 0 || settings.shape != Shape::Even {
            theme.rank_for_thinning();
        }
        Some(theme)
    }

    /// A seed is stored just before its end, so it cannot tell a note that ends there from one that
    /// ends a hair sooner. A player, who plays such notes itself, takes both alike.
    fn hold_to_the_end(&mut self) {
        for onset in &self.onsets {
            for tone in &mut self.tones[onset.tones.clone()] {
                let left = self.length - (self.step * onset.slot + tone.offset + tone.length);
                if left > Ticks::ZERO && left <= CLOSING {
                    tone.length += left;
                }
            }
        }
    }

    /// The paper's mirror and morphism. A note keeps its share of the gap that follows it.
    fn transform(&mut self, settings: &Settings) {
        if settings.intervals != 1 && self.instrument.is_pitched() {
            for onset in &self.onsets {
                let top = self.tones[onset.tones.start].degree.0;
                for tone in &mut self.tones[onset.tones.clone()] {
                    tone.degree.0 += top * (i64::from(settings.intervals) - 1);
                    tone.accidental = 0;
                }
            }
        }
        if settings.mirror || settings.rests != 1 {
            self.tones.iter_mut().for_each(|tone| tone.tie = 0);
        }
        let mut gaps: Vec<_> = (0..self.onsets.len()).map(|index| self.gap(index)).collect();
        if settings.mirror {
            gaps.reverse();
            self.onsets.reverse();
            self.onsets.iter_mut().for_each(|onset| onset.slot = self.steps - 1 - onset.slot);
        }
        let stretched = |slot: i64, beats_before: i64| {
            beats_before + (slot - beats_before) * i64::from(settings.rests)
        };
        let steps = stretched(self.steps, self.onsets.len() as i64).min(Seed::MAX_STEPS as i64);
        self.onsets
            .iter_mut()
            .zip(0..)
            .for_each(|(onset, before)| onset.slot = stretched(onset.slot, before));
        let kept = self.onsets.partition_point(|onset| onset.slot < steps).max(1);
        self.is_crowded |= kept < self.onsets.len();
        self.onsets.truncate(kept);
        self.onsets[0].slot = self.onsets[0].slot.min(steps - 1);
        if steps != self.steps {
            (self.steps, self.length) = (steps, self.step * steps);
        }
        for (index, &before) in gaps.iter().enumerate().take(kept) {
            let after = self.gap(index);
            for tone in &mut self.tones[self.onsets[index].tones.clone()] {
                tone.length = tone.length.scaled(after, before).max(Ticks::ONE);
            }
        }
    }
}

/// Each bend of `clip`, from the start of the first note that it bends.
fn bent_notes(clip: &Clip) -> Vec<(Channel, Span)> {
    let widened = |(channel, bend): (Channel, Span)| {
        let is_bent = |it: &&PlayedNote| it.channel == channel && it.end() > bend.start;
        let first = clip.notes().iter().find(is_bent).map_or(bend.start, |it| it.start);
        (channel, Span::new(first.min(bend.start), bend.end))
    };
    Bends::of(clip.moves(), clip.length()).iter().map(widened).collect()
}
