//! A run as a timing diagram: a slot for each shift, which ends with the clock edge that loads the registers.

mod paint;

use crate::algebra::{Field, Notation, Symbol};
use crate::diagnostic::Limit;
use crate::netlist::{Netlist, Signal, Wire};
use crate::sim::Settled;

pub(crate) const SHIFTS: Limit = Limit {
    name: "timing diagram length",
    most: 512,
    fix: "the limit counts shifts; give a shorter word or --shifts, or use `run --vcd`",
};

/// The first register has a trace for each stage if it has no more than this.
const MOST_STAGE_TRACES: usize = 8;
/// More bits than this are written in hexadecimal, and more than that have no trace unless it is asked for.
const LONGEST_BINARY: usize = 8;
const LONGEST_HEXADECIMAL: usize = 64;
const MOST_PORTS: usize = 7;
const MOST_TRACES: usize = 18;
const MOST_TRACES_IN_BANDS: usize = 11;
/// In shifts.
const LONGEST_BAND: u64 = 20;
/// In characters.
const LONGEST_VALUE: usize = 20;

#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    pub name: String,
    pub is_bit: bool,
    /// One for each slot; `None` where it has no meaning.
    pub values: Vec<Option<String>>,
    /// The slots in which it is not what it should be.
    pub wrong: Vec<usize>,
}

/// Slots in which a trace holds still.
pub(crate) struct Stretch<'a> {
    pub value: Option<&'a str>,
    pub is_wrong: bool,
    pub slots: std::ops::Range<usize>,
}

impl Trace {
    pub fn stretches(&self, slots: std::ops::Range<usize>) -> Vec<Stretch<'_>> {
        let mut stretches: Vec<Stretch<'_>> = Vec::new();
        for slot in slots {
            let value = self.values[slot].as_deref();
            let is_wrong = self.wrong.contains(&slot);
            match stretches.last_mut() {
                Some(last) if last.value == value && last.is_wrong == is_wrong => last.slots.end += 1,
                _ => stretches.push(Stretch { value, is_wrong, slots: slot..slot + 1 }),
            }
        }
        stretches
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Timing {
    pub title: String,
    /// Each slot's shift, as the table numbers it. A slot that only shows what the last edge loaded has none.
    pub numbers: Vec<Option<u64>>,
    pub traces: Vec<Trace>,
    /// The slot to look at, and what to say of it.
    pub mark: Option<(usize, String)>,
    /// The signals that had no room.
    pub left_out: Vec<String>,
}

/// Takes the samples of a run.
pub(crate) struct Recorder<'a> {
    notation: &'a Notation,
    signals: Vec<Signal>,
    phases: Trace,
    /// What each register holds after the latest shift.
    loaded: Vec<Option<String>>,
    timing: Timing,
}

impl<'a> Recorder<'a> {
    /// Inputs, registers and outputs, then the signals that are `shown`. An output that is `read` is left to the caller.
    pub fn new(title: &str, netlist: &Netlist, notation: &'a Notation, shown: Vec<Signal>, read: &[Wire]) -> Self {
        let mut left_out = Vec::new();
        let mut fitted = |signals: Vec<Signal>, most: usize| {
            let mut kept = Vec::new();
            for signal in signals.into_iter().filter(|signal| shown.iter().all(|other| other.name != signal.name)) {
                let is_short = signal.len() <= if signal.width == 1 { LONGEST_HEXADECIMAL } else { LONGEST_BINARY };
                if is_short && kept.len() < most { kept.push(signal) } else { left_out.push(signal.name) }
            }
            kept
        };
        let inputs = fitted(netlist.inputs.clone(), MOST_PORTS);
        let unread = netlist.outputs.iter().filter(|output| !output.wires.iter().all(|wire| read.contains(wire)));
        let outputs = fitted(unread.cloned().collect(), MOST_PORTS);
        let mut registers = netlist.registers.clone();
        registers.retain(|register| netlist.outputs.iter().all(|output| output.wires != register.wires));
        let is_staged = |first: &&Signal| first.nets.len() == first.len() && first.len() <= MOST_STAGE_TRACES;
        let room = MOST_TRACES - inputs.len() - outputs.len();
        // A long run takes two bands, and a slide holds only so many traces twice.
        let is_long = netlist.scheduled_shifts() > LONGEST_BAND;
        let for_stages =
            if is_long { MOST_TRACES_IN_BANDS.saturating_sub(inputs.len() + outputs.len()) } else { room.min(12) };
        if let Some(first) =
            registers.first().filter(is_staged).filter(|first| first.len() + registers.len() <= for_stages)
        {
            let stages: Vec<Signal> = first.nets.iter().map(|&net| netlist.signal(net)).collect();
            registers.splice(..1, stages);
        }
        let registers = fitted(registers, room);
        let signals = [inputs, registers, shown, outputs].concat();
        let trace =
            |signal: &Signal| Trace { name: signal.name.clone(), is_bit: signal.wires.len() == 1, ..Trace::default() };
        let timing =
            Timing { title: title.into(), traces: signals.iter().map(trace).collect(), left_out, ..Timing::default() };
        Self {
            notation,
            signals,
            phases: Trace { name: "phase".into(), ..Trace::default() },
            loaded: Vec::new(),
            timing,
        }
    }

    pub fn shift(&mut self, number: u64, phase: &str, settled: Settled<'_>) {
        self.timing.numbers.push(Some(number));
        self.phases.values.push((!phase.is_empty()).then(|| phase.chars().take(LONGEST_VALUE).collect()));
        self.loaded.clear();
        for (signal, trace) in self.signals.iter().zip(&mut self.timing.traces) {
            trace.values.push(Some(written(self.notation, signal, &settled.during(signal))));
            let is_stored = signal.wires.iter().all(|&wire| settled.netlist.flop(wire).is_some());
            self.loaded.push(is_stored.then(|| written(self.notation, signal, &settled.after(signal))));
        }
    }

    /// Ends with a slot for what the last edge loaded. `more` are further traces, with a value for each shift.
    pub fn finish(self, more: Vec<Trace>) -> Timing {
        let Self { mut timing, phases, loaded, .. } = self;
        let has_last_slot = loaded.iter().any(Option::is_some);
        timing.traces.iter_mut().zip(loaded).for_each(|(trace, value)| trace.values.push(value));
        if phases.values.iter().any(Option::is_some) {
            timing.traces.insert(0, phases);
        }
        timing.traces.extend(more);
        timing.numbers.extend(has_last_slot.then_some(None));
        timing.traces.iter_mut().for_each(|trace| trace.values.resize(timing.numbers.len(), None));
        timing
    }
}

/// As the table writes it, but for a long row of bits, whose last stage is the highest bit of a hexadecimal number.
fn written(notation: &Notation, signal: &Signal, digits: &[Symbol]) -> String {
    let text = match signal.width {
        1 if digits.len() > LONGEST_BINARY => {
            let nibble = |bits: &[Symbol]| format!("{:X}", bits.iter().rev().fold(0, |n, bit| n << 1 | bit));
            format!("0x{}", digits.chunks(4).rev().map(nibble).collect::<String>())
        }
        1 => Notation::new(&Field::BINARY, notation.order).stages(digits),
        _ => notation.stages(digits),
    };
    match text.len().checked_sub(2 * LONGEST_VALUE) {
        Some(1..) => format!("{}…{}", &text[..LONGEST_VALUE], &text[text.len() - LONGEST_VALUE..]),
        _ => text,
    }
}
