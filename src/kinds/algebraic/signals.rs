//! Where the tables find an algebraic decoder's values.

use crate::algebra::{Notation, Poly, Symbol};
use crate::code::Roots;
use crate::kinds::Plan;
use crate::kinds::parts::numbered;
use crate::netlist::{Netlist, Signal, Wire};
use crate::sim::Settled;

/// S_j is numbered by the power of its root.
pub(super) fn syndrome_names(roots: &Roots) -> Vec<String> {
    numbered("S", (0..roots.count).map(|j| roots.first as usize + j))
}

/// σ_0 is always 1, and has no stage.
pub(super) fn locator_names(roots: &Roots) -> Vec<String> {
    numbered("sigma", 1..=roots.count)
}

pub(crate) struct AlgebraicSignals<'a> {
    netlist: &'a Netlist,
    pub roots: &'a Roots,
    /// Of the field of the roots. For a binary code its symbols are always powers of α.
    pub notation: Notation,
}

/// What the Chien search and Forney's formula make of one position, at the inverse x of its locator.
pub(crate) struct Tested {
    /// σ(x).
    pub locator: Symbol,
    /// x^b ω(x), where b is the power of the first root.
    pub numerator: Symbol,
    /// x σ'(x), which a binary decoder does without.
    pub denominator: Option<Symbol>,
    pub error: Symbol,
    pub received: Symbol,
    pub corrected: Symbol,
}

impl<'a> AlgebraicSignals<'a> {
    /// `None` for any other kind.
    pub fn of(plan: &'a Plan, netlist: &'a Netlist, words: &Notation) -> Option<Self> {
        let roots = plan.roots()?;
        let notation =
            if words.field.is_binary() { Notation::new(&roots.field, words.order).in_powers() } else { words.clone() };
        Some(Self { netlist, roots, notation })
    }

    pub fn syndrome_names(&self) -> Vec<String> {
        syndrome_names(self.roots)
    }

    pub fn locator_names(&self) -> Vec<String> {
        locator_names(self.roots)
    }

    /// Of a net, or of the numbered nets that hold the bits of a value.
    fn wires(&self, name: &str) -> Vec<Wire> {
        let bits = (0..).map_while(|i| self.netlist.find(&format!("{name}_{i}")));
        let nets = self.netlist.find(name).map_or_else(|| bits.collect(), |net| vec![net]);
        nets.into_iter().flat_map(|net| self.netlist.bits(net)).copied().collect()
    }

    fn during(&self, name: &str, settled: Settled<'_>) -> Symbol {
        settled.symbol(&self.wires(name))
    }

    fn after(&self, name: &str, settled: Settled<'_>) -> Symbol {
        let wires = self.wires(name);
        settled.after(&Signal { name: String::new(), nets: Vec::new(), width: wires.len(), wires })[0]
    }

    pub fn poly(&self, coefficients: Vec<Symbol>) -> String {
        self.notation.poly(&Poly::new(&self.roots.field, coefficients))
    }

    pub fn is_erased(&self, settled: Settled<'_>) -> bool {
        self.during("erased", settled) == 1
    }

    /// After the shift, as are the next three.
    pub fn syndromes(&self, settled: Settled<'_>) -> Vec<Symbol> {
        self.syndrome_names().iter().map(|name| self.after(name, settled)).collect()
    }

    pub fn locator(&self, settled: Settled<'_>) -> Vec<Symbol> {
        [1].into_iter().chain(self.locator_names().iter().map(|name| self.after(name, settled))).collect()
    }

    pub fn evaluator(&self, settled: Settled<'_>) -> Vec<Symbol> {
        numbered("omega", 0..self.roots.count).iter().map(|name| self.after(name, settled)).collect()
    }

    /// The length L of the shortest register that gives the syndromes so far.
    pub fn length(&self, settled: Settled<'_>) -> Symbol {
        self.after("L", settled)
    }

    /// During an iteration; `None` if it is one of those that the erasures use up.
    pub fn discrepancy(&self, settled: Settled<'_>) -> Option<Symbol> {
        (self.during("iterate", settled) == 1).then(|| self.during("d", settled))
    }

    pub fn tested(&self, settled: Settled<'_>) -> Tested {
        let during = |name| self.during(name, settled);
        Tested {
            locator: during("sigma_at"),
            numerator: during("omega_at"),
            denominator: (!self.netlist.circuit().field.is_binary()).then(|| during("slope")),
            error: during("error"),
            received: during("buffer"),
            corrected: during("v"),
        }
    }
}
