//! What a `.dig` file says, before any part is understood.

use std::cell::{Cell, RefCell};
use std::ops::RangeInclusive;
use std::sync::Arc;

use foldhash::HashMap;
use roxmltree::{Document, Node, NodeId};

use crate::diagnostic::{Diagnostic, Limit, Result, Source, quoted};
use crate::formats::drawn::{Kind, Part, Point, Port, xml};

const REFERRED: Limit = Limit {
    name: "XML reference size",
    most: 8_000_000,
    fix: "the limit counts the bytes that a file repeats by reference; use a smaller drawing",
};

type Children<'a> = HashMap<&'a str, Vec<Node<'a, 'a>>>;

pub(super) struct Tree<'a> {
    source: &'a Arc<Source>,
    root: Node<'a, 'a>,
    /// A file with no version has half the coordinates.
    is_halved: bool,
    /// The children, by name, of each element that a reference has passed through.
    passed: RefCell<HashMap<NodeId, Children<'a>>>,
    /// The bytes that references have stood for.
    referred: Cell<usize>,
}

pub(super) struct Element<'a> {
    pub name: &'a str,
    pub at: Point,
    pub settings: Settings<'a>,
}

pub(super) struct Settings<'a>(HashMap<&'a str, Node<'a, 'a>>);

impl<'a> Tree<'a> {
    pub fn new(source: &'a Arc<Source>, document: &'a Document<'a>) -> Self {
        let root = document.root_element();
        let is_halved = xml::child(root, "version").and_then(|it| it.text()).is_none_or(|it| it.trim() == "0");
        Self { source, root, is_halved, passed: RefCell::default(), referred: Cell::new(0) }
    }

    /// A value that stands twice in a file is written once, and then as a path to the first.
    fn resolve(&self, node: Node<'a, 'a>) -> Result<Node<'a, 'a>> {
        let Some(path) = node.attribute("reference") else { return Ok(node) };
        let found = path.split('/').try_fold(node, |node, step| {
            if step == ".." {
                return node.parent();
            }
            let (name, number) = step.strip_suffix(']').and_then(|step| step.split_once('[')).unwrap_or((step, "1"));
            let mut passed = self.passed.borrow_mut();
            let children = passed.entry(node.id()).or_insert_with(|| {
                let mut children = Children::default();
                node.children().for_each(|child| children.entry(child.tag_name().name()).or_default().push(child));
                children
            });
            children.get(name)?.get(number.parse::<usize>().ok()?.checked_sub(1)?).copied()
        });
        let lost = || xml::damaged(format!("the reference {} leads nowhere", quoted(path)));
        let here = |error: Diagnostic| error.at(xml::place(self.source, node));
        let found = found.filter(|found| !found.has_attribute("reference")).ok_or_else(|| here(lost()))?;
        self.referred.set(self.referred.get() + found.range().len());
        REFERRED.check(self.referred.get()).map(|()| found).map_err(here)
    }

    fn point(&self, parent: Node<'a, 'a>, name: &str) -> Result<Point> {
        let node = self.resolve(xml::child(parent, name).unwrap_or(parent))?;
        let point = position(node).map_err(|error| error.at(xml::place(self.source, node)))?;
        Ok(if self.is_halved { point.plus(point) } else { point })
    }

    fn settings_in(&self, parent: Node<'a, 'a>, name: &str) -> Result<Settings<'a>> {
        let mut settings = HashMap::default();
        for entry in xml::children(parent, name).flat_map(|all| xml::children(all, "entry")) {
            let mut pair = entry.children().filter(Node::is_element);
            if let (Some(key), Some(value)) = (pair.next().and_then(|key| key.text()), pair.next()) {
                settings.insert(key.trim(), self.resolve(value)?);
            }
        }
        Ok(Settings(settings))
    }

    pub fn settings(&self) -> Result<Settings<'a>> {
        self.settings_in(self.root, "attributes")
    }

    pub fn elements(&self) -> Result<Vec<Element<'a>>> {
        let nodes = xml::children(self.root, "visualElements").flat_map(|all| xml::children(all, "visualElement"));
        let element = |node| {
            let name = xml::child(node, "elementName").and_then(|name| name.text()).unwrap_or_default().trim();
            Ok(Element { name, at: self.point(node, "pos")?, settings: self.settings_in(node, "elementAttributes")? })
        };
        nodes.map(element).collect()
    }

    pub fn wires(&self) -> Result<Vec<[Point; 2]>> {
        let nodes = xml::children(self.root, "wires").flat_map(|all| xml::children(all, "wire"));
        nodes.map(|wire| Ok([self.point(wire, "p1")?, self.point(wire, "p2")?])).collect()
    }
}

pub(super) fn position(node: Node<'_, '_>) -> Result<Point> {
    Point::parse(node.attribute("x").unwrap_or_default(), node.attribute("y").unwrap_or_default())
}

impl<'a> Element<'a> {
    pub fn label(&self) -> &'a str {
        self.settings.text(if self.name == "Tunnel" { "NetName" } else { "Label" }, "")
    }

    pub fn rotation(&self) -> Result<i32> {
        let text = self.settings.node("rotation").and_then(|node| node.attribute("rotation")).unwrap_or("0");
        text.parse().map(|quarters: i32| quarters.rem_euclid(4)).map_err(|_| xml::unknown_value("rotation", text))
    }

    /// `ports` are placed from the element's own position, before it is mirrored and turned.
    pub fn part(&self, kind: Kind, mut ports: Vec<Port>) -> Result<Part> {
        let (sign, quarters) = (if self.settings.flag("mirror")? { -1 } else { 1 }, self.rotation()?);
        for Port { at, .. } in &mut ports {
            *at = Point::new(at.x, sign * at.y).turned(quarters).plus(self.at);
        }
        let delay = if self.name == "Delay" { self.settings.number("delayTime", 1, 1..=255)? as u8 } else { 1 };
        Ok(Part { kind, title: self.name.into(), label: self.label().into(), at: self.at, ports, delay })
    }
}

impl<'a> Settings<'a> {
    pub fn node(&self, key: &str) -> Option<Node<'a, 'a>> {
        self.0.get(key).copied()
    }

    pub fn text(&self, key: &str, default: &'a str) -> &'a str {
        self.node(key).map_or(default, |node| node.text().unwrap_or_default())
    }

    fn parsed<T>(&self, key: &str, default: T, parse: impl Fn(&str) -> Option<T>) -> Result<T> {
        let Some(text) = self.node(key).map(|node| node.text().unwrap_or_default()) else { return Ok(default) };
        parse(text.trim()).ok_or_else(|| xml::unknown_value(key, text))
    }

    pub fn number(&self, key: &str, default: usize, range: RangeInclusive<usize>) -> Result<usize> {
        self.parsed(key, default, |text| text.parse().ok().filter(|number| range.contains(number)))
    }

    pub fn word(&self, key: &str, default: u64) -> Result<u64> {
        self.parsed(key, default, |text| text.parse().ok().map(i64::cast_unsigned))
    }

    pub fn flag_or(&self, key: &str, default: bool) -> Result<bool> {
        self.parsed(key, default, |text| text.parse().ok())
    }

    pub fn flag(&self, key: &str) -> Result<bool> {
        self.flag_or(key, false)
    }

    pub fn is_inverted(&self, input: &str) -> bool {
        // A list longer than any part's inputs is not Digital's.
        let names = self.node("inverterConfig").into_iter().flat_map(|config| config.children()).take(200);
        names.filter(Node::is_element).any(|name| name.text() == Some(input))
    }
}
