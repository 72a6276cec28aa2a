use super::Suspect;
use crate::check::finding::Mistake;
pub(super) fn blocking_assignments(_: &Suspect<'_>) -> Option<Mistake> {
    None
}
