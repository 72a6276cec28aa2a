//! Has Yosys expand Verilog's directives, in such a way that `` `include `` reaches only the files that were handed in.
//!
//! Macros can build any word from parts, so no search of the text would find every `` `include ``. Instead Yosys gets a
//! text in which the letter `u` is spelt otherwise. The only ones that it can meet are then those that we put there.

use std::path::Path;
use std::sync::Arc;

use foldhash::HashSet;

use super::words::{MARK, handed_in, is_data, split};
use crate::diagnostic::{Diagnostic, Result, Source, quoted};
use crate::formats::hdl::token::{TOKENS, Token, bracketed, find_outside};
use crate::formats::hdl::tools::{Scratch, Tool};

/// These take the rest of their line, and change nothing in a circuit.
const IGNORED: [&str; 11] = [
    "`timescale",
    "`default_nettype",
    "`line",
    "`pragma",
    "`begin_keywords",
    "`unconnected_drive",
    "`nounconnected_drive",
    "`resetall",
    "`celldefine",
    "`endcelldefine",
    "`end_keywords",
];

const CONDITIONS: [&str; 5] = ["`ifdef", "`ifndef", "`elsif", "`else", "`endif"];

/// A design's files of code, in the order in which they are read.
pub(super) struct Code<'a> {
    handed: &'a [Arc<Source>],
    files: Vec<File<'a>>,
}

struct File<'a> {
    source: &'a Arc<Source>,
    tokens: Vec<Token<'a>>,
    /// It is then read only there.
    is_included: bool,
}

/// What Yosys made of the code, and the token that each of its marks stands for.
pub(super) struct Expansion<'a> {
    text: Arc<Source>,
    marks: Vec<Token<'a>>,
}

impl<'a> Code<'a> {
    pub fn new(handed: &'a [Arc<Source>]) -> Result<Self> {
        let mut files: Vec<File> = Vec::new();
        for source in handed.iter().filter(|file| !is_data(Path::new(&file.name))) {
            files.push(File { source, tokens: without_ignored(&split(source)?), is_included: false });
            TOKENS.check(files.iter().map(|file| file.tokens.len()).sum::<usize>())?;
        }
        let includes = files.iter().flat_map(|file| file.tokens.windows(2)).filter(|pair| pair[0].text == "`include");
        let included: HashSet<_> =
            includes.filter_map(|pair| handed_in(handed, &pair[1]).ok()).map(Arc::as_ptr).collect();
        if included.len() < files.len() {
            files.iter_mut().for_each(|file| file.is_included = included.contains(&Arc::as_ptr(file.source)));
        }
        // A project's macros are often in a file of their own, which must come first.
        files.sort_by_cached_key(|file| {
            let has = |word| file.tokens.iter().any(|token| token.text == word);
            (has("module"), !has("`define"))
        });
        Ok(Self { handed, files })
    }

    /// `None` if there is no directive to expand.
    pub fn expand(&self, scratch: &Scratch) -> Result<Option<Expansion<'a>>> {
        if !self.files.iter().flat_map(|file| &file.tokens).any(|token| token.text.starts_with('`')) {
            return Ok(None);
        }
        let mut writer = Writer { code: self, text: String::new(), marks: Vec::new(), by_name: HashSet::default() };
        let mut all = String::new();
        for (i, file) in self.files.iter().enumerate() {
            check_conditions(&file.tokens)?;
            writer.file(&file.tokens)?;
            scratch.write(&format!("part{i}.v"), std::mem::take(&mut writer.text))?;
            all += &if file.is_included { String::new() } else { format!("`include \"part{i}.v\"\n") };
        }
        scratch.write("all.v", all)?;
        // Yosys goes on to parse the text, and fails at the first mark, so only a log without a buffer has all of it.
        let arguments = ["-q", "-L", "log", "-p", "read_verilog -sv -defer -ppdump all.v"];
        let ran = scratch.run(Tool::Yosys, &arguments).map_err(|error| error.context("in expanding the macros"))?;
        let log = scratch.read("log").unwrap_or_default();
        let dump = log
            .split_once("-- Verilog code after preprocessor --")
            .and_then(|it| it.1.rsplit_once("-- END OF DUMP --"));
        let Some((dump, _)) = dump else {
            let Some((_, cause)) = ran.errors.lines().find_map(|line| line.split_once("ERROR: ")) else {
                return Err(Tool::Yosys.fault("crashed on this design's macros"));
            };
            return Err(self.refusal(&decoded(cause)));
        };
        Ok(Some(Expansion { text: Source::new("the expanded macros", decoded(dump)), marks: writer.marks }))
    }

    /// Yosys gives no place, so the first mention of the macro that it names stands in.
    fn refusal(&self, cause: &str) -> Diagnostic {
        let named = cause.split(|c: char| !c.is_alphanumeric() && c != '_').map(|word| format!("`{word}"));
        let mention = |name: String| self.files.iter().flat_map(|file| &file.tokens).find(|token| token.text == name);
        Diagnostic::error(format!("Yosys cannot expand a macro: {}", cause.trim_end_matches(['.', '!'])))
            .at(named.filter_map(mention).map(Token::place).next().unwrap_or_default())
            .help("give each macro the arguments that its `define lists")
    }

    /// The tokens of all the files, given what [`Code::expand`] gave.
    pub fn tokens<'e>(&self, expansion: Option<&'e Expansion<'a>>) -> Result<Vec<Token<'e>>> {
        let Some(Expansion { text, marks }) = expansion else {
            return Ok(self.files.iter().flat_map(|file| &file.tokens).copied().collect());
        };
        let mut tokens: Vec<Token> = Vec::new();
        let mut origin = None;
        let mut expanded = split(text).map_err(|error| error.at(self.handed[0].whole()))?.into_iter();
        while let Some(token) = expanded.next() {
            match (token.text, token.text.strip_prefix(MARK)) {
                (_, Some(number)) => origin = number.parse().ok().and_then(|i: usize| marks.get(i)).or(origin),
                ("`file_push", _) => _ = expanded.next(),
                ("`file_pop", _) => {}
                _ => tokens.push(origin.map_or(token, |&origin| token.moved_to(origin))),
            }
        }
        match tokens.iter().position(|token| token.text.starts_with('`')) {
            Some(i) => Err(self.unexpanded(&tokens[i..])),
            None => Ok(tokens),
        }
    }

    /// The refusal of the directive that `tokens` begin with.
    fn unexpanded(&self, tokens: &[Token<'_>]) -> Diagnostic {
        if let [include, file, ..] = tokens
            && include.text == "`include"
        {
            let indirect = || file.error("a design may read only its own files, by name").help("write the name here");
            return handed_in(self.handed, file).err().unwrap_or_else(indirect);
        }
        let name = &tokens[0].text[1..];
        let definitions = self.files.iter().flat_map(|file| file.tokens.windows(2)).filter(|w| w[0].text == "`define");
        tokens[0].error(format!("the macro {} is not defined", quoted(name))).suggest(
            name,
            definitions.map(|pair| pair[1].text).filter(|&other| other != name),
            "define it with `define, above its use; a number takes an apostrophe, as in 1'b0",
        )
    }
}

/// Writes the files for Yosys.
struct Writer<'c, 'a> {
    code: &'c Code<'a>,
    text: String,
    marks: Vec<Token<'a>>,
    /// Each macro that uses an argument as the name of a macro, with that argument's position. Yosys cannot do that, so
    /// the backtick moves from the macro's body to its calls.
    by_name: HashSet<(&'a str, usize)>,
}

impl<'a> Writer<'_, 'a> {
    fn file(&mut self, mut tokens: &[Token<'a>]) -> Result<()> {
        while let Some((&token, rest)) = tokens.split_first() {
            self.text += &format!("{MARK}{} ", self.marks.len());
            self.marks.push(token);
            let length = match (token.text, rest) {
                ("`define", _) => 1 + rest_of_line(token, rest),
                ("`ifdef" | "`ifndef" | "`elsif" | "`undef" | "`include", [_, ..]) => 2,
                _ => unbroken(tokens)?,
            };
            let (phrase, after) = tokens.split_at(length);
            self.phrase(phrase);
            self.text.push('\n');
            tokens = after;
        }
        Ok(())
    }

    /// Writes tokens with no mark between them.
    fn phrase(&mut self, tokens: &[Token<'a>]) {
        let mut words: Vec<String> = tokens.iter().map(|token| encoded(token.text)).collect();
        for (i, token) in tokens.iter().enumerate().filter(|(_, token)| token.text.starts_with('`')) {
            let included = tokens.get(i + 1).and_then(|name| handed_in(self.code.handed, name).ok());
            let part = included.and_then(|it| self.code.files.iter().position(|file| Arc::ptr_eq(file.source, it)));
            match (token.text, part) {
                // Within a macro, these words could be pasted to others.
                ("`include", Some(part)) if tokens.len() == 2 => {
                    words = vec![token.text.into(), format!("\"part{part}.v\"")]
                }
                ("`undef" | "`undefineall", _) if i == 0 => words[0] = token.text.into(),
                _ => {}
            }
            for (position, at) in arguments(tokens, i + 1).into_iter().enumerate() {
                if self.by_name.contains(&(&token.text[1..], position)) && tokens[at].is_name() {
                    words[at].insert(0, '`');
                }
            }
        }
        if let [define, name, open, ..] = tokens
            && define.text == "`define"
            && name.touches(open)
        {
            for (position, at) in arguments(tokens, 2).into_iter().enumerate() {
                let as_macro = format!("`{}", words[at]);
                for i in (at..tokens.len()).filter(|&i| !is_pasted(&tokens[..=i])) {
                    if words[i] == as_macro {
                        words[i].remove(0);
                        self.by_name.insert((name.text, position));
                    }
                }
            }
        }
        for (i, word) in words.iter().enumerate().filter(|(_, word)| *word != "\\") {
            let is_glued = tokens.get(i + 1).is_some_and(|next| tokens[i].is_glued_to(next));
            self.text.extend([word.as_str(), if is_glued { "" } else { " " }]);
        }
    }
}

/// Whether the last token is the second half of ``` a``b ```.
fn is_pasted(tokens: &[Token<'_>]) -> bool {
    matches!(tokens, [.., before, last] if before.text == "`" && before.touches(last))
}

/// Where each item begins, in the list that opens at `open`.
fn arguments(tokens: &[Token<'_>], open: usize) -> Vec<usize> {
    let mut starts = Vec::new();
    let mut at = open;
    while tokens.get(at).is_some_and(|token| token.text == if at == open { "(" } else { "," })
        && let Some(length) = find_outside(&tokens[at + 1..], &[","])
    {
        starts.push(at + 1);
        at += 1 + length;
    }
    starts
}

/// How many tokens must stay together: those that touch, and a macro with its arguments.
fn unbroken(tokens: &[Token<'_>]) -> Result<usize> {
    let mut length = 1;
    while let Some(next) = tokens.get(length) {
        let last = &tokens[length - 1];
        if last.text.starts_with('`') && !CONDITIONS.contains(&last.text) && next.text == "(" {
            let unclosed = || next.error("this bracket has no partner").help("close the macro's arguments");
            length = tokens.len() - bracketed(&tokens[length..]).ok_or_else(unclosed)?.1.len();
        } else if last.is_glued_to(next) && !is_directive(next) {
            length += 1;
        } else {
            break;
        }
    }
    Ok(length)
}

fn is_directive(token: &Token<'_>) -> bool {
    CONDITIONS.contains(&token.text) || ["`define", "`undef", "`undefineall", "`include"].contains(&token.text)
}

/// Yosys would refuse these too, but with no place.
fn check_conditions(tokens: &[Token<'_>]) -> Result<()> {
    let mut open: Vec<&Token> = Vec::new();
    for token in tokens.iter().filter(|token| CONDITIONS.contains(&token.text)) {
        if !token.text.starts_with("`if") && open.pop().is_none() {
            return Err(token.error("no `ifdef comes before this").help("add one, or remove this line"));
        }
        open.extend((token.text != "`endif").then_some(token));
    }
    open.last().map_or(Ok(()), |token| Err(token.error("this condition never ends").help("close it with `endif")))
}

/// How many of `tokens` are on the line of `directive`, which a backslash continues.
fn rest_of_line(directive: Token<'_>, tokens: &[Token<'_>]) -> usize {
    let mut line = directive.line();
    let is_on_line = |token: &&Token<'_>| {
        let is_on_line = token.line() == line;
        line += usize::from(token.text == "\\");
        is_on_line
    };
    tokens.iter().take_while(is_on_line).count()
}

fn without_ignored<'a>(mut tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    let mut kept = Vec::new();
    while let Some((&token, rest)) = tokens.split_first() {
        let is_ignored = IGNORED.contains(&token.text);
        kept.extend((!is_ignored).then_some(token));
        tokens = if is_ignored { &rest[rest_of_line(token, rest)..] } else { rest };
    }
    kept
}

fn encoded(text: &str) -> String {
    text.replace('Q', "QQ").replace('u', "Qv").replace(MARK, "?")
}

fn decoded(text: &str) -> String {
    text.split("QQ").map(|part| part.replace("Qv", "u")).collect::<Vec<_>>().join("Q")
}
