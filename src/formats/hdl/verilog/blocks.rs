//! What RTLIL does not keep of an `always` block: its sensitivity list, and which of its assignments are blocking.

use foldhash::{HashMap, HashSet};

use crate::diagnostic::Place;
use crate::formats::hdl::token::{Token, begins, bracketed, find_outside};

#[derive(Default)]
pub(super) struct Block<'a> {
    /// What wakes it, as `name` or `name[3]`. `None` if all that it reads does, as with `always_comb`.
    pub list: Option<HashSet<String>>,
    /// The first assignment with `=` to each variable.
    pub blocking: HashMap<&'a str, Place>,
    body: Vec<Token<'a>>,
}

impl<'a> Block<'a> {
    /// Reads the block that `tokens` begin with, or whose `always` comes within their first few.
    pub fn new(tokens: &[Token<'a>]) -> Self {
        let Some(start) = tokens.iter().take(3).position(|token| token.text.starts_with("always")) else {
            return Self::default();
        };
        let (events, body) = parts(&tokens[start + 1..]);
        let list = match events {
            [] => None,
            // This misses what only a function reads.
            [star] if star.text == "*" => Some(body.iter().map(|token| name(token).into()).collect()),
            _ => Some((0..events.len()).map(|i| event(&events[i..])).collect()),
        };
        let mut blocking = HashMap::default();
        for Assignment { target, .. } in assignments(body).into_iter().filter(|assignment| assignment.is_blocking) {
            blocking.entry(name(&target)).or_insert_with(|| target.source.line(target.line()));
        }
        Self { list, blocking, body: body.to_vec() }
    }

    /// The names in the statements that can run after an assignment with `=` to `variable`.
    pub fn names_after(&self, variable: &str) -> HashSet<&'a str> {
        let mut names = HashSet::default();
        let mut is_visited = vec![false; self.body.len()];
        let own = assignments(&self.body).into_iter().filter(|it| it.is_blocking && name(&it.target) == variable);
        for mut at in own.map(|assignment| assignment.end + 1) {
            let mut later = Vec::new();
            while let Some(token) = self.body.get(at).filter(|_| !std::mem::replace(&mut is_visited[at], true)) {
                let length = match token.text {
                    "else" => 1 + statement(&self.body[at + 1..]).len(),
                    // The statements just passed were the other items of a `case`.
                    "endcase" => {
                        later.clear();
                        1
                    }
                    "end" => {
                        names.extend(later.drain(..));
                        1
                    }
                    _ => {
                        let next = statement(&self.body[at..]);
                        later.extend(next.iter().map(name));
                        next.len()
                    }
                };
                at += length;
            }
        }
        names
    }
}

/// What wakes a block, and its body, given the tokens after its `always`.
pub(super) fn parts<'t, 'a>(tokens: &'t [Token<'a>]) -> (&'t [Token<'a>], &'t [Token<'a>]) {
    let (events, rest) = match tokens {
        [at, rest @ ..] if at.text == "@" && !rest.is_empty() => bracketed(rest).unwrap_or(rest.split_at(1)),
        rest => (&[][..], rest),
    };
    (events, statement(rest))
}

fn name<'a>(token: &Token<'a>) -> &'a str {
    token.text.trim_start_matches('\\')
}

fn event(tokens: &[Token<'_>]) -> String {
    match tokens {
        [first, open, index, close, ..]
            if open.text == "[" && close.text == "]" && index.text.parse::<u32>().is_ok() =>
        {
            format!("{}[{}]", name(first), index.text)
        }
        _ => name(&tokens[0]).into(),
    }
}

/// The one statement that `tokens` begin with.
fn statement<'t, 'a>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
    let mut depth = 0_usize;
    for (i, token) in tokens.iter().enumerate() {
        match token.text {
            "begin" | "case" | "casex" | "casez" | "(" => depth += 1,
            "end" | "endcase" | ")" => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth == 0 && matches!(token.text, ";" | "end" | "endcase") && !begins(&tokens[i + 1..], &["else"]) {
            return &tokens[..=i];
        }
    }
    tokens
}

pub(super) struct Assignment<'a> {
    pub target: Token<'a>,
    pub is_blocking: bool,
    /// The position of its semicolon.
    end: usize,
}

/// One for each variable that a statement among `all` assigns.
pub(super) fn assignments<'a>(all: &[Token<'a>]) -> Vec<Assignment<'a>> {
    let mut found = Vec::new();
    let mut targets: Vec<Token> = Vec::new();
    let mut braces = 0_usize;
    let mut tokens = all;
    while let Some((&token, rest)) = tokens.split_first() {
        let is_blocking = token.text == "=" || matches!(token.text, "+" | "-") && begins(rest, &[token.text]);
        if is_blocking || token.text == "<" && begins(rest, &["="]) {
            tokens = &rest[find_outside(rest, &[";"]).unwrap_or(0)..];
            found.extend(targets.drain(..).map(|target| Assignment {
                target,
                is_blocking,
                end: all.len() - tokens.len(),
            }));
            continue;
        }
        match token.text {
            "{" if braces == 0 => targets.clear(),
            // The name after it is a field's.
            "." if !rest.is_empty() => tokens = rest,
            _ if token.is_name() && braces == 0 => targets = vec![token],
            _ if token.is_name() => targets.push(token),
            _ => {}
        }
        braces = (braces + usize::from(token.text == "{")).saturating_sub(usize::from(token.text == "}"));
        tokens = bracketed(tokens).filter(|_| matches!(token.text, "(" | "[")).map_or(&tokens[1..], |parts| parts.1);
    }
    found
}

/// The names on the left of a `<=`. Other variables of an `always` block may be mere temporaries.
pub(super) fn registers<'a>(tokens: &[Token<'a>]) -> HashSet<&'a str> {
    assignments(tokens).iter().filter(|it| !it.is_blocking).map(|it| name(&it.target)).collect()
}
