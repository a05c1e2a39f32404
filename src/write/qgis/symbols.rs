//! The parts of a QGIS style.

use std::fmt::Display;

use serde::Serialize;

#[derive(Debug, Clone, Serialize)]
pub struct Rule {
    filter: String,
    label: String,
    strokes: Vec<Stroke>,
    /// The largest and the smallest at which it is drawn; 0 is no limit.
    scales: [u32; 2],
}

impl Rule {
    pub fn between(self, largest: f64, smallest: f64) -> Self {
        Self {
            scales: [largest as u32, smallest as u32],
            ..self
        }
    }
}

/// One layer of a symbol.
#[derive(Debug, Clone, Serialize)]
pub struct Stroke {
    class: &'static str,
    options: Vec<(&'static str, String)>,
    /// The width of a line, or the size of a marker.
    size_expression: Option<String>,
    /// Higher passes are drawn on top.
    pass: usize,
}

/// What lines and markers are multiplied by, so that they do not cover a map of a whole lease.
pub const SHRINKING: &str = "clamp(0.4, sqrt(32000 / max(1, coalesce(@map_scale, 1))), 1)";

impl Stroke {
    pub fn with(mut self, options: &[(&'static str, &str)]) -> Self {
        self.options
            .retain(|(name, _)| options.iter().all(|own| own.0 != *name));
        self.options
            .extend(options.iter().map(|&(name, value)| (name, value.into())));
        self
    }

    /// On the map it has this size, an expression in mm; the legend keeps its own.
    pub fn shrinking(self, size_mm: impl Display) -> Self {
        Self {
            size_expression: Some(format!("({size_mm}) * {SHRINKING}")),
            ..self
        }
    }

    pub fn in_pass(self, pass: usize) -> Self {
        Self { pass, ..self }
    }
}

/// QGIS evaluates `[% … %]` in the labels of a layout, so a space of no width keeps users' text inert.
pub fn inert(text: &str) -> String {
    text.replace("[%", "[\u{200b}%")
        .replace("$CURRENT_DATE", "$\u{200b}CURRENT_DATE")
}

/// A text literal of a QGIS expression.
pub fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\\', "\\\\").replace('\'', "''"))
}

fn stroke(class: &'static str, options: &[(&'static str, &str)]) -> Stroke {
    Stroke {
        class,
        options: Vec::new(),
        size_expression: None,
        pass: 0,
    }
    .with(options)
}

pub fn line(colour: &str, width_mm: f64, pattern: &str) -> Stroke {
    stroke(
        "SimpleLine",
        &[
            ("line_color", colour),
            ("line_width", &width_mm.to_string()),
            ("line_style", pattern),
            ("capstyle", "round"),
            ("joinstyle", "round"),
        ],
    )
}

pub fn fill(colour: &str, pattern: &str, outline: &str) -> Stroke {
    stroke(
        "SimpleFill",
        &[
            ("color", colour),
            ("style", pattern),
            ("outline_color", outline),
            ("outline_width", "0.1"),
        ],
    )
}

pub fn marker(name: &str, colour: &str, size_mm: f64) -> Stroke {
    stroke(
        "SimpleMarker",
        &[
            ("name", name),
            ("color", colour),
            ("size", &size_mm.to_string()),
            ("outline_color", "#ffffff"),
            ("outline_width", "0.15"),
        ],
    )
    .shrinking(size_mm)
}

pub fn rule(filter: impl Into<String>, legend: impl AsRef<str>, strokes: Vec<Stroke>) -> Rule {
    Rule {
        filter: filter.into(),
        label: inert(legend.as_ref()),
        strokes,
        scales: [0; 2],
    }
}
