//! Variations of a musical phrase, grown with the bud generating systems of Samuele Giraudo's
//! *Generation of musical patterns through operads*.

mod bmb;
mod midi;
pub mod operad;
mod pitch;
mod score;
mod settings;
mod text;
mod time;
mod voice;
