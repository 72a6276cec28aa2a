//! The symbols of stages and buffers.

use super::{PITCH, Pen, Side, Terminal, beside, short_name, sized};
use crate::diagnostic::grouped;
use crate::netlist::{NetId, Netlist, Wire};
use crate::schematic::{Anchor, Item, Options, Point, Rect, Role, Shape, Size, Style, Tag};

/// A longer buffer shows this many cells at each end, and dots between them.
pub(crate) const MOST_CELLS: usize = 24;
const END_CELLS: usize = 7;
const MOST_CELLS_IN_FULL: usize = 512;

/// A row of touching cells around the origin, one for each stage of these nets. The first item is its frame.
pub(crate) fn cells(netlist: &Netlist, nets: &[NetId], options: &Options) -> (Vec<Item>, usize) {
    let stages = |&net: &NetId| {
        let (wires, width) = (netlist.stages(net), netlist.bits(net).len());
        let (count, first) = (wires.len() / width, wires.into_iter().next().map_or(0, |wire| wire.0));
        (0..count).map(move |i| (net, first + (i * width) as u32, width as u32))
    };
    let count: usize = nets.iter().map(|net| stages(net).len()).sum();
    let mut shown: Vec<_> = nets.iter().flat_map(stages).take(MOST_CELLS_IN_FULL).map(Some).collect();
    if count > if options.full { MOST_CELLS_IN_FULL } else { MOST_CELLS } {
        let end: Vec<_> = nets.iter().flat_map(stages).rev().take(END_CELLS).map(Some).collect();
        shown.splice(END_CELLS.., [None, None].into_iter().chain(end.into_iter().rev()));
    }
    let widest = (netlist.circuit().field.order() - 1).to_string();
    let width = (Size::Normal.width(&widest) + 10).max(24) / 2 * 2;
    let frame = Rect::around(Point::default(), width * shown.len() as i32 / 2, 15);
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
            let shape = Shape::text(left.moved(width / 2, 0), "0", Size::Normal, Anchor::Middle);
            let wires = (first..first + bits).map(Wire).collect();
            items.push(Item { shape, style: Style::PLAIN.hidden(), tag: tag(Role::Held, net, wires) });
        }
    }
    (items, count)
}

impl Pen<'_> {
    pub(super) fn stage(&mut self) -> (Vec<Terminal>, Terminal) {
        let (centre, (name, size)) = (Point::default(), sized(short_name(self.graph.netlist, self.part.net)));
        let inner_name = Shape::name(centre, name.clone(), size, Anchor::Middle);
        let half = ((inner_name.bounds().width() + 4) / (2 * PITCH) + 1).max(2) * PITCH;
        let is_level = self.pose.facing.is_level();
        let body = Rect::around(centre, if self.options.values && !is_level { 20 } else { half }, 20);
        self.add(Shape::Box(body), Style::PLAIN);
        if self.options.values {
            let side = if is_level { Side::Up } else { Side::Left };
            let size = if size == Size::Large { Size::Normal } else { size };
            self.add(beside(side.from(centre, side.edge(body) + 1), side, name, size), Style::PLAIN);
            let digit = Shape::text(centre, "0", Size::Large, Anchor::Middle);
            self.add_for(self.part, Role::Held, digit, Style::PLAIN.hidden());
        } else {
            self.add(inner_name, Style::PLAIN);
        }
        self.storage_terminals(body)
    }

    pub(super) fn buffer(&mut self, nets: &[NetId]) -> (Vec<Terminal>, Terminal) {
        let netlist = self.graph.netlist;
        let (items, count) = cells(netlist, nets, self.options);
        let body = items[0].shape.bounds();
        self.items.extend(items);
        let last = short_name(netlist, self.part.net);
        let name = match nets {
            [_] if count == 1 => last,
            [_] => format!("{last}, {} stages", grouped(count)),
            _ => format!("{} … {last}", short_name(netlist, nets[0])),
        };
        let side = if self.pose.facing.is_level() { Side::Up } else { Side::Left };
        self.add(beside(side.from(Point::default(), side.edge(body) + 1), side, name, Size::Normal), Style::PLAIN);
        self.storage_terminals(body)
    }

    fn storage_terminals(&self, body: Rect) -> (Vec<Terminal>, Terminal) {
        let on = |side: Side, offset| Terminal::on(side, side.edge(body), offset);
        let offsets = [&[][..], &[0], &[-1, 1]][self.part.inputs.len() - 1];
        let controls = offsets.iter().map(|&offset| on(self.pose.facing.across(), offset));
        ([on(self.pose.facing.opposite(), 0)].into_iter().chain(controls).collect(), on(self.pose.facing, 0))
    }
}
