//! Builds a circuit net by net, for generators and importers.

use foldhash::{HashMap, HashSet};

use super::{Cell, Circuit, Group, Net};
use crate::diagnostic::Place;

#[derive(Default)]
pub(crate) struct Builder {
    pub circuit: Circuit,
    /// The place given to the nets that follow.
    pub place: Place,
    taken: HashSet<String>,
    /// The last suffix tried for each hint, so that many nets with one hint stay linear.
    suffixes: HashMap<String, usize>,
    comment: Option<Box<str>>,
}

impl Builder {
    pub fn new(circuit: Circuit) -> Self {
        let names = circuit.inputs.iter().chain(&circuit.controls).chain(circuit.nets.iter().map(|net| &net.name));
        Self { taken: names.cloned().collect(), circuit, ..Self::default() }
    }

    pub fn has(&self, name: &str) -> bool {
        self.taken.contains(name)
    }

    /// Reserves `hint` if it is free, else `hint_2`, `hint_3`, ….
    pub fn fresh(&mut self, hint: &str) -> String {
        let mut name = hint.to_string();
        while !self.taken.insert(name.clone()) {
            let suffix = self.suffixes.entry(hint.into()).or_insert(1);
            *suffix += 1;
            name = format!("{hint}_{suffix}");
        }
        name
    }

    pub fn input(&mut self, name: &str) -> String {
        self.circuit.inputs.push(name.into());
        self.taken.insert(name.into());
        name.into()
    }

    pub fn control(&mut self, name: &str) -> String {
        self.circuit.controls.push(name.into());
        self.taken.insert(name.into());
        name.into()
    }

    /// Drives the net of exactly this name, which other cells may already mention.
    pub fn net(&mut self, name: impl Into<String>, cell: Cell) -> String {
        let name = name.into();
        self.taken.insert(name.clone());
        self.circuit.nets.push(Net {
            name: name.clone(),
            cell,
            place: self.place.clone(),
            comment: self.comment.take(),
        });
        name
    }

    /// Drives a net and makes it an output.
    pub fn output(&mut self, name: impl Into<String>, cell: Cell) -> String {
        let name = self.net(name, cell);
        self.circuit.outputs.push(name.clone());
        name
    }

    pub fn register(&mut self, name: impl Into<String>, members: Vec<String>) {
        self.circuit.registers.push(Group { name: name.into(), members });
    }

    /// Puts a comment above the next net.
    pub fn comment(&mut self, text: impl Into<Box<str>>) {
        self.comment = Some(text.into());
    }
}
