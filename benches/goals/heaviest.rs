//! Searches for the recipe that takes longest to grow. There are far too many to try them all, so it
//! times some thousands at random, and then makes the slowest slower, one choice at a time.

use budwood::{Recipe, grow};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::common::{at_the_limits, hook, strummed_seed_of, with};
use crate::median_time;

const SAMPLES: usize = 4000;
const CLIMBS: usize = 12;
/// A recipe counts as slower than another only by more than the clock's noise.
const SLOWER: f64 = 1.03;

/// All that steers growth, each with its options. An option is some `NAME=VALUE` between commas,
/// where a name is a parameter's or is known to [`apply`]. The rest is at its limits. The order
/// matters, since a figure turns Mix on, chords turn Fit on, and a hand works on what has grown.
const CHOICES: [&[&str]; 20] = [
    &[
        "seed=128 by 1",
        "seed=128 by 4",
        "seed=128 by 16",
        "seed=128 by 64",
        "seed=128 by 16 strummed",
        "seed=32 by 1",
        "seed=4 by 1",
        "seed=hook",
        "seed=one bar",
    ],
    &["figures=short", "figures=long", "figures=long and wide"],
    &[
        "mix=off,system=temporizator",
        "mix=off,system=rhythmic",
        "mix=off,system=harmonizator",
        "mix=off,system=arpeggiator",
        "mix=off,system=custom,custom-growth=as growth",
        "mix=hold rhythm harmony arpeggio steps pitch timing figure",
        "mix=steps",
        "mix=pitch",
        "mix=timing",
        "mix=figure",
    ],
    &["mode=partial", "mode=full", "mode=colored"],
    &["align=in place", "align=section", "align=off", "growth=paper"],
    &["length=64", "length=natural"],
    &["ornament=-100", "ornament=0", "ornament=100"],
    &["spread=36", "spread=12", "spread=0", "intervals=0"],
    &["rests=1", "rests=0", "rests=4", "step=1/32T"],
    &["scale=auto", "scale=chromatic", "scale=drums"],
    &["order=free", "order=up down,octaves=4"],
    &["chords=none", "chords=one in a bar", "chords=four in a bar"],
    &["fit=off", "fit=added notes", "fit=nearest", "fit=root"],
    &["guests=none", "guests=like the seed,blend=50", "guests=like the seed,blend=100"],
    &["shape=even", "shape=rise", "shape=build", "shape=answer", "shape=aaba"],
    &["thin=0", "thin=50"],
    &["ending=free", "ending=resolve,fills=1 bar,fill-length=4 beats,dynamics=100"],
    &["rerolls=none", "rerolls=all"],
    &["grafts by hand=none", "grafts by hand=all"],
    &["locks=none", "locks=all"],
];

/// Heavy recipes that chance seldom comes near, so the search also climbs from these. A choice that
/// is not named has its first option.
const KNOWN: [&str; 5] = [
    "seed=128 by 1,mix=off,system=harmonizator,mode=full,align=off,ornament=-100,intervals=0,rests=0,\
    thin=50,grafts by hand=all,locks=all",
    "seed=128 by 1,figures=long and wide,mix=figure,mode=colored,ornament=100,intervals=0,rests=0,\
    scale=chromatic,chords=one in a bar,fit=nearest,guests=like the seed,blend=100,shape=answer,\
    grafts by hand=all,locks=all",
    "seed=128 by 64,mix=off,system=harmonizator,mode=colored,align=off,length=natural,ornament=-100,\
    intervals=0,rests=0,scale=chromatic,thin=50,grafts by hand=all,locks=all",
    "seed=one bar,figures=long and wide,mix=figure,mode=colored,ornament=100,intervals=0,rests=0,\
    scale=chromatic,chords=one in a bar,fit=nearest,guests=like the seed,blend=100,\
    grafts by hand=all,locks=all",
    "seed=one bar,mix=pitch,mode=full,ornament=100,rests=4,scale=chromatic,chords=four in a bar,\
    fit=nearest,guests=like the seed,blend=100,shape=aaba,grafts by hand=all",
];

/// The one of [`CHOICES`] that a search is given, and does not make.
const REROLLS: usize = 17;

/// Which option of each of [`CHOICES`] is taken.
type Picks = [usize; CHOICES.len()];

/// The time of the heaviest recipe found, in seconds, and its options.
pub fn search(rerolls_every_bar: bool) -> (f64, String) {
    let mut chance = Xoshiro256PlusPlus::seed_from_u64(1);
    let draw = |_| {
        let mut picks = CHOICES.map(|options| chance.random_range(0..options.len()));
        picks[REROLLS] = rerolls_every_bar.into();
        (time(1, picks), picks)
    };
    let mut samples: Vec<_> = (0..SAMPLES).map(draw).collect();
    samples.sort_by(|a, b| b.0.total_cmp(&a.0));
    let known = KNOWN.map(|recipe| {
        let is_named = |option: &&str| format!(",{recipe},").contains(&format!(",{option},"));
        let mut picks = CHOICES.map(|options| options.iter().position(is_named).unwrap_or(0));
        picks[REROLLS] = rerolls_every_bar.into();
        picks
    });
    let peaks = samples[..CLIMBS].iter().map(|&(_, picks)| picks).chain(known).map(climb);
    let timed = peaks.map(|picks| (time(21, picks), Vec::from_iter(options(picks)).join(",")));
    timed.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
}

/// Changes one choice after another, until no change makes the recipe slower.
fn climb(start: Picks) -> Picks {
    let (mut picks, mut seconds) = (start, time(5, start));
    for (choice, options) in CHOICES.iter().enumerate().filter(|&(it, _)| it != REROLLS) {
        for option in 0..options.len() {
            let mut other = picks;
            other[choice] = option;
            // One run may have been disturbed, so a slow one is timed again.
            if other != picks
                && time(1, other) > seconds * SLOWER
                && let again = time(5, other)
                && again > seconds * SLOWER
            {
                (picks, seconds) = (other, again);
            }
        }
    }
    if picks == start { picks } else { climb(picks) }
}

fn time(runs: usize, picks: Picks) -> f64 {
    let recipe = recipe(options(picks));
    median_time(runs, || grow(&recipe))
}

fn options(picks: Picks) -> impl Iterator<Item = &'static str> {
    CHOICES.into_iter().zip(picks).map(|(options, pick)| options[pick])
}

fn recipe<'a>(options: impl Iterator<Item = &'a str>) -> Recipe {
    let settings = options.flat_map(|option| option.split(','));
    settings.map(|setting| setting.split_once('=').unwrap()).fold(hook(), apply)
}

fn apply(mut recipe: Recipe, (name, value): (&str, &str)) -> Recipe {
    const CHORDS: [&str; 8] = ["Am7", "F", "C/E", "G7", "Dm9", "Bb", "F#m7b5", "E7"];
    match (name, value) {
        (_, "none") => {}
        ("seed", "hook") => recipe = at_the_limits(&hook()),
        ("seed", "one bar") => {
            let pattern = "0 2 4 2 5 4 2 1 ".repeat(4);
            recipe =
                with(&at_the_limits(&Recipe::from_pattern(&pattern).unwrap()), &[("step", "1/32")]);
        }
        ("seed", _) => {
            let words: Vec<_> = value.split(' ').collect();
            let apart = if words.contains(&"strummed") { 0.002 } else { 0.0 };
            let [count, together] = [words[0], words[2]].map(|number| number.parse().unwrap());
            recipe = at_the_limits(&strummed_seed_of(count, together, apart));
        }
        ("figures", _) => {
            let (steps, voices, reach) = match value {
                "short" => (3, 1, 1),
                "long" => (16, 6, 3),
                _ => (16, 6, 14),
            };
            for number in 0..4 {
                recipe.set("figure", &figure(number, steps, voices, reach)).unwrap();
            }
        }
        ("chords", "one in a bar") => {
            recipe = with(&recipe, &[("progression", &CHORDS.join(" | "))])
        }
        ("chords", _) => {
            let bars = Vec::from_iter(CHORDS.chunks(4).map(|bar| bar.join(" ")));
            recipe = with(&recipe, &[("progression", &bars.join(" | "))]);
        }
        ("guests", _) => recipe.fill_with_guests(&recipe.clone()),
        ("rerolls", _) => recipe.reroll_every_bar(),
        ("grafts by hand", _) => recipe.fill_with_grafts_by_hand(),
        ("locks", _) => recipe.lock_every_bar(),
        _ => recipe = with(&recipe, &[(name, value)]),
    }
    recipe
}

/// One that has every degree up to `reach` each way, as far as it has room for them.
fn figure(number: i32, steps: i32, voices: i32, reach: i32) -> String {
    let degree = |atom: i32| (atom + number + reach) % (2 * reach + 1) - reach;
    let voice = |voice| Vec::from_iter((0..steps).map(|it| degree(voice * steps + it).to_string()));
    Vec::from_iter((0..voices).map(|it| voice(it).join(" "))).join(" + ")
}
