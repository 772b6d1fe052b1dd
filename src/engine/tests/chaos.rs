//! A host and a user who do anything at all. No particular note is promised, but each must end.

use super::rig::Rig;
use super::session::INPUTS;
use super::songs::CHORDS;
use crate::document::{Document, Edit};
use crate::engine::{Event, LastTake, Transport};
use crate::midi::{Channel, Control, Expression, Key};
use crate::operad::Chance;
use crate::phrase::{Phrase, Recipe, grow};
use crate::settings::{ChordsFrom, Clock, Fit, PARAMETERS, Parameter, Raw, Settings, Split};
use crate::time::Metre;

pub fn any_value(parameter: &Parameter, chance: &mut Chance) -> i32 {
    let (min, max) = parameter.domain.range().into_inner();
    match chance.below(6) {
        0 => min,
        1 => max,
        2 | 3 => parameter.default(),
        _ => min + chance.below((max - min + 1) as usize) as i32,
    }
}

/// Unwinds as a panic does, but prints nothing.
fn failing(_: &Recipe) -> Phrase {
    std::panic::resume_unwind(Box::new("on purpose"))
}

fn any_event(chance: &mut Chance, keys: usize) -> Event {
    let channel = Channel::from_index(chance.below(1 + keys / 8));
    let key = Key::clamped((60 + chance.below(keys) as i64) % 128);
    let level = chance.below(5) as f32 / 4.0;
    match chance.below(40) {
        0 => Event::Control(channel, Control::Controller(Control::PEDAL, level)),
        1 => Event::Control(channel, Control::Bend(level)),
        2 => Event::Control(channel, Control::Controller(123, 0.0)),
        3 => Event::Expression(channel, key, Expression::Pressure, level),
        4 => Event::KeyOff(key, level),
        5..20 => Event::NoteOn(channel, key, level),
        _ => Event::NoteOff(channel, key, level),
    }
}

fn change_transport(transport: &mut Transport, chance: &mut Chance) {
    let any_position = |chance: &mut Chance| chance.below(4000) as f64 / 50.0 - 8.0;
    match chance.below(12) {
        0 => transport.playing = !transport.playing,
        1 | 2 => transport.playing = true,
        3 | 4 => transport.position = Some(any_position(chance).round()),
        5 => transport.position = Some(any_position(chance)),
        6 => transport.tempo = Some(20.0 + chance.below(900) as f64),
        7 => transport.metre = Metre::new(1 + chance.below(9) as i32, 1 << chance.below(7)),
        8 => transport.bar_start = Some(any_position(chance)),
        9 => {
            transport.looped = transport
                .position
                .map(|now| (now - chance.below(5) as f64, now + chance.below(400) as f64 / 37.0))
        }
        10 => transport.looped = None,
        _ => {
            let nonsense = chance
                .pick(&[
                    None,
                    Some(f64::NAN),
                    Some(f64::INFINITY),
                    Some(-1e300),
                    Some(0.0),
                    Some(1e9),
                ])
                .unwrap();
            *if chance.odds(1, 2) { &mut transport.position } else { &mut transport.tempo } =
                nonsense;
        }
    }
}

pub fn run(rig: &mut Rig, chance: &mut Chance) {
    let mut transport = Transport {
        playing: true,
        position: Some(0.0),
        tempo: Some(240.0),
        ..Transport::default()
    };
    let mut saved = rig.shared.document().save();
    // Each thing happens about once in so many blocks, at a pace that differs between episodes.
    let calm = chance.pick(&[3, 30, 300]).unwrap();
    let (mut worker_pause, mut has_failed) = (1, false);
    rig.settings.seed_length = 1;
    let sources = [ChordsFrom::Off, ChordsFrom::BelowSplit, ChordsFrom::Channel(CHORDS)];
    rig.settings.chords_from = chance.pick(&sources).unwrap();
    rig.settings.split = Split::from_raw(chance.pick(&[0, 64]).unwrap());
    rig.settings.fit = chance.pick(&[Fit::AddedNotes, Fit::Nearest, Fit::Root]).unwrap();
    for _ in 0..2000 {
        if chance.odds(1, calm) {
            let parameter = &PARAMETERS[chance.below(PARAMETERS.len())];
            parameter.set(&mut rig.settings, any_value(parameter, chance));
        }
        if chance.odds(1, calm * 4) {
            change_transport(&mut transport, chance);
        }
        match chance.below(calm * 200) {
            0 => saved = rig.shared.document().save(),
            1 => rig.shared.load(Document::load(&saved).unwrap(), &rig.settings),
            2 => rig.engine.reset(),
            3 => rig.shared.apply(Edit::Forget),
            4 => {
                assert_eq!(rig.shared.take_trouble().filter(|_| !has_failed), None);
                has_failed = true;
                rig.shared.grow_with(failing);
            }
            5..8 => rig.shared.grow_with(grow),
            8 => rig.capacity = chance.below(4),
            9..12 => rig.capacity = usize::MAX,
            12..16 => rig.may_wait = !rig.may_wait,
            16..20 => worker_pause = chance.pick(&[1, 1, 5, 1000]).unwrap(),
            20 => rig.shared.set_auditioning(true),
            21 => rig.shared.last_take().iter().for_each(|LastTake { score, controls, .. }| {
                assert!(score.sounds.iter().all(|sound| sound.end() <= score.length));
                assert!(controls.is_sorted_by_key(|&(at, ..)| at));
            }),
            22 => (rig.settings.mute, rig.settings.bypass) = (false, false),
            23..28 => rig.settings.input = chance.pick(&INPUTS).unwrap(),
            _ => {}
        }

        let samples = rig.any_block(chance);
        let (count, keys) =
            if chance.odds(1, 1500) { (6000, 128) } else { (chance.below(40) / 36, 12) };
        let mut input: Vec<_> = (0..count)
            .map(|_| (chance.below(samples as usize + 1) as u32, any_event(chance, keys)))
            .collect();
        input.sort_by_key(|&(sample, _)| sample);
        let jitter =
            if chance.odds(1, 10) { (chance.below(21) as f64 - 10.0) / 2000.0 } else { 0.0 };
        rig.process(
            samples,
            &Transport {
                position: transport.position.map(|position| position + jitter),
                ..transport
            },
            &input,
        );
        if chance.odds(1, worker_pause) {
            rig.shared.work();
        }

        if let Some(position) = transport.position.as_mut().filter(|_| transport.playing) {
            *position +=
                f64::from(samples) / rig.sample_rate * transport.tempo.unwrap_or(120.0) / 60.0;
            match transport.looped {
                Some((start, end)) if *position >= end && chance.odds(9, 10) => {
                    *position = start + (*position - end) * chance.below(2) as f64
                }
                _ => {}
            }
        }
    }
    assert_eq!(rig.shared.take_trouble().filter(|_| !has_failed), None);
    Document::load(&rig.shared.document().save())
        .expect("whatever was heard can be saved and loaded");
    come_to_rest(rig);
}

/// Every key and pedal is released, and the transport stops.
fn come_to_rest(rig: &mut Rig) {
    rig.shared.grow_with(grow);
    rig.shared.set_auditioning(false);
    rig.settings = Settings { clock: Clock::Host, ..rig.settings };
    (rig.capacity, rig.may_wait) = (usize::MAX, true);
    let keys = Channel::all().flat_map(|channel| {
        (0..128).map(move |key| Event::NoteOff(channel, Key::clamped(key), 0.0))
    });
    let pedals = Channel::all()
        .map(|channel| Event::Control(channel, Control::Controller(Control::PEDAL, 0.0)));
    let stopped = Transport { position: Some(0.0), tempo: Some(120.0), ..Transport::default() };
    rig.process(16, &stopped, &keys.chain(pedals).map(|event| (0, event)).collect::<Vec<_>>());
    assert!(rig.sounding.is_empty(), "stuck: {:?}", rig.sounding);
    assert_eq!(rig.pedalled, [false; 16], "a pedal is left down");
}
