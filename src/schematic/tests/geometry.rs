//! Reads a schematic back as an eye would: from where lines run and what they touch, and never from a wire's tag.

use petgraph::unionfind::UnionFind;

use crate::schematic::{Drawing, Item, Point, Rect, Role, Shape};

/// What stands at one end of a wire.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct End<'a> {
    /// The net whose symbol or name it is.
    pub net: &'a str,
    /// What is written there, if it is a name.
    pub label: Option<&'a str>,
    pub has_bubble: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Connection<'a> {
    pub from: End<'a>,
    pub to: End<'a>,
    pub tip: Point,
    pub wire: &'a Item,
}

pub fn with_role(drawing: &Drawing, role: Role) -> impl Iterator<Item = (&str, &Shape)> {
    drawing.items.iter().filter_map(move |item| {
        item.tag.as_ref().filter(|tag| tag.role == role).map(|tag| (tag.net.as_str(), &item.shape))
    })
}

/// The outlines of the parts. Smaller circles are bubbles and contacts.
pub fn bodies(drawing: &Drawing) -> Vec<(&str, &Shape)> {
    let is_body = |shape: &Shape| matches!(shape, Shape::Box(_) | Shape::Outline(_) | Shape::Circle(_, 5..));
    with_role(drawing, Role::Part).filter(|(_, shape)| is_body(shape)).collect()
}

/// How far a point lies inside a shape; negative if it is outside.
fn depth(shape: &Shape, at: Point) -> f64 {
    let (x, y) = (f64::from(at.x), f64::from(at.y));
    match shape {
        Shape::Circle(centre, radius) => f64::from(*radius) - (x - f64::from(centre.x)).hypot(y - f64::from(centre.y)),
        Shape::Outline(points) if shape.bounds().grown(3).meets(Rect::between(at, at)) => {
            let corners: Vec<(f64, f64)> = points.windows(4).step_by(3).flat_map(flattened).collect();
            let (mut nearest, mut is_inside) = (f64::MAX, false);
            for (&(ax, ay), &(bx, by)) in corners.iter().zip(corners.iter().cycle().skip(1)) {
                let along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax).hypot(by - ay).powi(2) + 1e-9);
                let t = along.clamp(0.0, 1.0);
                nearest = nearest.min((x - ax - t * (bx - ax)).hypot(y - ay - t * (by - ay)));
                is_inside ^= (ay > y) != (by > y) && x < ax + (y - ay) * (bx - ax) / (by - ay);
            }
            if is_inside { nearest } else { -nearest }
        }
        _ => {
            let rect = shape.bounds();
            f64::from((at.x - rect.left).min(rect.right - at.x).min(at.y - rect.top).min(rect.bottom - at.y))
        }
    }
}

fn flattened(curve: &[Point]) -> impl Iterator<Item = (f64, f64)> {
    (0..8).map(move |i| {
        let t = f64::from(i) / 8.0;
        let weights = [(1.0 - t).powi(3), 3.0 * t * (1.0 - t).powi(2), 3.0 * t * t * (1.0 - t), t.powi(3)];
        curve.iter().zip(weights).fold((0.0, 0.0), |(x, y), (p, w)| (x + w * f64::from(p.x), y + w * f64::from(p.y)))
    })
}

fn common(a: Rect, b: Rect) -> Option<Rect> {
    let (left, top) = (a.left.max(b.left), a.top.max(b.top));
    a.meets(b).then_some(Rect { left, top, right: a.right.min(b.right), bottom: a.bottom.min(b.bottom) })
}

fn wires(drawing: &Drawing) -> Vec<(&Item, &[Point])> {
    let arrows = drawing.items.iter().filter_map(|item| match &item.shape {
        Shape::Arrow(points) => Some((item, &points[..])),
        _ => None,
    });
    arrows.collect()
}

fn segments(points: &[Point]) -> impl Iterator<Item = Rect> {
    points.windows(2).map(|pair| Rect::between(pair[0], pair[1]))
}

/// Wires are orthogonal and enter no symbol and no text; symbols do not overlap, and neither do texts.
pub fn check_clearances(drawing: &Drawing) -> Result<(), String> {
    let bodies = bodies(drawing);
    let texts: Vec<&Item> = drawing.items.iter().filter(|item| matches!(item.shape, Shape::Text(_))).collect();
    let text_bounds: Vec<Rect> = texts.iter().map(|text| text.shape.bounds()).collect();
    let body_bounds: Vec<Rect> = bodies.iter().map(|(_, body)| body.bounds()).collect();
    for segment in wires(drawing).into_iter().flat_map(|(_, points)| segments(points)) {
        if (segment.width() == 0) == (segment.height() == 0) {
            return Err(format!("the segment {segment:?} is slanted or empty"));
        }
        for ((net, body), bounds) in bodies.iter().zip(&body_bounds) {
            if common(segment, *bounds).is_some_and(|inside| inside.points().any(|at| depth(body, at) > 1.5)) {
                return Err(format!("the segment {segment:?} crosses {net}"));
            }
        }
        if let Some(i) = text_bounds.iter().position(|text| text.meets(segment)) {
            return Err(format!("the segment {segment:?} strikes out {:?}", texts[i].shape));
        }
    }
    for (i, bounds) in body_bounds.iter().enumerate() {
        if let Some(j) = body_bounds[..i].iter().position(|other| other.meets(*bounds)) {
            return Err(format!("{} overlaps {}", bodies[i].0, bodies[j].0));
        }
    }
    for (i, bounds) in text_bounds.iter().enumerate() {
        let straddles = |body: &Rect| body.meets(*bounds) && body.grown(1).union(*bounds) != body.grown(1);
        if text_bounds[..i].iter().any(|other| other.meets(bounds.grown(-1))) || body_bounds.iter().any(straddles) {
            return Err(format!("{:?} overlaps a text or a symbol", texts[i].shape));
        }
    }
    Ok(())
}

/// Follows every arrow back to where its wire starts. Wires join only at dots, and otherwise only cross.
pub fn connections(drawing: &Drawing) -> Result<Vec<Connection<'_>>, String> {
    let wires = wires(drawing);
    let has_dot = |at: Point| drawing.items.iter().any(|item| item.shape == Shape::Dot(at));
    let lines: Vec<(usize, Rect)> =
        wires.iter().enumerate().flat_map(|(i, (_, points))| segments(points).map(move |line| (i, line))).collect();
    let mut joined = UnionFind::new(wires.len());
    for (n, &(i, a)) in lines.iter().enumerate() {
        for (j, shared) in lines[..n].iter().filter(|(j, _)| *j != i).filter_map(|&(j, b)| Some((j, common(a, b)?))) {
            let at = Point::new(shared.left, shared.top);
            if shared.width() + shared.height() > 0 {
                return Err(format!("two wires share {shared:?}"));
            } else if has_dot(at) {
                joined.union(i, j);
            } else if wires[i].1.contains(&at) || wires[j].1.contains(&at) {
                return Err(format!("two wires touch at {at:?} with no dot"));
            }
        }
    }
    let (bodies, labels): (_, Vec<_>) = (bodies(drawing), with_role(drawing, Role::Label).collect());
    let bubbles: Vec<_> =
        with_role(drawing, Role::Part).filter(|(_, shape)| matches!(shape, Shape::Circle(_, 4))).collect();
    let end = |at: Point| {
        let touches = |(_, shape): &&(&str, &Shape)| depth(shape, at).abs() <= 1.5;
        let bubble = bubbles.iter().find(touches).map(|(net, _)| End { net, label: None, has_bubble: true });
        let body = bodies.iter().find(touches).map(|(net, _)| End { net, label: None, has_bubble: false });
        let near =
            labels.iter().filter(|(_, text)| depth(text, at) >= -6.0).max_by_key(|(_, text)| depth(text, at) as i32);
        let label = near.and_then(|(net, shape)| match shape {
            Shape::Text(text) => Some(End { net, label: text.text.rsplit(": ").next(), has_bubble: false }),
            _ => None,
        });
        bubble.or(body).or(label).ok_or(format!("a wire ends at {at:?}, where there is nothing"))
    };
    let roots: Vec<usize> = (0..wires.len()).filter(|&i| !has_dot(wires[i].1[0])).collect();
    let connection = |(i, &(wire, points)): (usize, &(_, &[Point]))| {
        let [root] = roots.iter().filter(|&&root| joined.equiv(root, i)).collect::<Vec<_>>()[..] else {
            return Err(format!("the wire {points:?} has no source, or several"));
        };
        let tip = points[points.len() - 1];
        Ok(Connection { from: end(wires[*root].1[0])?, to: end(tip)?, tip, wire })
    };
    wires.iter().enumerate().map(connection).collect()
}
