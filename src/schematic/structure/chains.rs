//! Finds shift registers: stages that hand their digits on, directly or through a few adders and gates.

use foldhash::{HashMap, HashSet};

use super::graph::{Graph, Kind, PartId, Pin};

/// The most parts between one stage and the next.
const LONGEST_LINK: usize = 4;
/// A run of this many stages with nothing between them is drawn as one buffer, if its register is long.
const LONG_RUN: usize = 10;
const LONG_REGISTER: usize = 16;
/// A register of this many stages with no tap at all is a buffer, if there is another to look at.
const SHORTEST_BUFFER: usize = 5;

struct Link {
    from: PartId,
    to: PartId,
    /// The parts between them, in the order that a digit meets them.
    through: Vec<PartId>,
}

impl Graph<'_> {
    /// An adder has room for three inputs and an output.
    pub(super) fn fits_in_a_row(&self, id: PartId) -> bool {
        self[id].is_inline && self[id].inputs.len() <= 3
    }

    /// Each register as its stages and the parts between them, first stage first.
    pub(super) fn chains(&self) -> Vec<Vec<PartId>> {
        let stages: Vec<PartId> = self.ids().into_iter().filter(|&id| self[id].is_storage()).collect();
        let mut links: Vec<Link> = stages.iter().flat_map(|&stage| self.links_to(stage)).collect();

        // A stage that is added to itself counts, unless it ends a register whose g(X) has a term next to the top.
        let adds_itself = |link: &Link| {
            link.through
                .iter()
                .any(|&id| self[id].kind == Kind::Adder && self[id].wired().any(|source| source == link.to))
        };
        let shifted: HashSet<PartId> = links.iter().filter(|link| !adds_itself(link)).map(|link| link.to).collect();
        links.retain(|link| !adds_itself(link) || shifted.contains(&link.from));
        let declared = self.declared_positions();
        links.retain(|Link { from, to, through }| {
            let distance = self.distance(*from, *to, &declared);
            // A flip-flop that only delays an output is no part of the register that it follows.
            let is_apart = distance == 2 && self.readers[*from].len() > 1 && self.delays_an_output(*to);
            // A part that feeds others too is more often feedback than a link.
            let is_meant = |&last: &PartId| self.is_private(last) || distance == 0 && through.len() == 1;
            through.last().is_none_or(|last| !is_apart && is_meant(last))
        });
        let mut choices = self.each(0);
        links.iter().for_each(|link| choices[link.from] += 1);
        // A ring is opened at the link that is taken last. Where its shape leaves that open, the author's order tells.
        links.sort_by_cached_key(|Link { from, to, through }| {
            let choices = choices[*from];
            (self.distance(*from, *to, &declared), choices > 2, !through.is_empty(), choices, through.len())
        });
        let (mut next, mut has_previous, mut is_used) = (self.each(None), self.each(false), self.each(false));
        let mut far_end: HashMap<PartId, PartId> = stages.iter().map(|&stage| (stage, stage)).collect();
        for link in &links {
            let is_free =
                next[link.from].is_none() && !has_previous[link.to] && !link.through.iter().any(|&id| is_used[id]);
            if is_free && far_end[&link.from] != link.to {
                link.through.iter().for_each(|&id| is_used[id] = true);
                (next[link.from], has_previous[link.to]) = (Some(link), true);
                let (first, last) = (far_end[&link.from], far_end[&link.to]);
                far_end.extend([(first, last), (last, first)]);
            }
        }
        let chain = |&first: &PartId| {
            let links = std::iter::successors(next[first], |link| next[link.to]);
            [first].into_iter().chain(links.flat_map(|link| link.through.iter().copied().chain([link.to]))).collect()
        };
        let is_register =
            |&&first: &&PartId| next[first].is_some() || self[first].kind != Kind::Stage || stages.len() == 1;
        stages.iter().filter(|&&stage| !has_previous[stage]).filter(is_register).map(chain).collect()
    }

    pub(super) fn delays_an_output(&self, id: PartId) -> bool {
        self[id].kind == Kind::Stage && matches!(self.readers[id][..], [reader] if self[reader].kind == Kind::Output)
    }

    /// Whether a stage reads a part, directly or through one other.
    pub(super) fn leads_to_a_stage(&self, id: PartId) -> bool {
        let is_stored = |id: &PartId| self.readers[*id].iter().any(|&reader| self[reader].is_storage());
        is_stored(&id) || self.readers[id].iter().any(is_stored)
    }

    fn links_to(&self, to: PartId) -> Vec<Link> {
        let mut links = Vec::new();
        let mut open: Vec<(PartId, Vec<PartId>)> = self[to].wired_data().map(|from| (from, Vec::new())).collect();
        while let Some((from, through)) = open.pop() {
            // A stage that steers its own input counts, and does not shift.
            let counts = || self[from].inputs.iter().any(|input| input.from == to && input.pin == Pin::Control);
            if self[from].is_storage() {
                links.extend((from != to).then_some(Link { from, to, through }));
            } else if through.len() < LONGEST_LINK
                && self.fits_in_a_row(from)
                && !counts()
                && (through.is_empty() || self.is_private(from))
            {
                let through = [&[from], &through[..]].concat();
                open.extend(self[from].wired_data().map(|source| (source, through.clone())));
            }
        }
        links
    }

    fn declared_positions(&self) -> HashMap<PartId, (usize, u64)> {
        let registers = self.netlist.registers.iter().enumerate().filter(|(_, register)| register.nets.len() > 1);
        let members =
            registers.flat_map(|(r, register)| register.nets.iter().zip(0..).map(move |(&net, i)| (net, (r, i))));
        members.map(|(net, position)| (PartId::of(net), position)).collect()
    }

    /// 0 if `to` is declared or numbered just after `from`, 1 if just before, and 2 otherwise.
    fn distance(&self, from: PartId, to: PartId, declared: &HashMap<PartId, (usize, u64)>) -> u8 {
        let numbers = match (declared.get(&from), declared.get(&to)) {
            (Some((a, i)), Some((b, j))) => (a == b).then_some((*i, *j)),
            _ => {
                let [(a, i), (b, j)] = [from, to].map(|id| numbered(self.netlist.name(self[id].net)));
                i.zip(j).filter(|_| a == b)
            }
        };
        match numbers {
            Some((i, j)) if i.abs_diff(j) == 1 => u8::from(j < i),
            _ => 2,
        }
    }

    /// Turns a chain's long plain runs into buffers.
    pub(super) fn pack(&mut self, chain: &[PartId], is_alone: bool) -> Vec<PartId> {
        let is_plain = |id: PartId| self[id].kind == Kind::Stage && !self[id].is_marked;
        let joins = |&a: &PartId, &b: &PartId| {
            let is_untapped = self.readers[a].len() == 1 && !self.is_named[a];
            is_plain(a) && is_plain(b) && is_untapped && self[a].inputs[1..] == self[b].inputs[1..]
        };
        let is_long = chain.iter().filter(|&&id| self[id].is_storage()).count() > LONG_REGISTER;
        let runs: Vec<&[PartId]> = chain.chunk_by(joins).collect();
        let mut packed = Vec::new();
        for run in runs {
            let is_whole = run.len() == chain.len() && run.len() >= SHORTEST_BUFFER && !is_alone;
            match run {
                [inner @ .., last] if is_whole || is_long && run.len() >= LONG_RUN => {
                    self[*last].kind = Kind::Buffer(run.iter().map(|&id| self[id].net).collect());
                    self[*last].inputs = self[run[0]].inputs.clone();
                    inner.iter().for_each(|&id| self[id].is_drawn = false);
                    packed.push(*last);
                }
                _ => packed.extend(run),
            }
        }
        packed
    }
}

/// `b12` or `b[12]` as `b` and 12.
pub(crate) fn numbered(name: &str) -> (&str, Option<u64>) {
    let bare = name.trim_end_matches([']', ')', '>']);
    let stem = bare.trim_end_matches(|c: char| c.is_ascii_digit());
    match bare[stem.len()..].parse() {
        Ok(number) => (stem.trim_end_matches(['[', '(', '<', '_']), Some(number)),
        Err(_) => (name, None),
    }
}
