//! A browser as a [`System`]: one folder of files in memory, and Yosys's WebAssembly build.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Deserialize;
use serde_json::json;

use crate::course::Handed;
use crate::diagnostic::{Diagnostic, Result};
use crate::files::{Entry, Exit, Quota, System, SystemHandle, Workspace};

/// By name. JSON has no bytes, so each character stands for one.
pub(super) type Files = BTreeMap<String, String>;

/// Takes `{arguments, files}`, and gives `{succeeded, files}` or `{trouble}`.
pub type RunYosys = fn(&str) -> String;

#[derive(Clone)]
pub(super) struct Browser {
    files: Arc<Files>,
    run_yosys: RunYosys,
}

pub(super) fn bytes(contents: &str) -> Vec<u8> {
    contents.chars().map(|byte| byte as u8).collect()
}

impl Browser {
    pub fn new(files: Files, run_yosys: RunYosys) -> Self {
        Self { files: Arc::new(files), run_yosys }
    }

    pub fn handed(&self) -> Vec<Handed> {
        self.files.keys().map(|name| Handed::at(name.into())).collect()
    }

    /// There are no folders, so only the last part of a path counts.
    fn file(&self, path: &Path) -> Option<&String> {
        self.files.get(path.file_name()?.to_str()?)
    }
}

impl System for Browser {
    fn handle(&self) -> SystemHandle {
        SystemHandle(Arc::new(self.clone()))
    }

    fn read_bytes(&self, path: &Path) -> Result<Vec<u8>> {
        let missing = || Diagnostic::error(format!("there is no file {}", path.display())).help("add it to the files");
        self.file(path).map(|contents| bytes(contents)).ok_or_else(missing)
    }

    fn size(&self, path: &Path) -> Option<u64> {
        self.file(path).map(|contents| contents.chars().count() as u64)
    }

    fn entry(&self, path: &Path) -> Option<Entry> {
        self.file(path).map(|_| Entry::File)
    }

    fn list(&self, _: &Path, most: usize) -> Vec<(OsString, Entry)> {
        self.files.keys().take(most).map(|name| (name.into(), Entry::File)).collect()
    }

    fn variable(&self, _: &str) -> Option<OsString> {
        None
    }

    fn find_program(&self, name: &str) -> Option<PathBuf> {
        (name == "yosys").then(|| name.into())
    }

    fn workspace(&self) -> Result<Box<dyn Workspace>> {
        Ok(Box::new(Folder { files: RefCell::default(), run_yosys: self.run_yosys }))
    }
}

struct Folder {
    files: RefCell<Files>,
    run_yosys: RunYosys,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Ran {
    Ended { succeeded: bool, files: Files },
    NotStarted { trouble: String },
}

impl Workspace for Folder {
    fn write(&self, name: &str, contents: &[u8]) -> Result<()> {
        self.files.borrow_mut().insert(name.into(), contents.iter().copied().map(char::from).collect());
        Ok(())
    }

    fn read(&self, name: &str, too_many: u64) -> Result<Option<Vec<u8>>> {
        let contents = self.files.borrow().get(name).map(|contents| bytes(contents)).unwrap_or_default();
        Ok(Some(contents).filter(|contents| (contents.len() as u64) < too_many))
    }

    /// The page keeps no quota. Its reader has Cancel.
    fn run(&self, _: &Path, arguments: &[&str], _: Quota) -> Result<Exit> {
        let request = json!({"arguments": arguments, "files": *self.files.borrow()});
        match serde_json::from_str(&(self.run_yosys)(&request.to_string())).map_err(std::io::Error::from)? {
            Ran::Ended { succeeded, files } => {
                self.files.replace(files);
                Ok(Exit::Ended { succeeded })
            }
            Ran::NotStarted { trouble } => Err(Diagnostic::error(format!(
                "Yosys did not run in this browser: {trouble}"
            ))
            .help("the design may be right; Yosys is fetched once, so try again when online, or use the command line")
            .fault_of_tools()),
        }
    }
}
