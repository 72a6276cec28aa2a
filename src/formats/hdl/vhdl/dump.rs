//! Parses what `ghdl --synth --out=dump` writes: GHDL's own netlist, gate by gate. Whatever is not known here is refused.
//!
//! ```text
//! module {m100} \dff
//!   input \d;
//!   # design.vhd:2:68
//!   instance %10{i16}: $not
//!     input %10.$i{p22} <- \dff.\d{n16w1}
//!     outputs %10.$o{n19w1}
//! ```

use crate::diagnostic::Result;
use crate::formats::hdl::tools::Tool;

#[derive(Default)]
pub(super) struct Module<'a> {
    pub name: &'a str,
    pub inputs: Vec<&'a str>,
    pub outputs: Vec<&'a str>,
    /// The first is the module itself, seen from inside. A component that is bound to no entity has none.
    pub gates: Vec<Gate<'a>>,
}

pub(super) struct Gate<'a> {
    pub name: &'a str,
    /// It begins with `$`, unless it is a module.
    pub kind: &'a str,
    /// As `file:line:column`, or empty.
    pub location: &'a str,
    pub parameters: Vec<u32>,
    /// `None` where nothing is connected.
    pub inputs: Vec<Option<Net>>,
    pub outputs: Vec<Net>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Net {
    number: u32,
    pub width: usize,
}

/// The author's modules, the top first.
pub(super) fn parse(text: &str) -> Result<Vec<Module<'_>>> {
    let mut modules = Vec::new();
    let mut location = "";
    for line in text.lines().map(str::trim).filter(|line| !line.is_empty()) {
        statement(line, &mut modules, &mut location).ok_or_else(|| Tool::Ghdl.not_understood(line))?;
    }
    modules.retain(|module| !module.name.starts_with('$'));
    Ok(modules)
}

fn statement<'a>(line: &'a str, modules: &mut Vec<Module<'a>>, location: &mut &'a str) -> Option<()> {
    let (keyword, rest) = line.split_once(' ')?;
    if keyword == "module" {
        modules.push(Module { name: rest.split_once("} ")?.1, ..Module::default() });
        return Some(());
    }
    let module = modules.last_mut()?;
    match (keyword, module.gates.last_mut()) {
        // Generics have been put in already, and `connect` says again what each `input` says.
        ("parameter" | "attribute" | "connect", _) => {}
        ("#", _) => *location = rest,
        ("input", None) => module.inputs.push(port(rest)?),
        ("output" | "inout", None) => module.outputs.push(port(rest)?),
        ("instance", _) => {
            let (name, kind) = rest.split_once("}: ")?;
            let name = name.rsplit_once("{i")?.0;
            let location = std::mem::take(location);
            let gate = Gate { name, kind, location, parameters: Vec::new(), inputs: Vec::new(), outputs: Vec::new() };
            module.gates.extend((kind != "$top").then_some(gate));
        }
        ("parameters", Some(gate)) if gate.kind.starts_with('$') => {
            gate.parameters =
                rest.split(' ').map(|word| word.rsplit('=').next()?.parse().ok()).collect::<Option<_>>()?;
        }
        ("parameters", Some(_)) => {}
        ("input", Some(gate)) => {
            let driver = rest.split_once("} <-")?.1;
            gate.inputs.push(if driver.is_empty() { None } else { Some(net(driver)?) });
        }
        ("outputs", Some(gate)) => gate.outputs = rest.split_inclusive('}').map(net).collect::<Option<_>>()?,
        _ => return None,
    }
    Some(())
}

/// The name in `\a[3:0];`.
fn port(text: &str) -> Option<&str> {
    let text = text.strip_suffix(';')?;
    let has_width = text.ends_with(":0]") || text.ends_with("[?]");
    Some(text.rsplit_once('[').filter(|_| has_width).map_or(text, |parts| parts.0))
}

/// Reads `name{n12w3}`.
fn net(text: &str) -> Option<Net> {
    let (number, width) = text.strip_suffix('}')?.rsplit_once("{n")?.1.split_once('w')?;
    Some(Net { number: number.parse().ok()?, width: width.parse::<u32>().ok()? as usize })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_not_known_is_refused_as_a_fault_of_the_tool() {
        let module = |body: &str| format!("module {{m9}} \\e\n input \\a[3:0];\n instance %1{{i2}}: $not\n{body}\n");
        let known = module("input %1.$i{p1} <- \\e.\\a{n1w4}");
        let parsed = parse(&known).unwrap();
        assert_eq!(parsed[0].inputs, ["\\a"]);
        assert_eq!(parsed[0].gates[0].inputs, [Some(Net { number: 1, width: 4 })]);
        for body in ["input %1.$i{p1} <- \\e.\\a", "outputs %1.$o{n2}", "parameters $val=ten", "assign y = a;"] {
            assert!(parse(&module(body)).err().is_some_and(|error| error.is_fault_of_tools()), "{body}");
        }
    }
}
