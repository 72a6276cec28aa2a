//! Circuit files of every format, chosen by extension.

mod bench;
mod bits;
mod blif;
mod circuitverse;
mod clocking;
mod digital;
mod drawn;
mod folder;
mod hdl;
mod logisim;
mod pairs;
pub(crate) mod ron;
mod testing;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use clocking::as_written;
pub(crate) use folder::Folder;
pub(crate) use hdl::verilog::VERILOG;
pub(crate) use hdl::{Respelling, Typos, typos};
pub(crate) use testing::{Tested, no_tests, read_vectors, tests_inside, unrun_tests};

use crate::algebra::Notation;
use crate::circuit::{Circuit, Opening, Origin};
use crate::diagnostic::{Diagnostic, Notes, Result, Source, listed};
use crate::files::System;
use crate::netlist::Netlist;
use folder::{file_name, handed_in};
use hdl::{Language, Tool};

#[derive(Clone, Copy, Debug)]
enum Writer {
    Plain(fn(&Netlist, &mut Notes) -> Result<String>),
    Hdl(&'static Language),
}

type ReadOne = fn(&Arc<Source>, &Opening, Folder, &mut Notes) -> Result<Circuit>;
type ReadSeveral = fn(&[Arc<Source>], &Opening, &mut Notes) -> Result<Circuit>;

#[derive(Clone, Copy, Debug)]
enum Reader {
    /// One file holds one circuit.
    Single(ReadOne),
    /// One file holds several circuits, of which a name picks the top one.
    Project(ReadOne),
    /// A design may span files, and the name of its top may be given.
    Several(ReadSeveral),
}

/// A way to keep a circuit in a file.
#[derive(Debug)]
pub(crate) struct FileFormat {
    pub name: &'static str,
    /// In lower case, the usual one first.
    pub extensions: &'static [&'static str],
    /// The outside program that reading it takes.
    tool: Option<Tool>,
    reader: Reader,
    writer: Option<Writer>,
}

pub(crate) static FORMATS: &[FileFormat] = &[
    FileFormat {
        name: "RON",
        extensions: &["ron"],
        tool: None,
        reader: Reader::Single(|source, _, _, _| ron::read(source)),
        writer: Some(Writer::Plain(|netlist, _| Ok(ron::write(netlist.circuit())))),
    },
    FileFormat {
        name: "Logisim",
        extensions: &["circ"],
        tool: None,
        reader: Reader::Project(logisim::read),
        writer: Some(Writer::Plain(logisim::write)),
    },
    FileFormat {
        name: "Digital",
        extensions: &["dig"],
        tool: None,
        reader: Reader::Single(digital::read),
        writer: None,
    },
    FileFormat {
        name: "CircuitVerse",
        extensions: &["cv"],
        tool: None,
        reader: Reader::Project(circuitverse::read),
        writer: None,
    },
    FileFormat {
        name: "bench",
        extensions: &["bench"],
        tool: None,
        reader: Reader::Single(|source, _, _, notes| bench::read(source, notes)),
        writer: Some(Writer::Plain(bench::write)),
    },
    FileFormat {
        name: "BLIF",
        extensions: &["blif"],
        tool: None,
        reader: Reader::Several(blif::read),
        writer: Some(Writer::Plain(blif::write)),
    },
    FileFormat {
        name: "Verilog",
        extensions: &["v", "sv", "vh", "svh", "mem", "hex"],
        tool: Some(Tool::Yosys),
        reader: Reader::Several(hdl::verilog::read),
        writer: Some(Writer::Hdl(&VERILOG)),
    },
    FileFormat {
        name: "VHDL",
        extensions: &["vhd", "vhdl"],
        tool: Some(Tool::Ghdl),
        reader: Reader::Several(hdl::vhdl::read),
        writer: Some(Writer::Hdl(&hdl::vhdl::VHDL)),
    },
];

impl FileFormat {
    /// The format with this name or extension, in any letter case.
    pub fn named(name: &str) -> Option<&'static Self> {
        let is_it = |known: &str| known.eq_ignore_ascii_case(name);
        FORMATS.iter().find(|format| is_it(format.name) || format.extensions.iter().copied().any(is_it))
    }

    /// The format that a file's extension stands for.
    pub fn of(path: &Path) -> Result<&'static Self> {
        by_extension(path).ok_or_else(|| {
            Diagnostic::error(format!("the name {} does not tell what format the file has", path.display()))
                .help(format!("a circuit file's name ends in one of {}", extensions(|_| true)))
        })
    }

    /// Whether one design may be kept in several files.
    pub fn spans_files(&self) -> bool {
        matches!(self.reader, Reader::Several(_))
    }

    /// Whether a design has modules or circuits, of which one is the top.
    fn has_top(&self) -> bool {
        !matches!(self.reader, Reader::Single(_))
    }

    fn has_clock_pins(&self) -> bool {
        !["RON", "bench"].contains(&self.name)
    }

    /// What applies to this format, of an opening that is meant for designs in any.
    pub fn share_of(&self, opening: &Opening) -> Opening {
        let top = opening.top.clone().filter(|_| self.has_top());
        let clocks = if self.has_clock_pins() { opening.clocks.clone() } else { Vec::new() };
        let library = opening.library.clone().filter(|_| self.name == "Digital");
        let rest = if self.tool.is_none() { Opening::default() } else { opening.clone() };
        Opening { top, clocks, library, starts: opening.starts.clone(), for_tests: opening.for_tests, ..rest }
    }

    /// Reads a design held in memory.
    pub fn read(&self, sources: &[Arc<Source>], opening: &Opening, notes: &mut Notes) -> Result<Netlist> {
        let folder = sources.first().map(|source| Folder::of(source, &*opening.system));
        self.read_in(folder.unwrap_or_default(), sources, opening, notes)
    }

    /// As [`FileFormat::read`], with a drawing's subcircuits taken from `folder`.
    pub fn read_in(
        &self,
        mut folder: Folder,
        sources: &[Arc<Source>],
        opening: &Opening,
        notes: &mut Notes,
    ) -> Result<Netlist> {
        folder.system = opening.system.clone();
        if let Some(flag) = opening.hdl_flag().filter(|_| self.tool.is_none()) {
            return Err(Diagnostic::error(format!("{flag} is for Verilog and VHDL, and this is a {} file", self.name))
                .help("leave it out"));
        }
        if !opening.clocks.is_empty() && !self.has_clock_pins() {
            let message = format!("--clock is for designs with clock pins, and a {} file has none", self.name);
            return Err(Diagnostic::error(message).help("leave it out"));
        }
        if self.name == "Digital" {
            folder.use_library(opening.library.as_deref())?;
        } else if opening.library.is_some() {
            let message = format!("--digital-library is for Digital, and this is a {} file", self.name);
            return Err(Diagnostic::error(message).help("leave it out"));
        }
        let clocks = if opening.for_tests { vec![clocking::NO_CLOCK.into()] } else { opening.clocks.clone() };
        let opening = &Opening { clocks, ..opening.clone() };
        let top = opening.top.as_deref();
        let circuit = match (self.reader, sources) {
            (_, []) => return Err(Diagnostic::error("no circuit file is given")),
            (Reader::Several(read), _) => {
                let origin = Origin { format: self.name, sources: sources.to_vec(), opening: opening.clone() };
                Circuit { origin: Some(origin), ..read(sources, opening, notes)? }
            }
            (Reader::Single(read), [source]) if top.is_none() => read(source, opening, folder, notes)?,
            (Reader::Project(read), [source]) => read(source, opening, folder, notes)?,
            (_, [source]) => {
                return Err(Diagnostic::error(format!("a {} file holds one circuit, so it has no top", self.name))
                    .at(source.whole())
                    .help("leave out --top"));
            }
            (_, _) => {
                let names = listed(sources.iter().map(|source| &source.name));
                return Err(Diagnostic::error(format!("a {} circuit is one file, and {names} are given", self.name))
                    .help("give one of them"));
            }
        };
        let notation = Notation::new(&circuit.field, opening.order.unwrap_or(circuit.order));
        Netlist::new(circuit, notes)?.started(&opening.starts, &notation, notes)
    }

    /// The format that a file's extension stands for, if it can be written.
    pub fn to_write(path: &Path) -> Result<&'static Self> {
        match by_extension(path).filter(|_| !hdl::verilog::is_data(path)) {
            Some(format) if format.writer.is_none() => Err(format.unwritable()),
            Some(format) => Ok(format),
            None => {
                Err(Diagnostic::error(format!("the name {} does not tell what format to write", path.display())).help(
                    format!("name the output last, ending in one of {}", extensions(|format| format.writer.is_some())),
                ))
            }
        }
    }

    /// In an HDL, the module is called `name`.
    pub fn write(&self, netlist: &Netlist, name: &str, notes: &mut Notes) -> Result<String> {
        match self.writer.ok_or_else(|| self.unwritable())? {
            Writer::Plain(write) => write(netlist, notes),
            Writer::Hdl(language) => Ok(language.design(netlist, name, notes)),
        }
    }

    /// `None` unless it is an HDL.
    pub fn language(&self) -> Option<&'static Language> {
        if let Some(Writer::Hdl(language)) = self.writer { Some(language) } else { None }
    }

    fn unwritable(&self) -> Diagnostic {
        Diagnostic::error(format!("{} files can be read, but not written", self.name))
            .help(format!("write one of {}", extensions(|format| format.writer.is_some())))
    }
}

fn by_extension(path: &Path) -> Option<&'static FileFormat> {
    let extension = path.extension()?;
    FORMATS.iter().find(|format| format.extensions.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

fn extensions(wanted: impl Fn(&FileFormat) -> bool) -> String {
    listed(FORMATS.iter().filter(|format| wanted(format)).map(|format| format!(".{}", format.extensions[0])))
}

/// Opens one design, which in an HDL may span several files.
pub(crate) fn open(system: &dyn System, paths: &[PathBuf], opening: &Opening, notes: &mut Notes) -> Result<Netlist> {
    let sources: Vec<Arc<Source>> = paths.iter().map(|path| system.read(path)).collect::<Result<_>>()?;
    let format = FileFormat::of(paths.first().ok_or_else(|| Diagnostic::error("no circuit file is given"))?)?;
    for path in paths {
        let other = FileFormat::of(path)?;
        if other.name != format.name {
            let (first, second) = (paths[0].display(), path.display());
            return Err(Diagnostic::error(format!("{first} is {} and {second} is {}", format.name, other.name))
                .help("give the files of one design, all in one language"));
        }
    }
    format.read(&sources, &opening.clone().on(system), notes)
}

/// Fails if opening these files takes a program that is not installed, which is no fault of the files.
pub(crate) fn require_tools(system: &dyn System, paths: &[PathBuf]) -> Result<()> {
    let mut tools = paths.iter().filter_map(|path| by_extension(path)).filter_map(|format| format.tool);
    tools.try_for_each(|tool| tool.require(system).map(drop))
}

pub(crate) fn takes_yosys(path: &Path) -> bool {
    by_extension(path).is_some_and(|format| format.tool == Some(Tool::Yosys))
}

/// Whether a name ends in the extension of a circuit format.
pub(crate) fn is_circuit_file(path: &Path) -> bool {
    by_extension(path).is_some()
}
