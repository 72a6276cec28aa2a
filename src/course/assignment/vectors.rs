//! The task of passing test vectors.

use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::circuit::{Opening, Param};
use crate::diagnostic::{Diagnostic, Notes, Result, Source};
use crate::files::System;
use crate::formats;
use crate::vectors::Test;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Vectors {
    /// What `shiftsim test` takes after the circuit.
    tests: Vec<PathBuf>,
    /// Columns that must be compared. A design decides which of its pins are inputs, and an input is never wrong.
    #[serde(default)]
    pub outputs: Vec<String>,
    top: Option<String>,
    #[serde(default, deserialize_with = "Param::map")]
    params: Vec<Param>,
    hdl_time: Option<NonZeroU32>,
    hdl_memory: Option<NonZeroU32>,
    #[serde(default)]
    pub credit: VectorCredit,
}

/// Shares of the points, for a design that fails a row. It gets the larger.
#[derive(Default, Deserialize)]
#[serde(rename = "Credit", default, deny_unknown_fields)]
pub(crate) struct VectorCredit {
    /// It is multiplied by the share of rows that pass.
    pub rows_right: f64,
    /// It is multiplied by the share of tests in which every row passes.
    pub tests_right: f64,
}

impl Vectors {
    pub fn opening(&self) -> Opening {
        Opening {
            top: self.top.clone(),
            params: self.params.clone(),
            hdl_time: self.hdl_time,
            hdl_memory: self.hdl_memory,
            ..Opening::default()
        }
    }

    pub(super) fn anchor(&mut self, folder: &Path) {
        self.tests.iter_mut().for_each(|path| *path = folder.join(&*path));
    }

    pub(super) fn read(&self, system: &dyn System, notes: &mut Notes) -> Result<Vec<Test>> {
        if self.tests.is_empty() {
            return Err(
                Diagnostic::error("the task names no tests").help("list their files, as in tests: [\"lab.dig\"]")
            );
        }
        let mut tests = Vec::new();
        for path in &self.tests {
            // Feedback names the file, but not the teacher's folders.
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            tests.extend(formats::read_vectors(&Source::new(name, &system.read(path)?.text), notes)?);
        }
        Ok(tests)
    }
}
