//! Finds the top module or entity, and what it is built from.

use std::path::Path;

use foldhash::{HashMap, HashSet};

use super::token::Token;
use crate::diagnostic::{Diagnostic, Limit, Notes, Place, Result, listed, quoted};

pub(super) const INSTANCES: Limit = Limit {
    name: "HDL instance count",
    most: 100_000,
    fix: "the limit counts the instances inside instances too; use a smaller design",
};

/// A module, or an entity with its architectures, or a package.
pub(super) struct Unit<'a> {
    pub name: Token<'a>,
    /// The name as other units refer to it.
    pub key: String,
    pub role: Role,
    /// The keys that it may instantiate or use. Some name no unit.
    pub uses: HashSet<String>,
    /// Those of `uses` that it instantiates whatever its parameters are, once for each instance.
    pub instances: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Package,
    /// It has no ports.
    Testbench,
    /// It has ports, but no inputs.
    Source,
    Design,
}

type Sign<'s> = &'s dyn Fn(&Unit<'_>) -> bool;

pub(super) struct Library<'u, 'a> {
    units: &'u [Unit<'a>],
    index: HashMap<&'u str, usize>,
    /// "module" or "entity".
    noun: &'static str,
}

impl<'u, 'a> Library<'u, 'a> {
    pub fn new(units: &'u [Unit<'a>], noun: &'static str) -> Result<Self> {
        let mut index = HashMap::default();
        for (i, unit) in units.iter().enumerate() {
            if let Some(first) = index.insert(unit.key.as_str(), i).filter(|_| unit.role != Role::Testbench) {
                let error = unit.name.error(format!("{} is defined twice", quoted(unit.name.text)));
                return Err(error.also(units[first].name.place(), "the other is here").help("keep one of them"));
            }
        }
        Ok(Self { units, index, noun })
    }

    /// `wanted` is a key. `whole` is the place of the design.
    pub fn top(&self, wanted: Option<&str>, whole: Place, notes: &mut Notes) -> Result<&'u Unit<'a>> {
        let noun = self.noun;
        let designs = || self.units.iter().filter(|unit| unit.role >= Role::Source);
        let Some(best) = designs().map(|unit| unit.role).max() else {
            let error = match self.units.iter().find(|unit| unit.role == Role::Testbench) {
                Some(bench) => bench.name.error(format!("{} has no ports: it is a testbench", quoted(bench.name.text))),
                None => Diagnostic::error(format!("the file holds no {noun}")).at(whole),
            };
            return Err(error.help(format!("give the file with the design's {noun} too")));
        };
        let names = || listed(designs().map(|unit| quoted(unit.name.text)));
        match wanted.map(|key| (key, self.index.get(key).map(|&i| &self.units[i]))) {
            None => self.find_top(best, notes),
            Some((_, Some(unit))) if unit.role >= Role::Source => Ok(unit),
            Some((key, Some(unit))) => Err(unit
                .name
                .error(format!("{} has no ports, so it cannot be the top", quoted(key)))
                .help(format!("give --top one of {}", names()))),
            Some((key, None)) => Err(Diagnostic::error(format!("there is no {noun} {}", quoted(key)))
                .at(whole)
                .suggest(key, designs().map(|unit| unit.name.text), format!("give --top one of {}", names()))),
        }
    }

    fn find_top(&self, role: Role, notes: &mut Notes) -> Result<&'u Unit<'a>> {
        let used_by = |is_design: bool| -> HashSet<&String> {
            let users = self.units.iter().filter(|unit| (unit.role == role) == is_design);
            users.flat_map(|unit| unit.uses.iter().filter(|&key| *key != unit.key)).collect()
        };
        let (inner, tested) = (used_by(true), used_by(false));
        let designs = || self.units.iter().filter(|unit| unit.role == role);
        let mut tops: Vec<&Unit> = designs().filter(|unit| !inner.contains(&unit.key)).collect();
        if tops.is_empty() {
            tops = designs().collect();
        }
        if let [only] = tops[..] {
            return Ok(only);
        }
        let names_its_file = |unit: &Unit| {
            Path::new(&unit.name.source.name).file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(&unit.key))
        };
        let in_one_file = tops.iter().all(|unit| unit.name.source.name == tops[0].name.source.name);
        let signs: [(Sign<'_>, &str); 2] = [
            (&|unit| tested.contains(&unit.key), "the testbench uses it"),
            (&|unit| in_one_file && names_its_file(unit), "the file is named after it"),
        ];
        for (sign, reason) in signs {
            if let [only] = tops.iter().filter(|unit| sign(unit)).collect::<Vec<_>>()[..] {
                let message = format!("the top {} is taken to be {}, as {reason}", self.noun, quoted(only.name.text));
                notes.push(Diagnostic::note(message).help("--top names another"));
                return Ok(only);
            }
        }
        let names = listed(tops.iter().map(|unit| quoted(unit.name.text)));
        Err(tops[0].name.error(format!("{names} could each be the top {}", self.noun)).help("name one with --top"))
    }

    /// Refuses at once a design that is sure to expand too far, which Yosys or GHDL would spend their limits on.
    pub fn check_size(&self, top: &'u Unit<'a>) -> Result<()> {
        // A unit has no size yet while it is being expanded.
        let (mut sizes, mut stack) = (HashMap::<&str, Option<u64>>::default(), vec![(top, false)]);
        while let Some((unit, is_ready)) = stack.pop() {
            let inner = unit.instances.iter().filter_map(|key| self.index.get(key.as_str())).map(|&i| &self.units[i]);
            match sizes.get(unit.key.as_str()) {
                _ if is_ready => {
                    let size = inner.map(|inner| 1 + sizes[inner.key.as_str()].unwrap_or(0)).sum();
                    INSTANCES.check(size).map_err(|error| error.at(unit.name.place()))?;
                    sizes.insert(&unit.key, Some(size));
                }
                Some(Some(_)) => {}
                Some(None) => {
                    let message = format!("{} contains itself, so its nesting has no limit", quoted(unit.name.text));
                    return Err(unit
                        .name
                        .error(message)
                        .help("remove the instance, or end it with a `generate` condition"));
                }
                None => {
                    sizes.insert(&unit.key, None);
                    stack.push((unit, true));
                    stack.extend(inner.map(|inner| (inner, false)));
                }
            }
        }
        Ok(())
    }

    /// The keys of `top` and all that it uses, each after those that it uses where that can be.
    pub fn needed(&self, top: &'u Unit<'a>) -> Vec<&'u str> {
        let (mut order, mut seen, mut stack) = (Vec::new(), HashSet::default(), vec![(top, false)]);
        while let Some((unit, is_ready)) = stack.pop() {
            if is_ready {
                order.push(unit.key.as_str());
            } else if seen.insert(&unit.key) {
                let mut used: Vec<usize> =
                    unit.uses.iter().filter_map(|key| self.index.get(key.as_str())).copied().collect();
                used.sort();
                stack.push((unit, true));
                stack.extend(used.into_iter().rev().map(|i| (&self.units[i], false)));
            }
        }
        order
    }
}
