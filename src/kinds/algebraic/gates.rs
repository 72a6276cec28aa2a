//! The algebraic decoder's registers, one after another as a word meets them.

use super::signals::{locator_names, syndrome_names};
use crate::algebra::Symbol;
use crate::circuit::{Builder, CELLS, Cell, Circuit, Logic};
use crate::code::{Cyclic, Linear, Roots};
use crate::diagnostic::{Diagnostic, Result};
use crate::kinds::Building;
use crate::kinds::parts::number::{choose, compare, sum};
use crate::kinds::parts::{
    Clear, Datapath, Division, Element, End, corrected_buffer, correction, gated_input, matcher, numbered, phase,
};

struct Decoder<'a> {
    path: Datapath,
    roots: &'a Roots,
    n: usize,
}

pub(super) fn build(code: &Cyclic, building: &mut Building<'_>) -> Result<Circuit> {
    let roots = code.named_roots.as_ref().ok_or_else(|| Diagnostic::error("the roots of g(X) are not known"))?;
    let rho = roots.count;
    // Three multipliers and four scalers for each root, which are nearly all of it.
    CELLS
        .check(8 * rho * roots.field.bits().pow(2))
        .map_err(|error| error.help("use a code with fewer check digits"))?;
    let mut b = Builder::over(
        code.field(),
        &[
            "In `load` the word gives the syndromes S_j, and each digit marked `erased` a factor of sigma(X).",
            "Each shift of `locate` is an iteration of Berlekamp-Massey, and each of `evaluate` gives a term",
            "of omega(X). In `correct` the Chien search tests each position as its digit leaves the buffer.",
        ],
    );
    let digit = gated_input(&mut b);
    for control in ["clear", "erased", "locate", "evaluate", "start", "correct", "result"] {
        b.control(control);
    }
    let mut decoder = Decoder { path: Datapath { b, field: roots.field.clone() }, roots, n: code.n };
    decoder.syndromes(&digit);
    let d = decoder.discrepancy();
    decoder.locator(&d);
    decoder.counters(&d, building.t);
    decoder.evaluator(&d);
    let value = decoder.search();
    let mut b = decoder.path.b;
    let is_within = b.net("within", Cell::Not("beyond".into()));
    let is_wrong = b.join("wrong", Logic::And, vec!["root".into(), "correct".into(), is_within]);
    let correction = correction(&mut b, &value, &is_wrong);
    corrected_buffer(&mut b, code.n + 2 * rho, &digit, &correction);
    failure(&mut b, code);
    b.prune();
    Ok(b.scheduled([
        phase("load", code.n).on(["gate"]).first(["clear"]).reads(["r"]),
        phase("locate", rho).on(["locate"]),
        phase("evaluate", rho).on(["evaluate"]),
        phase("correct", code.n).on(["correct"]).first(["start"]).writes(["v"]),
        phase("result", 1).on(["result"]),
    ]))
}

/// At most L digits are changed, so a codeword that goes out is the one within reach.
fn failure(b: &mut Builder, code: &Cyclic) {
    let check =
        Division { clear: Clear::Before("start"), ..Division::new(&code.g, "check", [(End::Left, "v".into())]) };
    check.build(b);
    b.comment("The decoder has failed if sigma(X) is too long, or if what went out is no multiple of g(X).");
    let mut signs: Vec<String> = check.stages().iter().map(|stage| matcher::holds(b, stage, 0)).collect();
    signs.push("within".into());
    let is_bad = b.net("bad", Cell::Logic(Logic::Nand, signs));
    b.output("failed", Cell::Logic(Logic::And, vec![is_bad, "result".into()]));
}

impl Decoder<'_> {
    /// A stored element or, on a word's first shift, what it starts from.
    fn kept(&mut self, name: &str, start: Symbol) -> Element {
        let start = self.path.constant(start);
        let held = self.path.named(name);
        self.path.choose(&format!("kept_{name}"), "clear", &start, &held)
    }

    /// S_j = r(β^j) by Horner's rule. Afterwards the register turns once for σ(X), and once for ω(X).
    fn syndromes(&mut self, digit: &str) {
        let names = syndrome_names(self.roots);
        self.path.b.comment("The syndrome registers, which turn once in `locate` and once in `evaluate`.");
        let moves = self.path.b.join("move", Logic::Or, ["gate", "locate", "evaluate"].map(String::from).into());
        let digit = self.path.digit(digit);
        for (j, name) in names.iter().enumerate() {
            let kept = self.kept(name, 0);
            let path = &mut self.path;
            let raised = path.scale(&format!("raised_{name}"), &kept, self.roots.root(j));
            let loaded = path.sum(&format!("horner_{name}"), &[raised, digit.clone()]);
            let neighbour = path.named(&names[(j + 1) % names.len()]);
            let next = path.choose(&format!("next_{name}"), "gate", &loaded, &neighbour);
            path.store(name, &next, Some(&moves));
        }
        self.path.register("S", &names);
    }

    /// The X^μ term of S(X) σ(X), where the syndrome register has turned μ times.
    ///
    /// Syndromes that have come round the end meet only zeros of σ(X) in `locate`, but must be held back in `evaluate`.
    fn discrepancy(&mut self) -> Element {
        let path = &mut self.path;
        let syndromes = syndrome_names(self.roots);
        let mut terms = vec![path.named(&syndromes[0])];
        path.b.comment("The discrepancy d, which in `evaluate` is the next term of omega(X).");
        let mut earlier = "evaluate".to_string();
        for (syndrome, sigma) in syndromes[1..].iter().rev().zip(locator_names(self.roots)) {
            let d = path.b.gate(format!("reaching_{sigma}"), &earlier, "evaluate");
            earlier = path.b.net(format!("reached_{sigma}"), Cell::dff(d));
            let is_used = path.b.join(format!("use_{sigma}"), Logic::Or, vec![earlier.clone(), "locate".into()]);
            let factor = path.gate(&format!("with_{sigma}"), &path.named(syndrome), &is_used);
            terms.push(path.product(&format!("term_{sigma}"), &factor, &path.named(&sigma)));
        }
        path.sum("d", &terms)
    }

    /// Each step takes a multiple of X B(X) from σ(X).
    ///
    /// While the word enters B(X) is σ(X), so an erasure at the locator Y multiplies σ(X) by 1 − YX. In an iteration
    /// the multiple is d, and B(X) becomes σ(X)/d if L grows, or else X B(X).
    fn locator(&mut self, d: &Element) {
        self.path.b.comment("Y is the locator of the digit that is entering.");
        let position = self.kept("Y", self.roots.beta_to(self.n as i64 - 1));
        let path = &mut self.path;
        let lower = path.scale("next_Y", &position, self.roots.beta_to(-1));
        path.store("Y", &lower, None);
        path.b.comment("Berlekamp-Massey: sigma(X) less a multiple of X B(X).");
        let is_erasure = path.b.gate("erasure", "erased", "gate");
        let updates = path.b.join("update", Logic::Or, vec!["gate".into(), "iterate".into()]);
        let for_errors = path.gate("mend", d, "iterate");
        let multiple = path.choose("multiple", &is_erasure, &position, &for_errors);
        let multiple = path.negated("less_multiple", &multiple);
        let inverse = path.inverse("d", d);
        // Those of the term before: of the new σ(X), of σ(X)/d, and of X B(X).
        let mut mended = path.constant(1);
        let mut divided = inverse.clone();
        let mut shifted = path.constant(0);
        for (j, sigma) in locator_names(self.roots).iter().enumerate() {
            let name = format!("B{j}");
            let held = self.kept(&name, Symbol::from(j == 0));
            let own = self.kept(sigma, 0);
            let path = &mut self.path;
            let iterated = path.choose(&format!("iterated_{name}"), "grow", &divided, &shifted);
            let next = path.choose(&format!("next_{name}"), "gate", &mended, &iterated);
            path.store(&name, &next, Some(&updates));
            let change = path.product(&format!("change_{sigma}"), &multiple, &held);
            divided = path.product(&format!("divided_{sigma}"), &inverse, &own);
            mended = path.sum(&format!("next_{sigma}"), &[own, change]);
            path.store(sigma, &mended, None);
            shifted = held;
        }
        self.path.register("sigma", &locator_names(self.roots));
    }

    /// Counts the erasures e, the iterations μ and the length L, in binary.
    ///
    /// The first e iterations are skipped. L grows to μ + e + 1 − L where d is not 0 and 2L ≤ μ + e.
    fn counters(&mut self, d: &Element, t: usize) {
        let width = (2 * (self.n + self.roots.count)).ilog2() as usize + 1;
        let mut number =
            |value: usize| (0..width).map(|i| self.path.level((value >> i & 1) as Symbol)).collect::<Vec<_>>();
        let [zero, two, t] = [0, 2, t].map(&mut number);
        let fits = self.path.is_zero("fits", d);
        let b = &mut self.path.b;
        let [erasures, mu, length] = ["erasures_", "mu_", "L_"].map(|name| numbered(name, 0..width));
        b.comment("The counters: erasures, iterations (mu), and the length L of sigma(X).");
        let kept = choose(b, "kept_erasures", "clear", &zero, &erasures);
        let next_erasures = sum(b, "next_erasures", &kept, &["erasure".into()], width);
        let next_mu = sum(b, "next_mu", &mu, &["locate".into()], width);
        let (is_spent, _) = compare(b, "spent", &mu, &erasures);
        let is_due = b.net("due", Cell::Not(is_spent));
        let iterates = b.gate("iterate", "locate", &is_due);
        let used = sum(b, "used", &mu, &erasures, width);
        let doubled = [&zero[..1], &length[..width - 1]].concat();
        let (is_long, _) = compare(b, "long", &used, &doubled);
        let must_grow = b.net("must_grow", Cell::Logic(Logic::Nor, vec![is_long.clone(), fits]));
        let grows = b.gate("grow", &must_grow, &iterates);
        // −L is its complement plus 1.
        let complement: Vec<String> =
            length.iter().map(|bit| b.net(format!("not_{bit}"), Cell::Not(bit.clone()))).collect();
        let difference = sum(b, "difference", &used, &complement, width);
        let grown = sum(b, "grown", &difference, &two, width);
        let iterated = choose(b, "iterated_L", &grows, &grown, &length);
        let next_length = choose(b, "next_L", "gate", &next_erasures, &iterated);
        b.shift_register("L", &length, "", |i, _| Cell::dff(next_length[i].clone()));
        b.shift_register("erasures", &erasures, "", |i, _| Cell::dff(next_erasures[i].clone()));
        for (stage, d) in mu.iter().zip(next_mu) {
            b.net(stage, Cell::Dff { d, init: 0, enable: None, clear: Some("gate".into()) });
        }
        b.comment("Once the iterations are done: is sigma(X) longer than the code, or -t, allows?");
        let allowed = sum(b, "allowed", &erasures, &t, width);
        let (is_over, _) = compare(b, "over", &allowed, &length);
        let d = b.join("too_long", Logic::Or, vec![is_long, is_over]);
        b.shift_register("beyond", &["beyond".into()], &d, |_, d| Cell::Dff {
            d,
            init: 0,
            enable: Some("evaluate".into()),
            clear: None,
        });
    }

    /// ω(X) shifts in from the top, lowest term first.
    fn evaluator(&mut self, d: &Element) {
        let names = numbered("omega", 0..self.roots.count);
        self.path.b.comment("The error evaluator omega(X).");
        for (j, name) in names.iter().enumerate() {
            let next = names.get(j + 1).map_or(d.clone(), |higher| self.path.named(higher));
            self.path.store(name, &next, Some("evaluate"));
        }
        self.path.register("omega", &names);
    }

    /// A stage of the Chien search: in the shift of position i it gives the coefficient times β^(−i·power).
    fn term(&mut self, coefficient: &str, power: i64) -> Element {
        let path = &mut self.path;
        let name = format!("chien_{coefficient}");
        let above = self.roots.beta_to(-(self.n as i64) * power);
        let first = path.scale(&format!("first_{name}"), &path.named(coefficient), above);
        let before = path.choose(&format!("before_{name}"), "start", &first, &path.named(&name));
        let term = path.scale(&format!("next_{name}"), &before, self.roots.beta_to(power));
        path.store(&name, &term, Some("correct"));
        term
    }

    /// Drives `root`, which is 1 where σ(x) = 0, and gives Forney's error value −x^b ω(x) / (x σ'(x)).
    fn search(&mut self) -> String {
        let roots = self.roots;
        self.path.b.comment("The Chien search: sigma(x) and x^b omega(x), where x is the inverse of the locator.");
        let terms: Vec<Element> = locator_names(roots).iter().zip(1..).map(|(name, j)| self.term(name, j)).collect();
        let omega = (0..roots.count).map(|j| self.term(&format!("omega{j}"), roots.first as i64 + j as i64));
        let omega: Vec<Element> = omega.collect();
        let path = &mut self.path;
        let one = path.constant(1);
        let locator = path.sum("sigma_at", &[&[one], &terms[..]].concat());
        path.is_zero("root", &locator);
        let numerator = path.sum("omega_at", &omega);
        if path.b.field().is_binary() {
            path.b.comment("A binary error is 1, unless an erased digit was right as it stood.");
            let is_right = path.is_zero("stands", &numerator);
            return path.b.net("value", Cell::Not(is_right));
        }
        path.b.comment("Forney's formula.");
        let characteristic = roots.field.characteristic();
        let derivative =
            terms.iter().zip(1..).map(|(term, j)| path.scale(&format!("slope{j}"), term, j % characteristic));
        let derivative: Vec<Element> = derivative.collect();
        let slope = path.sum("slope", &derivative);
        let inverse = path.inverse("slope", &slope);
        let ratio = path.product("ratio", &numerator, &inverse);
        path.negated("value", &ratio).remove(0)
    }
}
