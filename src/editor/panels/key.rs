//! The key: its root, the named scales, and a keyboard or steps for a scale of the user's own.

use egui::{Align2, Rect, ScrollArea, Sense, Ui, pos2, vec2};

use crate::editor::look::{
    BACKDROP, CONTROL, Cut, FAINT, GAP, HOVERED, QUIET, ROW, SMALL, TEXT, WELL,
};
use crate::editor::studio::Studio;
use crate::editor::widgets::{
    Button, ChoiceGrid, accent, caption, choices, field, interact, is_entered, popup, room,
    segments_of, typed_entry, write,
};
use crate::midi::Key;
use crate::pitch::Scale;
use crate::settings::{Id, Root, ScaleChoice};

const WIDTH: f32 = 620.0;

pub(super) fn title(studio: &Studio) -> String {
    match (studio.settings.root, studio.settings.scale, studio.phrase()) {
        (_, ScaleChoice::Drums, _) => "no key".into(),
        _ if studio.is_drums() => "no key".into(),
        (Root::Auto, ScaleChoice::Auto, None) => "any key".into(),
        _ => studio.key().to_string(),
    }
}

pub(super) fn show(ui: &Ui, rect: Rect, title: &str, studio: &mut Studio) {
    let tip = "The key that new notes keep to. Auto reads it from the seed. Double-click to reset. \
               Right-click to type a scale's name.";
    let button = Button::new("Key").text(title).tip(tip).ink(TEXT).flat().show(ui, rect);
    typed_entry(&button, studio, Id::Scale);
    if button.double_clicked() {
        studio.set([Id::Root, Id::Scale].map(|id| (id, id.parameter().default())));
    }
    popup(&button, |ui| {
        let (roots, fill) = (room(ui, WIDTH, ROW), accent(studio));
        segments_of(ui, roots, studio, Id::Root, &Id::Root.parameter().domain.names(), fill);
        ui.add_space(GAP);
        let mut own = room(ui, WIDTH, 72.0);
        keyboard(ui, own.cut_left(280.0, 16.0), studio);
        steps(ui, own, studio);
        ui.add_space(GAP);
        ui.set_max_width(WIDTH);
        let list = ScrollArea::vertical().max_height(228.0).min_scrolled_height(228.0);
        list.show(ui, |ui| {
            choices(ui, studio, Id::Scale, WIDTH - 14.0, ChoiceGrid { leading: 3, columns: 4 })
        });
    });
}

/// One octave from C. The scale's notes are lit, and its root has a dot.
fn keyboard(ui: &Ui, rect: Rect, studio: &mut Studio) {
    /// Each pitch class with its centre in white keys. The black ones are last, to lie on top.
    const KEYS: [(usize, f32); 12] = [
        (0, 0.5),
        (2, 1.5),
        (4, 2.5),
        (5, 3.5),
        (7, 4.5),
        (9, 5.5),
        (11, 6.5),
        (1, 1.0),
        (3, 2.0),
        (6, 4.0),
        (8, 5.0),
        (10, 6.0),
    ];
    let (key, white) = (studio.key(), rect.width() / 7.0);
    let heights: Vec<_> = key.scale.semitones().collect();
    for (class, centre) in KEYS {
        let (is_black, height) = (centre.fract() == 0.0, (class + 12 - key.root.class()) % 12);
        let size = if is_black {
            vec2(white * 0.62, rect.height() * 0.58)
        } else {
            vec2(white - 2.0, rect.height())
        };
        let place = Rect::from_min_size(
            pos2(rect.left() + centre * white - size.x / 2.0, rect.top()),
            size,
        );
        let response =
            interact(ui, place, &format!("Note {}", Key::CLASS_NAMES[class]), Sense::click());
        let is_in = heights.contains(&height);
        let fill = if is_in {
            accent(studio).lerp_to_gamma(WELL, if is_black { 0.25 } else { 0.0 })
        } else if response.hovered() {
            FAINT
        } else if is_black {
            WELL
        } else {
            HOVERED
        };
        if is_black {
            ui.painter().rect_filled(
                place.expand(2.0).with_min_y(place.top()),
                4,
                ui.visuals().window_fill,
            );
        }
        ui.painter().rect_filled(place, 3, fill);
        let ink = if is_in { BACKDROP } else { QUIET };
        write(
            ui.painter(),
            place.with_min_y(place.bottom() - 18.0),
            Align2::CENTER_CENTER,
            Key::CLASS_NAMES[class],
            SMALL,
            ink,
        );
        if height == 0 {
            ui.painter().circle_filled(place.center_bottom() - vec2(0.0, 22.0), 2.5, CONTROL);
        } else if response.clicked() {
            let kept =
                |other: &u32| heights.contains(&(*other as usize)) != (*other as usize == height);
            let notes: Vec<_> = (0..12).filter(kept).chain([12]).collect();
            let steps: Vec<_> = notes.windows(2).map(|pair| pair[1] - pair[0]).collect();
            Scale::new(&steps).into_iter().for_each(|scale| studio.set_custom_scale(scale));
        }
    }
}

fn steps(ui: &mut Ui, mut rect: Rect, studio: &mut Studio) {
    let explanation = "Click keys to make a scale of your own, or type its steps. They may cut the octave into any number of parts.";
    let place = rect.cut_bottom(ROW, 4.0);
    caption(ui, rect, Align2::LEFT_TOP, explanation);
    let typed = ui.make_persistent_id("typed steps");
    let mut text =
        ui.data(|data| data.get_temp(typed)).unwrap_or_else(|| studio.key().scale.to_string());
    let response = field(ui, place, "Steps", &mut text, "2 1 4 1 4");
    if is_entered(&response) {
        match text.parse() {
            Ok(scale) => studio.set_custom_scale(scale),
            Err(cause) => studio.show_error(cause),
        }
    }
    let is_typing = response.has_focus();
    ui.data_mut(|data| {
        if is_typing { _ = data.insert_temp(typed, text) } else { data.remove::<String>(typed) }
    });
}
