//! The symbol of a block in a diagram of buses: its title, its registers and its size.

use super::storage::cells;
use super::{PITCH, Pen, Side, Terminal};
use crate::schematic::structure::Face;
use crate::schematic::{Anchor, Item, Point, Rect, Shape, Size, Style};

/// Of more registers, the first few and the last are shown.
const MOST_ROWS: usize = 4;
const PADDING: i32 = 10;
/// A title this wide is never broken.
const NARROW: i32 = 110;

/// In two lines as even as may be, if one would be wider than the room.
fn broken(title: &str, room: i32) -> Vec<&str> {
    let halves = title.match_indices([' ', '-']).map(|(i, _)| [title[..=i].trim_end(), &title[i + 1..]]);
    let even = halves.min_by_key(|halves| halves.map(|half| Size::Normal.width(half)).into_iter().max());
    even.filter(|_| Size::Normal.width(title) > room).map_or(vec![title], Vec::from)
}

impl Pen<'_> {
    pub(super) fn unit(&mut self, face: &Face) -> (Vec<Terminal>, Terminal) {
        let mut contents = Vec::new();
        let plain = |shape, style| Item { shape, style, tag: None };
        let table = self.registers(face);
        let rows = table.iter().map(|item| item.shape.bounds()).reduce(Rect::union).unwrap_or_default();
        let title = Point::new((rows.left + rows.right) / 2, rows.top - if table.is_empty() { 10 } else { 14 });
        let note = Point::new(title.x, rows.bottom + 11);
        let room = rows.width().max(Size::Small.width(&face.note)).max(NARROW);
        for (line, i) in broken(&face.title, room).into_iter().rev().zip(0..) {
            contents
                .push(plain(Shape::text(title.moved(0, -18 * i), line, Size::Normal, Anchor::Middle), Style::PLAIN));
        }
        contents.push(plain(Shape::text(note, &face.note, Size::Small, Anchor::Middle), Style::FAINT));
        contents.extend(table);
        let inked = contents.iter().map(|item| item.shape.bounds()).reduce(Rect::union).unwrap_or_default();

        let facing = self.pose.facing;
        let wired = self.part.inputs.iter().filter(|input| input.is_data()).count() as i32;
        let is_named = self.part.inputs.iter().any(|input| input.is_data() && input.by_name);
        let apart = if is_named && !facing.is_level() { 8 } else { 1 };
        let breadth = apart * wired * PITCH + PADDING;
        let (least_width, least_height) = if facing.is_level() { (0, breadth) } else { (breadth, 0) };
        let half_width = (inked.width() / 2 + PADDING).max(least_width);
        let body = Rect::around(Point::default(), half_width, (inked.height() / 2 + PADDING).max(least_height));
        self.add(Shape::Box(body), Style::PLAIN);
        let centred = Point::new(-(inked.left + inked.right) / 2, -(inked.top + inked.bottom) / 2);
        self.items.extend(contents.iter().map(|item| item.moved(centred)));

        let on = |side: Side, offset| Terminal::on(side, side.edge(body), offset);
        let mut tracks = (0..wired).map(|i| apart * (2 * i + 1 - wired));
        let inputs = self.part.inputs.iter().map(|input| match input.is_data() {
            true => on(facing.opposite(), tracks.next().unwrap_or(0)),
            false => on(facing.across(), 0),
        });
        (inputs.collect(), on(facing, 0))
    }

    /// A row of cells for each register, with its name on the left.
    fn registers(&self, face: &Face) -> Vec<Item> {
        let all = &face.registers;
        let mut shown: Vec<_> = all.iter().take(MOST_ROWS).map(Some).collect();
        if all.len() > MOST_ROWS {
            shown.splice(MOST_ROWS - 2.., [None, all.last()]);
        }
        let mut items = Vec::new();
        let mut top = 0;
        for register in shown {
            let Some((name, nets)) = register else {
                items.push(Item {
                    shape: Shape::text(Point::new(12, top + 5), "…", Size::Normal, Anchor::Middle),
                    style: Style::PLAIN,
                    tag: None,
                });
                top += 20;
                continue;
            };
            if face.most_cells == 0 {
                let shape = Shape::name(Point::new(12, top + 8), name, Size::Normal, Anchor::Middle);
                items.push(Item { shape, style: Style::PLAIN, tag: None });
                top += 19;
                continue;
            }
            let (row, _) = cells(self.graph.netlist, nets, face.most_cells, self.options);
            let frame = row[0].shape.bounds();
            let at = Point::new(-frame.left, top - frame.top);
            let label = Shape::name(Point::new(-8, at.y), name, Size::Normal, Anchor::End);
            items.push(Item { shape: label, style: Style::PLAIN, tag: None });
            // Only the digits are tied to their nets: the frames are part of the block.
            items.extend(row.into_iter().map(|mut item| {
                item.tag.take_if(|tag| tag.wires.is_empty());
                item.moved(at)
            }));
            top += frame.height() + 5;
        }
        items
    }
}
