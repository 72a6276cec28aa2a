//! A circuit too large for its gates to be followed, as its registers and outputs and what each is worked out from.
//!
//! ```text
//! r1, r2, metric_a, metric_c ==>[ logic of 40 gates ]==>[ | | | ] metric_a
//! ```

use foldhash::{HashMap, HashSet};

use super::glyph::{self, Glyph, Pose, Side};
use super::structure::{Graph, Input, Part, PartId, PerPart, numbered, part};
use super::{Anchor, Drawing, Item, MOST_INPUTS, Options, Point, Rect, Role, Shape, Size, Style, Tag};
use crate::diagnostic::{count, grouped};
use crate::netlist::{NetId, Netlist, Signal};

/// The most lines for registers, and for outputs or other nets.
const MOST_REGISTERS: usize = 18;
const MOST_OTHERS: usize = 6;
/// The most names before one box.
const MOST_SOURCES: usize = 8;

const LINE_HEIGHT: i32 = 46;

/// Nets that are spoken of together.
struct Group {
    name: String,
    nets: Vec<NetId>,
    is_register: bool,
}

/// `named` are further nets to account for.
pub(super) fn draw(netlist: &Netlist, named: &[NetId], options: &Options) -> Drawing {
    let mut drawing = Drawing::default();
    let ports = |signals: &[Signal]| by_stem(netlist, signals.iter().flat_map(|signal| signal.nets.iter().copied()));
    let (registers, inputs, outputs) = (registers(netlist), ports(&netlist.inputs), ports(&netlist.outputs));
    let named = by_stem(netlist, named.iter().copied());
    let sources: Vec<&Group> = registers.iter().chain(&inputs).collect();
    let mut group_of = vec![0; netlist.nets().len()];
    for (i, group) in sources.iter().enumerate().rev() {
        group.nets.iter().for_each(|net| group_of[net.index()] = i);
    }
    let mut y = 0;
    for (groups, most, noun) in [
        (&named, MOST_OTHERS, "more net"),
        (&registers, MOST_REGISTERS, "more register"),
        (&outputs, MOST_OTHERS, "more output"),
    ] {
        for group in groups.iter().take(most) {
            let (gates, ends) = cone(netlist, group);
            let mut read: Vec<usize> = ends.into_iter().map(|net| group_of[net.index()]).collect();
            read.sort_unstable();
            read.dedup();
            line(&mut drawing, Point::new(0, y), gates, read.into_iter().map(|i| sources[i].name.as_str()).collect());
            target(&mut drawing, netlist, Point::new(100, y), group, options);
            y += LINE_HEIGHT;
        }
        if groups.len() > most {
            let more = format!("… and {}", count(groups.len() - most, noun));
            drawing.add(Shape::text(Point::new(0, y - 6), more, Size::Normal, Anchor::Middle), Style::PLAIN);
            y += LINE_HEIGHT - 10;
        }
    }
    for &net in &options.marked {
        y = marked(&mut drawing, netlist, net, y, options);
    }
    drawing.caption(
        "An overview: each box is all the logic behind one line, so a shared gate counts in several.",
        Size::Small,
        Style::FAINT,
    );
    drawing
}

/// The declared registers, and then the other flip-flops.
fn registers(netlist: &Netlist) -> Vec<Group> {
    let declared = if netlist.circuit().registers.is_empty() { &[][..] } else { &netlist.registers };
    let members: HashSet<NetId> = declared.iter().flat_map(|register| &register.nets).copied().collect();
    let others = netlist.nets().filter(|net| netlist.stages(*net).len() > 0 && !members.contains(net));
    let declared = declared.iter().map(|signal| (glyph::shortened(&signal.name), signal.nets.clone()));
    let groups = declared.chain(by_stem(netlist, others).into_iter().map(|group| (group.name, group.nets)));
    groups.map(|(name, nets)| Group { name, nets, is_register: true }).collect()
}

/// Puts `q[0]` to `q[7]` together as `q`, and `G10` to `G23` as `G10…G23`.
fn by_stem(netlist: &Netlist, nets: impl Iterator<Item = NetId>) -> Vec<Group> {
    let (mut groups, mut index) = (Vec::<Vec<NetId>>::new(), HashMap::default());
    for net in nets {
        let (stem, number) = numbered(netlist.name(net));
        let i = *index.entry((stem, number.is_some())).or_insert(groups.len());
        match groups.get_mut(i) {
            Some(group) => group.push(net),
            None => groups.push(vec![net]),
        }
    }
    let group = |nets: Vec<NetId>| {
        let [first, last] = [nets[0], nets[nets.len() - 1]].map(|net| glyph::shortened(netlist.name(net)));
        let name = match nets.len() {
            1 => first,
            _ if first.ends_with(']') => numbered(&first).0.into(),
            2 => format!("{first}, {last}"),
            _ => format!("{first}…{last}"),
        };
        Group { name, nets, is_register: false }
    };
    groups.into_iter().map(group).collect()
}

/// How many gates work for a group, and the inputs and stages that they start from.
fn cone(netlist: &Netlist, group: &Group) -> (usize, Vec<NetId>) {
    let mut open = group.nets.clone();
    if group.is_register {
        open = open.iter().filter_map(|&net| netlist.cell(net)).flat_map(|cell| cell.inputs().copied()).collect();
    }
    let (mut seen, mut gates, mut ends) = (vec![false; netlist.nets().len()], 0, Vec::new());
    while let Some(net) = open.pop() {
        if !std::mem::replace(&mut seen[net.index()], true) {
            match netlist.cell(net).filter(|cell| !cell.is_storage()) {
                Some(cell) => {
                    gates += usize::from(cell.inputs().next().is_some());
                    open.extend(cell.inputs().filter(|input| !seen[input.index()]));
                }
                None => ends.push(net),
            }
        }
    }
    (gates, ends)
}

fn line(drawing: &mut Drawing, at: Point, gates: usize, sources: Vec<&str>) {
    let mut names: Vec<String> = sources.iter().take(MOST_SOURCES).map(|&name| name.into()).collect();
    names.extend((sources.len() > MOST_SOURCES).then(|| format!("and {} more", grouped(sources.len() - MOST_SOURCES))));
    let names = if names.is_empty() { "constant".into() } else { names.join(", ") };
    drawing.add(glyph::beside(at.moved(-100, 0), Side::Left, names, Size::Normal), Style::PLAIN);
    if gates > 0 {
        drawing.add(Shape::Arrow(vec![at.moved(-100, 0), at.moved(-64, 0)]), Style::PLAIN);
        drawing.add(Shape::Box(Rect::around(at, 64, 15)), Style::PLAIN);
        drawing.add(Shape::text(at, count(gates, "gate"), Size::Normal, Anchor::Middle), Style::PLAIN);
    }
    drawing.add(Shape::Arrow(vec![at.moved(if gates > 0 { 64 } else { -100 }, 0), at.moved(100, 0)]), Style::PLAIN);
}

fn target(drawing: &mut Drawing, netlist: &Netlist, mut at: Point, group: &Group, options: &Options) {
    let mut name = group.name.clone();
    if group.is_register {
        let (items, stages) = glyph::cells(netlist, &group.nets, options);
        let half = items[0].shape.bounds().right;
        drawing.items.extend(items.iter().map(|item| item.moved(at.moved(half, 0))));
        at.x += 2 * half + 4;
        if stages > glyph::MOST_CELLS {
            name += &format!(", {}", count(stages, "stage"));
        }
    }
    let label = glyph::beside(at, Side::Right, name, Size::Normal);
    at.x = label.bounds().right + 10;
    drawing.add(label, Style::PLAIN);
    for &net in group.nets.iter().take(glyph::MOST_CELLS).filter(|_| options.values && !group.is_register) {
        let shape = Shape::text(at, "0", Size::Normal, Anchor::Start);
        let tag = Tag { role: Role::Value, net: netlist.name(net).into(), wires: netlist.bits(net).to_vec() };
        at.x += 8 + 4 * tag.wires.len() as i32;
        drawing.items.push(Item { shape, style: Style::PLAIN.hidden(), tag: Some(tag) });
    }
}

/// Draws a marked part by itself from `top` down, with names on all its wires. Gives the first free height.
fn marked(drawing: &mut Drawing, netlist: &Netlist, net: NetId, top: i32, options: &Options) -> i32 {
    let mut own = part(netlist, net);
    own.inputs.truncate(MOST_INPUTS);
    let mut parts: Vec<Part> = own.inputs.iter().map(|input| part(netlist, NetId(input.from.0))).collect();
    for (input, i) in own.inputs.iter_mut().zip(0..) {
        *input = Input { from: PartId(i), by_name: true, ..*input };
    }
    let id = PartId(parts.len() as u32);
    parts.push(own);
    let (readers, is_named) = (PerPart(vec![Vec::new(); parts.len()]), PerPart(vec![true; parts.len()]));
    let graph = Graph { netlist, parts: PerPart(parts), readers, is_named };
    let symbol = Glyph::new(&graph, id, &Pose::default(), options);
    let at = Point::new(0, top - symbol.solid.top * glyph::PITCH);
    drawing.items.extend(symbol.items.iter().map(|item| item.moved(at)));
    drawing.ring(symbol.body.plus(at).grown(5), Some(glyph::tag(netlist, &graph[id], Role::Mark)));
    at.y + symbol.solid.bottom * glyph::PITCH + LINE_HEIGHT
}
