//! What a row puts on a signal, or expects of it.

/// One wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    Low,
    High,
    Floating,
    /// Not compared.
    Any,
}

impl From<bool> for Level {
    fn from(bit: bool) -> Self {
        if bit { Self::High } else { Self::Low }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    /// Cut to the signal's width.
    Number(i64),
    /// One for each wire, lowest first.
    Levels(Vec<Level>),
    Any,
    Floating,
    /// Goes to 1 once the other inputs have settled, and back to 0.
    Pulse,
}

impl Value {
    pub fn level(&self, bit: usize) -> Level {
        match self {
            Self::Number(number) => Level::from(number >> bit.min(63) & 1 == 1),
            Self::Levels(levels) => levels.get(bit).copied().unwrap_or(Level::Low),
            Self::Any => Level::Any,
            Self::Floating => Level::Floating,
            Self::Pulse => Level::Low,
        }
    }

    /// Whether an output that shows these levels is as expected.
    pub fn is_met_by(&self, levels: &[Level]) -> bool {
        let is_met = |(bit, &level): (usize, &Level)| [Level::Any, level].contains(&self.level(bit));
        *self != Self::Pulse && levels.iter().enumerate().all(is_met)
    }
}
