//! Digital's `.dig` files.

use std::path::Path;
use std::sync::Arc;

use crate::circuit::Circuit;
use crate::diagnostic::{Diagnostic, Notes, Result, Source};

pub(crate) fn read(_: &Arc<Source>, _: Option<&Path>, _: &mut Notes) -> Result<Circuit> {
    Err(Diagnostic::error("Digital files cannot be read yet"))
}
