//! Has GHDL turn the top entity and what it uses into Verilog.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::declarations::Declarations;
use super::entities::{self, key};
use super::mend;
use crate::circuit::Circuit;
use crate::diagnostic::{Diagnostic, Notes, Result, Source, quoted};
use crate::formats::clocking::latch;
use crate::formats::hdl::listing::Listing;
use crate::formats::hdl::token::Token;
use crate::formats::hdl::tools::{Ran, Scratch};
use crate::formats::hdl::units::Library;
use crate::formats::hdl::yosys::{self, Job};

pub(super) const FILE: &str = "design.vhd";

pub(in crate::formats) fn read(files: &[Arc<Source>], top: Option<&str>, notes: &mut Notes) -> Result<Circuit> {
    let tokens = entities::tokens(files)?;
    let mut pieces: Vec<_> = tokens.iter().flat_map(|file| entities::pieces(file)).collect();
    let units = entities::units(&pieces);
    let library = Library::new(&units, "entity")?;
    let top = library.top(top.map(key).as_deref(), files[0].whole(), notes)?;
    let needed: HashMap<&str, usize> = library.needed(top).into_iter().zip(0..).collect();
    pieces.retain(|piece| needed.contains_key(&*key(piece.owner.text)));
    pieces.sort_by_cached_key(|piece| (needed[&*key(piece.owner.text)], piece.is_body));
    let design: Vec<Token> = pieces.iter().flat_map(|piece| piece.tokens).map(confined).collect::<Result<_>>()?;
    let (listing, scratch) = (Listing::of(&design), Scratch::new()?);
    scratch.write(FILE, listing.text.chars().map(|c| u8::try_from(c).unwrap_or(b'?')).collect::<Vec<u8>>())?;
    let place = top.name.source.whole();
    let ghdl = |standard: &str, language: &str| {
        let options = ["--synth", standard, "-fsynopsys", "-fexplicit", "-frelaxed", "--no-formal", language];
        scratch
            .run("ghdl", &[&options[..], &[FILE, "-e", top.name.text]].concat())
            .map_err(|error| error.or_at(place.clone()))
    };
    let mut standard = "--std=08";
    let mut verilog = ghdl(standard, "--out=verilog")?;
    if !verilog.succeeded {
        // Older designs may use the keywords of 2008, such as `sequence`, as names.
        standard = "--std=93c";
        let older = ghdl(standard, "--out=verilog")?;
        if !older.succeeded {
            let reached = |ran: &&Ran| {
                first_error(ran).map_or(usize::MAX, |line| listing.cited(FILE, line).map_or(0, |cited| cited.0))
            };
            return Err(
                refusal([&older, &verilog].into_iter().max_by_key(reached).unwrap_or(&verilog), &listing).or_at(place)
            );
        }
        verilog = older;
    }
    if let Some(line) = verilog.errors.lines().find(|line| line.contains("is not bound")) {
        return Err(Diagnostic::error(format!("unknown part {}: no file has its entity", quoted(named(line, 1))))
            .at(listing.cited(FILE, line).map_or(place, |cited| cited.1.clone()))
            .help("give the file that defines it too, after the first one"));
    }
    let twin = || Ok(ghdl(standard, "--out=raw-vhdl")?.output);
    let (mended, module) = mend::verilog(&verilog.output, twin, &listing, &Declarations::new(&design), &top.key)
        .map_err(|error| error.or_at(place.clone()))?;
    let job = Job { listing: &mended, top: &module, name: top.name.text, place, registers: HashSet::default() };
    yosys::import(&scratch, &job, notes)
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
        return Diagnostic::error("GHDL crashed on this design")
            .help("write it more plainly: an array that is indexed by a signal is the usual cause");
    };
    let place = listing.cited(FILE, line).map(|cited| cited.1.clone()).unwrap_or_default();
    let message = line.split_once(' ').map_or(line, |parts| parts.1);
    if message.starts_with("latch infer") {
        return latch(named(message, 0), place);
    }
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
