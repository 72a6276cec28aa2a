//! Runs Yosys and GHDL in a scratch folder, under limits of time and memory.

use std::fs::{self, File};
use std::io::Read;
use std::num::NonZeroU32;
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use crate::circuit::Opening;
use crate::diagnostic::{Diagnostic, Limit, Result};

const SECONDS: Limit = Limit {
    name: "HDL conversion time (seconds)",
    most: 20,
    fix: "raise it with --hdl-time, or with `hdl_time` in an assignment",
};
const MEMORY: Limit = Limit {
    name: "HDL conversion memory (MiB)",
    most: 1024,
    fix: "raise it with --hdl-memory, or with `hdl_memory` in an assignment",
};
const OUTPUT: Limit = Limit { name: "HDL netlist size (MiB)", most: 256, fix: "use a smaller design" };
/// Where processor time is limited, waiting may take this many times as long, as it does on a busy machine.
const PATIENCE: u32 = if cfg!(unix) { 6 } else { 1 };

/// Where a program is installed.
pub(in crate::formats) fn require(tool: &str) -> Result<PathBuf> {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let mut paths =
        std::env::split_paths(&folders).map(|folder| folder.join(tool).with_extension(std::env::consts::EXE_EXTENSION));
    paths.find(|path| path.is_file()).and_then(|path| std::path::absolute(path).ok()).ok_or_else(|| {
        let language = if tool == "ghdl" { "VHDL" } else { "Verilog or VHDL" };
        Diagnostic::error(format!("reading {language} takes the program `{tool}`, which is not on PATH")).help(format!(
            "install it: `sudo apt install {tool}` on Debian or Ubuntu, `brew install {tool}` on macOS, \
             or the OSS CAD Suite on any system"
        ))
    })
}

pub(super) struct Scratch {
    folder: tempfile::TempDir,
    seconds: Limit,
    memory: Limit,
}

pub(super) struct Ran {
    pub succeeded: bool,
    pub output: String,
    pub errors: String,
}

fn trouble(error: std::io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot work in a scratch folder: {error}"))
        .help(format!("make room in {}", std::env::temp_dir().display()))
}

impl Scratch {
    pub fn new(opening: &Opening) -> Result<Self> {
        let raised = |limit: Limit, most: Option<NonZeroU32>| Limit {
            most: most.map_or(limit.most, |most| most.get().into()),
            ..limit
        };
        Ok(Self {
            folder: tempfile::Builder::new().prefix("shiftsim-").tempdir().map_err(trouble)?,
            seconds: raised(SECONDS, opening.hdl_time),
            memory: raised(MEMORY, opening.hdl_memory),
        })
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        fs::write(self.folder.path().join(name), contents).map_err(trouble)
    }

    fn read(&self, name: &str) -> Result<String> {
        let (file, mut bytes) = (File::open(self.folder.path().join(name)).map_err(trouble)?, Vec::new());
        if file.metadata().map_err(trouble)?.len() >= OUTPUT.most << 20 {
            return Err(OUTPUT.exceeded());
        }
        (&file).read_to_end(&mut bytes).map_err(trouble)?;
        Ok(String::from_utf8(bytes).unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect()))
    }

    pub fn run(&self, tool: &str, arguments: &[&str]) -> Result<Ran> {
        let folder = self.folder.path();
        let create = |name: &str| File::create(folder.join(name)).map_err(trouble);
        let mut command = Command::new(require(tool)?);
        command.args(arguments).current_dir(folder).env("HOME", folder).env("TMPDIR", folder);
        command.stdin(Stdio::null()).stdout(create("output")?).stderr(create("errors")?);
        confine(&mut command, self.seconds.most, self.memory.most);
        let child = command.spawn().map_err(|error| Diagnostic::error(format!("cannot start `{tool}`: {error}")))?;
        let status = wait(child, self.seconds)?;
        let (output, errors) = (self.read("output")?, self.read("errors")?);
        let is_starved = ["bad_alloc", "length_error", "STORAGE_ERROR"].iter().any(|sign| errors.contains(sign));
        if !status.success() && is_starved {
            return Err(self.memory.exceeded());
        }
        Ok(Ran { succeeded: status.success(), output, errors })
    }
}

fn wait(mut child: Child, seconds: Limit) -> Result<ExitStatus> {
    let start = Instant::now();
    while start.elapsed() < Duration::from_secs(seconds.most) * PATIENCE {
        match child.try_wait().map_err(trouble)? {
            Some(status) if ran_out_of_time(status) => break,
            Some(status) => return Ok(status),
            None => {
                std::thread::sleep((start.elapsed() / 20).clamp(Duration::from_millis(1), Duration::from_millis(50)))
            }
        }
    }
    // It may have ended already.
    drop(child.kill());
    drop(child.wait());
    Err(seconds.exceeded())
}

#[cfg(unix)]
fn confine(command: &mut Command, seconds: u64, mebibytes: u64) {
    use std::os::unix::process::CommandExt;
    let limits = [
        (libc::RLIMIT_CPU, seconds, seconds + 1),
        (libc::RLIMIT_AS, mebibytes << 20, mebibytes << 20),
        (libc::RLIMIT_FSIZE, OUTPUT.most << 20, OUTPUT.most << 20),
        (libc::RLIMIT_CORE, 0, 0),
    ];
    // SAFETY: `setrlimit` is a bare system call, which may be made between fork and exec.
    unsafe {
        command.pre_exec(move || {
            for (resource, soft, hard) in limits {
                // This fails where a stricter limit is in force already.
                libc::setrlimit(resource, &libc::rlimit { rlim_cur: soft as _, rlim_max: hard as _ });
            }
            Ok(())
        });
    }
}

#[cfg(unix)]
fn ran_out_of_time(status: ExitStatus) -> bool {
    std::os::unix::process::ExitStatusExt::signal(&status) == Some(libc::SIGXCPU)
}

#[cfg(not(unix))]
fn confine(_: &mut Command, _: u64, _: u64) {}

#[cfg(not(unix))]
fn ran_out_of_time(_: ExitStatus) -> bool {
    false
}
