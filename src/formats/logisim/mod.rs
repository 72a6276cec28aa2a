//! Logisim's `.circ` files.

use std::path::Path;
use std::sync::Arc;

use crate::circuit::Circuit;
use crate::diagnostic::{Diagnostic, Notes, Result, Source};
use crate::netlist::Netlist;

pub(crate) fn read(_: &Arc<Source>, _: Option<&Path>, _: Option<&str>, _: &mut Notes) -> Result<Circuit> {
    Err(Diagnostic::error("Logisim files cannot be read yet"))
}

pub(crate) fn write(_: &Netlist) -> Result<String> {
    Err(Diagnostic::error("Logisim files cannot be written yet"))
}
