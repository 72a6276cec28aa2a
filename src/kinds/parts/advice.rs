//! Which decoder to recommend, when the one that was asked for cannot take a code.

use super::matcher;
use crate::code::{Code, Cyclic, Linear, OrthogonalChecks};
use crate::diagnostic::count;

/// Names a decoder that corrects every pattern of weight up to t or, if none does, the one that comes nearest.
pub(in crate::kinds) fn for_errors(code: &Cyclic, t: usize) -> String {
    let algebraic = if code.field().is_binary() { "bch-decoder" } else { "rs-decoder" };
    let by_table = (0..=t).take_while(|&t| matcher::check_meggitt_size(code, t).is_ok()).last().unwrap_or(0);
    let mut reaches = vec![(algebraic, code.roots().map_or(0, |roots| roots.t())), ("meggitt", by_table)];
    if code.field().is_binary() && reaches.iter().all(|&(_, reach)| reach < t) {
        reaches.push(("majority-logic", OrthogonalChecks::of(code).map_or(0, |checks| checks.t())));
    }
    let most = reaches.iter().map(|&(_, reach)| reach).max().unwrap_or(0).min(t);
    match reaches.into_iter().find(|&(_, reach)| reach >= most) {
        Some((kind, _)) if most > 0 && most == t => {
            format!("`{kind}` corrects every pattern of up to {}", count(t, "error"))
        }
        Some((kind, _)) if most > 0 => {
            format!("no decoder here corrects {}; `{kind}` does the most, with -t {most}", count(t, "error"))
        }
        _ => "no decoder corrects an error of this code; `detector` finds them".into(),
    }
}

/// The same for all that a code of any family can correct.
pub(in crate::kinds) fn for_code(code: &Code) -> String {
    match code {
        Code::Cyclic(code) => for_errors(code, (code as &dyn Linear).distance().t()),
        Code::Block(_) => "a code that is given by a matrix goes with `block-decoder`".into(),
        Code::Convolutional(_) => "a code that is given by --taps goes with `viterbi`".into(),
    }
}
