//! Expands Verilog's directives here, so that `` `include `` can reach only the files that were handed in.

use std::path::Path;
use std::sync::Arc;

use foldhash::HashMap;

use crate::diagnostic::{Limit, Result, Source, count, quoted};
use crate::formats;
use crate::formats::hdl::token::{self, TOKENS, Token, bracketed, find_outside, run};

const NESTING: Limit =
    Limit { name: "macro and include nesting", most: 64, fix: "look for a macro or a file that includes itself" };

/// These take the rest of their line, and change nothing in a circuit.
const IGNORED: [&str; 10] = [
    "timescale",
    "default_nettype",
    "line",
    "pragma",
    "begin_keywords",
    "unconnected_drive",
    "resetall",
    "celldefine",
    "endcelldefine",
    "end_keywords",
];

#[derive(Clone, Default)]
struct Macro<'a> {
    parameters: Option<Vec<&'a str>>,
    body: Vec<Token<'a>>,
}

struct Condition<'a> {
    opening: Token<'a>,
    is_on: bool,
    /// Whether no later branch can be on.
    is_settled: bool,
}

struct Preprocessor<'a> {
    files: &'a [Arc<Source>],
    macros: HashMap<&'a str, Macro<'a>>,
    conditions: Vec<Condition<'a>>,
    output: Vec<Token<'a>>,
    /// Tokens handled, which macros can multiply without adding to the output.
    work: usize,
}

/// The tokens of all the files. One that another includes is read only there.
pub(super) fn expand(files: &[Arc<Source>]) -> Result<Vec<Token<'_>>> {
    let mut code: Vec<(&Arc<Source>, Vec<Token>)> = Vec::new();
    for file in files.iter().filter(|file| !is_data(Path::new(&file.name))) {
        code.push((file, split(file)?));
        TOKENS.check(code.iter().map(|file| file.1.len()).sum::<usize>())?;
    }
    let includes = code.iter().flat_map(|file| file.1.windows(2)).filter(|pair| pair[0].text == "`include");
    let included: Vec<&Arc<Source>> = includes.filter_map(|pair| handed_in(files, &pair[1]).ok()).collect();
    let is_included = |file: &Arc<Source>| included.iter().any(|other| Arc::ptr_eq(file, other));
    if code.iter().any(|file| !is_included(file.0)) {
        code.retain(|file| !is_included(file.0));
    }
    // A project's macros are often in a file of their own, which must come first.
    code.sort_by_cached_key(|file| {
        let has = |word| file.1.iter().any(|token| token.text == word);
        (has("module"), !has("`define"))
    });
    let macros = [("SYNTHESIS", Macro::default())].into_iter().collect();
    let mut preprocessor = Preprocessor { files, macros, conditions: Vec::new(), output: Vec::new(), work: 0 };
    for (_, tokens) in code {
        preprocessor.read(&tokens, 0)?;
        if let Some(open) = preprocessor.conditions.last() {
            return Err(open.opening.error("this condition never ends").help("close it with `endif"));
        }
    }
    Ok(preprocessor.output)
}

/// Whether a file holds a memory's contents, not code.
pub(in crate::formats) fn is_data(path: &Path) -> bool {
    path.extension().is_some_and(|end| ["mem", "hex"].iter().any(|known| end.eq_ignore_ascii_case(known)))
}

/// The file that a string names.
pub(super) fn handed_in<'a>(files: &'a [Arc<Source>], string: &Token<'_>) -> Result<&'a Arc<Source>> {
    if !string.is_string() {
        return Err(string
            .error("a file's name must stand here, and a design may read only its own")
            .help("write it in quotes"));
    }
    formats::handed_in(files, string.text.trim_matches('"')).map_err(|error| error.at(string.place()))
}

pub(in crate::formats::hdl) fn split(file: &Arc<Source>) -> Result<Vec<Token<'_>>> {
    let in_word = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '$';
    token::split(file, "//", |text, _| match text.as_bytes()[0] {
        b'"' => {
            let mut is_escaped = false;
            let ends = |&(_, c): &(usize, char)| {
                let ends = c == '\n' || c == '"' && !is_escaped;
                is_escaped = c == '\\' && !is_escaped;
                ends
            };
            text.char_indices().skip(1).find(ends).map_or(text.len(), |(i, c)| i + usize::from(c == '"'))
        }
        b'\\' => run(text, |c| !c.is_whitespace()),
        first if first == b'`' || in_word(first.into()) => run(text, in_word),
        _ => run(text, |_| false),
    })
}

/// The tokens up to the end of the line of `directive`, which a backslash continues, and those after them.
fn rest_of_line<'t, 'a>(directive: Token<'a>, tokens: &'t [Token<'a>]) -> (Vec<Token<'a>>, &'t [Token<'a>]) {
    let mut line = directive.line();
    let is_on_line = |token: &&Token| {
        let is_on_line = token.line() == line;
        line += usize::from(token.text == "\\");
        is_on_line
    };
    let (taken, rest) = tokens.split_at(tokens.iter().take_while(is_on_line).count());
    (taken.iter().filter(|token| token.text != "\\").copied().collect(), rest)
}

impl<'a> Preprocessor<'a> {
    fn is_on(&self) -> bool {
        self.conditions.last().is_none_or(|condition| condition.is_on)
    }

    fn read(&mut self, mut tokens: &[Token<'a>], depth: u64) -> Result<()> {
        while let Some((&token, rest)) = tokens.split_first() {
            self.work += 1;
            if depth > NESTING.most || self.work as u64 > TOKENS.most {
                return Err(if depth > NESTING.most { NESTING } else { TOKENS }.exceeded().at(token.place()));
            }
            tokens = match token.text.strip_prefix('`') {
                Some("ifdef" | "ifndef" | "elsif" | "else" | "endif") => self.branch(token, rest)?,
                _ if !self.is_on() => rest,
                Some(name) => self.directive(token, name, rest, depth)?,
                None => {
                    self.output.push(token);
                    rest
                }
            };
        }
        Ok(())
    }

    fn branch<'t>(&mut self, token: Token<'a>, rest: &'t [Token<'a>]) -> Result<&'t [Token<'a>]> {
        let (holds, rest) = match (token.text, rest) {
            ("`else" | "`endif", _) => (true, rest),
            (_, [name, rest @ ..]) => (self.macros.contains_key(name.text) != (token.text == "`ifndef"), rest),
            _ => return Err(token.error("a macro's name must follow").help("name the macro to test")),
        };
        if token.text.starts_with("`if") {
            self.conditions.push(Condition { opening: token, is_on: false, is_settled: !self.is_on() });
        }
        let stray = || token.error("no `ifdef comes before this").help("add one, or remove this line");
        let condition = self.conditions.last_mut().ok_or_else(stray)?;
        condition.is_on = holds && !condition.is_settled;
        condition.is_settled |= holds;
        if token.text == "`endif" {
            self.conditions.pop();
        }
        Ok(rest)
    }

    fn directive<'t>(
        &mut self,
        token: Token<'a>,
        name: &str,
        rest: &'t [Token<'a>],
        depth: u64,
    ) -> Result<&'t [Token<'a>]> {
        match (name, rest) {
            ("define", [name, rest @ ..]) => {
                let (line, rest) = rest_of_line(token, rest);
                let listed = bracketed(&line).filter(|_| line[0].text == "(" && name.touches(&line[0]));
                let parameters = listed.map(|(list, _)| list.iter().filter(|t| t.is_name()).map(|t| t.text).collect());
                self.macros
                    .insert(name.text, Macro { parameters, body: listed.map_or(&line[..], |parts| parts.1).to_vec() });
                Ok(rest)
            }
            ("undef", [name, rest @ ..]) => {
                self.macros.remove(name.text);
                Ok(rest)
            }
            ("include", [file, rest @ ..]) => {
                self.read(&split(handed_in(self.files, file)?)?, depth + 1).map(|()| rest)
            }
            _ if IGNORED.contains(&name) => Ok(rest_of_line(token, rest).1),
            _ => self.substitute(token, name, rest, depth),
        }
    }

    fn substitute<'t>(
        &mut self,
        token: Token<'a>,
        name: &str,
        rest: &'t [Token<'a>],
        depth: u64,
    ) -> Result<&'t [Token<'a>]> {
        let Macro { parameters, body } = self.macros.get(name).ok_or_else(|| {
            let fix = "define it with `define; a number takes an apostrophe, as in 1'b0";
            token.error(format!("the macro {} is not defined", quoted(name))).suggest(
                name,
                self.macros.keys().copied(),
                fix,
            )
        })?;
        let (mut arguments, mut rest) = (Vec::new(), rest);
        if let Some(parameters) = parameters {
            let mut list;
            let missing = || token.error(format!("the macro {} takes arguments", quoted(name)));
            (list, rest) = bracketed(rest).ok_or_else(|| missing().help("give them in parentheses"))?;
            while !list.is_empty() {
                let end = find_outside(list, &[","]).unwrap_or(list.len());
                arguments.push(&list[..end]);
                list = list.get(end + 1..).unwrap_or_default();
            }
            if arguments.len() != parameters.len() {
                let message = format!("the macro {} takes {}", quoted(name), count(parameters.len(), "argument"));
                return Err(token.error(message).help("give one for each parameter"));
            }
        }
        let mut text = Vec::new();
        for part in body {
            let position = parameters.iter().flatten().position(|&parameter| parameter == part.text);
            text.extend(
                position.map_or(std::slice::from_ref(part), |i| arguments[i]).iter().map(|part| part.moved_to(token)),
            );
            if (self.work + text.len()) as u64 > TOKENS.most {
                return Err(TOKENS.exceeded().at(token.place()));
            }
        }
        self.work += text.len();
        self.read(&text, depth + 1).map(|()| rest)
    }
}
