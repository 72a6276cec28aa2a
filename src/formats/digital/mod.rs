//! Digital's `.dig` files.

mod element;
mod parts;
mod shapes;
mod testcases;

use std::rc::Rc;
use std::sync::Arc;

use super::drawn::{self, Kind, Library, Part, Sheet, Title, Tool, xml};
use super::{Folder, file_name};
use crate::circuit::{Circuit, Opening};
use crate::diagnostic::{Diagnostic, Notes, Result, Source};
use element::{Element, Tree};
use shapes::Shape;
pub(super) use testcases::{pins, tests_inside};

struct Reader {
    folder: Folder,
    library: Library<Shape>,
    left_out: Vec<String>,
}

pub(super) fn read(source: &Arc<Source>, opening: &Opening, folder: Folder, notes: &mut Notes) -> Result<Circuit> {
    let mut reader = Reader { folder, library: Library::new(), left_out: Vec::new() };
    reader.library.open(file_name(&source.name))?;
    let top = reader.circuit(source)?;
    notes.extend(drawn::left_out(&reader.left_out));
    drawn::circuit(&top.sheet, source, opening, notes)
}

impl Reader {
    /// Reads the file that the library has open. The library bounds this recursion.
    fn circuit(&mut self, source: &Arc<Source>) -> Result<Rc<Shape>> {
        let document = xml::parse(source, "Digital", "circuit")?;
        let tree = Tree::new(source, &document);
        let (settings, elements) = (tree.settings()?, tree.elements()?);
        if settings.flag("isGeneric")? {
            return Err(Diagnostic::error("the circuit is generic: a script decides what it holds")
                .at(source.whole())
                .help("in Digital, choose \"Create Concrete Circuit\" and save the result"));
        }
        let replaces_roms =
            settings.node("romContent").is_some_and(|roms| roms.descendants().any(|it| it.has_tag_name("entry")));
        if replaces_roms || settings.flag("preloadProgram")? {
            return Err(Diagnostic::error("the circuit's settings replace the contents of its ROMs")
                .at(source.whole())
                .help("enter the contents in each ROM itself"));
        }
        let mut rest = elements.iter();
        let next = |title: &Title| {
            let place = |it: &Element| title.part(it.name, it.label(), it.at, "");
            let mut parts = rest.by_ref().map(|it| self.part(it).map_err(|error| error.or_at(place(it))));
            parts.find_map(Result::transpose).transpose()
        };
        let sheet =
            Sheet::new(Title { file: source.name.clone(), circuit: None }, Tool::Digital, &tree.wires()?, next)?;
        let shape = Shape::new(sheet, &settings, &elements).map_err(|error| error.or_at(source.whole()))?;
        Ok(self.library.close(shape))
    }

    fn part(&mut self, element: &Element) -> Result<Option<Part>> {
        if parts::only_shows(element.name) {
            self.left_out.push(format!("the {} at {}", element.name, element.at));
            return Ok(None);
        }
        if !element.name.ends_with(".dig") {
            return parts::built_in(element);
        }
        let name = file_name(element.name);
        let shape = match self.library.open(name)? {
            Some(shape) => shape,
            None => self.folder.read(name).and_then(|source| self.circuit(&source))?,
        };
        let (ports, pins) = shape.ports(element)?;
        element.part(Kind::Subcircuit(Rc::clone(&shape.sheet), pins), ports).map(Some)
    }
}
