//! An awkward but honest host. Once the seed has been heard it seeks, loops, changes tempo,
//! automates and plays keys, and keeps the story of that for the promises to be checked against.

use std::collections::BTreeMap;

use super::chaos::any_value;
use super::phrases::Phrases;
use super::rig::Rig;
use super::story::Story;
use super::{promises, songs};
use crate::document::Document;
use crate::engine::{Event, Transport};
use crate::harmony::Chord;
use crate::midi::{Channel, Key, PlayedNote};
use crate::operad::Chance;
use crate::settings::{
    Apply, Automatic, ChordsFrom, Evolve, Fit, Input, PARAMETERS, Role, Settings, System,
};
use crate::time::{Metre, Span, Ticks};

pub const INPUTS: [Input; 5] =
    [Input::Latch, Input::WhilePlaying, Input::Follow, Input::Hold, Input::Keys];

/// How a host goes round a loop.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Wrap {
    AtABlockEdge,
    /// It says nothing until the next block.
    InsideABlock,
    /// With a transport event, after which the framework's position is too far ahead.
    WithAnEvent,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Act {
    Seek,
    Loop,
    StopAndSeek,
    Tempo,
    Automate,
    /// Only with Keys, which plays on.
    Stop,
    /// Presses a key, or releases it if it is down.
    Toggle(Key),
    /// Presses a key, even if it is down.
    Press(Key),
    /// Plays a chord in place of the last, and strikes a key on the same sample.
    Chord(Key),
}

/// When the keys moved, in samples.
#[derive(Default)]
struct Hand {
    pressed: BTreeMap<Key, u64>,
    /// A key for each press that came while it was down. Each gets a note-off when it is lifted.
    overlaps: Vec<Key>,
    last_lift: Option<u64>,
    /// The phrase goes back to a key that is still held, unless that is lifted first.
    falls_back_at: Option<u64>,
}

struct Session<'a> {
    rig: &'a mut Rig,
    notes: &'a [PlayedNote],
    metre: Metre,
    wrap: Wrap,
    is_playing: bool,
    /// In ticks.
    position: f64,
    tempo: f64,
    looped: Option<Span>,
    /// The first position whose input has not been sent, and the track's notes that are down.
    unsent: Ticks,
    held: Vec<PlayedNote>,
    /// With Keys: those that are down, oldest first, and the next to go down or up.
    keys: Vec<Key>,
    hand: Hand,
    next_key: Option<(Key, bool)>,
    /// With Keys and a song that stays stopped: the live chord's keys, and those to come with the
    /// next key.
    plays_chords: bool,
    chord: &'static [i64],
    next_chord: Option<(&'static [i64], bool)>,
    input: Vec<(u32, Event)>,
    story: Story,
}

pub fn run(rig: &mut Rig, chance: &mut Chance) {
    let metre: Metre = chance.pick(&["4/4", "4/4", "3/4", "6/8", "7/8"]).unwrap().parse().unwrap();
    let input = chance.pick(&INPUTS).unwrap();
    let apply = chance.pick(&[Apply::Step, Apply::Beat, Apply::Bar, Apply::Phrase]).unwrap();
    let notes = songs::song(metre, input, chance);
    let is_quantized = notes.iter().all(|note| note.start.is_on(Ticks::EIGHTH));
    let evolve = if is_quantized && chance.odds(1, 2) { Evolve::Every1 } else { Evolve::Off };
    let (seed_length, thru) = (songs::seed_length(input), Automatic::Off);
    rig.settings = Settings { input, apply, evolve, seed_length, thru, ..Settings::default() };
    let has_chords = chance.odds(1, 2);
    if has_chords {
        rig.settings.chords_from = ChordsFrom::Channel(songs::CHORDS);
        rig.settings.fit = chance.pick(&[Fit::AddedNotes, Fit::Nearest, Fit::Root]).unwrap();
    }
    let chords =
        if has_chords && input != Input::Keys { songs::chords(metre, chance) } else { Vec::new() };
    let mut track = [&notes[..], &chords].concat();
    track.sort_unstable();
    rig.shared.load(Document::default(), &rig.settings);
    let mut session = Session {
        story: Story::new(rig.elapsed, rig.settings),
        rig,
        notes: &track,
        metre,
        wrap: chance.pick(&[Wrap::AtABlockEdge, Wrap::InsideABlock, Wrap::WithAnEvent]).unwrap(),
        is_playing: true,
        position: 0.0,
        tempo: 480.0,
        looped: None,
        unsent: Ticks::ZERO,
        held: Vec::new(),
        keys: Vec::new(),
        hand: Hand::default(),
        next_key: None,
        plays_chords: has_chords && input == Input::Keys,
        chord: &[],
        next_chord: None,
        input: Vec::new(),
    };
    session.give_the_seed();
    session.perform(40.0, chance);

    let Session { rig, story, .. } = session;
    assert_eq!(rig.shared.take_trouble(), None);
    assert!(!rig.heard.is_empty());
    promises::check(&story, Phrases::new(&notes, &chords, metre), &mut rig.heard);
}

impl Session<'_> {
    fn speed(&self) -> f64 {
        self.tempo * 16.0 / self.rig.sample_rate
    }

    fn plays_keys(&self) -> bool {
        self.rig.settings.input == Input::Keys
    }

    /// Plays the first window, or the whole song where it is remembered or has chords. Nothing is promised for that.
    fn give_the_seed(&mut self) {
        let Settings { input, seed_length, .. } = self.rig.settings;
        let has_chords = self.notes.iter().any(|note| note.channel == songs::CHORDS);
        let bars =
            if !input.keeps_its_seed() || has_chords { songs::BARS } else { seed_length.into() };
        while self.position < (self.metre.bar() * bars).0 as f64 {
            self.block(self.rig.largest_block);
        }
        self.stop_everything();
        self.rig.heard.clear();
        self.story = Story::new(self.rig.elapsed, self.rig.settings);
    }

    fn perform(&mut self, seconds: f64, chance: &mut Chance) {
        self.tempo = 120.0;
        self.seek(Ticks::ZERO);
        if self.plays_keys() {
            self.notes = &[];
            self.is_playing = !self.plays_chords;
            self.act(Act::Press(Key::MIDDLE_C), chance);
        }
        let (end, mut next_act) = (self.rig.seconds() + seconds, self.rig.seconds() + 0.2);
        // Acts fall between ticks, so that there is no doubt which side of one a note is on.
        while self.rig.seconds() < end || !self.story.is_between_ticks(0.0) {
            let near_the_end = self.position > (self.metre.bar() * (songs::BARS - 4)).0 as f64;
            if self.story.is_between_ticks(0.0) && (self.rig.seconds() > next_act || near_the_end) {
                let act = if near_the_end { Act::Seek } else { self.any_act(chance) };
                self.act(act, chance);
                // Some changes come in a burst, as from a knob that is turned.
                let longest = if act == Act::Automate && chance.odds(1, 3) { 100 } else { 3000 };
                next_act = self.rig.seconds() + chance.below(longest) as f64 / 1000.0;
            }
            let samples = self.rig.any_block(chance);
            self.block(samples);
        }
        self.stop_everything();
    }

    fn any_act(&self, chance: &mut Chance) -> Act {
        let key = Key::clamped(chance.pick(&[53, 60, 61, 67]).unwrap());
        match chance.below(if self.plays_keys() { 16 } else { 10 }) {
            0..3 if self.plays_chords => Act::Chord(key),
            0 => Act::Seek,
            1 => Act::Loop,
            2 => Act::StopAndSeek,
            3 | 4 => Act::Tempo,
            5..10 => Act::Automate,
            10 => Act::Stop,
            11 => Act::Press(key),
            _ => Act::Toggle(key),
        }
    }

    fn act(&mut self, act: Act, chance: &mut Chance) {
        if super::number_from("BUDWOOD_EPISODE").is_some() {
            let Self { position, tempo, looped, wrap, .. } = *self;
            let (sample, revision) = (self.rig.elapsed, self.rig.shared.revision().0);
            println!(
                "{sample}: {act:?} at {position:.1}, {tempo} bpm, {looped:?} {wrap:?}, r{revision}"
            );
        }
        match act {
            Act::Seek | Act::Loop | Act::StopAndSeek => self.move_on(act, chance),
            Act::Tempo => self.tempo = 50.0 + chance.below(1500) as f64 / 10.0,
            Act::Automate => self.automate(chance),
            Act::Stop => self.stop(),
            Act::Toggle(key) => self.next_key = Some((key, !self.keys.contains(&key))),
            Act::Press(key) => self.next_key = Some((key, true)),
            Act::Chord(key) => {
                self.next_chord = Some((chance.pick(&songs::GRIPS).unwrap(), chance.odds(1, 2)));
                self.next_key = Some((key, true));
            }
        }
    }

    fn move_on(&mut self, act: Act, chance: &mut Chance) {
        let (bar, Settings { input, seed_length, .. }) = (self.metre.bar(), self.rig.settings);
        // A loop that is not made of whole windows would be a new seed, unless it is silent.
        let any_bar = Span::tile(Ticks::ZERO, bar, bar * chance.below(16) as i64);
        let span = if !self
            .notes
            .iter()
            .any(|it| it.channel != songs::CHORDS && any_bar.contains(it.start))
            && input == Input::WhilePlaying
        {
            any_bar
        } else {
            let grid =
                if input.keeps_its_seed() { Ticks::EIGHTH } else { bar * seed_length.into() };
            let start = (any_bar.start + Ticks(chance.below(4000) as i64)).floor(grid);
            Span::new(start, start + grid * (1 + chance.below(4) as i64))
        };
        let target = span.start + Ticks(chance.pick(&[0, 0, 240, 333]).unwrap());
        let looped = (act == Act::Loop).then_some(span);
        // A seek of less than a block cannot be told from jitter.
        let too_near = (target.0 as f64 - self.position).abs()
            < 1000.0 + looped.map_or(0.0, |looped| looped.length().0 as f64);
        if act == Act::StopAndSeek || too_near {
            self.stop();
        }
        self.looped = looped;
        self.seek(target);
    }

    fn automate(&mut self, chance: &mut Chance) {
        let shaping =
            PARAMETERS.iter().filter(|it| matches!(it.role, Role::Growth | Role::Voicing));
        let parameter = chance.pick(&shaping.collect::<Vec<_>>()).unwrap();
        let mut settings = self.rig.settings;
        // Few parameters move a note, so those that do get more than their share.
        match chance.below(8) {
            0 => settings.swing = chance.pick(&[50, 62, 75]).unwrap(),
            1 => settings.quantize = chance.pick(&[0, 100]).unwrap(),
            _ => parameter.set(&mut settings, any_value(parameter, chance)),
        }
        if settings.system != System::Custom
            && settings.evolve == self.rig.settings.evolve
            && settings != self.rig.settings
        {
            if super::number_from("BUDWOOD_EPISODE").is_some() {
                let moved =
                    PARAMETERS.iter().filter(|it| it.get(&settings) != it.get(&self.rig.settings));
                moved.for_each(|it| println!("    {} = {}", it.name, it.show(&settings)));
            }
            self.rig.settings = settings;
            self.story.change(settings);
        }
    }

    fn stop_everything(&mut self) {
        self.input.extend(
            self.keys
                .drain(..)
                .chain(self.hand.overlaps.drain(..))
                .map(|it| (0, Event::NoteOff(Channel::FIRST, it, 0.0))),
        );
        (self.next_key, self.hand.falls_back_at) = (None, None);
        self.story.stop();
        self.stop();
        assert!(self.rig.sounding.is_empty(), "stuck: {:?}", self.rig.sounding);
    }

    fn stop(&mut self) {
        self.release_track(0);
        if !self.plays_keys() {
            self.story.stop();
        } else if self.is_playing {
            self.story.cut();
        }
        self.is_playing = false;
        self.block(8);
    }

    fn seek(&mut self, target: Ticks) {
        (self.position, self.is_playing) = (target.0 as f64, true);
        self.jump(0, target);
    }

    fn jump(&mut self, sample: u32, target: Ticks) {
        self.release_track(sample);
        self.unsent = target;
        if self.plays_keys() {
            self.story.cut();
        } else {
            self.story.play_song(self.position, self.looped);
        }
    }

    fn release_track(&mut self, sample: u32) {
        self.input.extend(
            self.held.drain(..).map(|note| (sample, Event::NoteOff(note.channel, note.key, 0.0))),
        );
    }

    fn transport(&self, position: f64) -> Transport {
        Transport {
            playing: self.is_playing,
            position: Some(position / 960.0),
            tempo: Some(self.tempo),
            metre: Some(self.metre),
            looped: self.looped.map(|looped| (looped.start.quarters(), looped.end.quarters())),
            ..Transport::default()
        }
    }

    fn block(&mut self, samples: u32) {
        let transport = self.transport(self.position);
        let to_the_end =
            |looped: Span| ((looped.end.0 as f64 - self.position) / self.speed()).round() as u32;
        let Some((looped, before)) = self
            .looped
            .map(|looped| (looped, to_the_end(looped)))
            .filter(|&(_, before)| before < samples && self.is_playing)
        else {
            self.run_on(0, samples, None);
            return self.deliver(samples, &transport);
        };
        self.run_on(0, before, Some(looped.end));
        self.position -= looped.length().0 as f64;
        if self.wrap == Wrap::InsideABlock {
            self.jump(before, looped.start);
            self.run_on(before, samples, None);
            return self.deliver(samples, &transport);
        }
        self.deliver(before, &transport);
        self.jump(0, looped.start);
        let counted_twice =
            if self.wrap == Wrap::WithAnEvent { f64::from(before) * self.speed() } else { 0.0 };
        let transport = self.transport(self.position + counted_twice);
        self.run_on(0, samples - before, None);
        self.deliver(samples - before, &transport);
    }

    /// Moves on over some samples of the coming block. The track plays exactly to `until`, if
    /// given.
    fn run_on(&mut self, from: u32, to: u32, until: Option<Ticks>) {
        if self.is_playing {
            self.play_track(from, to, until);
        }
        let (speed, end) = (self.speed(), self.story.sample() + u64::from(to - from));
        if self.hand.falls_back_at.is_some_and(|due| due < end) {
            return self.advance(to - from);
        }
        let is_clear = |it: &u32| self.story.is_between_ticks(f64::from(it - from) * speed);
        let key =
            self.next_key.and_then(|key| Some((key, (from.midpoint(to)..to).find(is_clear)?)));
        let Some(((key, is_down), sample)) = key else {
            return self.story.advance(to - from, speed);
        };
        self.story.advance(sample - from, speed);
        self.play_key(sample, key, is_down);
        self.advance(to - sample);
    }

    /// Moves the story on, through the end of any wait for a lifting hand.
    fn advance(&mut self, mut samples: u32) {
        let now = self.story.sample();
        if let Some(due) = self.hand.falls_back_at.take_if(|due| *due < now + u64::from(samples)) {
            self.story.advance((due - now) as u32, self.speed());
            self.play_newest_key();
            samples -= (due - now) as u32;
        }
        self.story.advance(samples, self.speed());
    }

    fn play_track(&mut self, from: u32, to: u32, until: Option<Ticks>) {
        let (start, speed) = (self.position, self.speed());
        self.position += f64::from(to - from) * speed;
        let until = until.unwrap_or(Ticks((self.position - speed / 2.0).ceil() as i64));
        let sample_of = |time: Ticks| from + ((time.0 as f64 - start) / speed).round() as u32;

        let first = self.notes.partition_point(|note| note.start < self.unsent);
        for note in self.notes[first..].iter().take_while(|note| note.start < until) {
            self.input.push((
                sample_of(note.start),
                Event::NoteOn(note.channel, note.key, note.velocity.level()),
            ));
            self.held.push(*note);
        }
        let over = self.held.extract_if(.., |note| note.end() < until);
        self.input.extend(
            over.map(|note| (sample_of(note.end()), Event::NoteOff(note.channel, note.key, 0.0))),
        );
        self.unsent = until;
    }

    /// The newest key that is held restarts the phrase.
    fn play_key(&mut self, sample: u32, key: Key, is_down: bool) {
        let was_newest = self.keys.last() == Some(&key);
        self.next_key = None;
        self.hand.overlaps.extend(Some(key).filter(|it| is_down && self.keys.contains(it)));
        let ended = self.hand.overlaps.extract_if(.., |it| !is_down && *it == key);
        self.input.extend(ended.map(|it| (sample, Event::NoteOff(Channel::FIRST, it, 0.0))));
        self.keys.retain(|&held| held != key);
        if is_down {
            self.keys.push(key);
            self.input.push((sample, Event::NoteOn(Channel::FIRST, key, 1.0)));
        } else {
            self.input.push((sample, Event::NoteOff(Channel::FIRST, key, 0.0)));
        }
        if let Some((chord, is_first)) = self.next_chord.take_if(|_| is_down) {
            self.play_chord(sample, chord, is_first);
        }
        let (now, together) = (self.story.sample(), (self.rig.sample_rate * 0.04).round() as u64);
        let Hand { pressed, last_lift, falls_back_at, .. } = &mut self.hand;
        let is_due = falls_back_at.take().is_some() || was_newest;
        if is_down {
            pressed.insert(key, now);
            return self.play_newest_key();
        }
        let is_a_trill = matches!(self.keys[..], [other] if pressed[&key].abs_diff(pressed[&other]) > together)
            && last_lift.is_none_or(|last| now - last > together);
        *last_lift = Some(now);
        if is_due && (is_a_trill || self.keys.is_empty()) {
            self.play_newest_key();
        } else if is_due {
            *falls_back_at = Some(now + together);
            self.story.play_from_key(None, None);
        }
    }

    fn play_newest_key(&mut self) {
        let chord = Chord::of_keys(self.chord.iter().fold(0, |keys, key| keys | 1 << key));
        self.story.play_from_key(self.keys.last().copied(), chord);
    }

    /// The order of one sample's events makes no difference.
    fn play_chord(&mut self, sample: u32, chord: &'static [i64], is_first: bool) {
        let ons = chord.iter().map(|&it| Event::NoteOn(songs::CHORDS, Key::clamped(it), 1.0));
        let offs =
            self.chord.iter().map(|&it| Event::NoteOff(songs::CHORDS, Key::clamped(it), 0.0));
        let place = self.input.len() - usize::from(is_first);
        self.input.splice(place..place, offs.chain(ons).map(|event| (sample, event)));
        self.chord = chord;
    }

    fn deliver(&mut self, samples: u32, transport: &Transport) {
        if samples > 0 {
            self.input.sort_by_key(|&(sample, _)| sample);
            self.rig.process(samples, transport, &self.input);
            self.input.clear();
        }
    }
}
