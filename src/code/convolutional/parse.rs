//! Reads tap strings, feedback and puncturing patterns.

use super::{Convolutional, slots};
use crate::algebra::{Field, Notation, Order, Symbol, TypedWord};
use crate::diagnostic::{Diagnostic, Limit, Result, count, quoted};

const CONSTRAINT_LENGTH: Limit = Limit { name: "constraint length", most: 32, fix: "use shorter tap strings" };
const TAP_STRINGS: Limit = Limit { name: "tap string count", most: 32, fix: "use a code of higher rate" };
const INPUTS: Limit = Limit { name: "tap row count", most: 8, fix: "puncture a code that has fewer inputs" };
const PERIOD: Limit = Limit { name: "puncturing period", most: 64, fix: "give one period of the pattern" };

/// A code as it was typed.
pub(crate) struct Spelled<'a> {
    /// `111,101`, `0o171,0o133`, `1+D+D^2,1+D^2`, rows of them with `;` between, or `1,(1+D^2)/(1+D+D^2)`.
    pub taps: &'a str,
    pub feedback: Option<&'a str>,
    pub puncture: Option<&'a str>,
}

fn refusal(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(message).help("write taps as 111,101")
}

/// The members of a list with no commas. A space beside an operator parts nothing.
fn spaced(list: &str) -> Vec<String> {
    const OPERATORS: [char; 6] = ['/', '+', '⊕', '^', '*', '='];
    let mut pieces: Vec<String> = Vec::new();
    for part in list.split_whitespace() {
        match pieces.last_mut() {
            Some(last) if last.ends_with(OPERATORS) || part.starts_with(OPERATORS) => *last += part,
            _ => pieces.push(part.into()),
        }
    }
    pieces
}

/// The tap strings, in a row for each input.
fn rows(typed: &str) -> Vec<Vec<String>> {
    // The list may be called G(D), or each of its members may have a name.
    let list = if typed.matches('=').count() == 1 { typed.rsplit('=').next().unwrap_or(typed) } else { typed };
    let list = list.replace("],", ";").replace("\\\\", ";").replace('&', ",").replace(['[', ']'], " ");
    let lines: Vec<&str> = list.split([';', '\n']).filter(|line| !line.trim().is_empty()).collect();
    let members = |line: &str| -> Vec<String> {
        let pieces = if line.contains(',') { line.split(',').map(String::from).collect() } else { spaced(line) };
        pieces.iter().map(|piece| balanced(piece).into()).collect()
    };
    let rows: Vec<Vec<String>> = lines.iter().map(|line| members(line)).collect();
    let is_bits = |piece: &String| piece == "0" || piece == "1";
    // Between semicolons may stand single strings, whose digits may have spaces between them.
    let is_one_row = rows.iter().all(|row| row.len() == 1) || !list.contains(',') && rows.iter().flatten().all(is_bits);
    if is_one_row && rows.len() != 1 { vec![lines.iter().map(|line| balanced(line).into()).collect()] } else { rows }
}

/// A member without the brackets of the list around it.
fn balanced(piece: &str) -> &str {
    let piece = piece.trim();
    let opened = piece.matches('(').count();
    let closed = piece.matches(')').count();
    let piece = (closed..opened).fold(piece, |piece, _| piece.strip_prefix('(').unwrap_or(piece));
    (opened..closed).fold(piece, |piece, _| piece.strip_suffix(')').unwrap_or(piece)).trim()
}

/// One input's tap strings, newest digit first and all of one length.
fn strings(row: &[String], is_bare_octal: bool) -> Result<Vec<Vec<Symbol>>> {
    let mut strings = Vec::new();
    for piece in row {
        let spelled = if is_bare_octal { format!("0o{}", piece.trim_matches(['(', ')'])) } else { piece.into() };
        let word = Notation::new(&Field::BINARY, Order::HighFirst).parse_word(&spelled);
        let (digits, is_number) = match word.map_err(|error| error.context("in --taps"))? {
            TypedWord::Poly(poly) => (poly.coefficients().to_vec(), false),
            TypedWord::Number(poly) => (poly.word(poly.degree() + 1), true),
            TypedWord::Digits(digits) => (digits, piece.to_lowercase().starts_with("0b")),
        };
        CONSTRAINT_LENGTH.check(digits.len())?;
        strings.push((digits, is_number));
    }
    let length = strings.iter().map(|(digits, _)| digits.len()).max().unwrap_or(0).max(1);
    // A number cannot show its leading zeros, so a short one is padded on the left.
    let padded = |(digits, is_number): (Vec<Symbol>, bool)| {
        let zeros = vec![0; length - digits.len()];
        if is_number { [zeros, digits].concat() } else { [digits, zeros].concat() }
    };
    Ok(strings.into_iter().map(padded).collect())
}

impl Spelled<'_> {
    /// For messages of one step.
    pub fn parse(&self, tail: bool) -> Result<Convolutional> {
        let mut rows = rows(self.taps);
        INPUTS.check(rows.len())?;
        TAP_STRINGS.check(rows[0].len())?;
        if let Some(row) = rows.iter().position(|row| row.len() != rows[0].len()) {
            let has = count(rows[row].len(), "tap string");
            return Err(Diagnostic::error(format!(
                "row {} of the taps has {has}, and row 1 has {}",
                row + 1,
                rows[0].len()
            ))
            .help("give each input a string for every output, with 0 where it is not tapped"));
        }
        if rows.len() > rows[0].len().max(1) {
            return Err(Diagnostic::error(format!(
                "the taps have {} inputs and only {} outputs",
                rows.len(),
                rows[0].len()
            ))
            .help("write a row for each input, with `;` between the rows"));
        }
        let is_recursive = self.add_feedback(&mut rows)?;
        // Tables of good codes print octal without saying so.
        let all = rows.concat().concat();
        let is_bare_octal = all.contains(['2', '3', '4', '5', '6', '7']) && !all.contains(char::is_alphabetic);
        let digits: Vec<_> = rows.iter().map(|row| strings(row, is_bare_octal)).collect::<Result<_>>()?;
        let lengths: Vec<usize> = digits.iter().map(|row| row.first().map_or(0, |string| string.len() - 1)).collect();
        let memory: usize = lengths.iter().sum();
        CONSTRAINT_LENGTH.check(memory + lengths.len())?;
        let mask = |output: usize| -> u32 {
            slots(&lengths).enumerate().map(|(bit, slot)| digits[slot.input][output][slot.age] << bit).sum()
        };
        let mut taps: Vec<u32> = (0..rows[0].len()).map(mask).collect();
        if let Some(output) = taps.iter().position(|&taps| taps == 0) {
            return Err(refusal(format!("the tap string {} taps nothing", quoted(&rows[0][output]))));
        }
        if memory == 0 {
            return Err(refusal("the taps reach no earlier digit, so there is no register"));
        }
        if let Some(input) = digits.iter().position(|row| !row.concat().contains(&1)) {
            return Err(refusal(format!("row {} of the taps is all zeros, so that input is never sent", input + 1)));
        }
        let feedback = if is_recursive { taps.pop() } else { None };
        if let Some(feedback) = feedback {
            if feedback & 1 == 0 {
                return Err(Diagnostic::error("the feedback does not tap the digit that enters")
                    .help("begin it with 1, and make it as long as the longest tap string"));
            }
            // The feedback's own taps give the message digit back.
            if !taps.contains(&feedback) {
                taps.insert(0, feedback);
            }
        }
        let sent = self.sent(taps.len())?;
        Ok(Convolutional { taps, memory, k: lengths.len(), lengths, feedback, sent, level_bits: 1, tail })
    }

    /// Puts the feedback, from its flag or from denominators, at the end of the row. Says whether there is any.
    fn add_feedback(&self, rows: &mut [Vec<String>]) -> Result<bool> {
        let denominators = rows.iter().flatten().filter_map(|piece| Some(piece.split_once('/')?.1));
        let given: Vec<String> = self.feedback.into_iter().chain(denominators).map(|text| text.trim().into()).collect();
        let Some(feedback) = given.first() else { return Ok(false) };
        let bare = |text: &String| text.replace(['(', ')', ' '], "");
        let has_fractions = given.len() > usize::from(self.feedback.is_some());
        let is_whole = |piece: &String| has_fractions && piece != "1" && !piece.contains('/');
        if rows.len() > 1 || given.iter().any(|other| bare(other) != bare(feedback)) || rows[0].iter().any(is_whole) {
            return Err(Diagnostic::error(
                "a recursive code has one input, and one feedback string for all its outputs",
            )
            .help("write it as --taps 111,101 --feedback 111"));
        }
        for piece in &mut rows[0] {
            // In G(D) = [1, …] the 1 is the systematic output.
            *piece = if piece == "1" { feedback } else { piece.split('/').next().unwrap_or("").trim() }.into();
        }
        rows[0].push(feedback.clone());
        Ok(true)
    }

    /// For each step of the period, which outputs are sent.
    fn sent(&self, outputs: usize) -> Result<Vec<Vec<bool>>> {
        let Some(typed) = self.puncture else { return Ok(vec![vec![true; outputs]]) };
        let pattern = Notation::default().parse_matrix(typed).map_err(|error| error.context("in --puncture"))?;
        PERIOD.check(pattern.width)?;
        if pattern.rows.len() != outputs {
            let rows = count(pattern.rows.len(), "row");
            return Err(Diagnostic::error(format!(
                "--puncture has {rows}, and the code has {}",
                count(outputs, "output")
            ))
            .help("give a row for each output and a column for each step, as in 11,10"));
        }
        let columns = pattern.transposed().rows;
        if let Some(step) = columns.iter().position(|column| !column.contains(&1)) {
            return Err(Diagnostic::error(format!("column {} of --puncture sends nothing", step + 1))
                .help("keep at least one digit of each step, so that a word's length tells its steps"));
        }
        Ok(columns.iter().map(|column| column.iter().map(|&digit| digit == 1).collect()).collect())
    }
}
