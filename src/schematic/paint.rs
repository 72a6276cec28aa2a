//! Turns placed parts and their wires into a drawing, and finds room for digits and marks.

use foldhash::HashSet;

use super::glyph::{self, Side};
use super::layout::{Branch, Sheet};
use super::structure::Kind;
use super::{Anchor, Block, Drawing, Item, Point, Rect, Role, Shape, Size, Style, Tag};

/// The side of the squares in which free paper is reckoned.
const GRAIN: i32 = 3;

pub(super) fn paint(sheet: &Sheet<'_>, branches: &[Branch]) -> Drawing {
    let (graph, netlist) = (&sheet.graph, sheet.graph.netlist);
    let mut drawing = Drawing::new(&netlist.circuit().name);
    let mut junctions = HashSet::default();
    for Branch { from, points, starts_at_junction, is_bus } in branches {
        let dot = (*starts_at_junction && junctions.insert(points[0])).then(|| Shape::Dot(points[0]));
        for shape in [Shape::Arrow(points.clone())].into_iter().chain(dot) {
            drawing.items.push(Item {
                shape,
                style: Style { is_bus: *is_bus, ..Style::PLAIN },
                tag: Some(glyph::tag(netlist, &graph[*from], Role::Wire)),
            });
        }
    }
    for (id, placed) in sheet.all() {
        let net = netlist.name(graph[id].net).to_string();
        let title = match &graph[id].kind {
            Kind::Unit(face) => face.title.clone(),
            _ => net.clone(),
        };
        drawing.blocks.extend(graph[id].is_block().then(|| Block { net, title, nets: graph[id].nets() }));
        drawing.items.extend(placed.glyph.items.iter().map(|item| item.moved(placed.at.in_pixels())));
    }
    let marked: Vec<_> = sheet.all().filter(|(id, _)| graph[*id].is_marked).collect();
    let buses: Vec<&Branch> =
        branches.iter().filter(|branch| graph[branch.from].lines > 1 && !branch.starts_at_junction).collect();
    if marked.is_empty() && buses.is_empty() && !sheet.options.values {
        return drawing;
    }
    let mut paper = Paper::under(&drawing);
    for (id, placed) in marked {
        let (part, ring) = (&graph[id], placed.glyph.body.plus(placed.at.in_pixels()).grown(5));
        let tag = Some(glyph::tag(netlist, part, Role::Mark));
        drawing.ring(ring, tag.clone());
        let bears_name = part.is_port() || part.is_storage() || part.is_partial || matches!(part.kind, Kind::Block(_));
        let label = paper.claim(labels_around(ring, &glyph::short_name(netlist, part.net)).filter(|_| !bears_name));
        drawing.items.extend(label.map(|shape| Item { shape, style: Style::ALERT, tag }));
    }
    for Branch { from, points, .. } in buses {
        let lines = graph[*from].lines.to_string();
        let places = points.windows(2).flat_map(|pair| places_beside(pair[0], pair[1], Size::Small.width(&lines) + 2));
        let label = paper.claim(places.map(|at| Shape::text(at, &lines, Size::Small, Anchor::Middle)));
        drawing.items.extend(label.map(|shape| Item { shape, style: Style::FAINT, tag: None }));
    }
    if sheet.options.values {
        let widest = (netlist.circuit().field.order() - 1).to_string();
        let digits = paper.digits(&drawing, &widest);
        drawing.items.extend(digits);
    }
    drawing
}

impl Drawing {
    /// With another drawing, centred under it.
    pub(super) fn over(mut self, other: &Self) -> Self {
        let (above, below) = (self.bounds(), other.bounds());
        let by = Point::new((above.left + above.right - below.left - below.right) / 2, above.bottom - below.top + 10);
        self.items.extend(other.items.iter().map(|item| item.moved(by)));
        self.blocks.extend(other.blocks.iter().cloned());
        self
    }

    /// Four lines, since a box would hide what it rings.
    fn ring(&mut self, ring: Rect, tag: Option<Tag>) {
        let Rect { left, top, right, bottom } = ring;
        let corners = [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)];
        let shape = Shape::Line(corners.map(|(x, y)| Point::new(x, y)).to_vec());
        self.items.push(Item { shape, style: Style::ALERT.bold().dashed(), tag });
    }
}

impl Item {
    pub(super) fn moved(&self, by: Point) -> Self {
        let mut item = self.clone();
        match &mut item.shape {
            Shape::Line(points) | Shape::Arrow(points) | Shape::Outline(points) => {
                points.iter_mut().for_each(|point| *point = point.plus(by));
            }
            Shape::Box(rect) => *rect = rect.plus(by),
            Shape::Circle(at, _) | Shape::Dot(at) => *at = at.plus(by),
            Shape::Text(text) => text.at = text.at.plus(by),
        }
        item
    }
}

fn labels_around(ring: Rect, name: &str) -> impl Iterator<Item = Shape> {
    let (x, y) = ((ring.left + ring.right) / 2, (ring.top + ring.bottom) / 2);
    let (above, below) = (ring.top - 9, ring.bottom + 9);
    let places = [
        (x, above, Anchor::Middle),
        (x, below, Anchor::Middle),
        (ring.right + 4, y, Anchor::Start),
        (ring.left - 4, y, Anchor::End),
        (x + 8, below, Anchor::Start),
        (x - 8, below, Anchor::End),
        (x + 8, above, Anchor::Start),
        (x - 8, above, Anchor::End),
    ];
    places.into_iter().map(move |(x, y, anchor)| Shape::name(Point::new(x, y), name, Size::Small, anchor))
}

/// The squares that have ink on them.
struct Paper(HashSet<Point>);

impl Paper {
    fn under(drawing: &Drawing) -> Self {
        let mut paper = Self(HashSet::default());
        for item in &drawing.items {
            match &item.shape {
                Shape::Arrow(points) => {
                    points.windows(2).for_each(|pair| paper.0.extend(squares(Rect::between(pair[0], pair[1]))));
                    paper.0.extend(points.last().into_iter().flat_map(|&tip| squares(Rect::around(tip, 4, 4))));
                }
                shape => paper.0.extend(squares(shape.bounds())),
            }
        }
        paper
    }

    /// The first shape that finds the paper free.
    fn claim(&mut self, mut shapes: impl Iterator<Item = Shape>) -> Option<Shape> {
        let shape = shapes.find(|shape| squares(shape.bounds()).all(|square| !self.0.contains(&square)))?;
        self.0.extend(squares(shape.bounds().grown(2)));
        Some(shape)
    }

    /// A hidden digit beside each net's wire, as near its start as there is room.
    fn digits(&mut self, drawing: &Drawing, widest: &str) -> Vec<Item> {
        let (mut digits, mut done) = (Vec::new(), HashSet::default());
        for item in &drawing.items {
            let (Shape::Arrow(points), Some(tag)) = (&item.shape, &item.tag) else { continue };
            if tag.wires.is_empty() || done.contains(&tag.net) {
                continue;
            }
            let widest = if tag.wires.len() == 1 { "0" } else { widest };
            let places = points.windows(2).flat_map(|pair| places_beside(pair[0], pair[1], Size::Small.width(widest)));
            if let Some(shape) = self.claim(places.map(|at| Shape::text(at, widest, Size::Small, Anchor::Middle))) {
                done.insert(&tag.net);
                digits.push(Item {
                    shape,
                    style: Style::PLAIN.hidden(),
                    tag: Some(Tag { role: Role::Value, ..tag.clone() }),
                });
            }
        }
        digits
    }
}

fn squares(rect: Rect) -> impl Iterator<Item = Point> {
    let square = |x: i32, y: i32| Point::new(x.div_euclid(GRAIN), y.div_euclid(GRAIN));
    Rect::between(square(rect.left, rect.top), square(rect.right, rect.bottom)).points()
}

/// Centres for a text of this width along a segment: above or right of it, and then on the other side.
fn places_beside(from: Point, to: Point, width: i32) -> impl Iterator<Item = Point> {
    let heading = Side::ALL.into_iter().max_by_key(|side| side.of(to) - side.of(from)).unwrap_or_default();
    let aside = if heading.is_level() { -11 } else { width / 2 + 6 };
    let along = move || (9..from.distance(to) - 4).step_by(2).take(40).map(move |length| heading.from(from, length));
    [aside, -aside].into_iter().flat_map(move |aside| along().map(move |at| heading.across().from(at, aside)))
}
