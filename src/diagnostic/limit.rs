//! Bounds on input, so that absurd input is refused before it costs time or memory.

use super::{Diagnostic, Result};

/// A bound that `docs/limits.md` lists. Each module declares the ones that it enforces.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limit {
    /// What is bounded, such as "degree".
    pub name: &'static str,
    pub most: u64,
    /// What the user can do about it.
    pub fix: &'static str,
}

impl Limit {
    pub fn check(self, asked: impl TryInto<u128>) -> Result<()> {
        let asked = asked.try_into().unwrap_or(u128::MAX);
        if asked <= u128::from(self.most) {
            return Ok(());
        }
        if asked >= u128::from(u64::MAX) {
            return Err(self.exceeded());
        }
        Err(Diagnostic::error(format!("{} is past the {} limit of {}", grouped(asked), self.name, grouped(self.most)))
            .help(self.fix))
    }

    /// The refusal, where counting stopped at the limit.
    pub fn exceeded(self) -> Diagnostic {
        Diagnostic::error(format!("this is past the {} limit of {}", self.name, grouped(self.most))).help(self.fix)
    }
}

/// 1234567 as "1,234,567".
pub(crate) fn grouped(n: impl ToString) -> String {
    let digits = n.to_string();
    let mut text = String::new();
    for (i, digit) in digits.chars().enumerate() {
        if i > 0 && (digits.len() - i).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}
