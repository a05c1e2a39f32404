//! The parts of a QGIS style.

use serde::Serialize;

#[derive(Debug, Clone, Serialize)]
pub struct Rule {
    filter: String,
    label: String,
    strokes: Vec<Stroke>,
}

/// One layer of a symbol.
#[derive(Debug, Clone, Serialize)]
pub struct Stroke {
    pub options: Vec<(&'static str, String)>,
    pub width_expression: Option<String>,
    /// Higher passes are drawn on top.
    pub pass: usize,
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

pub fn stroke(options: &[(&'static str, &str)]) -> Stroke {
    Stroke {
        options: options
            .iter()
            .map(|&(name, value)| (name, value.into()))
            .collect(),
        width_expression: None,
        pass: 0,
    }
}

pub fn line(colour: &str, width_mm: f64, pattern: &str) -> Stroke {
    stroke(&[
        ("line_color", colour),
        ("line_width", &width_mm.to_string()),
        ("line_style", pattern),
        ("capstyle", "round"),
        ("joinstyle", "round"),
    ])
}

pub fn fill(colour: &str, pattern: &str, outline: &str) -> Stroke {
    stroke(&[
        ("color", colour),
        ("style", pattern),
        ("outline_color", outline),
        ("outline_width", "0.1"),
    ])
}

pub fn marker(name: &str, colour: &str, size_mm: f64) -> Stroke {
    stroke(&[
        ("name", name),
        ("color", colour),
        ("size", &size_mm.to_string()),
        ("outline_color", "#ffffff"),
        ("outline_width", "0.25"),
    ])
}

pub fn rule(filter: impl Into<String>, legend: impl AsRef<str>, strokes: Vec<Stroke>) -> Rule {
    Rule {
        filter: filter.into(),
        label: inert(legend.as_ref()),
        strokes,
    }
}
