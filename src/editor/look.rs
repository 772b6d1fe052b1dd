//! Colours, type and spacing.

use egui::{Color32, CornerRadius, FontId, Margin, Rect, Shadow, Stroke, TextStyle, Ui, vec2};

use crate::phrase::Kind;
use crate::settings::Settings;

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

pub(super) const BACKDROP: Color32 = rgb(0x131519);
pub(super) const CARD: Color32 = rgb(0x1e2127);
/// Behind notes and typed text.
pub(super) const WELL: Color32 = rgb(0x171a1f);
pub(super) const CONTROL: Color32 = rgb(0x2c3039);
pub(super) const HOVERED: Color32 = rgb(0x3a404c);
/// Behind the chosen one of some tabs that are not the system's.
pub(super) const CHOSEN: Color32 = rgb(0x4e5460);
pub(super) const TEXT: Color32 = rgb(0xf0f2f5);
pub(super) const QUIET: Color32 = rgb(0xa3abb8);
pub(super) const FAINT: Color32 = rgb(0x6a7280);
/// Laid thinly over the rows of a chord's tones.
pub(super) const CHORD_TONE: Color32 = rgb(0x86a9f0);
/// Round a note that was written, and is not played there.
pub(super) const LEFT_OUT: Stroke = Stroke { width: 1.0, color: FAINT };
pub(super) const WARNING: Color32 = rgb(0xffb454);

pub(super) fn colour(kind: Kind) -> Color32 {
    rgb(kind.colour())
}

/// The colour of the system's notes. A mix has many, and takes its steps'.
pub(super) fn system_colour(settings: &Settings) -> Color32 {
    colour(if settings.is_mixed() { Kind::Steps } else { settings.system.kind() })
}

pub(super) const SMALL: f32 = 11.5;
pub(super) const BODY: f32 = 13.0;
pub(super) const LARGE: f32 = 16.0;

pub(super) const GAP: f32 = 8.0;
/// The height of a button.
pub(super) const ROW: f32 = 26.0;
pub(super) const RADIUS: u8 = 5;
/// How much shows of a control that has no effect.
pub(super) const DIMMED: f32 = 0.35;

/// Styles the few stock widgets that are used: popups, tooltips, text fields and scroll bars.
pub(super) fn install(ui: &mut Ui) {
    if ui.visuals().panel_fill == BACKDROP {
        return;
    }
    ui.ctx().set_theme(egui::Theme::Dark);
    ui.ctx().global_style_mut(|style| {
        style.text_styles.insert(TextStyle::Body, FontId::proportional(BODY));
        style.animation_time = 0.0;
        style.interaction.selectable_labels = false;
        style.spacing.item_spacing = vec2(GAP, 4.0);
        style.spacing.menu_margin = Margin::same(8);
        style.spacing.tooltip_width = 300.0;
        style.spacing.scroll = egui::style::ScrollStyle::solid();

        let visuals = &mut style.visuals;
        (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) =
            (BACKDROP, rgb(0x24282f), WELL);
        visuals.override_text_color = Some(TEXT);
        visuals.weak_text_color = Some(FAINT);
        visuals.window_stroke = Stroke::new(1.0, HOVERED);
        visuals.menu_corner_radius = CornerRadius::same(RADIUS + 2);
        visuals.popup_shadow =
            Shadow { offset: [0, 6], blur: 18, spread: 0, color: Color32::from_black_alpha(130) };
        visuals.selection.stroke = Stroke::new(1.0, QUIET);
        visuals.text_cursor.blink = false;
        let widgets = &mut visuals.widgets;
        for state in [&mut widgets.inactive, &mut widgets.hovered, &mut widgets.active] {
            (state.corner_radius, state.expansion) = (CornerRadius::same(RADIUS), 0.0);
            (state.bg_fill, state.bg_stroke) = (HOVERED, Stroke::new(1.0, HOVERED));
        }
    });
    ui.set_style(ui.ctx().global_style());
}

/// Lays out by cutting pieces off a rectangle. Each cut also takes the gap after the piece.
pub(super) trait Cut {
    fn cut_left(&mut self, width: f32, gap: f32) -> Rect;
    fn cut_right(&mut self, width: f32, gap: f32) -> Rect;
    fn cut_top(&mut self, height: f32, gap: f32) -> Rect;
    fn cut_bottom(&mut self, height: f32, gap: f32) -> Rect;
    /// Equal parts, side by side.
    fn columns(self, count: usize, gap: f32) -> impl Iterator<Item = Rect>;
}

impl Cut for Rect {
    fn cut_left(&mut self, width: f32, gap: f32) -> Rect {
        let piece = self.with_max_x(self.min.x + width);
        self.min.x += width + gap;
        piece
    }

    fn cut_right(&mut self, width: f32, gap: f32) -> Rect {
        let piece = self.with_min_x(self.max.x - width);
        self.max.x -= width + gap;
        piece
    }

    fn cut_top(&mut self, height: f32, gap: f32) -> Rect {
        let piece = self.with_max_y(self.min.y + height);
        self.min.y += height + gap;
        piece
    }

    fn cut_bottom(&mut self, height: f32, gap: f32) -> Rect {
        let piece = self.with_min_y(self.max.y - height);
        self.max.y -= height + gap;
        piece
    }

    fn columns(self, count: usize, gap: f32) -> impl Iterator<Item = Rect> {
        let edge = move |index: usize| {
            (self.min.x + (self.width() + gap) * index as f32 / count as f32).round()
        };
        (0..count).map(move |index| self.with_min_x(edge(index)).with_max_x(edge(index + 1) - gap))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Full colour vision, and Viénot's protanopia and deuteranopia, on linear RGB.
    const EYES: [[[f32; 3]; 3]; 3] = [
        [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
        [[0.11238, 0.88762, 0.0], [0.11238, 0.88762, 0.0], [0.00401, -0.00401, 1.0]],
        [[0.29275, 0.70725, 0.0], [0.29275, 0.70725, 0.0], [-0.02234, 0.02234, 1.0]],
    ];

    fn oklab(colour: Color32, eye: [[f32; 3]; 3]) -> [f32; 3] {
        let through = |rows: [[f32; 3]; 3], [a, b, c]: [f32; 3]| {
            rows.map(|row| row[0] * a + row[1] * b + row[2] * c)
        };
        let [red, green, blue, _] = egui::Rgba::from(colour).to_array();
        let cones = [[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.63]];
        let lab = [[0.2105, 0.7936, -0.0041], [1.978, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]];
        through(lab, through(cones, through(eye, [red, green, blue])).map(f32::cbrt))
    }

    #[test]
    fn the_rules_colours_stay_apart_for_someone_who_cannot_tell_red_from_green() {
        // About 0.02 can just be seen.
        const LEAST: f32 = 0.07;
        let kinds = Vec::from_iter(Kind::mixed().map(|it| it.0).chain([
            Kind::Seed,
            Kind::Echo,
            Kind::Guest,
            Kind::Fill,
        ]));
        for (index, &first) in kinds.iter().enumerate() {
            for (&second, eye) in kinds[..index].iter().flat_map(|it| EYES.map(|eye| (it, eye))) {
                let [a, b] = [first, second].map(|kind| oklab(colour(kind), eye));
                let distance = a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f32>().sqrt();
                assert!(distance > LEAST, "{first:?} and {second:?}: {distance}");
            }
        }
    }
}
