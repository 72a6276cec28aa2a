//! Lays a netlist out as the textbook would draw it.

mod drawing;
mod values;

pub(crate) use drawing::{Anchor, Drawing, Ink, Item, Point, Rect, Role, Shape, Size, Style, Tag, Text};

use crate::diagnostic::{Limit, Result};
use crate::netlist::{NetId, Netlist};

const PARTS: Limit = Limit {
    name: "drawing size",
    most: 1000,
    fix: "the limit counts the parts drawn; write the graph as .dot instead",
};

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    /// Nets whose parts are ringed. Such a part is always drawn by itself.
    pub marked: Vec<NetId>,
    /// Draw every gate and stage, where a large circuit would get boxes and dots.
    pub full: bool,
    /// Leave room for digits: each stage's name stands above its box, and hidden texts wait for the values.
    pub values: bool,
}

/// The schematic, with no caption and no values yet.
pub(crate) fn draw(netlist: &Netlist, options: &Options) -> Result<Drawing> {
    PARTS.check(netlist.nets().len())?;
    let mut drawing = Drawing::new(&netlist.circuit().name);
    for (net, i) in netlist.nets().zip(0..) {
        let at = Point::new(i % 6 * 130, i / 6 * 80);
        let mut add = |shape, style, role| {
            let tag = Some(Tag { role, net: netlist.name(net).into(), wires: netlist.bits(net).to_vec() });
            drawing.items.push(Item { shape, style, tag });
        };
        add(Shape::Box(Rect::around(at, 20, 20)), Style::PLAIN, Role::Part);
        add(Shape::name(at.moved(0, -30), netlist.name(net), Size::Normal, Anchor::Middle), Style::PLAIN, Role::Part);
        add(Shape::Arrow(vec![at.moved(20, 0), at.moved(70, 0)]), Style::PLAIN, Role::Wire);
        if options.values {
            add(Shape::text(at.moved(40, -10), "0", Size::Small, Anchor::Middle), Style::PLAIN.hidden(), Role::Value);
            if netlist.stages(net).len() > 0 {
                add(Shape::text(at, "0", Size::Large, Anchor::Middle), Style::PLAIN.hidden(), Role::Held);
            }
        }
        if options.marked.contains(&net) {
            add(Shape::Box(Rect::around(at, 24, 24)), Style::ALERT.bold().dashed(), Role::Mark);
        }
    }
    Ok(drawing)
}
