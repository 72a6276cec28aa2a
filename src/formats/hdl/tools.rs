//! Runs Yosys and GHDL in a scratch folder, under limits of time and memory.

use std::fs::{self, File};
use std::io::Read;
use std::num::NonZeroU32;
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use crate::circuit::Opening;
use crate::diagnostic::{Diagnostic, Limit, Result, quoted};

const SECONDS: Limit = Limit {
    name: "HDL conversion time (seconds)",
    most: 20,
    fix: "raise it with --hdl-time SECONDS, or with `hdl_time` in an assignment",
};
const MEMORY: Limit = Limit {
    name: "HDL conversion memory (MiB)",
    most: 1024,
    fix: "raise it with --hdl-memory MIB, or with `hdl_memory` in an assignment",
};
/// All that a program writes is read into memory in turn, so this grows with the limit on memory.
const OUTPUT: Limit = Limit { name: "HDL netlist size (MiB)", most: 256, fix: MEMORY.fix };
/// Where processor time is limited, waiting may take this many times as long, as it does on a busy machine.
const PATIENCE: u32 = if cfg!(unix) { 6 } else { 1 };

/// An outside program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::formats) enum Tool {
    Yosys,
    Ghdl,
}

impl Tool {
    fn command(self) -> &'static str {
        match self {
            Self::Yosys => "yosys",
            Self::Ghdl => "ghdl",
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Yosys => "Yosys",
            Self::Ghdl => "GHDL",
        }
    }

    /// How to install it on the system that `std::env::consts::OS` names.
    fn installing(self, system: &str) -> &'static str {
        match (self, system) {
            (Self::Yosys, "macos") => "`brew install yosys`",
            (Self::Ghdl, "macos") => {
                "unpack the macOS archive from https://github.com/ghdl/ghdl/releases, and put its `bin` on PATH"
            }
            (Self::Yosys, "windows") => "in MSYS2, `pacman -S mingw-w64-ucrt-x86_64-yosys`",
            (Self::Ghdl, "windows") => "in MSYS2, `pacman -S mingw-w64-ucrt-x86_64-ghdl-mcode`",
            (Self::Yosys, _) => "`sudo apt install yosys` on Debian or Ubuntu, or `sudo dnf install yosys` on Fedora",
            (Self::Ghdl, _) => "`sudo apt install ghdl` on Debian or Ubuntu, or `sudo dnf install ghdl` on Fedora",
        }
    }

    /// Where it is installed.
    pub fn require(self) -> Result<PathBuf> {
        let folders = std::env::var_os("PATH").unwrap_or_default();
        let file = format!("{}{}", self.command(), std::env::consts::EXE_SUFFIX);
        let found = std::env::split_paths(&folders).map(|folder| folder.join(&file)).find(|path| path.is_file());
        found.and_then(|path| std::path::absolute(path).ok()).ok_or_else(|| {
            let language = if self == Self::Ghdl { "VHDL" } else { "Verilog" };
            let message = format!("reading {language} takes the program `{}`, which is not on PATH", self.command());
            Diagnostic::error(message)
                .help(format!("install it: {}", self.installing(std::env::consts::OS)))
                .fault_of_tools()
        })
    }

    /// The error for something that is wrong with the program, whatever the design is like.
    pub(super) fn fault(self, cause: impl std::fmt::Display) -> Diagnostic {
        let versions = if self == Self::Ghdl { "2 to 6" } else { "0.23 to 0.69" };
        Diagnostic::error(format!("the installed {} {cause}", self.name()))
            .help(format!("the design may be right; try another version or build of {}, from {versions}", self.name()))
            .fault_of_tools()
    }

    /// The refusal of a part of its netlist.
    pub(super) fn not_understood(self, what: &str) -> Diagnostic {
        self.fault(format!("wrote a netlist that cannot be understood, at {}", quoted(what.trim())))
    }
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
        .fault_of_tools()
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

    fn output_size(&self) -> Limit {
        Limit { most: (OUTPUT.most * self.memory.most).div_ceil(MEMORY.most), ..OUTPUT }
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        fs::write(self.folder.path().join(name), contents).map_err(trouble)
    }

    pub fn read(&self, name: &str) -> Result<String> {
        let mut file = File::open(self.folder.path().join(name)).map_err(trouble)?;
        if file.metadata().map_err(trouble)?.len() >= self.output_size().most << 20 {
            return Err(self.output_size().exceeded().fault_of_tools());
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(trouble)?;
        Ok(String::from_utf8(bytes).unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect()))
    }

    pub fn run(&self, tool: Tool, arguments: &[&str]) -> Result<Ran> {
        let folder = self.folder.path();
        let create = |name: &str| File::create(folder.join(name)).map_err(trouble);
        let mut command = Command::new(tool.require()?);
        command.args(arguments).current_dir(folder).env("HOME", folder).env("TMPDIR", folder);
        command.stdin(Stdio::null()).stdout(create("output")?).stderr(create("errors")?);
        self.confine(&mut command);
        let mut child = command.spawn().map_err(|error| tool.fault(format!("does not start: {error}")))?;
        let waited = wait(&mut child, Duration::from_secs(self.seconds.most) * PATIENCE).map_err(trouble)?;
        let Some(status) = waited.filter(|&status| !ran_out_of_time(status)) else {
            // It may have ended already.
            drop(child.kill());
            drop(child.wait());
            return Err(self.seconds.exceeded().fault_of_tools());
        };
        let output = self.read("output")?;
        let errors = self.read("errors")?;
        let signs = ["bad_alloc", "length_error", "STORAGE_ERROR", "annot allocate memory", "failed to map segment"];
        if !status.success() && signs.iter().any(|sign| errors.contains(sign) || output.contains(sign)) {
            return Err(self.memory.exceeded().fault_of_tools());
        }
        Ok(Ran { succeeded: status.success(), output, errors })
    }

    #[cfg(unix)]
    fn confine(&self, command: &mut Command) {
        use std::os::unix::process::CommandExt;
        let limits = [
            (libc::RLIMIT_CPU, self.seconds.most, self.seconds.most + 1),
            (libc::RLIMIT_AS, self.memory.most << 20, self.memory.most << 20),
            (libc::RLIMIT_FSIZE, self.output_size().most << 20, self.output_size().most << 20),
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
    fn confine(&self, _: &mut Command) {}
}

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
