//! How much a player changes in each bar, as Amount rises. Each bar has chance of its own, so a
//! changed chord or a reroll leaves the other bars' moves alone.

use crate::capture::Part;
use crate::operad::{Chance, Mode};
use crate::phrase::analysis::Form;
use crate::phrase::recipe::Recipe;
use crate::phrase::rules::Lean;
use crate::phrase::taste::players::{DARING, FIRST_STATEMENT, Habits, LIFTS, habits};
use crate::settings::Settings;

/// In percent of the notes of four bars, what a second take changes at the least.
const SECOND_TAKE: usize = 5;
/// What changes in a bar of a Shape whose weight is the average.
const SHAPED: usize = 24;
/// The share of change at which a bar leans all the way.
const FULL_LEAN: usize = 40;

#[derive(Debug, Clone)]
pub(super) struct BarPlan {
    /// The percent of its notes that change at a new instance's Amount, and at the highest.
    usual: usize,
    boldest: usize,
    pub lean: Lean,
    pub chance: Chance,
}

impl BarPlan {
    /// The percent of its notes that have changed by Amount `k`.
    pub fn share_at(&self, k: u8) -> usize {
        let (k, usual) = (usize::from(k), usize::from(Settings::DEFAULT.k));
        match k.checked_sub(usual) {
            None => self.usual * k / usual,
            Some(more) => {
                self.usual + self.boldest.saturating_sub(self.usual) * more / (128 - usual)
            }
        }
    }
}

/// A plan for each bar of `form`. `restraint` is the percent of a usual player's changes that suits
/// this seed.
pub(super) fn plan(recipe: &Recipe, form: &Form, part: Part, restraint: usize) -> Vec<BarPlan> {
    let habits = habits(part);
    let (settings, count) = (&recipe.settings, form.bars.len());
    let mut chance = Chance::new(recipe.stream() ^ 19 << 56);
    let takes = (0..count.div_ceil(4)).flat_map(|_| four_bars(habits, &mut chance));
    // A short phrase ends as four bars do.
    let takes = Vec::from_iter(takes.skip(4_usize.saturating_sub(count)));
    let (weights, weighed) = form.usual_weight;
    // A motif comes back with the seed, or in a short one after four bars.
    let period = form
        .bars_in_a_section
        .max(4)
        .min(count.div_ceil(2).next_multiple_of(form.bars_in_a_section));
    let is_colored = settings.mode == Mode::Colored;
    let mut plans: Vec<BarPlan> = Vec::with_capacity(count);
    for (bar, shaped) in form.bars.iter().enumerate() {
        let (share, lean) = takes[bar];
        let is_first = bar < period && period < count && recipe.window.is_none();
        let (usual, boldest) = match settings.mode {
            _ if !form.is_even => {
                let usual = SHAPED * shaped.weight as usize * weighed / weights.max(1);
                (usual.min(habits.boldest), (usual * 8).min(habits.boldest * 3 / 2))
            }
            Mode::Full => (share.max(SHAPED) * 3 / 2, habits.boldest),
            Mode::Partial if is_first => (share * FIRST_STATEMENT / 100, habits.boldest),
            Mode::Partial | Mode::Colored => (share, habits.boldest),
        };
        let is_anothers_turn = recipe
            .turn_in(bar as i64, form.bar)
            .is_some_and(|it| it.part != part && part != Part::Drums);
        let [usual, boldest] =
            [usual, boldest].map(|it| if is_anothers_turn { it / 4 } else { it });
        let of_the_player = |share: usize| {
            share * usize::from(settings.player) / usize::from(Settings::DEFAULT.player)
        };
        let own = BarPlan {
            usual: of_the_player(usual) * restraint / 100,
            boldest: of_the_player(boldest) * restraint.clamp(60, 100) / 100,
            lean,
            chance: Chance::new(recipe.stream() ^ (bar as u64 + 1) << 46),
        };
        let (section, span) = form.place_of(bar);
        let model = (0..bar)
            .filter(|_| !form.is_even)
            .find(|&it| form.reprise_of(it) == Some(section) && form.place_of(it).1 == span);
        let comes_back = chance.odds(1, 3);
        plans.push(match (model, bar.checked_sub(period).map(|it| &plans[it])) {
            (Some(model), _) => plans[model].clone(),
            (_, Some(earlier)) if is_colored && form.is_even => earlier.clone(),
            (_, Some(earlier)) if is_colored || comes_back => {
                BarPlan { chance: earlier.chance.clone(), ..own }
            }
            _ => own,
        });
    }
    plans
}

/// The share and the lean of each of four bars that add up to a second take. They all lean one way,
/// as a player makes up their mind for a whole phrase.
fn four_bars(habits: &Habits, chance: &mut Chance) -> [(usize, Lean); 4] {
    let fullness = habits.fullness[chance.below(habits.fullness.len())];
    let lift = LIFTS[chance.below(LIFTS.len())];
    // A bar that changes little cannot lean far.
    let lean = |share: usize| {
        let far = share.min(FULL_LEAN);
        Lean { fullness: (100 * (FULL_LEAN - far) + fullness * far) / FULL_LEAN, lift }
    };
    loop {
        let of_the_take = DARING[chance.below(DARING.len())];
        let shares = [0, 1, 2, 3].map(|bar| {
            let (shares, daring) = (habits.shares[bar], of_the_take * habits.daring[bar] / 100);
            (shares[chance.below(shares.len())] * daring / 100).min(100)
        });
        if (SECOND_TAKE..=habits.utmost).contains(&(shares.iter().sum::<usize>() / 4)) {
            return shares.map(|share| (share, lean(share)));
        }
    }
}
