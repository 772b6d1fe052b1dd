//! What lies left of a roll: a keyboard with each C named, or the names of the drums.

use egui::{Align2, Color32, FontId, Mesh, Painter, Rect, pos2};

use super::Roll;
use crate::editor::look::{BACKDROP, CARD, FAINT, QUIET, TEXT};
use crate::midi::Key;

/// The room for the keys and their names.
pub(in crate::editor) const GUTTER: f32 = 48.0;
const WHITE: f32 = 18.0;
const BLACK: f32 = 11.0;
const NAME: f32 = 10.0;

pub(super) fn is_black(key: Key) -> bool {
    matches!(key.class(), 1 | 3 | 6 | 8 | 10)
}

impl Roll<'_> {
    /// The white keys' strip. Drums have none.
    fn keys(&self) -> Rect {
        let width = if self.rows.is_kit { 0.0 } else { WHITE };
        let right = self.rect.left() - 2.0;
        self.rect.with_min_x(right - width).with_max_x(right)
    }

    /// Where a row's name ends.
    fn name_place(&self, index: usize) -> egui::Pos2 {
        pos2(
            self.keys().left() - 4.0,
            self.rect.y_range().shrink(4.0).clamp(self.row(index).center()),
        )
    }

    pub(super) fn paint_keyboard(&self, painter: &Painter) {
        let mut free_below = f32::INFINITY;
        for (index, &key) in self.rows.keys.iter().enumerate() {
            let place = self.name_place(index);
            if (self.rows.is_kit || key.class() == 0) && place.y < free_below {
                let (name, font) = (self.rows.name(key), FontId::proportional(NAME));
                painter.text(place, Align2::RIGHT_CENTER, name, font, QUIET);
                free_below = place.y - NAME + 1.0;
            }
        }
        if self.rows.is_kit {
            return;
        }
        let (strip, mut mesh) = (self.keys(), Mesh::default());
        mesh.add_colored_rect(strip, QUIET);
        for (index, &key) in self.rows.keys.iter().enumerate() {
            let row = Rect::from_x_y_ranges(strip.x_range(), self.row(index));
            // White keys meet behind a black one, and with none between under C and F.
            let seam = if is_black(key) { row.center().y } else { row.bottom() };
            if row.height() >= 3.0 && (is_black(key) || matches!(key.class(), 0 | 5)) {
                let line = Rect::from_x_y_ranges(row.x_range(), seam - 0.5..=seam + 0.5);
                mesh.add_colored_rect(line, FAINT);
            }
            if is_black(key) {
                mesh.add_colored_rect(
                    row.with_min_x(row.left() + 1.0).with_max_x(row.left() + BLACK),
                    BACKDROP,
                );
            }
        }
        painter.add(mesh);
    }

    /// Shows and names the key that the pointer is level with.
    pub fn light_key(&self, painter: &Painter, key: Key, ink: Color32) {
        let Ok(index) = self.rows.keys.binary_search(&key) else { return };
        painter.rect_filled(Rect::from_x_y_ranges(self.keys().x_range(), self.row(index)), 0, ink);
        let name = painter.layout_no_wrap(self.rows.name(key), FontId::proportional(NAME), TEXT);
        let place = Align2::RIGHT_CENTER.anchor_size(self.name_place(index), name.size());
        // It hides the names that it would run into.
        painter.rect_filled(place.expand2((3.0, 4.0).into()), 2, CARD);
        painter.galley(place.min, name, TEXT);
    }
}
