//! What a port's name suggests. A hint orders the search; behaviour decides. Only a name that plainly promises a
//! handshake or a flag is ever held against a design.

/// How unlikely a choice is: 0 is what the name says.
pub(in crate::check) type Cost = u32;

/// Words that a name may hold. One that ends in `*` may also go on, and one that begins with it may end another.
#[derive(Clone, Copy)]
pub(in crate::check) struct Hint(&'static str);

pub(in crate::check) const CLEAR: Hint = Hint("clear* clr* nclr nclear sclr aclr init initialize initialise preset");
pub(in crate::check) const ENABLE: Hint = Hint("en ena enb *enable enabled ce cen clken run shift step advance");
pub(in crate::check) const VALID: Hint = Hint("*valid vld val dv dval strobe stb take push wr we write nd");
pub(in crate::check) const READY: Hint = Hint("*ready *rdy rfd accept");
pub(in crate::check) const BUSY: Hint = Hint("busy stall halt pause full wait");
pub(in crate::check) const START: Hint = Hint("*start first sof sop latch go begin new trigger");
pub(in crate::check) const END: Hint = Hint("*last eof eop end finish* final* stop");
pub(in crate::check) const DONE: Hint = Hint("*done finish* complete*");
pub(in crate::check) const LOAD: Hint = Hint("load* ld seed set");
pub(super) const FIRST_PHASE: Hint = Hint("gate load msg message receive info active");
pub(super) const SECOND_PHASE: Hint = Hint("parity correct send flush tail check search decode");
pub(super) const SWITCH: Hint = Hint("sel select mode sw switch ctrl control phase");
pub(in crate::check) const DATA: Hint =
    Hint("in din *data* dat bit serial input rx m u r d x word si msg message byte code* enc* received");
pub(in crate::check) const SEED: Hint = Hint("seed* init* state iv");
pub(super) const POLYNOMIAL: Hint = Hint("poly* gen* g tap* coef* divisor key");
pub(super) const PARITY: Hint = Hint("par* *crc* check* ecc rem* fcs p");
pub(in crate::check) const ERROR: Hint =
    Hint("*err *error errors* detect* sec correct* fix* mend* single* fail* fault*");
pub(in crate::check) const CORRECTED: Hint = Hint("sec correct* fix* mend* single* sbe");
pub(in crate::check) const UNCORRECTABLE: Hint = Hint("uncorr* double* ded dbe due fatal multi* two unrecover*");
pub(in crate::check) const GOOD: Hint = Hint("ok good pass* match* *valid no noerr* not zero correct n");
pub(in crate::check) const ASIDE: Hint =
    Hint("debug* dbg test* fb feedback state syn* s pos* index idx loc* count* cnt next");

/// The lower-case words of a name, parted at punctuation, digits and capitals.
fn words(name: &str) -> Vec<String> {
    let mut text = String::new();
    let mut after_small = false;
    for c in name.chars() {
        text.extend((c.is_uppercase() && after_small).then_some(' '));
        text.push(if c.is_alphabetic() { c.to_ascii_lowercase() } else { ' ' });
        after_small = c.is_lowercase();
    }
    text.split_whitespace().map(String::from).collect()
}

impl Hint {
    pub fn is_in(self, name: &str) -> bool {
        let fits = |word: &str, hint: &str| match (hint.starts_with('*'), hint.ends_with('*'), hint.trim_matches('*')) {
            (true, true, part) => word.contains(part),
            (true, false, end) => word.ends_with(end) && word != "invalid",
            (false, true, start) => word.starts_with(start),
            (false, false, whole) => word == whole,
        };
        words(name).iter().any(|word| self.0.split(' ').any(|hint| fits(word, hint)))
    }
}

pub(in crate::check) fn says(name: &str, hints: &[Hint]) -> bool {
    hints.iter().any(|hint| hint.is_in(name))
}

fn is_reset(word: &str) -> bool {
    let word = word.trim_start_matches(['a', 's', 'n', 'i']);
    word.starts_with("reset") || word.starts_with("rst") || word == "res"
}

pub(in crate::check) fn is_named_reset(name: &str) -> bool {
    words(name).iter().any(|word| is_reset(word))
}

/// `rst_n` or `sys_reset`, and not `count_reset`, which resets a part and may be meant for a phase.
pub(super) fn is_named_only_reset(name: &str) -> bool {
    const TRIMMINGS: &[&str] = &["n", "b", "l", "i", "in", "sys", "sync", "async", "global", "btn"];
    is_named_reset(name) && words(name).iter().all(|word| is_reset(word) || TRIMMINGS.contains(&word.as_str()))
}

/// Of a reset or a clear.
pub(super) fn is_named_low(name: &str) -> bool {
    words(name).iter().any(|word| word != "in" && (word.starts_with('n') || word.ends_with(['n', 'b'])))
}

/// `out_ready`, and not `input_ready`, which says that a word has come.
pub(super) fn is_named_back_pressure(name: &str) -> bool {
    READY.is_in(name) && !Hint("input data din word").is_in(name)
}

pub(in crate::check) fn is_named_control(name: &str) -> bool {
    is_named_reset(name) || says(name, &[CLEAR, ENABLE, VALID, READY, BUSY, START, END, LOAD, SWITCH])
}

pub(in crate::check) fn is_named_flag(name: &str) -> bool {
    says(name, &[ERROR, UNCORRECTABLE, VALID, DONE, READY, BUSY, START, END, Hint("flag ok zero")])
}

pub(super) fn word_cost(name: &str, width: usize, is_declared_control: bool) -> Cost {
    match () {
        _ if width > 1 => 4 * Cost::from(says(name, &[SEED, POLYNOMIAL, ERROR])) + Cost::from(!DATA.is_in(name)),
        _ if is_named_reset(name) || CLEAR.is_in(name) => 10,
        _ if is_declared_control || is_named_control(name) || SECOND_PHASE.is_in(name) => 6,
        _ if DATA.is_in(name) => 0,
        _ if FIRST_PHASE.is_in(name) => 5,
        _ => 1,
    }
}
