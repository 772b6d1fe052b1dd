//! An editor, and a host that takes its requests and can play its engine.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{Event as Input, Key as Keystroke, PointerButton, Pos2, Rect, Role, Vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::{By, Queryable};
use tempfile::TempDir;

use crate::document::Document;
use crate::editor::studio::Studio;
use crate::editor::{Answer, Editor, FilePurpose, Folders, Gesture, Request, SIZE};
use crate::engine::{Engine, Ensemble, Event, Host, Shared, Transport, WorkerThread};
use crate::formats::midi::MidiFile;
use crate::midi::{PlayedNote, Velocity};
use crate::phrase::{Kind, Note, grow};
use crate::settings::{Id, Settings};
use crate::time::Ticks;

pub struct Plugin {
    editor: Editor,
    pub settings: Settings,
    pub requests: Vec<Request>,
    /// Each frame waits for the editor's threads, unless a test holds them up.
    pub waits: bool,
}

pub struct Rig {
    pub harness: Harness<'static, Plugin>,
    pub shared: Arc<Shared>,
    ensemble: Arc<Ensemble>,
    engine: Engine,
    pub home: Arc<TempDir>,
    /// They come in with the notes.
    pub controls: Vec<(Ticks, Event)>,
    /// With none, the worker is run after every block.
    pub worker: Option<WorkerThread>,
}

impl Rig {
    pub fn new() -> Self {
        Self::open(
            Document::default(),
            Settings::default(),
            Arc::new(tempfile::tempdir().unwrap()),
            Arc::default(),
        )
    }

    /// With the four-bar hook heard on the track, and the transport stopped.
    pub fn seeded() -> Self {
        let mut rig = Self::new();
        rig.play(0..16, &hook());
        rig.stop();
        rig
    }

    /// With Part at Plain, so that the systems alone grow.
    pub fn plain(mut self) -> Self {
        self.automate(Id::Part, "Plain");
        self
    }

    /// As after saving the project, closing it and opening it again.
    pub fn reopened(self) -> Self {
        self.duplicate()
    }

    /// Another instance in the same process, with this one's state.
    pub fn duplicate(&self) -> Self {
        let document = Document::load(&self.shared.document().save()).unwrap();
        Self::open(document, self.settings(), Arc::clone(&self.home), Arc::clone(&self.ensemble))
    }

    /// A new instance in the same process.
    pub fn neighbour(&self) -> Self {
        Self::open(
            Document::default(),
            Settings::default(),
            Arc::clone(&self.home),
            Arc::clone(&self.ensemble),
        )
    }

    fn open(
        document: Document,
        settings: Settings,
        home: Arc<TempDir>,
        ensemble: Arc<Ensemble>,
    ) -> Self {
        let (shared, mut engine) = Shared::new();
        ensemble.enter(&shared);
        shared.load(document, &settings);
        shared.set_editor_open(true);
        // At 120 bpm, a sample is then a tick.
        engine.activate(1920.0, 960);
        let editor =
            Editor::new(Arc::clone(&shared), Arc::clone(&ensemble), Folders::under(home.path()));
        let plugin = Plugin { editor, settings, requests: Vec::new(), waits: true };
        let draw = |ui: &mut egui::Ui, plugin: &mut Plugin| {
            for request in plugin.editor.show(ui, plugin.settings) {
                if let Request::Parameter(id, Gesture::Set(raw)) = request {
                    id.parameter().set(&mut plugin.settings, raw);
                }
                plugin.requests.push(request);
            }
            if plugin.waits {
                plugin.editor.studio.wait_for_the_background();
            }
        };
        let harness =
            Harness::builder().with_size(SIZE).with_step_dt(0.001).build_ui_state(draw, plugin);
        let mut rig =
            Self { harness, shared, ensemble, engine, home, controls: Vec::new(), worker: None };
        rig.settle();
        rig
    }

    pub fn settings(&self) -> Settings {
        self.harness.state().settings
    }

    pub fn studio(&self) -> &Studio {
        &self.harness.state().editor.studio
    }

    pub fn shown(&self, id: Id) -> String {
        id.parameter().show(&self.settings())
    }

    /// As the host's automation does.
    pub fn automate(&mut self, id: Id, text: &str) -> &mut Self {
        id.parameter()
            .set(&mut self.harness.state_mut().settings, id.parameter().parse(text).unwrap());
        self.settle()
    }

    /// What the song's recipe gives, which must be what is shown.
    pub fn notes(&self) -> Vec<Note> {
        let notes = grow(&self.shared.document().recipe(self.settings())).notes();
        assert_eq!(self.shown_notes(), notes);
        notes
    }

    pub fn shown_notes(&self) -> Vec<Note> {
        let Some(mut shown) = self.harness.state().editor.studio.phrase().cloned() else {
            return Vec::new();
        };
        // A phrase is not grown again for a change of how it is played.
        shown.settings = self.settings();
        shown.notes()
    }

    pub fn has_notes_of(&self, kind: Kind) -> bool {
        self.studio().picture.as_ref().is_some_and(|picture| picture.kinds.contains(&kind))
    }

    pub fn settle(&mut self) -> &mut Self {
        self.harness.run_steps(4);
        self
    }

    /// Frames are so short that time passes only here.
    pub fn wait(&mut self, seconds: f32) -> &mut Self {
        for _ in 0..4 {
            self.harness.step();
            let now = self.harness.ctx.input(|input| input.time);
            self.harness.input_mut().time = Some(now + f64::from(seconds) / 4.0);
            self.harness.step();
            self.harness.input_mut().time = None;
        }
        self.settle()
    }

    /// Of two controls with one name, the one that lies on top.
    pub fn place(&self, name: &str) -> Rect {
        let found = self.harness.query_all(By::new().label(name)).next_back();
        found.unwrap_or_else(|| panic!("there is no '{name}'")).rect()
    }

    pub fn has(&self, name: &str) -> bool {
        self.harness.query_all(By::new().label(name)).next().is_some()
    }

    /// Whether this very text is painted, as on a button.
    pub fn draws(&self, words: &str) -> bool {
        let mut shapes = self.harness.output().shapes.iter().map(|it| &it.shape);
        shapes.any(|it| matches!(it, egui::Shape::Text(text) if text.galley.text() == words))
    }

    #[track_caller]
    pub fn assert_says(&self, words: &str) {
        let texts: Vec<_> =
            self.harness.query_all_by_role(Role::Label).filter_map(|it| it.value()).collect();
        assert!(texts.iter().any(|text| text.contains(words)), "{texts:#?}");
    }

    /// Long enough for a tooltip, which egui holds back just after a click.
    pub fn point_at(&mut self, point: Pos2) -> &mut Self {
        self.wait(0.2).harness.hover_at(point);
        self.wait(1.5)
    }

    pub fn press(&mut self, pos: Pos2, button: PointerButton, pressed: bool) {
        self.harness.hover_at(pos);
        self.harness.event(Input::PointerButton {
            pos,
            button,
            pressed,
            modifiers: Default::default(),
        });
        self.harness.step();
    }

    /// A single click never makes a double click with the one before.
    pub fn click_at(&mut self, point: Pos2, button: PointerButton, times: usize) -> &mut Self {
        let delay = if times > 1 { 0.005 } else { 0.0 };
        self.harness.ctx.options_mut(|it| it.input_options.max_double_click_delay = delay);
        [true, false]
            .repeat(times)
            .into_iter()
            .for_each(|pressed| self.press(point, button, pressed));
        self.settle()
    }

    pub fn click(&mut self, name: &str) -> &mut Self {
        self.click_at(self.place(name).center(), PointerButton::Primary, 1)
    }

    /// With the seed in the place of the takes.
    pub fn by_the_seed(&mut self) -> &mut Self {
        if self.has("Forget") { self } else { self.click("Show the seed") }
    }

    pub fn keys(&mut self, keys: &[Keystroke]) -> &mut Self {
        for &key in keys {
            self.harness.key_press(key);
            self.settle();
        }
        self
    }

    pub fn shifted(&mut self, key: Keystroke) -> &mut Self {
        self.harness.key_press_modifiers(egui::Modifiers::SHIFT, key);
        self.settle()
    }

    pub fn has_focus(&self, name: &str) -> bool {
        self.harness.query_all(By::new().label(name)).any(|it| it.is_focused())
    }

    pub fn tab_to(&mut self, name: &str) -> &mut Self {
        let is_reached =
            (0..200).any(|_| self.has_focus(name) || self.keys(&[Keystroke::Tab]).has_focus(name));
        assert!(is_reached, "Tab does not reach '{name}'");
        self
    }

    pub fn right_click(&mut self, name: &str) -> &mut Self {
        self.click_at(self.place(name).center(), PointerButton::Secondary, 1)
    }

    pub fn double_click(&mut self, name: &str) -> &mut Self {
        self.click_at(self.place(name).center(), PointerButton::Primary, 2)
    }

    pub fn drag_from(&mut self, from: Pos2, by: Vec2) -> &mut Self {
        self.press(from, PointerButton::Primary, true);
        for tenth in 1..=10_u8 {
            self.harness.hover_at(from + by * f32::from(tenth) / 10.0);
            self.harness.step();
        }
        self.press(from + by, PointerButton::Primary, false);
        self.settle()
    }

    pub fn drag(&mut self, name: &str, by: Vec2) -> &mut Self {
        self.drag_from(self.place(name).center(), by)
    }

    /// Over whatever the field that has the focus holds.
    pub fn enter(&mut self, text: &str) -> &mut Self {
        self.harness.key_press_modifiers(egui::Modifiers::COMMAND, Keystroke::A);
        self.harness.event(Input::Text(text.into()));
        self.settle().harness.key_press(Keystroke::Enter);
        self.settle()
    }

    pub fn take_requests(&mut self) -> Vec<Request> {
        std::mem::take(&mut self.harness.state_mut().requests)
    }

    /// Closes the dialog that was last asked for.
    pub fn answer(&mut self, answer: Answer) -> &mut Self {
        let purpose =
            |request| if let Request::Dialog(purpose) = request { Some(purpose) } else { None };
        let purpose: FilePurpose =
            self.take_requests().into_iter().filter_map(purpose).next_back().unwrap();
        self.harness.state_mut().editor.answer(purpose, answer);
        self.settle()
    }

    /// Writes a file, and chooses it in the dialog.
    pub fn choose(&mut self, name: &str, contents: impl AsRef<[u8]>) -> &mut Self {
        let path = self.home.path().join(name);
        std::fs::write(&path, contents).unwrap();
        self.answer(Answer::Chosen(path))
    }

    pub fn dragged_files(&mut self) -> Vec<PathBuf> {
        let file = |request| if let Request::Drag(file) = request { Some(file) } else { None };
        self.take_requests().into_iter().filter_map(file).collect()
    }

    /// Plays some beats with `track` as the input. Returns the events that came out, by position.
    pub fn play(
        &mut self,
        beats: std::ops::Range<i64>,
        track: &[PlayedNote],
    ) -> Vec<(Ticks, Event)> {
        let sent = beats.flat_map(|beat| self.block(true, beat, track)).collect();
        self.settle();
        sent
    }

    /// One beat with the transport stopped.
    pub fn stop(&mut self) -> Vec<(Ticks, Event)> {
        let sent = self.block(false, 0, &[]);
        self.settle();
        sent
    }

    fn block(&mut self, playing: bool, beat: i64, track: &[PlayedNote]) -> Vec<(Ticks, Event)> {
        let start = Ticks::QUARTER * beat;
        let offs = track.iter().map(|it| (it.end(), Event::NoteOff(it.channel, it.key, 0.0)));
        let ons = track
            .iter()
            .map(|it| (it.start, Event::NoteOn(it.channel, it.key, it.velocity.level())));
        let in_block = offs
            .chain(ons)
            .chain(self.controls.clone())
            .filter(|&(at, _)| at / Ticks::QUARTER == beat);
        let mut input: Vec<_> =
            in_block.map(|(at, event)| ((at - start).0 as u32, event)).collect();
        // A host that stops releases the track's notes.
        input.extend((!playing).then_some((0, Event::AllOff(None))));
        input.sort_by_key(|&(sample, _)| sample);
        let mut block = Block { input: input.into_iter(), sent: Vec::new(), shared: &self.shared };
        let (position, tempo) = (Some(beat as f64), Some(120.0));
        let transport = Transport { playing, position, tempo, ..Transport::default() };
        self.engine.process(960, &transport, Some(&self.harness.state().settings), &mut block);
        if self.worker.is_none() {
            self.shared.work();
        }
        block
            .sent
            .into_iter()
            .map(|(sample, event)| (start + Ticks(sample.into()), event))
            .collect()
    }
}

struct Block<'a> {
    input: std::vec::IntoIter<(u32, Event)>,
    sent: Vec<(u32, Event)>,
    shared: &'a Shared,
}

impl Host for Block<'_> {
    fn receive(&mut self) -> Option<(u32, Event)> {
        self.input.next()
    }

    fn send(&mut self, sample: u32, event: Event) -> bool {
        self.sent.push((sample, event));
        true
    }

    fn wait(&mut self) -> bool {
        self.shared.work();
        true
    }
}

pub fn hook() -> Vec<PlayedNote> {
    notes_of(Path::new("examples/hook.mid"))
}

/// The hook, looped so many times.
pub fn hooks(times: i64) -> Vec<PlayedNote> {
    let repeat = |it: i64| hook().into_iter().map(move |note| note.moved(Ticks::WHOLE * 4 * it));
    (0..times).flat_map(repeat).collect()
}

/// Of all its tracks, in order.
pub fn notes_of(file: &Path) -> Vec<PlayedNote> {
    let mut notes: Vec<_> =
        MidiFile::open(file).unwrap().tracks.into_iter().flat_map(|it| it.notes).collect();
    notes.sort();
    notes
}

/// The notes that some events make, in order. One that is left sounding ends at `end`.
pub fn notes_in(events: &[(Ticks, Event)], end: Ticks) -> Vec<PlayedNote> {
    let note = |(index, &(start, event)): (usize, &(Ticks, Event))| {
        let Event::NoteOn(channel, key, level) = event else { return None };
        let off = events[index..].iter().find(|(_, it)| *it == Event::NoteOff(channel, key, 0.0));
        let length = off.map_or(end, |&(at, _)| at) - start;
        Some(PlayedNote { start, key, length, velocity: Velocity::from_level(level), channel })
    };
    let mut notes: Vec<_> = events.iter().enumerate().filter_map(note).collect();
    notes.sort();
    notes
}
