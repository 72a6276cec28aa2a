//! The parts of a figure and what each reads, before any of them has a place.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use crate::algebra::Symbol;
use crate::circuit::{Cell, Logic};
use crate::netlist::{NetId, Netlist};

/// A part, and the one wire that it drives. Net i starts as part i.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct PartId(pub u32);

impl PartId {
    pub fn of(net: NetId) -> Self {
        Self(net.0)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct PerPart<T>(pub Vec<T>);

impl<T> Index<PartId> for PerPart<T> {
    type Output = T;

    fn index(&self, part: PartId) -> &T {
        &self.0[part.0 as usize]
    }
}

impl<T> IndexMut<PartId> for PerPart<T> {
    fn index_mut(&mut self, part: PartId) -> &mut T {
        &mut self.0[part.0 as usize]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Input,
    Output,
    /// Names a wire for the parts that read it by name.
    Tie,
    Const(Symbol),
    Stage,
    /// Touching cells: a delay, or a long run of stages with nothing between them.
    Buffer(Vec<NetId>),
    Adder,
    Logic(Logic),
    Not,
    Buf,
    /// The textbook's gate, which passes its input while a control is on.
    Gate,
    Switch,
    Scale(Symbol),
    Neg,
    Mul,
    IsZero,
    /// A box that stands for the gates that work for one net.
    Block(Vec<NetId>),
    /// A block in a diagram of buses.
    Unit(Rc<Face>),
    /// Stands for any number of stages in the general figure.
    Ellipsis,
}

/// What is written on a unit, and the nets that it stands for.
#[derive(Debug, PartialEq)]
pub(crate) struct Face {
    pub title: String,
    pub note: String,
    pub registers: Vec<(String, Vec<NetId>)>,
    /// In a register's row.
    pub most_cells: usize,
    pub nets: Vec<NetId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pin {
    Data,
    On,
    Off,
    Control,
    Enable,
    Clear,
    /// Loads a 1.
    Set,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Input {
    pub from: PartId,
    pub pin: Pin,
    /// Drawn with a bubble.
    pub inverted: bool,
    /// Drawn as a short arrow from the source's name, with no wire to it.
    pub by_name: bool,
    /// It closes a loop of units, so it has no say in their order.
    pub returns: bool,
    /// It takes several nets.
    pub is_bus: bool,
}

impl Input {
    pub fn wire(from: PartId) -> Self {
        Self { from, pin: Pin::Data, inverted: false, by_name: false, returns: false, is_bus: false }
    }

    pub fn is_data(&self) -> bool {
        matches!(self.pin, Pin::Data | Pin::On | Pin::Off)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub net: NetId,
    /// The net on its wire. That is its own, but for a stage with an asynchronous clear.
    pub carries: NetId,
    pub kind: Kind,
    /// What it is called, in place of its net's name.
    pub label: Option<String>,
    /// How many nets its wire stands for. Several are a bus.
    pub lines: usize,
    /// The first is the one that enters from behind.
    pub inputs: Vec<Input>,
    /// One of the adders that a long sum is strung out as, short of the last. Its wire is no net.
    pub is_partial: bool,
    pub is_marked: bool,
    /// Whether digits pass through it along a line, as through the parts between the stages of a register.
    pub is_inline: bool,
    /// It steers the circuit and carries no digits: a control input, or a counter that no digit reaches.
    pub is_control: bool,
    /// False once it has become a bubble, a name or the inside of a box.
    pub is_drawn: bool,
}

impl Part {
    pub fn new(net: NetId, kind: Kind, inputs: Vec<Input>) -> Self {
        let is_inline = matches!(kind, Kind::Adder | Kind::Gate | Kind::Switch | Kind::Scale(_) | Kind::Neg);
        Self {
            net,
            carries: net,
            kind,
            label: None,
            lines: 1,
            inputs,
            is_inline,
            is_partial: false,
            is_marked: false,
            is_control: false,
            is_drawn: true,
        }
    }

    pub fn is_storage(&self) -> bool {
        matches!(self.kind, Kind::Stage | Kind::Buffer(_) | Kind::Ellipsis)
    }

    /// Whether it is a box that hides gates.
    pub fn is_block(&self) -> bool {
        matches!(self.kind, Kind::Block(_) | Kind::Unit(_))
    }

    /// The nets that its symbol stands for.
    pub fn nets(&self) -> Vec<NetId> {
        match &self.kind {
            Kind::Buffer(nets) | Kind::Block(nets) => nets.clone(),
            Kind::Unit(face) => face.nets.clone(),
            _ => vec![self.net, self.carries],
        }
    }

    pub fn is_port(&self) -> bool {
        matches!(self.kind, Kind::Input | Kind::Output | Kind::Tie | Kind::Const(_))
    }

    /// The sources that a wire joins it to.
    pub fn wired(&self) -> impl Iterator<Item = PartId> {
        self.inputs.iter().filter(|input| !input.by_name).map(|input| input.from)
    }

    pub fn wired_data(&self) -> impl Iterator<Item = PartId> {
        self.inputs.iter().filter(|input| !input.by_name && input.is_data()).map(|input| input.from)
    }

    /// Makes the data input from `source` the one that enters from behind.
    pub fn lead_with(&mut self, source: PartId) {
        if let Some(i) = self.inputs.iter().position(|input| input.from == source && input.is_data()) {
            self.inputs[..=i].rotate_right(1);
        }
    }
}

#[derive(Clone)]
pub(crate) struct Graph<'a> {
    pub netlist: &'a Netlist,
    pub parts: PerPart<Part>,
    /// The parts that a wire from each part goes to, once for each input.
    pub readers: PerPart<Vec<PartId>>,
    /// Whether any part reads it by name.
    pub is_named: PerPart<bool>,
}

impl<'a> Graph<'a> {
    /// A part for each net and each output, wired as the netlist has them.
    pub fn new(netlist: &'a Netlist, marked: &[NetId]) -> Self {
        let mut parts = PerPart(netlist.nets().map(|net| part(netlist, net)).collect());
        for &net in marked {
            parts[PartId::of(net)].is_marked = true;
        }
        for &net in netlist.outputs.iter().flat_map(|output| &output.nets) {
            parts.0.push(Part::new(net, Kind::Output, vec![Input::wire(PartId::of(net))]));
        }
        Self::of_parts(netlist, parts.0)
    }

    /// Only some nets and what they read, as far back as the nets that are foreign, which become inputs.
    pub fn excerpt(
        netlist: &'a Netlist,
        mut kept: Vec<NetId>,
        outputs: &[NetId],
        is_foreign: impl Fn(NetId) -> bool,
    ) -> Self {
        let absent = |net| Part { is_drawn: false, ..Part::new(net, Kind::Input, Vec::new()) };
        let mut parts: Vec<Part> = netlist.nets().map(absent).collect();
        kept.extend(outputs);
        while let Some(net) = kept.pop() {
            if !std::mem::replace(&mut parts[net.index()].is_drawn, true) && !is_foreign(net) {
                parts[net.index()] = part(netlist, net);
                kept.extend(netlist.cell(net).into_iter().flat_map(Cell::inputs));
            }
        }
        parts.extend(outputs.iter().map(|&net| Part::new(net, Kind::Output, vec![Input::wire(PartId::of(net))])));
        Self::of_parts(netlist, parts)
    }

    pub fn of_parts(netlist: &'a Netlist, parts: Vec<Part>) -> Self {
        let mut graph =
            Self { netlist, parts: PerPart(parts), readers: PerPart(Vec::new()), is_named: PerPart(Vec::new()) };
        graph.relink();
        graph
    }

    /// The parts that are drawn.
    pub fn ids(&self) -> Vec<PartId> {
        (0..self.parts.0.len() as u32).map(PartId).filter(|&id| self[id].is_drawn).collect()
    }

    pub fn each<T: Clone>(&self, value: T) -> PerPart<T> {
        PerPart(vec![value; self.parts.0.len()])
    }

    /// Adds a part that nothing reads yet.
    pub fn push(&mut self, part: Part) -> PartId {
        let id = PartId(self.parts.0.len() as u32);
        for source in part.wired() {
            self.readers[source].push(id);
        }
        self.parts.0.push(part);
        self.readers.0.push(Vec::new());
        self.is_named.0.push(false);
        id
    }

    /// Brings `readers` and `is_named` up to date with the parts' inputs.
    pub fn relink(&mut self) {
        (self.readers, self.is_named) = (self.each(Vec::new()), self.each(false));
        for id in self.ids() {
            for input in &self.parts[id].inputs {
                if input.by_name {
                    self.is_named[input.from] = true;
                } else {
                    self.readers[input.from].push(id);
                }
            }
        }
    }

    /// Whether its wire goes to one part alone, outputs aside.
    pub fn is_private(&self, id: PartId) -> bool {
        self.readers[id].iter().filter(|&&reader| !self[reader].is_port()).take(2).count() < 2
    }

    /// The parts that are drawn: those that store or read nothing, then each gate after all that it reads.
    pub fn in_order(&self) -> Vec<PartId> {
        let (ids, mut waiting, mut readers) = (self.ids(), self.each(0), self.each(Vec::new()));
        for &id in ids.iter().filter(|&&id| !self[id].is_storage()) {
            for input in self[id].inputs.iter().filter(|input| self[input.from].is_drawn) {
                waiting[id] += 1;
                readers[input.from].push(id);
            }
        }
        let mut order: Vec<PartId> = ids.into_iter().filter(|&id| waiting[id] == 0).collect();
        let mut done = 0;
        while let Some(&id) = order.get(done) {
            for &reader in &readers[id] {
                waiting[reader] -= 1;
                order.extend((waiting[reader] == 0).then_some(reader));
            }
            done += 1;
        }
        order
    }
}

impl Index<PartId> for Graph<'_> {
    type Output = Part;

    fn index(&self, id: PartId) -> &Part {
        &self.parts[id]
    }
}

impl IndexMut<PartId> for Graph<'_> {
    fn index_mut(&mut self, id: PartId) -> &mut Part {
        &mut self.parts[id]
    }
}

/// A net's part, just as its cell says.
pub(crate) fn part(netlist: &Netlist, net: NetId) -> Part {
    let Some(cell) = netlist.cell(net) else { return Part::new(net, Kind::Input, Vec::new()) };
    let (kind, pins): (Kind, &[Pin]) = match cell {
        Cell::Logic(Logic::Xor | Logic::Xnor, _) | Cell::Add(_) => (Kind::Adder, &[]),
        Cell::Logic(logic, _) => (Kind::Logic(*logic), &[]),
        Cell::Not(_) => (Kind::Not, &[]),
        Cell::Buf(_) => (Kind::Buf, &[]),
        Cell::Const(value) => (Kind::Const(*value), &[]),
        Cell::Mux { .. } => (Kind::Switch, &[Pin::Control, Pin::On, Pin::Off]),
        Cell::Dff { enable: None, .. } => (Kind::Stage, &[Pin::Data, Pin::Clear]),
        Cell::Dff { .. } => (Kind::Stage, &[Pin::Data, Pin::Enable, Pin::Clear]),
        Cell::Delay { .. } => (Kind::Buffer(vec![net]), &[]),
        Cell::Neg(_) => (Kind::Neg, &[]),
        Cell::Scale { by, .. } => (Kind::Scale(*by), &[]),
        Cell::Gate { .. } => (Kind::Gate, &[Pin::Data, Pin::Control]),
        Cell::Mul(..) => (Kind::Mul, &[]),
        Cell::IsZero(_) => (Kind::IsZero, &[]),
    };
    let pins = pins.iter().copied().chain(std::iter::repeat(Pin::Data));
    let inputs = cell.inputs().zip(pins).map(|(&from, pin)| Input { pin, ..Input::wire(PartId::of(from)) });
    let mut inputs: Vec<Input> = inputs.collect();
    inputs.sort_by_key(|input| !input.is_data());
    Part::new(net, kind, inputs)
}
