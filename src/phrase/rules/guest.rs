//! A part of a guest, spliced into the seed. It is grafted on the last note before its place, which
//! stays as its first input.

use std::sync::Arc;

use super::edit;
use super::rule::Rule;
use crate::operad::{ColoredPattern, Error, MultiPattern, Node};
use crate::phrase::analysis::{GuestPart, Theme};
use crate::phrase::layout::{Edit, Effect, Layout, Leaf};
use crate::phrase::terms::{Kind, NoteId};
use crate::time::{Span, Ticks};

pub(super) struct Guest {
    part: GuestPart,
    number: Option<usize>,
    pattern: Arc<MultiPattern>,
}

impl Guest {
    pub fn new(part: &GuestPart, theme: &Theme) -> Result<Self, Error> {
        let guest = &theme.guests[usize::from(part.guest)];
        let degrees = part.onsets.clone().map(|it| guest.theme.tones(it)[0].degree.0 + part.shift);
        let pattern = edit::pattern(&Vec::from_iter([0].into_iter().chain(degrees).map(Some)))?;
        Ok(Self { part: part.clone(), number: guest.number, pattern })
    }
}

impl Rule for Guest {
    fn kind(&self) -> Kind {
        Kind::Guest
    }

    fn name(&self, _: bool) -> String {
        self.number.map_or("contrast".into(), |number| format!("guest{number}"))
    }

    fn definition(&self, voices: usize) -> ColoredPattern {
        edit::definition(&self.pattern, voices)
    }

    fn sprout(
        &self,
        layout: &Layout,
        leaf: &Leaf,
        node: Node,
        out: &mut Vec<Leaf>,
    ) -> Option<Effect> {
        let GuestPart { guest, shift, goes_on, .. } = self.part;
        let drift = Ticks(leaf.drift.into());
        let span = Span::new(self.part.span.start + drift, self.part.span.end + drift);
        let host = Leaf { bud: Some(node.input(0)), ..*leaf };
        if leaf.start < span.start && leaf.guest == Some(guest) {
            out.push(host);
        } else if leaf.start < span.start {
            out.push(ending_by(layout, host, span.start));
        } else if leaf.start < span.end {
            out.push(Leaf { start: span.start, entry: span.start, ..host.as_a_rest() });
        }
        let (line, first) = (layout.theme.line_of(Some(guest)), out.len());
        out.extend(self.part.onsets.clone().zip(1..).map(|(onset, input)| {
            let in_section = self.part.delay + line.step * line.onsets[onset].slot;
            Leaf {
                bud: Some(node.input(input)),
                id: NoteId(u32::MAX - u32::from(guest)).child(in_section.0 as u32),
                guest: Some(guest),
                onset: onset as u16,
                shift,
                nudge: 0,
                is_added: true,
                start: in_section + drift,
                entry: in_section + drift,
                gap: line.step * line.gap(onset),
                edit: Edit::default(),
                ..*leaf
            }
        }));
        // It is fitted as if it ended here, so that its pitches are the same at every Blend.
        let mut cut: Vec<_> =
            out[first..].iter().map(|&note| ending_by(layout, note, span.end)).collect();
        layout.settle(&mut cut);
        for (note, cut) in out[first..].iter_mut().zip(cut) {
            *note = if goes_on { Leaf { nudge: cut.nudge, ..*note } } else { cut };
        }
        out.extend((leaf.start >= span.end).then_some(host));
        Some(Effect { is_a_splice: true, ..Effect::covering(span) })
    }
}

/// `leaf`, cut where another line takes over.
fn ending_by(layout: &Layout, leaf: Leaf, end: Ticks) -> Leaf {
    let (room, length) = (end - leaf.start, layout.top_length(&leaf));
    let leaf = Leaf { gap: leaf.gap.min(room), ..leaf };
    if length <= room {
        return leaf;
    }
    let cut = leaf.lasting(room);
    Leaf {
        edit: Edit { lower_longer: leaf.edit.lower_longer + (room - length).0 as i32, ..cut.edit },
        ..cut
    }
}
