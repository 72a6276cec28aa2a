//! Circuit files of every format, chosen by extension.

mod clocking;
mod digital;
mod logisim;
pub(crate) mod ron;

use std::path::PathBuf;

use crate::diagnostic::{Diagnostic, Notes, Result};
use crate::files;
use crate::netlist::Netlist;

/// Opens one design, which in an HDL may span several files. `top` picks its top module or circuit.
pub(crate) fn open(paths: &[PathBuf], top: Option<&str>, notes: &mut Notes) -> Result<Netlist> {
    let ([path], None) = (paths, top) else {
        return Err(Diagnostic::error("a RON circuit is one file, with no top module"));
    };
    Netlist::new(ron::read(&files::read(path)?)?, notes)
}

/// Whether a name ends in the extension of a circuit format.
pub(crate) fn is_circuit_file(path: &std::path::Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ron"))
}
