//! Has the system run Yosys and GHDL, with their limits of time and memory and the words for their faults.

use std::num::NonZeroU32;
use std::path::PathBuf;

use crate::circuit::Opening;
use crate::diagnostic::{Diagnostic, Limit, Result, quoted};
use crate::files::{Exit, Quota, System, SystemHandle, Workspace};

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
    pub fn require(self, system: &dyn System) -> Result<PathBuf> {
        system.find_program(self.command()).ok_or_else(|| {
            let language = if self == Self::Ghdl { "VHDL" } else { "Verilog" };
            let message = format!("reading {language} takes the program `{}`, which is not on PATH", self.command());
            Diagnostic::error(message)
                .help(format!("install it: {}", self.installing(std::env::consts::OS)))
                .fault_of_tools()
        })
    }

    /// The error for something that is wrong with the program, whatever the design is like.
    pub(super) fn fault(self, cause: impl std::fmt::Display) -> Diagnostic {
        let versions = if self == Self::Ghdl { "2 to 6" } else { "0.23 to 0.71" };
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
    system: SystemHandle,
    folder: Box<dyn Workspace>,
    seconds: Limit,
    memory: Limit,
}

pub(super) struct Ran {
    pub succeeded: bool,
    pub output: String,
    pub errors: String,
}

impl Scratch {
    pub fn new(opening: &Opening) -> Result<Self> {
        let raised = |limit: Limit, most: Option<NonZeroU32>| Limit {
            most: most.map_or(limit.most, |most| most.get().into()),
            ..limit
        };
        Ok(Self {
            system: opening.system.clone(),
            folder: opening.system.workspace()?,
            seconds: raised(SECONDS, opening.hdl_time),
            memory: raised(MEMORY, opening.hdl_memory),
        })
    }

    fn output_size(&self) -> Limit {
        Limit { most: (OUTPUT.most * self.memory.most).div_ceil(MEMORY.most), ..OUTPUT }
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        self.folder.write(name, contents.as_ref())
    }

    pub fn read(&self, name: &str) -> Result<String> {
        let bytes = self.folder.read(name, self.output_size().most << 20)?;
        let bytes = bytes.ok_or_else(|| self.output_size().exceeded().fault_of_tools())?;
        Ok(String::from_utf8(bytes).unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect()))
    }

    pub fn run(&self, tool: Tool, arguments: &[&str]) -> Result<Ran> {
        let quota = Quota {
            seconds: self.seconds.most,
            memory_bytes: self.memory.most << 20,
            file_bytes: self.output_size().most << 20,
        };
        let succeeded = match self.folder.run(&tool.require(&*self.system)?, arguments, quota)? {
            Exit::Ended { succeeded } => succeeded,
            Exit::OutOfTime => return Err(self.seconds.exceeded().fault_of_tools()),
            Exit::NotStarted(error) => return Err(tool.fault(format!("does not start: {error}"))),
        };
        let output = self.read("output")?;
        let errors = self.read("errors")?;
        let signs = ["bad_alloc", "length_error", "STORAGE_ERROR", "annot allocate memory", "failed to map segment"];
        if !succeeded && signs.iter().any(|sign| errors.contains(sign) || output.contains(sign)) {
            return Err(self.memory.exceeded().fault_of_tools());
        }
        Ok(Ran { succeeded, output, errors })
    }
}
