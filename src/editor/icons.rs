//! Icons, drawn as lines so that they are sharp at any scale.

use std::f32::consts::{PI, TAU};

use egui::{Color32, Painter, Pos2, Rect, Shape, Stroke, StrokeKind, Vec2, vec2};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Icon {
    Up,
    Down,
    Left,
    Right,
    Plus,
    Minus,
    Close,
    Undo,
    Redo,
    Play,
    Stop,
    Dice,
    /// Smaller than `Dice`, for one bar.
    Die,
    Locked,
    Unlocked,
    Star,
    Pencil,
    Speaker,
    Grip,
    Bud,
    Ticked,
    Unticked,
}

/// Draws within about seven pixels of its centre.
struct Pen<'a> {
    painter: &'a Painter,
    centre: Pos2,
    colour: Color32,
}

/// Angles are clockwise from three o'clock.
pub(super) fn arc(centre: Pos2, radius: f32, from: f32, to: f32) -> Vec<Pos2> {
    const PIECES: u8 = 32;
    let angle = |piece: u8| from + (to - from) * f32::from(piece) / f32::from(PIECES);
    (0..=PIECES).map(|piece| centre + radius * Vec2::angled(angle(piece))).collect()
}

impl Icon {
    pub fn ticked(is_on: bool) -> Self {
        if is_on { Self::Ticked } else { Self::Unticked }
    }

    pub fn paint(self, painter: &Painter, centre: Pos2, colour: Color32) {
        let pen = Pen { painter, centre, colour };
        match self {
            Self::Up => pen.line(&[(-3.5, 1.8), (0.0, -1.8), (3.5, 1.8)]),
            Self::Down => pen.line(&[(-3.5, -1.8), (0.0, 1.8), (3.5, -1.8)]),
            Self::Left => pen.line(&[(1.8, -3.5), (-1.8, 0.0), (1.8, 3.5)]),
            Self::Right => pen.line(&[(-1.8, -3.5), (1.8, 0.0), (-1.8, 3.5)]),
            Self::Minus => pen.line(&[(-4.0, 0.0), (4.0, 0.0)]),
            Self::Plus => {
                pen.line(&[(-4.0, 0.0), (4.0, 0.0)]);
                pen.line(&[(0.0, -4.0), (0.0, 4.0)]);
            }
            Self::Close => [-3.5, 3.5].into_iter().for_each(|x| pen.line(&[(-x, -3.5), (x, 3.5)])),
            Self::Undo => pen.turning_arrow(1.0),
            Self::Redo => pen.turning_arrow(-1.0),
            Self::Play => pen.fill(&[(-3.5, -4.5), (4.5, 0.0), (-3.5, 4.5)]),
            Self::Stop => pen.fill(&[(-4.0, -4.0), (4.0, -4.0), (4.0, 4.0), (-4.0, 4.0)]),
            Self::Dice => {
                let face = Rect::from_center_size(centre, Vec2::splat(14.0));
                painter.rect_stroke(face, 3, pen.stroke(), StrokeKind::Middle);
                pen.dots(&[(-3.2, -3.2), (3.2, -3.2), (0.0, 0.0), (-3.2, 3.2), (3.2, 3.2)]);
            }
            Self::Die => {
                let face = Rect::from_center_size(centre, Vec2::splat(10.0));
                painter.rect_stroke(face, 2, Stroke::new(1.1, colour), StrokeKind::Middle);
                for dot in pen.points(&[(-2.2, -2.2), (0.0, 0.0), (2.2, 2.2)]) {
                    painter.circle_filled(dot, 0.95, colour);
                }
            }
            Self::Ticked | Self::Unticked => {
                let edge = Rect::from_center_size(centre, Vec2::splat(12.0));
                painter.rect_stroke(edge, 2, Stroke::new(1.1, colour), StrokeKind::Middle);
                if self == Self::Ticked {
                    pen.line(&[(-3.2, 0.0), (-0.8, 2.6), (3.4, -2.8)]);
                }
            }
            Self::Locked => pen.padlock(0.0),
            Self::Unlocked => pen.padlock(-0.9),
            Self::Star => pen.star(),
            Self::Pencil => pen.line(&[
                (-2.0, 4.5),
                (-5.0, 5.0),
                (-4.5, 2.0),
                (2.5, -5.0),
                (5.0, -2.5),
                (-2.0, 4.5),
            ]),
            Self::Speaker => {
                pen.fill(&[(-6.0, -2.0), (-3.0, -2.0), (-3.0, 2.0), (-6.0, 2.0)]);
                pen.fill(&[(-3.5, -2.0), (0.5, -5.0), (0.5, 5.0), (-3.5, 2.0)]);
                painter.line(arc(centre, 5.0, -0.8, 0.8), pen.stroke());
            }
            Self::Grip => {
                [-4.0, 0.0, 4.0].into_iter().for_each(|y| pen.dots(&[(-2.0, y), (2.0, y)]))
            }
            Self::Bud => {
                pen.line(&[(0.0, 9.0), (0.0, -2.0)]);
                pen.fill(&[
                    (0.0, -10.0),
                    (3.0, -6.5),
                    (2.8, -3.5),
                    (0.0, -1.0),
                    (-2.8, -3.5),
                    (-3.0, -6.5),
                ]);
                pen.fill(&[(0.5, 6.0), (2.5, 1.8), (7.5, 0.0), (6.0, 4.6)]);
                pen.fill(&[(-0.5, 4.0), (-5.5, 3.0), (-7.0, -1.0), (-2.5, 0.4)]);
            }
        }
    }
}

impl Pen<'_> {
    fn stroke(&self) -> Stroke {
        Stroke::new(1.4, self.colour)
    }

    fn points(&self, offsets: &[(f32, f32)]) -> Vec<Pos2> {
        offsets.iter().map(|&(x, y)| self.centre + vec2(x, y)).collect()
    }

    fn line(&self, offsets: &[(f32, f32)]) {
        self.painter.line(self.points(offsets), self.stroke());
    }

    /// A convex shape, clockwise.
    fn fill(&self, offsets: &[(f32, f32)]) {
        self.painter.add(Shape::convex_polygon(self.points(offsets), self.colour, Stroke::NONE));
    }

    fn dots(&self, offsets: &[(f32, f32)]) {
        for dot in self.points(offsets) {
            self.painter.circle_filled(dot, 1.2, self.colour);
        }
    }

    /// It points left, or right if `side` is negative.
    fn turning_arrow(&self, side: f32) {
        let mut shaft = self.points(&[(-5.0 * side, -2.5)]);
        shaft.extend(arc(self.centre + vec2(1.5 * side, 1.2), 3.7, -PI / 2.0, (side - 0.5) * PI));
        shaft.extend(self.points(&[(-2.0 * side, 4.9)]));
        self.painter.line(shaft, self.stroke());
        self.line(&[(-2.2 * side, -5.5), (-5.2 * side, -2.5), (-2.2 * side, 0.5)]);
    }

    /// The shackle stops short of the body by `opening`, in radians.
    fn padlock(&self, opening: f32) {
        let lift = if opening == 0.0 { -2.0 } else { -3.4 };
        let mut shackle = self.points(&[(-2.4, 0.0)]);
        shackle.extend(arc(self.centre + vec2(0.0, lift), 2.4, PI, TAU + opening / 3.0));
        shackle.extend(self.points(&[(2.4, 0.0)]).into_iter().filter(|_| opening == 0.0));
        self.painter.line(shackle, Stroke::new(1.2, self.colour));
        let body = Rect::from_center_size(self.centre + vec2(0.0, 2.2), vec2(8.0, 6.0));
        self.painter.rect_filled(body, 1, self.colour);
    }

    fn star(&self) {
        let ray = |fifths: f32, radius: f32| {
            self.centre + radius * Vec2::angled(fifths * TAU / 5.0 - PI / 2.0)
        };
        for point in (0..5_u8).map(f32::from) {
            let kite = vec![
                ray(point, 6.5),
                ray(point + 0.5, 2.8),
                ray(point + 2.5, 2.0),
                ray(point - 0.5, 2.8),
            ];
            self.painter.add(Shape::convex_polygon(kite, self.colour, Stroke::NONE));
        }
    }
}
