//! Random codes behind random interfaces, with and without a planted fault: `check` must agree with an exhaustive
//! simulation, and `identify` must find the code.
//!
//! `INTERFACES=2000 cargo test --test interfaces -- --nocapture` tries more, and prints the counts.

mod common;
mod gates;
mod oracle;

use std::collections::{HashSet, VecDeque};

use common::Folder;
use gates::{Design, mutate, poly};
use oracle::{Gf, bits};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use serde_json::Value;

/// One shift: the inputs, and what each output must be once the latency has passed.
#[derive(Clone)]
struct Beat {
    inputs: Vec<u32>,
    due: Vec<Option<u32>>,
}

struct Wrapped {
    design: Design,
    role: String,
    wiring: String,
    /// A stream is any sequence of these.
    frames: Vec<Vec<Beat>>,
    /// The word's port is the first so many inputs. An enable is the last input.
    width: usize,
    has_enable: bool,
    latency: usize,
}

fn below(random: &mut TestRng, bound: usize) -> usize {
    random.next_u32() as usize % bound
}

fn bus(name: &str, width: usize) -> Vec<String> {
    (0..width).map(|i| if width == 1 { name.into() } else { format!("{name}[{i}]") }).collect()
}

fn due(digits: &[u32]) -> Vec<Option<u32>> {
    digits.iter().copied().map(Some).collect()
}

fn unit(length: usize, position: usize) -> Vec<u32> {
    bits(1 << position, length)
}

impl Wrapped {
    fn new(role: String, width: usize, has_enable: bool, latency: usize) -> Self {
        let design = Design { inputs: bus("din", width), ..Design::default() };
        Self { design, role, wiring: "--drive din=word".into(), frames: Vec::new(), width, has_enable, latency }
    }

    fn gate(&mut self, kind: &'static str, inputs: &[impl AsRef<str>]) -> String {
        self.design.add(format!("g{}", self.design.gates.len()), kind, inputs)
    }

    /// The gates of a linear map.
    fn linear(&mut self, inputs: &[String], map: impl Fn(&[u32]) -> Vec<u32>) -> Vec<String> {
        let columns: Vec<Vec<u32>> = (0..inputs.len()).map(|i| map(&unit(inputs.len(), i))).collect();
        let sum = |row: usize| {
            let terms: Vec<&String> = inputs.iter().zip(&columns).filter(|it| it.1[row] == 1).map(|it| it.0).collect();
            match terms[..] {
                [] => self.gate("XOR", &[&inputs[0], &inputs[0]]),
                [only] => only.clone(),
                _ => self.gate("XOR", &terms),
            }
        };
        (0..columns[0].len()).map(sum).collect()
    }

    fn choose(&mut self, select: &str, on: &str, off: &str) -> String {
        let not = self.gate("NOT", &[select]);
        let both = [self.gate("AND", &[select, on]), self.gate("AND", &[&not[..], off])];
        self.gate("OR", &both)
    }

    fn store(&mut self, name: &str, next: &str) -> String {
        let next = if self.has_enable { self.choose("en", next, name) } else { next.into() };
        self.design.add(name, "DFF", &[next])
    }

    fn control(&mut self, name: &str, signal: &str) {
        self.design.inputs.push(name.into());
        self.wiring += &format!(" --drive {name}={signal}");
    }

    fn output(&mut self, name: &str, values: &[String], stages: usize) {
        for (port, value) in bus(name, values.len()).into_iter().zip(values) {
            let late =
                (0..stages).fold(value.clone(), |it, _| self.store(&format!("q{}", self.design.gates.len()), &it));
            self.design.outputs.push(port.clone());
            self.design.add(port, "BUFF", &[late]);
        }
    }

    fn finished(mut self) -> Self {
        if self.has_enable {
            self.control("en", "enable");
            self.frames.iter_mut().flatten().for_each(|beat| beat.inputs.push(1));
        }
        self.wiring += &format!(" --read dout --latency {} --stream", self.latency);
        self
    }

    /// Tries every frame, with every stall, from every state that a stream can reach.
    fn is_right(&self, design: &Design) -> bool {
        let compiled = design.compiled().unwrap();
        let outputs: Vec<usize> = design.outputs.iter().map(|name| compiled.net(name)).collect();
        let start = (compiled.start(), VecDeque::from(vec![Vec::new(); self.latency]), None);
        let mut waiting = vec![start.clone()];
        let mut seen = HashSet::from([start]);
        while let Some((flops, pending, place)) = waiting.pop() {
            let places = place.map_or_else(|| (0..self.frames.len()).map(|frame| (frame, 0)).collect(), |it| vec![it]);
            for (frame, shift) in places {
                let beat: &Beat = &self.frames[frame][shift];
                let mut next = flops.clone();
                let mut later = pending.clone();
                let values = compiled.shift(&mut next, beat.inputs.iter().copied());
                later.push_back(beat.due.clone());
                let now = later.pop_front().unwrap();
                if now.iter().zip(&outputs).any(|(due, &net)| due.is_some_and(|due| due != values[net])) {
                    return false;
                }
                let mut reached =
                    vec![(next, later, (shift + 1 < self.frames[frame].len()).then_some((frame, shift + 1)))];
                let controls = beat.inputs[self.width..].split_last().filter(|_| self.has_enable);
                for junk in Gf(2).every_word(self.width).into_iter().filter(|_| controls.is_some()) {
                    let mut next = flops.clone();
                    compiled.shift(&mut next, [&junk, controls.unwrap().1, &[0]].concat().into_iter());
                    reached.push((next, pending.clone(), place));
                }
                waiting.extend(reached.into_iter().filter(|state| seen.insert(state.clone())));
            }
        }
        true
    }
}

/// Shortened cyclic codes that correct an error, as g(X) and n.
const CODES: [(u64, usize); 8] = [(0xB, 7), (0xD, 7), (0xB, 6), (0xD, 6), (0x1D, 7), (0x17, 6), (0x13, 8), (0x19, 8)];

/// A whole word a clock, through a pipeline that may have no stages, and an enable or a valid.
fn parallel(g: u64, n: usize, random: &mut TestRng) -> Wrapped {
    let r = g.ilog2() as usize;
    let is_decoder = below(random, 2) == 0;
    let part = match (is_decoder, below(random, 2)) {
        (_, 0) => 0..n,
        (true, _) => r..n,
        (false, _) => 0..r,
    };
    let stages = below(random, if is_decoder { 2 } else { 3 });
    let pacing = if stages == 0 { 0 } else { below(random, 3) };
    let role = format!("--as {} -g {g:#x} -n {n}", if is_decoder { "decoder" } else { "encoder" });
    let mut it = Wrapped::new(role, if is_decoder { n } else { n - r }, pacing == 1, stages);
    let word = it.design.inputs.clone();
    let answer = if is_decoder {
        let syndrome = it.linear(&word, |word| Gf(2).remainder(0, word, &poly(g)));
        let inverse: Vec<String> = syndrome.iter().map(|digit| it.gate("NOT", &[digit])).collect();
        let corrected = |i: usize| {
            let own = Gf(2).remainder(0, &unit(n, i), &poly(g));
            let matches: Vec<&String> = (0..r).map(|j| &[&inverse, &syndrome][own[j] as usize][j]).collect();
            let hit = it.gate("AND", &matches);
            it.gate("XOR", &[&word[i], &hit])
        };
        part.clone().map(corrected).collect()
    } else {
        it.linear(&word, |message| Gf(2).systematic(message, &poly(g))[part.clone()].to_vec())
    };
    it.output("dout", &answer, stages);
    for message in Gf(2).every_word(n - r) {
        let codeword = Gf(2).systematic(&message, &poly(g));
        let received = Gf(2).errors(n, 1).into_iter().map(|error| Gf(2).sum(&codeword, &error));
        let words = if is_decoder { received.collect() } else { vec![message] };
        it.frames.extend(words.into_iter().map(|inputs| vec![Beat { inputs, due: due(&codeword[part.clone()]) }]));
    }
    it.wiring += &format!(
        " --answer {}",
        ["codeword", "parity", "message"][usize::from(part.len() < n) << usize::from(is_decoder)]
    );
    if pacing == 2 {
        it.control("valid_in", "valid");
        it.output("valid_out", &["valid_in".into()], stages);
        it.wiring += " --flag valid_out=valid";
        for beat in it.frames.iter_mut().flatten() {
            beat.inputs.push(1);
            beat.due.push(Some(1));
        }
        let nothing = [vec![None; part.len()], vec![Some(0)]].concat();
        let gap = |junk: Vec<u32>| vec![Beat { inputs: [junk, vec![0]].concat(), due: nothing.clone() }];
        it.frames.extend(Gf(2).every_word(it.width).into_iter().map(gap));
    }
    it.finished()
}

/// A width that divides some lengths, and is less than the first.
fn width(lengths: &[usize], random: &mut TestRng) -> usize {
    let fits: Vec<usize> = (1..lengths[0].max(2)).filter(|&w| lengths.iter().all(|length| length % w == 0)).collect();
    fits[below(random, fits.len())]
}

/// The division encoder, at several digits a clock.
fn serial_encoder(g: u64, n: usize, random: &mut TestRng) -> Wrapped {
    let r = g.ilog2() as usize;
    let w = width(&[n - r, r], random);
    let mut it = Wrapped::new(format!("--as encoder -g {g:#x} -n {n}"), w, below(random, 2) == 0, below(random, 3));
    let word = it.design.inputs.clone();
    let state = bus("s", r);
    let top = &state[r - w..];
    let is_inverted = below(random, 2) == 0;
    it.control("sel", if is_inverted { "parity" } else { "message" });
    let gate = it.gate(if is_inverted { "NOT" } else { "BUFF" }, &["sel"]);
    let feedback = |(digit, stage): (&String, &String)| {
        let sum = it.gate("XOR", &[digit, stage]);
        it.gate("AND", &[&sum, &gate])
    };
    let inputs: Vec<String> = state[..r - w].iter().cloned().chain(word.iter().zip(top).map(feedback)).collect();
    let next = it.linear(&inputs, |state| Gf(2).remainder(w, state, &poly(g)));
    state.iter().zip(&next).for_each(|(stage, next)| _ = it.store(stage, next));
    let answer: Vec<String> = word.iter().zip(top).map(|(digit, stage)| it.choose(&gate, digit, stage)).collect();
    it.output("dout", &answer, it.latency);
    for message in Gf(2).every_word(n - r) {
        let beat = |(i, digits): (usize, &[u32])| {
            let is_message = i * w >= r;
            let word = if is_message { digits.to_vec() } else { vec![0; w] };
            Beat { inputs: [word, vec![u32::from(is_message != is_inverted)]].concat(), due: due(digits) }
        };
        it.frames.push(Gf(2).systematic(&message, &poly(g)).chunks(w).enumerate().rev().map(beat).collect());
    }
    it.finished()
}

/// A syndrome register that a start pulse clears as the first digits enter.
fn syndrome_register(g: u64, n: usize, random: &mut TestRng) -> Wrapped {
    let r = g.ilog2() as usize;
    let w = width(&[n], random);
    let mut it = Wrapped::new(format!("--as syndrome -g {g:#x} -n {n}"), w, below(random, 2) == 0, 1);
    let state = bus("s", r);
    let mut inputs = it.design.inputs.clone();
    it.control("start", "first");
    let goes_on = it.gate("NOT", &["start"]);
    inputs.extend(state.iter().map(|stage| it.gate("AND", &[stage, &goes_on])));
    let next = it.linear(&inputs, |digits| Gf(2).remainder(0, digits, &poly(g)));
    state.iter().zip(&next).for_each(|(stage, next)| _ = it.store(stage, next));
    it.output("dout", &state, 0);
    for word in Gf(2).every_word(n) {
        let beat = |(i, digits): (usize, &[u32])| Beat {
            inputs: [digits, &[u32::from((i + 1) * w == n)]].concat(),
            due: if i == 0 { due(&Gf(2).remainder(0, &word, &poly(g))) } else { Vec::new() },
        };
        it.frames.push(word.chunks(w).enumerate().rev().map(beat).collect());
    }
    it.finished()
}

fn wrapped_codes(seed: u8) -> impl Iterator<Item = (Wrapped, TestRng)> {
    let total: usize = std::env::var("INTERFACES").map_or(48, |number| number.parse().unwrap());
    (0..total).map(move |i| {
        let mut seed = [seed; 32];
        seed[..8].copy_from_slice(&(i as u64).to_le_bytes());
        let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &seed);
        let (g, n) = CODES[below(&mut random, CODES.len())];
        ([parallel, serial_encoder, parallel, syndrome_register][i % 4](g, n, &mut random), random)
    })
}

fn ask(design: &Design, command: &str, flags: &str) -> Value {
    let ran =
        Folder::new().write("d.bench", design.bench()).shiftsim(&format!("{command} d.bench {flags} --format json"));
    assert_ne!(ran.status, 2, "{}{flags}\n{}", design.bench(), ran.stderr);
    ran.json()
}

#[test]
fn a_right_design_is_proved_from_its_role_and_code_alone_and_is_identified() {
    for (it, _) in wrapped_codes(1) {
        let context = format!("{}{} {}", it.design.bench(), it.role, it.wiring);
        assert!(it.is_right(&it.design), "{context}");
        let found = ask(&it.design, "check", &it.role);
        assert_eq!(found["verdict"], "proved", "{context}\n{found}");
        let is_paused = it.has_enable || it.wiring.contains("valid");
        assert!(found["covered"].as_str().unwrap().contains("stalls") || !is_paused, "{context}\n{found}");

        let identity = ask(&it.design, "identify", "");
        let arguments = identity["check"].as_array().unwrap_or_else(|| panic!("{context}\n{identity}"));
        let arguments: Vec<&str> = arguments.iter().map(|argument| argument.as_str().unwrap()).collect();
        assert_eq!(ask(&it.design, "check", &arguments.join(" "))["verdict"], "proved", "{context}\n{identity}");
    }
}

#[test]
fn a_planted_fault_gets_the_verdict_of_an_exhaustive_simulation() {
    let mut faulty = 0;
    let mut caught = 0;
    for (it, mut random) in wrapped_codes(2) {
        let mutants = std::iter::repeat_with(|| {
            let mut design = it.design.clone();
            mutate(&mut design, &mut random);
            design
        });
        let design = mutants.into_iter().find(|design| design.compiled().is_some()).unwrap();
        let is_right = it.is_right(&design);
        let context = format!("{}{} {}", design.bench(), it.role, it.wiring);
        let wired = ask(&design, "check", &format!("{} {}", it.role, it.wiring));
        assert_eq!(wired["verdict"], if is_right { "proved" } else { "wrong" }, "{context}\n{wired}");

        // A fault may leave a design that is right for another interface, and then the proof must say so.
        let found = ask(&design, "check", &it.role);
        let is_other = found["protocol"] != wired["protocol"] || found["doubts"] != wired["doubts"];
        match found["verdict"].as_str().unwrap() {
            "proved" if is_right => {}
            "proved" => {
                assert!(is_other, "{context}\n{found}");
                println!("right for another interface than {}: {} {}", it.wiring, found["protocol"], found["notes"]);
            }
            _ => assert!(!is_right, "{context}\n{found}"),
        }
        faulty += usize::from(!is_right);
        caught += usize::from(found["verdict"] == "wrong");
    }
    println!("{caught} of {faulty} faulty designs were called wrong from the role and the code alone");
    assert!(caught * 4 >= faulty * 3, "{caught} of {faulty}");
}
