//! All the wirings that the flags leave open, in families that share a word port and a timing.

use std::sync::Arc;

use super::hints::{self, Cost};
use super::ports::{self, Port, bit_names};
use super::timing::{read_widths, word_widths};
use super::{Drive, Signal, Timing, flags};
use crate::check::Options;
use crate::check::task::{Followed, Task};
use crate::diagnostic::{Diagnostic, Result, count, listed};
use crate::netlist::{self, Netlist};
use crate::spec::Role;

/// Past this many inputs, those that affect nothing are held at 0 and not searched.
const FEW_INPUTS: usize = 4;

pub(super) struct Layout {
    pub cost: Cost,
    pub timing: Arc<Timing>,
    pub word: Vec<String>,
    /// For each input wire, likeliest first.
    pub choices: Vec<Vec<(Cost, Drive)>>,
    pub reads: Vec<(Cost, Port)>,
    /// Single ports with no numbers to order them, from which a port may be put together by behaviour.
    pub loose: Vec<netlist::Signal>,
    pub latencies: Vec<usize>,
    /// A rare structure: worth a few tries, but never the closest wiring of a wrong design.
    pub is_long_shot: bool,
}

pub(super) fn layouts(netlist: &Netlist, task: &Task<'_>, options: &Options) -> Result<Vec<Layout>> {
    flags::vet(task, options)?;
    let given: Vec<(&str, &str, bool)> =
        options.drive.iter().map(|typed| flags::split(typed)).collect::<Result<_>>()?;
    let mut taken = vec![false; netlist.input_count()];
    for (port, ..) in &given {
        if ports::input(netlist, port)?.wires.iter().any(|wire| std::mem::replace(&mut taken[wire.index()], true)) {
            return Err(flags::named_twice(port));
        }
    }
    let (words, controls): (Vec<_>, Vec<_>) =
        given.into_iter().partition(|(_, signal, _)| flags::is_word(signal, task));
    let (bits, reads) = (task.notation.field.bits(), read_ports(netlist, task, options)?);
    let all_read: Vec<_> =
        reads.iter().flat_map(|reads| &reads.ports).flat_map(|(_, port)| port.sampled.clone()).collect();
    let live = crate::check::prove::cone(netlist, &all_read);
    let n = task.oracle.cases.word_digits();
    // An error-trapping decoder takes the word round its buffer once before it sends it.
    let long_shot = (task.role() == Some(Role::Decoder) && options.idle.is_none()).then_some(n);
    let (mut layouts, mut refusal) = (Vec::new(), None);
    for (word_cost, word) in word_ports(netlist, task, &words, &taken)? {
        for (read, idle) in
            reads.iter().flat_map(|read| [(read, None)].into_iter().chain(long_shot.map(|n| (read, Some(n)))))
        {
            let word_digits = if task.followed.is_some() { n } else { word.wires.len() / bits };
            let timing = Timing::new(&task.phases, bits, word_digits, read.digits, idle.or(options.idle).unwrap_or(0));
            let mut choices = open_choices(netlist, task, &timing, &live);
            for (offset, wire) in word.wires.iter().enumerate() {
                let inverted = words.first().is_some_and(|word| word.2);
                choices[wire.index()] = vec![(0, Drive { signal: Signal::Word(offset), inverted })];
            }
            let fixed = controls.iter().try_for_each(|&(port, signal, inverted)| {
                let drive = flags::parse(signal, inverted, &timing, task)?;
                ports::input(netlist, port)?.wires.iter().for_each(|wire| choices[wire.index()] = vec![(0, drive)]);
                Ok(())
            });
            if let Err(error) = fixed {
                refusal.get_or_insert(error);
                continue;
            }
            layouts.push(Layout {
                cost: word_cost + if idle.is_some() { 6 } else { 0 },
                latencies: options.latency.map_or_else(|| latencies(task, &timing, idle), |latency| vec![latency]),
                timing: Arc::new(timing),
                word: word.names.clone(),
                choices,
                reads: read.ports.clone(),
                loose: read.loose.clone(),
                is_long_shot: idle.is_some(),
            });
        }
    }
    refusal.filter(|_| layouts.iter().all(|layout| layout.is_long_shot)).map_or(Ok(layouts), Err)
}

fn latencies(task: &Task<'_>, timing: &Timing, idle: Option<usize>) -> Vec<usize> {
    const ALL_UP_TO: usize = 32;
    if task.followed.is_some() {
        return vec![0];
    }
    let near = |shifts: usize| shifts.saturating_sub(1)..=shifts + 2;
    let mut latencies: Vec<usize> = match idle {
        Some(n) => near(n).collect(),
        None if timing.len() <= ALL_UP_TO => (0..=timing.len() + 2).collect(),
        None => {
            let spans = (0..timing.phases.len()).map(|i| timing.span(i).len());
            (0..=8).chain(spans.chain([timing.len()]).flat_map(near)).collect()
        }
    };
    latencies.sort_unstable();
    latencies.dedup();
    latencies
}

fn open_choices(netlist: &Netlist, task: &Task<'_>, timing: &Timing, live: &[bool]) -> Vec<Vec<(Cost, Drive)>> {
    let named = bit_names(netlist, &netlist.inputs);
    let mut choices = vec![Vec::new(); netlist.input_count()];
    for (position, (wire, name)) in named.iter().enumerate() {
        choices[wire.index()] = match &task.followed {
            Some(followed) => following(followed, &named, position),
            None if !live[wire.index()] && named.len() > FEW_INPUTS => vec![(0, Drive::plain(Signal::Zero))],
            None => hints::choices(name, timing),
        };
    }
    choices
}

/// A port follows the other circuit's input of its own name or, failing that, any that no name has claimed.
fn following(followed: &Followed, named: &[(netlist::Wire, String)], position: usize) -> Vec<(Cost, Drive)> {
    let name = &named[position].1;
    if let Some(bit) = followed.input_named(name) {
        return vec![(0, Drive::plain(Signal::Word(bit)))];
    }
    let claimed: Vec<usize> = named.iter().filter_map(|(_, name)| followed.input_named(name)).collect();
    let mut choices: Vec<(Cost, Drive)> = hints::resets(name).into_iter().chain(hints::constants(name)).collect();
    for bit in (0..followed.inputs.len()).filter(|bit| !claimed.contains(bit)) {
        let cost = Cost::from(bit != position);
        choices.extend([(cost, Drive::plain(Signal::Word(bit))), (cost + 1, Drive::not(Signal::Word(bit)))]);
    }
    choices.sort_by_key(|choice| choice.0);
    choices
}

fn wires(widths: &[usize], bits: usize) -> String {
    widths.iter().map(|width| count(width * bits, "wire")).collect::<Vec<_>>().join(" or ")
}

fn word_ports(
    netlist: &Netlist,
    task: &Task<'_>,
    given: &[(&str, &str, bool)],
    taken: &[bool],
) -> Result<Vec<(Cost, Port)>> {
    let (notation, widths) = (&task.notation, word_widths(&task.phases));
    let needed = wires(&widths, notation.field.bits());
    if task.followed.is_some() || !given.is_empty() {
        let port = Port::inputs(netlist, &given.iter().map(|it| it.0.into()).collect::<Vec<_>>(), notation)?;
        if task.followed.is_none() && !widths.iter().any(|width| width * notation.field.bits() == port.wires.len()) {
            let message = format!("--drive gives the word {}, and it needs {needed}", count(port.wires.len(), "wire"));
            return Err(Diagnostic::error(message).help("name one serial input, or a whole parallel one"));
        }
        return Ok(vec![(0, port)]);
    }
    let controls = &netlist.circuit().controls;
    let mut found: Vec<(Cost, Port)> =
        widths.iter().flat_map(|&width| ports::candidates(netlist, &netlist.inputs, width, notation)).collect();
    found.retain(|(_, port)| port.wires.iter().all(|wire| !taken[wire.index()]));
    // One member of a parallel word is a poor guess at a serial one.
    let widest = found.iter().filter(|(cost, _)| *cost == 0).map(|(_, port)| port.wires.len()).max().unwrap_or(0);
    // A few numbered ports may be a serial design's controls; a bus, many ports or a design with no memory may not.
    let is_bus = |(_, port): &(Cost, Port)| port.wires.len() == widest && port.names.len() == 1;
    if widest > FEW_INPUTS || widest > 2 && (found.iter().any(is_bus) || netlist.flops().is_empty()) {
        found.retain(|(_, port)| port.wires.len() >= widest);
    }
    for (cost, port) in &mut found {
        *cost += hints::word_cost(&port.names[0], controls.contains(&port.names[0]));
        *cost += 2 * Cost::from(port.wires.len() < widest);
    }
    if found.is_empty() {
        let inputs = listed(netlist.inputs.iter().map(|input| format!("{} ({})", input.name, input.wires.len())));
        return Err(Diagnostic::error(format!("no input of the design can take the word, which needs {needed}"))
            .at(netlist.circuit().place.clone())
            .help(format!("its inputs, with their widths, are {inputs}; check the code and the role")));
    }
    Ok(found)
}

/// The ways to read so many digits at a time.
struct Reads {
    digits: usize,
    ports: Vec<(Cost, Port)>,
    loose: Vec<netlist::Signal>,
}

fn read_ports(netlist: &Netlist, task: &Task<'_>, options: &Options) -> Result<Vec<Reads>> {
    let (notation, mut widths) = (&task.notation, read_widths(&task.phases));
    if task.followed.is_some() {
        widths.truncate(1);
    }
    let (bits, needed) = (notation.field.bits(), wires(&widths, notation.field.bits()));
    let same_names = task.followed.as_ref().and_then(|followed| followed.outputs_in(netlist));
    if let Some(names) = Some(&options.read).filter(|names| !names.is_empty()).or(same_names.as_ref()) {
        let port = Port::read(netlist, names, notation)?;
        let digits = widths.into_iter().find(|width| width * bits == port.wires.len()).ok_or_else(|| {
            let message =
                format!("{} give {}, and the answer needs {needed}", listed(names), count(port.wires.len(), "wire"));
            Diagnostic::error(message).help("name one serial output, or a whole parallel one, with --read")
        })?;
        return Ok(vec![Reads { digits, ports: vec![(0, port)], loose: Vec::new() }]);
    }
    let signals = ports::readable(netlist, task.answer_is_held());
    let is_register = !std::ptr::eq(signals, &netlist.outputs[..]);
    if is_register && task.answer_is_held() {
        widths = widths.split_off(widths.len() - 1);
    }
    let reads = |(i, digits): (usize, usize)| {
        let mut found = ports::candidates(netlist, signals, digits, notation);
        if task.followed.is_some() && signals.iter().map(|signal| signal.wires.len()).sum::<usize>() == digits {
            found.insert(0, (0, ports::in_travel_order(netlist, signals.to_vec(), notation)));
        }
        let is_ordered = task.followed.is_none() && found.iter().any(|(cost, _)| *cost == 0);
        let loose: Vec<_> = ports::loose(signals).filter(|signal| signal.width == bits).take(256).cloned().collect();
        // Where a whole answer is on show, one of its ports is a poor guess at a serial one.
        let is_part = digits == 1 && (i > 0 || task.answer_is_held()) && loose.len() > 1;
        found.iter_mut().for_each(|(cost, port)| *cost += hints::read_cost(&port.names[0]) + 3 * Cost::from(is_part));
        let can_match = !is_ordered && digits > 1 && loose.len() >= digits;
        Reads { digits, ports: found, loose: if can_match { loose } else { Vec::new() } }
    };
    let found: Vec<Reads> = widths.into_iter().enumerate().map(reads).filter(|reads| !reads.ports.is_empty()).collect();
    if found.is_empty() {
        let outputs = listed(netlist.outputs.iter().map(|output| format!("{} ({})", output.name, output.wires.len())));
        return Err(Diagnostic::error(format!("no output of the design can give the answer, which needs {needed}"))
            .at(netlist.circuit().place.clone())
            .help(format!("its outputs, with their widths, are {outputs}; --read may name a register or any net")));
    }
    Ok(found)
}
