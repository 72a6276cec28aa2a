//! What a `.circ` file says, before any part is understood.

use std::ops::RangeInclusive;
use std::sync::Arc;

use foldhash::HashMap;
use roxmltree::Node;

use crate::diagnostic::{Diagnostic, Result, Source, quoted};
use crate::formats::drawn::{Kind, Part, Point, Port, Tool, xml};

/// A version of Logisim ITA.
pub(super) type Version = [u32; 4];

/// The first that differs from 2.7.1.
const FIRST_ITA: Version = [2, 7, 3, 0];

pub(super) struct File {
    pub name: String,
    pub is_library: bool,
    pub dialect: Dialect,
    pub main: String,
    /// What each number stands for: `#Gates`, or `file#other.circ`.
    pub libraries: HashMap<String, String>,
    pub drawings: Vec<Drawing>,
    pub by_name: HashMap<String, usize>,
}

/// The program that saved a file, which decides what a missing setting means.
#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub version: [u32; 3],
    pub is_holy_cross: bool,
    /// The whole version, if the program is Logisim ITA.
    pub ita: Option<Version>,
    /// The project's option that makes an error of a gate's unconnected input.
    pub is_strict: bool,
}

pub(super) struct Drawing {
    pub name: String,
    pub settings: Settings,
    pub components: Vec<Component>,
    pub wires: Vec<[Point; 2]>,
    /// The elements of a custom appearance, with their attributes.
    pub appearance: Vec<(String, Settings)>,
}

pub(super) struct Component {
    /// `None` for a circuit of the same file.
    pub library: Option<String>,
    pub name: String,
    pub at: Point,
    pub settings: Settings,
}

/// What a component is found to be: its kind, its ports and its delay.
pub(super) type Found = (Kind, Vec<Port>, u8);

/// Sorted by name.
pub(super) struct Settings(Vec<(String, String)>);

/// In quarter turns anticlockwise.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Facing {
    East,
    North,
    West,
    South,
}

impl Dialect {
    pub fn is_classic(self) -> bool {
        self.version < [2, 8, 0] || self.ita.is_some()
    }

    pub fn tool(self) -> Tool {
        if self.is_classic() { Tool::Logisim } else { Tool::Evolution }
    }

    fn of(project: Node<'_, '_>) -> Result<Self> {
        let source = project.attribute("source").unwrap_or("2.7.1");
        let mut numbers = source.split(|c: char| !c.is_ascii_digit()).map(|number| number.parse().unwrap_or(0));
        let options = xml::child(project, "options").map(Settings::of);
        let whole @ [version @ .., _] = [(); 4].map(|()| numbers.next().unwrap_or(0));
        // Forks number their versions as Logisim-evolution 2 did, and only the opening sentence tells them apart.
        let opening = project.text().unwrap_or_default();
        let is_ita =
            ["logisim.altervista", "logisimit", "logisim-ita"].iter().any(|site| opening.to_lowercase().contains(site));
        let dialect = Self {
            version,
            ita: (is_ita && whole >= FIRST_ITA).then_some(whole),
            is_holy_cross: source.contains("-HC"),
            is_strict: options.is_some_and(|options| options.get("gateUndefined") == Some("error")),
        };
        let is_fork = opening.contains("Logisim") && !opening.contains("evolution") && !dialect.is_holy_cross;
        if dialect.version[0] < 2 || is_fork && dialect.version[0] == 2 && !dialect.is_classic() {
            return Err(Diagnostic::error(format!(
                "the file is from version {} of a program whose parts differ from Logisim's",
                quoted(source)
            ))
            .help("draw it in Logisim 2.7.1, Logisim-evolution or Logisim ITA"));
        }
        Ok(dialect)
    }
}

impl File {
    pub fn read(source: &Arc<Source>) -> Result<Self> {
        let document = xml::parse(source, "Logisim", "project")?;
        let project = document.root_element();
        let text = |node: Node<'_, '_>, name| node.attribute(name).unwrap_or_default().to_string();
        let mut file = Self {
            name: source.name.clone(),
            is_library: false,
            dialect: Dialect::of(project).map_err(|error| error.at(xml::place(source, project)))?,
            main: xml::child(project, "main").map(|main| text(main, "name")).unwrap_or_default(),
            libraries: xml::children(project, "lib").map(|lib| (text(lib, "name"), text(lib, "desc"))).collect(),
            drawings: Vec::new(),
            by_name: HashMap::default(),
        };
        for circuit in xml::children(project, "circuit") {
            let at = |node: Node<'_, '_>, name| {
                point(node.attribute(name).unwrap_or_default()).map_err(|error| error.at(xml::place(source, node)))
            };
            let component = |node: Node<'_, '_>| {
                let library = node.attribute("lib").filter(|number| !number.is_empty()).map(String::from);
                Ok(Component { library, name: text(node, "name"), at: at(node, "loc")?, settings: Settings::of(node) })
            };
            let wires = xml::children(circuit, "wire").map(|wire| Ok([at(wire, "from")?, at(wire, "to")?]));
            let shapes = xml::children(circuit, "appear").flat_map(|appear| appear.children().filter(Node::is_element));
            let shape = |node: Node<'_, '_>| {
                (node.tag_name().name().into(), Settings::new(node.attributes().map(|a| (a.name(), a.value()))))
            };
            let name = text(circuit, "name");
            if file.by_name.insert(name.clone(), file.drawings.len()).is_some() {
                let error = Diagnostic::error(format!("two circuits are called {}", quoted(&name)));
                return Err(error.at(xml::place(source, circuit)).help("rename one of them"));
            }
            file.drawings.push(Drawing {
                name,
                settings: Settings::of(circuit),
                components: xml::children(circuit, "comp").map(component).collect::<Result<_>>()?,
                wires: wires.collect::<Result<_>>()?,
                appearance: shapes.map(shape).collect(),
            });
        }
        Ok(file)
    }

    pub fn drawing(&self, name: &str) -> Option<&Drawing> {
        self.by_name.get(name).map(|&i| &self.drawings[i])
    }
}

/// `(120,40)`, with or without the parentheses.
pub(super) fn point(text: &str) -> Result<Point> {
    let (x, y) = text.trim().trim_matches(['(', ')']).split_once(',').unwrap_or((text, ""));
    Point::parse(x, y)
}

impl Drawing {
    pub fn is_empty(&self) -> bool {
        self.components.iter().all(|component| component.name == "Text")
    }
}

impl Component {
    pub fn title(&self) -> String {
        if self.library.is_some() { self.name.clone() } else { format!("subcircuit {}", self.name) }
    }

    /// `ports` are placed from the component's own location.
    pub fn part(&self, kind: Kind, mut ports: Vec<Port>, delay: u8) -> Part {
        ports.iter_mut().for_each(|port| port.at = port.at.plus(self.at));
        Part { kind, title: self.title(), label: self.settings.text("label", "").into(), at: self.at, ports, delay }
    }
}

impl Settings {
    fn new<'a>(pairs: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        let mut pairs: Vec<(String, String)> = pairs.map(|(name, value)| (name.into(), value.into())).collect();
        pairs.sort_by(|a, b| a.0.cmp(&b.0));
        Self(pairs)
    }

    fn of(node: Node<'_, '_>) -> Self {
        let pairs = xml::children(node, "a");
        Self::new(pairs.filter_map(|a| Some((a.attribute("name")?, a.attribute("val").or(a.text())?))))
    }

    /// Of two with one name, the later counts.
    pub fn get(&self, name: &str) -> Option<&str> {
        let up_to = &self.0[..self.0.partition_point(|pair| pair.0.as_str() <= name)];
        up_to.last().filter(|pair| pair.0 == name).map(|pair| pair.1.as_str())
    }

    pub fn or_insert(&mut self, name: &str, value: &str) {
        if let Err(place) = self.0.binary_search_by(|pair| pair.0.as_str().cmp(name)) {
            self.0.insert(place, (name.into(), value.into()));
        }
    }

    pub fn text<'a>(&'a self, name: &str, default: &'a str) -> &'a str {
        self.get(name).unwrap_or(default)
    }

    fn parsed<T>(&self, name: &str, default: T, parse: impl Fn(&str) -> Option<T>) -> Result<T> {
        self.get(name).map_or(Ok(default), |text| parse(text.trim()).ok_or_else(|| xml::unknown_value(name, text)))
    }

    pub fn number(&self, name: &str, default: usize, range: RangeInclusive<usize>) -> Result<usize> {
        self.parsed(name, default, |text| text.parse().ok().filter(|number| range.contains(number)))
    }

    pub fn width(&self, default: usize) -> Result<usize> {
        self.number("width", default, 1..=64)
    }

    /// In any of the bases that Java writes.
    pub fn word(&self, name: &str, default: u64) -> Result<u64> {
        self.parsed(name, default, |text| {
            let lower = text.to_lowercase();
            let digits = lower.trim_start_matches('-');
            let bases = [("0x", 16), ("0b", 2), ("0", 8), ("", 10)];
            let size =
                bases.iter().find_map(|&(mark, base)| u64::from_str_radix(digits.strip_prefix(mark)?, base).ok());
            size.map(|size| if digits.len() < lower.len() { size.wrapping_neg() } else { size })
        })
    }

    /// The first option is the default.
    pub fn choice<T: Copy>(&self, name: &str, options: &[(&str, T)]) -> Result<T> {
        self.parsed(name, options[0].1, |text| options.iter().find(|option| option.0 == text).map(|option| option.1))
    }

    pub fn flag(&self, name: &str, default: bool) -> Result<bool> {
        self.parsed(name, default, |text| text.to_lowercase().parse().ok())
    }

    pub fn facing(&self) -> Result<Facing> {
        use Facing::{East, North, South, West};
        self.choice("facing", &[("east", East), ("north", North), ("west", West), ("south", South)])
    }
}

impl Facing {
    pub fn is_vertical(self) -> bool {
        matches!(self, Self::North | Self::South)
    }

    /// Ports that were placed for a part facing east.
    pub fn turn(self, ports: impl IntoIterator<Item = Port>) -> Vec<Port> {
        ports.into_iter().map(|port| Port { at: port.at.turned(self as i32), ..port }).collect()
    }

    /// As [`Facing::turn`], but the first input stays at the top or at the left.
    pub fn flip(self, ports: impl IntoIterator<Item = Port>) -> Vec<Port> {
        let sign = if matches!(self, Self::West | Self::South) { -1 } else { 1 };
        self.turn(ports.into_iter().map(|port| Port { at: Point::new(port.at.x, sign * port.at.y), ..port }))
    }
}
