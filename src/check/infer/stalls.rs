//! Which inputs may pause a design: an enable, a valid, a start that may come late, a ready.

use super::hints::{self, BUSY, ENABLE, READY, VALID};
use super::refine::{AtFault, Refiner};
use crate::check::bench::Row;
use crate::check::finding::Caveat;
use crate::check::interface::{Drive, Framing, Interface, Meaning, Plan, Signal};
use crate::check::mistake::{Mistake, MistakeId};
use crate::diagnostic::quoted;
use crate::logic::{Edge, Value};
use crate::netlist::Wire;

impl Refiner<'_> {
    /// The interface with another signal on an input, active at the level that the input has for a word's digits.
    fn driven(&self, wire: Wire, signal: Signal, rows: &[Row]) -> Interface {
        let active = rows.iter().find(|row| row.moment.shift.is_some()).is_none_or(|row| row.inputs[wire.index()] != 0);
        self.interface().with_drive(wire.index(), Drive { signal, inverted: !active })
    }

    /// An input that is named for a ready stays at one level. One that is pulsed says that a word is ready.
    fn is_back_pressure(&self, wire: Wire, name: &str) -> bool {
        hints::is_named_back_pressure(name)
            && (self.interface().drives[wire.index()].signal == Signal::Zero || !self.is_live(wire))
    }

    pub(super) fn stalls(&mut self) -> Result<(), AtFault> {
        let rows = self.watch(self.interface(), 1, &[]).rows;
        let frame = Plan::new(self.interface()).timing.len();
        for (wire, name) in self.open_inputs() {
            let drive = self.interface().drives[wire.index()];
            let is_named = hints::says(&name, &[ENABLE, VALID, BUSY]) && !hints::is_named_reset(&name);
            let is_steady = matches!(drive.signal, Signal::Zero | Signal::Phase(0)) || READY.is_in(&name);
            if self.is_back_pressure(wire, &name) || !(is_named || is_steady && self.is_live(wire)) {
                continue;
            }
            let has_word = self.interface().word_width() > 0;
            let signals = match drive.signal {
                _ if !has_word => &[Signal::Enable, Signal::Strobe][..],
                Signal::Zero if !VALID.is_in(&name) => &[Signal::Enable, Signal::Strobe, Signal::Valid],
                _ if is_named || drive.signal == Signal::Zero => &[Signal::Valid, Signal::Enable, Signal::Strobe],
                _ => &[Signal::Valid],
            };
            // With two enables at once, a fault of either would be hidden by the other.
            let is_taken = |signal: Signal| match signal {
                Signal::Valid => false,
                _ => self.interface().has(Signal::Enable) || self.interface().has(Signal::Strobe),
            };
            let candidates: Vec<Interface> =
                signals.iter().filter(|&&it| !is_taken(it)).map(|&it| self.driven(wire, it, &rows)).collect();
            let strobes = self.named_strobes();
            let flagged = candidates.iter().flat_map(|it| strobes.iter().map(|flag| it.with_flag(flag.clone())));
            if self.adopt(flagged.chain(candidates.iter().cloned()).collect::<Vec<_>>()) {
                let is_low = self.interface().drives[wire.index()].inverted;
                if is_low && hints::says(&name, &[ENABLE, VALID]) && !hints::is_named_low(&name) {
                    self.mention(wire, Caveat::doubt(format!("{} works only as an active-low input.", quoted(&name))));
                }
                continue;
            }
            if !is_named {
                continue;
            }
            let in_frame = rows.iter().filter(|row| row.moment.shift.is_some());
            let mut levels = in_frame.take(frame).map(|row| row.inputs[wire.index()] != 0);
            let held_at = levels.next().filter(|&first| levels.all(|level| level == first));
            let is_ignored = !self.is_live(wire) && VALID.is_in(&name) && self.design.has_storage();
            if let Some(paused) =
                candidates.into_iter().next().filter(|_| is_ignored || self.is_partly_paused(wire, &rows))
            {
                let which = if is_ignored { "It" } else { "Part of it" };
                let text =
                    format!("{which} takes no notice of {}: it is right only if that never pauses it.", quoted(&name));
                self.convict(paused, Some(Mistake::new(MistakeId::IgnoresStall, text)))?;
            } else if let Some(level) = held_at {
                let text =
                    format!("{} is held at {}. It does not simply pause the design.", quoted(&name), u8::from(level));
                self.mention(wire, Caveat::doubt(text));
            } else if VALID.is_in(&name) {
                // One that frames the word may end it by falling. Any other was meant to pause it.
                let text = format!("There must be no gap in {} within a word.", quoted(&name));
                self.mention(
                    wire,
                    Caveat {
                        text,
                        is_doubt: matches!(drive.signal, Signal::Last(_) | Signal::After) && drive.inverted,
                    },
                );
            } else {
                self.mention(wire, Caveat::stated(format!("{} is not proved to pause the design.", quoted(&name))));
            }
        }
        let is_started = [Signal::First(None), Signal::First(Some(0)), Signal::Before]
            .into_iter()
            .any(|it| self.interface().has(it));
        let has_start = self
            .open_inputs()
            .iter()
            .any(|(_, name)| hints::says(name, &[hints::START, hints::LOAD, VALID, READY, ENABLE]));
        if is_started && has_start && !self.interface().task.is_endless() {
            self.adopt([self.interface().framed(Framing { gaps: true, ..self.interface().framing })]);
        }
        Ok(())
    }

    /// Whether, with an input off in the middle of a word, some flip-flops wait and the others go on as if it were on.
    /// An input that is no enable makes some do a third thing, such as clear themselves or shift their parity out.
    fn is_partly_paused(&self, wire: Wire, rows: &[Row]) -> bool {
        let graph = self.design.cone(&self.interface().read.sampled);
        let flops = graph.init.len();
        let [mut moves, mut always_waits, mut always_goes_on] = [false, true, true].map(|start| vec![start; flops]);
        let offers = rows
            .iter()
            .filter(|row| row.moment.offers || self.interface().word_width() == 0 && row.moment.shift.is_some());
        for row in offers.skip(1).take(24) {
            let [on, off] = [false, true].map(|is_off| {
                let mut state = row.state.clone();
                let inputs =
                    row.inputs.iter().enumerate().map(|(i, input)| input.inverted_if(is_off && i == wire.index()));
                graph.shift(inputs, &mut state, &mut Vec::new());
                state
            });
            for flop in (0..flops).filter(|&flop| graph.next[flop] != Edge::ZERO) {
                moves[flop] |= on[flop] != row.state[flop];
                always_waits[flop] &= off[flop] == row.state[flop];
                always_goes_on[flop] &= off[flop] == on[flop];
            }
        }
        // A flip-flop that only delays the input itself is neither.
        let is_delay = |flop: usize| !moves[flop] && !graph.fan_in(&graph.next[flop..=flop])[graph.flop_node(flop)];
        let any = |does: &[bool]| (0..flops).any(|flop| moves[flop] && does[flop]);
        any(&always_waits)
            && any(&always_goes_on)
            && (0..flops).all(|flop| always_waits[flop] || always_goes_on[flop] || is_delay(flop))
    }

    pub(super) fn back_pressure(&mut self) -> Result<(), AtFault> {
        let rows = self.watch(self.interface(), 1, &[]).rows;
        for (wire, name) in self.open_inputs() {
            if !self.is_back_pressure(wire, &name) {
                continue;
            }
            let has_valid = self.interface().flag(Meaning::Valid).is_some();
            let signals = [Signal::Ready, Signal::Enable, Signal::Strobe].into_iter().skip(usize::from(!has_valid));
            let candidates: Vec<Interface> = signals.map(|signal| self.driven(wire, signal, &rows)).collect();
            if self.adopt(candidates[..candidates.len() - 1].to_vec()) {
                continue;
            }
            // One that no flip-flop hears would pass as a strobe only because no word is offered while it is off.
            if self.is_delayed(wire) && self.adopt(candidates.last().cloned()) {
                let text = format!(
                    "{} pauses the input, but an answer that is on its way does not wait for it.",
                    quoted(&name)
                );
                self.mention(wire, Caveat { text, is_doubt: has_valid });
                continue;
            }
            // A ready that is only passed on, a shift later, is a request to pause and no handshake.
            let outputs = self.design.netlist.outputs.iter().flat_map(|output| &output.wires);
            let is_affected = self.design.affected_by(&[wire]);
            let is_relayed = !self.is_live(wire)
                && outputs.filter(|output| is_affected[output.index()]).count() == 1
                && self.is_delayed(wire);
            if is_relayed || !has_valid && self.is_live(wire) && !self.is_partly_paused(wire, &rows) {
                self.mention(
                    wire,
                    Caveat::doubt(format!("{} is held on. It is no handshake that could be checked.", quoted(&name))),
                );
            } else {
                let text = format!("It does not wait for {}: it is right only if that is always on.", quoted(&name));
                self.convict(candidates[0].clone(), Some(Mistake::new(MistakeId::IgnoresStall, text)))?;
            }
        }
        Ok(())
    }

    /// Whether an input reaches a flip-flop.
    fn is_delayed(&self, wire: Wire) -> bool {
        let is_affected = self.design.affected_by(&[wire]);
        self.design.netlist.flops().iter().any(|flop| is_affected[flop.q.index()])
    }
}
