//! How hosts list the parameters: in named groups, and on pages for a controller's eight knobs.

use nice_plug::prelude::{RemoteControlsContext, RemoteControlsSection};

use super::params::HostParams;
use crate::settings::{Id, PARAMETERS};

/// The first pages: what the front of the window has, the most played first.
const FRONT: [(&str, [Id; 8]); 2] = {
    use Id::*;
    [
        ("Main", [K, Variation, System, Mode, Length, Fit, Shape, Fills]),
        ("Seed and key", [Input, SeedLength, Root, Scale, Mix, Blend, Rate, Preview]),
    ]
};

/// The name of a parameter's group.
pub(super) fn group(id: Id) -> &'static str {
    use Id::*;
    match id {
        Part | Player | System | Mode | K | Variation | Growth | Length | Evolve | CustomGrowth => {
            "Growth"
        }
        Ornament | MaxHold | Rhythm | Align | Rate | Ring | Spread | Drum => "Ornaments",
        Voices | Chord1 | Chord2 | Chord3 | Chord4 | Chord5 | Chord6 | Order | Octaves => {
            "Harmony and Arpeggio"
        }
        Root | Scale | Fit | ChordsFrom | Split => "Key and Chords",
        Input | SeedLength | Step | Quantize | Mirror | Intervals | Rests | Blend => "Seed",
        Mix | MixHold | MixRhythm | MixHarmony | MixArpeggio | MixSteps | MixPitch | MixTiming
        | MixFigure => "Mix",
        Shape | Thin | Dynamics | Ending | Fills | FillLength | Arrange => "Shape",
        Transpose | Octave | LowNote | HighNote | Gate | Swing | Velocity => "Notes",
        Route | Channels | Channel | SoloVoice | Thru => "Routing",
        Apply | Clock | Preview | PreviewChords | Mute | Bypass => "Playing",
    }
}

/// The front's pages, and then one for each group with whatever the front lacks.
pub(super) fn add_pages(params: &HostParams, context: &mut impl RemoteControlsContext) {
    let mut pages = Vec::from(FRONT.map(|(name, ids)| (name, Vec::from(ids))));
    let is_in_front = |id: &Id| FRONT.iter().any(|(_, ids)| ids.contains(id));
    for id in PARAMETERS.iter().map(|parameter| parameter.id).filter(|id| !is_in_front(id)) {
        match pages.iter_mut().find(|(name, _)| *name == group(id)) {
            Some((_, ids)) => ids.push(id),
            None => pages.push((group(id), vec![id])),
        }
    }
    context.add_section("Budwood", |section| {
        for (name, ids) in pages {
            section.add_page(name, |page| ids.iter().for_each(|&id| params.add_to(page, id)));
        }
    });
}
