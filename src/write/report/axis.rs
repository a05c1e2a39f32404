//! The axis of a chart.

use crate::text::{Language, label};
use crate::write::frame::round_number;

/// A range widened to round ticks.
pub struct Axis {
    low: f64,
    pub high: f64,
    pub step: f64,
}

impl Axis {
    pub fn new(low: f64, high: f64, ticks: f64) -> Self {
        let step = round_number((high - low).max(1e-3) * 2.0 / ticks);
        let low = (low / step).floor() * step;
        Self {
            low,
            high: ((high / step).ceil() * step).max(low + step),
            step,
        }
    }

    pub fn share(&self, value: f64) -> f64 {
        (((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0) * 1e4).round() / 1e4
    }

    pub fn ticks(&self, language: Language) -> Vec<(f64, String)> {
        let sizes = [(1e9, "billion"), (1e6, "million"), (1e3, "thousand")];
        let (size, unit) = sizes
            .into_iter()
            .find(|(size, _)| self.high >= 2.0 * size && self.high >= 2e4)
            .map_or((1.0, String::new()), |(size, key)| {
                (size, label(key, language))
            });
        let decimals = (-(self.step / size).log10().floor()).max(0.0) as usize;
        let tick = |value: f64| {
            (
                self.share(value),
                if value == 0.0 {
                    "0".into()
                } else {
                    format!("{} {unit}", language.number(value / size, decimals))
                },
            )
        };
        (0..=((self.high - self.low) / self.step).round() as usize)
            .map(|index| tick(self.low + index as f64 * self.step))
            .collect()
    }
}
