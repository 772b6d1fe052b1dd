//! A rule of a `.bmb` program, in guided growth. It is played at Rate at the end of its note, whose
//! start keeps the pattern's first atom, and its colours say what may be grafted on it in turn.

use super::edit;
use super::rule::{Proposal, Rule};
use crate::operad::{BudSystem, ColoredPattern, Degree, Monoid, Node};
use crate::phrase::analysis::Theme;
use crate::phrase::layout::{Degrees, Edit, Effect, Layout, Leaf};
use crate::phrase::recipe::{ProgramText, Recipe};
use crate::phrase::taste;
use crate::phrase::terms::{GrowthError, Kind, Voices};
use crate::settings::CustomGrowth;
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
                        layout.in_a_row(leaf, palette, from, &all, interval).unwrap_or(from)
                    })?;
                }
                notes.push(note);
            }
        }
        notes.sort_by_key(|note| note.start);
        let last_start = notes.last().map_or(leaf.start, |note| note.start);
        out.extend(notes);
        Some(layout.place_edit(Span::new(leaf.start, end), last_start))
    }

    fn suits(&self, _: &Layout, proposal: &Proposal) -> bool {
        proposal.covered.is_none()
    }

    /// It sounds best where it need not hurry.
    fn appeal(&self, layout: &Layout, proposal: &Proposal) -> usize {
        let is_hurried = self.unit(layout, layout.held(proposal.leaf)) != Some(layout.rate);
        if is_hurried { Proposal::BEST / taste::rarer::HURRIED_PROGRAM } else { Proposal::BEST }
    }
}

/// The bud system of the recipe's program, over its seed.
pub(crate) fn program_system(recipe: &Recipe, theme: &Theme) -> Result<BudSystem, GrowthError> {
    let example =
        (recipe.settings.custom_growth == CustomGrowth::AsGrowth).then(ProgramText::example);
    let program =
        recipe.material.program.as_deref().or(example.as_ref()).ok_or(GrowthError::NoProgram)?;
    let seed = theme.pattern()?;
    let system = crate::bmb::Program::parse(&program.text)
        .and_then(|parsed| parsed.system(&seed, recipe.stream()))
        .map_err(|fault| GrowthError::InProgram { program: program.name.clone(), fault })?;
    if system.multiplicity() > Voices::MAX {
        return Err(GrowthError::TooManyVoices { program: program.name.clone() });
    }
    Ok(system)
}
