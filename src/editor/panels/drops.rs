//! Files that are dropped on the window. A MIDI file becomes the seed, a guest or the chords, by
//! where it lands.

use std::path::Path;

use egui::{Align2, LayerId, Order, Rect, StrokeKind, Ui};

use crate::editor::look::{CARD, FAINT, LARGE, QUIET, RADIUS, TEXT};
use crate::editor::studio::{FilePurpose, Studio};
use crate::editor::widgets::{accent, write};
use crate::formats::midi::MidiFile;

/// The cards that take a MIDI file. Anywhere else it is the seed.
pub(super) struct Targets {
    pub seed: Rect,
    pub guest: Rect,
    pub chords: Rect,
}

pub(super) fn show(ui: &Ui, targets: &Targets, studio: &mut Studio) {
    let (point, is_hovering, dropped) = ui.input(|input| {
        let dropped = input.raw.dropped_files.first().cloned();
        (input.pointer.latest_pos(), !input.raw.hovered_files.is_empty(), dropped)
    });
    let all = [
        (FilePurpose::Seed, targets.seed, "Drop it here as the seed"),
        (FilePurpose::Guest, targets.guest, "Drop it here as a guest, to blend in"),
        (FilePurpose::Chords, targets.chords, "Drop it here as the song's chords"),
    ];
    let first = [(FilePurpose::Seed, targets.seed.union(targets.chords), all[0].2)];
    // A guest and chords do nothing without a seed.
    let offered = if studio.picture.is_some() { &all[..] } else { &first };
    let pointed = offered.iter().find(|(_, place, _)| point.is_some_and(|it| place.contains(it)));
    let purpose = pointed.map_or(FilePurpose::Seed, |(purpose, ..)| purpose.clone());

    if let Some(file) = dropped {
        studio.take_drop(&by_extension(file.path()).unwrap_or(purpose), &*file);
        ui.ctx().request_repaint();
    } else if is_hovering {
        let painter =
            ui.ctx().layer_painter(LayerId::new(Order::Foreground, ui.make_persistent_id("drop")));
        for (its_purpose, place, words) in offered {
            let (edge, ink) =
                if *its_purpose == purpose { (accent(studio), TEXT) } else { (FAINT, QUIET) };
            let fill = CARD.gamma_multiply(0.92);
            painter.rect(*place, RADIUS + 3, fill, (2.0, edge), StrokeKind::Inside);
            write(&painter, *place, Align2::CENTER_CENTER, words, LARGE, ink);
        }
    }
}

/// A preset, a program or a song sheet is what it is, wherever it lands.
fn by_extension(path: &Path) -> Option<FilePurpose> {
    let extension = path.extension().filter(|_| !MidiFile::is_named_as_one(path))?;
    [FilePurpose::Preset, FilePurpose::Program, FilePurpose::Chords]
        .into_iter()
        .find(|purpose| purpose.files().1.iter().any(|it| extension.eq_ignore_ascii_case(it)))
}
