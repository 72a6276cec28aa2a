//! A table to fill in, and its marks: `exercise` and `compare`.

use serde_json::{Value, json};

use super::browser::{Files, bytes};
use super::form::{Field, Form, Refusal};
use crate::course::Question;
use crate::course::exercise::{Dealer, pages};
use crate::diagnostic::{Diagnostic, Notes};
use crate::files::decode;
use crate::report::Format;
use crate::simulation::Request;

/// The form with a random word, and with a random code if it names none.
pub(super) fn deal(form: &Form, seed: u64, notes: &mut Notes) -> Result<Value, Refusal> {
    let wordless = Form { word: String::new(), ..form.clone() };
    let dealt = wordless.read(notes, |form, notes| {
        let Request { circuit, naming, .. } = form.parse()?;
        let dealt = Form::of(&Dealer::new(seed, circuit.parse()?, &naming, None, notes)?.deal(""));
        Ok(if naming.is_given() { Form { word: dealt.word, ..form.clone() } } else { dealt })
    })?;
    Ok(json!({"form": dealt}))
}

fn question(form: &Form, notes: &mut Notes) -> Result<(Request, Question), Refusal> {
    let refusal = form.read(notes, |form, notes| {
        let request: Request = form.parse()?;
        Ok((request.generate(notes)?, request))
    });
    let (simulation, request) = refusal?;
    let question = Question::new(simulation, request.shifts).map_err(|error| Field::Word.refuse(error))?;
    Ok((request, question))
}

pub(super) fn problem(form: &Form, notes: &mut Notes) -> Result<Value, Refusal> {
    Ok(sheet(&question(form, notes)?.1, form.word.trim()))
}

/// What a student is given: the statement, the figure and the blank table.
pub(super) fn sheet(question: &Question, word: &str) -> Value {
    let statement = pages::statement(question, word);
    let blank = question.blank();
    let simulation = &question.simulation;
    let has_stages = simulation.trellis().is_none() && simulation.algebraic().is_none();
    let is_narrow = question.word_inputs().iter().all(|input| input.len() == 1)
        && blank.rows.first().is_some_and(|start| start.iter().all(|cell| cell.len() <= 1));
    json!({
        "is_bitwise": has_stages && is_narrow && simulation.notation.field.is_binary(),
        "circuit": statement.circuit.render(Format::Html),
        "figure": pages::figure(question, Format::Html),
        "task": statement.task.render(Format::Html),
        "headings": blank.headings,
        "rows": blank.rows,
    })
}

pub(super) fn compare(form: &Form, files: &Files, notes: &mut Notes) -> Result<Value, Refusal> {
    let (request, question) = question(form, &mut Notes::new())?;
    let mark = || {
        let (name, table) = files.first_key_value().ok_or_else(|| Diagnostic::error("no table is given"))?;
        question.compare(&request, Request::generate, &decode(name, bytes(table))?, notes)
    };
    let (question, marking) = mark().map_err(|error| Field::Files.refuse(error))?;
    Ok(json!({
        "verdict": marking.verdict(),
        "report": marking.document(&question, true).render(Format::Html),
        "result": marking.json(&question),
        "command": form.command(&["compare".into()], &["--table", "table.csv"]),
    }))
}
