//! The button that joins another track's chart.

use egui::{Rect, Ui};

use crate::editor::look::ROW;
use crate::editor::studio::Studio;
use crate::editor::widgets::{Button, accent, item, popup, room};
use crate::engine::Offer;
use crate::text::shortened;
use crate::time::Metre;

pub(super) const JOIN: f32 = 168.0;

/// One click, unless other tracks have different charts to choose from.
pub(super) fn join(ui: &Ui, place: Rect, studio: &mut Studio, offers: &[Offer]) {
    const WIDTH: f32 = 420.0;
    let described = |offer: &Offer| {
        let text = offer.chart.text(Metre::COMMON, &Default::default());
        format!("{} ({})", shortened(&text, 48), offer.owners())
    };
    let tip =
        format!("Share another track's chords, and every later edit: {}", described(&offers[0]));
    let button =
        Button::new("Join").text("Join the song's chords").tip(&tip).lit(true, accent(studio));
    let [only] = offers else {
        popup(&button.menu().show(ui, place), |ui| {
            for offer in offers {
                let place = room(ui, WIDTH, ROW);
                if item(ui, place, &described(offer), None).clicked() {
                    studio.join(offer);
                    ui.close();
                }
            }
        });
        return;
    };
    if button.show(ui, place).clicked() {
        studio.join(only);
    }
}
