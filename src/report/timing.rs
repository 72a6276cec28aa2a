//! Clocks a run or a counterexample for its timing diagram.

use super::page::Counterexample;
use super::shifts::shown_nets;
use crate::algebra::Symbol;
use crate::diagnostic::Result;
use crate::netlist::Wire;
use crate::schematic::timing::{Recorder, SHIFTS, Timing, Trace};
use crate::sim::{Engine, Feed};
use crate::simulation::Simulation;

/// A longer counterexample is shown for this many shifts, most of them before its first wrong digit.
const WINDOW: usize = 32;
const AFTER_THE_FAULT: usize = 8;

/// `marked` counts on through several words.
pub(crate) fn of_run(simulation: &Simulation, show: &[String], marked: Option<u64>) -> Result<Timing> {
    let Simulation { netlist, notation, frames, .. } = simulation;
    SHIFTS.check(simulation.shifts())?;
    let mut shown = shown_nets(simulation, show)?;
    shown.extend(netlist.registers.iter().filter(|register| show.contains(&register.name)).cloned());
    shown.dedup_by(|a, b| a.name == b.name);
    let mut recorder = Recorder::new(&simulation.title(), netlist, notation, shown, &[]);
    let mut engine = Engine::new(netlist);
    for step in frames.iter().flat_map(|frame| frame.steps(netlist)) {
        recorder.shift(step.shift, step.phase_name(), engine.shift(&step.inputs));
    }
    let timing = recorder.finish(Vec::new());
    let slot = marked.and_then(|shift| (shift as usize).checked_sub(1));
    let mark = slot.and_then(|slot| Some((slot, format!("Shift {} is marked.", timing.numbers[slot]?))));
    Ok(Timing { mark, ..timing })
}

/// With the digits that came out above those that were expected.
pub(crate) fn of_counterexample(case: &Counterexample<'_>) -> Timing {
    let Counterexample { netlist, notation, cycles, .. } = *case;
    let level = |feed: &Feed| match *feed {
        Feed::Level(level) => level,
        Feed::Word { bit, inverted } => case.bits[bit] ^ inverted,
    };
    let inputs = |shift: usize| cycles[shift].1.inputs.iter().map(level).collect::<Vec<bool>>();
    let mut engine = Engine::new(netlist);
    let mut due = case.expected.iter().copied();
    let readings = cycles.iter().enumerate().map(|(shift, (_, cycle))| {
        let settled = engine.shift(&inputs(shift));
        let got: Vec<Symbol> = cycle.read.chunks(notation.field.bits()).map(|digit| settled.symbol(digit)).collect();
        let expected: Vec<Symbol> = due.by_ref().take(got.len()).collect();
        [got, expected].map(|digits| (!digits.is_empty()).then(|| notation.word(&digits)))
    });
    let readings: Vec<[Option<String>; 2]> = readings.collect();
    let is_wrong = |[got, expected]: &[Option<String>; 2]| expected.is_some() && got != expected;
    let fault = readings.iter().position(is_wrong);
    let end = cycles.len().min(WINDOW.max(fault.unwrap_or(0) + AFTER_THE_FAULT));
    let start = end.saturating_sub(WINDOW);

    let read: Vec<Wire> = cycles[start..end].iter().flat_map(|(_, cycle)| cycle.read.clone()).collect();
    let mut recorder = Recorder::new(case.title, netlist, notation, Vec::new(), &read);
    let mut engine = Engine::new(netlist);
    for (shift, (phase, _)) in cycles.iter().enumerate().take(end) {
        let settled = engine.shift(&inputs(shift));
        if shift >= start {
            recorder.shift(case.numbers[shift] as u64, phase, settled);
        }
    }
    let shown = &readings[start..end];
    let is_bit = cycles.iter().all(|(_, cycle)| cycle.read.len() <= 1);
    let trace = |name: String, which: usize| Trace {
        name,
        is_bit,
        values: shown.iter().map(|pair| pair[which].clone()).collect(),
        wrong: Vec::new(),
    };
    let port = netlist.outputs.iter().find(|output| read.iter().all(|wire| output.wires.contains(wire)));
    let wrong = (0..shown.len()).filter(|&slot| is_wrong(&shown[slot])).collect();
    let got = Trace { wrong, ..trace(port.map_or("got".into(), |port| port.name.clone()), 0) };
    let mark = fault.map(|shift| {
        let [got, expected] = readings[shift].clone().map(Option::unwrap_or_default);
        (shift - start, format!("In shift {}, {got} comes out and {expected} is expected.", case.numbers[shift]))
    });
    Timing { mark, ..recorder.finish(vec![got, trace("expected".into(), 1)]) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Notation;
    use crate::circuit::{Builder, Cell};
    use crate::netlist::Netlist;
    use crate::sim::Cycle;

    #[test]
    fn a_long_failure_is_shown_around_its_first_wrong_digit() {
        // A delay of one shift, where none is expected. It shows only when the word's lone 1 goes in.
        let mut b = Builder::default();
        let m = b.input("m");
        b.output("late", Cell::dff(m));
        let netlist = Netlist::new(b.circuit, &mut Vec::new()).unwrap();
        let cycle =
            |bit| Cycle { inputs: vec![Feed::Word { bit, inverted: false }], read: netlist.outputs[0].wires.clone() };
        let bits: Vec<bool> = (1..=100).map(|shift| shift == 60).collect();
        let timing = of_counterexample(&Counterexample {
            netlist: &netlist,
            notation: &Notation::default(),
            title: "",
            lines: &[],
            faulty: &[],
            cycles: &(0..100).map(|bit| (String::new(), cycle(bit))).collect::<Vec<_>>(),
            numbers: &(1..=100).collect::<Vec<_>>(),
            bits: &bits,
            expected: &bits.iter().map(|&bit| bit.into()).collect::<Vec<_>>(),
            words: 1,
        });
        let [_, got, expected] = &timing.traces[..] else { panic!("{timing:?}") };
        let shifts = |slots: Vec<usize>| slots.into_iter().filter_map(|slot| timing.numbers[slot]).collect::<Vec<_>>();
        let ones =
            |trace: &Trace| shifts((0..WINDOW).filter(|&slot| trace.values[slot].as_deref() == Some("1")).collect());
        assert_eq!([ones(expected), ones(got), shifts(got.wrong.clone())], [vec![60], vec![61], vec![60, 61]]);
        assert_eq!(timing.mark.unwrap().1, "In shift 60, 0 comes out and 1 is expected.");
    }
}
