//! One graph of bit-level gates, which the engines and the proofs share.

mod graph;

pub(crate) use graph::{Edge, Graph, Node};
