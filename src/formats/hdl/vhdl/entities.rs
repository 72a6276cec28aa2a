//! Splits VHDL into tokens, and those into design units.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use crate::diagnostic::{Result, Source};
use crate::formats::hdl::token::{self, TOKENS, Token, begins, run};
use crate::formats::hdl::units::{Role, Unit};

/// A design unit, with the `library` and `use` clauses before it.
pub(super) struct Piece<'t, 'a> {
    /// The entity or the package that it is or belongs to.
    pub owner: Token<'a>,
    /// Whether it is an architecture or a package body.
    pub is_body: bool,
    pub tokens: &'t [Token<'a>],
    role: Role,
}

pub(super) fn key(name: &str) -> String {
    name.to_lowercase()
}

pub(in crate::formats::hdl) fn tokens(files: &[Arc<Source>]) -> Result<Vec<Vec<Token<'_>>>> {
    let (mut all, mut total) = (Vec::new(), 0);
    for file in files {
        let tokens = split(file)?;
        total += tokens.len();
        TOKENS.check(total)?;
        all.push(tokens);
    }
    Ok(all)
}

pub(super) fn split(file: &Arc<Source>) -> Result<Vec<Token<'_>>> {
    token::split(file, "--", length)
}

fn length(text: &str, before: Option<&Token<'_>>) -> usize {
    let in_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    match text.as_bytes() {
        &[quote @ (b'"' | b'\\'), ..] => {
            let inside = run(text, |c| c != char::from(quote) && c != '\n');
            inside + usize::from(text.as_bytes().get(inside) == Some(&quote))
        }
        // In `std_logic'('1')`, the first apostrophe begins no character.
        [b'\'', b'(', b'\'', _, b'\'', ..] if before.is_some_and(Token::is_name) => 1,
        [b'\'', b' '..=b'~', b'\'', ..] => 3,
        &[first, ..] if in_word(first.into()) => run(text, in_word),
        _ => run(text, |_| false),
    }
}

pub(super) fn pieces<'t, 'a>(file: &'t [Token<'a>]) -> Vec<Piece<'t, 'a>> {
    let mut found: Vec<(usize, Piece)> = Vec::new();
    let (mut start, mut clauses) = (0, None);
    for statement in file.split_inclusive(|token| token.text == ";") {
        let is_at = |i: usize, word: &str| statement.get(i).is_some_and(|token| token.is(word));
        let head = match key(statement[0].text).as_str() {
            "entity" if is_at(2, "is") => Some((1, false, Role::Design)),
            "architecture" if is_at(2, "of") && is_at(4, "is") => Some((3, true, Role::Design)),
            "package" if is_at(1, "body") && is_at(3, "is") => Some((2, true, Role::Package)),
            "package" | "context" if is_at(2, "is") => Some((1, false, Role::Package)),
            "configuration" if is_at(2, "of") => Some((1, false, Role::Package)),
            _ => None,
        };
        if let Some((owner, is_body, role)) = head {
            let begin = if found.is_empty() { 0 } else { clauses.unwrap_or(start) };
            found.push((begin, Piece { owner: statement[owner], is_body, tokens: &[], role }));
        }
        let is_clause = head.is_none() && ["library", "use", "context"].iter().any(|word| is_at(0, word));
        clauses = is_clause.then(|| clauses.unwrap_or(start));
        start += statement.len();
    }
    let ends: Vec<usize> = found.iter().skip(1).map(|piece| piece.0).chain([file.len()]).collect();
    found.into_iter().zip(ends).map(|((start, piece), end)| Piece { tokens: &file[start..end], ..piece }).collect()
}

/// VHDL binds an entity to its last architecture unless another is named, and GHDL's synthesis binds the first.
pub(super) fn last_architectures(pieces: &mut Vec<Piece<'_, '_>>) {
    let tokens = || pieces.iter().map(|piece| piece.tokens);
    let in_brackets = tokens().flat_map(|it| it.windows(4)).filter(|w| w[1].text == "(" && w[3].text == ")");
    let configured = tokens().flat_map(|it| it.windows(3)).filter(|w| begins(w, &["is", "for"]));
    let named: HashSet<String> = in_brackets.chain(configured).map(|w| key(w[2].text)).collect();
    let mut bound = HashSet::default();
    pieces.reverse();
    pieces.retain(|piece| {
        let head = piece.tokens.windows(2).find(|pair| piece.is_body && pair[0].is("architecture"));
        head.is_none_or(|head| bound.insert(key(piece.owner.text)) || named.contains(&key(head[1].text)))
    });
}

/// Puts every library of the author's, such as `xil_defaultlib`, into `work`.
///
/// A vendor's package that was not handed in is left out, as templates name one whether or not it is needed.
pub(super) fn in_one_library<'a>(tokens: &[Token<'a>], is_handed_in: impl Fn(&str) -> bool) -> Vec<Token<'a>> {
    let statements = || tokens.split_inclusive(|token| token.text == ";");
    let declared =
        statements().filter(|statement| begins(statement, &["library"])).flat_map(|statement| &statement[1..]);
    let mut libraries: HashSet<String> = declared.filter(|name| name.is_name()).map(|name| key(name.text)).collect();
    libraries.retain(|name| !["ieee", "std", "work"].contains(&name.as_str()));
    let is_library = |token: &Token<'_>| !libraries.is_empty() && libraries.contains(&key(token.text));
    let mut renamed = Vec::new();
    for statement in statements() {
        if matches!(statement, [first, library, _, unit, ..] if first.is("use") && is_library(library) && !unit.is("all") && !is_handed_in(&key(unit.text)))
        {
            continue;
        }
        for (i, &token) in statement.iter().enumerate() {
            let is_prefix = begins(&statement[i + 1..], &["."]) && (i == 0 || statement[i - 1].text != ".");
            let stands_as_library = is_prefix || begins(statement, &["library"]);
            renamed.push(if stands_as_library && is_library(&token) { token.with("work") } else { token });
        }
    }
    renamed
}

pub(super) fn units<'a>(pieces: &[Piece<'_, 'a>]) -> Vec<Unit<'a>> {
    let mut used: HashMap<String, HashSet<String>> = HashMap::default();
    let mut instantiated: HashMap<String, Vec<String>> = HashMap::default();
    for piece in pieces {
        if piece.is_body {
            // Of several architectures, any may be the one that is meant.
            instantiated.entry(key(piece.owner.text)).and_modify(Vec::clear).or_insert_with(|| instances(piece.tokens));
        }
        let is_use = |w: &&[Token<'_>]| {
            let is_instance =
                (w[0].text == ":" || w[0].is("component")) && (w[2].is("port") || w[2].is("generic")) && w[3].is("map");
            is_instance || w[0].text == "."
        };
        used.entry(key(piece.owner.text))
            .or_default()
            .extend(piece.tokens.windows(4).filter(is_use).map(|w| key(w[1].text)));
    }
    let unit = |piece: &Piece<'_, 'a>| {
        let ports = piece.tokens.windows(2).position(|pair| begins(pair, &["port", "("]));
        let is_input = |pair: &[Token<'_>]| {
            pair[0].text == ":" && !pair[1].is("out") && !pair[1].is("buffer") && pair[1].is_name()
        };
        let role = match ports {
            _ if piece.role == Role::Package => Role::Package,
            None => Role::Testbench,
            Some(ports) if piece.tokens[ports..].windows(2).any(is_input) => Role::Design,
            Some(_) => Role::Source,
        };
        let key = key(piece.owner.text);
        let (uses, instances) = (used.get(&key).cloned(), instantiated.get(&key).cloned());
        Unit { name: piece.owner, uses: uses.unwrap_or_default(), instances: instances.unwrap_or_default(), key, role }
    };
    pieces.iter().filter(|piece| !piece.is_body).map(unit).collect()
}

/// The instances outside every `generate`; none if a component is bound to an entity of another name.
fn instances(tokens: &[Token<'_>]) -> Vec<String> {
    let (mut depth, mut found) = (0usize, Vec::new());
    for w in tokens.windows(5) {
        if begins(w, &["use", "entity"]) {
            return Vec::new();
        } else if w[1].is("generate") {
            depth = if w[0].is("end") { depth.saturating_sub(1) } else { depth + 1 };
        } else if depth == 0 && begins(w, &[":", "entity", "work", "."]) {
            found.push(key(w[4].text));
        } else if depth == 0 && w[0].text == ":" && w[3].is("map") {
            found.push(key(w[1].text));
        }
    }
    found
}
