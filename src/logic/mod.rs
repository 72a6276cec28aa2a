//! One graph of bit-level gates, which the engines and the proofs share.
//!
//! A netlist is boiled down to a [`Graph`], which is evaluated on any [`Value`]: 64 runs in a machine word, a [`Form`]
//! that stands for every message at once, or a decision [`Diagram`].

mod diagram;
mod form;
mod graph;
mod truth;
mod value;

pub(crate) use diagram::{Diagram, Diagrams};
pub(crate) use form::{Assumption, Form};
pub(crate) use graph::{Edge, Graph, Node};
pub(crate) use value::{LANES, Value};
