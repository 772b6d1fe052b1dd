//! Chooses a derivation for each repeat of the seed.
//!
//! Guided growth has the paper's rules, with the choices steered so that every step is heard and the
//! bars survive. No choice depends on k, so step k + 1 builds on the same first k steps. `turns` says
//! what a step tries and where, `modes` takes the step, and `judge` says whether a graft qualifies.
//! A part's `player` makes its moves between the steps, as its `plan` says. `by_hand` then applies
//! the musician's own edits.
//!
//! The search is bounded in the music's own terms: a step weighs a few candidates, and a note that has
//! refused a kind of rule is not offered it again.

mod by_hand;
mod character;
mod ear;
mod grower;
mod judge;
mod manners;
mod modes;
mod paper;
mod plan;
mod player;
mod rewriting;
mod section;
mod trial;
mod turns;

pub(crate) use self::grower::Frame;
use self::grower::{Grower, step_limit};
pub(crate) use self::paper::derive_as_published;
use self::player::Player;
use self::section::Section;
use self::turns::Turns;
use crate::operad::Derivation;
use crate::phrase::analysis::{Form, SeedChords};
use crate::phrase::layout::{Layout, Leaf};
use crate::phrase::recipe::Recipe;
use crate::phrase::rules::{Rewrite, Rules};
use crate::phrase::terms::Notice;
use crate::time::{Span, Ticks};

/// A section that has finished growing.
pub(crate) struct GrownSection {
    pub tree: Derivation,
    /// The time in the phrase that it may fill.
    pub span: Span,
    /// The section whose chance it shares.
    pub model: usize,
    /// Its last note, if that is played after `span` and in its own place.
    pub pinned: Option<Leaf>,
}

pub(crate) struct Derived {
    pub sections: Vec<GrownSection>,
    /// Where the last one ends.
    pub end: Ticks,
    /// The rules that a player has made up, which the trees need.
    pub rewrites: Vec<Rewrite>,
}

pub(crate) fn derive_guided(
    layout: &Layout,
    rules: &Rules,
    recipe: &Recipe,
    frame: Frame,
    form: &Form,
    chords: Option<&SeedChords>,
    notices: &mut Vec<Notice>,
) -> Derived {
    let settings = &recipe.settings;
    let mut grower = Grower::new(layout, rules, recipe, frame, form);
    // A player needs chords to think in, though Fit is off.
    let is_unfitted = chords.is_none()
        && layout.theme.played_as.is_some()
        && layout.theme.instrument.is_pitched();
    let own = is_unfitted
        .then(|| SeedChords::of_the_seed_alone(recipe, layout.theme).for_choosing(frame.period));
    let player =
        Player::sit_in(&mut grower, recipe, chords, layout.fitting.as_ref().or(own.as_ref()));
    let ungrown = (!recipe.material.hand_edits.is_empty()).then(|| grower.sections.clone());
    let mut turns = Turns::new(form, &mut grower.chance);
    let taken = match player.as_ref().filter(|_| layout.is_sparing) {
        Some(player) => {
            player.play(&mut grower, &mut turns, recipe);
            settings.k
        }
        None => (0..settings.k)
            .take_while(|&step| turns.take(step == 0, step.into(), &mut grower))
            .count() as u8,
    };
    let is_meant_to_be_plain = form.bars.iter().all(|bar| bar.weight == 0);
    if grower.met_the_limit {
        notices.push(Notice::StepLimit(step_limit(layout)));
    } else if taken < settings.k && !is_meant_to_be_plain {
        notices.push(grower.why_it_stopped(taken));
    }
    if let Some(ungrown) = ungrown {
        grower.edit_by_hand(ungrown, recipe, player.as_ref());
    }
    let end = frame.length.unwrap_or(grower.sections[0].length);
    let spans: Vec<_> = (0..grower.sections.len()).map(|index| grower.span(index)).collect();
    let grown = |(Section { tree, index, pinned, .. }, span)| GrownSection {
        tree,
        span,
        model: form.model_of(index),
        pinned,
    };
    let sections = grower.sections.into_iter().zip(spans).map(grown).collect();
    Derived { sections, end, rewrites: grower.rewrites }
}
