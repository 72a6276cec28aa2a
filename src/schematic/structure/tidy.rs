//! The draughtsman's shorthand: bubbles for inverters, gates for controlled ANDs, and names for control lines.

use super::graph::{Graph, Input, Kind, Part, PartId, PerPart, Pin};
use crate::circuit::Logic;
use crate::netlist::{NetId, Netlist};

/// A line that steers this many parts is named at each, since its wire would cross the whole figure.
const MANY_STEERED: usize = 3;
const FEW_STRAYS: usize = 4;

impl Graph<'_> {
    /// The inputs that only steer.
    pub fn control_inputs(netlist: &Netlist) -> Vec<NetId> {
        let mut graph = Graph::new(netlist, &[]);
        graph.sort_nets();
        let is_control = |net: &NetId| netlist.cell(*net).is_none() && graph[PartId::of(*net)].is_control;
        netlist.nets().filter(is_control).collect()
    }

    fn sort_nets(&mut self) {
        self.skip_buffers();
        self.make_bubbles();
        self.absorb_clears();
        self.find_controls();
    }

    pub(super) fn tidy(&mut self, hides_clears: bool) {
        self.sort_nets();
        self.make_gates();
        if hides_clears {
            self.spread_clears();
        }
        self.make_presets();
        self.admit_strays();
        self.name_lines();
    }

    fn skip_buffers(&mut self) {
        let mut behind = self.each(None);
        for id in self.in_order() {
            if self[id].kind == Kind::Buf && !self[id].is_marked {
                let from = self[id].inputs[0].from;
                (behind[id], self[id].is_drawn) = (behind[from].or(Some(from)), false);
            }
        }
        self.redirect(&behind);
    }

    fn redirect(&mut self, behind: &PerPart<Option<PartId>>) {
        for input in self.parts.0.iter_mut().flat_map(|part| &mut part.inputs) {
            input.from = behind[input.from].unwrap_or(input.from);
        }
        self.relink();
    }

    /// An import models an asynchronous clear as a synchronous one and an AND after the stage. The author drew one box.
    fn absorb_clears(&mut self) {
        let mut behind = self.each(None);
        for stage in self.ids() {
            let (Some(&clear), &[and]) = (self[stage].inputs.last(), &self.readers[stage][..]) else { continue };
            let mask = Input { inverted: !clear.inverted, ..Input::wire(clear.from) };
            let reads = |input: Input| self[and].inputs.contains(&input);
            let masks = is_two_input_and(&self[and]) && reads(mask) && reads(Input::wire(stage));
            if clear.pin == Pin::Clear && clear.from != stage && masks && !self[and].is_marked {
                (self[stage].carries, self[and].is_drawn, behind[and]) = (self[and].net, false, Some(stage));
            }
        }
        self.redirect(&behind);
    }

    /// A register that is cleared as a word starts has a gate before each adder. The textbook shows only the clear.
    fn spread_clears(&mut self) {
        let mut behind = self.each(None);
        for register in self.netlist.registers.iter().filter(|register| register.nets.len() > 1) {
            let stages: Vec<PartId> = register.nets.iter().map(|&net| PartId::of(net)).collect();
            let mut pins = stages.iter().flat_map(|&stage| &self[stage].inputs);
            let Some(&clear) = pins.find(|input| input.pin == Pin::Clear) else { continue };
            let mask = Input { pin: Pin::Control, inverted: !clear.inverted, ..clear };
            let is_mask =
                |id: &PartId| self[*id].kind == Kind::Gate && self[*id].inputs[1] == mask && !self[*id].is_marked;
            let masks =
                stages.iter().filter_map(|&stage| Some((stage, self.readers[stage].iter().copied().find(is_mask)?)));
            let masks: Vec<(PartId, PartId)> = masks.collect();
            // Each stage must be hidden from the next, by a gate or by that one's clear.
            let cleared = stages.iter().filter(|&&stage| self[stage].inputs.contains(&clear)).count();
            let absorbed = stages.iter().filter(|&&stage| self[stage].carries != self[stage].net).count();
            if masks.len() + absorbed < 2
                || masks.len() + absorbed + cleared != stages.len()
                || stages.iter().any(|&id| self[id].kind != Kind::Stage)
            {
                continue;
            }
            for (stage, gate) in masks {
                self[stage].carries = self[gate].net;
                self[gate].is_drawn = false;
                behind[gate] = Some(stage);
            }
            for stage in stages {
                self[stage].inputs.retain(|input| input.pin != Pin::Clear);
                self[stage].inputs.push(clear);
            }
        }
        self.redirect(&behind);
    }

    /// An inverter goes if every input that it feeds can take a bubble.
    fn make_bubbles(&mut self) {
        let mut is_bubble = self.each(false);
        for id in self.ids() {
            is_bubble[id] = self[id].kind == Kind::Not && !self[id].is_marked && !self.readers[id].is_empty();
        }
        for part in self.parts.0.iter().filter(|part| part.is_drawn && !matches!(part.kind, Kind::Logic(_))) {
            part.inputs.iter().filter(|input| input.is_data()).for_each(|input| is_bubble[input.from] = false);
        }
        for id in self.ids() {
            for i in 0..self[id].inputs.len() {
                let input = self[id].inputs[i];
                if is_bubble[input.from] {
                    self[id].inputs[i] = Input { from: self[input.from].inputs[0].from, inverted: true, ..input };
                }
            }
            self[id].is_drawn = !is_bubble[id];
        }
        self.relink();
    }

    /// An import declares no controls, so an input counts as one if all that it does is to steer or to mask.
    fn find_controls(&mut self) {
        let (mut carries, mut steers) = (self.each(false), self.each(false));
        self.netlist.schedule.iter().flat_map(|phase| &phase.reads).for_each(|&net| carries[PartId::of(net)] = true);
        for part in self.parts.0.iter().filter(|part| part.is_drawn) {
            for (i, input) in part.inputs.iter().enumerate() {
                if !input.is_data() {
                    steers[input.from] = true;
                } else if is_two_input_and(part) {
                    let masked = &self[part.inputs[1 - i].from];
                    steers[input.from] |= masked.is_storage() || masked.kind == Kind::Adder;
                } else if !matches!(part.kind, Kind::Logic(_)) {
                    carries[input.from] = true;
                }
            }
        }
        let (circuit, ids) = (self.netlist.circuit(), self.ids());
        let is_shift_register = ids.iter().any(|&id| self[id].kind == Kind::Adder || self[id].kind == Kind::Switch);
        for id in ids {
            let is_inferred = circuit.controls.is_empty() && is_shift_register && steers[id] && !carries[id];
            let is_declared = id.0 as usize >= circuit.inputs.len() && self.netlist.cell(self[id].net).is_none();
            self[id].is_control |= self[id].kind == Kind::Input && (is_declared || is_inferred);
        }
        self.find_timing();
    }

    /// Whatever no digit can reach, such as a counter of shifts, is control too.
    fn find_timing(&mut self) {
        let (ids, mut is_reached) = (self.ids(), self.each(false));
        let mut open: Vec<PartId> =
            ids.iter().copied().filter(|&id| self[id].kind == Kind::Input && !self[id].is_control).collect();
        while let Some(id) = open.pop() {
            if !std::mem::replace(&mut is_reached[id], true) {
                open.extend(&self.readers[id]);
            }
        }
        if ids.iter().any(|&id| self[id].is_storage() && is_reached[id]) {
            for id in ids {
                self[id].is_control = !is_reached[id] && !matches!(self[id].kind, Kind::Const(_));
            }
        }
    }

    fn make_gates(&mut self) {
        for id in self.ids().into_iter().filter(|&id| is_two_input_and(&self[id])).collect::<Vec<_>>() {
            let (a, b) = (self[id].inputs[0], self[id].inputs[1]);
            let (data, control) = if self[a.from].is_control { (b, a) } else { (a, b) };
            if self[control.from].is_control && !self[data.from].is_control && !data.inverted {
                self[id].inputs = vec![data, Input { pin: Pin::Control, ..control }];
                (self[id].kind, self[id].is_inline) = (Kind::Gate, true);
            }
        }
    }

    /// An OR that only sets a stage on a control's word becomes a pin of that stage, as a clear is.
    fn make_presets(&mut self) {
        for id in self.ids() {
            let (Kind::Stage, &[Input { from, .. }]) = (&self[id].kind, &self[id].inputs[..]) else { continue };
            let (Kind::Logic(Logic::Or), &[a, b]) = (&self[from].kind, &self[from].inputs[..]) else { continue };
            let (data, control) = if self[a.from].is_control { (b, a) } else { (a, b) };
            let presets = self[control.from].is_control && !self[data.from].is_control && !data.inverted;
            if presets && self.readers[from].len() == 1 && !self[from].is_marked {
                (self[id].inputs, self[from].is_drawn) = (vec![data, Input { pin: Pin::Set, ..control }], false);
            }
        }
        self.relink();
    }

    /// Among shift registers, a few small gates may stand where adders would: an XNOR, or an OR by mistake.
    fn admit_strays(&mut self) {
        let is_detector = |id: PartId| matches!(self[id].kind, Kind::Logic(_)) && self[id].inputs.len() > 2;
        let is_small = |id: &PartId| match self[*id].kind {
            _ if self[*id].is_control || self[*id].wired().any(is_detector) => false,
            Kind::Logic(_) => self[*id].inputs.len() == 2,
            _ => self[*id].kind == Kind::Not && self.readers[*id].iter().any(|&to| !self[to].is_port()),
        };
        let strays: Vec<PartId> = self.ids().into_iter().filter(is_small).collect();
        let stages = self.ids().into_iter().filter(|&id| self[id].is_storage()).count();
        if strays.len() <= FEW_STRAYS.max(stages / 2) {
            strays.into_iter().for_each(|id| self[id].is_inline = true);
        }
    }

    fn name_lines(&mut self) {
        for id in self.ids() {
            for i in 0..self[id].inputs.len() {
                let Input { from, pin, .. } = self[id].inputs[i];
                let (source, readers) = (&self[from], self.readers[from].len());
                let is_apart = source.kind == Kind::Input || !self[id].is_control && self[id].kind != Kind::Adder;
                self[id].inputs[i].by_name = source.is_control && is_apart
                    || matches!(source.kind, Kind::Const(_))
                    || source.kind == Kind::Input && readers == 1
                    || matches!(pin, Pin::Enable | Pin::Clear | Pin::Set)
                    || pin == Pin::Control && (self.steered(from) >= MANY_STEERED || source.kind == Kind::Input);
            }
        }
        self.relink();
    }

    fn steered(&self, id: PartId) -> usize {
        let is_steered =
            |reader: &&PartId| self[**reader].inputs.iter().take(3).any(|input| input.from == id && !input.is_data());
        self.readers[id].iter().take(8 * MANY_STEERED).filter(is_steered).count()
    }

    /// The net that a part's wire carries, if it ends in an output of that name.
    pub fn output_name(&self, id: PartId) -> Option<NetId> {
        let carries = self[id].carries;
        self.readers[id].iter().any(|&to| self[to].kind == Kind::Output && self[to].net == carries).then_some(carries)
    }

    /// Gives each wire that is read by name its name, and leaves out the inputs that no wire starts from.
    pub fn tie_names(&mut self) {
        for id in self.ids() {
            // Ties are made afresh, and a constant is written wherever it is read.
            self[id].is_drawn = match self[id].kind {
                Kind::Tie => false,
                Kind::Const(_) => self[id].is_marked,
                _ => true,
            };
        }
        self.relink();
        for id in self.ids().into_iter().filter(|&id| self.is_named[id]).collect::<Vec<_>>() {
            let (part, readers) = (&self[id], &self.readers[id]);

            if part.is_port() {
                self[id].is_drawn = !readers.is_empty() || part.is_marked;
            } else if !readers.is_empty() && self.output_name(id).is_none() {
                self.push(Part { kind: Kind::Tie, inputs: vec![Input::wire(id)], is_marked: false, ..part.clone() });
            }
        }
    }
}

fn is_two_input_and(part: &Part) -> bool {
    part.kind == Kind::Logic(Logic::And) && part.inputs.len() == 2
}
