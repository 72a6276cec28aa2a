//! Small gate-level designs with a simulator of their own, to judge `check` by.

// Each test binary uses its own part of this.
#![allow(dead_code)]

use std::collections::{HashSet, VecDeque};

use proptest::prelude::Rng;
use proptest::test_runner::TestRng;
use serde_json::Value;

use crate::oracle::{Gf, bits};

#[derive(Clone, Debug)]
pub struct Gate {
    pub name: String,
    pub kind: &'static str,
    pub inputs: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Design {
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
    pub gates: Vec<Gate>,
}

/// A binary polynomial's coefficients, lowest first.
pub fn poly(g: u64) -> Vec<u32> {
    bits(g, g.ilog2() as usize + 1)
}

impl Design {
    pub fn new(inputs: &[&str], outputs: &[&str]) -> Self {
        let owned = |names: &[&str]| names.iter().map(|name| name.to_string()).collect();
        Self { inputs: owned(inputs), outputs: owned(outputs), gates: Vec::new() }
    }

    pub fn add(&mut self, name: impl Into<String>, kind: &'static str, inputs: &[impl AsRef<str>]) -> String {
        let (name, inputs) = (name.into(), inputs.iter().map(|input| input.as_ref().to_string()).collect());
        self.gates.push(Gate { name: name.clone(), kind, inputs });
        name
    }

    /// The same design with one gate written anew.
    pub fn with(mut self, name: &str, kind: &'static str, inputs: &[&str]) -> Self {
        self.gates.retain(|gate| gate.name != name);
        self.add(name, kind, inputs);
        self
    }

    fn divider(&mut self, g: u64, first: &str, feedback: &str) {
        self.add("s0", "DFF", &[first]);
        for i in 1..g.ilog2() {
            let before = format!("s{}", i - 1);
            let d = if g >> i & 1 == 1 { self.add(format!("x{i}"), "XOR", &[&before[..], feedback]) } else { before };
            self.add(format!("s{i}"), "DFF", &[d]);
        }
    }

    pub fn encoder(g: u64) -> Self {
        let (mut design, last) = (Self::new(&["a", "b"], &["y"]), format!("s{}", g.ilog2() - 1));
        design.add("sum", "XOR", &["a", &last]);
        design.add("f", "AND", &["sum", "b"]);
        design.divider(g, "f", "f");
        design.add("nb", "NOT", &["b"]);
        design.add("message", "AND", &["a", "b"]);
        design.add("parity", "AND", &[&last[..], "nb"]);
        design.add("y", "OR", &["message", "parity"]);
        design
    }

    /// A Meggitt decoder fed from the left, whose detector has X^power times the right syndromes.
    pub fn meggitt(g: u64, n: usize, t: usize, power: usize) -> Self {
        let (mut design, r) = (Self::new(&["a", "b"], &["y"]), g.ilog2() as usize);
        for i in 0..n {
            design.add(format!("b{i}"), "DFF", &[if i == 0 { "a".into() } else { format!("b{}", i - 1) }]);
        }
        for i in 0..r {
            design.add(format!("n{i}"), "NOT", &[format!("s{i}")]);
        }
        let mut hits = Vec::new();
        for error in Gf(2).errors(n, t).into_iter().filter(|error| error[n - 1] == 1) {
            let syndrome = Gf(2).remainder(power, &error, &poly(g));
            let stages: Vec<String> = (0..r).map(|i| format!("{}{i}", ["n", "s"][syndrome[i] as usize])).collect();
            hits.push(design.add(format!("p{}", hits.len()), "AND", &stages));
        }
        design.add("hit", if hits.len() > 1 { "OR" } else { "BUFF" }, &hits);
        design.add("nb", "NOT", &["b"]);
        design.add("e", "AND", &["hit", "nb"]);
        design.add("y", "XOR", &[&format!("b{}", n - 1)[..], "e"]);
        let last = format!("s{}", r - 1);
        design.add("x0", "XOR", &["a", "e", &last]);
        design.divider(g, "x0", &last);
        design
    }

    pub fn bench(&self) -> String {
        let inputs = self.inputs.iter().map(|name| format!("INPUT({name})\n"));
        let outputs = self.outputs.iter().map(|name| format!("OUTPUT({name})\n"));
        let gates =
            self.gates.iter().map(|gate| format!("{} = {}({})\n", gate.name, gate.kind, gate.inputs.join(", ")));
        inputs.chain(outputs).chain(gates).collect()
    }

    /// `None` if gates form a loop.
    pub fn compiled(&self) -> Option<Compiled> {
        let names: Vec<&String> = self.inputs.iter().chain(self.gates.iter().map(|gate| &gate.name)).collect();
        let index = |name: &String| names.iter().position(|known| *known == name).unwrap();
        let cells =
            self.gates.iter().map(|gate| (index(&gate.name), gate.kind, gate.inputs.iter().map(index).collect()));
        let (flops, mut waiting): (Vec<Cell>, Vec<Cell>) = cells.partition(|cell| cell.1 == "DFF");
        let mut gates = Vec::new();
        while !waiting.is_empty() {
            let is_ready = |cell: &Cell| cell.2.iter().all(|&input| waiting.iter().all(|other| other.0 != input));
            gates.push(waiting.remove(waiting.iter().position(is_ready)?));
        }
        Some(Compiled { names: names.into_iter().cloned().collect(), inputs: self.inputs.len(), flops, gates })
    }
}

const KINDS: [&str; 6] = ["AND", "OR", "XOR", "NAND", "NOR", "XNOR"];

/// Changes one gate or one wire.
pub fn mutate(design: &mut Design, random: &mut TestRng) {
    let mut below = |bound: usize| random.next_u32() as usize % bound;
    let nets: Vec<String> = design.inputs.iter().chain(design.gates.iter().map(|gate| &gate.name)).cloned().collect();
    let (site, other, new) = (below(design.gates.len()), nets[below(nets.len())].clone(), format!("new{}", nets.len()));
    let gate = &mut design.gates[site];
    let (pin, is_logic) = (below(gate.inputs.len()), KINDS.contains(&gate.kind));
    match below(8) {
        0 | 1 if is_logic => gate.kind = KINDS.into_iter().filter(|&kind| kind != gate.kind).nth(below(5)).unwrap(),
        0 => gate.kind = if gate.kind == "BUFF" { "NOT" } else { "BUFF" },
        2 if gate.inputs.len() > 1 => {
            gate.inputs.remove(pin);
            gate.kind = if gate.inputs.len() == 1 { "BUFF" } else { gate.kind };
        }
        3 if is_logic => gate.inputs.push(other),
        choice @ 4..=5 => {
            let from = std::mem::replace(&mut gate.inputs[pin], new.clone());
            match (choice, below(2)) {
                (4, _) => design.add(new, "NOT", &[from]),
                (_, 0) => design.add(new, "DFF", &[from]),
                _ => design.add(new, "XOR", &[from, other]),
            };
        }
        _ => gate.inputs[pin] = other,
    }
}

type Cell = (usize, &'static str, Vec<usize>);

pub struct Compiled {
    pub names: Vec<String>,
    inputs: usize,
    flops: Vec<Cell>,
    gates: Vec<Cell>,
}

impl Compiled {
    pub fn start(&self) -> Vec<u32> {
        vec![0; self.flops.len()]
    }

    pub fn net(&self, name: &str) -> usize {
        self.names.iter().position(|known| known == name).unwrap()
    }

    /// Clocks the flip-flops, and gives every net's value before the edge.
    pub fn shift(&self, flops: &mut [u32], inputs: impl Iterator<Item = u32>) -> Vec<u32> {
        let mut values: Vec<u32> = inputs.collect();
        values.resize(self.names.len(), 0);
        self.flops.iter().zip(&*flops).for_each(|(flop, &held)| values[flop.0] = held);
        for (net, kind, inputs) in &self.gates {
            let ones: u32 = inputs.iter().map(|&input| values[input]).sum();
            let all = ones as usize == inputs.len();
            values[*net] = u32::from(match kind.as_bytes() {
                b"AND" | b"BUFF" => all,
                b"NAND" | b"NOT" => !all,
                b"OR" => ones > 0,
                b"NOR" => ones == 0,
                b"XOR" => ones % 2 == 1,
                _ => ones.is_multiple_of(2),
            });
        }
        self.flops.iter().zip(flops).for_each(|(flop, held)| *held = values[flop.2[0]]);
        values
    }
}

/// What a design is to do: its two phases, and each word with its answer, in travel order.
pub struct Job {
    pub phases: [(&'static str, usize); 2],
    pub cases: Vec<(Vec<u32>, Vec<u32>)>,
}

impl Job {
    pub fn new(g: u64, n: usize, is_decoder: bool) -> Self {
        let k = n - g.ilog2() as usize;
        let travelling = |word: &[u32]| word.iter().rev().copied().collect::<Vec<u32>>();
        let mut cases = Vec::new();
        for message in Gf(2).every_word(k) {
            let codeword = Gf(2).systematic(&message, &poly(g));
            let received = Gf(2).errors(n, 1).into_iter().map(|error| Gf(2).sum(&codeword, &error));
            let words: Vec<Vec<u32>> = if is_decoder { received.collect() } else { vec![message] };
            cases.extend(words.iter().map(|word| (travelling(word), travelling(&codeword))));
        }
        let phases = if is_decoder { [("load", n), ("correct", n)] } else { [("message", k), ("parity", n - k)] };
        Self { phases, cases }
    }
}

/// A design under a protocol as `check` prints one.
pub struct Wired<'a> {
    design: &'a Compiled,
    /// Each input in each shift of a frame; 2 and 3 stand for the word's digit and its inverse.
    frame: Vec<Vec<u32>>,
    reset: Option<Vec<u32>>,
    read: usize,
    /// The shift, counted from a word's first, of its answer's first digit.
    due: usize,
}

/// The flip-flops, and the digits that are due in the coming shifts.
type State = (Vec<u32>, VecDeque<Option<u32>>);

impl<'a> Wired<'a> {
    pub fn new(design: &'a Compiled, job: &Job, protocol: &Value) -> Self {
        let [(first, a), (second, b)] = job.phases;
        let length = a + b + protocol["idle"].as_u64().unwrap_or(0) as usize;
        let signals: Vec<&str> =
            design.names[..design.inputs].iter().map(|name| protocol["drive"][name].as_str().unwrap()).collect();
        let level = |signal: &str, shift: Option<usize>| {
            let span = |phase: &str| match phase {
                _ if phase == first => 0..a,
                _ if phase == second => a..a + b,
                "idle" => a + b..length,
                _ => 0..length,
            };
            let plain = signal.trim_start_matches('!');
            let (name, of) = plain.split_once(':').unwrap_or((plain, ""));
            let value = match name {
                "word" => 2 * u32::from(shift.is_some_and(|shift| shift < a)),
                "0" | "1" => name.parse().unwrap(),
                "reset" => u32::from(shift.is_none()),
                "first" => u32::from(shift == Some(span(of).start)),
                "last" => u32::from(shift == Some(span(of).end - 1)),
                phase => u32::from(span(phase).contains(&shift.unwrap_or(0))),
            };
            value ^ u32::from(plain != signal)
        };
        let row = |shift| signals.iter().map(|signal| level(signal, shift)).collect::<Vec<u32>>();
        Self {
            design,
            frame: (0..length).map(Some).map(row).collect(),
            reset: signals.iter().any(|signal| signal.ends_with("reset")).then(|| row(None)),
            read: design.names.iter().position(|name| protocol["read"][0] == **name).unwrap(),
            due: a + b - job.cases[0].1.len() + protocol["latency"].as_u64().unwrap() as usize,
        }
    }

    fn shift(&self, flops: &mut [u32], inputs: &[u32], digit: u32) -> u32 {
        let inputs = inputs.iter().map(|&input| if input < 2 { input } else { input & 1 ^ digit });
        self.design.shift(flops, inputs)[self.read]
    }

    fn start(&self) -> Vec<u32> {
        let mut flops = self.design.start();
        self.reset.iter().for_each(|inputs| _ = self.shift(&mut flops, inputs, 0));
        flops
    }

    fn frame(&self, flops: &mut [u32], word: &[u32]) -> Vec<u32> {
        self.frame.iter().enumerate().map(|(i, inputs)| self.shift(flops, inputs, *word.get(i).unwrap_or(&0))).collect()
    }

    pub fn answers(&self, words: &[Vec<u32>], length: usize) -> Vec<Vec<u32>> {
        let (mut flops, zeros) = (self.start(), vec![Vec::new(); 3]);
        let out: Vec<u32> = words.iter().chain(&zeros).flat_map(|word| self.frame(&mut flops, word)).collect();
        (0..words.len()).map(|i| out[i * self.frame.len() + self.due..][..length].to_vec()).collect()
    }

    /// Tries every word from every state that a stream can reach.
    pub fn is_right(&self, job: &Job) -> bool {
        let mut waiting: VecDeque<State> = [(self.start(), VecDeque::new())].into();
        let mut seen = HashSet::new();
        while let Some(state) = waiting.pop_front() {
            for (word, answer) in &job.cases {
                let (mut flops, mut due) = state.clone();
                due.resize(self.due, None);
                due.extend(answer.iter().copied().map(Some));
                if self
                    .frame(&mut flops, word)
                    .into_iter()
                    .any(|got| due.pop_front().flatten().is_some_and(|due| due != got))
                {
                    return false;
                }
                if seen.insert((flops.clone(), due.clone())) {
                    waiting.push_back((flops, due));
                }
            }
        }
        true
    }
}
