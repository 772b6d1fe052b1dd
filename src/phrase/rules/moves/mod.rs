//! A player's moves, one to a file. Each rewrites a few strikes of a bar, knowing the notes around
//! them, the chords and the rest of the seed. What it makes is grafted as a `Rewrite`.
//!
//! A new move is a file, an arm of [`make_move`], a row of [`Kind`] and its odds in `taste::players`.

mod answer;
mod approach;
mod breath;
mod contour;
mod drummer;
mod follow;
mod ghost;
mod hats;
mod kick;
mod octave;
mod push;
mod restrike;
mod scene;
mod space;
mod style;
mod suspension;
mod take;
mod turnaround;
mod voicing;

pub(crate) use self::drummer::{Hit as DrumHit, fill as drummers_fill};
pub(crate) use self::follow::follow;
pub(crate) use self::scene::{Lean, Scene};
pub(crate) use self::style::Style;
pub(crate) use self::take::Take;
use crate::operad::Chance;

use crate::phrase::terms::Kind;

/// `None` if the move has no place at the take's focus, and then the take means nothing.
pub(crate) fn make_move(
    kind: Kind,
    take: &mut Take,
    scene: &Scene,
    chance: &mut Chance,
) -> Option<()> {
    Kind::moves_of(scene.style.part).find(|&it| it == kind)?;
    let make = match kind {
        Kind::Answer => answer::make,
        Kind::Approach => approach::make,
        Kind::Breath => breath::make,
        Kind::Contour => contour::make,
        Kind::Ghost => ghost::make,
        Kind::Hats => hats::make,
        Kind::Kick => kick::make,
        Kind::Octave => octave::make,
        Kind::Push => push::make,
        Kind::Restrike => restrike::make,
        Kind::Space => space::make,
        Kind::Suspension => suspension::make,
        Kind::Turnaround => turnaround::make,
        Kind::Voicing => voicing::make,
        _ => return None,
    };
    make(take, scene, chance)
}
