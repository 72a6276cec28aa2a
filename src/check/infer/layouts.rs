//! All the interfaces that the flags leave open, in families that differ only in what drives the controls.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use foldhash::HashMap;

use super::buses::{Candidate, Candidates};
use super::choices::{self, Choices, Settings};
use super::hints::{self, BUSY, Cost, PARITY, READY, VALID};
use crate::algebra::Notation;
use crate::check::design::Design;
use crate::check::interface::{
    Arrangement, Between, Drive, Flag, Framing, Given, Interface, Meaning, Port, Signal, Timing, bit_names,
};
use crate::check::task::{Followed, Task};
use crate::check::{BitZero, Options};
use crate::code::Code;
use crate::diagnostic::{Diagnostic, Result, count, listed};
use crate::netlist::{self, Netlist, Wire};
use crate::spec::{Answer, Role, Rule, Shortfall, Spec, Target};

/// Past this many inputs, those that affect nothing are held at 0 and not searched.
const FEW_INPUTS: usize = 4;

/// What a design is to be tried on.
pub(in crate::check) struct Teacher<'a> {
    pub notation: &'a Notation,
    /// The tasks for so many wires of the word or, where there is no word, of the answer.
    pub tasks: &'a dyn Fn(usize) -> Vec<Task>,
    pub has_word: bool,
    pub followed: Option<&'a Followed>,
    pub spec: Option<&'a Spec>,
    /// Whether only the inputs are of interest, because it is not yet known what the design does.
    pub is_blind: bool,
}

/// Some input wires that are chosen together.
pub(super) struct Control {
    wires: Vec<Wire>,
    pub choices: Choices,
}

pub(in crate::check) struct Layout {
    cost: Cost,
    /// Its controls and its latency are yet to be chosen, and its port to read stands only for a width.
    pub interface: Interface,
    pub(super) controls: Rc<[Control]>,
    pub(super) reads: Rc<[Candidate]>,
    /// Whether a port may also be put together from several, by their behaviour.
    pub(super) may_gather: bool,
}

struct Builder<'a> {
    design: &'a Design<'a>,
    teacher: &'a Teacher<'a>,
    options: &'a Options,
    given: &'a Given<'a>,
    /// The signals in which to look for the answer.
    readable: &'a [netlist::Signal],
    reads: Vec<Candidate>,
    /// For each input wire and flip-flop, whether it can affect any of those.
    is_live: Vec<bool>,
    layouts: Vec<Layout>,
    /// The first flag that suits no frame.
    refusal: Option<Diagnostic>,
}

/// The outputs or, where those cannot be meant, the registers.
pub(in crate::check) fn readable<'a>(netlist: &'a Netlist, teacher: &Teacher<'_>) -> &'a [netlist::Signal] {
    let is_held =
        teacher.spec.map_or(teacher.followed.is_none(), |spec| spec.role.is_syndrome() || spec.role == Role::Crc);
    let has_only_flags = netlist.outputs.iter().all(|output| hints::is_named_flag(&output.name) && output.len() == 1);
    let is_unseen = netlist.outputs.is_empty() || is_held && has_only_flags && !netlist.registers.is_empty();
    if is_unseen { &netlist.registers } else { &netlist.outputs }
}

fn widths(signals: &[netlist::Signal]) -> String {
    listed(signals.iter().map(|signal| format!("{} ({})", signal.name, signal.wires.len())))
}

pub(in crate::check) fn layouts(
    design: &Design<'_>,
    teacher: &Teacher<'_>,
    options: &Options,
    given: &Given<'_>,
) -> Result<Vec<Layout>> {
    let netlist = design.netlist;
    let readable = readable(netlist, teacher);
    let mut builder = Builder {
        design,
        teacher,
        options,
        given,
        readable,
        reads: Vec::new(),
        is_live: Vec::new(),
        layouts: Vec::new(),
        refusal: None,
    };
    builder.reads = builder.read_ports()?;
    let others = readable.iter().flat_map(|signal| &signal.wires);
    let read: Vec<Wire> = builder.reads.iter().flat_map(|read| &read.port.sampled).chain(others).copied().collect();
    builder.is_live = design.affecting(&read);
    let mut tasks: HashMap<usize, Vec<Task>> = HashMap::default();
    let mut has_tasks = false;
    for word in builder.word_ports()? {
        let read_widths =
            || std::collections::BTreeSet::from_iter(builder.reads.iter().map(|read| read.port.wires.len()));
        let widths = if teacher.has_word { [word.port.wires.len()].into() } else { read_widths() };
        for width in widths {
            let tasks = tasks.entry(width).or_insert_with(|| (teacher.tasks)(width));
            has_tasks |= !tasks.is_empty();
            tasks.iter().for_each(|task| builder.add(&word, task));
        }
    }
    match builder.refusal.take() {
        _ if !builder.layouts.is_empty() => Ok(builder.layouts),
        Some(refusal) => Err(refusal),
        None => Err(builder.misfit(has_tasks).at(netlist.circuit().place.clone())),
    }
}

impl Builder<'_> {
    fn candidates(&self) -> Candidates<'_> {
        Candidates { netlist: self.design.netlist, notation: self.teacher.notation, found: Vec::new() }
    }

    /// The job of the textbook's serial circuit.
    fn usual_task(&self) -> Option<Task> {
        (self.teacher.tasks)(self.teacher.notation.field.bits()).into_iter().next()
    }

    fn misfit(&self, has_tasks: bool) -> Diagnostic {
        let netlist = self.design.netlist;
        let job = self.usual_task().map(|task| task.job).filter(|job| matches!(job.rule, Rule::Block));
        let needs = |serial: usize, whole: usize| {
            format!(", which needs {} or {}", count(serial, "wire"), count(whole, "wire"))
        };
        let word = job.as_ref().map_or(String::new(), |job| needs(job.serial_width(), job.word_bits()));
        let answer = job.as_ref().map_or(String::new(), |job| needs(job.answer_digit(), job.answer_bits()));
        match (has_tasks, self.options.read.is_empty()) {
            (false, _) if self.teacher.has_word && !self.given.word.is_empty() => {
                Diagnostic::error(format!("{} cannot take the word{word}", listed(&self.given.word)))
                    .help("name one serial input, or a whole parallel one")
            }
            (false, _) if self.teacher.has_word => {
                Diagnostic::error(format!("no input of the design can take the word{word}")).help(format!(
                    "its inputs, with their widths, are {}; check the code and the role",
                    widths(&netlist.inputs)
                ))
            }
            (_, false) => {
                let wires = count(self.reads[0].port.wires.len(), "wire");
                Diagnostic::error(format!("{}, of {wires}, cannot give the answer{answer}", listed(&self.options.read)))
                    .help("name one serial output, or a whole parallel one, with --read")
            }
            _ => Diagnostic::error(format!("no output of the design can give the answer{answer}")).help(format!(
                "its outputs, with their widths, are {}; --read may name a register or any net",
                widths(&netlist.outputs)
            )),
        }
    }

    fn allows(&self, port: &Port) -> bool {
        let is_one_digit = port.wires.len() <= self.teacher.notation.field.bits();
        let is_plain = !port.has(Arrangement::Swapped);
        match self.options.bit_zero {
            _ if self.teacher.is_blind => is_plain && !port.is_mirrored,
            Some(bit_zero) => is_plain && (is_one_digit || port.is_mirrored == (bit_zero == BitZero::Highest)),
            None => is_plain || !matches!(self.teacher.spec.map(|spec| &spec.target), Some(Target::Code(_)) | None),
        }
    }

    fn word_ports(&self) -> Result<Vec<Candidate>> {
        let netlist = self.design.netlist;
        if !self.teacher.has_word || self.teacher.followed.is_some() || !self.given.word.is_empty() {
            return Ok(vec![Candidate {
                cost: 0,
                port: Port::inputs(netlist, &self.given.word, self.teacher.notation)?,
            }]);
        }
        let is_free = |input: &&netlist::Signal| input.wires.iter().all(|wire| !self.given.is_driven[wire.index()]);
        let free: Vec<netlist::Signal> = netlist.inputs.iter().filter(is_free).cloned().collect();
        let whole = self.usual_task().filter(|task| matches!(task.job.rule, Rule::Block) && !self.teacher.is_blind);
        let whole = whole.map(|task| task.job.word_bits());
        let mut candidates = self.candidates();
        candidates.singly(&netlist.inputs, |input| (2..=FEW_INPUTS).contains(&input.nets.len()));
        candidates.together(&free, whole);
        let mut found = candidates.found;
        found
            .retain(|it| self.allows(&it.port) && it.port.wires.iter().all(|wire| !self.given.is_driven[wire.index()]));
        // Where a whole word can enter, or a bus is named for data, a single wire is a poor guess at a serial one.
        let is_wide = |it: &&Candidate| {
            let width = it.port.wires.len();
            it.cost == 0 && width > 2 && whole.map_or(hints::DATA.is_in(&it.port.names[0]), |whole| whole == width)
        };
        let wide = found.iter().find(is_wide).map(|it| it.port.clone());
        for Candidate { cost, port } in &mut found {
            let name = &port.names[0];
            *cost += hints::word_cost(name, port.wires.len(), netlist.circuit().controls.contains(name));
            *cost += 2 * Cost::from(wide.as_ref().is_some_and(|wide| port.wires.len() < wide.wires.len()));
        }
        let is_bus = wide.is_some_and(|wide| wide.names.len() == 1 || wide.names.len() > FEW_INPUTS);
        found.retain(|it| !is_bus || it.port.wires.len() > 1 || it.cost <= 3);
        Ok(found)
    }

    fn read_ports(&self) -> Result<Vec<Candidate>> {
        let netlist = self.design.netlist;
        let same_names = self.teacher.followed.and_then(|followed| followed.outputs_in(netlist));
        if let Some(names) = Some(&self.options.read).filter(|names| !names.is_empty()).or(same_names.as_ref()) {
            return Ok(vec![Candidate { cost: 0, port: Port::read(netlist, names, self.teacher.notation)? }]);
        }
        // One wire of a bus that is as wide as an answer is no serial output: a shift register shows every digit there.
        let tasks = (self.teacher.tasks)(self.teacher.notation.field.bits());
        let is_answer =
            |output: &netlist::Signal| tasks.iter().any(|task| task.job.answer_bits() == output.wires.len());
        let mut candidates = self.candidates();
        candidates.singly(self.readable, |output| output.nets.len() > 1 && !is_answer(output));
        // A stream may share its bus with a header, which its data do not reach.
        let widest = netlist.inputs.iter().max_by_key(|input| input.wires.len());
        if let Some(data) = widest.filter(|_| self.teacher.followed.is_none() && tasks.iter().any(Task::is_endless)) {
            candidates.reached(self.readable, &self.design.affected_by(&data.wires));
        }
        if self.teacher.followed.is_some() {
            candidates.push(0, &self.readable.iter().rev().cloned().collect::<Vec<_>>(), false);
        }
        let mut found = candidates.found;
        found.retain(|it| self.allows(&it.port) && it.port.wires.iter().all(|wire| !self.given.flagged.contains(wire)));
        Ok(found)
    }

    /// Whether a bus may be taken from either end, which in a CRC would turn it into another CRC.
    fn may_mirror(&self, port: &Port, task: &Task) -> bool {
        let is_crc = matches!(self.teacher.spec.map(|spec| &spec.target), Some(Target::Crc { .. }));
        let ascending = &self.design.netlist.circuit().ascending;
        let is_declared_so = |name: &str| ascending.iter().any(|bus| bus == name);
        !is_crc
            || self.options.bit_zero.is_some()
            || task.job.shortfall == Some(Shortfall::NextState)
            || port.arranged(Arrangement::Mirrored).all(is_declared_so)
    }

    /// The ports that may give so many bits of a task's answer at a time.
    fn reads_for(&self, word: &Port, task: &Task, width: usize) -> Vec<Candidate> {
        let job = &task.job;
        let is_given = !self.options.read.is_empty();
        let is_whole = width == job.answer_bits();
        let is_cyclic = matches!(job.code, Some(Code::Cyclic(_)));
        let is_serial = word.wires.len() < job.word_bits();
        let has_valid = self.readable.iter().any(|output| VALID.is_in(&output.name));
        let is_demanded = self.teacher.spec.is_some_and(|spec| spec.answer.is_some());
        let mut reads = Vec::new();
        for read in self.reads.iter().filter(|read| read.port.wires.len() == width) {
            let name = &read.port.names[0];
            // A serial encoder whose message digits are wrong is not one that gives only its parity.
            let is_bare_parity = job.role == Some(Role::Encoder) && job.answer == Some(Answer::Parity) && !is_whole;
            if is_bare_parity && !(is_demanded || has_valid || PARITY.is_in(name))
                || !is_given && !self.may_mirror(&read.port, task)
            {
                continue;
            }
            // Nor is a serial decoder of a repetition code right for getting one digit right.
            if job.answer == Some(Answer::Message) && job.cases.message_digits() == 1 && is_serial && !is_demanded {
                continue;
            }
            let is_flag = width == 1 && hints::is_named_flag(name);
            let cost = read.cost + if is_flag == job.is_flag() { 0 } else { 5 };
            let read = Candidate { cost, port: read.port.clone().low_first_if(job.low_first_out) };
            if !is_given && job.is_flag() {
                reads.push(Candidate { cost: cost + 1, port: Port { is_inverted: true, ..read.port.clone() } });
            }
            if !is_given && !is_whole && !task.is_endless() && job.role != Some(Role::ConvEncoder) {
                reads.push(read.reversed());
            }
            reads.push(read);
        }
        // A serial circuit for the mirrored g(X) is the right one with both words turned round, and is told so.
        let is_turned = |port: &Port| port.is_reversed || port.is_mirrored;
        reads.retain(|read| is_given || !(is_cyclic && is_serial && is_turned(word) && is_turned(&read.port)));
        reads.sort_by_key(|read| read.cost);
        reads
    }

    fn add(&mut self, word: &Candidate, task: &Task) {
        let job = &task.job;
        let is_given = !self.given.word.is_empty();
        let is_serial = self.teacher.followed.is_none() && word.port.wires.len() < job.word_bits();
        let needs_storage = is_serial || job.is_endless();
        // A design that is told where its message ends is for any length.
        let is_told = self.design.netlist.inputs.iter().any(|input| hints::END.is_in(&input.name));
        if is_serial && is_told && job.shortfall == Some(Shortfall::OneLength) {
            return;
        }
        if needs_storage && !self.design.has_storage() || !is_given && !self.may_mirror(&word.port, task) {
            return;
        }
        let word = Candidate { cost: word.cost, port: word.port.clone().low_first_if(job.low_first_in) };
        let may_reverse = is_serial
            && !is_given
            && matches!(job.rule, Rule::Block)
            && job.code.as_ref().is_some_and(|code| code.linear().is_some());
        for word in may_reverse.then(|| word.reversed()).into_iter().chain([word]) {
            for width in self.read_widths(&word.port, task) {
                self.add_framings(&word, task, width);
            }
        }
    }

    /// Whole, a step's worth, or a digit at a time.
    fn read_widths(&self, word: &Port, task: &Task) -> Vec<usize> {
        let job = &task.job;
        let serial = job.phases.iter().map(|phase| phase.gives / phase.shifts).max().unwrap_or(0);
        let step = serial * word.wires.len() / job.serial_width().max(1);
        let mut widths = vec![job.answer_bits()];
        if self.design.has_storage() && !task.is_endless() && !self.teacher.is_blind {
            let is_echoed = matches!(job.rule, Rule::AnyLength(_)) && job.answer == Some(Answer::Codeword);
            widths = if is_echoed { vec![step] } else { vec![job.answer_bits(), step, serial, job.answer_digit()] };
            widths
                .extend(self.reads.iter().map(|read| read.port.wires.len()).filter(|_| !self.options.read.is_empty()));
        }
        // Where only registers are on show, they hold the whole answer.
        let is_register = !std::ptr::eq(self.readable, &self.design.netlist.outputs[..]);
        widths.retain(|&width| {
            job.can_leave(width)
                && (width == job.answer_bits() || !is_register || !job.phases.iter().any(|it| it.is_readout))
        });
        widths.sort_unstable();
        widths.dedup();
        widths
    }

    /// Whether no port is wide enough on its own, and there are enough wires among several.
    fn may_gather(&self, task: &Task, width: usize, has_reads: bool) -> bool {
        let job = &task.job;
        let wires = |is_counted: &dyn Fn(&netlist::Signal) -> bool| -> usize {
            self.readable.iter().filter(|it| is_counted(it)).map(|it| it.wires.len()).sum()
        };
        let data = wires(&|output| output.wires.len() > 1 || !hints::is_named_flag(&output.name));
        // An encoder that has a wire for every digit is to give them all.
        let is_part = job.answer == Some(Answer::Parity)
            && job.code.as_ref().is_some_and(|code| code.size().0 * job.answer_digit() == data);
        let is_open = self.options.read.is_empty()
            && self.teacher.followed.is_none_or(|it| it.outputs_in(self.design.netlist).is_none());
        let is_spread = !has_reads || wires(&|output| output.len() == 1) >= width;
        is_open && is_spread && !is_part && width > job.answer_digit() && wires(&|_| true) >= width && !job.is_endless()
    }

    fn add_framings(&mut self, word: &Candidate, task: &Task, width: usize) {
        let netlist = self.design.netlist;
        let reads: Rc<[Candidate]> = self.reads_for(&word.port, task, width).into();
        let may_gather = self.may_gather(task, width, !reads.is_empty());
        if reads.is_empty() && !may_gather && !self.teacher.is_blind {
            return;
        }
        let mut drives = vec![Drive::constant(false); netlist.input_count()];
        for (bit, wire) in word.port.wires.iter().enumerate() {
            drives[wire.index()] = Drive { signal: Signal::Word(bit), inverted: self.given.is_word_inverted };
        }
        let mut interface = Interface {
            task: task.clone(),
            word: word.port.clone(),
            drives,
            read: Port { wires: vec![Wire(0); width], ..Port::default() },
            latency: 0,
            framing: Framing::default(),
            flags: self.given.flags.clone(),
            is_unstalled: false,
        };
        let is_first_answer = matches!(task.job.answer, None | Some(Answer::Codeword));
        let cost = word.cost + Cost::from(!is_first_answer) + reads.first().map_or(4, |read| read.cost);
        for (framing_cost, framing) in self.framings(&interface) {
            interface.framing = framing;
            let controls: Rc<[Control]> = match self.controls(&interface) {
                Ok(controls) => controls.into(),
                Err(refusal) => {
                    self.refusal.get_or_insert(refusal);
                    continue;
                }
            };
            for (wait_cost, wait) in self.waits(&interface) {
                for (ready_cost, ready) in [(0, None)].into_iter().chain(self.ready_flag().map(|flag| (1, Some(flag))))
                {
                    let mut interface = interface.framed(Framing { wait, ..framing });
                    interface.flags.extend(ready);
                    let cost = cost + framing_cost + wait_cost + ready_cost;
                    self.layouts.push(Layout {
                        cost,
                        interface,
                        controls: controls.clone(),
                        reads: reads.clone(),
                        may_gather,
                    });
                }
            }
        }
    }

    /// For a single word: the frame goes round again while the answer is awaited, or all is still.
    fn framings(&self, interface: &Interface) -> Vec<(Cost, Framing)> {
        let options = self.options;
        let is_endless = interface.task.is_endless();
        let between = if is_endless { Between::Nothing } else { Between::Restart };
        let plain = Framing {
            idle: options.idle.unwrap_or(0),
            overlap: options.overlap,
            hold: options.hold,
            between,
            ..Framing::default()
        };
        let still = Framing { idle: options.idle.unwrap_or(1), hold: options.hold || interface.is_parallel(), ..plain };
        match () {
            _ if is_endless || !self.design.has_storage() || still == plain => vec![(0, plain)],
            _ if self.teacher.is_blind => vec![(0, still)],
            _ => vec![(0, plain), (1, still)],
        }
    }

    /// Only flip-flops that the word does not reach can need time to get ready for it.
    fn waits(&self, interface: &Interface) -> Vec<(Cost, usize)> {
        let is_affected = self.design.affected_by(&interface.word.wires);
        let is_slow = || self.design.netlist.flops().iter().any(|flop| !is_affected[flop.q.index()]);
        match self.options.wait {
            None if self.teacher.has_word && self.teacher.followed.is_none() && is_slow() => {
                vec![(0, 0), (3, 1), (5, 2), (7, 3)]
            }
            wait => vec![(0, wait.unwrap_or(0))],
        }
    }

    fn ready_flag(&self) -> Option<Flag> {
        let is_open = self.teacher.has_word && self.teacher.followed.is_none();
        let is_given = self.given.flags.iter().any(|flag| flag.meaning == Meaning::Ready);
        super::flags::ready_flags(self.design, self.given).into_iter().next().filter(|_| is_open && !is_given)
    }

    fn settings(&self, task: &Task) -> Settings<'_> {
        let spec = self.teacher.spec;
        let size = task.job.code.as_ref().map(Code::size);
        Settings {
            g: spec.and_then(Spec::polynomial),
            numbers: size.into_iter().flat_map(|(n, k)| [k, n, k - 1, n - 1]).collect(),
            initial: spec
                .and_then(|spec| if let Target::Crc { crc, .. } = &spec.target { Some(&crc.init) } else { None }),
            takes_seed: matches!(task.job.rule, Rule::Recurrence(_)),
        }
    }

    fn controls(&self, interface: &Interface) -> Result<Vec<Control>> {
        let netlist = self.design.netlist;
        let task = &interface.task;
        let timing = Timing::of_cases(interface);
        let fixed = |(wire, drive)| Control { wires: vec![wire], choices: vec![(0, vec![drive])] };
        let mut controls: Vec<Control> = self.given.controls(&timing, task)?.into_iter().map(fixed).collect();
        let is_open = |wire: &Wire| {
            !self.given.is_driven[wire.index()] && !matches!(interface.drives[wire.index()].signal, Signal::Word(_))
        };
        let mut named = bit_names(netlist, &netlist.inputs);
        if let Some(followed) = self.teacher.followed {
            let claimed: Vec<usize> = named.iter().filter_map(|(_, name)| followed.input_named(name)).collect();
            for (position, (wire, name)) in named.iter().enumerate().filter(|(_, (wire, _))| is_open(wire)) {
                controls.push(Control {
                    wires: vec![*wire],
                    choices: choices::following(followed, name, position, &claimed),
                });
            }
            return Ok(controls);
        }
        let is_searched =
            |wire: &Wire| is_open(wire) && (self.is_live[wire.index()] || netlist.input_count() <= FEW_INPUTS);
        let mut is_setting = vec![false; netlist.input_count()];
        for bus in super::buses(&netlist.inputs).iter().filter(|bus| choices::is_setting(bus.name(), bus.width())) {
            let wires: Vec<Wire> = bus.wires().filter(is_open).collect();
            wires.iter().for_each(|wire| is_setting[wire.index()] = true);
            if wires.iter().any(is_searched) {
                controls
                    .push(Control { choices: choices::of_bus(bus.name(), wires.len(), &self.settings(task)), wires });
            }
        }
        // A handshake's port gets its usual level even if it leads nowhere, so that this can be held against it.
        named.retain(|(wire, name)| {
            !is_setting[wire.index()]
                && (is_searched(wire) || is_open(wire) && hints::says(name, &[READY, VALID, BUSY]))
        });
        let is_among_many = named.len() > FEW_INPUTS - 1;
        for (wire, name) in named {
            controls.push(Control {
                wires: vec![wire],
                choices: choices::of_wire(&name, &timing, task.is_endless(), is_among_many),
            });
        }
        Ok(controls)
    }
}

/// A layout, and the number of a choice for each of its controls.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::check) struct Pick {
    pub layout: usize,
    pub(super) choices: Vec<usize>,
}

/// Goes through every pick, the likeliest first. Those for a job that falls short of the role come last of all.
pub(in crate::check) struct Wirings {
    pub layouts: Vec<Layout>,
    queue: BinaryHeap<Reverse<(bool, Cost, Pick)>>,
}

impl Wirings {
    pub fn new(layouts: Vec<Layout>) -> Self {
        let mut wirings = Self { layouts, queue: BinaryHeap::new() };
        for layout in 0..wirings.layouts.len() {
            wirings.offer(Pick { layout, choices: vec![0; wirings.layouts[layout].controls.len()] });
        }
        wirings
    }

    pub(super) fn cost(&self, pick: &Pick) -> Cost {
        let layout = &self.layouts[pick.layout];
        layout.cost + layout.controls.iter().zip(&pick.choices).map(|(control, &i)| control.choices[i].0).sum::<Cost>()
    }

    fn offer(&mut self, pick: Pick) {
        let falls_short = self.layouts[pick.layout].interface.task.job.shortfall.is_some();
        self.queue.push(Reverse((falls_short, self.cost(&pick), pick)));
    }

    pub(super) fn is_empty(&self) -> bool {
        self.queue.is_empty()
    }

    /// Gives up the picks for the whole role, if any others are waiting behind them.
    pub(super) fn skip_to_shortfalls(&mut self) -> bool {
        let is_mixed = self.queue.iter().any(|it| it.0.0) && self.queue.iter().any(|it| !it.0.0);
        self.queue.retain(|it| it.0.0 || !is_mixed);
        is_mixed
    }

    /// The pick's layout, with its drives filled in.
    pub fn wired(&mut self, pick: &Pick) -> &Layout {
        let layout = &mut self.layouts[pick.layout];
        for (control, &i) in layout.controls.iter().zip(&pick.choices) {
            control
                .wires
                .iter()
                .zip(&control.choices[i].1)
                .for_each(|(wire, &drive)| layout.interface.drives[wire.index()] = drive);
        }
        layout
    }
}

impl Iterator for Wirings {
    type Item = Pick;

    fn next(&mut self) -> Option<Pick> {
        let Reverse((_, _, pick)) = self.queue.pop()?;
        // Changing only the controls from the last changed one on reaches each pick exactly once.
        for control in pick.choices.iter().rposition(|&i| i > 0).unwrap_or(0)..pick.choices.len() {
            if pick.choices[control] + 1 < self.layouts[pick.layout].controls[control].choices.len() {
                let mut next = pick.clone();
                next.choices[control] += 1;
                self.offer(next);
            }
        }
        Some(pick)
    }
}
