//! An empty folder in which to run the command, and an independent reading of the MIDI it writes.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use midly::{MetaMessage, MidiMessage, Smf, TrackEventKind};
use tempfile::TempDir;

pub struct WorkDir(TempDir);

#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl WorkDir {
    pub fn new() -> Self {
        Self(tempfile::Builder::new().prefix("mes idées ").tempdir().unwrap())
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> =
            entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `line` is split at spaces, but not between single quotes. The command finds no program but
    /// those in this folder.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_budwood"));
        for (part, quoted) in line.split('\'').zip([false, true].into_iter().cycle()) {
            if quoted {
                command.arg(part)
            } else {
                command.args(part.split_whitespace())
            };
        }
        command.current_dir(&self.0).env("PATH", self.0.path());
        command
    }

    pub fn run(&self, line: &str) -> Outcome {
        Outcome::of(&mut self.command(line))
    }

    /// Standard output, from a run that must succeed.
    pub fn output(&self, line: &str) -> String {
        let outcome = self.run(line);
        assert_eq!(outcome.status, 0, "{line}\n{}", outcome.stderr);
        outcome.stdout
    }
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        let status = output.status.code().expect("it ends by itself");
        Self { status, stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }
}

/// Times are in the file's ticks, and channels count from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Note {
    pub start: u32,
    pub key: u8,
    pub channel: u8,
    pub length: u32,
    pub velocity: u8,
}

/// A MIDI file as `midly` reads it.
pub struct Midi<'a> {
    /// Sorted.
    pub notes: Vec<Note>,
    pub metas: Vec<(u32, MetaMessage<'a>)>,
    /// Every other message, with its channel.
    pub controls: Vec<(u8, MidiMessage)>,
}

impl<'a> Midi<'a> {
    pub fn parse(bytes: &'a [u8]) -> Self {
        let mut midi = Self { notes: Vec::new(), metas: Vec::new(), controls: Vec::new() };
        for track in Smf::parse(bytes).unwrap().tracks {
            let (mut now, mut held) = (0, Vec::<Note>::new());
            for event in track {
                now += event.delta.as_int();
                match event.kind {
                    TrackEventKind::Meta(meta) => midi.metas.push((now, meta)),
                    TrackEventKind::Midi { channel, message } => {
                        midi.hear(now, channel.as_int() + 1, message, &mut held);
                    }
                    _ => {}
                }
            }
            assert_eq!(held, [], "every note ends");
        }
        midi.notes.sort();
        midi
    }

    fn hear(&mut self, now: u32, channel: u8, message: MidiMessage, held: &mut Vec<Note>) {
        match message {
            MidiMessage::NoteOn { key, vel } if vel > 0 => {
                let (key, velocity) = (key.as_int(), vel.as_int());
                held.push(Note { start: now, key, channel, length: 0, velocity });
            }
            MidiMessage::NoteOn { key, .. } | MidiMessage::NoteOff { key, .. } => {
                let index = held.iter().position(|it| key == it.key && it.channel == channel);
                let note = held.remove(index.expect("only a held key is released"));
                self.notes.push(Note { length: now - note.start, ..note });
            }
            _ => self.controls.push((channel, message)),
        }
    }
}
