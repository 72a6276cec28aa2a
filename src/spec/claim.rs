//! From a role and a code as they were typed to a specification, and back to flags.

use super::{Answer, Coded, Freedom, Role, Spec, Target, viterbi};
use crate::algebra::{Notation, Poly};
use crate::code::{Code, Crc, CrcParameters, Length, Naming, Positional};
use crate::diagnostic::{Diagnostic, Limit, Notes, Result, spelled, unused};

const CHECKED_LENGTH: Limit = Limit { name: "checked length", most: 70_000, fix: "check a shorter code, with -n" };
/// A detector for a polynomial with a longer period is given words of any length.
const LONGEST_IMPLIED_PERIOD: u128 = 255;

/// What a design is said to do.
#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub role: Role,
    pub naming: Naming,
    pub crc: CrcParameters,
    /// With the length, these stand in place of a code.
    pub k: Option<usize>,
    pub distance: Option<usize>,
    pub answer: Option<Answer>,
    pub odd_parity: bool,
    pub additive: bool,
}

fn refuse<T>(message: impl Into<String>, fix: &str) -> Result<T> {
    Err(Diagnostic::error(message).help(fix))
}

impl Claim {
    pub fn new(role: Role, naming: Naming) -> Self {
        Self {
            role,
            naming,
            crc: CrcParameters::default(),
            k: None,
            distance: None,
            answer: None,
            odd_parity: false,
            additive: false,
        }
    }

    pub fn resolve(&self, notes: &mut Notes) -> Result<Spec> {
        let mut spec = match self.role {
            _ if self.k.or(self.distance).is_some() => self.any_code()?,
            Role::Lfsr | Role::Scrambler | Role::Descrambler => self.sequence(notes)?,
            _ if self.is_crc()? => self.checksum()?,
            _ => self.named_code(notes)?,
        };
        let answers: &[Answer] = match self.role {
            Role::Encoder | Role::Crc if spec.role == self.role => &[Answer::Codeword, Answer::Parity],
            _ if spec.role == Role::Viterbi => &[Answer::Message],
            Role::Decoder => &[Answer::Codeword, Answer::Message],
            _ => &[],
        };
        if let Some(answer) = self.answer.filter(|answer| !answers.contains(answer)) {
            let message = format!("{} cannot give the {} as its answer", spec.role.noun(), answer.name());
            return refuse(
                message,
                "an encoder gives the codeword or the parity, and a decoder the codeword or the message",
            );
        }
        if self.crc.is_given() && !matches!(spec.target, Target::Crc { .. }) {
            return refuse("a CRC's parameters are given, and this is no CRC", "leave them out, or use --as crc");
        }
        if self.odd_parity
            && !spec.coded().is_some_and(|it| it.code.field().is_binary() && it.parity_places().is_some())
        {
            return refuse("--odd-parity needs a binary code with parity digits", "leave it out, or name such a code");
        }
        if self.additive && !matches!(self.role, Role::Scrambler | Role::Descrambler) {
            return refuse("--additive is for scramblers and descramblers", "leave it out");
        }
        notes.extend(unused(
            [("-t", self.naming.t.is_some() && !matches!(self.role, Role::Decoder | Role::Viterbi))],
            "only a decoder corrects errors",
        ));
        notes.extend(unused(
            [("--burst", self.naming.burst.is_some())],
            "a decoder is checked on errors of weight up to -t",
        ));
        if spec.coded().is_none() {
            notes.extend(self.naming.reading(matches!(spec.target, Target::Crc { .. })));
        }
        // A CRC's syndrome is its own answer, with no message before it.
        spec.answer =
            if spec.role.is_syndrome() && spec.coded().is_none() { Some(Answer::Parity) } else { self.answer };
        Ok(spec)
    }

    fn is_crc(&self) -> Result<bool> {
        let has_parameters = self.crc.is_given() || self.naming.crc().is_some_and(|crc| crc.has_parameters());
        let has_no_length = self.naming.n.is_none() && (self.naming.g.is_some() || self.naming.crc().is_some());
        let is_long = |g: Poly| g.field().is_binary() && g.period().is_none_or(|n| n > LONGEST_IMPLIED_PERIOD);
        Ok(match self.role {
            Role::Crc => true,
            Role::SyndromeRight => has_parameters,
            Role::Detector if has_parameters || has_no_length && self.naming.crc().is_some() => true,
            Role::Detector => has_no_length && is_long(self.naming.polynomial()?),
            _ => false,
        })
    }

    fn spec(&self, target: Target, subject: String) -> Result<Spec> {
        let notation = self.naming.notation()?;
        Ok(Spec { role: self.role, notation, target, freedom: Freedom::None, answer: None, subject, fixed: Vec::new() })
    }

    fn any_code(&self) -> Result<Spec> {
        let (Some(n), Some(k), Some(distance)) = (self.naming.n, self.k, self.distance) else {
            return refuse("-n, -k and --distance go together", "give all three, as in -n 12 -k 8 --distance 3");
        };
        CHECKED_LENGTH.check(n)?;
        if self.naming.is_given() || !self.naming.notation()?.field.is_binary() {
            return refuse("-k and --distance leave the choice of a binary code open", "leave them out, or the code");
        }
        if !matches!(self.role, Role::Encoder | Role::Decoder) {
            return refuse("-k and --distance are for encoders and decoders", "name the code");
        }
        if k == 0 || k >= n || distance < 2 || distance > n - k + 1 {
            let fix = "k must be from 1 to n-1, and the distance from 2 to n-k+1";
            return refuse(format!("there is no ({n},{k}) code of distance {distance} to check for"), fix);
        }
        if self.naming.t.is_some_and(|t| t > (distance - 1) / 2) {
            return refuse(
                format!("a distance of {distance} is too little for -t"),
                "t errors need a distance of 2t+1",
            );
        }
        let subject = format!("any ({n},{k}) linear code of distance {distance}");
        let spec = self.spec(Target::Size { n, k, t: self.naming.t }, subject)?;
        Ok(Spec { freedom: Freedom::AnyCode { distance }, ..spec })
    }

    fn sequence(&self, notes: &mut Notes) -> Result<Spec> {
        let g = self.naming.polynomial()?;
        if !g.field().is_binary() || g.degree() == 0 || g.coefficient(0) == 0 {
            let message =
                format!("{} is checked for a binary g(X) with a constant term and a register", self.role.noun());
            return refuse(message, "give one such as 1+X^3+X^5");
        }
        notes.extend(unused([("-n", self.naming.n.is_some())], "a sequence has no end"));
        let subject =
            format!("g(X) = {}{}", self.naming.notation()?.poly(&g), if self.additive { ", additive" } else { "" });
        self.spec(Target::Sequence { g, is_additive: self.additive }, subject)
    }

    fn checksum(&self) -> Result<Spec> {
        let crc = self.crc.resolve(&self.naming)?;
        let r = crc.g.degree();
        if r == 0 || self.naming.n.is_some_and(|n| n <= r) {
            return refuse(format!("g(X) has degree {r}, which leaves no message or no CRC"), "check -g and -n");
        }
        CHECKED_LENGTH.check(self.naming.n.unwrap_or(0))?;
        // The word of a syndrome circuit is all n digits.
        let length = self.naming.n.map(|n| if self.role.is_syndrome() { n } else { n - r });
        let bits = length.map_or(String::new(), |length| format!(", on {length} bits"));
        let subject = format!("{}{bits}", describe(&crc, &self.naming.notation()?));
        self.spec(Target::Crc { crc: Box::new(crc), length }, subject)
    }

    fn named_code(&self, notes: &mut Notes) -> Result<Spec> {
        let code = self.naming.resolve(Length::Unknown, notes)?;
        CHECKED_LENGTH.check(code.size().0)?;
        if self.naming.crc().is_some_and(|crc| crc.has_parameters()) {
            let message = "only g(X) is taken from the CRC, and not its initial value, reflection or final XOR";
            notes.push(Diagnostic::warning(message).help("--as crc checks all of them"));
        }
        let mut coded = Coded { is_odd: self.odd_parity, ..Coded::new(code, 0) };
        if let Some(linear) = coded.code.linear().filter(|_| self.role == Role::Decoder) {
            coded.t = linear.correctable(self.naming.t, notes)?;
            coded.detects_one_more = linear.has_distance(2 * coded.t + 2);
        }
        let mut role = self.role;
        if let (Code::Convolutional(code), Role::Decoder | Role::Viterbi) = (&coded.code, role) {
            role = Role::Viterbi;
            coded.t = viterbi::correctable(code, self.naming.t)?;
        }
        let notation = self.naming.notation()?;
        let mut spec = Spec::of(role, coded.clone(), notation.clone())?;
        let positional = self.naming.positional()?;
        spec.subject = positional.map_or(spec.subject, |code| format!("the {}", code.describe()));
        spec.subject += if self.odd_parity { ", with odd parity" } else { "" };
        spec.freedom = match positional {
            Some(Positional::ExtendedGolay) => Freedom::AnyCode { distance: 8 },
            Some(code @ Positional::Secded { .. }) => {
                let below = Coded { code: Code::Block(code.with_overall_at(0)), ..coded };
                spec.fixed.extend(Spec::of(self.role, below, notation)?.fixed);
                Freedom::OverallParity(code)
            }
            None if self.naming.check_matrix.is_some() && self.naming.generator_matrix.is_none() => Freedom::Encoding,
            _ => Freedom::None,
        };
        Ok(spec)
    }

    /// The flags of `check` that make this claim.
    pub fn arguments(&self) -> Vec<String> {
        let Self { role, naming, crc, k, distance, answer, odd_parity, additive } = self;
        let number = |number: Option<usize>| number.map(|number| number.to_string());
        let valued = [
            ("-k", number(*k)),
            ("--distance", number(*distance)),
            ("--init", crc.init.clone()),
            ("--xor-out", crc.xor_out.clone()),
            ("--answer", answer.map(|answer| answer.name().into())),
        ];
        let switches = [
            ("--reflect-in", crc.reflect_in),
            ("--reflect-out", crc.reflect_out),
            ("--odd-parity", *odd_parity),
            ("--additive", *additive),
        ];
        [vec!["--as".into(), role.name().into()], naming.arguments(), spelled(valued, switches)].concat()
    }
}

fn describe(crc: &Crc, notation: &Notation) -> String {
    let parameters = [
        Some(format!("g(X) = {}", notation.poly(&crc.g))),
        (!crc.init.is_zero()).then(|| format!("initial value {}", crc.hex(&crc.init))),
        crc.reflect_in.then(|| "input reflected".into()),
        crc.reflect_out.then(|| "output reflected".into()),
        (!crc.xor_out.is_zero()).then(|| format!("final XOR {}", crc.hex(&crc.xor_out))),
    ];
    let parameters = parameters.into_iter().flatten().collect::<Vec<String>>().join(", ");
    crc.name.as_ref().map_or(parameters.clone(), |name| format!("{name} ({parameters})"))
}
