//! Has Yosys elaborate Verilog that is safe to read, and puts its errors in the author's terms.

use crate::diagnostic::{Diagnostic, Result, quoted};
use crate::formats::hdl::listing::Listing;
use crate::formats::hdl::tools::{Scratch, Tool};

/// How arrays are to come out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Arrays {
    /// Where Yosys can, which is far quicker for a large one.
    AsMemories,
    /// A variable for each word, which always works.
    AsRegisters,
}

/// The design as RTLIL, with its `always` blocks still whole.
pub(super) fn elaborate(scratch: &Scratch, listing: &Listing<'_, '_>, top: &str, arrays: Arrays) -> Result<String> {
    // The name goes into a script, where `;` would begin a command.
    if !top.chars().all(|c| c.is_ascii_alphanumeric() || "_$".contains(c)) {
        return Err(Diagnostic::error(format!("the top cannot be called {}", quoted(top)))
            .help("rename it with letters, digits and _"));
    }
    scratch.write(listing.file, &listing.text)?;
    let arrays = if arrays == Arrays::AsRegisters { "-mem2reg" } else { "" };
    let mut furthest = (None, String::new());
    // Plain Verilog may use SystemVerilog's keywords, such as `bit`, as names.
    for dialect in ["-sv", ""] {
        let read = format!("read_verilog {dialect} {arrays} -nodpi -noassert -noassume -noblackbox -defer");
        let script = format!("{read} {}; hierarchy -check -top \\{top}; write_rtlil", listing.file);
        let ran = scratch.run(Tool::Yosys, &["-q", "-p", &script])?;
        if ran.succeeded && ran.output.lines().take(4).any(|line| line == "metadata") {
            // Yosys 0.71 writes numbers for names, unless it is given a flag that earlier versions refuse.
            let ran = scratch.run(Tool::Yosys, &["-q", "-p", &format!("{script} -readable")])?;
            return if ran.succeeded { Ok(ran.output) } else { Err(Tool::Yosys.not_understood("metadata")) };
        }
        if ran.succeeded {
            return Ok(ran.output);
        }
        let line = ran.errors.lines().find(|line| line.contains("ERROR: ")).unwrap_or_default();
        if !line.contains("syntax error") {
            return Err(refusal(line, listing));
        }
        if furthest.0.is_none() || listing.position(line) > furthest.0 {
            furthest = (listing.position(line), line.into());
        }
    }
    Err(refusal(&furthest.1, listing))
}

fn refusal(line: &str, listing: &Listing<'_, '_>) -> Diagnostic {
    let message = line.split_once("ERROR: ").map(|parts| parts.1);
    let Some(message) = message.filter(|message| !message.starts_with("Assert ")) else {
        return Tool::Yosys.fault("crashed on this design");
    };
    let named = message.split(['`', '\'']).nth(1).map(|name| name.trim_start_matches('\\'));
    let mention = || Some(listing.tokens.iter().find(|token| Some(token.text) == named)?.place());
    let place = listing.place(line).or_else(mention).unwrap_or_default();
    if let Some(part) = named.filter(|_| message.contains("is not part of the design")) {
        return Diagnostic::error(format!("unknown part {}: no file defines it", quoted(part)))
            .at(place)
            .help("give the file that defines it too, after the first one");
    }
    let plain = message.split(", expecting").next().unwrap_or(message).replace("`\\", "`");
    let error = Diagnostic::error(format!("Yosys cannot read this: {}", plain.trim_end_matches(['.', '!']))).at(place);
    error.help(if message.contains("syntax error") {
        "look here and just before; if a simulator accepts it, write it more plainly, as Yosys reads only what can be built"
    } else if message.contains("event list") {
        "put `posedge` or `negedge` before every signal in the list, or before none"
    } else {
        "write it in the synthesisable subset of Verilog"
    })
}
