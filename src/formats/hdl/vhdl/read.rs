//! Hands GHDL the top entity and what it uses, without what could reach outside.

use std::sync::Arc;

use foldhash::HashMap;

use super::entities::{self, key};
use super::generics::{self, SYNTAX};
use super::ghdl::{self, Outcome};
use super::{defaults, drivers, dump, elaborate, wide_constants};
use crate::circuit::{Circuit, Opening};
use crate::diagnostic::{Notes, Result, Source, quoted};
use crate::formats::hdl::listing::Listing;
use crate::formats::hdl::synthesis::{self, Module};
use crate::formats::hdl::token::Token;
use crate::formats::hdl::tools::Scratch;
use crate::formats::hdl::units::Library;

const FILE: &str = "design.vhd";
/// Each signal with two drivers costs further runs of GHDL.
const MOST_CONTENDED: usize = 4;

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
    let mut design: Vec<Token> = pieces.iter().flat_map(|piece| piece.tokens).copied().collect();
    let name = design.iter().position(|token| token.is_same(&top.name)).unwrap_or_default();
    let settings = SYNTAX.settings(top.name, &generics::separated(&mut design, name), &opening.params)?;
    let design: Vec<Token> = SYNTAX.applied(&design, &settings)?.iter().map(confined).collect::<Result<_>>()?;
    let design = defaults::spelled_out(&entities::in_one_library(&design, |name| needed.contains_key(name)));
    let place = top.name.source.whole();
    flattened(&Scratch::new(opening)?, design, top.name.text)
        .and_then(|module| synthesis::circuit(module, top.name.text, place.clone(), &opening.clocks, notes))
        .map_err(|error| error.or_at(place))
}

fn flattened(scratch: &Scratch, mut design: Vec<Token<'_>>, top: &str) -> Result<Module> {
    let mut contended = Vec::new();
    let netlist = loop {
        match ghdl::elaborate(scratch, &Listing::new(FILE, &design), top)? {
            Outcome::Netlist(netlist) => break netlist,
            Outcome::TwoDrivers(declaration, refusal) => {
                let taken_out =
                    drivers::take_out(&mut design, declaration).filter(|_| contended.len() < MOST_CONTENDED);
                contended.push(taken_out.ok_or(refusal)?);
            }
        }
    };
    let mut modules = dump::parse(&netlist)?;
    let changes =
        if wide_constants::may_be_lost(&netlist, &modules) { wide_constants::changes(&design) } else { Vec::new() };
    if !changes.is_empty() {
        let mut changed = design.clone();
        changes.iter().for_each(|(i, text)| changed[*i] = changed[*i].with(text));
        let outcome = ghdl::elaborate(scratch, &Listing::new(FILE, &changed), top);
        let netlist = if let Ok(Outcome::Netlist(netlist)) = outcome { netlist } else { String::new() };
        wide_constants::restore(&mut modules, &dump::parse(&netlist)?)?;
    }
    elaborate::flatten(&modules, &Listing::new(FILE, &design), &contended)
}

/// GHDL runs a design's functions, and they could reach outside through a `file` or a `foreign` attribute.
fn confined<'a>(token: &Token<'a>) -> Result<Token<'a>> {
    let mut words = token.text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    if token.text.starts_with('\\') && token.text.contains(['{', '}']) {
        // They would be taken for those of GHDL's netlist.
        Err(token.error(format!("the name {} is not allowed", quoted(token.text))).help("leave out the braces"))
    } else if !words.any(|word| word.eq_ignore_ascii_case("file") || word.eq_ignore_ascii_case("foreign")) {
        Ok(*token)
    } else if token.is_string() {
        Ok(token.with("\"\""))
    } else {
        Err(token
            .error("a design may not open a file or call foreign code")
            .help("put the values in a constant, and keep file handling in the testbench"))
    }
}
