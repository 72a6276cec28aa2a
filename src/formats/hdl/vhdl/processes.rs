//! What GHDL's netlist does not keep of a process: whether its sensitivity list has all that it must.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use super::entities::key;
use crate::algebra::post_order;
use crate::diagnostic::Place;
use crate::formats::hdl::synthesis::Cause;
use crate::formats::hdl::token::{Token, begins, bracketed, find_outside};

/// A process that reads signals which do not wake it. Signals go by the positions of their declarations.
pub(super) struct ShortList {
    pub place: Place,
    pub missing: Vec<usize>,
    pub assigned: Vec<usize>,
    pub cause: fn(String) -> Cause,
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
                    let short = Reader::default().read(list, &body[..length], &signals, &place);
                    found
                        .entry(entity)
                        .or_default()
                        .extend(short.into_iter().filter(|short| !short.missing.is_empty()));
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

/// Gathers what must wake a process: all that its signals get their values from, except under the test for an edge.
#[derive(Default)]
struct Reader {
    /// The process's own names, which hide signals, each with what it is given.
    own: HashMap<String, Vec<String>>,
    reads: Vec<String>,
    /// What is read in the branches before the test for an edge.
    loads: Vec<String>,
    /// A clock whose test for an edge is ours, and not the author's.
    level: Option<String>,
    assigned: Vec<String>,
    open: Vec<If>,
}

#[derive(Default)]
struct If {
    /// Whether its current branch is taken only on an edge.
    is_clocked: bool,
    /// What the assignments in its branches have read so far.
    reads: Vec<String>,
}

impl Reader {
    fn read(mut self, list: &[Token<'_>], mut body: &[Token<'_>], signals: &Signals, place: &Place) -> [ShortList; 3] {
        while !body.is_empty() {
            body = &body[(self.phrase(body).len() + 1).min(body.len())..];
        }
        let listed: HashSet<String> = list.iter().map(|token| key(token.text)).collect();
        let missing = |names: &[String]| -> Vec<usize> {
            let sources = post_order(names, |name| self.own.get(name).into_iter().flatten());
            let unlisted = sources.into_iter().filter(|&name| !listed.contains(name) && !self.own.contains_key(name));
            unlisted.filter_map(|name| signals.get(name)).copied().collect()
        };
        let assigned: BTreeSet<usize> = self.assigned.iter().filter_map(|name| signals.get(name)).copied().collect();
        let level = self.level.and_then(|clock| signals.get(&clock)).copied();
        let list = |missing, cause| ShortList {
            place: place.clone(),
            missing,
            assigned: assigned.iter().copied().collect(),
            cause,
        };
        [
            list(missing(&self.reads), Cause::ShortList as fn(String) -> Cause),
            list(missing(&self.loads), |_| Cause::ChangingLoad),
            list(level.into_iter().collect(), Cause::LevelForEdge),
        ]
    }

    /// Reads the statement or the head of one that `tokens` begin with, and gives all of it but its last token.
    fn phrase<'t, 'a>(&mut self, tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
        let up_to = |marks: &[&str]| &tokens[..find_outside(tokens, marks).unwrap_or(tokens.len())];
        match key(tokens[0].text).as_str() {
            "is" | "begin" | "loop" | ";" => &[],
            _ if begins(&tokens[1..], &[":"]) && !begins(&tokens[2..], &["="]) => &tokens[..1],
            "else" => {
                self.open.last_mut().into_iter().for_each(|open| open.is_clocked = false);
                &[]
            }
            word @ ("if" | "elsif") => {
                let mut open = self.open.pop_if(|_| word == "elsif").unwrap_or_default();
                let condition = up_to(&["then"]);
                let clocks = clocks(condition);
                open.is_clocked = !clocks.is_empty();
                if let Some(clock) = clocks.iter().find(|clock| !clock.is_typed()) {
                    self.level = Some(key(clock.text));
                }
                self.reads.extend(self.reads_of(if open.is_clocked { &clocks } else { condition }));
                if open.is_clocked {
                    self.loads.append(&mut open.reads);
                }
                self.open.push(open);
                condition
            }
            "end" => {
                let closed = self.open.pop_if(|_| begins(&tokens[1..], &["if"]));
                self.branch().extend(closed.into_iter().flat_map(|closed| closed.reads));
                up_to(&[";"])
            }
            "variable" | "constant" => {
                self.own.extend(names(tokens, 1).into_iter().map(|name| (name.0, Vec::new())));
                up_to(&[";"])
            }
            "assert" | "report" | "type" | "subtype" | "alias" => up_to(&[";"]),
            "function" | "procedure" | "impure" | "pure" => up_to(&["is", ";"]),
            "when" => up_to(&[">"]),
            word @ ("case" | "for" | "while") => {
                self.own.extend(tokens.get(1).filter(|_| word == "for").map(|name| (key(name.text), Vec::new())));
                let head = up_to(&["is", "loop"]);
                self.reads.extend(self.reads_of(head));
                head
            }
            _ => self.statement(up_to(&[";"])),
        }
    }

    /// An assignment or a call.
    fn statement<'t, 'a>(&mut self, tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
        let operator = find_outside(tokens, &["<", ":"]).map(|at| tokens[at].text);
        let target = tokens.first().filter(|_| operator.is_some()).map(|target| key(target.text));
        let clocks = clocks(tokens);
        let reads = self.reads_of(if clocks.is_empty() { &tokens[usize::from(target.is_some())..] } else { &clocks });
        match target {
            Some(variable) if operator == Some(":") => self.own.entry(variable).or_default().extend(reads),
            signal => {
                self.assigned.extend(signal);
                self.branch().extend(reads);
            }
        }
        tokens
    }

    fn branch(&mut self) -> &mut Vec<String> {
        self.open.last_mut().map_or(&mut self.reads, |open| &mut open.reads)
    }

    fn reads_of(&self, tokens: &[Token<'_>]) -> Vec<String> {
        if self.open.iter().any(|open| open.is_clocked) {
            return Vec::new();
        }
        // A field's name, or a prefix as in `a'length`, reads no value.
        let is_read = |&i: &usize| {
            tokens[i].is_name() && (i == 0 || tokens[i - 1].text != ".") && !begins(&tokens[i + 1..], &["'"])
        };
        (0..tokens.len()).filter(is_read).map(|i| key(tokens[i].text)).collect()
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
