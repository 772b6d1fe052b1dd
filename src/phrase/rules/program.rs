//! A rule of a `.bmb` program, in guided growth. It is played at Rate at the end of its note, whose
//! start keeps the pattern's first atom, and its colours say what may be grafted on it in turn.

use super::{Proposal, Rule, edit};
use crate::operad::{ColoredPattern, Degree, Monoid, Node};
use crate::phrase::Kind;
use crate::phrase::fit::Degrees;
use crate::phrase::layout::Layout;
use crate::phrase::leaf::{Edit, Effect, Leaf};
use crate::time::{Span, Ticks};

pub(super) struct Program {
    name: String,
    rule: ColoredPattern,
    monoid: Monoid,
}

impl Program {
    pub fn new(name: &str, rule: &ColoredPattern, monoid: Monoid) -> Self {
        Self { name: name.to_owned(), rule: rule.clone(), monoid }
    }

    /// Rate, halved until the pattern fits in `room`.
    fn unit(&self, layout: &Layout, room: Ticks) -> Option<Ticks> {
        let halved =
            |unit: &Ticks| Some(unit.scaled(1, 2)).filter(|&it| it * 3 >= Ticks::SIXTEENTH);
        let atoms = self.rule.pattern().length() as i64;
        std::iter::successors(Some(layout.rate), halved).find(|&unit| unit * atoms <= room)
    }

    /// How far `degree` of the pattern is from the note that it is grafted on.
    fn interval(&self, layout: &Layout, leaf: &Leaf, degree: Degree) -> Option<i64> {
        let own = layout.degree(leaf);
        let interval = self.monoid.product(own, degree).ok()?.0 - own.0;
        Some(layout.theme.instrument.interval(interval)).filter(|it| it.abs() <= i8::MAX.into())
    }
}

impl Rule for Program {
    fn kind(&self) -> Kind {
        Kind::Custom
    }

    fn name(&self, _: bool) -> String {
        self.name.clone()
    }

    fn definition(&self, voices: usize) -> ColoredPattern {
        self.rule.in_voices(voices)
    }

    fn voices(&self) -> usize {
        self.rule.pattern().multiplicity()
    }

    fn sprout(
        &self,
        layout: &Layout,
        leaf: &Leaf,
        node: Node,
        out: &mut Vec<Leaf>,
    ) -> Option<Effect> {
        let (pattern, room) = (self.rule.pattern(), layout.held(leaf));
        let (unit, atoms, end) =
            (self.unit(layout, room)?, pattern.length() as i64, leaf.start + room);
        let time = |slot: i64| if slot == 0 { leaf.start } else { end - unit * (atoms - slot) };
        let intervals = pattern.degrees().map(|degree| self.interval(layout, leaf, degree));
        let all = Degrees::new(intervals.collect::<Option<Vec<_>>>()?);
        let mut notes = Vec::new();
        for (voice, degrees) in pattern.voices().enumerate() {
            let beats =
                Vec::from_iter(degrees.zip(0..).filter_map(|(degree, slot)| Some((degree?, slot))));
            for (input, &(degree, slot)) in beats.iter().enumerate() {
                let span =
                    Span::new(time(slot), beats.get(input + 1).map_or(end, |next| time(next.1)));
                let own = edit::input(leaf, node, input);
                let mut note = if (voice, slot) == (0, 0) {
                    Leaf {
                        gap: span.length(),
                        ..own.lasting(span.length().min(layout.top_length(leaf)))
                    }
                } else {
                    layout.added_to(&own, span)
                };
                let only_voice = (pattern.multiplicity() > 1).then_some(voice as u8);
                note.edit =
                    Edit { voice: only_voice.or(leaf.edit.voice), is_retimed: true, ..note.edit };
                note.bud = note.bud.filter(|_| voice == 0);
                let interval = self.interval(layout, leaf, degree)?;
                if interval != 0 {
                    note = layout.repitched(note, leaf, interval, |palette, from| {
                        let on_the_chord = layout.fitting.as_ref().and_then(|fitting| {
                            let base = fitting.with_pitch(&layout.tones(leaf)[0], from);
                            all.in_a_row(fitting, palette, &base).of(interval)
                        });
                        on_the_chord.unwrap_or(from)
                    })?;
                }
                notes.push(note);
            }
        }
        notes.sort_by_key(|note| note.start);
        let last_start = notes.last().map_or(leaf.start, |note| note.start);
        out.extend(notes);
        Some(edit::effect(layout, Span::new(leaf.start, end), last_start))
    }

    fn suits(&self, _: &Layout, proposal: &Proposal) -> bool {
        proposal.covered.is_none()
    }

    /// It sounds best where it need not hurry.
    fn appeal(&self, layout: &Layout, proposal: &Proposal) -> usize {
        let is_hurried = self.unit(layout, layout.held(proposal.leaf)) != Some(layout.rate);
        if is_hurried { Proposal::BEST / 16 } else { Proposal::BEST }
    }
}
