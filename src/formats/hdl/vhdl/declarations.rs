//! What GHDL forgets of a declaration: the letter case of its name, and how its elements are numbered.

use foldhash::HashMap;

use super::entities::key;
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
    pub position: usize,
    pub is_variable: bool,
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

    fn mentions(&self, name: &str) -> impl Iterator<Item = usize> + use<'_, 't, 'a> {
        self.mentions.get(&key(name)).into_iter().flatten().copied()
    }

    /// The position of the name of the entity that GHDL calls `module`, which has the values of generics after it.
    pub fn entity(&self, module: &str) -> Option<usize> {
        let stems = module.match_indices('_').map(|(i, _)| &module[..i]).chain([module]).rev();
        let is_entity = |&i: &usize| i > 0 && self.tokens[i - 1].is("entity") && begins(&self.tokens[i + 1..], &["is"]);
        stems.flat_map(|stem| self.mentions(stem)).find(is_entity)
    }

    /// The first declaration of a name after `position`, such as a port after its entity's name.
    pub fn after(&self, position: usize, name: &str) -> Option<Declared<'a>> {
        self.mentions(name)
            .chain(self.mentions(&format!("\\{name}\\")))
            .filter(|&i| i > position)
            .find_map(|i| self.at(i))
    }

    /// Reads `name, other : in type(range)`.
    pub fn at(&self, position: usize) -> Option<Declared<'a>> {
        let ranges = self.ranges(self.type_of(position)?).unwrap_or_default();
        let first = self.tokens[..position].rchunks_exact(2).find(|pair| pair[1].text != ",");
        let is_variable = first.is_some_and(|pair| pair[1].is("variable"));
        Some(Declared { name: self.tokens[position], position, is_variable, ranges })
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

    /// Its left and right index, given how many elements it has.
    fn bounds(self, len: usize) -> (i64, i64) {
        let span = (len as i64 - 1) * if self.ascends { 1 } else { -1 };
        let left = self.left.or(self.right.map(|right| right - span)).unwrap_or(-span.min(0));
        (left, left + span)
    }
}

impl Declared<'_> {
    /// The left and right index of each dimension, given its width in bits; none where they are not known.
    pub fn ranges(&self, width: usize) -> Vec<(i64, i64)> {
        let divided =
            |part: Option<usize>| part.filter(|&part| width > 0 && width.is_multiple_of(part)).map(|part| width / part);
        let ranges = match self.ranges[..] {
            [only] => match only.len().filter(|&len| len != width) {
                // An array of integers.
                Some(len) => divided(Some(len)).map(|bits| vec![only.bounds(len), (bits as i64 - 1, 0)]),
                None => Some(vec![only.bounds(width)]),
            },
            [outer, inner] => {
                let bits = inner.len().or(divided(outer.len()));
                divided(bits).zip(bits).map(|(words, bits)| vec![outer.bounds(words), inner.bounds(bits)])
            }
            _ => None,
        };
        ranges.unwrap_or_default()
    }
}
