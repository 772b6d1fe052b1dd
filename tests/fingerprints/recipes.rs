//! A command line for each number, with the flags of release dbc0847. Any change here changes the
//! recipes, so none may be made.

use std::path::Path;

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use crate::seeds::{self, Kind};

/// Draws that no library's update can change.
pub struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub fn new(number: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(number))
    }

    /// Some of `flags`, each with one of its values.
    pub fn flags(&mut self, flags: &[(&str, i64, Values)]) -> Vec<String> {
        let mut given = Vec::new();
        for (flag, rarity, values) in flags {
            let value = match *values {
                Between(low, high) => self.between(low, high).to_string(),
                OneOf(names) => self.pick(&Vec::from_iter(names.split(','))).to_owned(),
            };
            given.extend(self.one_in(*rarity).then(|| format!("--{flag}={value}")));
        }
        given
    }

    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        low + (self.0.next_u64() % (high - low + 1) as u64) as i64
    }

    pub fn one_in(&mut self, count: i64) -> bool {
        self.between(1, count) == 1
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.between(0, items.len() as i64 - 1) as usize]
    }
}

pub enum Values {
    Between(i64, i64),
    /// Parted by commas.
    OneOf(&'static str),
}
use Values::{Between, OneOf};

/// Each parameter of the first release that shapes the notes, given in one recipe out of so many.
#[rustfmt::skip]
const FLAGS: [(&str, i64, Values); 39] = [
    ("mode", 1, OneOf("partial,full,colored")),
    ("k", 1, OneOf("0,1,2,3,5,8,12,16,23,32,47,64,128")),
    ("variation", 1, Between(1, 999)),
    ("growth", 3, OneOf("guided,paper")),
    ("ornament", 2, OneOf("-100,-73,-30,-1,15,60,99,100")),
    ("max-hold", 2, Between(1, 16)),
    ("rhythm", 2, OneOf("none,x,xx,.x,..,x.xx,xxx.,x..x..x.,x..x..x...x.x...")),
    ("voices", 2, Between(1, 6)),
    ("chord-1", 5, Between(-3, 3)),
    ("chord-2", 3, Between(-7, 7)),
    ("chord-3", 3, Between(-7, 7)),
    ("chord-4", 4, Between(-14, 14)),
    ("chord-5", 4, Between(-14, 14)),
    ("chord-6", 4, Between(-14, 14)),
    ("length", 2, OneOf("natural,natural,whole bars,1,2,3,4,7,12,16,64")),
    ("align", 2, OneOf("in place,section,off")),
    ("rate", 3, OneOf("1/2D,1/2,1/4,1/4T,1/8D,1/8,1/8T,1/16,1/16T,1/32,1/32T,1/64")),
    ("ring", 4, OneOf("on")),
    ("spread", 3, Between(0, 36)),
    ("root", 5, OneOf("C,C#,D,Eb,E,F,F#,G,Ab,A,Bb,B")),
    ("scale", 4, OneOf("major,minor,dorian,hirajoshi,chromatic,drums,2 1 4 1 4,3 3 2 3 3 3 2")),
    ("transpose", 6, Between(-14, 14)),
    ("octave", 8, Between(-3, 3)),
    ("mirror", 8, OneOf("on")),
    ("intervals", 8, Between(-3, 3)),
    ("rests", 8, Between(0, 4)),
    ("low-note", 10, Between(0, 70)),
    ("high-note", 10, Between(55, 127)),
    ("seed-length", 5, OneOf("1,2,4,8")),
    ("step", 5, OneOf("1/1,1/2T,1/4,1/8,1/8T,1/16,1/16T,1/32,1/32T")),
    ("quantize", 4, Between(0, 100)),
    ("evolve", 6, OneOf("1,2,4")),
    ("count", 5, Between(2, 3)),
    ("gate", 6, Between(1, 400)),
    ("swing", 6, Between(50, 75)),
    ("velocity", 8, Between(10, 200)),
    ("channels", 4, OneOf("per voice")),
    ("channel", 6, Between(1, 16)),
    ("solo-voice", 12, Between(1, 3)),
];

const SYSTEMS: [&str; 9] = [
    "--system=temporizator",
    "--system=temporizator",
    "--system=rhythmic",
    "--system=rhythmic",
    "--system=harmonizator",
    "--system=harmonizator",
    "--system=arpeggiator",
    "--system=arpeggiator",
    "--rules=tests/fingerprints/rules.bmb",
];

/// The arguments of recipe `number`. A seed that is played is saved as `seed_file`.
pub fn arguments(number: u64, seed_file: &Path) -> Vec<String> {
    let (kind, mut dice) = (Kind::of(number), Dice::new(number));
    let mut arguments = vec![dice.pick(&SYSTEMS).to_owned()];
    arguments.extend(dice.flags(&FLAGS));
    if kind == Kind::Typed {
        arguments.push(format!("--pattern={}", seeds::typed(&mut dice)));
    } else {
        seeds::played(kind, &mut dice).save(seed_file).unwrap();
        arguments.push(seed_file.to_str().unwrap().to_owned());
        arguments.extend((kind == Kind::Song).then(|| "--input=follow".to_owned()));
    }
    arguments
}
