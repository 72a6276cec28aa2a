//! Has GHDL turn the top entity and what it uses into Verilog.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::declarations::Declarations;
use super::entities::{self, key};
use super::{defaults, mend};
use crate::circuit::{Circuit, Opening};
use crate::diagnostic::{Diagnostic, Notes, Place, Result, Source, quoted};
use crate::formats::clocking::latch;
use crate::formats::hdl::listing::Listing;
use crate::formats::hdl::token::Token;
use crate::formats::hdl::tools::{Ran, Scratch};
use crate::formats::hdl::units::{Library, Unit};
use crate::formats::hdl::yosys::{self, Job};

pub(super) const FILE: &str = "design.vhd";

pub(in crate::formats) fn read(files: &[Arc<Source>], opening: &Opening, notes: &mut Notes) -> Result<Circuit> {
    let tokens = entities::tokens(files)?;
    let mut pieces: Vec<_> = tokens.iter().flat_map(|file| entities::pieces(file)).collect();
    let units = entities::units(&pieces);
    let library = Library::new(&units, "entity")?;
    let top = library.top(opening.top.as_deref().map(key).as_deref(), files[0].whole(), notes)?;
    library.check_size(top)?;
    let needed: HashMap<&str, usize> = library.needed(top).into_iter().zip(0..).collect();
    pieces.retain(|piece| needed.contains_key(&*key(piece.owner.text)));
    entities::last_architectures(&mut pieces);
    pieces.sort_by_cached_key(|piece| (needed[&*key(piece.owner.text)], piece.is_body));
    let design: Vec<Token> = pieces.iter().flat_map(|piece| piece.tokens).map(confined).collect::<Result<_>>()?;
    let design = defaults::spelled_out(&design);
    let (listing, scratch) = (Listing::of(&design), Scratch::new(opening)?);
    scratch.write(FILE, listing.text.chars().map(|c| u8::try_from(c).unwrap_or(b'?')).collect::<Vec<u8>>())?;
    let generics = opening.params.iter().map(|param| format!("-g{}={}", param.name, param.value)).collect();
    let ghdl = Ghdl { scratch, listing, declarations: Declarations::new(&design), top, generics };
    ghdl.import(notes).map_err(|error| error.or_at(top.name.source.whole()))
}

struct Ghdl<'t, 'a> {
    scratch: Scratch,
    listing: Listing,
    declarations: Declarations<'t, 'a>,
    top: &'t Unit<'a>,
    generics: Vec<String>,
}

impl Ghdl<'_, '_> {
    fn run(&self, options: &[&str], language: &str) -> Result<Ran> {
        let always = ["-fsynopsys", "-fexplicit", "-frelaxed", "--no-formal", language, FILE, "-e", self.top.name.text];
        let generics: Vec<&str> = self.generics.iter().map(String::as_str).collect();
        self.scratch.run("ghdl", &[&["--synth"], options, &generics, &always].concat())
    }

    fn import(&self, notes: &mut Notes) -> Result<Circuit> {
        let mut failures = Vec::new();
        // Older designs may use the keywords of 2008, such as `sequence`, as names.
        for standard in ["--std=08", "--std=93c"] {
            let ran = self.run(&[standard], "--out=verilog")?;
            if ran.succeeded {
                return self.circuit(&ran, &[standard], notes);
            }
            if first_error(&ran).is_some_and(is_latch) {
                return self.despite_latches(&ran, &[standard, "--latches"], notes);
            }
            let line = first_error(&ran).map(|line| self.listing.cited(FILE, line).map_or(0, |cited| cited.0));
            failures.push((line.unwrap_or(usize::MAX), refusal(&ran, &self.listing)));
        }
        let furthest = usize::from(failures[1].0 > failures[0].0);
        Err(failures.swap_remove(furthest).1)
    }

    /// GHDL also sees a latch in some vectors that are loaded on the clock's edge. A true one leaves a loop.
    fn despite_latches(&self, refused: &Ran, options: &[&str], notes: &mut Notes) -> Result<Circuit> {
        let ran = self.run(options, "--out=verilog")?;
        let result = if ran.succeeded { self.circuit(&ran, options, notes) } else { Err(refusal(&ran, &self.listing)) };
        result.map_err(|error| {
            let looped = key(error.message());
            let latches = || refused.errors.lines().filter(|line| is_latch(line));
            let Some((_, path)) = looped.split_once("built from gates:") else {
                return error.or_at(self.place(latches().next().unwrap_or_default()));
            };
            let line =
                latches().find(|line| path.contains(&key(named(line, 0)))).or(latches().next()).unwrap_or_default();
            let name = self.declarations.signal(named(line, 0)).map_or(named(line, 0), |signal| signal.name.text);
            latch(name, self.place(line))
        })
    }

    fn place(&self, message: &str) -> Place {
        self.listing.cited(FILE, message).map(|cited| cited.1.clone()).unwrap_or_default()
    }

    fn circuit(&self, verilog: &Ran, options: &[&str], notes: &mut Notes) -> Result<Circuit> {
        if let Some(line) = verilog.errors.lines().find(|line| line.contains("is not bound")) {
            return Err(Diagnostic::error(format!("unknown part {}: no file has its entity", quoted(named(line, 1))))
                .at(self.place(line))
                .help("give the file that defines it too, after the first one"));
        }
        let (top, twin) = (self.top, || Ok(self.run(options, "--out=raw-vhdl")?.output));
        let (listing, module) = mend::verilog(&verilog.output, twin, &self.listing, &self.declarations, &top.key)?;
        let (name, place) = (top.name.text, top.name.source.whole());
        yosys::import(
            &self.scratch,
            &Job { listing: &listing, top: &module, params: &[], name, place, registers: HashSet::default() },
            notes,
        )
    }
}

fn is_latch(line: &str) -> bool {
    line.starts_with(FILE) && line.contains(" latch infer")
}

/// GHDL runs a design's functions, and they could reach outside through a `file` or a `foreign` attribute.
fn confined<'a>(token: &Token<'a>) -> Result<Token<'a>> {
    let mut words = token.text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    if !words.any(|word| word.eq_ignore_ascii_case("file") || word.eq_ignore_ascii_case("foreign")) {
        Ok(*token)
    } else if token.is_string() {
        Ok(token.with("\"\""))
    } else {
        Err(token
            .error("a design may not open a file or call foreign code")
            .help("put the values in a constant, and keep file handling in the testbench"))
    }
}

fn first_error(ran: &Ran) -> Option<&str> {
    let is_remark = |line: &str| line.contains(":warning:") || line.contains(":note:");
    ran.errors
        .lines()
        .find(|line| (line.starts_with(FILE) || line.contains("ghdl") && line.contains(": ")) && !is_remark(line))
}

/// The text of a message's `i`th pair of quotes.
fn named(message: &str, i: usize) -> &str {
    message.split('"').nth(2 * i + 1).unwrap_or_default()
}

fn refusal(ran: &Ran, listing: &Listing) -> Diagnostic {
    let Some(line) = first_error(ran).filter(|line| line.starts_with(FILE) || !ran.errors.contains("GHDL Bug")) else {
        return Diagnostic::error("GHDL crashed on this design").help(
            "the usual cause is an array with a variable index: load it in a process with no asynchronous reset",
        );
    };
    let place = listing.cited(FILE, line).map(|cited| cited.1.clone()).unwrap_or_default();
    let message = line.split_once(' ').map_or(line, |parts| parts.1);
    let error = |cause: String, fix: &str| Diagnostic::error(cause).at(place.clone()).help(fix);
    if message.starts_with("multiple assignments") {
        error(format!("{} has two drivers", quoted(named(message, 0))), "assign it in one process only")
    } else if message.starts_with("unit") && message.contains("not found in library \"work\"") {
        error(
            format!("unknown part {}: no file defines it", quoted(named(message, 0))),
            "give that file too, after the first one",
        )
    } else {
        error(
            format!("GHDL cannot read this: {message}"),
            "look here and just before, and use only VHDL that can be synthesised",
        )
    }
}
