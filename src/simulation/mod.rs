//! A circuit and the frames to clock through it.
//!
//! A [`Request`] is what was typed. It generates a kind or opens a file, and fits each word to the circuit's schedule.
//! The resulting [`Simulation`] is what tables, waveforms, pictures and sweeps are made from.

mod data;
mod frames;
mod received;
mod request;
mod stream;

pub(crate) use data::CrcOptions;
pub(crate) use request::Request;

use crate::algebra::{Notation, Symbol};
use crate::code::Convolutional;
use crate::kinds::{AlgebraicSignals, Definition, Explainer, Plan, Takes};
use crate::netlist::Netlist;
use crate::sim::Frame;

#[derive(Clone, Debug)]
pub(crate) struct Simulation {
    pub netlist: Netlist,
    pub notation: Notation,
    /// What it was generated from; `None` for a file.
    pub plan: Option<Plan>,
    /// One for each word given, to run back to back.
    pub frames: Vec<Frame>,
}

impl Simulation {
    /// `None` for a file.
    pub fn definition(&self) -> Option<&'static Definition> {
        self.plan.as_ref().map(|plan| plan.kind().definition())
    }

    pub fn takes(&self) -> Option<Takes> {
        self.definition().map(|definition| definition.takes)
    }

    /// The code, if it is a decoder that is worked on a trellis.
    pub fn trellis(&self) -> Option<&Convolutional> {
        self.plan.as_ref()?.trellis()
    }

    /// If it is a decoder that works from the roots of g(X).
    pub fn algebraic(&self) -> Option<AlgebraicSignals<'_>> {
        AlgebraicSignals::of(self.plan.as_ref()?, &self.netlist, &self.notation)
    }

    /// A word of the circuit, in travel order, as people write it.
    pub fn written(&self, word: &[Symbol]) -> String {
        self.plan.as_ref().map_or_else(|| self.notation.word(word), |plan| plan.written(word, &self.notation))
    }

    pub fn word_noun(&self) -> &'static str {
        self.takes().map_or("word", Takes::noun)
    }

    pub fn output_noun(&self) -> &'static str {
        self.definition().map_or("output", |definition| definition.gives)
    }

    pub fn explainer<'a>(&'a self, frame: &'a Frame) -> Explainer<'a> {
        Explainer::new(self.plan.as_ref(), &self.notation, frame.word())
    }

    /// The line that opens a table: for a generated circuit, its kind and code.
    pub fn title(&self) -> String {
        let circuit = self.netlist.circuit();
        if circuit.name.is_empty() { circuit.place.to_string() } else { circuit.name.clone() }
    }
}
