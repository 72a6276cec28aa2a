//! Runs the binary as a user would.

// Each test binary uses its own part of this.
#![allow(dead_code)]

use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    #[track_caller]
    pub fn ended(self, status: i32) -> Self {
        assert_eq!(self.status, status, "stdout:\n{}\nstderr:\n{}", self.stdout, self.stderr);
        self
    }

    /// Asserts bad input, with each of these in the message.
    #[track_caller]
    pub fn refused(self, words: &[&str]) {
        let message = self.ended(2).stderr;
        for word in words {
            assert!(message.contains(word), "no `{word}` in:\n{message}");
        }
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}:\n{}\n{}", self.stdout, self.stderr))
    }

    /// One signal in each row of `run --format json`, with spaces between. `part` is `outputs`, for example.
    #[track_caller]
    pub fn column(&self, part: &str, name: &str) -> String {
        let value = |row: &serde_json::Value| row[part][name].as_str().unwrap_or_else(|| panic!("{row}")).to_string();
        self.json()["frames"][0]["rows"].as_array().unwrap().iter().map(value).collect::<Vec<_>>().join(" ")
    }
}

pub fn command() -> Command {
    Command::new(env!("CARGO_BIN_EXE_shiftsim"))
}

pub fn finish(command: &mut Command) -> Ran {
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {:?}: {error}", command.get_program()));
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Ran { status: output.status.code().unwrap_or(-1), stdout: text(&output.stdout), stderr: text(&output.stderr) }
}

/// Runs a command line, split at spaces, in the project's root.
pub fn shiftsim(line: &str) -> Ran {
    finish(command().current_dir(root()).args(line.split_whitespace()))
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files in a folder and in those inside it.
pub fn all_files(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { all_files(&path) } else { vec![path] }).collect()
}

/// Those of them that have an extension.
pub fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    all_files(folder).into_iter().filter(|path| path.extension().is_some_and(|own| own == extension)).collect()
}

/// A file beside the checkout, for `#[ignore]`d tests. It fails, and never skips, if the file is missing.
pub fn shared(path: &str) -> PathBuf {
    let path = root().join("../shared").join(path);
    assert!(path.exists(), "{} is missing", path.display());
    path
}

/// A scratch folder to run commands in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs a command line, split at spaces.
    pub fn shiftsim(&self, line: &str) -> Ran {
        self.args(&line.split_whitespace().collect::<Vec<_>>())
    }

    pub fn args(&self, args: &[&str]) -> Ran {
        finish(command().current_dir(self.0.path()).args(args))
    }

    /// Runs an outside program.
    pub fn program(&self, program: &str, args: &[&str]) -> Ran {
        finish(Command::new(program).current_dir(self.0.path()).args(args))
    }
}
