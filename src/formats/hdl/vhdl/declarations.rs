//! What GHDL forgets of a declaration: the letter case of its name, and how its elements are numbered.

use foldhash::HashMap;

use super::entities::key;
use crate::diagnostic::Place;
use crate::formats::hdl::token::{Token, begins, bracketed, find_outside};

/// How many types are followed to find an array's ranges.
const FOLLOWED: usize = 8;

pub(super) struct Declarations<'t, 'a> {
    tokens: &'t [Token<'a>],
    /// Where each name stands, in any letter case.
    mentions: HashMap<String, Vec<usize>>,
}

pub(super) struct Declared<'a> {
    pub name: Token<'a>,
    ranges: Vec<Range>,
}

/// A bound is `None` unless it is a plain number.
#[derive(Clone, Copy)]
struct Range {
    left: Option<i64>,
    right: Option<i64>,
    ascends: bool,
}

impl<'t, 'a> Declarations<'t, 'a> {
    pub fn new(tokens: &'t [Token<'a>]) -> Self {
        let mut mentions: HashMap<String, Vec<usize>> = HashMap::default();
        for (i, token) in tokens.iter().enumerate().filter(|(_, token)| token.is_name()) {
            mentions.entry(key(token.text)).or_default().push(i);
        }
        Self { tokens, mentions }
    }

    fn mentions(&self, name: &str) -> impl Iterator<Item = usize> {
        self.mentions.get(&key(name)).into_iter().flatten().copied()
    }

    /// A port of the entity that GHDL calls `module`, which is its name with its generics' values after it.
    pub fn port(&self, module: &str, name: &str) -> Option<Declared<'a>> {
        let stems = module.match_indices('_').map(|(i, _)| &module[..i]).chain([module]).rev();
        let is_entity = |&i: &usize| i > 0 && self.tokens[i - 1].is("entity") && begins(&self.tokens[i + 1..], &["is"]);
        let entity = stems.flat_map(|stem| self.mentions(stem)).find(is_entity)?;
        self.mentions(name).filter(|&i| i > entity).find_map(|i| self.declared(i))
    }

    /// A signal or a variable that is declared on the line of `place`. GHDL puts its process's label before it.
    pub fn on_line(&self, place: &Place, name: &str) -> Option<Declared<'a>> {
        let Place::Span { source, start, end } = place else { return None };
        let is_there = |&i: &usize| {
            let token = &self.tokens[i];
            token.source.name == source.name && (*start as usize..*end as usize).contains(&token.offset)
        };
        let tails = std::iter::once(name).chain(name.match_indices('_').map(|(i, _)| &name[i + 1..]));
        tails.flat_map(|tail| self.mentions(tail)).filter(is_there).find_map(|i| self.declared(i))
    }

    /// The first signal of this name, for a memory, to which GHDL gives no place.
    pub fn signal(&self, name: &str) -> Option<Declared<'a>> {
        self.mentions(name).find_map(|i| self.declared(i))
    }

    /// Reads `name, other : in type(range)`.
    fn declared(&self, i: usize) -> Option<Declared<'a>> {
        Some(Declared { name: self.tokens[i], ranges: self.ranges(self.type_of(i)?).unwrap_or_default() })
    }

    /// The tokens from the type's name on, if this is a declaration.
    fn type_of(&self, i: usize) -> Option<&'t [Token<'a>]> {
        let mut rest = &self.tokens[i + 1..];
        while begins(rest, &[","]) {
            rest = rest.get(2..)?;
        }
        rest = rest.get(1..).filter(|after| rest[0].text == ":" && after.first().is_some_and(Token::is_name))?;
        let has_mode = ["in", "out", "inout", "buffer"].iter().any(|mode| begins(rest, &[mode]));
        Some(&rest[usize::from(has_mode)..])
    }

    /// The tokens after `type NAME is` or `subtype NAME is`.
    fn definition(&self, name: &str) -> Option<&'t [Token<'a>]> {
        let is_type = |&i: &usize| i > 0 && (self.tokens[i - 1].is("type") || self.tokens[i - 1].is("subtype"));
        self.tokens.get(self.mentions(name).find(is_type)? + 2..)
    }

    /// An index range, which may be written as `other'range` or as a subtype.
    fn range(&self, mut inside: &'t [Token<'a>]) -> Option<Range> {
        for _ in 0..FOLLOWED {
            inside = match inside {
                [name, _, attribute] if attribute.is("range") => {
                    let mark = self.mentions(name.text).find_map(|i| self.type_of(i))?;
                    let of_its_type = || bracketed(self.definition(mark.first()?.text)?.get(1..)?);
                    bracketed(mark.get(1..)?).or_else(of_its_type)?.0
                }
                [name] => {
                    let definition = self.definition(name.text)?;
                    definition.get(2..find_outside(definition, &[";"])?).filter(|_| definition[1].is("range"))?
                }
                _ => return range(inside),
            };
        }
        None
    }

    /// The ranges of the type that `mark` begins with, outermost first.
    fn ranges(&self, mut mark: &'t [Token<'a>]) -> Option<Vec<Range>> {
        let mut ranges = Vec::new();
        for _ in 0..FOLLOWED {
            while mark.get(1).is_some_and(|token| token.text == ".") {
                mark = &mark[2..];
            }
            let (name, mut rest) = mark.split_first()?;
            while let Some((inside, after)) = bracketed(rest) {
                ranges.push(self.range(inside)?);
                rest = after;
            }
            let Some(definition) = self.definition(name.text) else { break };
            mark = definition;
            if begins(mark, &["array"]) {
                let (inside, after) = bracketed(&mark[1..])?;
                if !inside.iter().any(|token| token.text == "<") {
                    ranges.push(self.range(inside)?);
                }
                mark = after.get(1..)?;
            }
        }
        Some(ranges)
    }
}

fn range(tokens: &[Token<'_>]) -> Option<Range> {
    let middle = find_outside(tokens, &["to", "downto"]).filter(|_| find_outside(tokens, &[","]).is_none())?;
    let number =
        |side: &[Token<'_>]| if let [only] = side { only.text.parse::<i32>().ok().map(i64::from) } else { None };
    Some(Range {
        left: number(&tokens[..middle]),
        right: number(&tokens[middle + 1..]),
        ascends: tokens[middle].is("to"),
    })
}

impl Range {
    fn len(self) -> Option<usize> {
        Some(self.left?.abs_diff(self.right?) as usize + 1)
    }

    /// `left:right`, given how many elements it has.
    fn spelled(self, len: usize) -> String {
        let span = (len as i64 - 1) * if self.ascends { 1 } else { -1 };
        let left = self.left.or(self.right.map(|right| right - span)).unwrap_or(-span.min(0));
        format!("{left}:{}", left + span)
    }
}

impl Declared<'_> {
    /// The ranges of a vector of `width` bits, or of a memory of `words` such vectors; empty where they are unknown.
    pub fn spelled(&self, words: Option<usize>, width: usize) -> String {
        let divided = |part: Option<usize>| part.filter(|&part| width.is_multiple_of(part)).map(|part| width / part);
        let lens = match (words, &self.ranges[..]) {
            (Some(words), [_]) => vec![words],
            (Some(words), [_, _]) => vec![words, width],
            (None, [only]) => match only.len().filter(|&len| len != width) {
                // An array of integers.
                Some(len) => {
                    let word = |bits: usize| format!("{} {}:0", only.spelled(len), bits - 1);
                    return divided(Some(len)).map(word).unwrap_or_default();
                }
                None => vec![width],
            },
            (None, [outer, inner]) => {
                let inner = inner.len().or(divided(outer.len()));
                divided(inner).into_iter().chain(inner).collect()
            }
            _ => Vec::new(),
        };
        let is_whole = lens.len() == self.ranges.len();
        self.ranges.iter().zip(lens).filter(|_| is_whole).map(|(range, len)| range.spelled(len) + " ").collect()
    }
}
