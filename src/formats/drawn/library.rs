//! Reads each subcircuit of a design once, and refuses one that contains itself.

use std::rc::Rc;

use foldhash::HashMap;

use super::sheet::NESTING;
use crate::diagnostic::{Diagnostic, Result, quoted};

/// The circuits read so far, and the ones that are being read.
pub(in crate::formats) struct Library<T> {
    read: HashMap<String, Rc<T>>,
    open: Vec<String>,
}

impl<T> Library<T> {
    pub fn new() -> Self {
        Self { read: HashMap::default(), open: Vec::new() }
    }

    /// The circuit, if it has been read. If not, the caller reads it and hands it to [`Library::close`].
    pub fn open(&mut self, name: &str) -> Result<Option<Rc<T>>> {
        if let Some(circuit) = self.read.get(name) {
            return Ok(Some(Rc::clone(circuit)));
        }
        if let Some(first) = self.open.iter().position(|open| open == name) {
            let path: Vec<String> = self.open[first..].iter().map(|name| quoted(name)).collect();
            let message = format!("a subcircuit contains itself, so its nesting has no limit: {}", path.join(" -> "));
            return Err(Diagnostic::error(format!("{message} -> {}", quoted(name))).help("remove this part"));
        }
        NESTING.check(self.open.len())?;
        self.open.push(name.into());
        Ok(None)
    }

    pub fn close(&mut self, circuit: T) -> Rc<T> {
        let circuit = Rc::new(circuit);
        self.read.extend(self.open.pop().map(|name| (name, Rc::clone(&circuit))));
        circuit
    }

    pub fn has(&self, name: &str) -> bool {
        self.read.contains_key(name)
    }
}
