//! A wiring as the command line spells it.

use std::collections::HashSet;

use super::timing::{read_widths, word_widths};
use super::{Drive, Protocol, Signal, Timing};
use crate::check::Options;
use crate::check::task::Task;
use crate::diagnostic::{Diagnostic, Limit, Result, listed, quoted};
use crate::netlist::Netlist;

const LATENCY: Limit = Limit { name: "latency", most: 200_000, fix: "give --latency and --idle fewer shifts" };

/// The flags that would fix a wiring.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Wiring {
    /// Each port, with its signal.
    pub drive: Vec<(String, String)>,
    pub read: Vec<String>,
    pub latency: usize,
    pub idle: usize,
    pub reset_between: bool,
}

impl Wiring {
    /// Ready to paste into a shell.
    pub fn flags(&self) -> String {
        let quote = |text: String| {
            let is_plain = text.chars().all(|c| c.is_ascii_alphanumeric() || "_=,.:-".contains(c));
            if is_plain { text } else { format!("'{}'", text.replace('\'', r"'\''")) }
        };
        let drives = self.drive.iter().map(|(port, signal)| format!("--drive {}", quote(format!("{port}={signal}"))));
        let mut flags: Vec<String> = drives.collect();
        flags.push(format!("--read {} --latency {}", quote(self.read.join(",")), self.latency));
        flags.extend((self.idle > 0).then(|| format!("--idle {}", self.idle)));
        flags.extend(self.reset_between.then(|| "--reset-between".into()));
        flags.join(" ")
    }
}

/// `PORT=SIGNAL` as its port, its signal, and whether that is inverted.
pub(super) fn split(typed: &str) -> Result<(&str, &str, bool)> {
    let (port, signal) = typed.rsplit_once('=').ok_or_else(|| {
        Diagnostic::error(format!("--drive {} does not say what drives the port", quoted(typed)))
            .help("write PORT=SIGNAL, as in --drive gate=message")
    })?;
    let plain = signal.trim().trim_start_matches(['!', '~']);
    Ok((port.trim(), plain.trim(), (signal.trim().len() - plain.len()) % 2 == 1))
}

pub(super) fn is_word(signal: &str, task: &Task<'_>) -> bool {
    signal.eq_ignore_ascii_case("word") && task.followed.is_none()
}

pub(super) fn named_twice(port: &str) -> Diagnostic {
    Diagnostic::error(format!("--drive names {} twice", quoted(port))).help("keep one of them")
}

/// All that can be told of the flags without a design.
pub(in crate::check) fn vet(task: &Task<'_>, options: &Options) -> Result<()> {
    options.latency.into_iter().chain(options.idle).try_for_each(|shifts| LATENCY.check(shifts))?;
    // Serial ports go through every phase that there is.
    let (word, read) = (word_widths(&task.phases)[0], read_widths(&task.phases)[0]);
    let timing = Timing::new(&task.phases, task.notation.field.bits(), word, read, options.idle.unwrap_or(0));
    let mut ports = HashSet::new();
    for typed in &options.drive {
        let (port, signal, inverted) = split(typed)?;
        if !ports.insert(port) {
            return Err(named_twice(port));
        }
        if !is_word(signal, task) {
            parse(signal, inverted, &timing, task)?;
        }
    }
    Ok(())
}

fn name(signal: Signal, timing: &Timing, task: &Task<'_>) -> String {
    let phase = |i: usize| &timing.phases[i].0;
    match signal {
        Signal::Zero => "0".into(),
        Signal::Word(bit) => task.followed.as_ref().map_or("word".into(), |followed| followed.inputs[bit].clone()),
        Signal::Reset => "reset".into(),
        Signal::Before => "before".into(),
        Signal::Phase(i) => phase(i).clone(),
        Signal::First(of) => of.map_or("first".into(), |i| format!("first:{}", phase(i))),
        Signal::Last(of) => of.map_or("last".into(), |i| format!("last:{}", phase(i))),
    }
}

/// Any signal but `word`.
pub(super) fn parse(typed: &str, inverted: bool, timing: &Timing, task: &Task<'_>) -> Result<Drive> {
    let mut signals: Vec<Signal> =
        (0..task.followed.as_ref().map_or(0, |it| it.inputs.len())).map(Signal::Word).collect();
    signals.extend([Signal::Zero, Signal::Reset]);
    if task.followed.is_none() {
        signals.extend((0..timing.phases.len()).map(Signal::Phase).chain([
            Signal::First(None),
            Signal::Last(None),
            Signal::Before,
        ]));
    }
    let plain = signals.len();
    signals.extend((0..timing.phases.len()).flat_map(|i| [Signal::First(Some(i)), Signal::Last(Some(i))]));
    let names: Vec<String> = signals.iter().map(|&signal| name(signal, timing, task)).collect();
    let find = |is_it: &dyn Fn(&str) -> bool| names.iter().position(|name| is_it(name));
    // Every kind of encoder may call its second phase `parity`.
    let alias = || find(&|name| typed == "parity" && ["flush", "tail"].contains(&name));
    match find(&|name| name == typed).or_else(|| find(&|name| name.eq_ignore_ascii_case(typed))).or_else(alias) {
        Some(i) => Ok(Drive { signal: signals[i], inverted }),
        None if typed == "1" => Ok(Drive { signal: Signal::Zero, inverted: !inverted }),
        None => {
            let word = task.followed.is_none().then_some("word");
            let known = || word.into_iter().chain(["1"]).chain(names[..plain].iter().map(String::as_str));
            Err(Diagnostic::error(format!("--drive names the signal {}, and there is none such", quoted(typed)))
                .help(format!("the signals are {}; `!` before one inverts it", listed(known()))))
        }
    }
}

impl Protocol {
    pub fn wiring(&self, netlist: &Netlist, task: &Task<'_>) -> Wiring {
        let spelt = |drive: Drive| match drive {
            Drive { signal: Signal::Zero, inverted: true } => "1".into(),
            _ => format!("{}{}", if drive.inverted { "!" } else { "" }, name(drive.signal, &self.timing, task)),
        };
        let is_word = |drive: &&Drive| matches!(drive.signal, Signal::Word(_)) && task.followed.is_none();
        let word = self.drives.iter().find(is_word).map(|&drive| spelt(drive)).unwrap_or_default();
        let mut drive: Vec<(String, String)> = self.word.iter().map(|port| (port.clone(), word.clone())).collect();
        for (wire, port) in
            netlist.inputs.chunks(1).flat_map(|input| super::bit_names(netlist, input).into_iter().rev())
        {
            drive.extend(Some(&self.drives[wire.index()]).filter(|it| !is_word(it)).map(|&it| (port, spelt(it))));
        }
        let (read, reset_between) = (self.read.names.clone(), task.between != super::Between::Nothing);
        Wiring { drive, read, latency: self.latency, idle: self.timing.idle, reset_between }
    }
}
