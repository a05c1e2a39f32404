//! Runs the template engine. It escapes every value, so users' text stays text in HTML and XML.

use minijinja::value::Serde;
use minijinja::{Environment, UndefinedBehavior};

use crate::text::Language;

const TEMPLATES: [(&str, &str); 9] = [
    ("gpx.xml", include_str!("field/gpx.xml")),
    ("kml.xml", include_str!("field/kml.xml")),
    ("scenarios.html", include_str!("scenarios/scenarios.html")),
    ("style.xml", include_str!("qgis/style.xml")),
    ("qml.xml", include_str!("qgis/qml.xml")),
    ("project.xml", include_str!("qgis/project.xml")),
    ("layout.xml", include_str!("qgis/layout.xml")),
    ("report.html", include_str!("report/report.html")),
    ("charts.html", include_str!("report/charts.html")),
];

/// Renders the named template. Its filter `number` writes a number as `language` does.
pub fn render(
    name: &str,
    language: Language,
    context: &impl serde::Serialize,
) -> Result<String, minijinja::Error> {
    let mut environment = Environment::new();
    environment.set_undefined_behavior(UndefinedBehavior::SemiStrict);
    environment.add_filter("number", move |value: f64, decimals: Option<usize>| {
        language.number(value, decimals.unwrap_or(0))
    });
    for (template_name, source) in TEMPLATES {
        environment.add_template(template_name, source)?;
    }
    let mut text = environment.get_template(name)?.render(Serde(context))?;
    // XML has no way to hold these characters, even escaped.
    text.retain(
        |letter| !matches!(letter, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}'),
    );
    Ok(text)
}
