//! Splits Verilog into its modules and packages.

use foldhash::HashSet;

use crate::diagnostic::{Result, quoted};
use crate::formats::hdl::token::{Token, begins, bracketed, find_outside};
use crate::formats::hdl::units::{Role, Unit};

/// What only a testbench is made of, with the word that ends each.
const FOR_SIMULATORS: [(&str, &str); 2] = [("class", "endclass"), ("program", "endprogram")];

#[derive(Default)]
pub(super) struct Modules<'t, 'a> {
    pub units: Vec<Unit<'a>>,
    /// The text of each unit.
    pub bodies: Vec<&'t [Token<'a>]>,
    /// What stands outside them all, such as a `typedef`.
    pub shared: Vec<Token<'a>>,
}

pub(super) fn key(name: &Token<'_>) -> String {
    name.text.trim_start_matches('\\').into()
}

pub(super) fn split<'t, 'a>(mut tokens: &'t [Token<'a>]) -> Result<Modules<'t, 'a>> {
    let mut modules = Modules::default();
    while let Some(first) = tokens.first() {
        let kinds = [("module", "endmodule"), ("package", "endpackage")].into_iter().chain(FOR_SIMULATORS);
        let Some((kind, closing)) = { kinds }.find(|kind| kind.0 == first.text) else {
            modules.shared.push(*first);
            tokens = &tokens[1..];
            continue;
        };
        let end = tokens.iter().skip(1).position(|token| token.text == closing || token.text == kind).map(|i| i + 1);
        let Some(end) = end.filter(|&end| end > 1 && tokens[end].text == closing) else {
            return Err(first
                .error(format!("this {kind} never ends"))
                .help(format!("close it with {}", quoted(closing))));
        };
        let (body, rest) = tokens.split_at(end + 1);
        tokens = if begins(rest, &[":"]) { rest.get(2..).unwrap_or_default() } else { rest };
        if !FOR_SIMULATORS.contains(&(kind, closing)) {
            let role = if kind == "package" { Role::Package } else { role(body) };
            modules.units.push(Unit {
                name: body[1],
                key: key(&body[1]),
                role,
                uses: uses(body),
                instances: instances(body),
            });
            modules.bodies.push(body);
        }
    }
    Ok(modules)
}

fn role(body: &[Token<'_>]) -> Role {
    let mut header = &body[2..];
    while begins(header, &["import"]) {
        header = &header[find_outside(header, &[";"]).map_or(header.len(), |end| end + 1)..];
    }
    if begins(header, &["#"]) {
        header = bracketed(&header[1..]).map_or(header, |parts| parts.1);
    }
    if begins(header, &[";"]) || begins(header, &["(", ")"]) {
        Role::Testbench
    } else if body.iter().any(|token| matches!(token.text, "input" | "inout")) {
        Role::Design
    } else {
        Role::Source
    }
}

/// The names that stand as a module's does in `name #(…) label (…)`, or a package's in `name::`.
fn uses(body: &[Token<'_>]) -> HashSet<String> {
    let is_use = |w: &&[Token<'_>]| {
        let is_instance = w[2].text == "#" || w[2].is_name() && matches!(w[3].text, "(" | "[") || w[2].text == "(";
        w[1].is_name() && !matches!(w[0].text, "." | "module") && (is_instance || begins(&w[2..], &[":", ":"]))
    };
    body.windows(4).filter(is_use).map(|w| key(&w[1])).collect()
}

/// The instances that are statements of the module itself, and so under no `if`, `case` or `for`.
fn instances(body: &[Token<'_>]) -> Vec<String> {
    let mut depth = 0usize;
    let is_instance = |w: &&[Token<'_>]| {
        match w[0].text {
            "begin" => depth += 1,
            "end" => depth = depth.saturating_sub(1),
            _ => {}
        }
        let is_labelled = w[2].text == "#" || w[2].is_name() && w[3].text == "(";
        depth == 0 && matches!(w[0].text, ";" | "end") && w[1].is_name() && is_labelled
    };
    body.windows(4).filter(is_instance).map(|w| key(&w[1])).collect()
}
