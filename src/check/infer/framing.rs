//! How words follow each other: as closely as the design allows, and no less closely than it is built for.

use std::sync::Arc;

use super::hints::{self, CLEAR, DONE, LOAD, START, VALID};
use super::refine::{AtFault, Pace, Refiner};
use crate::algebra::SplitMix64;
use crate::check::bench::{Testbench, Tests};
use crate::check::finding::Caveat;
use crate::check::interface::{Between, Framing, Interface, Meaning, Signal, Timing, bit_names};
use crate::check::task::Task;
use crate::diagnostic::quoted;
use crate::spec::{Register, Role, Rule};

impl Refiner<'_> {
    pub(super) fn frame(&mut self) -> Result<(), AtFault> {
        let options = self.options;
        let between = if options.reset_between && !self.interface().task.is_endless() {
            Between::Reset
        } else {
            Between::Nothing
        };
        let probed = self.interface().clone();
        let demanded = Framing {
            wait: probed.framing.wait,
            idle: options.idle.unwrap_or(0),
            overlap: options.overlap,
            hold: options.hold,
            gaps: options.gaps,
            between,
        };
        if let Some(endless) = self.endless(demanded) {
            if self.adopt([endless.clone()]) {
                return Ok(());
            }
            // With no counter and no pulses, nothing in it can know how long a message is.
            let is_pulse =
                |signal| matches!(signal, Signal::First(_) | Signal::Last(_) | Signal::Before | Signal::After);
            if !self.design.keeps_time(&probed)
                && !probed.drives.iter().any(|drive| is_pulse(drive.signal))
                && self.failure(&probed).is_none()
            {
                return self.convict(endless, None);
            }
        }
        let strobes = self.strobes(&probed);
        let closest = std::mem::replace(&mut self.found.pace, Pace::BackToBack);
        for (pace, candidate) in self.paces(demanded).into_iter().filter(|(pace, _)| *pace >= closest) {
            let flagged = strobes.iter().map(|flag| candidate.with_flag(flag.clone()));
            if self.adopt(flagged.chain([candidate.clone()])) {
                self.found.pace = pace;
                self.doubt_clears();
                return Ok(());
            }
        }
        let mut plain = probed.framed(demanded);
        plain.framing.hold |= probed.framing.hold && probed.latency >= Timing::of_cases(&plain).len();
        plain.flags.extend(strobes.into_iter().take(1).filter(|flag| flag.meaning == Meaning::Valid));
        self.convict(plain, None)
    }

    /// A convolutional encoder's interface for a message that never ends.
    fn endless(&self, demanded: Framing) -> Option<Interface> {
        let interface = self.interface();
        let job = interface.task.job.endless().filter(|_| !interface.is_parallel() && !interface.is_read_at_once())?;
        let is_plain = demanded == Framing { wait: demanded.wait, ..Framing::default() };
        is_plain.then(|| interface.with_task(Task { job: Arc::new(job), ..interface.task.clone() }).framed(demanded))
    }

    /// Every way for words to follow each other that is allowed, the closest first.
    fn paces(&self, demanded: Framing) -> Vec<(Pace, Interface)> {
        let probed = self.interface();
        let mut paces = Vec::new();
        let mut add = |pace, interface: &Interface, framing| paces.push((pace, interface.framed(framing)));
        let still =
            Framing { idle: probed.framing.idle, hold: probed.framing.hold, between: Between::Reset, ..demanded };
        if probed.task.is_endless() || !self.design.has_storage() {
            add(Pace::BackToBack, probed, demanded);
            return paces;
        }
        if self.options.reset_between {
            add(Pace::BackToBack, probed, demanded);
            add(Pace::BackToBack, probed, still);
            return paces;
        }
        let timing = Timing::of_cases(&probed.framed(demanded));
        let beats = (0..timing.len()).filter(|&shift| timing.offers_at(shift)).count();
        let overlapping = Framing { overlap: true, ..demanded };
        let handshakes = match probed.flag(Meaning::Ready) {
            Some(_) => vec![probed.clone()],
            None => super::flags::ready_flags(self.design, self.given)
                .into_iter()
                .map(|flag| probed.with_flag(flag))
                .collect(),
        };
        for handshake in &handshakes {
            if self.options.idle.is_none() {
                add(Pace::BackToBack, handshake, overlapping);
            }
            add(Pace::BackToBack, handshake, demanded);
        }
        if self.options.idle.is_none() && timing.answer.len() <= beats && beats < timing.len() {
            add(Pace::BackToBack, probed, overlapping);
        }
        add(Pace::BackToBack, probed, demanded);
        let holds = if probed.is_parallel() && !demanded.hold { vec![false, true] } else { vec![demanded.hold] };
        if let Some(&hold) = holds.get(1) {
            add(Pace::BackToBack, probed, Framing { hold, ..demanded });
        }
        // An error-trapping decoder takes the word round its buffer once before it sends it.
        let job = &probed.task.job;
        if job.role == Some(Role::Decoder) && self.options.idle.is_none() && probed.latency + 1 >= beats && beats > 1 {
            add(Pace::BackToBack, probed, Framing { idle: beats, ..demanded });
        }
        if self.options.stream || self.options.idle.is_some() || !self.is_for_one_word() {
            return paces;
        }
        let needed = (timing.answer_end() + probed.latency).saturating_sub(timing.body);
        let mut idles = vec![1, 2, needed.max(1), needed + 1, needed + 2, needed + 4];
        idles.sort_unstable();
        idles.dedup();
        let cleared = self.cleared();
        for interface in cleared.iter().chain([probed]) {
            for (&hold, &idle) in holds.iter().flat_map(|hold| idles.iter().map(move |idle| (hold, idle))) {
                add(Pace::WithIdleShifts, interface, Framing { idle: idle + demanded.wait, hold, ..demanded });
            }
        }
        add(Pace::WithResets, probed, Framing { between: Between::Reset, ..demanded });
        add(Pace::WithResets, probed, still);
        paces
    }

    /// The same, with each clear that was taken for the reset on before every word.
    fn cleared(&self) -> Option<Interface> {
        let clears: Vec<usize> = self.clears().into_iter().map(|(wire, _)| wire.index()).collect();
        (!clears.is_empty()).then(|| self.interface().in_place_of_reset(Signal::Before, |wire| clears.contains(&wire)))
    }

    fn clears(&self) -> Vec<(crate::netlist::Wire, String)> {
        let mut inputs = self.open_inputs();
        inputs.retain(|(wire, name)| {
            self.interface().drives[wire.index()].signal == Signal::Reset && !hints::is_named_reset(name)
        });
        inputs
    }

    /// A clear beside a reset should do on its own.
    fn doubt_clears(&mut self) {
        let has_reset = self.open_inputs().iter().any(|(_, name)| hints::is_named_reset(name));
        for (wire, name) in self.clears().into_iter().filter(|(_, name)| has_reset && CLEAR.is_in(name)) {
            if self.found.pace == Pace::WithResets {
                self.mention(
                    wire,
                    Caveat::doubt(format!(
                        "{} alone does not make it ready for the next word; the reset does.",
                        quoted(&name)
                    )),
                );
            }
        }
    }

    /// Whether it is built for one word at a time: it has a clear, a start, a valid or a done, or it shows its answer
    /// whole and so has no shifts in which to empty itself, or it must start from a preset, or it stops after its word.
    fn is_for_one_word(&self) -> bool {
        let netlist = self.design.netlist;
        let interface = self.interface();
        let is_live = self.design.affecting(&interface.read.sampled);
        let starts =
            |name: &str| hints::says(name, &[CLEAR, START, VALID]) || interface.is_parallel() && LOAD.is_in(name);
        let has_start = bit_names(netlist, &netlist.inputs)
            .iter()
            .any(|(wire, name)| is_live[wire.index()] && starts(name) && !interface.word.wires.contains(wire));
        let has_done = netlist.outputs.iter().any(|output| output.wires.len() == 1 && DONE.is_in(&output.name));
        let is_preset =
            matches!(&interface.task.job.rule, Rule::AnyLength(Register::Remainder { first, .. }) if !first.is_zero());
        has_start || has_done || is_preset || interface.is_read_at_once() || self.stops()
    }

    /// Whether later words make no difference to what it gives.
    fn stops(&self) -> bool {
        let interface = self.interface().framed(Framing { wait: self.interface().framing.wait, ..Framing::default() });
        let mut streams = Tests::random(&interface, 2, &mut SplitMix64(3)).streams;
        let first = streams[0][0].clone();
        streams.iter_mut().for_each(|stream| stream[0] = first.clone());
        let run = Testbench::new(self.design, &interface).record(&Tests::new(&interface, streams));
        let second = run.got(1);
        !second.is_empty() && second.iter().all(|&lanes| lanes == 0 || lanes == u64::MAX)
    }
}
