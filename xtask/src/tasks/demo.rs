//! `cargo xtask demo`: plays a clip through the CLAP bundle, and saves what comes out. Its
//! chords are those of `progression=…`, or else of `NAME-chords.txt` beside `NAME.mid`.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};
use xtask::bundles::{Bundles, release_command, target_folder};
use xtask::clip::Clip;
use xtask::host::{Clap, Plugin, Setup, Song};

/// A clip of up to so many bars is looped for as long again.
const EXTRA_BARS: f64 = 8.0;
const MOST_MINUTES: f64 = 10.0;

pub fn demo(here: &Path, arguments: &[&str]) -> Result<()> {
    let is_setting = |word: &&str| word.contains('=') && !here.join(word).exists();
    let (settings, files): (Vec<&str>, Vec<&str>) = arguments.iter().copied().partition(is_setting);
    ensure!(files.len() <= 1, "give one MIDI file, and parameters as NAME=VALUE, such as k=32");
    let file = files.first().map_or("examples/hook.mid".into(), |file| here.join(file));
    ensure!(file.is_file(), "there is no file {}", file.display());
    let (typed, settings): (Vec<_>, Vec<_>) = (settings.iter().filter_map(|it| it.split_once('=')))
        .partition(|(name, _)| name.eq_ignore_ascii_case("progression"));
    let name = file.file_stem().unwrap_or_default().to_string_lossy();
    let beside = || std::fs::read_to_string(file.with_file_name(format!("{name}-chords.txt"))).ok();
    let chords = typed.last().map(|&(_, text)| text.to_owned()).or_else(beside);

    let bundles = Bundles::release()?;
    let clip = read(&file, chords.as_deref())?;
    let setup = Setup::default();
    let mut song = Song::new(Box::new(Clap::load(&bundles.clap())?), setup).with_clip(&clip);
    if let Some(chords) = &chords {
        give_progression(&mut song, chords)?;
    }
    song.set(&[("Preview", "On")]);
    for (name, value) in settings {
        let change = song.change(name, value)?;
        song.deck.send(change);
    }
    let (bar, limit) = (clip.metre.bar(), MOST_MINUTES * clip.tempo);
    let more = (EXTRA_BARS * bar / clip.length()).floor();
    let length = clip.length() * (1.0 + more);
    for repeat in 1..=more as u32 {
        let start = clip.length() * f64::from(repeat);
        song.deck.place(&Vec::from_iter(clip.notes.iter().map(|it| it.moved(start))));
    }
    if length > limit {
        eprintln!("warning: only the first {MOST_MINUTES} minutes are played");
    }
    if more == 0.0 {
        // A song is varied once it has been heard.
        song.play(length.min(limit) + bar).stop();
        song.seek(0.0).idle(2.0);
    }
    song.deck.recording = Some(Vec::new());
    let notes = song.play(length.min(limit)).stop().notes();
    // The last notes ring out.
    song.idle(2.0);

    let folder = target_folder()?.join("demo");
    std::fs::create_dir_all(&folder)?;
    let [midi, wav] = ["mid", "wav"].map(|ending| folder.join(format!("{name}-grown.{ending}")));
    let (heard, played) = (clip.notes.len(), notes.len());
    Clip { notes, ..clip }.save(&midi)?;
    write_wav(&wav, &song.deck.recording.unwrap_or_default(), setup.sample_rate as u32)
        .with_context(|| format!("cannot write {}", wav.display()))?;

    let bars = (length.min(limit) / bar).round();
    let over = chords.map(|it| format!(" of {}", it.trim())).unwrap_or_default();
    println!("\n{heard} notes went in, and {played} came out over {bars} bars{over}.");
    for (what, path) in
        [("CLAP", bundles.clap()), ("VST3", bundles.vst3()), ("MIDI", midi), ("WAV", wav)]
    {
        println!("  {what:5} {}", path.display());
    }
    Ok(())
}

/// The command reads files that `midly` misreads, and at k = 0 it gives their notes back. It
/// also points at a mistake in the chords.
fn read(file: &Path, chords: Option<&str>) -> Result<Clip> {
    let flags = "generate --input follow -k 0 --low-note 0 --high-note 127 --format midi";
    let mut command = Command::new(release_command()?);
    command.args(flags.split(' ')).args(chords.map(|text| format!("--progression={text}")));
    let output = command.arg("--").arg(file).stderr(std::io::stderr()).output()?;
    ensure!(output.status.success(), "there is nothing to play");
    Clip::parse(&output.stdout)
}

/// The progression is no parameter, so it goes in with the saved state.
fn give_progression(song: &mut Song<Clap>, text: &str) -> Result<()> {
    let mut state: Value = serde_json::from_slice(&song.plugin.save())?;
    let field = &mut state["fields"]["document"];
    let mut saved: Value = serde_json::from_str(field.as_str().context("no saved document")?)?;
    saved["document"]["material"]["progression"] = json!({ "typed": text.trim() });
    *field = saved.to_string().into();
    song.plugin.load(state.to_string().as_bytes())
}

fn write_wav(path: &Path, levels: &[f32], sample_rate: u32) -> hound::Result<()> {
    let sample_format = hound::SampleFormat::Int;
    let spec = hound::WavSpec { channels: 1, sample_rate, bits_per_sample: 16, sample_format };
    let mut writer = hound::WavWriter::create(path, spec)?;
    levels
        .iter()
        .try_for_each(|level| writer.write_sample((level * f32::from(i16::MAX)) as i16))?;
    writer.finalize()
}
