//! Makes the parts of a QGIS style.

use std::fmt::Display;

use serde::Serialize;

/// Draws the features that pass a filter with one symbol, and gives them a line in the legend.
#[derive(Debug, Clone, Serialize)]
pub struct StyleRule {
    /// This is a QGIS expression. If it is empty, every feature passes.
    filter: String,
    label: String,
    symbol_layers: Vec<SymbolLayer>,
    /// Holds the denominators of the largest and the smallest scale at which the rule draws. 0 is no limit.
    scales: [u32; 2],
}

impl StyleRule {
    /// Limits the rule to the scales between two denominators, of which either may be 0 for no limit.
    pub fn between_scales(self, largest: f64, smallest: f64) -> Self {
        Self {
            scales: [largest as u32, smallest as u32],
            ..self
        }
    }
}

/// Holds one layer of a symbol, as the name of its QGIS class and the options of that class.
#[derive(Debug, Clone, Serialize)]
pub struct SymbolLayer {
    class: &'static str,
    options: Vec<(&'static str, String)>,
    /// Computes the width of a line, or the size of a marker.
    size_expression: Option<String>,
    /// Higher passes are drawn on top.
    pass: usize,
}

/// Lines and markers are multiplied by this expression, so that they do not cover a map of a whole lease.
pub const SHRINKING: &str = "clamp(0.4, sqrt(32000 / max(1, coalesce(@map_scale, 1))), 1)";

impl SymbolLayer {
    /// Sets options, replacing any of the same names.
    pub fn with(mut self, options: &[(&'static str, &str)]) -> Self {
        self.options
            .retain(|(name, _)| options.iter().all(|(new_name, _)| new_name != name));
        self.options
            .extend(options.iter().map(|&(name, value)| (name, value.into())));
        self
    }

    /// Sets the size on the map to an expression in mm, times [`SHRINKING`]. The legend keeps the plain size.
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

/// Makes users' text safe for a layout. QGIS evaluates `[% … %]` and `$CURRENT_DATE` in its labels, so a
/// space of no width breaks them up.
pub fn inert(text: &str) -> String {
    text.replace("[%", "[\u{200b}%")
        .replace("$CURRENT_DATE", "$\u{200b}CURRENT_DATE")
}

/// Returns the text as a literal for a QGIS expression.
pub fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\\', "\\\\").replace('\'', "''"))
}

fn symbol_layer(class: &'static str, options: &[(&'static str, &str)]) -> SymbolLayer {
    SymbolLayer {
        class,
        options: Vec::new(),
        size_expression: None,
        pass: 0,
    }
    .with(options)
}

pub fn line(colour: &str, width_mm: f64, pattern: &str) -> SymbolLayer {
    symbol_layer(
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

pub fn fill(colour: &str, pattern: &str, outline: &str) -> SymbolLayer {
    symbol_layer(
        "SimpleFill",
        &[
            ("color", colour),
            ("style", pattern),
            ("outline_color", outline),
            ("outline_width", "0.1"),
        ],
    )
}

/// Returns parallel lines over an area. Unlike the patterns of [`fill`], they keep their spacing in print.
pub fn hatching(colour: &str, angle_deg: u16) -> SymbolLayer {
    symbol_layer(
        "LinePatternFill",
        &[
            ("color", colour),
            ("angle", &angle_deg.to_string()),
            ("distance", "0.9"),
            ("line_width", "0.14"),
        ],
    )
}

pub fn marker(name: &str, colour: &str, size_mm: f64) -> SymbolLayer {
    symbol_layer(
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

pub fn rule(
    filter: impl Into<String>,
    legend: impl AsRef<str>,
    symbol_layers: Vec<SymbolLayer>,
) -> StyleRule {
    StyleRule {
        filter: filter.into(),
        label: inert(legend.as_ref()),
        symbol_layers,
        scales: [0; 2],
    }
}
