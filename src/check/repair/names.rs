//! What a student would call a net. Reading a file makes up names and gates, which mean nothing to its author.

use foldhash::{HashMap, HashSet};

use crate::circuit::{Cell, Logic};
use crate::diagnostic::{Place, listed, quoted};
use crate::netlist::{NetId, Netlist};

pub(super) struct Names<'a> {
    pub netlist: &'a Netlist,
    /// Every word of the design's files, in lower case; `None` for a circuit that came from no file.
    words: Option<HashSet<String>>,
    /// How many cells each part of a drawing was turned into.
    cells: HashMap<&'a str, usize>,
    is_hdl: bool,
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

impl<'a> Names<'a> {
    pub fn new(netlist: &'a Netlist) -> Self {
        let circuit = netlist.circuit();
        let sources = match (&circuit.origin, &circuit.place) {
            (Some(origin), _) => Some(&origin.sources[..]),
            (None, Place::File(source) | Place::Span { source, .. }) => Some(std::slice::from_ref(source)),
            _ => None,
        };
        let mut cells = HashMap::default();
        for net in circuit.nets.iter().filter(|net| !matches!(net.cell, Cell::Buf(_))) {
            if let Place::Part(part) = &net.place {
                *cells.entry(&**part).or_default() += 1;
            }
        }
        Self {
            netlist,
            words: sources
                .map(|sources| sources.iter().flat_map(|source| words(&source.text)).map(str::to_lowercase).collect()),
            cells,
            is_hdl: circuit.origin.as_ref().is_some_and(|origin| ["Verilog", "VHDL"].contains(&origin.format)),
        }
    }

    fn place(&self, net: NetId) -> Option<&'a Place> {
        self.netlist.definition(net).map(|net| &net.place)
    }

    /// "the XOR Gate at (120,40)".
    pub fn part(&self, net: NetId) -> Option<&'a str> {
        let Place::Part(part) = self.place(net)? else { return None };
        part.rsplit(": ").next()
    }

    /// Whether a net's cell is one that its author put there.
    pub fn is_written_gate(&self, net: NetId) -> bool {
        match (self.place(net), self.netlist.cell(net)) {
            (_, Some(cell)) if cell.is_storage() => true,
            (Some(Place::Part(part)), _) => self.cells.get(&**part).is_none_or(|&cells| cells <= 1),
            (Some(Place::Span { source, start, .. }), Some(Cell::Logic(kind, _))) if self.is_hdl => {
                let line = source.text[source.line_span(source.line_at(*start as usize))].to_lowercase();
                let symbol = match kind.plain() {
                    Logic::And => '&',
                    Logic::Or => '|',
                    _ => '^',
                };
                line.contains(symbol) || words(&line).any(|word| word.eq_ignore_ascii_case(kind.name()))
            }
            _ => true,
        }
    }

    /// Its name, if it is a port or the file has that name.
    fn written(&self, net: NetId) -> Option<String> {
        let name = self.netlist.name(net);
        let is_index = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
        let is_in =
            |known: &HashSet<String>| words(name).all(|word| is_index(word) || known.contains(&word.to_lowercase()));
        let is_port =
            self.netlist.cell(net).is_none() || self.netlist.outputs.iter().any(|output| output.nets.contains(&net));
        (is_port || self.words.as_ref().is_none_or(is_in)).then(|| quoted(name))
    }

    /// Its name, or else the gate that gives it, if the file has either.
    pub fn of(&self, net: NetId) -> Option<String> {
        self.written(net).or_else(|| match (self.place(net)?, self.netlist.cell(net)?) {
            _ if !self.is_written_gate(net) => None,
            (Place::Part(_), _) => self.part(net).map(String::from),
            (Place::Span { source, start, .. }, Cell::Logic(kind, inputs)) => {
                let operands: Vec<String> = inputs.iter().filter_map(|&input| self.written(input)).collect();
                let of = if operands.is_empty() { String::new() } else { format!(" of {}", listed(operands)) };
                Some(format!("the {}{of} on line {}", kind.name().to_uppercase(), source.line_at(*start as usize)))
            }
            _ => None,
        })
    }
}
