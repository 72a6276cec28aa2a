//! One circuit of a drawing, with its ports joined into nets by where they lie.

use foldhash::HashMap;
use petgraph::unionfind::UnionFind;

use super::SIZE;
use super::part::{Kind, Part, Point, Tool};
use super::xml::damaged;
use crate::diagnostic::{Diagnostic, Limit, Place, Result, count, quoted};

pub(super) const NESTING: Limit =
    Limit { name: "subcircuit nesting", most: 32, fix: "use fewer levels of subcircuits" };

/// What a sheet is called.
pub(in crate::formats) struct Title {
    pub file: String,
    /// Its name, in a file of several circuits.
    pub circuit: Option<String>,
}

impl Title {
    pub fn place(&self) -> Place {
        let circuit = self.circuit.as_ref().map_or(String::new(), |name| format!(": the circuit {}", quoted(name)));
        Place::Part(format!("{}{circuit}", self.file).into())
    }

    /// `copy` names the instance of a subcircuit, or is empty.
    pub fn part(&self, title: &str, label: &str, at: Point, copy: &str) -> Place {
        let title: String = title.chars().take(80).collect();
        let mut words = format!("{}: the {title}", self.file);
        words.extend((!label.is_empty()).then(|| format!(" {}", quoted(label))));
        words += &format!(" at {at}");
        words.extend(self.circuit.as_ref().map(|name| format!(" in {}", quoted(name))));
        words.extend((!copy.is_empty()).then(|| format!(", used as {}", quoted(copy))));
        Place::Part(words.into())
    }
}

pub(in crate::formats) struct Sheet {
    pub title: Title,
    pub tool: Tool,
    pub parts: Vec<Part>,
    pub(super) nets: Vec<Net>,
    /// For each port of each part, its net; `None` if nothing touches it.
    pub(super) joints: Vec<Vec<Option<usize>>>,
    /// The bits of all ports, with those inside subcircuits.
    size: usize,
    /// How many levels of subcircuits it holds.
    levels: usize,
}

#[derive(Default)]
pub(super) struct Net {
    pub width: usize,
    /// The part whose label names it: an output pin or else a tunnel.
    pub named_by: Option<usize>,
}

impl Sheet {
    /// `read` gives the parts one at a time, so that a drawing past the limits is never held whole.
    pub fn new(
        title: Title,
        tool: Tool,
        wires: &[[Point; 2]],
        mut read: impl FnMut(&Title) -> Result<Option<Part>>,
    ) -> Result<Self> {
        let mut sheet =
            Self { title, tool, parts: Vec::new(), nets: Vec::new(), joints: Vec::new(), size: 1, levels: 0 };
        while let Some(part) = read(&sheet.title)? {
            sheet.size += 1 + part.ports.iter().map(|port| port.width.max(1)).sum::<usize>();
            match &part.kind {
                Kind::Subcircuit(inner, _) => {
                    (sheet.size, sheet.levels) = (sheet.size + inner.size, sheet.levels.max(inner.levels + 1));
                }
                Kind::Rom(words) => sheet.size += words.len() / 4,
                _ => {}
            }
            let size = if sheet.size as u64 > SIZE.most { Err(SIZE.exceeded()) } else { NESTING.check(sheet.levels) };
            size.map_err(|error| error.at(sheet.place(&part, "")))?;
            sheet.parts.push(part);
        }
        sheet.join(wires)?;
        sheet.measure_nets()?;
        if tool == Tool::Digital {
            sheet.check_inputs()?;
        }
        Ok(sheet)
    }

    pub(super) fn place(&self, part: &Part, copy: &str) -> Place {
        self.title.part(&part.title, &part.label, part.at, copy)
    }

    fn join(&mut self, wires: &[[Point; 2]]) -> Result<()> {
        // Each point's number, and how many ports and wires touch it.
        let mut points: HashMap<Point, (usize, usize)> = HashMap::default();
        let ports = self.parts.iter().flat_map(|part| &part.ports).map(|port| port.at);
        for point in ports.chain(wires.iter().flatten().copied()) {
            let next = points.len();
            points.entry(point).or_insert((next, 0)).1 += 1;
        }
        let mut joined = UnionFind::new(points.len());
        for [from, to] in wires {
            joined.union(points[from].0, points[to].0);
        }
        if self.tool != Tool::Digital {
            if let Some([from, to]) = wires.iter().find(|[from, to]| from.x != to.x && from.y != to.y) {
                return Err(damaged(format!("the wire from {from} to {to} is slanted")).at(self.title.place()));
            }
            join_along(wires, &mut points, &mut joined, |point| (point.x, point.y));
            join_along(wires, &mut points, &mut joined, |point| (point.y, point.x));
        }
        let mut tunnels = HashMap::default();
        for part in self.parts.iter().filter(|part| matches!(part.kind, Kind::Tunnel) && !part.label.trim().is_empty())
        {
            let here = points[&part.at].0;
            joined.union(here, *tunnels.entry(part.label.trim()).or_insert(here));
        }
        let mut numbers = HashMap::default();
        let mut net = |point: &Point| {
            let ((index, touching), next) = (points[point], numbers.len());
            (touching > 1).then(|| *numbers.entry(joined.find_mut(index)).or_insert(next))
        };
        self.joints = self.parts.iter().map(|part| part.ports.iter().map(|port| net(&port.at)).collect()).collect();
        self.nets.resize_with(numbers.len(), Net::default);
        Ok(())
    }

    fn measure_nets(&mut self) -> Result<()> {
        let mut measured_by = vec![0; self.nets.len()];
        for (i, (part, joints)) in self.parts.iter().zip(&self.joints).enumerate() {
            for (port, net) in part.ports.iter().zip(joints).filter_map(|(port, net)| Some((port, (*net)?))) {
                let Net { width, named_by } = &mut self.nets[net];
                let is_first_tunnel = matches!(part.kind, Kind::Tunnel) && named_by.is_none();
                if (matches!(part.kind, Kind::Output) || is_first_tunnel) && !part.label.trim().is_empty() {
                    *named_by = Some(i);
                }
                if *width == 0 {
                    (*width, measured_by[net]) = (port.width, i);
                } else if port.width != 0 && port.width != *width {
                    let (here, there) = (count(port.width, "bit"), count(*width, "bit"));
                    return Err(Diagnostic::error(format!("a wire joins a port of {here} to one of {there}"))
                        .at(self.place(part, ""))
                        .also(self.place(&self.parts[measured_by[net]], ""), format!("this has {there}"))
                        .help("give both the same width, or put a splitter between them"));
                }
            }
        }
        self.nets.iter_mut().for_each(|net| net.width = net.width.max(1));
        Ok(())
    }

    /// Digital runs no circuit with an open input, unless a subcircuit pulls or drives it.
    fn check_inputs(&self) -> Result<()> {
        let shows = |part: &Part| matches!(part.kind, Kind::Output | Kind::Lamp | Kind::Subcircuit(..));
        for (part, joints) in self.parts.iter().zip(&self.joints).filter(|(part, _)| !shows(part)) {
            let mut ports = part.ports.iter().zip(joints);
            if let Some((port, _)) = ports.find(|(port, net)| port.role.is_input() && net.is_none()) {
                let message = format!("nothing is connected to the {} input at {}", port.role.name(), port.at);
                return Err(Diagnostic::error(message)
                    .at(self.place(part, ""))
                    .help("wire it, or tie it to a constant; a wire joins only at its ends"));
            }
        }
        Ok(())
    }
}

/// Joins each point to the wires that it lies on, among those that `key` gives one first coordinate.
fn join_along(
    wires: &[[Point; 2]],
    points: &mut HashMap<Point, (usize, usize)>,
    joined: &mut UnionFind<usize>,
    key: fn(Point) -> (i32, i32),
) {
    let in_line = wires.iter().map(|wire| wire.map(key)).filter(|[from, to]| from.0 == to.0);
    let mut spans: Vec<_> = in_line.map(|[from, to]| (from.min(to), from.max(to))).collect();
    let mut sorted: Vec<_> = points.iter_mut().map(|(&point, entry)| (key(point), entry)).collect();
    spans.sort_unstable();
    sorted.sort_unstable();
    let (mut spans, mut reach, mut previous) = (spans.into_iter().peekable(), None, 0);
    for (point, (index, touching)) in sorted {
        if reach >= Some(point) {
            joined.union(previous, *index);
            *touching += 1;
        }
        while let Some((_, end)) = spans.next_if(|span| span.0 <= point) {
            reach = reach.max(Some(end));
        }
        previous = *index;
    }
}
