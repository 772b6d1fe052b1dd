//! The recipes that the benchmarks grow.

use budwood::Recipe;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use xtask::clip::{Clip, Note};

pub fn with(recipe: &Recipe, settings: &[(&str, &str)]) -> Recipe {
    let mut recipe = recipe.clone();
    settings.iter().for_each(|(name, value)| _ = recipe.set(name, value).unwrap());
    recipe
}

/// Four bars, for the bare systems.
pub fn hook() -> Recipe {
    Recipe::from_midi(include_bytes!("../../examples/hook.mid")).unwrap()
}

/// Four bars of `count` notes, `together` at a time.
pub fn seed_of(count: u32, together: u32) -> Recipe {
    strummed_seed_of(count, together, 0.0)
}

/// The same, with the notes of a chord `apart` by so many quarter notes.
fn strummed_seed_of(count: u32, together: u32, apart: f64) -> Recipe {
    let mut chance = Xoshiro256PlusPlus::seed_from_u64(1);
    let gap = 16.0 * f64::from(together) / f64::from(count);
    let note = |n: u32| {
        let degree = (n % together * 2) as usize
            + chance.random_range(0..2_usize)
            + (n / together * 3 % 7) as usize;
        let key = 36 + degree / 7 * 12 + [0, 2, 4, 5, 7, 9, 11][degree % 7];
        Note::new(f64::from(n / together) * gap + f64::from(n % together) * apart, gap, key as u8)
    };
    let file = tempfile::NamedTempFile::new().unwrap();
    Clip::new((0..count).map(note).collect()).save(file.path()).unwrap();
    Recipe::from_midi(&std::fs::read(file).unwrap()).unwrap()
}

/// Every parameter that adds work, at its most.
pub fn at_the_limits(seed: &Recipe) -> Recipe {
    let rhythm = "x".repeat(16);
    let most =
        [("k", "128"), ("length", "64"), ("voices", "6"), ("spread", "36"), ("max-hold", "16")];
    with(&with(seed, &most), &[("rate", "1/64T"), ("rhythm", &rhythm), ("ring", "on")])
}
