//! `cargo xtask screenshots`: pictures of the real window.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use xtask::bundles::Bundles;
use xtask::clip::Clip;
use xtask::host::window::{Live, place};
use xtask::host::{Clap, Setup, Song};

/// Set for the run that takes the pictures, to the folder of the bundles.
const BUNDLES: &str = "BUDWOOD_BUNDLES";
/// May be set to the names of the only views to take, with commas between them.
const VIEWS: &str = "BUDWOOD_VIEWS";

#[derive(Clone, Copy)]
struct View {
    name: &'static str,
    /// One of `examples/`.
    seed: Option<&'static str>,
    settings: &'static [(&'static str, &'static str)],
    clicks: &'static [(u32, u32)],
    /// After the clicks, and followed by Enter. It has no spaces.
    typed: Option<&'static str>,
    /// After the typing.
    last_clicks: &'static [(u32, u32)],
    /// After all that.
    right_click: Option<(u32, u32)>,
    /// Whether the track is still on its first pass.
    is_new: bool,
    size: Option<(u32, u32)>,
    scale: f64,
}

const FIT: (u32, u32) = (44, 202);
const SECOND_CHORD: (u32, u32) = (250, 202);
const SUGGEST: (u32, u32) = (280, 160);
const SECOND_SUGGESTION: (u32, u32) = (500, 305);
const THIRD_SECTION: (u32, u32) = (400, 195);
const THIRD_DIE: (u32, u32) = (362, 180);
const SHAPE: (u32, u32) = (50, 426);
const MODE: (u32, u32) = (630, 520);
const INPUT: (u32, u32) = (720, 63);
const LOAD: (u32, u32) = (920, 63);
const FROM_A_FILE: (u32, u32) = (900, 100);
const PREVIEW: (u32, u32) = (955, 21);
const NEXT_PRESET: (u32, u32) = (354, 21);
const THIRD_TAKE: (u32, u32) = (330, 105);
const MORE_LIKE_THIS: (u32, u32) = (975, 58);
const FIRST_JOB: (u32, u32) = (110, 555);
const ADD_A_GUEST: (u32, u32) = (150, 58);
const ADD_A_GUEST_AGAIN: (u32, u32) = (186, 58);
const BASS_AS_A_GUEST: (u32, u32) = (190, 274);
const ARPEGGIO_CONTROLS: (u32, u32) = (187, 593);
const EDIT_THE_FIGURE: (u32, u32) = (555, 593);
/// A turn, in the figure's small roll.
const FIGURE: [(u32, u32); 4] = [(422, 546), (448, 537), (474, 546), (500, 555)];
/// The first note of the hook's second bar, and a rule in its menu.
const NOTE: (u32, u32) = (222, 344);
const GRAFT: (u32, u32) = (100, 315);
/// In the seed's larger roll: the tool, and a note of the bass line.
const SELECT: (u32, u32) = (745, 249);
const BASS_NOTE: (u32, u32) = (180, 126);
/// Of More.
const FEEL: (u32, u32) = (540, 528);
/// Of the help.
const ROUTING: (u32, u32) = (800, 172);

const CHART: &str = "[Verse]Am,F,C,G,x2,[Pre-chorus]F,F,G,G,[Chorus]Am,F,C,G,x2,[Verse][Chorus]";
const MIX: (&str, &str) = ("Mix", "On");
const SONG: &[(&str, &str)] =
    &[MIX, ("Shape", "Build"), ("Fills", "4 bars"), ("Ending", "Resolve"), ("k", "24")];

const PLAIN: View = View {
    name: "",
    seed: Some("hook"),
    settings: &[],
    clicks: &[],
    typed: None,
    last_clicks: &[],
    right_click: None,
    is_new: false,
    size: None,
    scale: 1.0,
};
const FOR_THE_README: View = View {
    name: "editor",
    clicks: &[place::CHORDS],
    typed: Some("Am|F|C|G,Am"),
    last_clicks: &[place::KEEP, THIRD_TAKE],
    scale: 2.0,
    ..PLAIN
};
const DENSE: &[(&str, &str)] = &[("Length", "64"), ("k", "128"), ("Mode", "Full"), ("Voices", "6")];
/// Each is also taken in the smallest window at twice the scale.
const STATES: &[View] = &[
    View { name: "empty", seed: None, ..PLAIN },
    View { name: "listening", settings: &[("Seed Length", "32")], is_new: true, ..PLAIN },
    View {
        name: "loop",
        seed: Some("bass"),
        clicks: &[place::CHORDS],
        typed: Some("Am,F,C,G"),
        ..PLAIN
    },
    View {
        name: "whole-song",
        clicks: &[place::CHORDS],
        typed: Some(CHART),
        last_clicks: &[place::SONG],
        ..PLAIN
    },
    View {
        name: "near-takes",
        seed: Some("drums"),
        clicks: &[MORE_LIKE_THIS, THIRD_TAKE],
        ..PLAIN
    },
    View { name: "bars-of-a-take", seed: Some("pads"), right_click: Some(THIRD_TAKE), ..PLAIN },
    View { name: "harmony-line", clicks: &[FIRST_JOB], ..PLAIN },
];
const OTHERS: &[View] = &[
    View { name: "hold", seed: Some("waltz"), settings: &[("System", "Temporizator")], ..PLAIN },
    View { name: "rhythm", seed: Some("drums"), settings: &[("System", "Rhythmic")], ..PLAIN },
    View { name: "harmony", seed: Some("swing"), settings: &[("System", "Harmonizator")], ..PLAIN },
    View { name: "arpeggio", seed: Some("pads"), settings: &[("k", "4")], ..PLAIN },
    View { name: "custom", settings: &[("System", "Custom")], ..PLAIN },
    View { name: "paper", settings: &[("Growth", "Paper")], clicks: &[place::MORE], ..PLAIN },
    View { name: "dense", settings: DENSE, ..PLAIN },
    View { name: "smallest", settings: DENSE, size: Some((1, 1)), ..PLAIN },
    View {
        name: "drawing",
        seed: Some("bass"),
        clicks: &[place::SEED_TAB, place::SEED, SELECT, BASS_NOTE],
        ..PLAIN
    },
    View {
        name: "smallest-drawing",
        seed: Some("drums"),
        clicks: &[place::SEED_TAB, place::SEED],
        size: Some((1, 1)),
        ..PLAIN
    },
    View { name: "feel", clicks: &[place::MORE, FEEL], ..PLAIN },
    View { name: "mode", clicks: &[MODE], ..PLAIN },
    View { name: "input", clicks: &[place::SEED_TAB, INPUT], ..PLAIN },
    View { name: "preview", clicks: &[PREVIEW], ..PLAIN },
    View {
        name: "favourites",
        clicks: &[place::KEEP, NEXT_PRESET, place::KEEP, place::KEEP],
        typed: Some("Chorus"),
        ..PLAIN
    },
    View { name: "naming", clicks: &[place::KEEP, place::KEEP], ..PLAIN },
    View { name: "presets", clicks: &[place::PRESETS], size: Some((1, 1)), ..PLAIN },
    View {
        name: "path",
        clicks: &[place::SEED_TAB, LOAD, FROM_A_FILE],
        typed: Some("examples/waltz.mid"),
        ..PLAIN
    },
    View { name: "long", settings: &[("Length", "32"), ("k", "64")], ..PLAIN },
    View { name: "key", clicks: &[place::KEY], ..PLAIN },
    View { name: "fit", clicks: &[FIT], ..PLAIN },
    View { name: "picker", clicks: &[SECOND_CHORD], ..PLAIN },
    View {
        name: "chords",
        seed: Some("bass"),
        settings: &[("Fit", "Root")],
        clicks: &[place::CHORDS],
        typed: Some("Am|F|C|G,E7"),
        ..PLAIN
    },
    View {
        name: "chart",
        clicks: &[place::CHORDS],
        typed: Some("[Verse]G,D,Em,C,[Chorus]C,D,G,G,[Verse]"),
        last_clicks: &[place::CHORDS],
        ..PLAIN
    },
    View { name: "suggestions", clicks: &[SUGGEST, SECOND_SUGGESTION], ..PLAIN },
    View {
        name: "song",
        settings: &[("Arrange", "On")],
        clicks: &[place::CHORDS],
        typed: Some(CHART),
        last_clicks: &[place::SONG, THIRD_SECTION],
        ..PLAIN
    },
    View { name: "mistake", clicks: &[place::CHORDS], typed: Some("Am,F,Cmja7,G"), ..PLAIN },
    View { name: "mix", settings: SONG, clicks: &FIGURE, ..PLAIN },
    View { name: "smallest-mix", settings: SONG, size: Some((1, 1)), ..PLAIN },
    View { name: "mix-arpeggio", settings: &[MIX], clicks: &[ARPEGGIO_CONTROLS], ..PLAIN },
    View {
        name: "figure",
        settings: &[MIX],
        clicks: &[FIGURE[0], FIGURE[1], FIGURE[3], EDIT_THE_FIGURE],
        ..PLAIN
    },
    View { name: "guest", clicks: &[ADD_A_GUEST, BASS_AS_A_GUEST, ADD_A_GUEST_AGAIN], ..PLAIN },
    View {
        name: "shape",
        settings: &[("Shape", "AABA"), ("Length", "16")],
        clicks: &[SHAPE],
        ..PLAIN
    },
    View {
        name: "fills",
        seed: Some("drums"),
        settings: &[("Fills", "4 bars"), ("Length", "16"), ("k", "0")],
        ..PLAIN
    },
    View { name: "note", settings: &[("k", "0")], clicks: &[NOTE], ..PLAIN },
    View { name: "by-hand", settings: &[("k", "0")], clicks: &[NOTE, GRAFT, THIRD_DIE], ..PLAIN },
    View { name: "help", clicks: &[place::HELP], ..PLAIN },
    View { name: "routing", clicks: &[place::HELP, ROUTING], ..PLAIN },
];

pub fn screenshots(folder: Option<PathBuf>) -> Result<()> {
    let Some(bundles) = std::env::var_os(BUNDLES).map(|folder| Bundles(folder.into())) else {
        // The plugin looks for its display and the user's presets in the environment.
        let (bundles, home) = (Bundles::release()?, tempfile::tempdir()?);
        let mut again = crate::with_a_display(std::env::current_exe()?);
        again.arg("screenshots").args(folder).env(BUNDLES, bundles.0).env("HOME", home.path());
        return crate::succeed(&mut again);
    };
    let Some(folder) = folder else { return FOR_THE_README.take(&bundles, Path::new("docs")) };
    std::fs::create_dir_all(&folder)?;
    let wanted = std::env::var(VIEWS).ok();
    let is_wanted = |view: &&View| {
        wanted.as_ref().is_none_or(|names| names.split(',').any(|name| name == view.name))
    };
    let mut views = STATES.iter().chain(OTHERS).chain([&FOR_THE_README]).filter(is_wanted);
    views.try_for_each(|view| view.take(&bundles, &folder))?;
    let folder = folder.join("smallest");
    std::fs::create_dir_all(&folder)?;
    let smallest = |view: &View| View { size: Some((1, 1)), scale: 2.0, ..*view };
    STATES.iter().filter(is_wanted).try_for_each(|view| smallest(view).take(&bundles, &folder))
}

impl View {
    /// Two clicks in one frame are one, and a large window is slow to draw with no graphics card.
    fn click(&self, live: &mut Live, places: &[(u32, u32)]) -> Result<()> {
        places.iter().try_for_each(|&place| {
            live.click(place)?;
            live.pause(Duration::from_secs_f64(0.25 * self.scale * self.scale))
        })
    }

    fn take(&self, bundles: &Bundles, folder: &Path) -> Result<()> {
        let mut song = Song::new(Box::new(Clap::load(&bundles.clap())?), Setup::default());
        song.set(self.settings);
        if let Some(seed) = self.seed {
            let clip = Clip::open(Path::new(&format!("examples/{seed}.mid")))?;
            song = song.with_clip(&clip);
            for start in (1..32).map(|repeat| clip.length() * f64::from(repeat)) {
                song.deck.place(&Vec::from_iter(clip.notes.iter().map(|it| it.moved(start))));
            }
            song.play(if self.is_new { 1.0 } else { clip.metre.bar() * 4.0 + 3.0 });
        }
        let mut live = Live::start(song, self.seed.is_some())?;
        live.open(self.scale)?;
        self.click(&mut live, self.clicks)?;
        if let Some(text) = self.typed {
            live.pause(Duration::from_millis(600))?;
            live.xdotool(&format!("type {text}"))?;
            live.xdotool("key Return")?;
            live.pause(Duration::from_millis(600))?;
        }
        self.click(&mut live, self.last_clicks)?;
        self.size.into_iter().try_for_each(|size| live.resize(size))?;
        if let Some(place) = self.right_click {
            live.point_at(place)?;
            live.xdotool("click 3")?;
        }
        live.xdotool("mousemove 2500 1500")?;
        // Amount's reach and the dimming are worked out once the settings stand still.
        live.pause(Duration::from_secs(2))?;
        let path = folder.join(self.name).with_extension("png");
        live.picture()?.save(&path)?;
        println!("Wrote {}", path.display());
        live.finish().map(drop)
    }
}
