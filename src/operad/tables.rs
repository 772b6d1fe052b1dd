//! A system's rules as growth and evaluation look them up, once for each graft.
//!
//! A system may name huge rules that are never grafted, and one rule many times. So whatever is as
//! large as a rule is worked out only when it is first needed.

use std::sync::OnceLock;

use super::{Bud, Color, ColoredPattern, Degree, Node, RuleId};

#[derive(Debug)]
pub(super) struct Tables {
    rows: Vec<Row>,
    /// The rules, sorted by their output colours.
    by_color: Vec<Member>,
    /// No tree is deep enough for a sum of such degrees to overflow.
    pub has_small_degrees: bool,
}

/// A rule in its group.
#[derive(Debug, Clone, Copy)]
pub(super) struct Member {
    pub rule: RuleId,
    pub size: Size,
    output: Color,
    /// How many rules have that colour, from this one on.
    count: u32,
}

#[derive(Debug)]
pub(super) struct Row {
    pub size: Size,
    pub is_in_unison: bool,
    rule: ColoredPattern,
    live_inputs: OnceLock<LiveInputs>,
    beats: OnceLock<Vec<Beat>>,
}

/// Of one voice of a rule.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Size {
    pub length: usize,
    pub arity: usize,
}

/// The rules of one output colour. There is at least one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Group(u32);

/// A bud that some rule fits, and the group of those rules. The two share a word, so that several
/// are copied at once.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct LiveBud(u64);

/// Those of a rule whose inputs are counted from 0, in batches. The last batch is filled up, and
/// there is at least one.
#[derive(Debug)]
struct LiveInputs {
    batches: Vec<[LiveBud; 8]>,
    count: usize,
}

/// A degree of a rule, and where it is.
#[derive(Debug, Clone, Copy)]
pub(super) struct Beat {
    pub voice: u32,
    pub offset: u32,
    pub degree: Degree,
}

impl Tables {
    pub fn new(rules: &[ColoredPattern]) -> Self {
        let member = |(id, rule): (_, &ColoredPattern)| Member {
            rule: RuleId(id),
            size: Size::of(rule),
            output: rule.output(),
            count: 0,
        };
        let mut by_color = Vec::from_iter((0..).zip(rules).map(member));
        by_color.sort_by_key(|member| member.output);
        for group in by_color.chunk_by_mut(|a, b| a.output == b.output) {
            group.iter_mut().rev().zip(1..).for_each(|(member, count)| member.count = count);
        }
        let has_small_degrees = rules.iter().all(ColoredPattern::has_small_degrees);
        Self { rows: rules.iter().map(Row::new).collect(), by_color, has_small_degrees }
    }

    pub fn row(&self, rule: RuleId) -> &Row {
        &self.rows[rule.0 as usize]
    }

    /// The rules that can be grafted on an input of this colour.
    pub fn fitting(&self, color: Color) -> Option<Group> {
        let first = self.by_color.partition_point(|member| member.output < color);
        (self.by_color.get(first)?.output == color).then_some(Group(first as u32))
    }

    /// In the system's order.
    pub fn members(&self, group: Group) -> &[Member] {
        let members = &self.by_color[group.number()..];
        &members[..members[0].count as usize]
    }

    /// Adds the inputs of `node` that some rule fits to `live`.
    #[inline(always)]
    pub fn add_live_inputs(&self, node: Node, live: &mut Vec<LiveBud>) {
        let row = self.row(node.rule);
        let inputs = row.live_inputs.get().unwrap_or_else(|| self.find_live_inputs(row));
        let (first, before) = (u64::from(node.input(0).0), live.len());
        // Chance has chosen the rule, so a loop that is as long as it has inputs would be slow.
        for batch in &inputs.batches {
            live.extend(batch.iter().map(|input| LiveBud(input.0 + first)));
        }
        live.truncate(before + inputs.count);
    }

    #[cold]
    fn find_live_inputs<'a>(&self, row: &'a Row) -> &'a LiveInputs {
        row.live_inputs.get_or_init(|| {
            let live = |(index, &color)| Some(LiveBud::new(Bud(index), self.fitting(color)?));
            let live = Vec::from_iter((0..).zip(row.rule.inputs()).filter_map(live));
            let mut batches = vec![[LiveBud::default(); 8]; live.len().div_ceil(8).max(1)];
            batches.as_flattened_mut()[..live.len()].copy_from_slice(&live);
            LiveInputs { batches, count: live.len() }
        })
    }
}

impl LiveBud {
    pub fn new(bud: Bud, group: Group) -> Self {
        Self(u64::from(group.0) << 32 | u64::from(bud.0))
    }

    pub fn bud(self) -> Bud {
        Bud(self.0 as u32)
    }

    pub fn group(self) -> Group {
        Group((self.0 >> 32) as u32)
    }
}

impl Group {
    /// Tells it from the other groups, and is less than the number of rules.
    pub fn number(self) -> usize {
        self.0 as usize
    }
}

impl Size {
    pub fn of(rule: &ColoredPattern) -> Self {
        Self { length: rule.pattern().length(), arity: rule.inputs().len() }
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            length: self.length.saturating_add(other.length),
            arity: self.arity.saturating_add(other.arity),
        }
    }

    pub fn times(self, count: usize) -> Self {
        Self { length: self.length.saturating_mul(count), arity: self.arity.saturating_mul(count) }
    }
}

impl Row {
    fn new(rule: &ColoredPattern) -> Self {
        Self {
            size: Size::of(rule),
            is_in_unison: rule.is_in_unison(),
            rule: rule.clone(),
            live_inputs: OnceLock::new(),
            beats: OnceLock::new(),
        }
    }

    /// Voice after voice.
    #[inline]
    pub fn beats(&self) -> &[Beat] {
        self.beats.get().map_or_else(|| self.find_beats(), Vec::as_slice)
    }

    #[cold]
    fn find_beats(&self) -> &[Beat] {
        let beats = (0..).zip(self.rule.pattern().voices()).flat_map(|(voice, atoms)| {
            let beat =
                move |(offset, atom): (_, Option<_>)| Some(Beat { voice, offset, degree: atom? });
            (0..).zip(atoms).filter_map(beat)
        });
        self.beats.get_or_init(|| beats.collect())
    }
}
