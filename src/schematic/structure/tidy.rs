//! The draughtsman's shorthand: bubbles for inverters, gates for controlled ANDs, and names for control lines.

use super::graph::{Graph, Input, Kind, Part, PartId, Pin};
use crate::circuit::Logic;

/// A line that steers this many parts is named at each, since its wire would cross the whole figure.
const MANY_STEERED: usize = 3;
const FEW_STRAYS: usize = 4;

impl Graph<'_> {
    pub(super) fn tidy(&mut self) {
        self.skip_buffers();
        self.make_bubbles();
        self.find_controls();
        self.make_gates();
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
        for input in self.parts.0.iter_mut().flat_map(|part| &mut part.inputs) {
            input.from = behind[input.from].unwrap_or(input.from);
        }
        self.relink();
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
            self[id].is_control =
                self[id].kind == Kind::Input && (id.0 as usize >= circuit.inputs.len() || is_inferred);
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
            if self[control.from].is_control && !data.inverted && self.readers[from].len() == 1 && !self[from].is_marked
            {
                (self[id].inputs, self[from].is_drawn) = (vec![data, Input { pin: Pin::Set, ..control }], false);
            }
        }
        self.relink();
    }

    /// Among shift registers, a few small gates may stand where adders would: an XNOR, or an OR by mistake.
    fn admit_strays(&mut self) {
        let is_small = |id: &PartId| match self[*id].kind {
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
                self[id].inputs[i].by_name = source.is_control
                    || matches!(source.kind, Kind::Const(_))
                    || source.kind == Kind::Input && readers == 1
                    || matches!(pin, Pin::Enable | Pin::Clear | Pin::Set)
                    || pin == Pin::Control && (readers >= MANY_STEERED || source.kind == Kind::Input);
            }
        }
        self.relink();
    }

    /// Gives each wire that is read by name its name, and leaves out the inputs that no wire starts from.
    pub fn tie_names(&mut self) {
        self.relink();
        for id in self.ids() {
            if self[id].kind == Kind::Tie {
                self[id].is_drawn = false;
            }
        }
        self.relink();
        for id in self.ids().into_iter().filter(|&id| self.is_named[id]).collect::<Vec<_>>() {
            let (part, readers) = (&self[id], &self.readers[id]);
            let is_output = readers.iter().any(|&to| self[to].kind == Kind::Output && self[to].net == part.net);
            if part.is_port() {
                self[id].is_drawn = !readers.is_empty() || part.is_marked;
            } else if !readers.is_empty() && !is_output {
                self.push(Part {
                    is_partial: part.is_partial,
                    ..Part::new(part.net, Kind::Tie, vec![Input::wire(id)])
                });
            }
        }
    }
}

fn is_two_input_and(part: &Part) -> bool {
    part.kind == Kind::Logic(Logic::And) && part.inputs.len() == 2
}
