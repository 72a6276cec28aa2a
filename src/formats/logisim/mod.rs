//! Logisim's `.circ` files, from 2.7.1, Logisim-evolution and Logisim ITA.

mod file;
mod ita;
mod memory;
mod parts;
mod plexers;
mod shapes;
mod write;

use std::rc::Rc;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

pub(super) use write::write;

use super::drawn::{self, Kind, Library, Part, Sheet, Title, xml};
use super::{Folder, file_name};
use crate::circuit::{Circuit, Opening};
use crate::diagnostic::{Diagnostic, Notes, Result, Source, listed, quoted};
use file::{Component, Drawing, File};
use shapes::Shape;

struct Reader {
    folder: Folder,
    /// The libraries read so far, by file name.
    files: HashMap<String, Rc<File>>,
    library: Library<Shape>,
    left_out: Vec<String>,
}

pub(super) fn read(source: &Arc<Source>, opening: &Opening, folder: Folder, notes: &mut Notes) -> Result<Circuit> {
    let top = opening.top.as_deref();
    let file = ita::spelt_out(File::read(source)?);
    let drawing = pick(&file, top).map_err(|error| error.at(source.whole()))?;
    let mut reader = Reader::new(folder);
    let shape = reader.circuit(&file, drawing)?;
    let unused = file.drawings.iter().filter(|other| !other.is_empty() && !reader.library.has(&key(&file, other)));
    let unused: Vec<String> = unused.map(|other| quoted(&other.name)).collect();
    if top.is_none() && (!unused.is_empty() || drawing.name != file.main) {
        let others = if unused.is_empty() { String::new() } else { format!("; --top picks {}", listed(unused)) };
        notes.push(Diagnostic::note(format!("the top circuit is {}{others}", quoted(&drawing.name))));
    }
    notes.extend(drawn::left_out(&reader.left_out));
    drawn::circuit(&shape.sheet, source, opening, notes)
}

fn key(file: &File, drawing: &Drawing) -> String {
    if file.is_library { format!("{} in {}", drawing.name, file.name) } else { drawing.name.clone() }
}

/// The circuit asked for; or the main one; or, if that is empty, the only one that no other uses.
fn pick<'a>(file: &'a File, top: Option<&str>) -> Result<&'a Drawing> {
    let names = || file.drawings.iter().filter(|drawing| !drawing.is_empty()).map(|drawing| drawing.name.as_str());
    let choose = || format!("pick one of {} with --top", listed(names().map(quoted)));
    if let Some(top) = top {
        let missing = || Diagnostic::error(format!("the file has no circuit {}", quoted(top)));
        return file.drawing(top).ok_or_else(|| missing().suggest(top, names(), choose()));
    }
    if let Some(main) = file.drawing(&file.main).filter(|main| !main.is_empty()) {
        return Ok(main);
    }
    let components = file.drawings.iter().flat_map(|drawing| &drawing.components);
    let used: HashSet<&String> = components.filter(|part| part.library.is_none()).map(|part| &part.name).collect();
    let mut roots = file.drawings.iter().filter(|drawing| !drawing.is_empty() && !used.contains(&drawing.name));
    match (roots.next(), roots.next()) {
        (Some(only), None) => Ok(only),
        _ if file.drawings.iter().all(Drawing::is_empty) => {
            Err(Diagnostic::error("nothing is drawn in the file").help("check that this is the file that was meant"))
        }
        _ => Err(Diagnostic::error("the main circuit is empty").help(choose())),
    }
}

impl Reader {
    fn new(folder: Folder) -> Self {
        Self { folder, files: HashMap::default(), library: Library::new(), left_out: Vec::new() }
    }

    /// The library bounds this recursion.
    fn circuit(&mut self, file: &File, drawing: &Drawing) -> Result<Rc<Shape>> {
        if let Some(shape) = self.library.open(&key(file, drawing))? {
            return Ok(shape);
        }
        let circuit = (file.drawings.len() > 1).then(|| drawing.name.clone());
        let mut components = drawing.components.iter();
        let next = |title: &Title| {
            let place = |it: &Component| title.part(&it.title(), it.settings.text("label", ""), it.at, "");
            let mut parts = components.by_ref().map(|it| self.part(file, it).map_err(|error| error.or_at(place(it))));
            parts.find_map(Result::transpose).transpose()
        };
        let sheet = Sheet::new(Title { file: file.name.clone(), circuit }, file.dialect.tool(), &drawing.wires, next)?;
        let place = sheet.title.place();
        let shape = Shape::new(sheet, drawing, file.dialect).map_err(|error| error.or_at(place))?;
        Ok(self.library.close(shape))
    }

    fn part(&mut self, file: &File, component: &Component) -> Result<Option<Part>> {
        let library = match &component.library {
            None => None,
            Some(number) => match file.libraries.get(number).and_then(|library| library.split_once('#')) {
                Some(("", _)) if parts::only_shows(&component.name) => {
                    self.left_out.push(format!("the {} at {}", component.name, component.at));
                    return Ok(None);
                }
                Some(("", _)) => return parts::built_in(component, file.dialect),
                Some(("file", path)) => Some(self.file(file_name(path))?),
                Some(_) => return Err(drawn::unknown_part(&component.name)),
                None => return Err(xml::damaged(format!("the file lists no library {}", quoted(number)))),
            },
        };
        let owner = library.as_deref().unwrap_or(file);
        let drawing = owner.drawing(&component.name).ok_or_else(|| drawn::unknown_part(&component.name))?;
        let shape = self.circuit(owner, drawing)?;
        let (ports, pins) = shape.ports(component)?;
        Ok(Some(component.part(Kind::Subcircuit(Rc::clone(&shape.sheet), pins), ports, 0)))
    }

    fn file(&mut self, name: &str) -> Result<Rc<File>> {
        if !self.files.contains_key(name) {
            let file = File { is_library: true, ..ita::spelt_out(File::read(&self.folder.read(name)?)?) };
            self.files.insert(name.into(), Rc::new(file));
        }
        Ok(Rc::clone(&self.files[name]))
    }
}

#[cfg(test)]
mod tests;
