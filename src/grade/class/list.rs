//! Reads a class list: an export of a learning-management system, a spreadsheet, or one student to a line.

use std::sync::Arc;

use super::{Account, CLASS_SIZE, Student, System, check_ids};
use crate::diagnostic::{Diagnostic, Notes, Result, Source, quoted};
use crate::files::{Row, Sheet, plain_digit};

/// Of the columns that tell students apart, the earliest here gives the id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Column {
    StudentNumber,
    Id,
    Login,
    Email,
    Name,
    FirstName,
    LastName,
    Team,
}

/// In lower case, with only the letters.
const HEADINGS: [(Column, &str); 8] = [
    (
        Column::StudentNumber,
        "studentid studentnumber studentno studentnr idnumber idno sisuserid sisid sid orgdefinedid rollno rollnumber \
         regno registrationnumber matriculationnumber matricno matrikelnummer matrikelnr matricule candidatenumber",
    ),
    (Column::Id, "id userid uid identifier"),
    (Column::Login, "username user login loginid sisloginid netid"),
    (Column::Email, "email emailaddress mail emailadresse courriel"),
    (Column::Name, "name names fullname student students studentname nom vollständigername nomcomplet"),
    (Column::FirstName, "firstname first givenname givennames forename vorname prénom"),
    (Column::LastName, "lastname last surname familyname nachname"),
    (Column::Team, "group groupname team teamname gruppe groupe groep grupo"),
];

fn column(heading: &str) -> Option<Column> {
    // `student01` is somebody's id.
    if heading.contains(|c: char| c.is_ascii_digit() || c == '@') {
        return None;
    }
    let letters: String = heading.to_lowercase().chars().filter(|c| c.is_alphabetic()).collect();
    HEADINGS.iter().find(|(_, known)| known.split_whitespace().any(|word| word == letters)).map(|&(column, _)| column)
}

pub(crate) fn read(source: &Arc<Source>, notes: &mut Notes) -> Result<Vec<Student>> {
    // Counted first, so that a list far past the limit costs no memory. Titles and broken cells take lines too.
    if source.text.lines().filter(|line| line.contains(char::is_alphanumeric)).count() as u64 > 2 * CLASS_SIZE.most {
        return Err(CLASS_SIZE.exceeded().at(source.whole()));
    }
    let sheet = Sheet::read(source, is_heading)?;
    let (columns, rows) = match headed(sheet, source) {
        Some(headed) => headed,
        None => unheaded(Sheet::read(source, |_| false)?, source, notes),
    };
    Ok(students(&columns, &rows, source, notes)?.into_iter().map(|(_, student)| student).collect())
}

fn is_heading(cell: &str) -> bool {
    column(cell).is_some_and(|column| column != Column::Team)
}

pub(in crate::grade) fn is_header(row: &Row) -> bool {
    row.cells.iter().any(|cell| is_heading(cell))
}

/// The students of a table that is already in cells, each with the place of their row.
pub(in crate::grade) fn students_in(
    headings: &[String],
    rows: &[Row],
    source: &Arc<Source>,
    notes: &mut Notes,
) -> Result<Vec<(usize, Student)>> {
    students(&Columns::of(headings, rows), rows, source, notes)
}

fn students(columns: &Columns, rows: &[Row], source: &Arc<Source>, notes: &mut Notes) -> Result<Vec<(usize, Student)>> {
    let mut students = Vec::new();
    let mut places = Vec::new();
    for (place, row) in rows.iter().enumerate().filter(|(_, row)| !is_canvas_filler(row, columns)) {
        match student(columns, row).map_err(|error| error.at(source.line(row.line)))? {
            Some(student) => {
                students.push(student);
                places.push(place);
            }
            None => notes.push(Diagnostic::warning("this row names nobody, and is left out").at(source.line(row.line))),
        }
    }
    if students.is_empty() {
        return Err(Diagnostic::error("the class list holds no students")
            .at(source.whole())
            .help("write one id on each line, or export the list as CSV"));
    }
    check_ids(&students, |i| source.line(rows[places[i]].line))?;
    Ok(places.into_iter().zip(students).collect())
}

struct Columns {
    /// What each column that matters holds, and its place in a row.
    known: Vec<(Column, usize)>,
    /// The system whose export it is, and the column of its own numbers.
    accounts: Option<(System, usize)>,
}

impl Columns {
    fn of(headings: &[String], rows: &[Row]) -> Self {
        let mut known: Vec<_> = headings.iter().zip(0..).filter_map(|(cell, i)| Some((column(cell)?, i))).collect();
        // Beside a first name, `Name` is the last.
        let has = |wanted| known.iter().any(|&(column, _)| column == wanted);
        if has(Column::FirstName) && !has(Column::LastName) {
            known.iter_mut().filter(|(column, _)| *column == Column::Name).for_each(|name| name.0 = Column::LastName);
        }
        let find = |heading: &str| headings.iter().position(|cell| cell == heading);
        let is_canvas = ["Student", "LastName"].iter().any(|first| find(first) == Some(0)) && find("Section").is_some();
        // Moodle's worksheet is wide, and begins each row with its word for `Participant` and a number.
        let is_participant = |row: &Row| {
            let word = row.cell(0).trim_end_matches(|c: char| c.is_ascii_digit());
            word.len() < row.cell(0).len() && word.len() > 8 && word.starts_with(char::is_uppercase)
        };
        let is_moodle = (find("Identifier") == Some(0) || headings.len() > 6) && rows.iter().all(is_participant);
        if is_moodle && known.iter().all(|&(_, i)| i > 0) {
            known.push((Column::Id, 0));
        }
        known.sort();
        let canvas = find("ID").filter(|_| is_canvas).map(|i| (System::Canvas, i));
        Self { known, accounts: canvas.or(is_moodle.then_some((System::Moodle, 0))) }
    }
}

fn headed(sheet: Sheet, source: &Source) -> Option<(Columns, Vec<Row>)> {
    let Sheet { header, mut rows, is_spaced } = sheet;
    let mut headings = header?.cells;
    if is_spaced {
        if column(&headings.concat()).is_some() {
            headings = vec![headings.concat()];
        }
        // `Student A` is somebody's name.
        if headings.iter().filter(|heading| column(heading).is_some()).count() * 2 <= headings.len() {
            return None;
        }
    }
    let columns = Columns::of(&headings, &rows);
    let is_name = |column: Column| (Column::Name..=Column::LastName).contains(&column);
    let first_name = columns.known.iter().filter(|&&(column, _)| is_name(column)).map(|&(_, at)| at).min();
    for row in &mut rows {
        if let [(Column::Name, _)] = columns.known[..]
            && headings.len() == 1
        {
            row.cells = vec![whole_line(row, source)];
        } else if let Some(at) = first_name.filter(|_| is_spaced) {
            // The cells too many are the further words of the name.
            let extra = row.cells.len().saturating_sub(headings.len());
            if extra > 0 {
                let name = row.cells[at..=at + extra].join(" ");
                row.cells.splice(at..=at + extra, [name]);
            }
        }
    }
    Some((columns, rows))
}

fn whole_line(row: &Row, source: &Source) -> String {
    let has_comma = row.cells.len() > 1 && source.text[source.line_span(row.line)].contains(',');
    let cells: Vec<&str> = row.cells.iter().map(|cell| cell.trim_end_matches(',')).collect();
    match cells.split_first() {
        Some((last_name, rest)) if has_comma => format!("{last_name}, {}", rest.join(" ")),
        _ => cells.join(" "),
    }
}

/// With no header, the ids are the words that hold a digit or an `@`, and the rest of a row is the name.
fn unheaded(sheet: Sheet, source: &Arc<Source>, notes: &mut Notes) -> (Columns, Vec<Row>) {
    let is_id = |cell: &String| cell.contains(|c: char| c.is_ascii_digit() || c == '@') && !cell.contains(' ');
    let shape = |row: &Row| row.cells.iter().map(is_id).take(2).collect::<Vec<_>>();
    let mut rows = sheet.rows;
    // A title is shaped like neither of the two rows below it, which are shaped alike.
    let leads_with_ids = |row: &Row| shape(row).first() == Some(&true);
    let first = rows
        .iter()
        .position(leads_with_ids)
        .filter(|&first| (rows.len() - first) > first.min(1) && first <= 3 && rows[first..].iter().all(leads_with_ids));
    for title in rows.drain(..first.unwrap_or(0)) {
        notes.push(Diagnostic::note("this line is taken for a title, not a student").at(source.line(title.line)));
    }
    let counts_rows = |(row, number): (&Row, usize)| {
        row.cells.len() > 1 && plain_digit(row.cell(0).trim_end_matches(['.', ')'])) == number.to_string()
    };
    let is_numbered = rows.iter().zip(1..).all(counts_rows);
    let mut widest = 0;
    for row in &mut rows {
        let (ids, words) = row.cells.drain(usize::from(is_numbered)..).partition::<Vec<_>, _>(is_id);
        widest = widest.max(ids.len());
        row.cells = [words.join(" ")].into_iter().chain(ids).collect();
    }
    let known = (1..=widest).map(|i| (Column::Id, i)).chain([(Column::Name, 0)]).collect();
    (Columns { known, accounts: None }, rows)
}

/// Canvas puts the points and the posting policy below its header, and a student for trying the course out at the end.
fn is_canvas_filler(row: &Row, columns: &Columns) -> bool {
    let is_canvas = matches!(columns.accounts, Some((System::Canvas, _)));
    let is_test =
        ["Student, Test", "Test Student"].contains(&row.cell(0)) || [row.cell(0), row.cell(1)] == ["Student", "Test"];
    row.cells.iter().any(|cell| cell.eq_ignore_ascii_case("points possible"))
        || row.cells.iter().all(|cell| ["", "Muted", "Manual Posting"].contains(&&**cell))
        || is_canvas && is_test
}

fn student(columns: &Columns, row: &Row) -> Result<Option<Student>> {
    let cell = |i: usize| match columns.accounts {
        Some((System::Moodle, 0)) if i == 0 => row.cell(0).trim_start_matches(|c: char| !c.is_ascii_digit()),
        _ => row.cell(i),
    };
    let cells = |wanted: fn(Column) -> bool| {
        let chosen = columns.known.iter().filter(move |&&(column, _)| wanted(column));
        chosen.map(|&(_, i)| cell(i)).filter(|cell| cell.contains(char::is_alphanumeric))
    };
    let mut ids = cells(|column| column < Column::Name).map(plain_id).collect::<Result<Vec<_>>>()?;
    let name = match cells(|column| column == Column::Name).next() {
        Some(name) => name.into(),
        None => cells(|column| matches!(column, Column::FirstName | Column::LastName)).collect::<Vec<_>>().join(" "),
    };
    if ids.is_empty() && name.is_empty() {
        return Ok(None);
    }
    let id = if ids.is_empty() { name.clone() } else { ids.remove(0) };
    let account = |(system, i)| plain_id(cell(i)).map(|number| Account { system, number });
    Ok(Some(Student {
        name: if name == id { String::new() } else { name },
        id,
        aliases: ids,
        team: cells(|column| column == Column::Team).next().unwrap_or("").into(),
        account: columns.accounts.map(account).transpose()?,
        ..Student::default()
    }))
}

/// Without what Brightspace, Moodle and spreadsheets add to a number.
fn plain_id(cell: &str) -> Result<String> {
    let id = cell.trim_start_matches('#').trim_start_matches("Participant ");
    if id.contains(['.', ',']) && id.contains(['e', 'E']) && id.replace(',', ".").parse::<f64>().is_ok() {
        return Err(Diagnostic::error(format!("a spreadsheet has rounded this id to the number {}", quoted(id)))
            .help("format the column as text, and export the list again"));
    }
    if !id.starts_with(|c: char| c.is_ascii_digit()) {
        return Ok(id.into());
    }
    let id = plain_digit(id);
    let marks = [',', '.', ' ', '\''];
    let is_grouped = id.split(marks).enumerate().all(|(i, group)| {
        group.bytes().all(|byte| byte.is_ascii_digit()) && (group.len() == 3 || i == 0 && group.len() < 3)
    });
    Ok(if is_grouped { id.replace(marks, "") } else { id.into() })
}
