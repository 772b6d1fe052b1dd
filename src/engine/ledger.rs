//! Every note that is sounding, passed-through ones included. All events go out through here, so
//! that each note-on gets exactly one note-off. Audio thread.

use super::{Event, Expression, Host};
use crate::midi::{Channel, Control, Key};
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
    /// Each key's place in `notes`.
    places: Box<[Option<u16>; KEYS]>,
    /// No note ends before this.
    next_end: Ticks,
    block_start: u64,
    /// A note-off is owed on the next sample.
    hurried: bool,
    /// Something is owed on the next block.
    in_debt: bool,
    pedalled: ChannelSet,
    bent: ChannelSet,
    /// Their pedal and bend have yet to be let go.
    left: ChannelSet,
}

fn slot(channel: Channel, key: Key) -> usize {
    channel.index() * 128 + key.index()
}

impl Ledger {
    pub fn new() -> Self {
        Self {
            notes: Vec::with_capacity(KEYS),
            places: Box::new([None; KEYS]),
            next_end: Ticks::FOREVER,
            block_start: 0,
            hurried: false,
            in_debt: false,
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

    pub fn is_hurried(&self) -> bool {
        self.hurried
    }

    /// Sends what is owed. What a host refused is tried again once a block.
    pub fn pay(&mut self, host: &mut impl Host, sample: u32) {
        if self.hurried || (self.in_debt && sample == 0) {
            (self.hurried, self.in_debt) = (false, false);
            self.release_where(host, sample, |note| note.ending == Ending::Owed);
            self.let_go(host, sample);
        }
    }

    /// Whether a note that was passed through is sounding on the key of `sound`.
    pub fn is_passing(&self, sound: &Sound) -> bool {
        self.place(sound.channel, sound.pitch.key)
            .is_some_and(|place| matches!(self.notes[place].ending, Ending::Input(_)))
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

    /// Passes a note that came in on `from` out on `to`.
    pub fn pass(
        &mut self,
        host: &mut impl Host,
        sample: u32,
        (from, to): (Channel, Channel),
        key: Key,
        level: f32,
    ) {
        self.strike(host, sample, (to, key), level, Ending::Input(from));
    }

    /// The channels on which a key that came in on `from` is being passed.
    pub fn passing(&self, from: Channel, key: Key) -> ChannelSet {
        let mut passing = ChannelSet::default();
        for channel in Channel::all() {
            passing.set(
                channel,
                self.place(channel, key)
                    .is_some_and(|place| self.notes[place].ending == Ending::Input(from)),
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
            self.place(channel, key)
                .into_iter()
                .for_each(|place| _ = self.release(host, sample, place, level));
        }
    }

    /// Ends what came in on one channel or on any, but for a downbeat that came with the order.
    pub fn end_passed(&mut self, host: &mut impl Host, sample: u32, from: Option<Channel>) {
        let now = self.elapsed(sample);
        let ends = |input| from.is_none_or(|from| from == input);
        self.release_where(host, sample, |note| {
            matches!(note.ending, Ending::Input(input) if ends(input)) && note.since < now
        });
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

    pub fn end_all(&mut self, host: &mut impl Host, sample: u32) {
        self.release_where(host, sample, |_| true);
        self.next_end = Ticks::FOREVER;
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
            self.in_debt = true;
        }
    }

    /// Lifts the pedal and centres the bend on every channel but those `kept`.
    pub fn leave_channels(&mut self, host: &mut impl Host, sample: u32, kept: ChannelSet) {
        self.left.0 |= ChannelSet(self.pedalled.0 | self.bent.0).without(kept).0;
        self.let_go(host, sample);
    }

    fn let_go(&mut self, host: &mut impl Host, sample: u32) {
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

    fn place(&self, channel: Channel, key: Key) -> Option<usize> {
        self.places[slot(channel, key)].map(usize::from)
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
        if let Some(place) = self.place(channel, key) {
            let note = &mut self.notes[place];
            if note.since == since {
                note.ending = match (note.ending, ending) {
                    (Ending::At(earlier), Ending::At(end)) => Ending::At(earlier.max(end)),
                    _ => ending,
                };
                return false;
            }
            if !self.release(host, sample, place, RELEASE) {
                return false;
            }
        }
        let sent = host.send(sample, Event::NoteOn(channel, key, level));
        if sent {
            self.places[slot(channel, key)] = Some(self.notes.len() as u16);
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
        for place in (0..self.notes.len()).rev() {
            if ends(&self.notes[place]) {
                self.release(host, sample, place, RELEASE);
            }
        }
    }

    /// Whether the note-off went out. If not, it is owed.
    fn release(&mut self, host: &mut impl Host, sample: u32, place: usize, level: f32) -> bool {
        let Sounding { channel, key, since, .. } = self.notes[place];
        let just_struck = since == self.elapsed(sample);
        if just_struck || !host.send(sample, Event::NoteOff(channel, key, level)) {
            self.notes[place].ending = Ending::Owed;
            self.hurried |= just_struck;
            self.in_debt = true;
            return false;
        }
        self.notes.swap_remove(place);
        self.places[slot(channel, key)] = None;
        if let Some(moved) = self.notes.get(place) {
            self.places[slot(moved.channel, moved.key)] = Some(place as u16);
        }
        true
    }
}
