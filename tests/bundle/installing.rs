//! `cargo xtask install`, into a home of our own.

use xtask::bundles::Bundles;
use xtask::host::{Setup, Song};
use xtask::install::{Installer, Places};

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

#[test]
fn common_files_is_used_if_it_can_be_written_and_the_users_own_folder_if_not() {
    let disk = tempfile::tempdir().unwrap();
    let common_files = disk.path().join("Common Files");
    let installer = Installer {
        for_everyone: Some(Places::in_common_files(&common_files)),
        for_user: Places::under(disk.path()),
    };
    let has_both = |places: &Places| [places.clap.exists(), places.vst3.exists()];
    let installed =
        || (has_both(installer.for_everyone.as_ref().unwrap()), has_both(&installer.for_user));

    // A file in the folder's place stops even an administrator.
    std::fs::write(&common_files, "").unwrap();
    installer.install(&BUNDLES).unwrap();
    assert_eq!(installed(), ([false; 2], [true; 2]));

    std::fs::remove_file(&common_files).unwrap();
    installer.install(&BUNDLES).unwrap();
    assert_eq!(installed(), ([true; 2], [false; 2]));

    installer.uninstall().unwrap();
    assert_eq!(installed(), ([false; 2], [false; 2]));
}

#[cfg(windows)]
#[test]
fn an_update_while_a_host_has_the_plugin_says_to_close_it_and_leaves_the_old_one() {
    for format in formats() {
        let home = tempfile::tempdir().unwrap();
        let places = Places::under(home.path());
        places.install(&BUNDLES).unwrap();
        let place = if format == Format::Clap { &places.clap } else { &places.vst3 };
        let load = || format.load(&Bundles(place.parent().unwrap().into()));

        let loaded = load();
        let refusal = format!("{:#}", places.install(&BUNDLES).unwrap_err());
        assert!(refusal.contains("close every DAW"), "{refusal}");
        drop(loaded);
        assert!(!load().parameters().is_empty());
    }
}
