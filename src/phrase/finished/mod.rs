//! Runs the stages, and gives the phrase.

mod note;
mod performing;
mod phrase;

use std::sync::Arc;

pub use self::note::Note;
pub(crate) use self::performing::KEYSWITCH;
pub use self::phrase::Phrase;
use crate::capture::Part;
use crate::midi::Key;
use crate::phrase::analysis::{Instrument, KeyMap, Theme};
use crate::phrase::play::Playable;
use crate::phrase::recipe::Recipe;
use crate::phrase::render::{Draft, keyswitches};
use crate::phrase::terms::Notice;
use crate::pitch::RootedScale;
use crate::time::{Metre, Ticks};

/// Grows the phrase of a recipe. The same recipe gives the same notes on every platform.
///
/// ```
/// use budwood::{Recipe, grow};
///
/// let mut recipe = Recipe::from_pattern("0 . 2 1 3 . 1 .")?;
/// recipe.set("system", "harmonizator")?.set("k", "4")?.set("length", "2 bars")?;
/// let phrase = grow(&recipe);
/// assert_eq!(phrase.length(), 8.0);
/// assert!(phrase.notes().iter().any(|note| note.rule == "c3"));
/// # Ok::<(), budwood::RecipeError>(())
/// ```
pub fn grow(recipe: &Recipe) -> Phrase {
    let Some(mut theme) = Theme::of(recipe) else { return silent(recipe) };
    let mut notices = Vec::from_iter(theme.is_crowded.then_some(Notice::CrowdedSeed));
    if recipe.settings.is_guided() {
        notices.extend(theme.invite_guests(recipe).into_iter().map(Notice::GuestIsDrums));
    }
    let draft = Draft::grown(recipe, &theme, notices);
    let moves = draft.moves();
    let Draft {
        grown, grafts, length, voices, chords, bars, sections, notices, derivations, ..
    } = draft;

    let heard_as = theme.filled_as();
    let Theme { step, metre, key, instrument, part, played_as, key_map, played_keys, .. } = theme;
    let window = recipe.window.as_ref().map(|it| it.start);
    let playable = Playable {
        grown,
        moves,
        step,
        metre,
        key,
        instrument,
        part,
        played_as,
        heard_as,
        key_map,
        chords,
        window,
        played_keys,
        voices,
        ..without_notes(recipe, length)
    };
    let (playable, settings) = (Arc::new(playable), recipe.settings);
    Phrase { playable, settings, grafts, bars, sections, notices, derivations }
}

/// A bar of silence, or the seed's keyswitches if it has nothing else.
fn silent(recipe: &Recipe) -> Phrase {
    let clip = recipe.material.seed.as_ref().and_then(|seed| seed.clip());
    let clip = clip.filter(|it| it.notes().iter().all(|it| recipe.settings.is_a_keyswitch(it.key)));
    let (length, metre) =
        clip.map_or((Ticks::WHOLE, Metre::COMMON), |it| (it.length(), it.metre()));
    let (playable, settings) =
        (Arc::new(Playable { metre, ..without_notes(recipe, length) }), recipe.settings);
    let (grafts, bars, sections, notices, derivations) = Default::default();
    Phrase { playable, settings, grafts, bars, sections, notices, derivations }
}

fn without_notes(recipe: &Recipe, length: Ticks) -> Playable {
    Playable {
        grown: Vec::new(),
        keyswitches: keyswitches(recipe, length),
        moves: Vec::new(),
        length,
        step: Ticks::EIGHTH,
        metre: Metre::COMMON,
        key: RootedScale::default(),
        instrument: Instrument::Pitched,
        part: None,
        played_as: None,
        heard_as: Part::Keys,
        key_map: KeyMap::GeneralMidi,
        chords: None,
        window: None,
        played_keys: Key::MIDDLE_C..=Key::MIDDLE_C,
        voices: 1,
        transpose: recipe.settings.transpose,
        keeps_time: recipe.settings.keeps_time(),
    }
}
