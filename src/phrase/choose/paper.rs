//! Growth = Paper: the published algorithms.

use crate::capture::Seed;
use crate::operad::{BudSystem, Budget, Chance, Derivation};
use crate::phrase::recipe::Recipe;
use crate::phrase::terms::Notice;

/// Takes the recipe's k steps, or those before the one that would pass the limit.
pub(crate) fn derive_as_published(
    system: &BudSystem,
    recipe: &Recipe,
    notices: &mut Vec<Notice>,
) -> Derivation {
    // Enough for every step of the longest phrase to be several rules deep.
    let budget = Budget { length: Seed::MAX_STEPS, buds: Seed::MAX_STEPS * 16 };
    let (mode, k) = (recipe.settings.mode, recipe.settings.k.into());
    let (derivation, outcome) =
        system.generate_within(budget, mode, k, &mut Chance::new(recipe.stream()));
    notices.extend(outcome.err().map(|_| Notice::StepLimit(Seed::MAX_STEPS)));
    derivation
}
