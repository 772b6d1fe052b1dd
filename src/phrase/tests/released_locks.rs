//! The notes that the first release gave for recipes with locked bars, which the command cannot
//! make. If this fails, mend the change and leave `released_locks.txt` as it is.

use std::sync::Arc;

use crate::operad::Chance;
use crate::phrase::{Recipe, grow};

const EXAMPLES: [&str; 7] = ["bass", "drums", "hook", "loose", "pads", "swing", "waltz"];

const CHOICES: [(&str, &[&str]); 11] = [
    ("system", &["temporizator", "rhythmic", "harmonizator", "arpeggiator"]),
    ("mode", &["partial", "full", "colored"]),
    ("k", &["0", "3", "16", "50"]),
    ("variation", &["1", "2", "77", "999"]),
    ("growth", &["guided", "guided", "paper"]),
    ("align", &["in place", "in place", "section", "off"]),
    ("length", &["8", "8", "3", "natural"]),
    ("scale", &["auto", "auto", "auto", "hirajoshi"]),
    ("transpose", &["0", "0", "2"]),
    ("channels", &["merged", "per voice"]),
    ("ring", &["off", "on"]),
];

/// Sets each of [`CHOICES`] by chance, and says how.
fn shuffle(recipe: &mut Recipe, chance: &mut Chance) -> String {
    let chosen = CHOICES.map(|(name, values)| (name, values[chance.below(values.len())]));
    chosen.iter().for_each(|(name, value)| _ = recipe.set(name, value).unwrap());
    format!("{chosen:?}")
}

#[test]
fn phrases_with_locked_bars_keep_their_notes() {
    let released: Vec<_> = include_str!("released_locks.txt").lines().collect();
    assert_eq!(released.len(), 280);
    let mut changed = Vec::new();
    for (number, promised) in released.into_iter().enumerate() {
        let (example, mut chance) = (EXAMPLES[number % 7], Chance::new(number as u64));
        let file = std::fs::read(format!("examples/{example}.mid")).unwrap();
        let mut recipe = Recipe::from_midi(&file).unwrap();
        let before = shuffle(&mut recipe, &mut chance);
        let (first, phrase) = (chance.below(4) as u16, grow(&recipe));
        let bars = [first, first + 1 + chance.below(5) as u16];
        recipe.material.locks = bars.map(|bar| Arc::new(phrase.lock(bar))).into();
        let after = shuffle(&mut recipe, &mut chance);

        // FNV-1a.
        let mix = |hash: u32, byte: &u8| (hash ^ u32::from(*byte)).wrapping_mul(0x0100_0193);
        let json = serde_json::to_vec(&grow(&recipe).notes()).unwrap();
        let found = format!("{number} {:08x}", json.iter().fold(0x811c_9dc5, mix));
        if found != promised {
            changed.push(format!(
                "'{promised}' is now '{found}': {example}, {bars:?} locked at {before}, then {after}"
            ));
        }
    }
    assert!(changed.is_empty(), "{} recipes changed:\n{}", changed.len(), changed.join("\n"));
}
