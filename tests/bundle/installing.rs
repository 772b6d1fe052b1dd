//! `cargo xtask install`, into a home of our own.

use xtask::bundles::Bundles;
use xtask::host::{Setup, Song};
use xtask::install::Places;

use crate::bench::*;

#[test]
fn installed_bundles_play_and_uninstalling_leaves_other_plugins_alone() {
    let home = tempfile::tempdir().unwrap();
    let places = Places::under(home.path());
    places.install(&BUNDLES).unwrap();
    let neighbour = places.clap.with_file_name("Other.clap");
    std::fs::write(&neighbour, "").unwrap();
    // Over the first, as an update does.
    places.install(&BUNDLES).unwrap();

    for format in formats() {
        let place = if format == Format::Clap { &places.clap } else { &places.vst3 };
        let plugin = format.load(&Bundles(place.parent().unwrap().into()));
        let notes =
            seeded(Song::new(plugin, Setup::default()), &tune(), &[]).play(8.0).stop().notes();
        assert_notes(&notes, &Phrase::of(&tune(), &[]).between(0.0, 8.0));
    }
    places.uninstall().unwrap();
    let left =
        |place: &std::path::Path| std::fs::read_dir(place.parent().unwrap()).unwrap().count();
    assert_eq!((left(&places.clap), left(&places.vst3), neighbour.exists()), (1, 0, true));
}
