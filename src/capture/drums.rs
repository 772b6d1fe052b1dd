//! Whether some notes are a drum part. Most DAWs send drums on channel 1, so a beat is known by
//! how it uses the General MIDI kit. Those keys are a bass line's too, but a bass line has no low
//! seconds or tritones struck together, and its notes have some length.

use super::samplers::{are_hand_drums, is_a_lane, is_a_machines_pattern};
use crate::midi::{Channel, PlayedNote};
use crate::time::Ticks;

const KICKS: [u8; 2] = [35, 36];
const SNARES: [u8; 4] = [37, 38, 39, 40];
/// Electronic kits send 22 and 26 for the hi-hat's edge.
const HATS: [u8; 5] = [22, 26, 42, 44, 46];
const RIDES: [u8; 3] = [51, 53, 59];

/// `notes` are in order of start.
pub(super) fn is_drums(notes: &[PlayedNote]) -> bool {
    notes.iter().all(|note| note.channel == Channel::DRUMS)
        || is_a_hi_hat_beat(notes)
        || is_played_on_a_kit(notes)
        || is_a_machines_pattern(notes)
        || is_a_lane(notes)
        || are_hand_drums(notes)
}

fn count(notes: &[PlayedNote], keys: &[u8]) -> usize {
    notes.iter().filter(|note| keys.contains(&note.key.get())).count()
}

/// Kick, snare and hi-hat, with notes of any length.
fn is_a_hi_hat_beat(notes: &[PlayedNote]) -> bool {
    let drums = count(notes, &KICKS) + count(notes, &SNARES);
    let core = drums + count(notes, &[42, 44, 46, 51]);
    // With no kick, a chord of D, E flat or B in the bass looks much like a snare and a hi-hat.
    let (part, whole) = if count(notes, &KICKS) > 0 { (2, 3) } else { (19, 20) };
    if drums == 0 || core * whole < notes.len() * part {
        return false;
    }
    let clash = |pair: &[PlayedNote]| {
        let (low, high) = (pair[0].key.min(pair[1].key).get(), pair[0].key.max(pair[1].key).get());
        pair[1].start - pair[0].start <= Ticks::SIXTY_FOURTH
            && low <= 40
            && (matches!(high - low, 1 | 2 | 6) || high == 42)
    };
    let clashes = notes.windows(2).filter(|pair| clash(pair)).count();
    // With no closed hat it may be a bass on C and B flat, unless those are short offbeats.
    let is_an_open_hat =
        |it: &PlayedNote| it.length <= Ticks::SIXTEENTH && !it.start.is_on(Ticks::QUARTER);
    let has_hats = count(notes, &[42]) > 0
        || notes.windows(2).any(|it| it[0].start == it[1].start)
        || notes.iter().filter(|it| it.key.get() == 46).all(is_an_open_hat);
    clashes * 16 >= notes.len()
        || (count(notes, &[36]) > 0
            && core == notes.len()
            && count(notes, &[42, 46]) * 3 >= core
            && has_hats)
}

/// Any other use of the kit: a ride, toms, brushes on the snare.
fn is_played_on_a_kit(notes: &[PlayedNote]) -> bool {
    let all = notes.len();
    let is_in_kit = |note: &&PlayedNote| matches!(note.key.get(), 22 | 26 | 35..=59);
    if all < 8 || notes.iter().filter(is_in_kit).count() * 10 < all * 9 {
        return false;
    }
    let (kicks, snares) = (count(notes, &[36]), count(notes, &[37, 38, 40]));
    let cymbals = count(notes, &HATS) + count(notes, &RIDES);
    let (core, toms) = (kicks + snares + cymbals, count(notes, &[43, 45, 47, 48, 50]));
    let are_mostly_within =
        |length| notes.iter().filter(|note| note.length <= length).count() * 10 >= all * 9;
    let clashes = clashes(notes);
    let is_a_beat = kicks > 0 && snares > 0 && core * 4 >= all * 3 && clashes * 12 >= all;
    let keeps_time = |key: &u8| count(notes, &[*key]) * 3 >= all;
    let is_a_cymbal_beat =
        kicks + snares > 0 && core * 10 >= all * 9 && HATS.iter().chain(&RIDES).any(keeps_time);
    let velocities = || notes.iter().map(|note| note.velocity.get());
    let accents = velocities().max().unwrap_or(0) - velocities().min().unwrap_or(0);
    let has_ghost_notes = accents >= 80;
    let pieces = [kicks, snares, cymbals].iter().filter(|&&it| it > 0).count();
    let is_mostly_kit = (core + toms) * 10 >= all * 8;
    if are_mostly_within(Ticks::EIGHTH)
        && (is_a_beat
            || (is_a_cymbal_beat && kicks > 0 && clashes >= 2)
            || (kicks > 0 && snares > 0 && core == all && has_an_ostinato(notes))
            || (has_ghost_notes && is_mostly_kit && pieces == 3 && clashes >= 2))
    {
        return true;
    }
    // A pad sends a short trigger, however slow the beat is. Notes that are short for being fast
    // do not count.
    let span = notes[all - 1].start - notes[0].start;
    let onsets = notes.chunk_by(|a, b| b.start - a.start <= Ticks::SIXTY_FOURTH).count();
    let sounding: i64 = notes.iter().map(|note| note.length.0).sum();
    let are_triggers =
        are_mostly_within(Ticks(150)) && sounding * onsets as i64 * 4 <= span.0 * all as i64 * 3;
    are_triggers
        && ((core * 2 >= all && clashes * 24 >= all)
            || (core * 10 >= all * 9 && kicks < all && accents >= 40)
            || (is_mostly_kit && kicks < all && has_ghost_notes)
            || (is_mostly_kit && pieces >= 2 && clashes >= 2)
            || (kicks + snares == all && kicks.min(snares) * 4 >= all))
}

/// One cymbal keeps time over both the kick and the snare.
fn has_an_ostinato(notes: &[PlayedNote]) -> bool {
    let chords = || notes.chunk_by(|a, b| b.start - a.start <= Ticks::SIXTY_FOURTH);
    HATS.iter().chain(&RIDES).any(|&cymbal| {
        let with_it = || chords().filter(|chord| count(chord, &[cymbal]) > 0);
        let is_over = |drums: &[u8]| with_it().any(|chord| count(chord, drums) > 0);
        with_it().count() * 4 >= chords().count() * 3 && is_over(&KICKS) && is_over(&SNARES)
    })
}

/// How many notes are struck with one that no bass player or pianist would put them with.
fn clashes(notes: &[PlayedNote]) -> usize {
    /// A drummer has four limbs.
    const AT_ONCE: usize = 4;
    let clash = |a: &PlayedNote, b: &PlayedNote| {
        let (low, apart) = (a.key.min(b.key).get(), a.key.get().abs_diff(b.key.get()));
        low <= 44 && (matches!(apart % 12, 1 | 2 | 6 | 11) || (low <= 40 && matches!(apart, 3 | 4)))
    };
    let clashes_with_earlier = |&(index, note): &(usize, &PlayedNote)| {
        let earlier = notes[..index].iter().rev().take(AT_ONCE - 1);
        earlier.take_while(|it| note.start - it.start <= Ticks(70)).any(|it| clash(it, note))
    };
    notes.iter().enumerate().filter(clashes_with_earlier).count()
}
