//! An interface as the command line spells it, in both directions.

use std::collections::HashSet;

use super::ports::{self, bit_names};
use super::{Between, Drive, Flag, Interface, Meaning, Signal, Timing};
use crate::check::Options;
use crate::check::task::Task;
use crate::diagnostic::{Diagnostic, Limit, Result, count, listed, quoted};
use crate::netlist::{Netlist, Wire};

const LATENCY: Limit = Limit { name: "latency", most: 200_000, fix: "give --latency, --wait and --idle fewer shifts" };

/// The signals that belong to no phase.
const SIGNALS: [(&str, Signal); 11] = [
    ("0", Signal::Zero),
    ("reset", Signal::Reset),
    ("first", Signal::First(None)),
    ("last", Signal::Last(None)),
    ("before", Signal::Before),
    ("after", Signal::After),
    ("valid", Signal::Valid),
    ("enable", Signal::Enable),
    ("strobe", Signal::Strobe),
    ("ready", Signal::Ready),
    ("any", Signal::Any),
];

const MEANINGS: [(&str, Meaning); 8] = [
    ("valid", Meaning::Valid),
    ("done", Meaning::Done),
    ("ready", Meaning::Ready),
    ("first", Meaning::First),
    ("last", Meaning::Last),
    ("error", Meaning::Error),
    ("corrected", Meaning::Corrected),
    ("uncorrectable", Meaning::Uncorrectable),
];

/// In place of a meaning: the output is to be left alone.
const UNREAD: &str = "unread";

/// The flags that would fix an interface.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Wiring {
    /// Each port, with its signal.
    pub drive: Vec<(String, String)>,
    pub read: Vec<String>,
    /// Each output, with its meaning.
    pub flag: Vec<(String, String)>,
    pub latency: usize,
    pub wait: usize,
    pub idle: usize,
    pub overlap: bool,
    pub hold: bool,
    pub gaps: bool,
    pub reset_between: bool,
}

impl Wiring {
    pub fn arguments(&self) -> Vec<String> {
        let pairs = |flag: &'static str, pairs: &[(String, String)]| -> Vec<[String; 2]> {
            pairs.iter().map(|(port, value)| [flag.into(), format!("{port}={value}")]).collect()
        };
        let mut valued = pairs("--drive", &self.drive);
        valued.push(["--read".into(), self.read.join(",")]);
        valued.extend(pairs("--flag", &self.flag));
        let numbers = [("--latency", self.latency), ("--wait", self.wait), ("--idle", self.idle)];
        let shown = numbers.into_iter().filter(|&(flag, shifts)| shifts > 0 || flag == "--latency");
        valued.extend(shown.map(|(flag, shifts)| [flag.into(), shifts.to_string()]));
        let switches = self.switches().into_iter().filter(|&(_, is_on)| is_on);
        valued.into_iter().flatten().chain(switches.map(|(name, _)| format!("--{}", name.replace('_', "-")))).collect()
    }

    pub fn switches(&self) -> [(&'static str, bool); 4] {
        [("overlap", self.overlap), ("hold", self.hold), ("gaps", self.gaps), ("reset_between", self.reset_between)]
    }

    /// Ready to paste into a shell.
    pub fn flags(&self) -> String {
        crate::diagnostic::shell_words(&self.arguments())
    }
}

/// `PORT=VALUE`, with any `!` taken off the value.
struct Pair<'a> {
    port: &'a str,
    value: &'a str,
    inverted: bool,
}

fn pairs<'a>(flag: &str, typed: &'a [String], example: &str) -> Result<Vec<Pair<'a>>> {
    let mut ports = HashSet::new();
    let split = |typed: &'a String| {
        let (port, value) = typed.rsplit_once('=').ok_or_else(|| {
            Diagnostic::error(format!("{flag} {} gives the port nothing", quoted(typed)))
                .help(format!("write {example}"))
        })?;
        if !ports.insert(port.trim()) {
            return Err(named_twice(flag, port));
        }
        let plain = value.trim().trim_start_matches(['!', '~']);
        Ok(Pair { port: port.trim(), value: plain.trim(), inverted: (value.trim().len() - plain.len()) % 2 == 1 })
    };
    typed.iter().map(split).collect()
}

fn drives(options: &Options) -> Result<Vec<Pair<'_>>> {
    pairs("--drive", &options.drive, "PORT=SIGNAL, as in --drive gate=message")
}

fn flags(options: &Options) -> Result<Vec<(Pair<'_>, Option<Meaning>)>> {
    let meant = |pair: Pair<'_>| match MEANINGS.iter().find(|(name, _)| name.eq_ignore_ascii_case(pair.value)) {
        None if pair.value != UNREAD => {
            let known = listed(MEANINGS.iter().map(|&(name, _)| name).chain([UNREAD]));
            Err(Diagnostic::error(format!("--flag names the meaning {}, and there is none such", quoted(pair.value)))
                .help(format!("the meanings are {known}; `!` before one inverts it")))
        }
        found => Ok(found.map(|&(_, meaning)| meaning)),
    };
    let pairs = pairs("--flag", &options.flag, "PORT=MEANING, as in --flag finished=done")?;
    pairs.into_iter().map(|pair| meant(Pair { ..pair }).map(|meaning| (pair, meaning))).collect()
}

fn named_twice(flag: &str, port: &str) -> Diagnostic {
    Diagnostic::error(format!("{flag} names {} twice", quoted(port))).help("keep one of them")
}

/// A number in binary or hexadecimal, lowest bit first.
fn number(typed: &str) -> Option<Vec<bool>> {
    let lower = typed.to_lowercase().replace('_', "");
    let (digits, bits) = lower.strip_prefix("0x").map_or((lower.trim_start_matches("0b"), 1), |digits| (digits, 4));
    let values: Vec<u32> = digits.chars().rev().map(|digit| digit.to_digit(1 << bits)).collect::<Option<_>>()?;
    (!values.is_empty()).then(|| values.iter().flat_map(|value| (0..bits).map(move |i| value >> i & 1 == 1)).collect())
}

/// Every signal but `word` that a frame with these phases has, by name.
fn signals(phases: &[&str], task: &Task) -> Vec<(String, Signal)> {
    if let Some(followed) = task.followed() {
        let inputs = followed.inputs.iter().cloned().zip((0..).map(Signal::Word));
        return inputs.chain(SIGNALS[..2].iter().map(|&(name, signal)| (name.into(), signal))).collect();
    }
    let mut signals: Vec<(String, Signal)> =
        phases.iter().map(|&name| name.into()).zip((0..).map(Signal::Phase)).collect();
    signals.extend(SIGNALS.map(|(name, signal)| (name.into(), signal)));
    for (i, phase) in phases.iter().enumerate() {
        signals.push((format!("first:{phase}"), Signal::First(Some(i))));
        signals.push((format!("last:{phase}"), Signal::Last(Some(i))));
    }
    signals
}

fn phase_names(timing: &Timing) -> Vec<&str> {
    timing.phases.iter().map(|(name, _)| name.as_str()).collect()
}

impl Pair<'_> {
    fn is_word(&self, task: &Task) -> bool {
        self.value.eq_ignore_ascii_case("word") && task.followed().is_none()
    }

    /// For each wire of a port, lowest first. `width` is `None` where the port is not known.
    fn drives(&self, width: Option<usize>, phases: &[&str], task: &Task) -> Result<Vec<Drive>> {
        let signals = signals(phases, task);
        let find = |is_it: &dyn Fn(&str) -> bool| signals.iter().find(|(name, _)| is_it(name)).map(|it| it.1);
        // Every kind of encoder may call its second phase `parity`.
        let alias = || find(&|name| self.value == "parity" && ["flush", "tail"].contains(&name));
        let named = find(&|name| name == self.value).or_else(|| find(&|name| name.eq_ignore_ascii_case(self.value)));
        let every = |drive: Drive| Ok(vec![drive; width.unwrap_or(0)]);
        match (named.or_else(alias), number(self.value)) {
            (Some(signal), _) => every(Drive { signal, inverted: self.inverted }),
            _ if self.value == "1" => every(Drive::constant(!self.inverted)),
            (None, Some(bits)) => {
                let width = width.unwrap_or(bits.len());
                let is_exact = bits.len() == width || self.value.to_lowercase().starts_with("0x");
                if !is_exact || bits.iter().skip(width).any(|&bit| bit) {
                    let message = format!(
                        "{} does not fit {}, of {}",
                        quoted(self.value),
                        quoted(self.port),
                        count(width, "wire")
                    );
                    return Err(Diagnostic::error(message)
                        .help("give a binary digit for each wire, the highest first, or 0x and hexadecimal"));
                }
                Ok((0..width).map(|i| Drive::constant((bits.get(i) == Some(&true)) ^ self.inverted)).collect())
            }
            (None, None) => {
                let plain = signals.iter().map(|(name, _)| name.as_str()).filter(|name| !name.contains(':'));
                let known = task.followed().is_none().then_some("word").into_iter().chain(plain).chain(["1"]);
                Err(Diagnostic::error(format!(
                    "--drive names the signal {}, and there is none such",
                    quoted(self.value)
                ))
                .help(format!(
                    "the signals are {}, or a number; `!` before one inverts it",
                    known.collect::<Vec<_>>().join(", ")
                )))
            }
        }
    }
}

/// All that can be told of the flags without a design. They must suit one of the tasks, if there are any.
pub(in crate::check) fn vet(tasks: &[Task], options: &Options) -> Result<()> {
    [options.latency, options.wait, options.idle].into_iter().flatten().try_for_each(|shifts| LATENCY.check(shifts))?;
    if options.stream && options.reset_between {
        return Err(Diagnostic::error("--stream demands words back to back, and --reset-between parts them")
            .help("keep one of them"));
    }
    flags(options)?;
    let drives = drives(options)?;
    let suits = |task: &Task| {
        let mut phases: Vec<&str> = task.job.phases.iter().map(|phase| phase.name.as_str()).collect();
        phases.extend(options.idle.filter(|&idle| idle > 0).map(|_| "idle"));
        drives.iter().filter(|pair| !pair.is_word(task)).try_for_each(|pair| pair.drives(None, &phases, task).map(drop))
    };
    tasks.iter().map(suits).reduce(|first, other| if other.is_ok() { other } else { first }).unwrap_or(Ok(()))
}

/// The flags of `--drive` and `--flag`, with their ports found in a design.
pub(in crate::check) struct Given<'a> {
    /// The ports that take the word, as typed.
    pub word: Vec<String>,
    pub is_word_inverted: bool,
    controls: Vec<(Vec<Wire>, Pair<'a>)>,
    /// For each input wire, whether a flag drives it.
    pub is_driven: Vec<bool>,
    pub flags: Vec<Flag>,
    /// Every output wire that `--flag` names.
    pub flagged: Vec<Wire>,
}

impl<'a> Given<'a> {
    pub fn new(netlist: &Netlist, options: &'a Options, has_word: bool) -> Result<Self> {
        let mut given = Self {
            word: Vec::new(),
            is_word_inverted: false,
            controls: Vec::new(),
            is_driven: vec![false; netlist.input_count()],
            flags: Vec::new(),
            flagged: Vec::new(),
        };
        for pair in drives(options)? {
            let wires = ports::input(netlist, pair.port)?.wires;
            if wires.iter().any(|wire| std::mem::replace(&mut given.is_driven[wire.index()], true)) {
                return Err(named_twice("--drive", pair.port));
            }
            if has_word && pair.value.eq_ignore_ascii_case("word") {
                given.word.push(pair.port.into());
                given.is_word_inverted |= pair.inverted;
            } else {
                given.controls.push((wires, pair));
            }
        }
        for (pair, meaning) in flags(options)? {
            let wires = ports::readable(netlist, pair.port)?.wires;
            if let Some(meaning) = meaning {
                let [wire] = wires[..] else {
                    let message =
                        format!("--flag names {}, which has {}", quoted(pair.port), count(wires.len(), "wire"));
                    return Err(Diagnostic::error(message).help("a flag is one wire; name one member of a bus"));
                };
                given.flags.push(Flag {
                    name: pair.port.into(),
                    wire,
                    meaning,
                    inverted: pair.inverted,
                    is_given: true,
                });
            }
            given.flagged.extend(wires);
        }
        Ok(given)
    }

    /// Each control wire with its drive. It fails on a signal that the frame does not have.
    pub fn controls(&self, timing: &Timing, task: &Task) -> Result<Vec<(Wire, Drive)>> {
        let mut controls = Vec::new();
        for (wires, pair) in &self.controls {
            controls.extend(wires.iter().copied().zip(pair.drives(Some(wires.len()), &phase_names(timing), task)?));
        }
        Ok(controls)
    }
}

impl Meaning {
    pub fn name(self) -> &'static str {
        MEANINGS.iter().find(|&&(_, meaning)| meaning == self).map_or("", |&(name, _)| name)
    }
}

fn negated(inverted: bool, name: &str) -> String {
    format!("{}{name}", if inverted { "!" } else { "" })
}

impl Interface {
    pub fn wiring(&self, netlist: &Netlist) -> Wiring {
        let timing = Timing::of_cases(self);
        let signals = signals(&phase_names(&timing), &self.task);
        let spelt = |drive: Drive| match signals.iter().find(|(_, signal)| *signal == drive.signal) {
            _ if drive == Drive::constant(true) => "1".into(),
            Some((name, _)) => negated(drive.inverted, name),
            // A pulse or a level of a phase that the frame lacks is never on.
            None => u8::from(drive.inverted).to_string(),
        };
        let word = self.word.wires.first().map(|wire| negated(self.drives[wire.index()].inverted, "word"));
        let mut drive: Vec<_> = self.word.names.iter().cloned().zip(word.into_iter().cycle()).collect();
        for input in &netlist.inputs {
            let mut bits = bit_names(netlist, std::slice::from_ref(input));
            let whole = bits.len();
            bits.retain(|(wire, _)| !self.word.wires.contains(wire));
            let drives: Vec<Drive> = bits.iter().map(|(wire, _)| self.drives[wire.index()]).collect();
            if bits.len() == whole && drives.iter().all(|&other| other == drives[0]) {
                drive.push((input.name.clone(), spelt(drives[0])));
            } else if bits.len() == whole && drives.iter().all(|drive| drive.signal == Signal::Zero) {
                drive.push((input.name.clone(), drives.into_iter().map(spelt).collect()));
            } else {
                drive.extend(bits.into_iter().zip(drives).rev().map(|((_, name), drive)| (name, spelt(drive))));
            }
        }
        let mut read = self.read.names.clone();
        read.iter_mut().take(1).for_each(|name| *name = negated(self.read.is_inverted, name));
        Wiring {
            drive,
            read,
            flag: self
                .flags
                .iter()
                .map(|flag| (flag.name.clone(), negated(flag.inverted, flag.meaning.name())))
                .collect(),
            latency: self.latency,
            wait: self.framing.wait,
            idle: self.framing.idle,
            overlap: self.framing.overlap,
            hold: self.framing.hold,
            gaps: self.framing.gaps,
            reset_between: self.framing.between != Between::Nothing,
        }
    }
}
