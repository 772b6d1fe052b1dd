//! The seed's keys below Split, unless they are the chords. They are not grown, and stay in their
//! places in each repeat of the seed.

use crate::midi::PlayedNote;
use crate::phrase::recipe::Recipe;
use crate::phrase::terms::MAX_NOTES;
use crate::time::Ticks;

/// For a phrase of `length`, in order.
pub(crate) fn keyswitches(recipe: &Recipe, length: Ticks) -> Vec<PlayedNote> {
    let Some(clip) = recipe.material.seed.as_ref().and_then(|it| it.clip()) else {
        return Vec::new();
    };
    let switches = || clip.notes().iter().filter(|it| recipe.settings.is_a_keyswitch(it.key));
    let starts = (0..length.ceil(clip.length()) / clip.length()).map(|it| clip.length() * it);
    let placed = starts.flat_map(|start| switches().map(move |it| it.moved(start)));
    let cut = |it: PlayedNote| PlayedNote { length: it.length.min(length - it.start), ..it };
    let mut kept =
        Vec::from_iter(placed.map(cut).filter(|it| it.length > Ticks::ZERO).take(MAX_NOTES));
    kept.sort_unstable();
    kept
}
