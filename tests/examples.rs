//! The seeds in `examples/`, which are of the kinds that musicians bring. Their phrases are pinned
//! as piano rolls, since a song made with one release must have the same notes in the next.

use std::collections::BTreeSet;
use std::fmt::Write;

use budwood::{Note, Phrase, Recipe, grow};

const EXAMPLES: [&str; 7] = ["bass", "drums", "hook", "loose", "pads", "swing", "waltz"];
const SYSTEMS: [&str; 4] = ["Temporizator", "Rhythmic", "Harmonizator", "Arpeggiator"];

fn phrase(example: &str, settings: &[(&str, &str)]) -> Phrase {
    let mut recipe =
        Recipe::from_midi(&std::fs::read(format!("examples/{example}.mid")).unwrap()).unwrap();
    settings.iter().for_each(|(name, value)| _ = recipe.set(name, value).unwrap());
    grow(&recipe)
}

fn variations(example: &str, system: &str) -> impl Iterator<Item = Vec<Note>> {
    (1..=30).map(move |it| {
        phrase(example, &[("system", system), ("variation", &it.to_string())]).notes()
    })
}

/// A line for each key, in sixteenths: `o` is the seed, `e` an echo and `x` an ornament.
fn roll(phrase: &Phrase) -> String {
    let (notes, column) = (phrase.notes(), |quarters: f64| (quarters * 4.0).round() as usize);
    let mut roll = String::new();
    for key in BTreeSet::from_iter(notes.iter().map(|note| note.key)).into_iter().rev() {
        let mut line = vec![' '; column(phrase.length()) + 1];
        for note in notes.iter().filter(|note| note.key == key) {
            line[column(note.start)..column(note.start + note.length)].fill('-');
            line[column(note.start)] = match note.rule.as_str() {
                "c1" => 'o',
                "c2" => 'e',
                _ => 'x',
            };
        }
        writeln!(roll, "{key:3} {}", String::from_iter(line).trim_end()).unwrap();
    }
    roll
}

/// FNV-1a, of every field of every note.
fn fingerprint(phrase: &Phrase) -> String {
    let json = serde_json::to_vec(&phrase.notes()).unwrap();
    let mix = |hash: u32, byte: &u8| (hash ^ u32::from(*byte)).wrapping_mul(0x0100_0193);
    format!("{:08x}", json.iter().fold(0x811c_9dc5, mix))
}

#[test]
fn each_example_has_the_phrases_that_it_has_always_had() {
    for example in EXAMPLES {
        let mut page = String::new();
        for system in SYSTEMS {
            writeln!(page, "{system}\n{}", roll(&phrase(example, &[("system", system)]))).unwrap();
            for mode in ["Partial", "Full", "Colored"] {
                let timings = [
                    ("align", "in place"),
                    ("align", "section"),
                    ("align", "off"),
                    ("growth", "paper"),
                ];
                let prints = timings.map(|it| {
                    fingerprint(&phrase(example, &[("system", system), ("mode", mode), it]))
                });
                writeln!(page, "{mode:8} {}", prints.join(" ")).unwrap();
            }
            page.push('\n');
        }
        insta::assert_snapshot!(example, page);
    }
}

#[test]
fn raising_k_builds() {
    for example in EXAMPLES {
        let counts = ["0", "2", "8", "64"]
            .map(|k| phrase(example, &[("k", k), ("ornament", "100")]).notes().len());
        assert!(counts.is_sorted() && counts[3] * 4 > counts[0] * 5, "{example}: {counts:?}");
    }
}

#[test]
fn the_bass_keeps_its_downbeats() {
    for notes in
        ["Rhythmic", "Harmonizator", "Arpeggiator"].iter().flat_map(|it| variations("bass", it))
    {
        let has_the_root =
            |bar: u8| notes.iter().any(|it| (it.start, it.key) == (f64::from(bar) * 4.0, 40));
        assert!((0..8).all(has_the_root));
    }
}

#[test]
fn the_drums_keep_their_backbeat() {
    const SNARE: u8 = 38;
    for notes in ["Rhythmic", "Arpeggiator"].iter().flat_map(|it| variations("drums", it)) {
        let has_the_snare =
            |beat: u8| notes.iter().any(|it| (it.start, it.key) == (beat.into(), SNARE));
        assert!((1..32).step_by(2).all(has_the_snare));
    }
}

#[test]
fn an_arpeggiated_pad_keeps_to_the_chord_of_each_bar() {
    let class_in_bar = |note: &Note| ((note.start / 4.0) as u8, note.key % 12);
    let chords: BTreeSet<_> =
        phrase("pads", &[("k", "0")]).notes().iter().map(class_in_bar).collect();
    assert!(
        variations("pads", "Arpeggiator")
            .flatten()
            .all(|note| chords.contains(&class_in_bar(&note)))
    );
}
