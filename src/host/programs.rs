//! Runs outside programs in a scratch folder, under limits of time and memory.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use super::yowasp;
use crate::diagnostic::{Diagnostic, Result};
use crate::files::{Exit, Quota, Workspace};

/// Where processor time is limited, waiting may take this many times as long, as it does on a busy machine.
const PATIENCE: u32 = if cfg!(unix) { 6 } else { 1 };

pub(super) struct ScratchFolder(tempfile::TempDir);

fn trouble(error: std::io::Error) -> Diagnostic {
    Diagnostic::error(format!("cannot work in a scratch folder: {error}"))
        .help(format!("make room in {}", std::env::temp_dir().display()))
        .fault_of_tools()
}

impl ScratchFolder {
    pub fn new() -> Result<Self> {
        tempfile::Builder::new().prefix("shiftsim-").tempdir().map(Self).map_err(trouble)
    }
}

impl Workspace for ScratchFolder {
    fn write(&self, name: &str, contents: &[u8]) -> Result<()> {
        fs::write(self.0.path().join(name), contents).map_err(trouble)
    }

    fn read(&self, name: &str, too_many: u64) -> Result<Option<Vec<u8>>> {
        let path = self.0.path().join(name);
        let fits = fs::metadata(&path).map_err(trouble)?.len() < too_many;
        fits.then(|| fs::read(path).map_err(trouble)).transpose()
    }

    fn run(&self, program: &Path, arguments: &[&str], quota: Quota) -> Result<Exit> {
        let folder = self.0.path();
        let create = |name: &str| File::create(folder.join(name)).map_err(trouble);
        let mut command = Command::new(program);
        command.args(arguments).current_dir(folder).env("TMPDIR", folder);
        let is_wasm = yowasp::is(program);
        // It keeps its compiled code in the real home, and can be shown one folder alone.
        if is_wasm {
            command.env("YOWASP_MOUNT", "/=.")
        } else {
            command.env("HOME", folder)
        };
        command.stdin(Stdio::null()).stdout(create("output")?).stderr(create("errors")?);
        confine(&mut command, quota, is_wasm);
        let mut child = match command.spawn() {
            Ok(child) => child,
            Err(error) => return Ok(Exit::NotStarted(error)),
        };
        let waited = wait(&mut child, Duration::from_secs(quota.seconds) * PATIENCE).map_err(trouble)?;
        let Some(status) = waited.filter(|&status| !ran_out_of_time(status)) else {
            // It may have ended already.
            drop(child.kill());
            drop(child.wait());
            return Ok(Exit::OutOfTime);
        };
        Ok(Exit::Ended { succeeded: status.success() })
    }
}

#[cfg(unix)]
fn confine(command: &mut Command, quota: Quota, is_wasm: bool) {
    use std::os::unix::process::CommandExt;
    // A WebAssembly engine reserves gigabytes of addresses that it never uses.
    let memory = if is_wasm { libc::RLIMIT_DATA } else { libc::RLIMIT_AS };
    let limits = [
        (libc::RLIMIT_CPU, quota.seconds, quota.seconds + 1),
        (memory, quota.memory_bytes, quota.memory_bytes),
        (libc::RLIMIT_FSIZE, quota.file_bytes, quota.file_bytes),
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

#[cfg(not(unix))]
fn confine(_: &mut Command, _: Quota, _: bool) {}

/// `None` if the program is still running when `patience` is up.
fn wait(child: &mut Child, patience: Duration) -> std::io::Result<Option<ExitStatus>> {
    let start = Instant::now();
    loop {
        match child.try_wait()? {
            None if start.elapsed() < patience => {
                std::thread::sleep((start.elapsed() / 40).clamp(Duration::from_micros(200), Duration::from_millis(50)));
            }
            status => return Ok(status),
        }
    }
}

#[cfg(unix)]
fn ran_out_of_time(status: ExitStatus) -> bool {
    std::os::unix::process::ExitStatusExt::signal(&status) == Some(libc::SIGXCPU)
}

#[cfg(not(unix))]
fn ran_out_of_time(_: ExitStatus) -> bool {
    false
}
