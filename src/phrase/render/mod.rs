//! Turns derivations into notes over the chords, and lays fills, the ending and locks over them.

mod build;
mod chord_fill;
mod draft;
mod drum_fill;
mod dynamics;
mod ending;
mod expression;
mod fill;
mod fills;
mod guided;
mod keyswitches;
mod line_fill;
mod locks;
mod onsets;
mod overlay;
mod published;
mod sections;
mod touch;
mod walk;

pub(crate) use self::draft::Draft;
pub(crate) use self::keyswitches::keyswitches;
use crate::phrase::analysis::Theme;
use crate::phrase::recipe::Recipe;
use crate::phrase::terms::Notice;

impl<'a> Draft<'a> {
    /// With all its notes, in order.
    pub fn grown(recipe: &'a Recipe, theme: &'a Theme, notices: Vec<Notice>) -> Self {
        let mut draft = Self::new(recipe, theme, notices);
        let grown = if recipe.settings.is_guided() {
            draft.grow_guided()
        } else {
            draft.grow_as_published()
        };
        match grown {
            Ok(()) if theme.bent.is_empty() => {}
            Ok(()) => draft.restore_bent_notes(),
            Err(reason) => {
                draft.grown.clear();
                draft.notices.push(Notice::Failed(reason));
            }
        }
        if !recipe.material.locks.is_empty() {
            draft.lay_locks_over();
        }
        draft.sort();
        draft
    }
}
