//! Writes `roads.dxf`, with the roads and the cutting areas as 3D polylines, in release 12 of the format, which
//! every CAD reads. GDAL's writer would lose Cyrillic names, and flatten a level road to 2D.

use std::collections::BTreeMap;
use std::fmt::{Display, Write};

use super::coordinates::transformed;
use super::landmarks::{FieldRoad, Landmark, LandmarkKind, field_roads, landmarks};
use super::marked_areas::MarkedArea;
use crate::accounts::{Plan, RoadStatus};
use crate::geometry::{Bounds, Segment, Xy};
use crate::gis::crs::{Crs, Transform};
use crate::model::Lease;
use crate::text::label;
use crate::write::palette::cad_stage_colour;
use crate::write::relief::{dem, ground_height_m};
use crate::write::words::stated_class_name;

const TEXT_HEIGHT_M: f64 = 15.0;
/// The corners of a cutting area may be close together, so their numbers are small.
const NUMBER_HEIGHT_M: f64 = 5.0;
/// These are AutoCAD's numbers for two colours.
const GREY: usize = 8;
const BLACK: usize = 7;

/// Collects the entities, and the layers and bounds that the file must state before them.
struct DxfDrawing {
    entities: String,
    /// Maps the name of each layer to its colour.
    layers: BTreeMap<String, usize>,
    bounds: Bounds,
    transform: Option<Transform>,
}

/// Appends DXF groups. Each is a code that says what its value means: 0 starts a record, 2 is a name, 8 is a
/// layer, 10, 20 and 30 are coordinates, 62 is a colour, and 70 holds flags or a count.
fn write_groups(text: &mut String, groups: &[(u16, &dyn Display)]) {
    for (code, value) in groups {
        _ = write!(text, "{code:>3}\r\n{value}\r\n");
    }
}

/// Returns a name of letters, digits and `_` only, so that no user's text can end its line. Release 12 allows
/// it 31 characters.
fn layer_name(text: &str) -> String {
    let is_allowed =
        |letter: char| letter.is_ascii_alphanumeric() || matches!(letter, 'А'..='я' | 'Ё' | 'ё');
    text.chars()
        .map(|letter| if is_allowed(letter) { letter } else { '_' })
        .take(31)
        .collect()
}

/// Escapes a text, so that it stays on its line and starts none of the format's codes. A letter that the code
/// page lacks is written by its number.
fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for letter in text.chars() {
        let (.., is_lacking) = encoding_rs::WINDOWS_1251.encode(letter.encode_utf8(&mut [0; 4]));
        match letter {
            '%' => escaped += "%%%",
            '^' => escaped += "^ ",
            _ if letter.is_control() || letter.len_utf16() > 1 => escaped.push('_'),
            _ if is_lacking || letter == '\\' => _ = write!(escaped, "\\U+{:04X}", letter as u32),
            _ => escaped.push(letter),
        }
    }
    escaped
}

/// Returns the height of the ground, or 0 where the DEM has none.
fn height_at(at: Xy, lease: &Lease) -> f64 {
    dem(lease)
        .and_then(|heights| ground_height_m(heights, at))
        .unwrap_or(0.0)
}

impl DxfDrawing {
    /// Starts an entity. A layer takes the colour of its first entity.
    fn begin(&mut self, kind: &str, layer: &str, colour: usize) {
        self.layers.entry(layer.into()).or_insert(colour);
        write_groups(&mut self.entities, &[(0, &kind), (8, &layer)]);
    }

    fn coordinates(&mut self, at: Xy, height_m: f64) {
        let at @ Xy { x, y } = transformed(at, self.transform.as_ref());
        self.bounds = self.bounds.with(at);
        _ = write!(
            self.entities,
            " 10\r\n{x:.3}\r\n 20\r\n{y:.3}\r\n 30\r\n{height_m:.3}\r\n"
        );
    }

    fn polyline(
        &mut self,
        layer: &str,
        colour: usize,
        line: &[Xy],
        heights_m: &[f64],
        is_closed: bool,
    ) {
        self.begin("POLYLINE", layer, colour);
        // Group 66 says that vertices follow. The flags 8 and 32 make the line and its vertices 3D, and 1
        // closes it.
        write_groups(
            &mut self.entities,
            &[
                (66, &1),
                (10, &0),
                (20, &0),
                (30, &0),
                (70, &(8 + u8::from(is_closed))),
            ],
        );
        for (&at, &height_m) in line.iter().zip(heights_m) {
            self.begin("VERTEX", layer, colour);
            self.coordinates(at, height_m);
            write_groups(&mut self.entities, &[(70, &32)]);
        }
        self.begin("SEQEND", layer, colour);
    }

    fn text(&mut self, layer: &str, at: Xy, height_m: f64, text: &str, size_m: f64) {
        self.begin("TEXT", layer, BLACK);
        self.coordinates(at, height_m);
        write_groups(&mut self.entities, &[(40, &size_m), (1, &escaped(text))]);
    }

    /// Adds a road to the layer of its stage, status and class, with its name at the middle of its first line.
    fn road(&mut self, field_road: &FieldRoad, lease: &Lease) {
        let road = field_road.first_segment;
        let language = lease.language;
        let stage = road.first_stage();
        let class = stated_class_name(road.stated_class(), lease, language);
        let (status, colour) = match road.status() {
            RoadStatus::Existing => (label("existing", language), GREY),
            status => (
                format!("{}_{}", stage + 1, label(status.code(), language)),
                cad_stage_colour(stage),
            ),
        };
        for (line, heights_m) in &field_road.lines {
            self.polyline(
                &layer_name(&format!("{status}_{class}")),
                colour,
                line,
                heights_m,
                false,
            );
        }
        let (line, heights_m) = &field_road.lines[0];
        let middle = line.len() / 2;
        self.text(
            &layer_name(&label("name", language)),
            Segment(line[middle - 1], line[middle]).at(0.5),
            heights_m[middle],
            &road.name,
            TEXT_HEIGHT_M,
        );
    }

    /// Adds a cutting area to the layer of its year, with its name, and the number of each corner.
    fn cutting_area(&mut self, marked: &MarkedArea, lease: &Lease) {
        let [layer, corner_layer] = ["cutting_areas", "cutting_corners"].map(|id| {
            layer_name(&format!(
                "{}_{}",
                label(id, lease.language),
                marked.area.year
            ))
        });
        let colour = cad_stage_colour(marked.area.stage);
        for ring in marked.rings() {
            let heights_m = Vec::from_iter(ring.corners.iter().map(|&at| height_at(at, lease)));
            self.polyline(&layer, colour, &ring.corners, &heights_m, true);
            for ((number, at), height_m) in ring.numbered().zip(heights_m) {
                self.text(
                    &corner_layer,
                    at,
                    height_m,
                    &number.to_string(),
                    NUMBER_HEIGHT_M,
                );
            }
        }
        let height_m = height_at(marked.centre, lease);
        self.text(&layer, marked.centre, height_m, &marked.name, TEXT_HEIGHT_M);
    }

    /// Adds a point on the ground.
    fn landmark(&mut self, landmark: &Landmark, lease: &Lease) {
        let layer = layer_name(&label(landmark.kind.code(), lease.language));
        let height_m = height_at(landmark.at, lease);
        self.begin("POINT", &layer, BLACK);
        self.coordinates(landmark.at, height_m);
        // The loading points are too many to be named on the drawing.
        if landmark.kind != LandmarkKind::LoadingPoint {
            self.text(&layer, landmark.at, height_m, &landmark.name, TEXT_HEIGHT_M);
        }
    }

    fn write_header(&self, text: &mut String) {
        write_groups(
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
        if !self.bounds.is_empty() {
            for (name, at) in [("$EXTMIN", self.bounds.min), ("$EXTMAX", self.bounds.max)] {
                write_groups(text, &[(9, &name), (10, &at.x), (20, &at.y), (30, &0)]);
            }
        }
        write_groups(text, &[(0, &"ENDSEC")]);
    }

    /// Writes the table of line types, which has only the solid line, and the table of layers.
    fn write_tables(&self, text: &mut String) {
        write_groups(text, &[(0, &"SECTION"), (2, &"TABLES")]);
        write_groups(text, &[(0, &"TABLE"), (2, &"LTYPE"), (70, &1)]);
        write_groups(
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
        write_groups(
            text,
            &[
                (0, &"ENDTAB"),
                (0, &"TABLE"),
                (2, &"LAYER"),
                (70, &self.layers.len()),
            ],
        );
        for (name, colour) in &self.layers {
            write_groups(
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
        write_groups(text, &[(0, &"ENDTAB"), (0, &"ENDSEC")]);
    }

    /// Returns the whole file, in the code page that its header names.
    fn finish(self) -> Vec<u8> {
        let mut text = String::new();
        self.write_header(&mut text);
        self.write_tables(&mut text);
        write_groups(&mut text, &[(0, &"SECTION"), (2, &"ENTITIES")]);
        text += &self.entities;
        write_groups(&mut text, &[(0, &"ENDSEC"), (0, &"EOF")]);
        let (bytes, ..) = encoding_rs::WINDOWS_1251.encode(&text);
        bytes.into()
    }
}

/// Returns the DXF file. It is in `output.crs` if that is in metres, and else in the working system.
pub fn dxf(lease: &Lease, plan: &Plan, areas: &[MarkedArea]) -> Vec<u8> {
    let ground = lease.ground();
    let output = ground.and_then(Crs::of_output).filter(Crs::is_metric);
    let mut drawing = DxfDrawing {
        entities: String::new(),
        layers: BTreeMap::new(),
        bounds: Bounds::EMPTY,
        transform: Transform::between(ground.and_then(Crs::of_lease).as_ref(), output.as_ref()),
    };
    for road in field_roads(lease, plan, |road| {
        (road.stated_class(), road.first_stage())
    }) {
        drawing.road(&road, lease);
    }
    for landmark in landmarks(lease, plan) {
        drawing.landmark(&landmark, lease);
    }
    for marked in areas {
        drawing.cutting_area(marked, lease);
    }
    drawing.finish()
}
