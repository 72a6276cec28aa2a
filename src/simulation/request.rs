//! From `KIND|FILE [WORD…]` and the flags to a simulation.

use std::path::{Path, PathBuf};

use super::{CrcOptions, Simulation, received};
use crate::algebra::{Notation, Order, Symbol, TypedWord};
use crate::circuit::{Opening, Start};
use crate::code::{Length, Naming};
use crate::diagnostic::{Diagnostic, Notes, Result, count, quoted, unused};
use crate::files::System;
use crate::formats;
use crate::kinds::{Definition, Gates, Kind, Plan, Takes};
use crate::netlist::Netlist;
use crate::sim::Frame;

/// A polynomial word has no length of its own, so it takes the period of g(X) up to this.
const LONGEST_IMPLIED_PERIOD: u128 = 255;

/// The digits of a word that a scrambler is built for, if it is given none.
const DEFAULT_STREAM: usize = 16;

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "flags", derive(clap::Args))]
#[cfg_attr(feature = "flags", command(about = None, long_about = None))]
pub(crate) struct Request {
    /// A kind of circuit (`shiftsim list` names them), or a circuit file
    #[cfg_attr(feature = "flags", arg(value_name = "KIND|FILE"))]
    pub circuit: String,
    /// Words to run back to back, as digits or polynomials; an HDL design's further files go here too
    #[cfg_attr(feature = "flags", arg(value_name = "WORD"))]
    pub words: Vec<String>,
    /// Make each frame N shifts in all, with the input off past the word
    #[cfg_attr(feature = "flags", arg(long, value_name = "N"))]
    pub shifts: Option<u64>,
    #[cfg_attr(feature = "flags", command(flatten))]
    pub opening: Opening,
    /// Build an `lfsr` in Galois form, not Fibonacci
    #[cfg_attr(feature = "flags", arg(long))]
    pub galois: bool,
    /// A Galois `lfsr` as programs write it: the state shifts right, and a 1 that leaves adds this mask
    #[cfg_attr(feature = "flags", arg(long, value_name = "HEX", conflicts_with_all = ["g", "code", "reversed", "koopman"]))]
    pub mask: Option<String>,
    /// The erased positions of each received word, as powers of X: 0,3. In a word, ? marks one too
    #[cfg_attr(feature = "flags", arg(long, value_name = "POWERS", value_delimiter = ','))]
    pub erasures: Vec<usize>,
    #[cfg_attr(feature = "flags", command(flatten))]
    pub naming: Naming,
    #[cfg_attr(feature = "flags", command(flatten))]
    pub crc: CrcOptions,
}

impl Request {
    /// `None` if a file is meant.
    pub fn kind(&self, system: &dyn System) -> Result<Option<Kind>> {
        let path = Path::new(&self.circuit);
        match self.circuit.parse() {
            Ok(kind) => Ok(Some(kind)),
            Err(_) if path.extension().is_some() || system.entry(path).is_some() => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// Whether `--shifts` is given and changes only the frames. For a kind that takes a seed, it changes the circuit.
    pub fn resizes_frames(&self) -> bool {
        self.shifts.is_some() && !self.circuit.parse::<Kind>().is_ok_and(|kind| kind.definition().takes == Takes::Seed)
    }

    /// The circuit of a kind or of a file.
    pub fn load(&self, system: &dyn System, notes: &mut Notes) -> Result<Simulation> {
        if self.kind(system)?.is_some() { self.generate(notes) } else { self.open(system, notes) }
    }

    fn frame(&self, simulation: &Simulation, word: &str) -> Result<Frame> {
        simulation.erase(simulation.typed_frame(word, self.shifts)?, &simulation.erased_places(&self.erasures)?)
    }

    /// The flags that name the code, as this kind takes them.
    fn naming_for(&self, kind: &Definition) -> Naming {
        let mut naming = self.naming.clone();
        if matches!(kind.gates, Gates::Block(_)) {
            naming.order.get_or_insert(Order::HighFirst);
        }
        if self.mask.is_some() {
            naming.g.clone_from(&self.mask);
            naming.reversed = true;
        }
        naming.soft = naming.soft.filter(|_| kind.takes == Takes::Received);
        naming
    }

    fn check_flags(&self, kind: Option<Kind>, notes: &mut Notes) -> Result<()> {
        let takes = kind.map(|kind| kind.definition().takes);
        for (is_given, flag, needs, owner) in [
            (self.galois, "--galois", Takes::Seed, "lfsr"),
            (self.mask.is_some(), "--mask", Takes::Seed, "lfsr"),
            (self.crc.is_given(), "a CRC option", Takes::Data, "crc"),
        ] {
            if is_given && takes != Some(needs) {
                return Err(Diagnostic::error(format!("{flag} is for the kind `{owner}`")).help("leave it out"));
            }
        }
        if kind.is_none() {
            let fix = "`check FILE --as ROLE` tells whether a file is right for a code";
            notes.extend(self.naming.unused("a circuit file holds its own code", fix));
        } else if let Some(flag) = self.opening.flag() {
            return Err(Diagnostic::error(format!("{flag} is for a circuit file")).help("leave it out"));
        }
        let mirrors_word = [("--reflect-in", self.crc.parameters.reflect_in && !self.words.is_empty())];
        let warning = unused(mirrors_word, "it mirrors bytes, and a word's digits enter as they are written");
        notes.extend(warning.map(|warning| warning.help("give bytes with --hex")));
        let has_no_use_for_t = kind.is_some_and(|kind| kind.definition().corrects.is_none());
        notes.extend(unused(
            [("-t", self.naming.t.is_some() && has_no_use_for_t)],
            "it sets what a decoder of a block code corrects",
        ));
        if let Some(kind) = kind.map(Kind::definition) {
            let naming = &self.naming;
            notes.extend(unused(
                [("-t", naming.t.is_some() && kind.corrects_bursts)],
                "--burst sets what this decoder corrects",
            ));
            notes.extend(unused(
                [("--burst", naming.burst.is_some() && !kind.corrects_bursts)],
                "it is for `burst-trapping`",
            ));
            notes.extend(unused(
                [("--soft", naming.soft.is_some() && kind.takes != Takes::Received)],
                "it is for `viterbi`",
            ));
        }
        notes.extend(unused([("--erasures", !self.erasures.is_empty() && self.words.is_empty())], "no word is given"));
        Ok(())
    }

    fn open(&self, system: &dyn System, notes: &mut Notes) -> Result<Simulation> {
        self.check_flags(None, notes)?;
        let (files, mut words): (Vec<&String>, Vec<&String>) =
            self.words.iter().partition(|word| formats::is_circuit_file(Path::new(word)));
        let paths: Vec<PathBuf> = [&self.circuit].into_iter().chain(files).map(PathBuf::from).collect();
        let opening = Opening { order: self.naming.order, ..self.opening.clone() };
        let mut netlist = formats::open(system, &paths, &opening, notes)?;
        let notation = Notation::new(&netlist.circuit().field, self.naming.order.unwrap_or(netlist.circuit().order));
        let notation = if self.naming.powers { notation.in_powers() } else { notation };
        // With nowhere for a word to enter, it is a seed, as it is for the kind `lfsr`.
        if let ([seed], 0) = (&words[..], netlist.input_count()) {
            netlist = netlist.started(&[Start { register: None, value: seed.to_string() }], &notation, notes)?;
            words.clear();
        }
        let mut simulation = Simulation { netlist, notation, plan: None, frames: Vec::new() };
        simulation.frames = words.iter().map(|word| self.frame(&simulation, word)).collect::<Result<_>>()?;
        Ok(simulation)
    }

    /// The circuit of a kind, for which no file is read.
    pub fn generate(&self, notes: &mut Notes) -> Result<Simulation> {
        let kind: Kind = self.circuit.parse()?;
        self.check_flags(Some(kind), notes)?;
        let naming = self.naming_for(kind.definition());
        let notation = naming.notation()?;
        let is_moot = naming.powers && notation.field.is_binary() && !kind.definition().is_algebraic;
        notes.extend(unused([("--powers", is_moot)], "the digits are binary"));
        let parse = |word: &String| match naming.soft.filter(|&bits| bits > 1 && naming.taps.is_some()) {
            Some(bits) => received::levels(word, bits, notation.order).map(TypedWord::Digits),
            None => received::with_erasures(word, &notation).map(|(word, _)| word),
        };
        let words: Vec<TypedWord> = self.words.iter().map(parse).collect::<Result<_>>()?;
        if words.len() > 2 && words.iter().all(|word| word.len() == 1) {
            let message = format!("these are taken as {} of one digit each", count(words.len(), "word"));
            let fix = format!("for one word, put it in quotes: {}", quoted(&format!("\"{}\"", self.words.join(" "))));
            notes.push(Diagnostic::note(message).help(fix));
        }
        let (plan, data) = match kind.definition().takes {
            Takes::Seed => (self.lfsr(&naming, &words, notes)?, None),
            Takes::Data => {
                notes.extend(naming.reading(true));
                self.crc.plan(&naming, &words)?
            }
            Takes::Stream => {
                notes.extend(naming.reading(false));
                let digits = naming.n.or(words.iter().map(TypedWord::len).max()).unwrap_or(DEFAULT_STREAM);
                (Plan::Filter { kind, g: naming.polynomial()?, digits: digits.max(1) }, None)
            }
            takes => {
                let code = naming.resolve(length(&naming, takes, &words)?, notes)?;
                let asked = if kind.definition().corrects_bursts { naming.burst } else { naming.t };
                (Plan::coder(kind, code, asked, &notation, notes)?, None)
            }
        };
        let mut simulation = Simulation::generated(plan, notation, notes)?;
        simulation.frames = match data {
            Some(data) => vec![simulation.frame(data, self.shifts)?],
            None if kind.definition().takes == Takes::Seed => vec![simulation.frame(Vec::new(), None)?],
            None => self.words.iter().map(|word| self.frame(&simulation, word)).collect::<Result<_>>()?,
        };
        if !self.opening.starts.is_empty() {
            simulation.netlist = simulation.netlist.started(&self.opening.starts, &simulation.notation, notes)?;
            // From another state its result is no codeword or syndrome, so it is run as any circuit is.
            simulation.plan = None;
        }
        Ok(simulation)
    }

    fn lfsr(&self, naming: &Naming, words: &[TypedWord], notes: &mut Notes) -> Result<Plan> {
        notes.extend(unused([("-n", naming.n.is_some() && self.shifts.is_some())], "--shifts gives the length"));
        let g = naming.polynomial()?;
        let r = g.degree().max(1);
        let is_masked = self.mask.is_some();
        notes.extend(match &naming.g {
            Some(typed) if !is_masked && g.coefficient(0) == 0 && typed.to_lowercase().starts_with("0x") => {
                let message = format!("{} is read as a g(X) of degree {r} with no constant term", quoted(typed));
                Some(
                    Diagnostic::note(message)
                        .help(format!("if it is the mask of a register that shifts right, give --mask {typed}")),
                )
            }
            _ => naming.reading(false),
        });
        // A program's highest bit is stage 0, where what is typed as a number has its highest power.
        let is_program =
            |typed: &str| is_masked && ["0x", "0o", "0b"].iter().any(|radix| typed.to_lowercase().starts_with(radix));
        let stages =
            |word: Vec<Symbol>| if is_program(&self.words[0]) { word } else { word.into_iter().rev().collect() };
        let seed: Vec<Symbol> = match words {
            [] => (0..r).map(|i| Symbol::from(i == 0)).collect(),
            [word] => word.fit(r).map(stages).ok_or_else(|| {
                let message = format!(
                    "the seed {} has {}, and the register needs {r}",
                    quoted(&self.words[0]),
                    count(word.len(), "digit")
                );
                Diagnostic::error(message).help("give one digit for each stage, as many as the degree of g(X)")
            })?,
            _ => {
                return Err(Diagnostic::error("an lfsr starts from one seed, and several words are given")
                    .help("run it once for each"));
            }
        };
        let whole_period =
            || g.period().filter(|&period| period <= LONGEST_IMPLIED_PERIOD).map_or(64, |period| period as u64);
        let shifts = self.shifts.or(naming.n.map(|n| n as u64)).unwrap_or_else(whole_period);
        if shifts == 0 {
            return Err(Diagnostic::error("a frame needs at least one shift").help("give --shifts 1 or more"));
        }
        Ok(Plan::Lfsr { g, galois: self.galois || is_masked, seed, shifts, is_masked })
    }
}

impl Simulation {
    /// A generated circuit, with no frames yet.
    pub fn generated(plan: Plan, notation: Notation, notes: &mut Notes) -> Result<Self> {
        // An unused net here, such as the detector of a code that corrects nothing, is not the user's to mend.
        let netlist = Netlist::new(plan.build(&notation, notes)?, &mut Notes::new())?;
        Ok(Self { netlist, notation, plan: Some(plan), frames: Vec::new() })
    }
}

/// The first word in digits decides. Polynomials alone take the period, if that is short and holds them.
fn length(naming: &Naming, takes: Takes, words: &[TypedWord]) -> Result<Length> {
    let exact = words.iter().find(|word| matches!(word, TypedWord::Digits(_)));
    let Some(mut digits) = exact.map(TypedWord::len).or(words.iter().map(TypedWord::len).max()) else {
        return Ok(Length::Unknown);
    };
    if exact.is_none() && (naming.g.is_some() || naming.code.is_some()) {
        let g = naming.polynomial()?;
        let period = g.period().filter(|&period| period <= LONGEST_IMPLIED_PERIOD).unwrap_or(0) as usize;
        digits = digits.max(if takes == Takes::Message {
            period.saturating_sub(g.degree())
        } else {
            period.max(g.degree() + 1)
        });
    }
    Ok(if takes == Takes::Message { Length::Message(digits) } else { Length::Codeword(digits) })
}
