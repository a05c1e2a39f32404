//! Scales the axis of a chart.

use crate::text::{Language, label};
use crate::write::frame::round_number;

/// Holds a range that is widened to whole steps of a round size.
pub struct Axis {
    low: f64,
    pub high: f64,
    pub step: f64,
}

impl Axis {
    /// Returns an axis that covers `low` to `high` in roughly `step_count` steps, and in at least one.
    pub fn new(low: f64, high: f64, step_count: f64) -> Self {
        let step = round_number((high - low).max(1e-3) * 2.0 / step_count);
        let low = (low / step).floor() * step;
        Self {
            low,
            high: ((high / step).ceil() * step).max(low + step),
            step,
        }
    }

    /// Returns where a value lies along the axis, from 0 to 1 and to four decimals.
    pub fn share(&self, value: f64) -> f64 {
        (((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0) * 1e4).round() / 1e4
    }

    /// Yields the value at each tick.
    pub fn tick_values(&self) -> impl Iterator<Item = f64> {
        let step_count = ((self.high - self.low) / self.step).round() as usize;
        (0..=step_count).map(|index| self.low + index as f64 * self.step)
    }

    /// Returns the share and the text of each tick. Large values are in thousands, millions or billions.
    pub fn ticks(&self, language: Language) -> Vec<(f64, String)> {
        let sizes = [(1e9, "billion"), (1e6, "million"), (1e3, "thousand")];
        let (size, unit) = sizes
            .into_iter()
            .find(|(size, _)| self.high >= 2.0 * size && self.high >= 2e4)
            .map_or((1.0, String::new()), |(size, id)| {
                (size, label(id, language))
            });
        let decimals = (-(self.step / size).log10().floor()).max(0.0) as usize;
        let tick = |value: f64| {
            let text = if value == 0.0 {
                "0".into()
            } else {
                format!("{} {unit}", language.number(value / size, decimals))
            };
            (self.share(value), text)
        };
        self.tick_values().map(tick).collect()
    }
}
