//! Undo and redo. A step holds only what the hand changed, so undoing it leaves automation alone.

use super::state::Selection;
use glottis_dsp::Field;
use std::collections::VecDeque;

/// Far more than anyone retraces, and under a megabyte even if each is a whole preset.
const MOST_STEPS: usize = 500;

#[derive(Clone, Debug, PartialEq)]
pub struct Change<T> {
    pub from: T,
    pub to: T,
}

/// One gesture, one preset or one switch between A and B.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Step {
    pub fields: Vec<(Field, Change<f32>)>,
    pub selection: Option<Change<Selection>>,
}

impl Step {
    pub fn change(&mut self, field: Field, from: f32, to: f32) {
        match self.fields.iter_mut().find(|it| it.0 == field) {
            Some((_, change)) => change.to = to,
            None => self.fields.push((field, Change { from, to })),
        }
    }

    pub fn select(&mut self, from: Selection, to: Selection) {
        let from = self.selection.take().map_or(from, |earlier| earlier.from);
        self.selection = Some(Change { from, to }).filter(|it| it.from != it.to);
    }

    fn changes_nothing(&self) -> bool {
        self.selection.is_none() && self.fields.iter().all(|(_, it)| it.from == it.to)
    }

    fn reversed(mut self) -> Self {
        for (_, change) in &mut self.fields {
            std::mem::swap(&mut change.from, &mut change.to);
        }
        if let Some(change) = &mut self.selection {
            std::mem::swap(&mut change.from, &mut change.to);
        }
        self
    }
}

#[derive(Default)]
pub struct History {
    /// Oldest first.
    done: VecDeque<Step>,
    undone: Vec<Step>,
}

impl History {
    /// Returns whether the step was worth keeping.
    pub fn push(&mut self, step: Step) -> bool {
        if step.changes_nothing() {
            return false;
        }
        if self.done.len() == MOST_STEPS {
            self.done.pop_front();
        }
        self.done.push_back(step);
        self.undone.clear();
        true
    }

    /// Takes back the last step, to be added to and pushed again.
    pub fn reopen(&mut self) -> Step {
        self.done.pop_back().unwrap_or_default()
    }

    pub fn can_undo(&self) -> bool {
        !self.done.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    /// The step to take in order to go back.
    pub fn undo(&mut self) -> Option<Step> {
        let step = self.done.pop_back()?;
        self.undone.push(step.clone());
        Some(step.reversed())
    }

    pub fn redo(&mut self) -> Option<Step> {
        let step = self.undone.pop()?;
        self.done.push_back(step.clone());
        Some(step)
    }

    /// Follows a preset to its new name.
    pub fn rename(&mut self, name: &str, new_name: &str) {
        let steps = self.done.iter_mut().chain(&mut self.undone);
        for change in steps.filter_map(|step| step.selection.as_mut()) {
            change.from.rename(name, new_name);
            change.to.rename(name, new_name);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn step(from: usize, to: usize) -> Step {
        let mut step = Step::default();
        step.change(Field::Key, from as f32, to as f32);
        step
    }

    #[test]
    fn only_the_oldest_steps_are_forgotten() {
        let mut history = History::default();
        for number in 0..MOST_STEPS + 7 {
            history.push(step(number, number + 1));
        }
        let oldest = std::iter::from_fn(|| history.undo()).last();
        assert_eq!(oldest, Some(step(8, 7)));
    }

    #[test]
    fn a_gesture_that_ends_where_it_began_is_no_step_and_spares_redo() {
        let mut history = History::default();
        history.push(step(0, 1));
        history.undo();
        let mut there_and_back = step(0, 5);
        there_and_back.change(Field::Key, 5.0, 0.0);
        history.push(there_and_back);
        assert_eq!((history.undo(), history.redo()), (None, Some(step(0, 1))));
    }
}
