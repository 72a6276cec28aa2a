//! Hands Yosys the top module and what it uses, without what is meant for a simulator or would read a file.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::desugar::desugar;
use super::elaborate;
use super::memories::Failure;
use super::modules::{self, Modules, key};
use super::offsets::with_whole_assignments;
use super::parameters::{self, SYNTAX};
use super::preprocess::Code;
use super::rtlil;
use super::words::handed_in;
use super::yosys::{self, Arrays};
use crate::circuit::{Circuit, Opening};
use crate::diagnostic::{Diagnostic, Notes, Result, Source, quoted};
use crate::formats::hdl::listing::Listing;
use crate::formats::hdl::synthesis::{self, Module};
use crate::formats::hdl::token::{Token, begins, bracketed, check_brackets, find_outside};
use crate::formats::hdl::tools::Scratch;
use crate::formats::hdl::units::{Library, Role};

/// Statements that only talk to a simulator, by how their names begin.
const TASKS: [&str; 17] = [
    "$display",
    "$write",
    "$strobe",
    "$monitor",
    "$dump",
    "$finish",
    "$stop",
    "$info",
    "$warning",
    "$error",
    "$fatal",
    "$fdisplay",
    "$fwrite",
    "$fmonitor",
    "$fclose",
    "$timeformat",
    "$printtimescale",
];

pub(in crate::formats) fn read(files: &[Arc<Source>], opening: &Opening, notes: &mut Notes) -> Result<Circuit> {
    let scratch = Scratch::new(opening)?;
    let code = Code::new(files)?;
    let expansion = code.expand(&scratch).map_err(|error| error.or_at(files[0].whole()))?;
    let tokens = code.tokens(expansion.as_ref())?;
    let modules = modules::split(&tokens)?;
    let library = Library::new(&modules.units, "module")?;
    let top = library.top(opening.top.as_deref(), files[0].whole(), notes)?;
    library.check_size(top)?;
    let design = gathered(&modules, &library.needed(top));
    check_brackets(&design)?;
    let name = design.iter().position(|token| token.is_same(&top.name)).unwrap_or_default();
    let settings = SYNTAX.settings(top.name, &parameters::declared(&design, name), &opening.params)?;
    let design = SYNTAX.applied(&design, &settings)?;
    let data_names: Vec<String> = (0..files.len()).map(|i| format!("\"data{i}\"")).collect();
    let design = for_synthesis(&design, |string| {
        let file = handed_in(files, string)?;
        let name = &data_names[files.iter().take_while(|other| !Arc::ptr_eq(other, file)).count()];
        scratch.write(name.trim_matches('"'), &file.text).map(|()| name.as_str())
    })?;
    let design = with_whole_assignments(&desugar(&design));
    let place = top.name.source.whole();
    flattened(&scratch, &Listing::new("design.v", &design), &top.key)
        .and_then(|module| synthesis::circuit(module, &top.key, place.clone(), &opening.clocks, notes))
        .map_err(|error| error.or_at(place))
}

fn flattened(scratch: &Scratch, listing: &Listing<'_, '_>, top: &str) -> Result<Module> {
    for arrays in [Arrays::AsMemories, Arrays::AsRegisters] {
        let netlist = yosys::elaborate(scratch, listing, top, arrays)?;
        match elaborate::flatten(&rtlil::parse(&netlist)?, listing) {
            Ok(module) => return Ok(module),
            Err(Failure::Refused(error)) => return Err(error),
            Err(Failure::VaryingContents) => {}
        }
    }
    Err(Diagnostic::error("the first contents of a memory are not constant").help("fill it with constants"))
}

/// Packages come first. Yosys has no `import`, so an imported package's text also stands outside every module.
fn gathered<'a>(modules: &Modules<'_, 'a>, needed: &[&str]) -> Vec<Token<'a>> {
    let position: HashMap<&str, usize> = modules.units.iter().enumerate().map(|(i, unit)| (&*unit.key, i)).collect();
    let named_outside = modules.shared.windows(3).filter(|w| begins(&w[1..], &[":", ":"])).map(|w| w[0].text);
    let mut wanted: Vec<usize> =
        named_outside.chain(needed.iter().copied()).filter_map(|key| position.get(key)).copied().collect();
    let mut seen = HashSet::default();
    wanted.retain(|&i| seen.insert(i));
    let (packages, mut parts): (Vec<usize>, Vec<usize>) =
        wanted.iter().partition(|&&i| modules.units[i].role == Role::Package);
    parts.sort();
    let texts = wanted.iter().map(|&i| modules.bodies[i]).chain([&modules.shared[..]]);
    let imports = texts.flat_map(|text| text.windows(2)).filter(|pair| pair[0].text == "import");
    let imported: HashSet<String> = imports.map(|pair| key(&pair[1])).collect();
    let mut tokens = Vec::new();
    for i in packages {
        let body = modules.bodies[i];
        tokens.extend(body);
        if imported.contains(&modules.units[i].key) {
            tokens.extend(body.get(3..body.len() - 1).unwrap_or_default());
        }
    }
    tokens.extend(&modules.shared);
    tokens.extend(parts.into_iter().flat_map(|i| modules.bodies[i]));
    tokens
}

/// `data` gives the string by which Yosys finds a copy of the file that a `$readmemh` names.
fn for_synthesis<'a>(mut tokens: &[Token<'a>], data: impl Fn(&Token<'a>) -> Result<&'a str>) -> Result<Vec<Token<'a>>> {
    let mut kept = Vec::new();
    while let Some((&token, rest)) = tokens.split_first() {
        let past_statement = || &rest[find_outside(rest, &[";"]).map_or(rest.len(), |end| end + 1)..];
        tokens = match (token.text, rest) {
            ("(", [star, next, ..]) if star.text == "*" && token.touches(star) && next.is_name() => {
                bracketed(tokens).map_or(rest, |attribute| attribute.1)
            }
            ("import", [what, ..]) if what.is_string() => {
                return Err(token.error("a design may not call C functions").help("write the function in Verilog"));
            }
            ("import", [_, colon, ..]) if colon.text == ":" => past_statement(),
            ("always", [at, list @ ..]) if at.text == "@" && is_clock_without_edge(list) => {
                let error = token.error("this block runs whenever the clock changes, and so on both of its edges");
                return Err(error.help("write `posedge` before the clock's name"));
            }
            ("timeunit" | "timeprecision", _) => past_statement(),
            ("$readmemh" | "$readmemb", [open, file, comma, rest @ ..]) if open.text == "(" && comma.text == "," => {
                kept.extend([token, *open, file.with(data(file)?), *comma]);
                rest
            }
            (text, _) if TASKS.iter().any(|task| text.starts_with(task)) => bracketed(rest).map_or(rest, |call| call.1),
            (text, _) if token.is_string() => {
                kept.push(if text.contains(['`', '$', '\\']) { token.with("\"\"") } else { token });
                rest
            }
            (text, _) if text.contains('`') || text.contains("$readmem") || text.starts_with("\\$") => {
                return Err(token
                    .error(format!("the name {} is not allowed", quoted(text)))
                    .help("use letters and digits"));
            }
            _ => {
                kept.push(token);
                rest
            }
        };
    }
    Ok(kept)
}

/// `(clk)` or `(clk or rst)`, which Yosys would take for gates that follow their inputs at once.
fn is_clock_without_edge(tokens: &[Token<'_>]) -> bool {
    let is_clock = |token: &Token<'_>| token.is("clk") || token.is("clock");
    let is_beside = |token: &Token<'_>| ["or", ",", "rst", "reset"].iter().any(|word| token.text.starts_with(word));
    bracketed(tokens)
        .is_some_and(|(list, _)| list.iter().any(is_clock) && list.iter().all(|t| is_clock(t) || is_beside(t)))
}
