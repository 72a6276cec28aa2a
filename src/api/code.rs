//! A code, by its usual names.

use crate::algebra::Order;
use crate::code::Naming;

/// A code as a person names it. The name is read, and any error reported, when the code is used.
///
/// ```
/// use shiftsim::{Circuit, Code, Kind, Order};
///
/// let code = Code::generator("p^3+p+1").order(Order::HighFirst);
/// let frames = Circuit::generate(Kind::Encoder, &code)?.run(&["1100"])?;
/// assert_eq!(frames[0].output(), "1100010");
/// # Ok::<(), shiftsim::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Code(pub(super) Naming);

impl Code {
    /// A cyclic code by its g(X), in any spelling that `-g` takes.
    pub fn generator(g: &str) -> Self {
        Self(Naming { g: Some(g.into()), ..Naming::default() })
    }

    /// A code such as `golay`, `bch-15-5`, `rs-15-11` or `CRC-32/ISO-HDLC`.
    pub fn named(name: &str) -> Self {
        Self(Naming { code: Some(name.into()), ..Naming::default() })
    }

    /// A block code by the comma-separated rows of its G.
    pub fn generator_matrix(rows: &str) -> Self {
        Self(Naming { generator_matrix: Some(rows.into()), ..Naming::default() })
    }

    /// A block code by the comma-separated rows of its H.
    pub fn check_matrix(rows: &str) -> Self {
        Self(Naming { check_matrix: Some(rows.into()), ..Naming::default() })
    }

    /// A convolutional code by its tap strings, such as `111,101`.
    pub fn taps(taps: &str) -> Self {
        Self(Naming { taps: Some(taps.into()), ..Naming::default() })
    }

    /// The digits of a codeword. By default it is the period of g(X); a convolutional message then has 8 digits, and
    /// a CRC's data 8 bits.
    #[must_use]
    pub fn length(self, n: usize) -> Self {
        Self(Naming { n: Some(n), ..self.0 })
    }

    /// The size of the field: a prime or a power of two. By default it is 2.
    #[must_use]
    pub fn field(self, q: u64) -> Self {
        Self(Naming { field: Some(q), ..self.0 })
    }

    /// The polynomial that defines GF(2^m).
    #[must_use]
    pub fn modulus(self, polynomial: &str) -> Self {
        Self(Naming { modulus: Some(polynomial.into()), ..self.0 })
    }

    /// A decoder corrects the patterns of weight up to `t`. By default it corrects all that the distance allows.
    #[must_use]
    pub fn correcting(self, t: usize) -> Self {
        Self(Naming { t: Some(t), ..self.0 })
    }

    /// How words and registers are written.
    #[must_use]
    pub fn order(self, order: Order) -> Self {
        Self(Naming { order: Some(order), ..self.0 })
    }
}
