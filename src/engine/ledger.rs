//! Every note that is sounding, passed-through ones included. All events go out through here, so
//! that each note-on gets exactly one note-off. Audio thread.

use super::key_set::KeySet;
use super::{Event, Host};
use crate::midi::{Channel, Control, Expression, Key};
use crate::score::Sound;
use crate::time::Ticks;

/// What ends a note.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Ending {
    At(Ticks),
    /// The note-off of its key on this input channel.
    Input(Channel),
    /// It should have ended, but began on that very sample or the host did not take the note-off.
    Owed,
}

#[derive(Debug, Clone, Copy)]
struct Sounding {
    channel: Channel,
    key: Key,
    ending: Ending,
    /// In samples since the ledger was made.
    since: u64,
}

/// An input note that is sent on.
#[derive(Debug, Clone, Copy)]
pub(super) struct PassedNote {
    pub from: Channel,
    pub to: Channel,
    pub key: Key,
    pub level: f32,
    /// The bar line that it is played for, if a phrase may take over there.
    pub downbeat: Option<Ticks>,
}

/// When what is owed to the host is sent. Sooner is greater.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Retry {
    Never,
    /// The host refused an event.
    NextBlock,
    /// A note was to end on the sample that it began on.
    NextSample,
}

/// A set of channels.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct ChannelSet(u16);

impl FromIterator<Channel> for ChannelSet {
    fn from_iter<I: IntoIterator<Item = Channel>>(channels: I) -> Self {
        Self(channels.into_iter().fold(0, |set, channel| set | 1 << channel.index()))
    }
}

impl ChannelSet {
    pub fn iter(self) -> impl Iterator<Item = Channel> {
        Channel::all().filter(move |channel| self.0 >> channel.index() & 1 == 1)
    }

    fn set(&mut self, channel: Channel, member: bool) {
        self.0 = self.0 & !(1 << channel.index()) | u16::from(member) << channel.index();
    }

    fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

const KEYS: usize = 16 * 128;
/// The level of a note-off that was not played.
const RELEASE: f32 = 0.0;

pub(super) struct Ledger {
    /// Made with room for every key of every channel.
    notes: Vec<Sounding>,
    /// Each key's index in `notes`.
    indices: Box<[Option<u16>; KEYS]>,
    /// No note ends before this.
    next_end: Ticks,
    block_start: u64,
    retry: Retry,
    /// The last bar line that notes were passed through for, and their keys. They may have ended.
    downbeat: Option<(Ticks, KeySet)>,
    pedalled: ChannelSet,
    bent: ChannelSet,
    /// Channels no longer in use, whose pedal and bend have yet to be reset.
    left: ChannelSet,
}

fn slot(channel: Channel, key: Key) -> usize {
    channel.index() * 128 + key.index()
}

impl Ledger {
    pub fn new() -> Self {
        Self {
            notes: Vec::with_capacity(KEYS),
            indices: Box::new([None; KEYS]),
            next_end: Ticks::FOREVER,
            block_start: 0,
            retry: Retry::Never,
            downbeat: None,
            pedalled: ChannelSet::default(),
            bent: ChannelSet::default(),
            left: ChannelSet::default(),
        }
    }

    pub fn end_block(&mut self, samples: u32) {
        self.block_start += u64::from(samples);
    }

    /// Samples since the ledger was made.
    pub fn elapsed(&self, sample: u32) -> u64 {
        self.block_start + u64::from(sample)
    }

    pub fn next_end(&self) -> Ticks {
        self.next_end
    }

    pub fn owes_next_sample(&self) -> bool {
        self.retry == Retry::NextSample
    }

    /// Sends what is owed. What a host refused is tried again once a block.
    pub fn send_owed(&mut self, host: &mut impl Host, sample: u32) {
        if self.owes_next_sample() || (self.retry == Retry::NextBlock && sample == 0) {
            self.retry = Retry::Never;
            self.release_where(host, sample, |note| note.ending == Ending::Owed);
            self.reset_left_channels(host, sample);
        }
    }

    /// Whether the input has already played the phrase's note for `place`, so that striking it
    /// would double it. The input comes first when it is early for a downbeat, or the phrase is
    /// overdue.
    pub fn was_passed_through(&self, sound: &Sound, place: Ticks, is_overdue: bool) -> bool {
        let (channel, key) = (sound.channel, sound.pitch.key);
        let is_passing = |index: usize| matches!(self.notes[index].ending, Ending::Input(_));
        self.downbeat.as_ref().is_some_and(|(at, keys)| *at == place && keys.contains(channel, key))
            || (is_overdue && self.index_of(channel, key).is_some_and(is_passing))
    }

    pub fn play(&mut self, host: &mut impl Host, sample: u32, sound: &Sound, end: Ticks) {
        let (channel, key) = (sound.channel, sound.pitch.key);
        self.next_end = self.next_end.min(end);
        if self.strike(host, sample, (channel, key), sound.velocity.level(), Ending::At(end))
            && sound.pitch.detune != 0
        {
            host.send(
                sample,
                Event::Expression(
                    channel,
                    key,
                    Expression::Tuning,
                    f32::from(sound.pitch.detune) / 100.0,
                ),
            );
        }
    }

    /// Whether a note of the phrase is on this key.
    pub fn is_playing(&self, channel: Channel, key: Key) -> bool {
        self.index_of(channel, key).is_some_and(|it| matches!(self.notes[it].ending, Ending::At(_)))
    }

    /// Lets the input end a note of the phrase, if there is one on this key. Returns whether there is.
    pub fn hand_over(&mut self, channel: Channel, key: Key, from: Channel) -> bool {
        let index = self.index_of(channel, key).filter(|_| self.is_playing(channel, key));
        index.inspect(|&index| self.notes[index].ending = Ending::Input(from)).is_some()
    }

    /// Lets a note of the phrase last until `end` at least.
    pub fn prolong(&mut self, channel: Channel, key: Key, end: Ticks) {
        if let Some(index) = self.index_of(channel, key)
            && let Ending::At(planned) = &mut self.notes[index].ending
        {
            *planned = end.max(*planned);
        }
    }

    pub fn end_note(&mut self, host: &mut impl Host, sample: u32, channel: Channel, key: Key) {
        if let Some(index) = self.index_of(channel, key) {
            self.release(host, sample, index, RELEASE);
        }
    }

    pub fn pass(&mut self, host: &mut impl Host, sample: u32, note: PassedNote) {
        let PassedNote { from, to, key, level, downbeat } = note;
        self.strike(host, sample, (to, key), level, Ending::Input(from));
        if let Some(bar_line) = downbeat {
            self.downbeat.take_if(|(earlier, _)| *earlier != bar_line);
            self.downbeat.get_or_insert((bar_line, KeySet::default())).1.insert(to, key);
        }
    }

    /// The channels on which a key that came in on `from` is being passed.
    pub fn passing(&self, from: Channel, key: Key) -> ChannelSet {
        let mut passing = ChannelSet::default();
        for channel in Channel::all() {
            passing.set(
                channel,
                self.index_of(channel, key)
                    .is_some_and(|index| self.notes[index].ending == Ending::Input(from)),
            );
        }
        passing
    }

    pub fn pass_note_off(
        &mut self,
        host: &mut impl Host,
        sample: u32,
        from: Channel,
        key: Key,
        level: f32,
    ) {
        for channel in self.passing(from, key).iter() {
            if let Some(index) = self.index_of(channel, key) {
                self.release(host, sample, index, level);
            }
        }
    }

    /// All Notes Off, for the passed-through notes of one input channel or of all. A note that
    /// began on the same sample is spared.
    pub fn end_passed(&mut self, host: &mut impl Host, sample: u32, from: Option<Channel>) {
        let now = self.elapsed(sample);
        let ends = |input| from.is_none_or(|from| from == input);
        self.release_where(host, sample, |note| {
            matches!(note.ending, Ending::Input(input) if ends(input)) && note.since < now
        });
    }

    /// All Sound Off, for one output channel. A note that began on the same sample is spared.
    pub fn end_channel(&mut self, host: &mut impl Host, sample: u32, channel: Channel) {
        let now = self.elapsed(sample);
        self.release_where(host, sample, |note| note.channel == channel && note.since < now);
    }

    /// Ends the phrase's notes that are over by `time`.
    pub fn end_played(&mut self, host: &mut impl Host, sample: u32, time: Ticks) {
        self.release_where(
            host,
            sample,
            |note| matches!(note.ending, Ending::At(end) if end <= time),
        );
        let ends = self
            .notes
            .iter()
            .filter_map(|note| if let Ending::At(end) = note.ending { Some(end) } else { None });
        self.next_end = ends.min().unwrap_or(Ticks::FOREVER);
    }

    /// Ends all of the phrase's notes.
    pub fn end_phrase(&mut self, host: &mut impl Host, sample: u32) {
        self.release_where(host, sample, |note| matches!(note.ending, Ending::At(_)));
        (self.next_end, self.downbeat) = (Ticks::FOREVER, None);
    }

    pub fn end_all(&mut self, host: &mut impl Host, sample: u32) {
        self.release_where(host, sample, |_| true);
        (self.next_end, self.downbeat) = (Ticks::FOREVER, None);
    }

    pub fn control(
        &mut self,
        host: &mut impl Host,
        sample: u32,
        channel: Channel,
        control: Control,
    ) {
        if host.send(sample, Event::Control(channel, control)) {
            let is_held = control.let_go().is_some();
            match control {
                Control::Controller(Control::PEDAL, _) => self.pedalled.set(channel, is_held),
                Control::Bend(_) => self.bent.set(channel, is_held),
                _ => {}
            }
        } else if matches!(control, Control::Controller(Control::PEDAL, _) | Control::Bend(_)) {
            // A pedal that is never lifted is a stuck note.
            self.left.set(channel, true);
            self.retry = self.retry.max(Retry::NextBlock);
        }
    }

    /// Lifts the pedal and centres the bend on every channel but those `kept`.
    pub fn leave_channels(&mut self, host: &mut impl Host, sample: u32, kept: ChannelSet) {
        self.left.0 |= ChannelSet(self.pedalled.0 | self.bent.0).without(kept).0;
        self.reset_left_channels(host, sample);
    }

    fn reset_left_channels(&mut self, host: &mut impl Host, sample: u32) {
        if self.left == ChannelSet::default() {
            return;
        }
        let left = std::mem::take(&mut self.left);
        for channel in ChannelSet(left.0 & self.pedalled.0).iter() {
            self.control(host, sample, channel, Control::Controller(Control::PEDAL, 0.0));
        }
        for channel in ChannelSet(left.0 & self.bent.0).iter() {
            self.control(host, sample, channel, Control::Bend(Control::CENTRED));
        }
    }

    fn index_of(&self, channel: Channel, key: Key) -> Option<usize> {
        self.indices[slot(channel, key)].map(usize::from)
    }

    /// Whether a note-on went out. Notes that start together on one key are one, and otherwise the
    /// key is released first.
    fn strike(
        &mut self,
        host: &mut impl Host,
        sample: u32,
        (channel, key): (Channel, Key),
        level: f32,
        ending: Ending,
    ) -> bool {
        let since = self.elapsed(sample);
        if let Some(index) = self.index_of(channel, key) {
            let note = &mut self.notes[index];
            if note.since == since {
                note.ending = match (note.ending, ending) {
                    (Ending::At(earlier), Ending::At(end)) => Ending::At(earlier.max(end)),
                    _ => ending,
                };
                return false;
            }
            if !self.release(host, sample, index, RELEASE) {
                return false;
            }
        }
        let sent = host.send(sample, Event::NoteOn(channel, key, level));
        if sent {
            self.indices[slot(channel, key)] = Some(self.notes.len() as u16);
            self.notes.push(Sounding { channel, key, ending, since });
        }
        sent
    }

    fn release_where(
        &mut self,
        host: &mut impl Host,
        sample: u32,
        ends: impl Fn(&Sounding) -> bool,
    ) {
        for index in (0..self.notes.len()).rev() {
            if ends(&self.notes[index]) {
                self.release(host, sample, index, RELEASE);
            }
        }
    }

    /// Whether the note-off went out. If not, it is owed.
    fn release(&mut self, host: &mut impl Host, sample: u32, index: usize, level: f32) -> bool {
        let Sounding { channel, key, since, .. } = self.notes[index];
        let just_struck = since == self.elapsed(sample);
        if just_struck || !host.send(sample, Event::NoteOff(channel, key, level)) {
            self.notes[index].ending = Ending::Owed;
            let retry = if just_struck { Retry::NextSample } else { Retry::NextBlock };
            self.retry = self.retry.max(retry);
            return false;
        }
        self.notes.swap_remove(index);
        self.indices[slot(channel, key)] = None;
        if let Some(moved) = self.notes.get(index) {
            self.indices[slot(moved.channel, moved.key)] = Some(index as u16);
        }
        true
    }
}
