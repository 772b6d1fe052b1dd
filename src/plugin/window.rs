//! The editor in the framework's window. It runs on the window's thread.

use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{EditorHandle, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug::plugin::TrackInfo;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{
    EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, RepaintNotifier, create_egui_editor,
};

use super::desktop::Desktop;
use super::handle::{self, Handle, ThreadAlive, ThreadEnd, Visibility};
use super::quirks::Quirks;
use super::resizing::{self, MainThread, SizeRequests};
use super::side_channel::SideChannel;
use crate::document::Edit;
use crate::editor::{self, Editor, Folders, Request};
use crate::engine::Shared;
use crate::text::one_line;

/// The framework's editor neither saves its size nor says when it closes. So a new one is made for
/// each window, at the saved size, and its drop tells us that the window has closed.
#[derive(Clone)]
pub(super) struct Window {
    shared: Arc<Shared>,
    side_channel: Arc<SideChannel>,
    repaint: RepaintNotifier,
    /// As the window last had it.
    size: Arc<Mutex<Option<WindowSize>>>,
}

impl Window {
    pub fn new(shared: Arc<Shared>, side_channel: Arc<SideChannel>) -> Self {
        let repaint = RepaintNotifier::new();
        let notifier = repaint.clone();
        shared.watch(move || notifier.request_repaint());
        Self { shared, side_channel, repaint, size: Arc::default() }
    }

    fn editor(&self) -> Editor {
        Editor::new(Arc::clone(&self.shared), Arc::clone(&super::ENSEMBLE), Folders::of_user())
    }

    fn saved_size(&self) -> LogicalSize<f32> {
        let saved = self.shared.document().window_size();
        let size =
            saved.map_or(editor::SIZE, |(width, height)| egui::vec2(width.into(), height.into()));
        let size = size.clamp(editor::SMALLEST, editor::LARGEST);
        LogicalSize::new(size.x, size.y)
    }
}

impl nice_plug::editor::Editor for Window {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        scale: Option<f64>,
        context: GuiContext,
        mut host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let quirks = Quirks::of(context.plugin_api());
        let asked_first = host.take_if(|_| cfg!(target_os = "linux"));
        let (size_requests, frame) =
            asked_first.map(|host| resizing::through(host, quirks)).unzip();
        let state = EguiEditorState::from_size(self.saved_size(), 1.0);
        let settings =
            EguiNiceSettings::new().with_tile("Budwood").with_resize_hint(self.resize_hint());
        let visibility = Visibility::shown(&self.shared);
        let (thread_end, thread_alive) = ThreadEnd::new();
        let desktop = Desktop::new(Arc::clone(&self.shared), self.repaint.clone());
        let (input, side_channel) = (desktop.host_input.clone(), Arc::clone(&self.side_channel));
        let app = App {
            editor: self.editor(),
            desktop,
            main_thread: size_requests.as_ref().map(|it| it.main_thread.clone()),
            visibility: Arc::clone(&visibility),
            context: context.clone(),
            window: self.clone(),
            size_requests,
            thread_alive: Some(thread_alive),
            was_resized: false,
        };
        let editor = create_egui_editor(state, self.repaint.clone(), settings, app);
        let editor = editor.ok_or("there is no editor")?;
        // A scale that is given at the start is drawn at, but does not make the window larger.
        let spawned = editor.spawn(parent, wait_for_parent, None, context, host)?;
        if let Some(scale) = self.side_channel.scale().or(scale) {
            spawned.handle.set_fallback_scale_factor(scale, &spawned.window)?;
        }
        Ok(SpawnedEditor {
            handle: Handle { inner: spawned.handle, visibility, input, side_channel },
            window: handle::Window { inner: spawned.window, frame, _thread_end: thread_end },
        })
    }

    fn size(&self) -> NativeSize<u32> {
        let last = *self.size.lock().unwrap_or_else(PoisonError::into_inner);
        match last {
            Some(open) if self.shared.is_editor_open() => {
                NativeSize::from_size(open.logical.into(), open.scale_factor)
            }
            _ => {
                let scale = self.side_channel.scale().or(last.map(|last| last.scale_factor));
                NativeSize::from_size(self.saved_size().into(), scale.unwrap_or(1.0))
            }
        }
    }

    fn track_info_updated(&self, track: TrackInfo) {
        self.shared.apply(Edit::TrackName(one_line(track.name()).into()));
    }

    fn resize_hint(&self) -> ResizeHint {
        let smallest = LogicalSize::new(editor::SMALLEST.x, editor::SMALLEST.y);
        ResizeHint::resizable().with_min_logical_size(smallest)
    }
}

struct App {
    window: Window,
    editor: Editor,
    desktop: Desktop,
    visibility: Arc<Visibility>,
    context: GuiContext,
    /// `None` where the window runs on that thread.
    main_thread: Option<MainThread>,
    /// These two are handed on once the window exists.
    size_requests: Option<SizeRequests>,
    thread_alive: Option<ThreadAlive>,
    was_resized: bool,
}

impl App {
    fn draw(&mut self, ui: &mut egui::Ui, frame: &Frame) {
        // The framework's least size leaves out a scale that the host gave. Asking only once for
        // each resize keeps us from fighting a host that refuses.
        let size = ui.ctx().content_rect().size();
        if std::mem::take(&mut self.was_resized) && (size - editor::SMALLEST).min_elem() < -1.0 {
            ui.ctx()
                .send_viewport_cmd(egui::ViewportCommand::InnerSize(size.max(editor::SMALLEST)));
        }
        if let Some((purpose, answer)) = self.desktop.answer() {
            self.editor.answer(purpose, answer);
        }
        for request in self.editor.show(ui, self.window.side_channel.params.unmodulated()) {
            match request {
                Request::Parameter(id, gesture) => {
                    self.window.side_channel.params.perform(
                        &self.context.param_setter(),
                        id,
                        gesture,
                    );
                }
                Request::MarkChanged => {
                    self.window.side_channel.note_an_edit();
                    match &self.main_thread {
                        Some(main_thread) => main_thread.wake(),
                        None => self.window.side_channel.tell_of_edits(),
                    }
                }
                Request::Dialog(purpose) => {
                    self.desktop.open_dialog(purpose, frame.baseview_window())
                }
                Request::Drag(file) => self.desktop.drag(&file, frame.baseview_window()),
            }
        }
    }
}

impl NiceEguiApp for App {
    fn build(
        &mut self,
        context: egui::Context,
        _: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        if let Some(requests) = self.size_requests.take() {
            context.add_plugin(requests);
        }
        if let Some(alive) = self.thread_alive.take() {
            alive.keep_in_this_thread();
        }
        self.desktop.attach(&context, frame, Arc::clone(&self.visibility));
        self.resized(frame.baseview_window().size());
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        if catch_unwind(AssertUnwindSafe(|| self.draw(ui, frame))).is_err() {
            self.editor = self.window.editor();
            self.window.shared.report("the editor met an internal fault; the music is unharmed");
        }
        self.desktop.end_frame(ui.ctx(), frame);
    }

    fn resized(&mut self, size: WindowSize) {
        *self.window.size.lock().unwrap_or_else(PoisonError::into_inner) = Some(size);
        self.was_resized = true;
        let [width, height] = [size.logical.width, size.logical.height].map(|it| it.round() as u16);
        self.window.shared.apply(Edit::WindowSize(width, height));
    }
}

impl Drop for App {
    fn drop(&mut self) {
        self.visibility.set(false);
        // A host that never hears a gesture end keeps writing automation. The framework panics if
        // the plugin is already gone.
        if let Some(id) = self.editor.held_parameter() {
            let end = || {
                self.window.side_channel.params.perform(
                    &self.context.param_setter(),
                    id,
                    editor::Gesture::End,
                )
            };
            catch_unwind(AssertUnwindSafe(end)).ok();
        }
    }
}
