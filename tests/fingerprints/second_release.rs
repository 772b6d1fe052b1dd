//! A command line for each number, with what release 52ed990 added: chords, Mix, guests, figures,
//! shapes, fills and presets. Any change here changes the recipes, so none may be made.

use std::path::Path;

use xtask::clip::{Clip, Note};

use crate::recipes::Values::{Between, OneOf};
use crate::recipes::{self, Dice, Values};
use crate::seeds::{self, Kind};

/// Each is given in one recipe out of so many.
#[rustfmt::skip]
const FLAGS: [(&str, i64, Values); 25] = [
    ("fit", 2, OneOf("off,added notes,added notes,nearest,root,root")),
    ("mix", 2, OneOf("on,on,steps,pitch,timing,steps=16 pitch=38 timing=46,hold=40 harmony=70")),
    ("mix-hold", 8, Between(0, 100)),
    ("mix-rhythm", 8, Between(0, 100)),
    ("mix-harmony", 8, Between(0, 100)),
    ("mix-arpeggio", 8, Between(0, 100)),
    ("mix-steps", 8, Between(0, 100)),
    ("mix-pitch", 8, Between(0, 100)),
    ("mix-timing", 8, Between(0, 100)),
    ("mix-figure", 8, Between(0, 100)),
    ("figure", 6, OneOf("0 1 0 -1,0 . 2,0 2 + 4 5,-1 0")),
    ("order", 4, OneOf("up,down,up down,down up,outside in,inside out")),
    ("octaves", 5, Between(1, 4)),
    ("custom-growth", 2, OneOf("paper,as growth")),
    ("blend", 4, Between(0, 100)),
    ("shape", 3, OneOf("rise,fall,arch,build,answer,aaba")),
    ("bars", 12, OneOf("-2 0 1 3,4 -4,0 0 0 0 2")),
    ("thin", 6, Between(0, 100)),
    ("dynamics", 4, Between(0, 100)),
    ("ending", 2, OneOf("free,keep,keep,resolve")),
    ("fills", 3, OneOf("1,2,4,8,16")),
    ("fill-length", 5, Between(1, 4)),
    ("drum", 3, OneOf("top,any,kick,snare,hats,toms")),
    ("route", 3, OneOf("fixed,auto,by kind")),
    ("split", 15, Between(20, 36)),
];

const PROGRESSIONS: [&str; 7] = [
    "Am F C G",
    "C | G/B | Am . . F | G7",
    "I V vi IV",
    "Dm7 G7 | Cmaj7 | A7 | Dm7 | N.C.",
    "Em",
    "Bb Gm Eb F Bb Gm Cm F Bb Bb Eb F",
    "F#m D A E7sus4",
];

const PRESETS: &str = "default,songwriter,light touches,folk turns,call and answer,long notes,\
    never the same twice,thirds above a melody,sixths below a melody,gated pad,house stabs,\
    offbeat chops,broken chords,plucked sixteenths,harp triplets,walking the chords,bass fills,\
    octave bass,rolling bass,fill every four bars,ghost notes,drum ratchets,trap rolls,\
    build to the root,verse with a bridge,breakdown,drop-outs,whole song lightly,\
    the temporizator,the rhythmic system,the harmonizator,the arpeggiator,\
    tests/bundle/frozen/preset.budwood,tests/bundle/frozen/mixed.budwood,\
    tests/bundle/frozen/typed.budwood";

/// The arguments of recipe `number`. Its files are saved as `seed_file`, and beside that.
pub fn arguments(number: u64, seed_file: &Path) -> Vec<String> {
    let (kind, mut dice) = (Kind::of(number), Dice::new(!number));
    let mut arguments = recipes::arguments(number + 6000, seed_file);
    if number.is_multiple_of(5) {
        let presets = Vec::from_iter(PRESETS.split(','));
        let is_the_seed = |it: &String| {
            !it.starts_with("--") || it.starts_with("--pattern") || it.starts_with("--input")
        };
        arguments.retain(is_the_seed);
        arguments.push(format!("--preset={}", presets[(number / 5) as usize % presets.len()]));
    } else {
        arguments.extend(dice.flags(&FLAGS));
        if dice.one_in(6) {
            arguments.push(format!("--guest-pattern={}", seeds::typed(&mut dice)));
        }
        if dice.one_in(6) {
            let (guest, kind) = (seed_file.with_extension("guest.mid"), Kind::of(number / 7 % 4));
            seeds::played(kind, &mut dice).save(&guest).unwrap();
            arguments.push(format!("--guest={}", guest.display()));
        }
    }
    if dice.one_in(2) {
        arguments.push(format!("--progression={}", dice.pick(&PROGRESSIONS)));
    }
    if kind != Kind::Typed && kind != Kind::Drums && dice.one_in(6) {
        add_chords(seed_file, &mut dice);
        arguments.push("--chords-from=channel 2".to_owned());
    }
    arguments
}

/// A triad in each bar, on channel 2.
fn add_chords(seed_file: &Path, dice: &mut Dice) {
    let mut clip = Clip::open(seed_file).unwrap();
    let bar = clip.metre.bar();
    for number in 0..dice.between(1, 8) {
        let (root, third) = (dice.between(48, 59) as u8, dice.pick(&[3, 4]));
        let note = |key| Note { channel: 2, ..Note::new(number as f64 * bar, bar, key) };
        clip.notes.extend([root, root + third, root + 7].map(note));
    }
    clip.notes.sort_by(|a, b| a.start.total_cmp(&b.start));
    clip.save(seed_file).unwrap();
}
