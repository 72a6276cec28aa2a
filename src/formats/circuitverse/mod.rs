//! CircuitVerse's `.cv` files.
//!
//! A file lists what each port is joined to, and a [`Sheet`] joins ports by where they lie. So each node is given a
//! point of its own, and wires run between those.

mod file;
mod parts;
mod testbench;

use std::rc::Rc;
use std::sync::Arc;

use petgraph::unionfind::UnionFind;
use serde_json::Value;

pub(super) use testbench::tests_inside;

use super::Folder;
use super::drawn::xml::damaged;
use super::drawn::{self, Kind, Library, Part, Point, Role, Sheet, Title, Tool};
use crate::circuit::{Circuit, Opening};
use crate::diagnostic::{Diagnostic, Notes, Result, Source, listed, quoted};
use file::{Project, Scope, text};
use parts::{Element, Nodes};

struct Reader<'a> {
    source: &'a Arc<Source>,
    project: &'a Project,
    library: Library<Sheet>,
    left_out: Vec<String>,
}

pub(super) fn read(source: &Arc<Source>, opening: &Opening, _: Folder, notes: &mut Notes) -> Result<Circuit> {
    let top = opening.top.as_deref();
    let project = Project::parse(source)?;
    let scope = project.top(top).map_err(|error| error.at(source.whole()))?;
    let mut reader = Reader { source, project: &project, library: Library::new(), left_out: Vec::new() };
    let sheet = reader.sheet(scope);
    let others = project.scopes.iter().filter(|other| !reader.library.has(&key(other)) && key(other) != key(scope));
    let others: Vec<String> = others.map(|other| quoted(other.name.trim())).collect();
    if top.is_none() && !others.is_empty() {
        let note = Diagnostic::note(format!("this is {}, the tab that was open", quoted(scope.name.trim())));
        notes.push(note.help(format!("--top picks one of the others: {}", listed(others))));
    }
    notes.extend(drawn::left_out(&reader.left_out));
    drawn::circuit(&*sheet?, source, opening, notes)
}

/// Two tabs may have one name.
fn key(scope: &Scope) -> String {
    format!("{} ({})", scope.name, text(&scope.id))
}

impl Reader<'_> {
    /// The library bounds this recursion.
    fn sheet(&mut self, scope: &Scope) -> Result<Rc<Sheet>> {
        if let Some(sheet) = self.library.open(&key(scope))? {
            return Ok(sheet);
        }
        let title = Title { file: self.source.name.clone(), circuit: Some(scope.name.trim().into()) };
        let mut nodes = nodes(scope).map_err(|error| error.at(title.place()))?;
        // A wire of no length marks a port as connected.
        let wired = scope.all_nodes.iter().zip(&nodes.points).filter(|(node, _)| !node.connections.is_empty());
        let wires: Vec<[Point; 2]> = wired.map(|(_, &point)| [point; 2]).collect();
        nodes.find_constants(scope);
        let mut elements = scope.elements();
        let mut pending = Vec::new().into_iter();
        let next = |title: &Title| loop {
            if let Some(part) = pending.next() {
                return Ok(Some(part));
            }
            let Some((kind, json)) = elements.next() else { return Ok(None) };
            let element = Element::new(kind, json);
            let place = || title.part(kind, &element.label, element.at, "");
            pending = self.parts(&element, &mut nodes).map_err(|error| error.or_at(place()))?.into_iter();
        };
        let sheet = Sheet::new(title, Tool::CircuitVerse, &wires, next)?;
        Ok(self.library.close(sheet))
    }

    fn parts(&mut self, element: &Element, nodes: &mut Nodes) -> Result<Vec<Part>> {
        if parts::only_shows(element.kind) {
            self.left_out.push(format!("the {} at {}", element.kind, element.at));
            return Ok(Vec::new());
        }
        if element.kind != "SubCircuit" {
            return parts::built_in(element, nodes);
        }
        let scope = self.project.with_id(&element.json["id"]);
        let scope = scope.ok_or_else(|| damaged("the subcircuit's tab is not in the file"))?;
        let sheet = self.sheet(scope)?;
        let mut pins = Vec::new();
        let mut ports = Vec::new();
        for (list, title, role) in [("inputNodes", "Input", Role::Data), ("outputNodes", "Output", Role::Out)] {
            let outside: &[Value] = element.json[list].as_array().map_or(&[], Vec::as_slice);
            let inside: Vec<(usize, &Part)> =
                sheet.parts.iter().enumerate().filter(|(_, it)| it.title == title).collect();
            if outside.len() != inside.len() {
                return Err(damaged(format!("the subcircuit's ports are not those of {}", quoted(&scope.name))));
            }
            for (node, (pin, part)) in outside.iter().zip(inside) {
                ports.push(nodes.port(node, role, part.ports[0].width)?);
                pins.push(pin);
            }
        }
        let part = element.part(Kind::Subcircuit(sheet, pins), ports);
        Ok(vec![Part { title: format!("subcircuit {}", scope.name.trim()), ..part }])
    }
}

/// Nodes that are joined share a point.
fn nodes(scope: &Scope) -> Result<Nodes> {
    let count = scope.all_nodes.len();
    let mut joined = UnionFind::new(count);
    for (i, node) in scope.all_nodes.iter().enumerate() {
        for &other in &node.connections {
            joined.try_union(i, other).map_err(|_| damaged(format!("a wire leads to the missing node {other}")))?;
        }
    }
    Ok(Nodes::new(joined.into_labeling()))
}
