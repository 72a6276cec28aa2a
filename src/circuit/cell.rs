//! The cells that drive nets.

use std::convert::Infallible;

use crate::algebra::Symbol;

/// A gate with any number of inputs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Logic {
    And,
    Or,
    Xor,
    Nand,
    Nor,
    Xnor,
}

impl Logic {
    pub fn name(self) -> &'static str {
        match self {
            Self::And => "And",
            Self::Or => "Or",
            Self::Xor => "Xor",
            Self::Nand => "Nand",
            Self::Nor => "Nor",
            Self::Xnor => "Xnor",
        }
    }

    pub fn is_inverted(self) -> bool {
        matches!(self, Self::Nand | Self::Nor | Self::Xnor)
    }

    /// The gate without its bubble.
    pub fn plain(self) -> Self {
        match self {
            Self::And | Self::Nand => Self::And,
            Self::Or | Self::Nor => Self::Or,
            Self::Xor | Self::Xnor => Self::Xor,
        }
    }
}

/// `N` is how a cell refers to the nets that it reads: by name, until the netlist resolves them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Cell<N = String> {
    Logic(Logic, Vec<N>),
    Not(N),
    Buf(N),
    Const(Symbol),
    Mux {
        select: N,
        on: N,
        off: N,
    },
    /// `clear` is synchronous and beats `enable`.
    Dff {
        d: N,
        init: Symbol,
        enable: Option<N>,
        clear: Option<N>,
    },
    /// A row of flip-flops, whose net is the last.
    Delay {
        d: N,
        stages: u64,
    },
    Add(Vec<N>),
    Neg(N),
    Scale {
        of: N,
        by: Symbol,
    },
    /// The product of two symbols.
    Mul(N, N),
    /// `pass` while `when` is 1, else 0.
    Gate {
        pass: N,
        when: N,
    },
    IsZero(N),
}

impl<N> Cell<N> {
    /// A plain flip-flop that starts at 0.
    pub fn dff(d: N) -> Self {
        Self::Dff { d, init: 0, enable: None, clear: None }
    }

    pub fn is_storage(&self) -> bool {
        matches!(self, Self::Dff { .. } | Self::Delay { .. })
    }

    /// Whether it is drawn with a bubble on its output.
    pub fn is_inverted(&self) -> bool {
        matches!(self, Self::Not(_)) || matches!(self, Self::Logic(kind, _) if kind.is_inverted())
    }

    /// The nets that it reads, in the order of its fields.
    pub fn inputs(&self) -> impl Iterator<Item = &N> {
        let (many, few): (&[N], [Option<&N>; 3]) = match self {
            Self::Logic(_, inputs) | Self::Add(inputs) => (inputs, [None; 3]),
            Self::Const(_) => (&[], [None; 3]),
            Self::Not(a)
            | Self::Buf(a)
            | Self::Neg(a)
            | Self::IsZero(a)
            | Self::Delay { d: a, .. }
            | Self::Scale { of: a, .. } => (&[], [Some(a), None, None]),
            Self::Mux { select, on, off } => (&[], [Some(select), Some(on), Some(off)]),
            Self::Dff { d, enable, clear, .. } => (&[], [Some(d), enable.as_ref(), clear.as_ref()]),
            Self::Gate { pass: a, when: b } | Self::Mul(a, b) => (&[], [Some(a), Some(b), None]),
        };
        many.iter().chain(few.into_iter().flatten())
    }

    /// The same cell on other nets, visited in the order of [`Cell::inputs`].
    pub fn try_map<'a, M, E>(&'a self, mut f: impl FnMut(&'a N) -> Result<M, E>) -> Result<Cell<M>, E> {
        Ok(match self {
            Self::Logic(kind, inputs) => Cell::Logic(*kind, inputs.iter().map(f).collect::<Result<_, E>>()?),
            Self::Not(a) => Cell::Not(f(a)?),
            Self::Buf(a) => Cell::Buf(f(a)?),
            Self::Const(value) => Cell::Const(*value),
            Self::Mux { select, on, off } => Cell::Mux { select: f(select)?, on: f(on)?, off: f(off)? },
            Self::Dff { d, init, enable, clear } => Cell::Dff {
                d: f(d)?,
                init: *init,
                enable: enable.as_ref().map(&mut f).transpose()?,
                clear: clear.as_ref().map(&mut f).transpose()?,
            },
            Self::Delay { d, stages } => Cell::Delay { d: f(d)?, stages: *stages },
            Self::Add(inputs) => Cell::Add(inputs.iter().map(f).collect::<Result<_, E>>()?),
            Self::Neg(a) => Cell::Neg(f(a)?),
            Self::Scale { of, by } => Cell::Scale { of: f(of)?, by: *by },
            Self::Gate { pass, when } => Cell::Gate { pass: f(pass)?, when: f(when)? },
            Self::Mul(a, b) => Cell::Mul(f(a)?, f(b)?),
            Self::IsZero(a) => Cell::IsZero(f(a)?),
        })
    }

    pub fn map<'a, M>(&'a self, mut f: impl FnMut(&'a N) -> M) -> Cell<M> {
        let Ok(cell) = self.try_map(|net| Ok::<_, Infallible>(f(net)));
        cell
    }
}
