//! Finds each slanting line a spot for its label, clear of the other lines and labels.

use crate::schematic::{Point, Rect};

pub(super) type Segment = [Point; 2];

/// The point that is `along` of the way from start to end, moved `aside` pixels to the left of the way.
pub(super) fn beside([start, end]: Segment, along: f64, aside: f64) -> Point {
    let (dx, dy) = (f64::from(end.x - start.x), f64::from(end.y - start.y));
    let length = dx.hypot(dy).max(1.0);
    start.moved((along * dx + aside * dy / length).round() as i32, (along * dy - aside * dx / length).round() as i32)
}

pub(super) fn length([start, end]: Segment) -> f64 {
    f64::from(end.x - start.x).hypot(f64::from(end.y - start.y)).max(1.0)
}

fn overlap(a: Rect, b: Rect) -> bool {
    a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom
}

pub(super) fn crosses([start, end]: Segment, rect: Rect) -> bool {
    let side = |x: i32, y: i32| ((end.x - start.x) * (y - start.y) - (end.y - start.y) * (x - start.x)).signum();
    let sides = [rect.left, rect.right].into_iter().flat_map(|x| [side(x, rect.top), side(x, rect.bottom)]);
    overlap(Rect::between(start, end), rect) && sides.sum::<i32>().abs() < 4
}

/// The centre of each line's label, as near as may be to `along` of its way, and off the `taken` rectangles.
pub(super) fn place(lines: &[Vec<Point>], half: Point, along: f64, mut taken: Vec<Rect>) -> Vec<Point> {
    let segments = |line: &[Point]| line.windows(2).map(|pair| [pair[0], pair[1]]).collect::<Vec<Segment>>();
    let all: Vec<Vec<Segment>> = lines.iter().map(|line| segments(line)).collect();
    let first = taken.len();
    taken.resize(first + lines.len(), Rect::default());
    // In the later rounds each label makes way for those that were placed after it.
    for i in (0..3).flat_map(|_| 0..lines.len()) {
        let own = all[i][all[i].len() / 2];
        let (dx, dy) = ((own[1].x - own[0].x).abs(), (own[1].y - own[0].y).abs());
        let aside = f64::from(half.x * dy + half.y * dx) / length(own) + 4.0;
        let spots = (3..=17).flat_map(|twentieths| [(twentieths, aside), (twentieths, -aside)]);
        let scored = spots.map(|(twentieths, aside)| {
            let way = f64::from(twentieths) / 20.0;
            let rect = Rect::around(beside(own, way, aside), half.x, half.y);
            let others = || all[..i].iter().chain(&all[i + 1..]).flatten();
            let near = |by: i32| others().filter(|&&segment| crosses(segment, rect.grown(by))).count();
            let covered =
                taken.iter().enumerate().filter(|&(j, &other)| j != first + i && overlap(other.grown(2), rect));
            let astray = ((way - along).abs() * 20.0) as usize + usize::from(aside < 0.0);
            (400 * covered.count() + 200 * near(0) + 12 * near(4) + 4 * near(9) + astray, rect)
        });
        taken[first + i] = scored.min_by_key(|&(cost, _)| cost).map(|(_, rect)| rect).unwrap_or_default();
    }
    taken[first..].iter().map(|rect| Point::new(rect.left + half.x, rect.top + half.y)).collect()
}
