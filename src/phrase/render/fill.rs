//! A fill, and the place that it is made for.

use super::onsets::Onsets;
use crate::operad::Chance;
use crate::phrase::layout::Layout;
use crate::phrase::terms::GrownNote;
use crate::time::Span;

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
}

/// Notes to take the place of those in `span`.
#[derive(Debug, Clone)]
pub(super) struct Fill {
    pub span: Span,
    pub notes: Vec<GrownNote>,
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
