//! One instance in a host that checks every event that it is sent.

use std::collections::BTreeMap;
use std::sync::Arc;

use nice_assert_no_alloc::{assert_no_alloc, permit_alloc};

use crate::engine::shared::MAY_NOT_LOCK;
use crate::engine::{Engine, Event, Host, Shared, Transport};
use crate::midi::{Channel, Control, Key, Velocity};
use crate::operad::Chance;
use crate::settings::Settings;

const GROWN_AHEAD: usize = 3;

/// A note that went out, timed in samples.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Heard {
    pub key: (Channel, Key),
    pub start: u64,
    pub end: u64,
    pub velocity: Velocity,
}

pub struct Rig {
    pub shared: Arc<Shared>,
    pub engine: Engine,
    pub settings: Settings,
    pub sample_rate: f64,
    pub largest_block: u32,
    /// The worker runs whenever the engine waits for it, as in a bounce.
    pub may_wait: bool,
    /// The host takes no more events than this in a block.
    pub capacity: usize,
    pub elapsed: u64,
    pub sounding: BTreeMap<(Channel, Key), Heard>,
    pub pedalled: [bool; 16],
    pub heard: Vec<Heard>,
    told: Option<Settings>,
    sent: Vec<(u32, Event)>,
}

struct Block<'a> {
    input: std::slice::Iter<'a, (u32, Event)>,
    sent: &'a mut Vec<(u32, Event)>,
    capacity: usize,
    worker: Option<&'a Shared>,
}

impl Host for Block<'_> {
    fn receive(&mut self) -> Option<(u32, Event)> {
        self.input.next().copied()
    }

    fn send(&mut self, sample: u32, event: Event) -> bool {
        let has_room = self.sent.len() < self.capacity;
        if has_room {
            permit_alloc(|| self.sent.push((sample, event)));
        }
        has_room
    }

    fn wait(&mut self) -> bool {
        MAY_NOT_LOCK.set(false);
        let waited = self.worker.map(|shared| permit_alloc(|| shared.work())).is_some();
        MAY_NOT_LOCK.set(true);
        waited
    }
}

impl Rig {
    pub fn new(chance: &mut Chance) -> Self {
        let (shared, mut engine) = Shared::new();
        let sample_rate = chance.pick(&[44_100.0, 48_000.0, 96_000.0, 192_000.0]).unwrap();
        let largest_block = chance.pick(&[64, 441, 1024, 4096, 4096]).unwrap();
        engine.activate(sample_rate, largest_block);
        Self {
            shared,
            engine,
            settings: Settings::default(),
            sample_rate,
            largest_block,
            may_wait: true,
            capacity: usize::MAX,
            elapsed: 0,
            sounding: BTreeMap::new(),
            pedalled: [false; 16],
            heard: Vec::new(),
            told: None,
            sent: Vec::new(),
        }
    }

    pub fn seconds(&self) -> f64 {
        self.elapsed as f64 / self.sample_rate
    }

    pub fn any_block(&self, chance: &mut Chance) -> u32 {
        match chance.below(8) {
            0 => 1,
            1..4 => 1 + chance.below(self.largest_block as usize) as u32,
            _ => self.largest_block,
        }
    }

    /// Runs one block, in which the audio thread may not allocate, free or lock.
    pub fn process(&mut self, samples: u32, transport: &Transport, input: &[(u32, Event)]) {
        let changed = Some(self.settings).filter(|&it| self.told.replace(it) != Some(it));
        let worker = self.may_wait.then_some(&*self.shared);
        let mut block =
            Block { input: input.iter(), sent: &mut self.sent, capacity: self.capacity, worker };
        MAY_NOT_LOCK.set(true);
        assert_no_alloc(|| {
            self.engine.process(samples, transport, changed.as_ref(), &mut block);
        });
        MAY_NOT_LOCK.set(false);
        self.check(samples);
        // A worker that is kept busy gets only a few phrases ahead, and some of those are played.
        if self.may_wait && changed.is_some() {
            self.shared.work();
            (0..GROWN_AHEAD).take_while(|_| self.shared.grow_ahead()).for_each(drop);
        }
        self.elapsed += u64::from(samples);
    }

    /// Sorted, in the block, paired, and never of zero length.
    fn check(&mut self, samples: u32) {
        assert!(self.sent.is_sorted_by_key(|&(sample, _)| sample), "out of order: {:?}", self.sent);
        for (sample, event) in self.sent.drain(..) {
            assert!(sample < samples, "{event:?} is outside its block");
            let now = self.elapsed + u64::from(sample);
            match event {
                Event::NoteOn(channel, key, level) => {
                    let heard = Heard {
                        key: (channel, key),
                        start: now,
                        end: now,
                        velocity: Velocity::from_level(level),
                    };
                    assert!(
                        level > 0.0 && self.sounding.insert(heard.key, heard).is_none(),
                        "{heard:?} is doubled"
                    );
                }
                Event::NoteOff(channel, key, _) => {
                    let heard =
                        self.sounding.remove(&(channel, key)).expect("a note-off has a note-on");
                    assert!(now > heard.start, "{heard:?} has no length");
                    self.heard.push(Heard { end: now, ..heard });
                }
                Event::Control(channel, Control::Controller(Control::PEDAL, level)) => {
                    self.pedalled[channel.index()] = level > 0.0
                }
                _ => {}
            }
        }
    }
}
