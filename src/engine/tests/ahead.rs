//! Automation in real time, with a worker that runs only between blocks, against a bounce.

use std::cell::Cell;
use std::ops::Range;

use super::late::{BLOCK, BLOCKS_IN_A_BEAT, unseeded};
use super::rig::{Heard, Rig};
use crate::engine::Transport;
use crate::operad::Chance;
use crate::phrase::{Recipe, grow};
use crate::settings::{Evolve, Id, Input, Length, Settings};
use crate::time::Metre;

const BAR: i32 = 4 * BLOCKS_IN_A_BEAT;
/// The seed has a note on every step, so a move on one cannot wait for the worker.
const STEP: i32 = BLOCKS_IN_A_BEAT / 2;

/// Sets the parameters for a block of the song.
type Automation<'a> = &'a dyn Fn(i32, &mut Settings);

thread_local! {
    static GROWN: Cell<usize> = const { Cell::new(0) };
}

struct Song {
    rig: Rig,
    looped: Option<Range<i32>>,
}

impl Song {
    fn new(settings: Settings, is_a_bounce: bool) -> Self {
        let mut rig = unseeded();
        let recipe = Recipe::from_pattern("0 2 4 2 5 4 1 3").unwrap();
        rig.shared.apply(rig.shared.document().edit_to(recipe.material));
        rig.shared.grow_with(|recipe| {
            GROWN.set(GROWN.get() + 1);
            grow(recipe)
        });
        let input = if settings.input == Input::Keys { Input::Keys } else { Input::Latch };
        (rig.settings, rig.may_wait) = (Settings { input, ..settings }, is_a_bounce);
        let mut song = Self { rig, looped: None };
        song.stop();
        song
    }

    fn block(&mut self, block: i32, playing: bool) {
        let beats = |block| f64::from(block) / f64::from(BLOCKS_IN_A_BEAT);
        let transport = Transport {
            playing,
            position: Some(beats(block)),
            tempo: Some(120.0),
            metre: Some(Metre::COMMON),
            looped: self.looped.as_ref().map(|it| (beats(it.start), beats(it.end))),
            ..Transport::default()
        };
        self.rig.process(BLOCK, &transport, &[]);
        self.rig.shared.work();
        while !self.rig.may_wait && self.rig.shared.grow_ahead() {}
    }

    fn stop(&mut self) {
        (0..2).for_each(|_| self.block(0, false));
    }

    /// Returns the notes that began meanwhile, without their ends.
    fn play(&mut self, blocks: Range<i32>, automation: Automation<'_>) -> Vec<Heard> {
        let start = self.rig.elapsed;
        for block in blocks {
            automation(block, &mut self.rig.settings);
            self.block(block, true);
        }
        let all = self.rig.heard.iter().chain(self.rig.sounding.values());
        let mut notes: Vec<_> =
            all.filter(|it| it.start >= start).map(|&it| Heard { end: 0, ..it }).collect();
        notes.sort_unstable();
        notes
    }
}

/// Whether `perform` gives the same notes in real time as in a bounce.
fn is_on_time(settings: Settings, perform: impl Fn(&mut Song) -> Vec<Heard>) -> bool {
    let [live, bounced] = [false, true].map(|it| perform(&mut Song::new(settings, it)));
    assert!(!bounced.is_empty());
    let missed = bounced.iter().filter(|it| !live.contains(it));
    println!("off their sample: {:?}", Vec::from_iter(missed.map(|it| it.start)));
    live == bounced
}

/// A jump to any value on every `period`th block, the same on every pass.
fn jumps(ids: &[Id], period: i32) -> impl Fn(i32, &mut Settings) {
    move |block, settings| {
        let mut chance = Chance::new((block / period) as u64);
        for parameter in ids.iter().map(|id| id.parameter()) {
            let range = parameter.domain.range();
            let raw = range.start() + chance.below(range.clone().count()) as i32;
            parameter.set(settings, raw);
        }
    }
}

fn short(evolve: Evolve) -> Settings {
    Settings { evolve, length: Length::Bars(1), ..Settings::default() }
}

#[test]
fn one_parameter_jumps_on_time_from_its_second_move_on() {
    for evolve in [Evolve::Off, Evolve::Every1] {
        for id in [Id::K, Id::Mode, Id::Chord2, Id::Scale, Id::Blend, Id::Thin] {
            let (ids, settings) = ([id], short(evolve));
            let is_on_time = is_on_time(settings, |song| {
                song.play(0..BAR / 2, &jumps(&ids, STEP));
                song.play(BAR / 2..2 * BAR, &jumps(&ids, STEP))
            });
            assert!(is_on_time, "{id:?} with Evolve {evolve:?}");
        }
    }
}

#[test]
fn parameters_that_take_turns_jump_on_time() {
    let in_turn = |block: i32, settings: &mut Settings| {
        let id = [Id::K, Id::Thin, Id::Chord3][(block / BAR % 3) as usize];
        if block % BAR == 0 {
            jumps(&[id], BAR)(block, settings);
        }
    };
    assert!(is_on_time(short(Evolve::Off), |song| {
        song.play(0..4 * BAR, &in_turn);
        song.play(4 * BAR..7 * BAR, &in_turn)
    }));
}

const SEVERAL: [Id; 4] = [Id::K, Id::Variation, Id::Mode, Id::Thin];

#[test]
fn anything_is_on_time_in_the_second_pass_though_not_in_the_first() {
    let automation = jumps(&SEVERAL, STEP / 2);
    assert!(!is_on_time(short(Evolve::Off), |song| song.play(0..BAR, &automation)));
    for (evolve, stops) in [(Evolve::Off, true), (Evolve::Every1, false)] {
        assert!(is_on_time(short(evolve), |song| {
            song.play(0..2 * BAR, &automation);
            stops.then(|| song.stop());
            song.play(0..2 * BAR, &automation)
        }));
    }
}

#[test]
fn a_loops_second_pass_is_on_time_from_its_downbeat_whether_or_not_the_host_chases() {
    let chasing = jumps(&SEVERAL, STEP);
    let from_the_first_point = |block: i32, settings: &mut Settings| {
        if block % STEP == 0 && block > BAR {
            let id = SEVERAL[(block / STEP) as usize % SEVERAL.len()];
            jumps(&[id], STEP)(block, settings);
        }
    };
    for automation in [&chasing as Automation<'_>, &from_the_first_point] {
        assert!(is_on_time(short(Evolve::Every1), |song| {
            song.looped = Some(BAR..3 * BAR);
            song.play(0..3 * BAR, automation);
            [song.play(BAR..3 * BAR, automation), song.play(BAR..3 * BAR, automation)].concat()
        }));
    }
}

#[test]
fn moves_that_come_a_block_off_or_under_another_setting_are_still_foreseen() {
    let lane = |id: Id, late: i32| {
        move |block: i32, settings: &mut Settings| {
            jumps(&[id], STEP)((block - late).max(0), settings);
        }
    };
    let both = |k_late: i32, variation_late: i32| {
        move |block, settings: &mut Settings| {
            lane(Id::K, k_late)(block, settings);
            lane(Id::Variation, variation_late)(block, settings);
        }
    };
    for (k_late, variation_late) in [(0, -1), (1, 0), (0, 0)] {
        assert!(is_on_time(short(Evolve::Off), |song| {
            song.play(0..2 * BAR, &both(1, 1));
            song.rig.settings.chord_2 = 3;
            song.stop();
            song.play(0..2 * BAR, &both(k_late, variation_late))
        }));
    }
}

fn grown_during(work: impl FnOnce()) -> usize {
    let before = GROWN.get();
    work();
    GROWN.get() - before
}

#[test]
fn nothing_is_grown_ahead_for_parameters_that_rest() {
    let still = |_, _: &mut Settings| {};
    let rest = |song: &mut Song| {
        song.stop();
        grown_during(|| drop(song.play(0..4 * BAR, &still)))
    };
    let mut untouched = Song::new(short(Evolve::Every1), false);
    rest(&mut untouched);
    let needed = rest(&mut untouched);
    assert!(needed <= 2 * 5, "two for each repeat of the phrase, and not {needed}");

    let mut song = Song::new(short(Evolve::Every1), false);
    song.play(0..2 * BAR, &jumps(&[Id::K], STEP));
    assert!(rest(&mut song) > needed, "k may move again");
    (0..62 * BAR).for_each(|_| song.block(0, false));
    assert_eq!(rest(&mut song), needed);
}

#[test]
fn a_ramp_grows_each_value_once_and_the_worker_sleeps_after_it() {
    let mut song = Song::new(Settings::default(), false);
    let ramp = |block: i32, settings: &mut Settings| settings.k = (block / 3).min(128) as u8;
    let grown = grown_during(|| drop(song.play(0..3 * BAR, &ramp)));
    assert!((129..=131).contains(&grown), "{grown} were grown");
    // Notes go to the worker for the last take, though they do not wake it.
    song.rig.settings.mute = true;
    song.play(3 * BAR..4 * BAR, &ramp);
    let served = song.rig.shared.served();
    song.play(4 * BAR..12 * BAR, &ramp);
    assert_eq!(song.rig.shared.served(), served);
}
