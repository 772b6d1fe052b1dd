//! One plugin on one track, with its parameters by name and their values as text.

use anyhow::{Context, Result};

use super::{Deck, Message, Parameter, Plugin, Setup, Take};
use crate::clip::Clip;

pub struct Song<P: Plugin + ?Sized = dyn Plugin> {
    pub deck: Deck,
    pub parameters: Vec<Parameter>,
    pub plugin: Box<P>,
}

impl<P: Plugin + ?Sized> Song<P> {
    pub fn new(mut plugin: Box<P>, setup: Setup) -> Self {
        plugin.activate(setup);
        Self { deck: Deck::new(setup), parameters: plugin.parameters(), plugin }
    }

    /// Also takes the clip's tempo and metre.
    pub fn with_clip(mut self, clip: &Clip) -> Self {
        self.deck.place(&clip.notes);
        self.deck.tempo = clip.tempo;
        self.deck.set_metre(clip.metre, 0.0);
        self
    }

    /// By its name, or by its flag on the command line.
    pub fn parameter(&self, name: &str) -> Result<Parameter> {
        let is_named = |it: &&Parameter| it.name.eq_ignore_ascii_case(&name.replace('-', " "));
        let found = self.parameters.iter().find(is_named);
        found.cloned().with_context(|| format!("there is no parameter '{name}'"))
    }

    /// The message that gives a parameter a value.
    pub fn change(&mut self, name: &str, text: &str) -> Result<Message> {
        let parameter = self.parameter(name)?;
        let value = self.plugin.parse(&parameter, text);
        let value = value.with_context(|| format!("{} cannot be '{text}'", parameter.name))?;
        Ok(parameter.change_to(value))
    }

    /// With the next block. Like the methods below, it panics on a name or a value that is wrong.
    pub fn set(&mut self, settings: &[(&str, &str)]) -> &mut Self {
        for (name, text) in settings {
            let change = self.change(name, text).unwrap();
            self.deck.send(change);
        }
        self
    }

    pub fn automate(&mut self, position: f64, name: &str, text: &str) {
        let change = self.change(name, text).unwrap();
        self.deck.cue([(position, change)]);
    }

    pub fn shown(&mut self, name: &str) -> String {
        let parameter = self.parameter(name).unwrap();
        let value = self.plugin.value(&parameter);
        self.plugin.show(&parameter, value)
    }

    pub fn seek(&mut self, position: f64) -> &mut Self {
        self.deck.seek(position);
        self
    }

    pub fn play(&mut self, quarters: f64) -> &mut Self {
        self.deck.play(self.plugin.processor(), quarters);
        self
    }

    pub fn idle(&mut self, quarters: f64) -> &mut Self {
        self.deck.idle(self.plugin.processor(), quarters);
        self
    }

    /// Checks that no note is stuck, and returns all that was sent since the last stop.
    pub fn stop(&mut self) -> Take {
        self.deck.stop(self.plugin.processor())
    }
}

impl Parameter {
    pub fn change_to(&self, value: u32) -> Message {
        Message::Parameter { id: self.id, fraction: f64::from(value) / f64::from(self.steps) }
    }
}
