//! What GHDL's netlist does not keep of a process: whether its sensitivity list has all that it must.

use foldhash::{HashMap, HashSet};

use super::entities::key;
use crate::diagnostic::Place;
use crate::formats::hdl::token::{Token, begins, bracketed, find_outside};

/// A process that reads signals which do not wake it. Signals go by the positions of their declarations.
pub(super) struct ShortList {
    pub place: Place,
    pub missing: Vec<usize>,
    pub assigned: Vec<usize>,
}

/// The signals and ports that are declared so far in an entity, by their keys.
type Signals = HashMap<String, usize>;

/// Those of each entity, by the position of its name. An entity must be followed by its architectures.
pub(super) fn short_lists(tokens: &[Token<'_>]) -> HashMap<usize, Vec<ShortList>> {
    let mut found: HashMap<usize, Vec<ShortList>> = HashMap::default();
    let mut signals = Signals::default();
    let mut entity = 0;
    let mut awaits_ports = false;
    let mut at = 0;
    while let Some(token) = tokens.get(at) {
        let rest = &tokens[at + 1..];
        match key(token.text).as_str() {
            "entity" if rest.get(1).is_some_and(|next| next.is("is")) => {
                entity = at + 1;
                awaits_ports = true;
                signals.clear();
            }
            "architecture" => awaits_ports = false,
            "port" if awaits_ports => {
                let end = at + 2 + bracketed(rest).map_or(0, |parts| parts.0.len());
                let starts = (at + 1..end).filter(|&i| i == at + 1 || tokens[i].text == ";" || tokens[i].is("signal"));
                starts.for_each(|i| signals.extend(names(tokens, i + 1)));
            }
            "signal" => signals.extend(names(tokens, at + 1)),
            // The signals among a subprogram's parameters are its own.
            "procedure" | "function" => at += rest.get(1..).and_then(bracketed).map_or(0, |parts| parts.0.len()),
            "process" => {
                if let Some((list, body)) = bracketed(rest).filter(|(list, _)| !begins(list, &["all"])) {
                    let length = body.iter().position(|token| token.is("process")).unwrap_or(body.len());
                    let place = token.source.line(token.line());
                    let short = Some(Reader::default().read(list, &body[..length], &signals, place));
                    found.entry(entity).or_default().extend(short.filter(|short| !short.missing.is_empty()));
                    at += list.len() + length;
                }
            }
            _ => {}
        }
        at += 1;
    }
    found
}

/// The keys and positions of `a, b, c :`.
fn names(tokens: &[Token<'_>], start: usize) -> Vec<(String, usize)> {
    let list = (start..tokens.len()).take_while(|&i| tokens[i].is_name() || tokens[i].text == ",");
    list.filter(|&i| tokens[i].is_name()).map(|i| (key(tokens[i].text), i)).collect()
}

#[derive(Default)]
struct Reader {
    /// The process's own names, which hide signals.
    own: HashSet<String>,
    /// What must wake it: all that it reads, except under the test for an edge.
    reads: Vec<String>,
    assigned: Vec<String>,
    /// For each `if` that is open, whether its current branch is taken only on an edge.
    branches: Vec<bool>,
}

impl Reader {
    fn read(mut self, list: &[Token<'_>], mut body: &[Token<'_>], signals: &Signals, place: Place) -> ShortList {
        while !body.is_empty() {
            body = &body[self.phrase(body).min(body.len())..];
        }
        let listed: HashSet<String> = list.iter().map(|token| key(token.text)).collect();
        self.reads.retain(|name| !listed.contains(name) && !self.own.contains(name));
        let positions = |names: &[String]| {
            let mut positions: Vec<usize> = names.iter().filter_map(|name| signals.get(name)).copied().collect();
            positions.sort();
            positions.dedup();
            positions
        };
        ShortList { place, missing: positions(&self.reads), assigned: positions(&self.assigned) }
    }

    /// Reads the statement or the head of one that `tokens` begin with, and gives its length.
    fn phrase(&mut self, tokens: &[Token<'_>]) -> usize {
        let up_to = |marks: &[&str]| &tokens[..find_outside(tokens, marks).unwrap_or(tokens.len())];
        let phrase = match key(tokens[0].text).as_str() {
            "is" | "begin" | "loop" | "null" | ";" => return 1,
            _ if begins(&tokens[1..], &[":"]) => return 2,
            "else" => {
                self.branches.last_mut().into_iter().for_each(|is_clocked| *is_clocked = false);
                return 1;
            }
            word @ ("if" | "elsif") => {
                if word == "elsif" {
                    self.branches.pop();
                }
                let condition = up_to(&["then"]);
                let clocks = clocks(condition);
                self.expression(if clocks.is_empty() { condition } else { &clocks });
                self.branches.push(!clocks.is_empty());
                condition
            }
            "end" => {
                if begins(&tokens[1..], &["if"]) {
                    self.branches.pop();
                }
                up_to(&[";"])
            }
            "variable" | "constant" => {
                self.own.extend(names(tokens, 1).into_iter().map(|name| name.0));
                up_to(&[";"])
            }
            "assert" | "report" | "type" | "subtype" | "alias" => up_to(&[";"]),
            "function" | "procedure" | "impure" | "pure" => up_to(&["is", ";"]),
            "when" => up_to(&[">"]),
            word @ ("case" | "for" | "while") => {
                self.own.extend(tokens.get(1).filter(|_| word == "for").map(|name| key(name.text)));
                self.expression(up_to(&["is", "loop"]))
            }
            _ => {
                let statement = up_to(&[";"]);
                let is_assignment =
                    find_outside(statement, &["<"]).is_some_and(|at| find_outside(&statement[..at], &["="]).is_none());
                self.assigned.extend(is_assignment.then(|| key(tokens[0].text)));
                let clocks = clocks(statement);
                self.expression(if clocks.is_empty() { &statement[usize::from(is_assignment)..] } else { &clocks });
                statement
            }
        };
        phrase.len() + 1
    }

    fn expression<'t, 'a>(&mut self, tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
        // A field's name, or a prefix as in `a'length`, reads no value.
        let is_read = |&i: &usize| {
            tokens[i].is_name() && (i == 0 || tokens[i - 1].text != ".") && !begins(&tokens[i + 1..], &["'"])
        };
        if !self.branches.contains(&true) {
            self.reads.extend((0..tokens.len()).filter(is_read).map(|i| key(tokens[i].text)));
        }
        tokens
    }
}

/// The signals whose edges a condition tests.
fn clocks<'a>(condition: &[Token<'a>]) -> Vec<Token<'a>> {
    let clock = |i: usize| match &condition[i..] {
        [edge, _, clock, ..] if edge.is("rising_edge") || edge.is("falling_edge") => Some(*clock),
        [_, tick, edge, ..] if tick.text == "'" && (edge.is("event") || edge.is("stable")) => Some(condition[i]),
        _ => None,
    };
    (0..condition.len()).filter_map(clock).collect()
}
