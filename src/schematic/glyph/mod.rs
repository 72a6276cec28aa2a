//! The symbol of each part, with the points at which wires meet it and the names that stand in for wires.

mod gates;
mod side;
mod storage;
mod unit;

pub(super) use side::{PITCH, Side};

use super::structure::{Graph, Input, Kind, Part, PartId, Pin};
use super::{Anchor, Item, Options, Point, Rect, Role, Shape, Size, Style, Tag};
use crate::circuit::Cell;
use crate::netlist::{NetId, Netlist};

const BUBBLE: i32 = 4;
const LONGEST_NAME: usize = 24;

/// How a part is turned.
#[derive(Clone, Debug, Default)]
pub(super) struct Pose {
    /// The way that digits leave it.
    pub facing: Side,
    /// Its control comes from above or from the left, and not from below or from the right.
    pub is_flipped: bool,
    /// For an adder, the side of each input and then of the output, once they are chosen.
    pub sides: Vec<Side>,
    /// How far across each input at its back stands, if they are not to be evenly spaced.
    pub spread: Vec<i32>,
    /// An adder is drawn out long, with all its inputs at its back.
    pub is_long: bool,
}

impl Pose {
    pub fn facing(facing: Side) -> Self {
        Self { facing, ..Self::default() }
    }

    /// Whether a part is an adder's circle, which a wire may meet on any side.
    pub fn is_round(&self, part: &Part) -> bool {
        part.kind == Kind::Adder && part.inputs.len() <= 3 && !self.is_long
    }

    fn control_side(&self) -> Side {
        if self.is_flipped { self.facing.across().opposite() } else { self.facing.across() }
    }
}

/// Where a wire meets a symbol.
#[derive(Clone, Copy, Debug)]
pub(super) struct Terminal {
    /// The last cell under the symbol.
    pub cell: Point,
    /// The way that leads away from the symbol.
    pub side: Side,
    /// The pixel at which the wire ends.
    pub tip: Point,
}

impl Terminal {
    /// On an edge `depth` pixels from the centre, and `offset` tracks along that edge.
    fn on(side: Side, depth: i32, offset: i32) -> Self {
        let middle = side.across().from(Point::default(), offset);
        Self { cell: side.from(middle, (depth + 7).div_euclid(PITCH)), side, tip: side.from(middle.in_pixels(), depth) }
    }

    /// The cell to which a wire runs straight, to leave room for its arrowhead.
    pub fn lead(self) -> Point {
        self.side.from(self.cell, 2)
    }

    pub fn plus(self, at: Point) -> Self {
        Self { cell: self.cell.plus(at), tip: self.tip.plus(at.in_pixels()), ..self }
    }
}

/// A part's picture, around the origin.
#[derive(Clone, Debug)]
pub(super) struct Glyph {
    pub items: Vec<Item>,
    /// One for each input of the part.
    pub inputs: Vec<Terminal>,
    pub output: Terminal,
    /// The pixels of the symbol itself.
    pub body: Rect,
    /// The cells of all its items.
    pub solid: Rect,
    /// Those, and the cells that its wires need.
    pub reach: Rect,
}

impl Glyph {
    pub fn new(graph: &Graph<'_>, id: PartId, pose: &Pose, options: &Options) -> Self {
        let part = &graph[id];
        let mut pen = Pen { graph, id, part, pose, options, items: Vec::new() };
        let (mut inputs, mut output) = pen.symbol();
        let inverts = graph.netlist.cell(part.net).is_some_and(Cell::is_inverted)
            && !(part.is_partial || part.is_port() || part.is_block());
        if inverts {
            output = pen.bubble(output);
        }
        let body = pen.bounds();
        let mut leads = Vec::new();
        for (terminal, input) in inputs.iter_mut().zip(&part.inputs) {
            if input.inverted {
                *terminal = pen.bubble(*terminal);
            }
            if input.by_name {
                pen.named_input(*terminal, input);
            } else {
                leads.push(terminal.lead());
            }
        }
        if !graph.readers[id].is_empty() {
            leads.push(output.lead());
        } else if graph.is_named[id] && !part.is_port() {
            pen.named_output(output);
        }
        // A pixel more, so that parts in neighbouring cells cannot touch halfway between two tracks.
        let solid = pen.bounds().grown(1).in_cells();
        let mut reach = leads.into_iter().fold(solid, |reach, lead| reach.union(Rect::between(lead, lead)));
        if pose.is_round(part) {
            // Its wires may yet move to other sides.
            reach = reach.union(Rect::default().grown(3 + i32::from(inverts)));
        }
        Self { items: pen.items, inputs, output, body, solid, reach }
    }
}

/// The tag of a part's wire.
pub(super) fn tag(netlist: &Netlist, part: &Part, role: Role) -> Tag {
    let net = if matches!(role, Role::Wire | Role::On | Role::Off) { part.carries } else { part.net };
    let wires = if part.is_partial || part.lines > 1 { Vec::new() } else { netlist.bits(net).to_vec() };
    Tag { role, net: netlist.name(net).into(), wires }
}

/// A name as it is printed. A long one loses its middle, and gains its net's number so that no two look alike.
pub(super) fn short_name(netlist: &Netlist, net: NetId) -> String {
    let name = netlist.name(net);
    match shortened(name) {
        short if short == name => short,
        short => format!("{short} #{}", net.0),
    }
}

pub(super) fn shortened(name: &str) -> String {
    if name.chars().nth(LONGEST_NAME).is_none() {
        return name.into();
    }
    let end: Vec<char> = name.chars().rev().take(LONGEST_NAME / 2).collect();
    name.chars().take(LONGEST_NAME / 4).chain(['…']).chain(end.into_iter().rev()).collect()
}

/// The longer a name, the smaller it is written.
fn sized(name: String) -> (String, Size) {
    let size = match name.chars().count() {
        0..=3 => Size::Large,
        4..=11 => Size::Normal,
        _ => Size::Small,
    };
    (name, size)
}

/// Text that stands just beyond a point, on this side of it.
pub(super) fn beside(point: Point, side: Side, text: String, size: Size) -> Shape {
    match side {
        Side::Left => Shape::name(point.moved(-4, 0), text, size, Anchor::End),
        Side::Right => Shape::name(point.moved(4, 0), text, size, Anchor::Start),
        _ => Shape::name(side.from(point, size.pixels() / 2 + 3), text, size, Anchor::Middle),
    }
}

struct Pen<'a> {
    graph: &'a Graph<'a>,
    id: PartId,
    part: &'a Part,
    pose: &'a Pose,
    options: &'a Options,
    items: Vec<Item>,
}

impl Pen<'_> {
    /// Draws the part, and gives the terminals of its inputs and of its output.
    fn symbol(&mut self) -> (Vec<Terminal>, Terminal) {
        match &self.part.kind {
            Kind::Input | Kind::Const(_) | Kind::Output | Kind::Tie => self.port(),
            Kind::Stage => self.stage(),
            Kind::Buffer(nets) => self.buffer(nets),
            Kind::Adder if self.pose.is_round(self.part) => self.adder(),
            Kind::Adder => self.wide_adder(),
            Kind::Logic(logic) => self.logic(*logic),
            Kind::Not | Kind::Buf => self.triangle(),
            Kind::Gate => self.worded_box("Gate"),
            Kind::Mul => self.worded_box("×"),
            Kind::IsZero => self.worded_box("= 0"),
            Kind::Switch => self.switch(),
            Kind::Scale(by) => self.multiplier(self.part.label.clone().unwrap_or(format!("×{by}"))),
            Kind::Neg => self.multiplier("−1".into()),
            Kind::Block(gates) => self.block(gates.len()),
            Kind::Unit(face) => self.unit(face),
            Kind::Ellipsis => self.ellipsis(),
        }
    }

    fn bounds(&self) -> Rect {
        self.items.iter().map(|item| item.shape.bounds()).reduce(Rect::union).unwrap_or_default()
    }

    fn add(&mut self, shape: Shape, style: Style) {
        self.add_for(self.part, Role::Part, shape, style);
    }

    fn add_for(&mut self, part: &Part, role: Role, shape: Shape, style: Style) {
        self.items.push(Item { shape, style, tag: Some(tag(self.graph.netlist, part, role)) });
    }

    /// A pixel so far ahead of the centre, and so far across.
    fn at(&self, ahead: i32, across: i32) -> Point {
        self.pose.facing.from(self.pose.facing.across().from(Point::default(), across), ahead)
    }

    fn name_of(&self, id: PartId) -> String {
        let part = &self.graph[id];
        if let Some(label) = &part.label {
            return label.clone();
        }
        match part.kind {
            Kind::Const(value) => value.to_string(),
            _ if part.is_partial => format!("{} part {}", short_name(self.graph.netlist, part.net), id.0),
            _ => short_name(self.graph.netlist, self.graph.output_name(id).unwrap_or(part.net)),
        }
    }

    fn own_name(&self) -> String {
        self.part.label.clone().unwrap_or_else(|| short_name(self.graph.netlist, self.part.net))
    }

    fn port(&mut self) -> (Vec<Terminal>, Terminal) {
        let (facing, part) = (self.pose.facing, self.part);
        let (name, size) = match part.kind {
            Kind::Tie => (self.name_of(part.inputs[0].from), Size::Small),
            Kind::Output => sized(self.own_name()),
            _ => sized(self.name_of(self.id)),
        };
        let side = if part.inputs.is_empty() { facing.opposite() } else { facing };
        self.add_for(part, Role::Label, beside(Point::default(), side, name, size), Style::PLAIN);
        (vec![Terminal::on(facing.opposite(), 0, 0); part.inputs.len()], Terminal::on(facing, 0, 0))
    }

    /// Puts a bubble on a terminal, and gives the terminal beyond it.
    fn bubble(&mut self, terminal: Terminal) -> Terminal {
        let Terminal { cell, side, tip } = terminal;
        self.add(Shape::Circle(side.from(tip, BUBBLE), BUBBLE), Style::PLAIN);
        Terminal { cell: side.from(cell, 1), side, tip: side.from(tip, 2 * BUBBLE) }
    }

    /// What is written at an input that is read by name.
    fn label(&self, input: &Input) -> (String, Size) {
        let (name, source) = (self.name_of(input.from), &self.graph[input.from]);
        let says = |words: &[&str]| words.iter().any(|word| name.to_lowercase().contains(word));
        let text = match input.pin {
            Pin::Enable if !name.to_lowercase().starts_with("en") => format!("en: {name}"),
            Pin::Set => format!("set: {name}"),
            Pin::Clear if !says(&["clear", "clr", "rst", "reset"]) => format!("clear: {name}"),
            _ => name,
        };
        let is_word =
            source.kind == Kind::Input && !source.is_control && input.is_data() && self.part.inputs.len() <= 3;
        if is_word { sized(text) } else { (text, Size::Small) }
    }

    fn named_input(&mut self, terminal: Terminal, input: &Input) {
        let ((text, size), source) = (self.label(input), &self.graph[input.from]);
        let start = terminal.side.from(terminal.tip, if size != Size::Small { 36 } else { 22 });
        let style = if input.is_data() && !source.is_control { Style::PLAIN } else { Style::PLAIN.dashed() };
        self.add_for(source, Role::Wire, Shape::Arrow(vec![start, terminal.tip]), style);
        let mut label = beside(start, terminal.side, text, size);
        // An enable and a clear stand close together under a stage, so their names run apart.
        if let Shape::Text(text) = &mut label
            && self.part.is_storage()
            && text.anchor == Anchor::Middle
            && start.x != 0
        {
            (text.anchor, text.at.x) = (if start.x < 0 { Anchor::End } else { Anchor::Start }, start.x / 2);
        }
        self.add_for(source, Role::Label, label, Style::PLAIN);
    }

    fn named_output(&mut self, terminal: Terminal) {
        let end = terminal.side.from(terminal.tip, 24);
        self.add_for(self.part, Role::Wire, Shape::Arrow(vec![terminal.tip, end]), Style::PLAIN);
        self.add_for(
            self.part,
            Role::Label,
            beside(end, terminal.side, self.name_of(self.id), Size::Small),
            Style::PLAIN,
        );
    }
}
