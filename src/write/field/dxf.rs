//! `roads.dxf`: the roads as 3D polylines, in release 12 of the format, which every CAD reads.
//! GDAL's writer would lose Cyrillic names, and flatten a level road to 2D.

use std::collections::BTreeMap;
use std::fmt::{Display, Write};

use super::sights::{Kind, Way, places, ways};
use crate::accounts::{Plan, RoadStatus};
use crate::geometry::{Bounds, Segment, Xy};
use crate::gis::crs::{Crs, Transform};
use crate::model::Lease;
use crate::text::label;
use crate::write::words::class_name;

const TEXT_HEIGHT_M: f64 = 15.0;
/// AutoCAD's numbers for the colours that the stages have on the sheets.
const STAGE_COLOURS: [usize; 6] = [1, 202, 30, 5, 6, 36];
const GREY: usize = 8;
const BLACK: usize = 7;

struct Drawing {
    entities: String,
    /// With their colours.
    layers: BTreeMap<String, usize>,
    bounds: Bounds,
    transform: Option<Transform>,
}

fn put(text: &mut String, groups: &[(u16, &dyn Display)]) {
    groups
        .iter()
        .for_each(|(code, value)| _ = write!(text, "{code:>3}\r\n{value}\r\n"));
}

/// A layer's name has letters, digits and `_` only, so no user's text can end its line.
fn layer_name(text: &str) -> String {
    let is_allowed =
        |letter: char| letter.is_ascii_alphanumeric() || matches!(letter, 'А'..='я' | 'Ё' | 'ё');
    text.chars()
        .map(|letter| if is_allowed(letter) { letter } else { '_' })
        .take(31)
        .collect()
}

impl Drawing {
    fn begin(&mut self, kind: &str, layer: &str, colour: usize) {
        self.layers.entry(layer.into()).or_insert(colour);
        put(&mut self.entities, &[(0, &kind), (8, &layer)]);
    }

    fn place(&mut self, at: Xy, height_m: f64) {
        let mut points = [at];
        self.transform
            .iter()
            .for_each(|transform| transform.apply(&mut points));
        let [Xy { x, y }] = points;
        self.bounds = self.bounds.with(points[0]);
        _ = write!(
            self.entities,
            " 10\r\n{x:.3}\r\n 20\r\n{y:.3}\r\n 30\r\n{height_m:.3}\r\n"
        );
    }

    fn polyline(&mut self, layer: &str, colour: usize, line: &[Xy], heights_m: &[f64]) {
        self.begin("POLYLINE", layer, colour);
        put(
            &mut self.entities,
            &[(66, &1), (10, &0), (20, &0), (30, &0), (70, &8)],
        );
        for (&at, &height_m) in line.iter().zip(heights_m) {
            self.begin("VERTEX", layer, colour);
            self.place(at, height_m);
            put(&mut self.entities, &[(70, &32)]);
        }
        self.begin("SEQEND", layer, colour);
    }

    /// The text is the program's own, and has none of the format's escapes.
    fn text(&mut self, layer: &str, at: Xy, height_m: f64, text: &str) {
        self.begin("TEXT", layer, BLACK);
        self.place(at, height_m);
        put(&mut self.entities, &[(40, &TEXT_HEIGHT_M), (1, &text)]);
    }

    fn road(&mut self, way: &Way, lease: &Lease) {
        let (road, language) = (way.first, lease.language);
        let (stage, class) = (road.first_stage(), class_name(road.class, lease, language));
        let (status, colour) = match road.status() {
            RoadStatus::Existing => (label("existing", language), GREY),
            status => (
                format!("{}_{}", stage + 1, label(status.code(), language)),
                STAGE_COLOURS[stage % STAGE_COLOURS.len()],
            ),
        };
        for (line, heights_m) in &way.lines {
            self.polyline(
                &layer_name(&format!("{status}_{class}")),
                colour,
                line,
                heights_m,
            );
        }
        let (line, heights_m) = &way.lines[0];
        let middle = line.len() / 2;
        self.text(
            &layer_name(&label("name", language)),
            Segment(line[middle - 1], line[middle]).at(0.5),
            heights_m[middle],
            &road.name,
        );
    }

    fn finish(self) -> Vec<u8> {
        let (text, Bounds { min, max }) = (&mut String::new(), self.bounds);
        put(
            text,
            &[
                (0, &"SECTION"),
                (2, &"HEADER"),
                (9, &"$ACADVER"),
                (1, &"AC1009"),
                (9, &"$DWGCODEPAGE"),
                (3, &"ANSI_1251"),
            ],
        );
        for (name, at) in [("$EXTMIN", min), ("$EXTMAX", max)]
            .into_iter()
            .filter(|_| !self.bounds.is_empty())
        {
            put(text, &[(9, &name), (10, &at.x), (20, &at.y), (30, &0)]);
        }
        put(
            text,
            &[
                (0, &"ENDSEC"),
                (0, &"SECTION"),
                (2, &"TABLES"),
                (0, &"TABLE"),
                (2, &"LTYPE"),
                (70, &1),
            ],
        );
        put(
            text,
            &[
                (0, &"LTYPE"),
                (2, &"CONTINUOUS"),
                (70, &0),
                (3, &"Solid line"),
                (72, &65),
                (73, &0),
                (40, &0),
            ],
        );
        put(
            text,
            &[
                (0, &"ENDTAB"),
                (0, &"TABLE"),
                (2, &"LAYER"),
                (70, &self.layers.len()),
            ],
        );
        for (name, colour) in &self.layers {
            put(
                text,
                &[
                    (0, &"LAYER"),
                    (2, name),
                    (70, &0),
                    (62, colour),
                    (6, &"CONTINUOUS"),
                ],
            );
        }
        put(
            text,
            &[
                (0, &"ENDTAB"),
                (0, &"ENDSEC"),
                (0, &"SECTION"),
                (2, &"ENTITIES"),
            ],
        );
        *text += &self.entities;
        put(text, &[(0, &"ENDSEC"), (0, &"EOF")]);
        encoding_rs::WINDOWS_1251.encode(text).0.into()
    }
}

/// In `output.crs` if that is in metres, and else in the working system.
pub fn dxf(lease: &Lease, plan: &Plan) -> Vec<u8> {
    let ground = lease.ground();
    let output = ground.and_then(Crs::of_output).filter(Crs::is_metric);
    let mut drawing = Drawing {
        entities: String::new(),
        layers: BTreeMap::new(),
        bounds: Bounds::EMPTY,
        transform: Transform::between(ground.and_then(Crs::of_lease).as_ref(), output.as_ref()),
    };
    ways(lease, plan, |road| (road.class, road.first_stage()))
        .iter()
        .for_each(|way| drawing.road(way, lease));
    let heights = ground.and_then(|own| own.heights.as_ref());
    for place in places(lease, plan) {
        let known = heights
            .filter(|own| own.grid.cell_at(place.at).is_some())
            .map(|own| own.bilinear(place.at));
        let (layer, height_m) = (
            layer_name(&label(place.kind.code(), lease.language)),
            known.filter(|own| own.is_finite()).unwrap_or(0.0),
        );
        drawing.begin("POINT", &layer, BLACK);
        drawing.place(place.at, height_m);
        if place.kind != Kind::Loading {
            drawing.text(&layer, place.at, height_m, &place.name);
        }
    }
    drawing.finish()
}
