//! What the heading of a typed column says about it.

use foldhash::HashMap;

use crate::algebra::Order;
use crate::netlist::{NetId, Netlist, Signal};

const SHIFT: [&str; 22] = [
    "shift", "shifts", "step", "clock", "clk", "cycle", "tick", "time", "pulse", "edge", "row", "no", "nr", "number",
    "num", "index", "count", "#", "t", "i", "k", "n",
];
const REMARK: [&str; 14] = [
    "phase",
    "frame",
    "switch",
    "meaning",
    "comment",
    "comments",
    "note",
    "notes",
    "remark",
    "remarks",
    "queue",
    "explanation",
    "mode",
    "mark",
];
const REGISTER: [&str; 15] = [
    "register",
    "registers",
    "reg",
    "state",
    "contents",
    "content",
    "stages",
    "syndrome",
    "remainder",
    "lfsr",
    "sr",
    "before",
    "after",
    "next",
    "present",
];
const INPUT: [&str; 9] = ["input", "inputs", "in", "din", "message", "msg", "data", "received", "info"];
const OUTPUT: [&str; 7] = ["output", "outputs", "out", "dout", "codeword", "quotient", "corrected"];
/// A longer cell is a sentence.
const MOST_WORDS: usize = 5;

#[derive(Clone, Debug)]
pub(super) enum Meaning {
    Shift,
    /// Words about the row, which are not marked.
    Remark,
    /// A register, port or net by its own name. `order` is set where the heading lists its digits.
    Named {
        signal: Signal,
        order: Option<Order>,
    },
    SomeRegister,
    SomeInput,
    SomeOutput,
    Unknown,
}

/// The names in a circuit, as people retype them.
pub(super) struct Vocabulary<'a> {
    netlist: &'a Netlist,
    nets: HashMap<String, NetId>,
}

/// `$B_{0}$` and `b₀` as `b0`.
fn plain(heading: &str) -> String {
    let lowered =
        |c: char| if ('₀'..='₉').contains(&c) { char::from(b'0' + (c as u32 - '₀' as u32) as u8) } else { c };
    heading
        .to_lowercase()
        .replace("<sub>", "")
        .replace("</sub>", "")
        .replace(['_', '$', '{', '}', '[', ']'], "")
        .chars()
        .map(lowered)
        .collect()
}

/// The words of a heading; a digit ends one, so `b0b1b2` is three.
fn words(plain: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for mut rest in plain.split(|c: char| !c.is_alphanumeric() && c != '#') {
        while !rest.is_empty() {
            let digits = rest.find(|c: char| c.is_ascii_digit()).unwrap_or(rest.len());
            let end = rest[digits..].find(|c: char| !c.is_ascii_digit()).map_or(rest.len(), |i| digits + i);
            words.push(&rest[..end]);
            rest = &rest[end..];
        }
    }
    words
}

/// The stem and number of a heading such as `FF2` or `r_0'`.
pub(super) fn numbered(heading: &str) -> Option<(String, usize)> {
    let plain = plain(heading);
    let (stem, rest) = plain.split_at(plain.find(|c: char| c.is_ascii_digit())?);
    let digits = rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len());
    Some((format!("{stem}{}", &rest[digits..]), rest[..digits].parse().ok()?))
}

impl<'a> Vocabulary<'a> {
    pub fn new(netlist: &'a Netlist) -> Self {
        let mut nets = HashMap::default();
        for net in netlist.nets() {
            nets.entry(plain(netlist.name(net))).or_insert(net);
        }
        Self { netlist, nets }
    }

    pub fn is_heading(&self, cell: &str) -> bool {
        const LONGEST: usize = 200;
        let is_stage =
            || cell.starts_with(char::is_alphabetic) && numbered(cell).is_some_and(|(stem, _)| stem.len() <= 3);
        cell.len() <= LONGEST
            && cell.contains(|c: char| c.is_alphabetic() || c == '#')
            && (!matches!(self.meaning(cell), Meaning::Unknown) || is_stage())
    }

    pub fn meaning(&self, heading: &str) -> Meaning {
        let named = |signal| Meaning::Named { signal, order: None };
        let plain = plain(heading);
        let words = words(&plain);
        let is_short =
            words.len() <= MOST_WORDS && words.iter().all(|word| word.len() < 3 || word.parse::<u128>().is_err());
        let mentions = |list: &[&str]| is_short && words.iter().any(|word| list.contains(word));
        if let Some(signal) = self.column(heading, &plain) {
            return named(signal);
        }
        match self.listed(&words, plain.contains("..") || plain.contains(['…', '-', '–', ':'])) {
            Some(meaning) => meaning,
            None if mentions(&REMARK) => Meaning::Remark,
            None if mentions(&REGISTER) => Meaning::SomeRegister,
            None if mentions(&INPUT) => Meaning::SomeInput,
            None if mentions(&OUTPUT) => Meaning::SomeOutput,
            None => match (self.net(heading, &plain), &words[..]) {
                (Some(net), _) => named(self.netlist.signal(net)),
                (None, [name, "t" | "i" | "k" | "n"]) if self.column(name, name).is_some() => self.meaning(name),
                (None, _) if mentions(&SHIFT) && words.iter().all(|word| SHIFT.contains(word) || *word == "of") => {
                    Meaning::Shift
                }
                _ => Meaning::Unknown,
            },
        }
    }

    fn net(&self, heading: &str, plain: &str) -> Option<NetId> {
        self.netlist.find(heading).or_else(|| self.nets.get(plain).copied())
    }

    /// A register or port. Letter case matters only where it tells two apart.
    fn column(&self, heading: &str, plain_heading: &str) -> Option<Signal> {
        let all = || self.netlist.registers.iter().chain(&self.netlist.inputs).chain(&self.netlist.outputs);
        // `run` heads a register so where an output has its name.
        let is_output = |name: &&str| self.netlist.outputs.iter().any(|output| output.name == *name);
        let heading = heading.strip_suffix(" after").filter(is_output).unwrap_or(heading);
        let exact = all().find(|signal| signal.name == heading);
        exact.or_else(|| all().find(|signal| plain(&signal.name) == plain_heading)).cloned()
    }

    /// `b0 b1 b2`, `b2..b0` or `v1 v2`: a heading that says which digit is on the left.
    fn listed(&self, words: &[&str], is_range: bool) -> Option<Meaning> {
        let words: Vec<&str> =
            words.iter().copied().filter(|word| !["register", "state", "contents", "after"].contains(word)).collect();
        let nets: Vec<NetId> = words.iter().map(|word| self.nets.get(*word).copied()).collect::<Option<_>>()?;
        let (&first, &last) = (nets.first()?, nets.last().filter(|_| nets.len() > 1)?);
        for register in self.netlist.registers.iter().filter(|register| is_range || register.nets.len() == nets.len()) {
            let ends = (register.nets[0], register.nets[register.nets.len() - 1]);
            for (written, order) in [((first, last), Order::LowFirst), ((last, first), Order::HighFirst)] {
                if written == ends {
                    return Some(Meaning::Named { signal: register.clone(), order: Some(order) });
                }
            }
        }
        let is_output = |net: &NetId| self.netlist.outputs.iter().any(|output| output.nets.contains(net));
        let signal = nets.iter().all(is_output).then(|| joined(self.netlist, &nets)).flatten()?;
        Some(Meaning::Named { signal, order: Some(Order::LowFirst) })
    }
}

/// Nets of one width as a signal whose lowest digit is the first of them.
pub(super) fn joined(netlist: &Netlist, nets: &[NetId]) -> Option<Signal> {
    let width = netlist.bits(*nets.first()?).len();
    nets.iter().all(|&net| netlist.bits(net).len() == width).then(|| Signal {
        name: nets.iter().map(|&net| netlist.name(net)).collect::<Vec<_>>().join(" "),
        nets: nets.to_vec(),
        wires: nets.iter().flat_map(|&net| netlist.bits(net)).copied().collect(),
        width,
    })
}
