//! The trace's time axis: bars and beats while the host plays, and otherwise seconds ago. The trace
//! leaves out most of each pause, so the ticks come from the readings' own times.

use super::monitor::Time;
use crate::editor::widgets::canvas::Canvas;
use crate::editor::widgets::theme;
use egui::{Align2, Rect, pos2};
use std::collections::VecDeque;

/// Canvas units between two labels, at the closest.
const LABEL_SPACING: f32 = 38.0;

#[derive(Debug, PartialEq)]
struct Tick {
    /// Of the reading that it comes before.
    place: usize,
    label: String,
    is_strong: bool,
}

/// Draws lines across `plot`, and labels under it.
pub fn show(canvas: &Canvas, plot: Rect, times: &VecDeque<Option<Time>>) {
    let mut ticks = ticks(times);
    ticks.sort_by_key(|tick| !tick.is_strong);
    let mut labelled: Vec<f32> = Vec::new();
    for tick in ticks {
        let x = plot.left() + plot.width() * tick.place as f32 / (times.len() - 1) as f32;
        let (line, ink) = match tick.is_strong {
            true => (theme::HOVERED, theme::TEXT),
            false => (theme::EDGE.gamma_multiply(0.75), theme::MUTED),
        };
        canvas.line([plot.top(), plot.bottom()].map(|y| pos2(x, y)), 1.0, line);
        if labelled.iter().all(|it| (it - x).abs() >= LABEL_SPACING) {
            let at = pos2(x, plot.bottom() + 10.0);
            canvas.text(at, Align2::CENTER_CENTER, &tick.label, theme::TINY, ink);
            labelled.push(x);
        }
    }
}

fn ticks(times: &VecDeque<Option<Time>>) -> Vec<Tick> {
    let Some(&Some(newest)) = times.back() else {
        return Vec::new();
    };
    let tick = |place: usize| {
        let (before, now) = times[place - 1].zip(times[place])?;
        let (label, is_strong) = if newest.beat.is_some() {
            let [bar, beat] = now.beat.filter(|_| now.beat != before.beat)?;
            match beat {
                1 => (bar.to_string(), true),
                _ => (format!("{bar}.{beat}"), false),
            }
        } else {
            let ago = |time: Time| (newest.seconds - time.seconds).floor();
            (ago(before) != ago(now)).then(|| (format!("-{} s", ago(now) + 1.0), false))?
        };
        Some(Tick {
            place,
            label,
            is_strong,
        })
    };
    (1..times.len()).filter_map(tick).collect()
}
