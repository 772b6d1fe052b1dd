//! Where the fills go, and which kind suits the seed.

use super::line_fill::{Run, Way};
use super::onsets::Onsets;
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
    pub onsets: &'a Onsets<'a>,
    pub bar: Span,
    /// The time that a fill may take.
    pub room: Span,
    /// Fill Length is Auto, so it need not take all of that.
    pub may_be_shorter: bool,
    /// The bar's last note is a section's ending, and must stay.
    pub keeps_the_ending: bool,
    pub chance: Chance,
    /// The runs that earlier draws for this bar have worked out.
    pub ways: Vec<(Way, Vec<Run>)>,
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
        let landings = (0..bars).filter(|&it| has_a_fill(it - 1)).map(|it| bar * it).collect();
        self.sort();
        let onsets = Onsets::of(self, layout);
        let (mut fills, mut played) = (Vec::new(), Vec::new());
        for number in filled {
            let rerolls = u64::from(edits.rerolls(place(number).bar));
            let mut here = FillSite {
                layout,
                onsets: &onsets,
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
                ways: Vec::new(),
            };
            // A few draws find one that this phrase has not had, where there is any.
            let draws = std::iter::repeat_with(|| self.draw_fill(player, &mut here));
            let mut draws = draws.take(6).flatten();
            let Some(first) = draws.next() else { continue };
            let is_fresh = |fill: &Fill| !played.contains(&outline(fill.span, &fill.notes));
            let fill = if is_fresh(&first) { first } else { draws.find(is_fresh).unwrap_or(first) };
            played.push(outline(fill.span, &fill.notes));
            fills.push((fill, place(number)));
        }
        let spans = Vec::from_iter(fills.iter().map(|(fill, _)| fill.span));
        self.clear(&spans, |note| player != Player::Drums || layout.is_played_by_hand(note));
        for (Fill { span, notes }, place) in fills {
            let graft = self.lay_graft(span, Kind::Fill, Some(place));
            self.grown.extend(notes.into_iter().map(|note| GrownNote {
                kind: Kind::Fill,
                graft,
                ..note
            }));
        }
        if player == Player::Drums {
            self.add_crashes(layout, landings);
        }
    }

    fn draw_fill(&self, player: Player, place: &mut FillSite) -> Option<Fill> {
        let fill = match player {
            Player::Drums => self.drum_fill(place),
            Player::Bass => self.bass_fill(place),
            Player::Melody => self.melody_fill(place),
            Player::Chords => self.chord_fill(place),
        }?;
        let Fill { span, notes } = &fill;
        let is_new = place.onsets.count_in(*span) != notes.len()
            || outline(*span, place.onsets.within(*span)) != outline(*span, notes);
        (is_new && !notes.is_empty()).then_some(fill)
    }
}

/// What tells the `notes` of one fill from those of another.
fn outline<'a>(
    span: Span,
    notes: impl IntoIterator<Item = &'a GrownNote>,
) -> Vec<(Ticks, i64, i8)> {
    notes.into_iter().map(|note| (span.end - note.at, note.degree.0, note.accidental)).collect()
}
