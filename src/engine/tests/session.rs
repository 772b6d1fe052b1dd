//! An awkward but honest host: once the seed has been heard, it seeks, loops, changes tempo and
//! automates, and every note must be the model's, within a sample.

use super::chaos::any_value;
use super::model::Model;
use super::rig::Rig;
use crate::document::Document;
use crate::engine::{Event, Transport};
use crate::midi::PlayedNote;
use crate::operad::Chance;
use crate::settings::{Apply, Automatic, Evolve, Input, PARAMETERS, Role, Settings, System};
use crate::testing::note;
use crate::time::{Metre, Span, Ticks};

/// How a host goes round a loop.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Wrap {
    AtABlockEdge,
    /// It says nothing until the next block.
    InsideABlock,
    /// With a transport event, after which the framework's position is too far ahead.
    WithAnEvent,
}

const SONG_BARS: i64 = 32;

struct Session<'a> {
    rig: &'a mut Rig,
    notes: Vec<PlayedNote>,
    metre: Metre,
    wrap: Wrap,
    /// In ticks.
    position: f64,
    tempo: f64,
    looped: Option<Span>,
    /// The first position whose input has not been sent, and the notes that are down.
    unsent: Ticks,
    held: Vec<PlayedNote>,
    input: Vec<(u32, Event)>,
    model: Option<Model>,
}

/// Two bars, repeated. For Follow, each repeat is on other keys.
fn song(metre: Metre, input: Input, chance: &mut Chance) -> Vec<PlayedNote> {
    let period = metre.bar() * 2;
    let is_loose = input == Input::Hold && chance.odds(1, 2);
    let mut clip = Vec::new();
    for slot in 0..period / Ticks::EIGHTH {
        if slot == 0 || chance.odds(1, 2) {
            let slip = if is_loose && slot > 0 { chance.below(61) as i64 - 30 } else { 0 };
            clip.push(note(
                slot * 480 + slip,
                100 + chance.below(300) as i64,
                chance.pick(&[60, 62, 64, 67, 69, 72]).unwrap(),
            ));
        }
    }
    let repeat = |index: i64| {
        let raised = if input == Input::Follow { index % 3 * 5 } else { 0 };
        clip.iter().map(move |played| {
            note(
                (period * index + played.start).0,
                played.length.0,
                i64::from(played.key.get()) + raised,
            )
        })
    };
    (0..SONG_BARS / 2).flat_map(repeat).collect()
}

pub fn run(rig: &mut Rig, chance: &mut Chance) {
    let metre: Metre = chance.pick(&["4/4", "4/4", "3/4", "6/8", "7/8"]).unwrap().parse().unwrap();
    let input = chance.pick(&[Input::Latch, Input::Hold, Input::Hold, Input::Follow]).unwrap();
    let apply = chance.pick(&[Apply::Step, Apply::Beat, Apply::Bar, Apply::Phrase]).unwrap();
    let notes = song(metre, input, chance);
    let is_quantized = notes.iter().all(|note| note.start.is_on(Ticks::EIGHTH));
    let evolve = if is_quantized && chance.odds(1, 2) { Evolve::Every1 } else { Evolve::Off };
    rig.settings = Settings {
        input,
        apply,
        evolve,
        seed_length: 2,
        thru: Automatic::Off,
        ..Settings::default()
    };
    rig.shared.load(Document::default(), &rig.settings);
    let wrap = chance.pick(&[Wrap::AtABlockEdge, Wrap::InsideABlock, Wrap::WithAnEvent]).unwrap();
    let (unsent, held) = (Ticks::ZERO, Vec::new());
    let mut session = Session {
        rig,
        notes,
        metre,
        wrap,
        position: 0.0,
        tempo: 480.0,
        looped: None,
        unsent,
        held,
        input: Vec::new(),
        model: None,
    };

    let first_pass = metre.bar() * if input == Input::Follow { SONG_BARS } else { 2 };
    while session.position < first_pass.0 as f64 {
        session.block(session.rig.largest_block);
    }
    session.stop();
    session.rig.heard.clear();
    session.model = Some(Model::new(session.notes.clone(), metre, session.rig.settings));
    session.seek(Ticks::ZERO);
    session.tempo = 120.0;
    let end = session.rig.seconds() + 40.0;
    let mut next_act = 0.0;
    // Acts fall between ticks, so that there is no doubt which side of one a note is on.
    while session.rig.seconds() < end || !session.is_between_ticks() {
        let near_the_end = session.position > (metre.bar() * (SONG_BARS - 4)).0 as f64;
        if session.is_between_ticks() && (session.rig.seconds() > next_act || near_the_end) {
            session.act(if near_the_end { 0 } else { chance.below(10) }, chance);
            next_act = session.rig.seconds() + chance.below(3000) as f64 / 1000.0;
        }
        let samples = session.rig.any_block(chance);
        session.block(samples);
    }
    session.stop();
    assert_eq!(session.rig.shared.take_trouble(), None);
    session.compare();
}

impl Session<'_> {
    fn speed(&self) -> f64 {
        self.tempo * 16.0 / self.rig.sample_rate
    }

    fn is_between_ticks(&self) -> bool {
        (0.3..0.7).contains(&self.position.rem_euclid(1.0))
    }

    fn act(&mut self, act: usize, chance: &mut Chance) {
        let (bar, input) = (self.metre.bar(), self.rig.settings.input);
        if super::number_from("BUDWOOD_EPISODE").is_some() {
            let Self { position, tempo, looped, .. } = *self;
            let (sample, revision) = (self.rig.elapsed, self.rig.shared.revision().0);
            println!("{sample}: act {act} at {position:.1}, {tempo} bpm, {looped:?}, r{revision}");
        }
        match act {
            0..3 => {
                // Only Hold keeps its seed in a loop that is not made of whole windows.
                let grid = if input == Input::Hold { Ticks::EIGHTH } else { bar * 2 };
                let start =
                    (bar * chance.below(16) as i64 + Ticks(chance.below(4000) as i64)).floor(grid);
                let target = start + Ticks(chance.pick(&[0, 0, 240, 333]).unwrap());
                let looped = (act == 1)
                    .then(|| Span::new(start, start + grid * (1 + chance.below(4) as i64)));
                // A seek of less than a block cannot be told from jitter.
                let too_near = |looped: Option<Span>| {
                    (target.0 as f64 - self.position).abs()
                        < 1000.0 + looped.map_or(0.0, |looped| looped.length().0 as f64)
                };
                if act == 2 || too_near(looped) {
                    self.stop();
                }
                self.looped = looped;
                self.seek(target);
            }
            3 | 4 => self.tempo = 50.0 + chance.below(1500) as f64 / 10.0,
            _ => {
                let shaping = PARAMETERS
                    .iter()
                    .filter(|parameter| matches!(parameter.role, Role::Growth | Role::Voicing));
                let parameter = chance.pick(&shaping.collect::<Vec<_>>()).unwrap();
                let mut settings = self.rig.settings;
                parameter.set(&mut settings, any_value(parameter, chance));
                if settings.system != System::Custom
                    && settings.evolve == self.rig.settings.evolve
                    && settings != self.rig.settings
                {
                    self.rig.settings = settings;
                    self.model.as_mut().unwrap().change(settings, Ticks(self.position as i64));
                }
            }
        }
    }

    fn stop(&mut self) {
        self.seek(Ticks(self.position as i64));
        let stopped = Transport { playing: false, ..self.transport(self.position) };
        self.rig.process(8, &stopped, &std::mem::take(&mut self.input));
        assert!(self.rig.sounding.is_empty(), "stuck: {:?}", self.rig.sounding);
    }

    fn seek(&mut self, target: Ticks) {
        self.position = target.0 as f64;
        self.jump(0, target);
    }

    fn jump(&mut self, sample: u32, target: Ticks) {
        self.input.extend(
            self.held.drain(..).map(|note| (sample, Event::NoteOff(note.channel, note.key, 0.0))),
        );
        self.unsent = target;
        self.model
            .iter_mut()
            .for_each(|model| model.jump(self.rig.elapsed + u64::from(sample), target));
    }

    fn transport(&self, position: f64) -> Transport {
        Transport {
            playing: true,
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
            .filter(|&(_, before)| before < samples)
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

    /// Moves the song on over some samples of the coming block, or exactly to `until`.
    fn run_on(&mut self, from: u32, to: u32, until: Option<Ticks>) {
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

        let (elapsed, loop_end) =
            (self.rig.elapsed, self.looped.map_or(Ticks::FOREVER, |looped| looped.end));
        self.model.iter_mut().for_each(|model| {
            model.play(until, loop_end, &|time| elapsed + u64::from(sample_of(time)))
        });
    }

    fn deliver(&mut self, samples: u32, transport: &Transport) {
        if samples > 0 {
            self.input.sort_by_key(|&(sample, _)| sample);
            self.rig.process(samples, transport, &self.input);
            self.input.clear();
        }
    }

    fn compare(self) {
        let (mut promised, heard) = (self.model.unwrap().heard, &mut self.rig.heard);
        promised.sort_unstable();
        heard.sort_unstable();
        assert!(!promised.is_empty());
        for (promised, heard) in promised.iter().zip(&*heard) {
            let on_time =
                promised.start.abs_diff(heard.start) <= 1 && promised.end.abs_diff(heard.end) <= 1;
            assert!(
                on_time && (promised.key, promised.velocity) == (heard.key, heard.velocity),
                "promised {promised:?}, heard {heard:?}, {:?} {:?}",
                self.wrap,
                self.rig.settings
            );
        }
        assert_eq!(promised.len(), heard.len());
    }
}
