//! Where the fills go, and which kind suits the seed.

use crate::operad::Chance;
use crate::phrase::layout::Layout;
use crate::phrase::leaf::NoteId;
use crate::phrase::{GrownNote, HandEdit, Kind, NotePlace, Phrase, Recipe, Theme};
use crate::settings::{Ending, FillLength};
use crate::time::{Span, Ticks};

/// What a hand knows a fill by, along with its bar.
const FILL: NoteId = NoteId(0);
/// A line is a bass line if most of its notes are below this key.
const ABOVE_THE_BASS: i64 = 53;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Player {
    Drums,
    Bass,
    Melody,
    Chords,
}

/// What a fill is made from.
pub(super) struct FillSite<'a> {
    pub layout: &'a Layout<'a>,
    pub bar: Span,
    /// The time that a fill may take.
    pub room: Span,
    /// Fill Length is Auto, so it need not take all of that.
    pub may_be_shorter: bool,
    /// The bar's last note is a section's ending, and must stay.
    pub keeps_the_ending: bool,
    pub chance: Chance,
}

/// Notes to take the place of those in `span`.
#[derive(Debug, Clone)]
pub(super) struct Fill {
    pub span: Span,
    pub notes: Vec<GrownNote>,
}

impl Player {
    fn of(theme: &Theme) -> Self {
        let (onsets, tones) = (theme.onsets.len(), theme.all_tones().count());
        let is_low = |&onset: &usize| {
            theme.cents(theme.tones(onset)[0].degree, 0).nearest_key() < ABOVE_THE_BASS
        };
        if !theme.instrument.is_pitched() {
            Self::Drums
        } else if (0..onsets).filter(is_low).count() * 2 > onsets && tones < onsets * 2 {
            Self::Bass
        } else if tones * 2 >= onsets * 3 {
            Self::Chords
        } else {
            Self::Melody
        }
    }
}

impl FillSite<'_> {
    /// All its room, or with Auto one time in `odds` only the last beat.
    pub fn span(&mut self, odds: usize) -> Span {
        let last_beat = Span::new(self.bar.end - self.layout.theme.metre.beat(), self.bar.end);
        if self.may_be_shorter && self.chance.odds(1, odds) {
            last_beat.within(self.room)
        } else {
            self.room
        }
    }
}

impl Phrase {
    /// Where a hand removes the fill of bar `number`, from 0.
    pub(crate) fn fill_place(&self, number: u16) -> NotePlace {
        NotePlace { bar: self.bar_place(number), note: FILL }
    }

    /// Ends every so many bars with a fill, but for the last if that `resolves`.
    pub(super) fn add_fills(&mut self, recipe: &Recipe, layout: &Layout, resolves: bool) {
        let (bar, player, edits) =
            (self.metre.bar(), Player::of(layout.theme), &recipe.material.hand_edits);
        let (bars, first) = (self.length / bar, recipe.bars_before(bar));
        let place = |number: i64| NotePlace { bar: recipe.bar_place(number, bar), note: FILL };
        let has_a_fill = |number: i64| {
            let own = if self.window.is_some() { number } else { number.rem_euclid(bars.max(1)) };
            recipe.ends_in_a_fill(number, bar)
                && edits.iter().all(|it| it != HandEdit::Remove(place(own)))
        };
        let filled: Vec<_> = (0..bars - i64::from(resolves)).filter(|&it| has_a_fill(it)).collect();
        let landings: Vec<_> =
            (0..bars).filter(|&it| player == Player::Drums && has_a_fill(it - 1)).collect();
        self.sort();
        let (mut fills, mut played) = (Vec::new(), Vec::new());
        for number in filled {
            let rerolls = u64::from(edits.rerolls(place(number).bar));
            let mut here = FillSite {
                layout,
                bar: Span::new(bar * number, bar * (number + 1)),
                room: Span::new(
                    bar * (number + 1) - recipe.longest_fill(self.metre),
                    bar * (number + 1),
                ),
                may_be_shorter: recipe.settings.fill_length == FillLength::Auto,
                keeps_the_ending: recipe.settings.ending != Ending::Free
                    && (bar * (number + 1)).is_on(layout.theme.length.ceil(bar)),
                chance: Chance::new(
                    !recipe.stream() ^ ((first + number + 1) as u64) << 44 ^ rerolls << 28,
                ),
            };
            // A few draws find one that this phrase has not had, where there is any.
            let draws =
                std::iter::repeat_with(|| self.draw_fill(player, &mut here)).take(6).flatten();
            if let Some(fill) = draws.min_by_key(|fill| played.contains(&outline(fill))) {
                played.push(outline(&fill));
                fills.push((fill, place(number)));
            }
        }
        for (Fill { span, notes }, place) in fills {
            self.clear(span, |note| player != Player::Drums || layout.is_played_by_hand(note));
            let graft = self.lay_graft(span, Kind::Fill, Some(place));
            self.grown.extend(notes.into_iter().map(|note| GrownNote {
                kind: Kind::Fill,
                graft,
                ..note
            }));
        }
        landings.into_iter().for_each(|number| self.crash(layout, bar * number));
    }

    fn draw_fill(&self, player: Player, place: &mut FillSite) -> Option<Fill> {
        let fill = match player {
            Player::Drums => self.drum_fill(place),
            Player::Bass => self.bass_fill(place),
            Player::Melody => self.melody_fill(place),
            Player::Chords => self.chord_fill(place),
        }?;
        let there = self.grown.iter().filter(|note| fill.span.contains(note.at));
        let is_new =
            outline(&Fill { span: fill.span, notes: there.copied().collect() }) != outline(&fill);
        (is_new && !fill.notes.is_empty()).then_some(fill)
    }

    /// The notes of the last onset before `time`, highest first. The phrase goes round.
    pub(super) fn onset_before(&self, layout: &Layout, time: Ticks) -> Vec<GrownNote> {
        let places = self.grown.iter().map(|note| note.at);
        self.onset(layout, places.clone().filter(|&at| at < time).max().or(places.max()))
    }

    /// The notes of the first onset from `time` on, highest first. The phrase goes round.
    pub(super) fn onset_from(&self, layout: &Layout, time: Ticks) -> Vec<GrownNote> {
        let places = self.grown.iter().map(|note| note.at);
        self.onset(layout, places.clone().filter(|&at| at >= time).min().or(places.min()))
    }

    fn onset(&self, layout: &Layout, at: Option<Ticks>) -> Vec<GrownNote> {
        let mut notes: Vec<_> =
            self.grown.iter().filter(|note| Some(note.at) == at).copied().collect();
        notes.sort_by_key(|note| -layout.pitch_of(note));
        notes.dedup_by_key(|note| layout.pitch_of(note));
        notes
    }
}

/// What tells one fill from another.
fn outline(fill: &Fill) -> Vec<(Ticks, i64, i8)> {
    fill.notes
        .iter()
        .map(|note| (fill.span.end - note.at, note.degree.0, note.accidental))
        .collect()
}
