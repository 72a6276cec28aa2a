//! Every small change to a design, the likeliest first.

use crate::algebra::Symbol;
use crate::circuit::{Cell, Logic};
use crate::diagnostic::Place;
use crate::netlist::{NetId, Netlist, Wire};

const KINDS: [Logic; 6] = [Logic::Xor, Logic::And, Logic::Or, Logic::Xnor, Logic::Nand, Logic::Nor];

/// A net, or its inverse.
pub(super) type Literal = (NetId, bool);

/// What an edit is to a person. A pin counts a cell's inputs as [`Cell::inputs`] does.
#[derive(Clone, Copy, Debug)]
pub(super) enum Change {
    /// Another kind of cell, or another constant in it.
    Cell,
    SwapArms,
    /// A drawing's XOR gate that tests for exactly one 1 is made to add.
    OddParity,
    Invert {
        pin: Option<usize>,
    },
    Remove {
        pin: usize,
    },
    Rewire {
        pin: usize,
        to: NetId,
    },
    AddInput(Literal),
    /// A new gate, on one pin or on the whole net.
    Insert {
        pin: Option<usize>,
        gate: Logic,
        with: Literal,
    },
    Delay {
        pin: Option<usize>,
    },
    Control {
        is_clear: bool,
        with: Literal,
    },
    Switch {
        select: Literal,
        other: NetId,
    },
}

impl Change {
    pub fn pin(self) -> Option<usize> {
        match self {
            Self::Invert { pin } | Self::Insert { pin, .. } | Self::Delay { pin } => pin,
            Self::Remove { pin } | Self::Rewire { pin, .. } => Some(pin),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Edit {
    pub net: NetId,
    pub cell: Cell<NetId>,
    /// New cells, numbered on from the design's nets.
    pub added: Vec<Cell<NetId>>,
    pub change: Change,
}

pub(super) struct Editor<'a> {
    netlist: &'a Netlist,
    /// The cells that can affect the answer, those with few inputs first.
    sites: Vec<(NetId, &'a Cell<NetId>)>,
    /// Nets that affect nothing come first: one of those is likely what a wire was meant to come from.
    sources: Vec<NetId>,
    ports: Vec<NetId>,
}

fn with_pin(cell: &Cell<NetId>, pin: usize, to: NetId) -> Cell<NetId> {
    let mut pins = 0..;
    cell.map(|&net| if pins.next() == Some(pin) { to } else { net })
}

fn literals(nets: &[NetId]) -> impl Iterator<Item = Literal> + Clone {
    nets.iter().flat_map(|&net| [(net, false), (net, true)])
}

impl<'a> Editor<'a> {
    pub fn new(netlist: &'a Netlist, read: &[Wire]) -> Self {
        let mut is_live = vec![false; netlist.nets().len()];
        let mut stack: Vec<NetId> = read.iter().map(|&wire| netlist.source(wire)).collect();
        while let Some(net) = stack.pop() {
            if !std::mem::replace(&mut is_live[net.index()], true) {
                stack.extend(netlist.cell(net).into_iter().flat_map(Cell::inputs));
            }
        }
        let live = netlist.nets().filter(|net| is_live[net.index()]);
        let mut sites: Vec<_> = live.filter_map(|net| Some((net, netlist.cell(net)?))).collect();
        sites.sort_by_key(|(_, cell)| cell.inputs().count().max(4));
        let mut sources: Vec<NetId> = netlist.nets().collect();
        sources.sort_by_key(|net| is_live[net.index()]);
        Self { netlist, sites, sources, ports: netlist.nets().filter(|&net| netlist.cell(net).is_none()).collect() }
    }

    fn new_net(&self, i: usize) -> NetId {
        NetId((self.netlist.nets().len() + i) as u32)
    }

    fn pins(&self) -> impl Iterator<Item = (NetId, &'a Cell<NetId>, usize, NetId)> + Clone {
        self.sites.iter().flat_map(|&(net, cell)| {
            cell.inputs().copied().enumerate().map(move |(pin, from)| (net, cell, pin, from)).collect::<Vec<_>>()
        })
    }

    /// The net that carries a literal, with the inverter that it may need as the first new cell.
    fn carry(&self, (net, inverted): Literal) -> (NetId, Vec<Cell<NetId>>) {
        if inverted { (self.new_net(0), vec![Cell::Not(net)]) } else { (net, Vec::new()) }
    }

    /// Puts the cell that `around` makes of a signal on one pin, or on the whole net.
    fn insert(
        &self,
        net: NetId,
        pin: Option<usize>,
        mut added: Vec<Cell<NetId>>,
        change: Change,
        around: impl Fn(NetId) -> Cell<NetId>,
    ) -> Option<Edit> {
        let (cell, new) = (self.netlist.cell(net)?, self.new_net(added.len()));
        let (cell, inner) = match pin {
            Some(pin) => (with_pin(cell, pin, new), around(*cell.inputs().nth(pin)?)),
            None => (around(new), cell.clone()),
        };
        added.push(inner);
        Some(Edit { net, cell, added, change })
    }

    fn other_cells(&self, cell: &Cell<NetId>) -> Vec<Cell<NetId>> {
        const FACTORS: Symbol = 32;
        let order = self.netlist.circuit().field.order();
        let mut cells = match *cell {
            Cell::Logic(_, ref inputs) => KINDS.map(|kind| Cell::Logic(kind, inputs.clone())).to_vec(),
            Cell::Not(a) | Cell::Neg(a) => vec![Cell::Buf(a)],
            Cell::Buf(a) => vec![Cell::Not(a), Cell::Neg(a)],
            Cell::Const(value) => vec![Cell::Const(value ^ 1)],
            Cell::Scale { of, .. } => (0..order.min(FACTORS)).map(|by| Cell::Scale { of, by }).collect(),
            Cell::Delay { d, stages } => [stages - 1, stages + 1].map(|stages| Cell::Delay { d, stages }).to_vec(),
            _ => Vec::new(),
        };
        cells.retain(|other| other != cell && !matches!(other, Cell::Delay { stages: 0, .. }));
        cells
    }

    /// The changes that bring in no other net.
    pub fn small_changes(&self) -> impl Iterator<Item = Edit> {
        let plain = |net, cell, change| Edit { net, cell, added: Vec::new(), change };
        let kinds = self.sites.iter().flat_map(move |&(net, cell)| {
            self.other_cells(cell).into_iter().map(move |other| plain(net, other, Change::Cell))
        });
        let arms = self.sites.iter().filter_map(move |&(net, cell)| match *cell {
            Cell::Mux { select, on, off } => Some(plain(net, Cell::Mux { select, on: off, off: on }, Change::SwapArms)),
            _ => None,
        });
        let inverters =
            self.places().filter_map(|(net, pin)| self.insert(net, pin, Vec::new(), Change::Invert { pin }, Cell::Not));
        let removals = self.pins().filter_map(move |(net, cell, pin, _)| {
            let rest = |inputs: &[NetId]| [&inputs[..pin], &inputs[pin + 1..]].concat();
            let cell = match *cell {
                Cell::Logic(kind, ref inputs) if inputs.len() > 1 => Cell::Logic(kind, rest(inputs)),
                Cell::Add(ref inputs) if inputs.len() > 1 => Cell::Add(rest(inputs)),
                Cell::Dff { d, init, enable: Some(_), clear } if pin == 1 => Cell::Dff { d, init, enable: None, clear },
                Cell::Dff { d, init, enable, .. } if pin > 0 => Cell::Dff { d, init, enable, clear: None },
                _ => return None,
            };
            Some(plain(net, cell, Change::Remove { pin }))
        });
        let storage = self.sites.iter().flat_map(move |&(net, cell)| {
            match *cell {
                Cell::Dff { d, init, enable, clear } => {
                    vec![Cell::Buf(d), Cell::Dff { d, init: init ^ 1, enable, clear }]
                }
                _ => Vec::new(),
            }
            .into_iter()
            .map(move |other| plain(net, other, Change::Cell))
        });
        kinds.chain(arms).chain(inverters).chain(removals).chain(storage)
    }

    /// Each gate's whole net, and then each pin.
    fn places(&self) -> impl Iterator<Item = (NetId, Option<usize>)> + Clone {
        let nets = self.sites.iter().filter(|(_, cell)| !cell.is_storage()).map(|&(net, _)| (net, None));
        nets.chain(self.pins().map(|(net, _, pin, _)| (net, Some(pin))))
    }

    fn gates(&self, gate: Logic, with: impl Iterator<Item = Literal>) -> impl Iterator<Item = Edit> {
        with.flat_map(move |with| {
            self.places().filter_map(move |(net, pin)| {
                let (other, added) = self.carry(with);
                self.insert(net, pin, added, Change::Insert { pin, gate, with }, |own| {
                    Cell::Logic(gate, vec![own, other])
                })
            })
        })
    }

    fn added_inputs(&self, with: impl Iterator<Item = Literal>) -> impl Iterator<Item = Edit> {
        with.flat_map(move |with| {
            self.sites.iter().flat_map(move |&(net, cell)| {
                let (other, added) = self.carry(with);
                let gates =
                    |kinds: &[Logic], own| kinds.iter().map(|&kind| Cell::Logic(kind, vec![own, other])).collect();
                let cells: Vec<(Cell<NetId>, Change)> = match *cell {
                    Cell::Dff { d, init, enable, clear } => {
                        let control = |is_clear| Change::Control { is_clear, with };
                        let enabled = enable
                            .is_none()
                            .then_some((Cell::Dff { d, init, enable: Some(other), clear }, control(false)));
                        let cleared = clear
                            .is_none()
                            .then_some((Cell::Dff { d, init, enable, clear: Some(other) }, control(true)));
                        enabled.into_iter().chain(cleared).collect()
                    }
                    _ => match *cell {
                        Cell::Logic(kind, ref inputs) => vec![Cell::Logic(kind, [&inputs[..], &[other]].concat())],
                        Cell::Add(ref inputs) => vec![Cell::Add([&inputs[..], &[other]].concat())],
                        Cell::Buf(own) => gates(&KINDS[..3], own),
                        Cell::Not(own) => gates(&KINDS[3..], own),
                        Cell::Const(_) => vec![Cell::Buf(other)],
                        _ => Vec::new(),
                    }
                    .into_iter()
                    .map(|cell| (cell, Change::AddInput(with)))
                    .collect(),
                };
                cells.into_iter().map(move |(cell, change)| Edit { net, cell, added: added.clone(), change })
            })
        })
    }

    /// The pins of the cells that have few, or of those that have many.
    fn rewired(&self, is_narrow: bool) -> impl Iterator<Item = Edit> {
        self.sources.iter().flat_map(move |&to| {
            let pins =
                self.pins().filter(move |&(_, cell, _, from)| from != to && (cell.inputs().count() <= 4) == is_narrow);
            pins.map(move |(net, cell, pin, _)| Edit {
                net,
                cell: with_pin(cell, pin, to),
                added: Vec::new(),
                change: Change::Rewire { pin, to },
            })
        })
    }

    /// Such a gate is several cells in one place, of which the last is an AND.
    fn odd_parities(&self) -> impl Iterator<Item = Edit> {
        let part = |net: NetId| match &self.netlist.definition(net)?.place {
            Place::Part(part) if part.contains("XOR Gate") => Some(part),
            _ => None,
        };
        self.sites.iter().filter(|(_, cell)| matches!(cell, Cell::Logic(Logic::And, _))).filter_map(move |&(net, _)| {
            let own = Some(part(net)?);
            let inside = self.sites.iter().filter(|(other, _)| part(*other) == own);
            let mut inputs: Vec<NetId> =
                inside.flat_map(|(_, cell)| cell.inputs().copied()).filter(|&input| part(input) != own).collect();
            inputs.sort_unstable();
            inputs.dedup();
            Some(Edit { net, cell: Cell::Logic(Logic::Xor, inputs), added: Vec::new(), change: Change::OddParity })
        })
    }

    pub fn adders(&self) -> impl Iterator<Item = Edit> {
        self.gates(Logic::Xor, self.sources.iter().map(|&net| (net, false)))
    }

    pub fn gated_by_ports(&self) -> impl Iterator<Item = Edit> {
        self.gates(Logic::And, literals(&self.ports))
    }

    pub fn all(&self) -> impl Iterator<Item = Edit> {
        let delayed =
            self.places().filter_map(|(net, pin)| self.insert(net, pin, Vec::new(), Change::Delay { pin }, Cell::dff));
        let switches = literals(&self.ports).flat_map(move |select| {
            let pairs = self.sites.iter().flat_map(|&(net, _)| self.sources.iter().map(move |&other| (net, other)));
            pairs.filter_map(move |(net, other)| {
                let around = |own| {
                    let (on, off) = if select.1 { (own, other) } else { (other, own) };
                    Cell::Mux { select: select.0, on, off }
                };
                let is_bare = matches!(self.netlist.cell(net), Some(Cell::Buf(_)));
                is_bare.then(|| self.insert(net, None, Vec::new(), Change::Switch { select, other }, around))?
            })
        });
        self.odd_parities()
            .chain(self.small_changes())
            .chain(self.rewired(true))
            .chain(self.added_inputs(self.sources.iter().map(|&net| (net, false))))
            .chain(self.adders())
            .chain(self.added_inputs(self.ports.iter().map(|&net| (net, true))))
            .chain(self.gated_by_ports())
            .chain(delayed)
            .chain(self.rewired(false))
            .chain(switches)
            .chain(self.gates(Logic::And, literals(&self.sources)))
    }
}
