//! Velocity that follows the Shape, and rises through a fill.

use super::draft::Draft;
use crate::phrase::analysis::Form;
use crate::phrase::terms::Kind;

/// In percent at full Dynamics: how much softer the lowest bar is, and how much louder the highest.
const SOFTER: i64 = 45;
const LOUDER: i64 = 25;

impl Draft<'_> {
    pub fn apply_dynamics(&mut self, form: &Form, amount: u8) {
        for note in &mut self.grown {
            let mut level = form.level_at(note.at);
            let graft = note.graft.map(|graft| self.grafts[graft as usize]);
            // The crash after a fill is no part of its rise.
            if let Some(fill) = graft.filter(|it| it.kind == Kind::Fill && it.host.is_some()) {
                level += 150 * (note.at - fill.span.start).0 / fill.span.length().0.max(1) - 70;
            }
            let percent =
                level * i64::from(amount) * if level < 0 { SOFTER } else { LOUDER } / 10_000;
            note.velocity = note.velocity.scaled((100 + percent) as u8);
        }
    }
}
