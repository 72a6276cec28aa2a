//! Flip-flops, registers and counters, as steps around single stored bits.

use super::expand::{Expansion, Placed, Watch};
use super::part::{Counting, Flip, Goal, Role, Storage, Tool, Trigger};
use super::steps::{Bit, Op, Shown};
use crate::diagnostic::{Diagnostic, quoted};
use crate::formats::bits::indexed;
use crate::formats::clocking::{Edge, Flop, Force};

/// What a part's bits take at an edge, if `enable` is 1.
struct Loading {
    next: Vec<Bit>,
    enable: Bit,
}

/// The S and the R of Digital's unclocked flip-flop, which shows 0 on both outputs while both are 1.
fn nor_latch(placed: &Placed, storage: Storage, trigger: Trigger) -> Option<[Bit; 2]> {
    let is_one = matches!((placed.tool, storage, trigger), (Tool::Digital, Storage::FlipFlop(Flip::Sr), Trigger::High));
    placed.bits(Role::Data).try_into().ok().filter(|_| is_one)
}

impl Expansion {
    pub fn storage(&mut self, placed: &Placed, storage: Storage, trigger: Trigger, first: u64) {
        let width = placed.bits(Role::Out).len();
        let q = self.stored_bits(placed, storage, trigger, width);
        let mut clear = self.control(placed, Role::Clear, false);
        let selected = self.control(placed, Role::Select, true);
        let enable = self.control(placed, Role::Enable, true);
        let enable = if selected == Bit::HIGH { enable } else { self.steps.and([enable, selected]) };
        let Loading { next, enable } = match storage {
            Storage::FlipFlop(flip) => self.flip_flop(placed, flip, &q, enable),
            Storage::Register if placed.tool == Tool::Logisim => self.unless_floating(placed, enable),
            Storage::Register => Loading { next: placed.bits(Role::Data), enable },
            Storage::ShiftRegister(_) => {
                let load = self.control(placed, Role::Load, false);
                let shifted = [&placed.bits(Role::Data), &q[..q.len() - width]].concat();
                let parallel = placed.bits(Role::Parallel);
                let next = if parallel.is_empty() { shifted } else { self.steps.choose(load, &parallel, &shifted) };
                Loading { next, enable: self.steps.or([load, enable]) }
            }
            Storage::Counter(counting) => {
                let loading = self.counter(placed, counting, &q, enable, clear);
                if placed.tool == Tool::Digital {
                    clear = Bit::LOW;
                }
                loading
            }
        };
        let shown = self.steps.choose(selected, &q[q.len() - width..], &vec![Bit::FLOATING; width]);
        self.copy(placed, Role::Out, &shown);
        self.copy(placed, Role::Stage, &q);
        if placed.all(Role::NotOut).any(|end| end.is_connected) {
            let mut complement: Vec<Bit> = q.iter().map(|&bit| self.steps.not(bit)).collect();
            if let Some([set, _]) = nor_latch(placed, storage, trigger) {
                let late = self.steps.fresh(1)[0];
                let shown = Shown { name: format!("{}_set", placed.name), delay: placed.part.delay, written: false };
                self.steps.drive(late, Op::Strict, vec![set], Some(shown));
                complement[0] = self.steps.unless(complement[0], late);
            }
            self.copy(placed, Role::NotOut, &complement);
        }
        let preset = self.control(placed, Role::Preset, false);
        let mut forces = vec![Force { when: clear, to: Bit::LOW }, Force { when: preset, to: Bit::HIGH }];
        if placed.tool == Tool::Digital {
            forces.reverse();
        }
        if selected != Bit::HIGH {
            forces.iter_mut().for_each(|force| force.when = self.steps.and([force.when, selected]));
        }
        forces.extend(nor_latch(placed, storage, trigger).map(|[_, reset]| Force { when: reset, to: Bit::LOW }));
        let clear_value = placed.all(Role::ClearValue).find(|end| end.is_connected).map_or(&[][..], |end| &end.bits);
        let clock = self.clock(placed, trigger);
        let open = matches!(trigger, Trigger::High | Trigger::Low).then(|| self.steps.and([clock, enable]));
        for (i, (&q, &d)) in q.iter().zip(&next).enumerate() {
            let mut flop = Flop::new(q, Bit::LOW, Bit::LOW, placed.place.clone());
            flop.needs_recovery = placed.tool == Tool::CircuitVerse;
            (flop.forces, flop.init) = (forces.clone(), Some(first >> (i % width) & 1 == 1));
            if let Some(&to) = clear_value.get(i) {
                flop.forces[0].to = self.steps.pulled(to, false);
            }
            match open {
                Some(open) => flop.forces.push(Force { when: open, to: d }),
                None => (flop.d, flop.clock, flop.enable) = (d, clock, Some(enable)),
            }
            flop.edge = if trigger == Trigger::Falling { Edge::Falling } else { Edge::Rising };
            self.flops.push(flop);
        }
    }

    /// Makes the nodes and the registers. A lone flip-flop is left for the clocking model to group with others.
    fn stored_bits(&mut self, placed: &Placed, storage: Storage, trigger: Trigger, width: usize) -> Vec<Bit> {
        let net_name = placed.all(Role::Out).find_map(|end| end.name.clone()).filter(|_| !placed.is_labelled());
        let words: Vec<(String, usize)> = match storage {
            Storage::ShiftRegister(length) if width == 1 => vec![(placed.name.clone(), length)],
            Storage::ShiftRegister(length) => (0..length).map(|i| (format!("{}_{i}", placed.name), width)).collect(),
            _ => vec![(net_name.clone().unwrap_or(placed.name.clone()), width)],
        };
        let mut ids = Vec::new();
        for (name, length) in words {
            let word: Vec<_> = (0..length).map(|i| self.node(indexed(&name, i, length), placed, None)).collect();
            ids.extend(&word);
            if length > 1 || width > 1 {
                self.design.registers.push((name, word));
            }
        }
        let stem = match (storage, trigger) {
            (_, Trigger::High | Trigger::Low) => "latch",
            (Storage::FlipFlop(Flip::T) | Storage::Counter(_), _) => "tff",
            (Storage::FlipFlop(Flip::Jk), _) => "jkff",
            (Storage::FlipFlop(Flip::Sr), _) => "srff",
            _ => "dff",
        };
        if ["latch", "tff"].contains(&stem) {
            self.design.ancillary.extend(&ids);
        }
        if let [q] = ids[..] {
            self.design.stems.insert(q, stem);
            if !placed.is_labelled() && net_name.is_none() {
                self.design.graph[q].name.clear();
            }
        }
        ids.iter().for_each(|&q| self.design.graph[q].delay = placed.part.delay);
        ids.into_iter().map(|q| self.steps.add(Op::Source(q), [])).collect()
    }

    fn copy(&mut self, placed: &Placed, role: Role, values: &[Bit]) {
        for (bit, &value) in placed.bits(role).into_iter().zip(values) {
            self.steps.drive(bit, Op::Copy, vec![value], None);
        }
    }

    /// The clock pin; for a latch, whether it is open.
    fn clock(&mut self, placed: &Placed, trigger: Trigger) -> Bit {
        match placed.bits(Role::Clock).first() {
            None => Bit::HIGH,
            Some(&Bit::FLOATING) => {
                let warning = Diagnostic::warning("nothing is connected to a clock input, so the part never loads");
                self.warn(warning.at(placed.place.clone()).help("wire the clock to the input that has a triangle"));
                Bit::LOW
            }
            Some(&clock) if trigger == Trigger::Low => self.steps.not(clock),
            Some(&clock) => clock,
        }
    }

    /// The data inputs of a part that, in Logisim, keeps its value while any of them floats.
    fn unless_floating(&mut self, placed: &Placed, enable: Bit) -> Loading {
        let data = placed.bits(Role::Data);
        if placed.tool == Tool::Digital {
            return Loading { next: data, enable };
        }
        let (driven, next) = self.steps.driven(&data);
        let report =
            Diagnostic::warning("a data input can float, and then the part keeps its value, as in its own tool")
                .at(placed.place.clone())
                .help("drive the input in every shift, and use an enable to keep a value");
        self.watched.push(Watch { when: self.steps.unless(enable, driven), report, fatal: false });
        Loading { next, enable: self.steps.and([enable, driven]) }
    }

    fn flip_flop(&mut self, placed: &Placed, flip: Flip, q: &[Bit], enable: Bit) -> Loading {
        let Loading { next: data, mut enable } = self.unless_floating(placed, enable);
        let next = match (flip, &data[..]) {
            (Flip::T, []) => vec![self.steps.not(q[0])],
            (Flip::T, &[t]) => vec![self.steps.xor([q[0], t])],
            (Flip::Jk, &[j, k]) => {
                let kept = self.steps.not(k);
                let next = self.steps.mux(q[0], kept, j);
                self.steps.strict(&[next], &data)
            }
            (Flip::Sr, &[s, r]) => {
                if placed.tool == Tool::Digital {
                    let name = quoted(&placed.name);
                    let fatal = placed.all(Role::Clock).next().is_some();
                    let report = if fatal {
                        Diagnostic::error(format!("S and R of {name} can both be 1, which stores a random value"))
                    } else {
                        let message =
                            "can both be 1; if both then fall at once, Digital stores a random value, and here 0";
                        Diagnostic::warning(format!("S and R of {name} {message}"))
                    };
                    let report = report.at(placed.place.clone()).help("use a JK or a D flip-flop");
                    self.watched.push(Watch { when: self.steps.and([s, r]), report, fatal });
                }
                let differ = self.steps.xor([s, r]);
                enable = self.steps.and([enable, differ]);
                vec![s]
            }
            _ => data,
        };
        Loading { next, enable }
    }

    fn counter(&mut self, placed: &Placed, counting: Counting, q: &[Bit], count: Bit, clear: Bit) -> Loading {
        let width = q.len();
        let (zero, most) = (Bit::word(0, width), Bit::word(counting.most, width));
        let asked = self.control(placed, Role::Load, false);
        let (down, load) = match placed.tool {
            Tool::Logisim if placed.all(Role::Direction).next().is_some() => {
                (self.control(placed, Role::Direction, false), self.steps.and([asked, count]))
            }
            Tool::Logisim => (self.steps.and([asked, count]), self.steps.unless(asked, count)),
            Tool::Evolution | Tool::CircuitVerse => {
                let up = self.control(placed, Role::Direction, true);
                (self.steps.not(up), asked)
            }
            Tool::Digital => (self.control(placed, Role::Direction, false), asked),
        };
        let (at_zero, at_most) = (self.steps.equals(q, 0), self.steps.equals(q, counting.most));
        let at_goal = self.steps.mux(down, at_zero, at_most);
        let step: Vec<Bit> = std::iter::once(Bit::HIGH).chain(vec![down; width - 1]).collect();
        let (stepped, _) = self.steps.sum(q, &step, Bit::LOW);
        let loaded = self.loaded(placed, &most);
        let counted = match counting.goal {
            Goal::Wrap if !most.contains(&Bit::LOW) => stepped,
            Goal::Continue => stepped,
            Goal::Wrap => {
                let wrapped = self.steps.choose(down, &most, &zero);
                self.steps.choose(at_goal, &wrapped, &stepped)
            }
            Goal::Stay => self.steps.choose(at_goal, q, &stepped),
            Goal::Load => self.steps.choose(at_goal, &loaded, &stepped),
        };
        let next = self.steps.choose(load, &loaded, &counted);
        if placed.tool == Tool::Digital {
            let carry = self.steps.and([at_goal, count]);
            self.copy(placed, Role::CarryOut, &[carry]);
            return Loading {
                next: self.steps.choose(clear, &zero, &next),
                enable: self.steps.or([count, load, clear]),
            };
        }
        // Clearing ends the carry. Where the count does not end at 0, Q shows that, and the carry may drive the clear.
        let at_zero = self.steps.unless(at_zero, clear);
        let carry = self.steps.mux(down, at_zero, if counting.most == 0 { at_zero } else { at_most });
        let preset = self.control(placed, Role::Preset, false);
        let carry = self.steps.mux(preset, Bit::LOW, carry);
        self.copy(placed, Role::CarryOut, &[carry]);
        Loading { next, enable: self.steps.or([count, load]) }
    }

    /// What a counter loads. Logisim masks a value past the maximum, and 2.7.1 takes one that floats as 0.
    fn loaded(&mut self, placed: &Placed, most: &[Bit]) -> Vec<Bit> {
        let mut data = placed.bits(Role::Data);
        match placed.tool {
            Tool::Digital if data.is_empty() => return Bit::word(0, most.len()),
            Tool::Digital => return data,
            Tool::Evolution | Tool::CircuitVerse => {}
            Tool::Logisim => {
                let (driven, pulled) = self.steps.driven(&data);
                data = self.steps.choose(driven, &pulled, &Bit::word(0, most.len()));
            }
        }
        let past = self.steps.greater(&data, most, placed.tool == Tool::Logisim && most.len() == 32);
        let mask = |(&bit, &kept)| if kept == Bit::HIGH { bit } else { self.steps.unless(bit, past) };
        let masked: Vec<Bit> = data.iter().zip(most).map(mask).collect();
        self.steps.strict(&masked, &data)
    }
}
