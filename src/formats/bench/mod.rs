//! The `.bench` netlists of the ISCAS benchmarks.

mod read;
mod write;

pub(super) use read::read;
pub(super) use write::write;

fn is_name_char(c: char) -> bool {
    !c.is_whitespace() && !c.is_control() && !matches!(c, '(' | ')' | ',' | '=' | '#')
}
