//! Mixes, guests, shapes, fills and edits by hand are all in the recipe, so playing, a reopened song
//! and the command agree.

use std::path::Path;

use serde_json::json;
use xtask::clip::Clip;
use xtask::host::{Setup, Song};

use crate::bench::*;

fn example(name: &str) -> Clip {
    Clip::open(Path::new(&format!("examples/{name}.mid"))).unwrap()
}

fn reopened(format: Format, state: &[u8]) -> Song {
    let mut plugin = format.load(&BUNDLES);
    plugin.load(state).unwrap();
    Song::new(plugin, Setup::default())
}

#[test]
fn shapes_and_fills_play_as_the_command_says_and_the_same_after_reopening() {
    let build: Settings = &[
        ("Mix", "On"),
        ("Shape", "Build"),
        ("Ending", "Resolve"),
        ("Dynamics", "50"),
        ("Length", "16"),
    ];
    // The fills are further apart than the phrase is long, so its repeats differ.
    let fills: Settings =
        &[("Fills", "16 bars"), ("Thin", "20"), ("Drum", "Snare"), ("Channel", "10")];
    for (clip, settings) in [(tune(), build), (Clip { tempo: 120.0, ..example("drums") }, fills)] {
        let promised = Phrase::of(&clip, settings).between(0.0, 64.0);
        for format in formats() {
            let mut song = format.seeded(&clip, settings);
            assert_notes(&from_the_top(&mut song, 64.0), &promised);
            assert_notes(
                &from_the_top(&mut reopened(format, &song.plugin.save()), 64.0),
                &promised,
            );
        }
    }
}

#[test]
fn a_saved_song_has_its_guests_figures_drawn_bars_and_edits_by_hand() {
    let settings: Settings = &[("Mix", "On"), ("Shape", "Drawn")];
    let given: Settings = &[("Guest Pattern", "4 . 3 2"), ("Figure", "0 1 0 -1"), ("Bars", "-1 3")];
    let promised = Phrase::of(&tune(), &[settings, given].concat()).between(0.0, 32.0);
    for format in formats() {
        let state = edited(&format.seeded(&tune(), settings).plugin.save(), |_, saved| {
            let material = &mut saved["document"]["material"];
            material["guests"] = json!([{"written": {"pattern": "4 . 3 2", "metre": "4/4"}}]);
            material["figures"] = json!(["0 1 0 -1"]);
            material["bars"] = json!("-1 3");
        });
        assert_notes(&from_the_top(&mut reopened(format, &state), 32.0), &promised);

        let rerolled = edited(&state, |_, saved| {
            saved["document"]["material"]["hand_edits"] =
                json!([{"reroll": [{"in_phrase": 7}, 1]}]);
        });
        let mut song = reopened(format, &rerolled);
        let notes = from_the_top(&mut song, 32.0);
        assert_notes(&starting(&notes, 0.0, 26.0), &starting(&promised, 0.0, 26.0));
        let keys = |notes| Vec::from_iter(starting(notes, 28.0, 32.0).iter().map(|it| it.key));
        assert_ne!(keys(&notes), keys(&promised));
        assert_notes(&from_the_top(&mut reopened(format, &song.plugin.save()), 32.0), &notes);
    }
}
