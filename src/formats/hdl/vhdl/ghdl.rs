//! Has GHDL elaborate VHDL that is safe to read, and puts its errors in the author's terms.

use super::synopsys;
use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::formats::hdl::listing::Listing;
use crate::formats::hdl::tools::{Ran, Scratch, Tool};

/// What students' code takes for granted. `-dc`, `-dm` and `-de` keep the gates of ports, and arrays as they are.
const OPTIONS: [&str; 10] =
    ["--synth", "-fsynopsys", "-fexplicit", "-frelaxed", "--no-formal", "--latches", "-dc", "-dm", "-de", "--out=dump"];

/// Leaves each process as multiplexers. GHDL's own search for flip-flops differs between versions, and has faults in each.
const NO_INFERENCE: &str = "-di";

const TWO_DRIVERS: &str = "multiple assignments";
const STAND_INS: &str = "synopsys.vhd";

pub(super) enum Outcome {
    Netlist(String),
    /// The position of a signal's declaration, and the refusal.
    TwoDrivers(usize, Diagnostic),
}

/// The design as a dump of GHDL's netlist.
pub(super) fn elaborate(scratch: &Scratch, listing: &Listing<'_, '_>, top: &str) -> Result<Outcome> {
    let write = |listing: &Listing<'_, '_>| {
        scratch.write(listing.file, listing.text.chars().map(|c| u8::try_from(c).unwrap_or(b'?')).collect::<Vec<u8>>())
    };
    let run = |options: &[&str]| scratch.run(Tool::Ghdl, &[&OPTIONS, options, &[listing.file, "-e", top]].concat());
    write(listing)?;
    let mut files = Vec::new();
    let mut failures = Vec::new();
    // Older designs may use the keywords of 2008, such as `sequence`, as names.
    for standard in ["--std=08", "--std=93c"] {
        let mut ran = run(&[&[standard, NO_INFERENCE], &files[..]].concat())?;
        if files.is_empty() && first_error(&ran, listing).is_some_and(|error| lacks_synopsys(error, listing)) {
            scratch.write(STAND_INS, synopsys::packages())?;
            write(&Listing::new(listing.file, &synopsys::redirected(listing.tokens)))?;
            files.push(STAND_INS);
            ran = run(&[standard, NO_INFERENCE, STAND_INS])?;
        }
        if !ran.succeeded && ran.errors.contains(TWO_DRIVERS) {
            // Before version 6, only that search lets tri-state drivers share a signal.
            ran = run(&[&[standard], &files[..]].concat())?;
        }
        if ran.succeeded {
            return Ok(Outcome::Netlist(ran.output));
        }
        let error = first_error(&ran, listing);
        let reached = error.and_then(|error| listing.position(error));
        if let Some(declaration) = reached.filter(|_| error.is_some_and(|error| error.contains(TWO_DRIVERS))) {
            return Ok(Outcome::TwoDrivers(declaration, refusal(&ran, listing)));
        }
        failures.push((reached.unwrap_or(usize::MAX), refusal(&ran, listing)));
    }
    let furthest = usize::from(failures[1].0 > failures[0].0);
    Err(failures.swap_remove(furthest).1)
}

/// Some builds leave those packages out, and some versions cannot synthesise all of their functions.
fn lacks_synopsys(error: &str, listing: &Listing<'_, '_>) -> bool {
    error.contains("not found in library \"ieee\"") && error.split('"').nth(1).is_some_and(synopsys::is_package)
        || error.contains("unhandled") && listing.tokens.iter().any(|token| synopsys::is_package(token.text))
}

fn first_error<'r>(ran: &'r Ran, listing: &Listing<'_, '_>) -> Option<&'r str> {
    let is_remark = |line: &str| line.contains(":warning:") || line.contains(":note:");
    let is_message = |line: &str| {
        line.starts_with(listing.file) || line.starts_with(STAND_INS) || line.contains("ghdl") && line.contains(": ")
    };
    ran.errors.lines().find(|line| is_message(line) && !is_remark(line))
}

fn refusal(ran: &Ran, listing: &Listing<'_, '_>) -> Diagnostic {
    let has_crashed = [&ran.errors, &ran.output].iter().any(|text| text.contains("GHDL Bug"));
    let Some(line) = first_error(ran, listing).filter(|line| line.starts_with(listing.file) || !has_crashed) else {
        return Tool::Ghdl.fault("crashed on this design");
    };
    let place = listing.place(line).unwrap_or_default();
    let message = line.split_once(' ').map_or(line, |parts| parts.1);
    let named = message.split('"').nth(1).unwrap_or_default();
    let error = |cause: String, fix: &str| Diagnostic::error(cause).at(place.clone()).help(fix);
    if line.starts_with(STAND_INS) {
        Tool::Ghdl.fault(format!("can use neither its own Synopsys packages nor ours: {message}"))
    } else if ["\"ieee\"", "\"std\"", "unknown option", "unknown command"].iter().any(|sign| message.contains(sign))
        && (message.contains("cannot find") || !line.starts_with(listing.file))
    {
        Tool::Ghdl.fault(format!("is not complete: {message}"))
    } else if message.starts_with("unhandled") || message.contains("not supported") {
        Tool::Ghdl.fault(format!("cannot synthesise this: {message}")).at(place)
    } else if message.starts_with(TWO_DRIVERS) {
        error(format!("{} has two drivers", quoted(named)), "assign it in one process only")
    } else if message.starts_with("unit") && message.contains("not found in library \"work\"") {
        error(format!("unknown part {}: no file defines it", quoted(named)), "give that file too, after the first one")
    } else {
        error(
            format!("GHDL cannot read this: {message}"),
            "look here and just before, and use only VHDL that can be synthesised",
        )
    }
}
