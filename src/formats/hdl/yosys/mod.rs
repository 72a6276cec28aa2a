//! From Verilog that is safe to read to a circuit, through Yosys.

mod gates;
mod json;
mod module;
mod registers;
mod tidy;
mod unknowns;

use foldhash::HashSet;

use super::listing::Listing;
use super::tools::Scratch;
use crate::circuit::{Circuit, Param};
use crate::diagnostic::{Diagnostic, Notes, Place, Result, quoted};

const FILE: &str = "design.v";

/// Begins the names that a tool made up.
pub(super) const MADE_UP: char = '%';

/// Nothing is optimised, so the author's gates survive. `insbuf` keeps each assignment as a buffer, which shows
/// which way it points and whether a net has two drivers. `wreduce` and `narrow.v` spare
/// `(count + 1) % 7` a 32-bit divider. Newer versions leave a `$scopeinfo` where an instance was.
const PASSES: &str = "setattr -unset src * %C; insbuf; proc -norom -noopt; flatten; \
                      delete t:$scopeinfo; insbuf; \
                      wreduce -keepdc t:$add t:$sub t:$mul; techmap -map narrow.v t:$div t:$mod; techmap; write_json";

pub(super) struct Job<'a> {
    pub listing: &'a Listing,
    /// The top module's name in the listing.
    pub top: &'a str,
    pub params: &'a [Param],
    /// The circuit's name and file.
    pub name: &'a str,
    pub place: Place,
    /// The variables that are registers even if nothing reads them.
    pub registers: HashSet<&'a str>,
}

pub(super) fn import(scratch: &Scratch, job: &Job<'_>, notes: &mut Notes) -> Result<Circuit> {
    let mut convert = || {
        let netlist = synthesize(scratch, job)?;
        let module = module::Module::new(json::top(&netlist)?, job.listing)?;
        Ok(tidy::tidy(gates::design(&module, job, notes)?.one_clock(notes)?))
    };
    convert().map_err(|error: Diagnostic| error.or_at(job.place.clone()))
}

fn synthesize(scratch: &Scratch, job: &Job<'_>) -> Result<String> {
    // The name goes into a script, where `;` would begin a command.
    if !job.top.chars().all(|c| c.is_ascii_alphanumeric() || "_$".contains(c)) {
        return Err(Diagnostic::error(format!("the top cannot be called {}", quoted(job.name)))
            .help("rename it with letters, digits and _"));
    }
    let mut params = String::new();
    for Param { name, value } in job.params {
        if ![name, value].iter().all(|text| text.chars().all(|c| c.is_ascii_alphanumeric() || "_'".contains(c))) {
            return Err(Diagnostic::error(format!("{} cannot be set to {}", quoted(name), quoted(value)))
                .help("give a number, such as 8 or 3'b011"));
        }
        params += &format!(" -chparam {name} {value}");
    }
    scratch.write(FILE, &job.listing.text)?;
    scratch.write("narrow.v", include_str!("narrow.v"))?;
    let mut failures = Vec::new();
    // Plain Verilog may use SystemVerilog's keywords, such as `bit`, as names.
    for dialect in ["-sv", ""] {
        let read = format!("read_verilog {dialect} -nodpi -noassert -noassume -noblackbox -mem2reg -defer {FILE}");
        let script = format!("{read}; hierarchy -check -top \\{}{params}; {PASSES}", job.top);
        let ran = scratch.run("yosys", &["-q", "-p", &script])?;
        if ran.succeeded {
            return Ok(ran.output);
        }
        let mut line = ran.errors.lines().find(|line| line.contains("ERROR: ")).unwrap_or_default().to_string();
        if line.starts_with("ERROR: ") && line.contains("edge") {
            // Only the full log tells which block it was.
            let log = scratch.run("yosys", &["-p", &script])?.output;
            line.insert_str(0, log.lines().rfind(|line| line.contains("$proc$")).unwrap_or_default());
        }
        let reached = job.listing.cited(FILE, &line).map(|cited| cited.0).filter(|_| line.contains("syntax error"));
        failures.push((reached.unwrap_or(usize::MAX), line));
        if reached.is_none() {
            break;
        }
    }
    let furthest = failures.iter().rev().max_by_key(|failure| failure.0);
    Err(refusal(furthest.map_or("", |failure| &failure.1), job))
}

/// Yosys's error in the author's terms.
fn refusal(line: &str, job: &Job<'_>) -> Diagnostic {
    let Some((_, message)) = line.split_once("ERROR: ") else {
        return Diagnostic::error("Yosys crashed on this design")
            .help("look for a module or a function that contains itself, or a very deep expression");
    };
    let named =
        |i: usize| message.split(['`', '\'']).nth(2 * i + 1).map(|name| name.trim_start_matches(['\\', MADE_UP]));
    let mention = |name: &str| {
        let has_it = |line: &str| line.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == name);
        job.listing.place(job.listing.text.lines().position(has_it)? + 1).map(|place| place.mention(name))
    };
    let cited = job.listing.cited(FILE, line).map(|cited| cited.1.clone());
    let place = cited.or_else(|| mention(named(0)?)).unwrap_or_default();
    if let Some(part) = named(0).filter(|_| message.contains("is not part of the design")) {
        return Diagnostic::error(format!("unknown part {}: no file defines it", quoted(part)))
            .at(place)
            .help("give the file that defines it too, after the first one");
    }
    let cause = if message.contains("Multiple edge sensitive events") {
        "this block runs on several edges, and only one of them can be the clock".into()
    } else {
        let plain = message.split(", expecting").next().unwrap_or(message).replace("`\\", "`");
        format!("Yosys cannot read this: {}", plain.trim_end_matches(['.', '!']))
    };
    Diagnostic::error(cause).at(place).help(if message.contains("syntax error") {
        "look here and just before; if a simulator accepts it, write it more plainly, as Yosys reads only what can be built"
    } else if message.contains("edge") {
        "use one edge of one clock, and test each asynchronous reset first in the block"
    } else {
        "write it in the synthesisable subset of Verilog"
    })
}
