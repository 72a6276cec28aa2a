//! Marks a table with no assignment to say how long it must be.

use std::sync::Arc;

use super::{Marking, Question};
use crate::diagnostic::{Diagnostic, Notes, Result, Source};
use crate::simulation::{Request, Simulation};

impl Question {
    /// This question is what `load` made of `request`, and the one that is given back is the one that was marked.
    ///
    /// Unless `--shifts` says otherwise, a table may run on past the frame, and one with no word may end anywhere.
    pub fn compare(
        mut self,
        request: &Request,
        load: impl FnOnce(&Request, &mut Notes) -> Result<Simulation>,
        source: &Arc<Source>,
        notes: &mut Notes,
    ) -> Result<(Self, Marking)> {
        let mark = |question: &Self| question.mark(source)?.ok_or_else(|| Self::no_table(source));
        let mut marking = mark(&self)?;
        let typed = marking.last_shift();
        let framed = self.shifts() as u64;
        if request.shifts.is_none() && (typed > framed || typed > 0 && typed < framed && self.frame().word().is_empty())
        {
            let request = Request { shifts: Some(typed), ..request.clone() };
            self = Self::new(load(&request, &mut Notes::new())?, request.shifts)?;
            marking = mark(&self)?;
        }
        notes.extend(marking.doubts.iter().map(|doubt| Diagnostic::warning(doubt).at(source.whole())));
        Ok((self, marking))
    }
}
