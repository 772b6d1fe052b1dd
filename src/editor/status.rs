//! What is happening, and what to do next.

use super::studio::Studio;
use crate::capture::Memory;
use crate::phrase::Notice;
use crate::settings::{Clock, Input};
use crate::text::counted;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Tone {
    Resting,
    Active,
    Warning,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Status {
    pub tone: Tone,
    pub title: String,
    pub hint: String,
    /// With one click, which sets Input to Latch.
    pub offers_to_play_on: bool,
}

fn status(tone: Tone, title: impl ToString, hint: impl ToString) -> Status {
    Status { tone, title: title.to_string(), hint: hint.to_string(), offers_to_play_on: false }
}

impl Status {
    pub fn of(studio: &Studio) -> Self {
        obstacle(studio).unwrap_or_else(|| {
            let mut status =
                if studio.picture.is_some() { grown(studio) } else { unseeded(studio) };
            if let Some(notice) = studio.phrase().and_then(|phrase| phrase.notices.first()) {
                if let Notice::Saturated(most @ 1..) | Notice::OnlyKeptNotes(most) = notice {
                    status.hint = format!("On this seed, Amounts above {most} add nothing.");
                } else if *notice == Notice::Saturated(0) && studio.is_drums() {
                    status.hint =
                        "No hit can take this rule. Try a preset under Vary a beat.".into();
                    status.tone = Tone::Warning;
                } else {
                    status.hint = format!("{}.", sentence(&notice.to_string()));
                    status.tone = Tone::Warning;
                }
            }
            status
        })
    }
}

/// With a capital letter.
pub(super) fn sentence(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// What keeps the user from hearing what they expect.
fn obstacle(studio: &Studio) -> Option<Status> {
    let settings = &studio.settings;
    let (title, hint) = if settings.bypass {
        ("Bypassed", "The track's notes pass untouched. Bypass is under More, in Playback.".into())
    } else if settings.mute {
        ("Muted", "No notes go out. Mute is under More, in Playback.".into())
    } else if let Some(failure) = studio.phrase().and_then(|phrase| phrase.failure()) {
        ("The Custom system gives no phrase", format!("{failure}."))
    } else if !settings.input.keeps_its_seed() && studio.document.memory().is_full() {
        let hint = format!(
            "It holds {} notes, and as many controller moves. The rest passes through.",
            Memory::MAX_NOTES
        );
        ("Budwood can remember no more", hint)
    } else {
        return None;
    };
    Some(status(Tone::Warning, title, hint))
}

fn listening(studio: &Studio) -> Option<Status> {
    let window = studio.activity.listening.filter(|_| studio.playhead.rolling)?;
    let bar = studio.playhead.metre.bar();
    let bars = window.length().ceil(bar) / bar;
    let current = ((studio.playhead.song - window.start) / bar + 1).clamp(1, bars.max(1));
    let hint = match studio.settings.input {
        Input::Hold | Input::Keys => "Your notes pass through until the phrase takes over.",
        _ => "New music passes as written, and is varied from the next time on.",
    };
    Some(status(Tone::Active, format!("Listening to bar {current} of {bars}"), hint))
}

fn unseeded(studio: &Studio) -> Status {
    listening(studio).unwrap_or_else(|| {
        if studio.playhead.rolling {
            let hint = "Play anything on this track.";
            return status(Tone::Active, "Listening for the first note", hint);
        }
        let hint = match studio.settings.clock {
            Clock::Free => "The free clock starts with your first note.",
            Clock::Host => "Put a clip or a whole part on this track and press play.",
        };
        status(Tone::Resting, "Waiting for notes", hint)
    })
}

fn grown(studio: &Studio) -> Status {
    const NEXT: &str = "Click a take to play it, and drag it onto a track.";
    if let Some((progress, phrase)) = studio.progress().zip(studio.phrase()) {
        let bar = phrase.metre.bar();
        let is_auditioning = studio.is_auditioning();
        if studio.playhead.resting && !is_auditioning {
            return off_the_phrase(studio);
        }
        let verb = if is_auditioning { "Auditioning" } else { "Playing" };
        let title =
            format!("{verb} bar {} of {}", progress / bar + 1, phrase.length.ceil(bar) / bar);
        let hint = match studio.playhead.late_notes {
            0 => NEXT.into(),
            late => format!("{NEXT} {} went out late.", counted(late, "note")),
        };
        return status(Tone::Active, title, hint);
    }
    match studio.settings.input {
        Input::Keys => status(
            Tone::Resting,
            "Hold a key",
            "It plays the phrase from its start, moved to that key.",
        ),
        _ if studio.playhead.rolling => off_the_phrase(studio),
        _ => status(
            Tone::Resting,
            "Transport stopped",
            "Press play in your DAW, or click a take to hear it here.",
        ),
    }
}

/// The song is playing, and no phrase is.
fn off_the_phrase(studio: &Studio) -> Status {
    if studio.playhead.has_input {
        let hint = "These notes pass as written, and are varied from the next time on.";
        return listening(studio).unwrap_or_else(|| status(Tone::Active, "New music", hint));
    }
    let resting = |hint| status(Tone::Resting, "Resting", hint);
    match studio.settings.input {
        Input::WhilePlaying => {
            Status { offers_to_play_on: true, ..resting("The phrase rests when the track does.") }
        }
        Input::Follow => resting("The phrase rests when the track does."),
        _ => resting(
            "The track has had no notes yet. Set Input to Hold to play the phrase anywhere.",
        ),
    }
}
