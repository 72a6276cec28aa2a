//! The symbols of stages and buffers.

use super::{PITCH, Pen, Side, Terminal, beside, short_name, sized};
use crate::diagnostic::grouped;
use crate::netlist::{NetId, Netlist, Wire};
use crate::schematic::{Anchor, Item, Options, Point, Rect, Role, Shape, Size, Style, Tag};

/// A longer buffer shows a few cells at each end, and dots between them.
const MOST_CELLS: usize = 24;
const END_CELLS: usize = 7;
/// With values, what a stage held before the shift stands this far above its middle, and what it holds now below.
const WAS: i32 = -11;
const HELD: i32 = 7;
const MOST_CELLS_IN_FULL: usize = 512;

/// A row of touching cells around the origin, one for each stage of these nets. The first item is its frame.
pub(super) fn cells(netlist: &Netlist, nets: &[NetId], most: usize, options: &Options) -> (Vec<Item>, usize) {
    let stages = |&net: &NetId| {
        let (wires, width) = (netlist.stages(net), netlist.bits(net).len());
        let (count, first) = (wires.len() / width, wires.into_iter().next().map_or(0, |wire| wire.0));
        (0..count).map(move |i| (net, first + (i * width) as u32, width as u32))
    };
    let count: usize = nets.iter().map(|net| stages(net).len()).sum();
    let mut shown: Vec<_> = nets.iter().flat_map(stages).take(MOST_CELLS_IN_FULL).map(Some).collect();
    if count > most {
        let kept = END_CELLS.min(most / 2 - 1);
        let end: Vec<_> = nets.iter().flat_map(stages).rev().take(kept).map(Some).collect();
        shown.splice(kept.., [None, None].into_iter().chain(end.into_iter().rev()));
    }
    let widest = (netlist.circuit().field.order() - 1).to_string();
    let width = (Size::Normal.width(&widest) + 10).max(24) / 2 * 2;
    let frame = Rect::around(Point::default(), width * shown.len() as i32 / 2, if options.values { 20 } else { 15 });
    let tag = |role, net, wires| Some(Tag { role, net: netlist.name(net).into(), wires });
    let last = nets[nets.len() - 1];
    let mut items =
        vec![Item { shape: Shape::Box(frame), style: Style::PLAIN, tag: tag(Role::Part, last, Vec::new()) }];
    for (i, cell) in shown.iter().enumerate() {
        let left = Point::new(frame.left + i as i32 * width, 0);
        if cell.is_none() && shown[i - 1].is_none() {
            let shape = Shape::text(left.moved(0, -4), "…", Size::Large, Anchor::Middle);
            items.push(Item { shape, style: Style::PLAIN, tag: tag(Role::Part, last, Vec::new()) });
        } else if i > 0 {
            let shape = Shape::Line(vec![left.moved(0, frame.top), left.moved(0, frame.bottom)]);
            items.push(Item { shape, style: Style::FAINT, tag: tag(Role::Part, last, Vec::new()) });
        }
        if let Some((net, first, bits)) = cell.filter(|_| options.values) {
            for (role, y, size, style) in
                [(Role::Was, WAS, Size::Small, Style::FAINT), (Role::Held, HELD, Size::Normal, Style::PLAIN)]
            {
                let shape = Shape::text(left.moved(width / 2, y), "0", size, Anchor::Middle);
                let wires = (first..first + bits).map(Wire).collect();
                items.push(Item { shape, style: style.hidden(), tag: tag(role, net, wires) });
            }
        }
    }
    (items, count)
}

impl Pen<'_> {
    pub(super) fn stage(&mut self) -> (Vec<Terminal>, Terminal) {
        let (centre, (name, size)) = (Point::default(), sized(self.own_name()));
        let size = if self.part.label.is_some() { Size::Large } else { size };
        let was = format!("was {}", (1_u64 << self.graph.netlist.bits(self.part.net).len()) - 1);
        let inner_name = Shape::name(centre, name.clone(), size, Anchor::Middle);
        let holding = |width: i32| (width / (2 * PITCH) + 1).max(2) * PITCH;
        let for_name = holding(inner_name.bounds().width() + 4);
        let for_digits = holding(Size::Small.width(&was));
        let is_level = self.pose.facing.is_level();
        let half = match (self.options.values, is_level) {
            (false, _) => for_name,
            (true, true) => for_name.max(for_digits),
            (true, false) => for_digits,
        };
        let body = Rect::around(centre, half, 20);
        self.add(Shape::Box(body), Style::PLAIN);
        if self.options.values {
            let side = if is_level { Side::Up } else { Side::Left };
            let size = if size == Size::Large { Size::Normal } else { size };
            self.add(beside(side.from(centre, side.edge(body) + 1), side, name, size), Style::PLAIN);
            let before = Shape::text(centre.moved(0, WAS), was, Size::Small, Anchor::Middle);
            self.add_for(self.part, Role::Was, before, Style::FAINT.hidden());
            let digit = Shape::text(centre.moved(0, HELD), "0", Size::Large, Anchor::Middle);
            self.add_for(self.part, Role::Held, digit, Style::PLAIN.hidden());
        } else {
            self.add(inner_name, Style::PLAIN);
        }
        self.storage_terminals(body)
    }

    pub(super) fn buffer(&mut self, nets: &[NetId]) -> (Vec<Terminal>, Terminal) {
        let netlist = self.graph.netlist;
        let (items, count) = cells(netlist, nets, self.most_cells(), self.options);
        let body = items[0].shape.bounds();
        self.items.extend(items);
        let last = short_name(netlist, self.part.net);
        let name = match nets {
            _ if self.part.label.is_some() => self.own_name(),
            [_] if count == 1 => last,
            [_] => format!("{last}, {} stages", grouped(count)),
            _ => format!("{} … {last}", short_name(netlist, nets[0])),
        };
        let side = if self.pose.facing.is_level() { Side::Up } else { Side::Left };
        self.add(beside(side.from(Point::default(), side.edge(body) + 1), side, name, Size::Normal), Style::PLAIN);
        self.storage_terminals(body)
    }

    /// The general figure's buffer has no length, so it has dots.
    fn most_cells(&self) -> usize {
        match self.part.label {
            Some(_) => 10,
            None if self.options.full => MOST_CELLS_IN_FULL,
            None => MOST_CELLS,
        }
    }

    pub(super) fn ellipsis(&mut self) -> (Vec<Terminal>, Terminal) {
        [-10, 0, 10].into_iter().for_each(|ahead| self.add(Shape::Dot(self.at(ahead, 0)), Style::PLAIN));
        self.storage_terminals(Rect::around(Point::default(), 20, 20))
    }

    fn storage_terminals(&self, body: Rect) -> (Vec<Terminal>, Terminal) {
        let on = |side: Side, offset| Terminal::on(side, side.edge(body), offset);
        let offsets = [&[][..], &[0], &[-1, 1]][self.part.inputs.len() - 1];
        let controls = offsets.iter().map(|&offset| on(self.pose.facing.across(), offset));
        ([on(self.pose.facing.opposite(), 0)].into_iter().chain(controls).collect(), on(self.pose.facing, 0))
    }
}
