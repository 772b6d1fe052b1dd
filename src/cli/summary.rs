//! What the command says about a seed and its chords, before it grows them.

use std::fmt;

use super::report::warn;
use crate::harmony::Timeline;
use crate::phrase::{ChordSource, Recipe, Theme, Unfitted, grow};
use crate::pitch::RootedScale;
use crate::settings::Step;
use crate::time::{Span, Ticks};

/// Shown as `6/8, Melody in G Major, step 1/8; chords G Em C D`.
pub(super) struct Summary {
    seed: String,
    chords: Option<String>,
    /// Why the chords that were given change nothing.
    obstacle: Option<&'static str>,
}

impl Summary {
    /// `None` if the recipe has no seed.
    pub fn of(recipe: &Recipe) -> Option<Self> {
        let theme = Theme::of(recipe)?;
        let key =
            if theme.instrument.is_pitched() { theme.key.to_string() } else { "Drums".to_owned() };
        let key = match theme.part.filter(|_| theme.instrument.is_pitched()) {
            Some(part) => format!("{} in {key}", part.name()),
            None => key,
        };
        let obstacle = obstacle(recipe, &theme);
        Some(Self {
            seed: format!("{}, {key}, step {}", theme.metre, Step::name_of(theme.step)),
            chords: if obstacle.is_none() { chords(recipe, &theme) } else { None },
            obstacle: obstacle.filter(|_| {
                recipe.material.progression.is_some() || !recipe.material.played_chords.is_empty()
            }),
        })
    }

    pub fn warn_of_unused_chords(&self) {
        if let Some(reason) = self.obstacle {
            warn(format_args!("the chords change nothing: {reason}"));
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.seed)?;
        self.chords.iter().try_for_each(|chords| write!(f, "; {chords}"))
    }
}

fn obstacle(recipe: &Recipe, theme: &Theme) -> Option<&'static str> {
    Some(match Unfitted::of(&recipe.settings, Some((theme.instrument, &theme.key)))? {
        Unfitted::Drums => "the seed is drums",
        Unfitted::Scale => "the scale's steps do not add up to 12",
        Unfitted::Off => "Fit is Off; give --fit added-notes, nearest or root",
        Unfitted::Paper => {
            "Paper growth does not fit the notes that it adds; give --fit nearest or root"
        }
    })
}

fn chords(recipe: &Recipe, theme: &Theme) -> Option<String> {
    if let Some(progression) = &recipe.material.progression {
        let given = progression.timeline(theme.metre, &theme.key);
        return Some(format!("chords {}", listed(&given, &theme.key)));
    }
    let mut ungrown = recipe.clone();
    ungrown.settings.k = 0;
    let chords = grow(&ungrown).chords.clone()?;
    let of_seed = Span::new(Ticks::ZERO, theme.length.min(chords.timeline.length()));
    let how = if chords.source == ChordSource::Guessed { "guessed" } else { "read" };
    Some(format!("chords {how} as {}", listed(&chords.timeline.excerpt(of_seed), &theme.key)))
}

/// The first few by name.
fn listed(timeline: &Timeline, key: &RootedScale) -> String {
    const MOST_LISTED: usize = 8;
    let mut chords = timeline.spans().filter_map(|(_, chord)| chord);
    let names: Vec<_> = chords.by_ref().take(MOST_LISTED).map(|chord| chord.name(key)).collect();
    match chords.count() {
        _ if names.is_empty() => "N.C.".to_owned(),
        0 => names.join(" "),
        more => format!("{} and {more} more", names.join(" ")),
    }
}
