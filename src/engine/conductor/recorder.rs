//! Passes what is sent on to the worker's tape, for the last take. Audio thread.

use super::block::Block;
use crate::engine::link::{Link, Message, Priority};
use crate::engine::ruler::Ruler;
use crate::engine::song_clock::SongClock;
use crate::engine::tape::Taped;
use crate::engine::{Event, Host};
use crate::time::Ticks;

#[derive(Default)]
pub(super) struct Recorder {
    /// The time of the take, which runs on through loop wraps.
    ruler: Ruler,
}

impl Recorder {
    pub fn begin_block(&mut self, song: Ruler) {
        self.ruler.take_tempo(song);
    }

    pub fn end_block(&mut self, samples: u32) {
        self.ruler.advance(samples);
    }

    /// Begins a new take, timed from the start of the bar that holds `position`.
    pub fn rewind(
        &mut self,
        position: Ticks,
        clock: &SongClock,
        link: &mut Link,
        block: &mut Block<'_, impl Host>,
    ) {
        let (bars, now) = (clock.bars(), block.now());
        link.send(
            Message::Taped(Taped::Rewind(bars.bar_at(position).start, bars.metre)),
            Priority::High,
            block,
        );
        self.ruler.place(now, clock.ruler().exact(now) - bars.bar_at(position).start.0 as f64);
    }

    /// Passes on what the block has just sent. Outside a take only note-offs go, as their notes
    /// may be on the tape.
    pub fn record(&self, is_a_take: bool, link: &mut Link, block: &mut Block<'_, impl Host>) {
        block.drain_sent(|sample, event, host| {
            if is_a_take || matches!(event, Event::NoteOff(..)) {
                let is_control = matches!(event, Event::Control(..) | Event::SysEx(_));
                let priority = if is_control { Priority::Low } else { Priority::Normal };
                let taped = Taped::Event(self.ruler.nearest(sample), event);
                link.send(Message::Taped(taped), priority, host);
            }
        });
    }
}
