//! The plan as layers of fields and geometries, from which every file format is written.

use crate::accounts::Plan;
use crate::geometry::{Shape, Xy};
use crate::model::Lease;
use crate::model::{Attributes, Cell, Site};
use crate::terrain::CrossingKind;

use super::words;

/// The last field of the roads. It is for `evaluate`, so the workbook leaves it out.
pub const LOADING: &str = "loading";

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    Int,
    Real,
    Text,
}

#[derive(Debug, Clone)]
pub enum Geometry<'a> {
    None,
    Point(Xy),
    Line(Vec<Xy>),
    /// With a height for each vertex.
    LineZ(Vec<Xy>, &'a [f64]),
    Shape(&'a Shape),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum GeometryKind {
    None,
    Point,
    Line,
    LineZ,
    MultiPoint,
    MultiLine,
    MultiPolygon,
    Mixed,
}

pub struct Row<'a> {
    pub geometry: Geometry<'a>,
    own: Vec<Cell>,
    /// The user's fields.
    source: &'a [Cell],
}

pub struct Layer<'a> {
    pub name: &'static str,
    pub geometry: GeometryKind,
    pub fields: Vec<(String, Kind)>,
    /// How many of the fields are the program's; the user's follow.
    pub own_fields: usize,
    pub rows: Vec<Row<'a>>,
}

impl Row<'_> {
    pub fn cells(&self) -> impl Iterator<Item = &Cell> {
        self.own.iter().chain(self.source)
    }
}

impl<'a> Layer<'a> {
    /// `items` become rows; [`Self::field`] then adds one column at a time.
    pub fn of<T>(
        name: &'static str,
        geometry: GeometryKind,
        items: &'a [T],
        shape: impl Fn(&'a T) -> Geometry<'a>,
    ) -> Builder<'a, T> {
        let row = |item| Row {
            geometry: if geometry == GeometryKind::None {
                Geometry::None
            } else {
                shape(item)
            },
            own: Vec::new(),
            source: &[],
        };
        Builder {
            items,
            layer: Self {
                name,
                geometry,
                fields: Vec::new(),
                own_fields: 0,
                rows: items.iter().map(row).collect(),
            },
        }
    }

    /// Adds the user's fields. A name that is taken, in any letter case, gets `src_` before it.
    fn with_source(mut self, table: &'a Attributes) -> Self {
        let mut taken: Vec<_> = self
            .fields
            .iter()
            .map(|field| field.0.clone())
            .chain(["fid".into(), "geom".into()])
            .collect();
        for (column, given) in table.names.iter().enumerate() {
            let mut name: String = given
                .chars()
                .filter(|letter| !letter.is_control())
                .collect();
            if name.is_empty() {
                name = format!("field_{}", column + 1);
            }
            while taken.contains(&name.to_lowercase()) {
                name = format!("src_{name}");
            }
            taken.push(name.to_lowercase());
            let has =
                |is_kind: fn(&Cell) -> bool| table.rows.iter().any(|row| is_kind(&row[column]));
            let kind = match (
                has(|cell| matches!(cell, Cell::Text(_))),
                has(|cell| matches!(cell, Cell::Real(_))),
                has(|cell| matches!(cell, Cell::Int(_))),
            ) {
                (false, true, _) => Kind::Real,
                (false, false, true) => Kind::Int,
                _ => Kind::Text,
            };
            self.fields.push((name, kind));
        }
        self.rows
            .iter_mut()
            .zip(&table.rows)
            .for_each(|(row, cells)| row.source = cells);
        self
    }
}

pub struct Builder<'a, T> {
    items: &'a [T],
    pub layer: Layer<'a>,
}

impl<'a, T> Builder<'a, T> {
    /// `value` is given each item and its place.
    pub fn field<V: Into<Cell>>(
        mut self,
        name: &str,
        kind: Kind,
        value: impl Fn(&'a T, usize) -> V,
    ) -> Self {
        self.layer.fields.push((name.into(), kind));
        self.layer.own_fields += 1;
        self.layer
            .rows
            .iter_mut()
            .zip(self.items)
            .enumerate()
            .for_each(|(place, (row, item))| row.own.push(value(item, place).into()));
        self
    }
}

/// Ids, rows and stages count from 1 in every output.
fn from_one(place: Option<usize>) -> Option<usize> {
    place.map(|place| place + 1)
}

pub fn plan_layers<'a>(lease: &'a Lease, plan: &'a Plan) -> Vec<Layer<'a>> {
    use Kind::{Int, Real, Text};
    let on_map = |kind| {
        if lease.ground().is_some() {
            kind
        } else {
            GeometryKind::None
        }
    };
    let loads = Layer::of("loads", on_map(GeometryKind::Line), &plan.hauls, |haul| {
        Geometry::Line(vec![haul.trail.0, haul.trail.1])
    })
    .field("stand", Int, |haul, _| haul.stand + 1)
    .field("road_id", Int, |haul, _| from_one(haul.road))
    .field("stage", Int, |haul, _| haul.stage + 1)
    .field("volume_m3", Real, |haul, _| haul.volume_m3)
    .field("skid_m", Real, |haul, _| haul.skid_m);
    let crossings = Layer::of(
        "crossings",
        on_map(GeometryKind::Point),
        &plan.crossings,
        |crossing| Geometry::Point(crossing.at),
    )
    .field("road_id", Int, |crossing, _| crossing.road + 1)
    .field("kind", Text, |crossing, _| {
        if crossing.kind == CrossingKind::Bridge {
            "bridge"
        } else {
            "stream"
        }
    })
    .field("span_m", Real, |crossing, _| crossing.span_m)
    .field("stage", Int, |crossing, _| {
        plan.roads[crossing.road].first_stage() + 1
    })
    .field("cost", Real, |crossing, _| crossing.cost);
    let landings = Layer::of(
        "landings",
        on_map(GeometryKind::Point),
        &plan.deliveries,
        |delivery| Geometry::Point(delivery.at),
    );
    let landings = match &lease.site {
        Site::Links(links) => landings.field("id", Text, |delivery, _| {
            links.nodes[delivery.node as usize].as_str()
        }),
        Site::Ground(_) => landings.field("id", Int, |_, place| place + 1),
    };
    let landings = landings.field("volume_m3", Real, |delivery, _| delivery.volume_m3);
    let mut layers = vec![
        roads(lease, plan, on_map(GeometryKind::LineZ)),
        loads.layer,
        stands(lease, plan),
        crossings.layer,
        landings.layer,
    ];
    layers.extend(plan.violations.as_ref().map(|violations| {
        Layer::of("violations", GeometryKind::Line, violations, |violation| {
            Geometry::Line(violation.line.clone())
        })
        .field("kind", Text, |violation, _| violation.kind.code())
        .field("feature", Int, |violation, _| violation.feature)
        .field("value", Real, |violation, _| {
            violation.measure.map(|(value, _)| value)
        })
        .field("limit", Real, |violation, _| {
            violation.measure.map(|(_, limit)| limit)
        })
        .field("message", Text, |violation, _| {
            words::word(violation.kind.code(), lease.language)
        })
        .layer
    }));
    layers
}

fn roads<'a>(lease: &'a Lease, plan: &'a Plan, geometry: GeometryKind) -> Layer<'a> {
    use Kind::{Int, Real, Text};
    let classes = &lease.rates.classes;
    let mut loading = vec![String::new(); plan.roads.len()];
    for haul in &plan.hauls {
        haul.road.into_iter().for_each(|road| {
            loading[road] += &format!(" {}/{}:{}", haul.stand + 1, haul.part + 1, haul.stage + 1)
        });
    }
    let mut roads = Layer::of("roads", geometry, &plan.roads, |road| {
        Geometry::LineZ(plan.line(road).collect(), &road.heights_m)
    })
    .field("id", Int, |_, place| place + 1)
    .field("next_id", Int, |road, _| from_one(road.next));
    if let Site::Links(links) = &lease.site {
        for (name, end) in [("from", 0), ("to", 1)] {
            roads = roads.field(name, Text, |road, _| {
                links.nodes[plan.network.vertices[road.vertices[end]].node as usize].as_str()
            });
        }
    }
    roads = roads
        .field("name", Text, |road, _| road.name.as_str())
        .field("status", Text, |road, _| road.status().code())
        .field("class", Text, |road, _| classes[road.class].name.as_str())
        .field("surface", Text, |road, _| {
            classes[road.class].surface.as_str()
        })
        .field("stage", Int, |road, _| road.first_stage() + 1)
        .field("last_stage", Int, |road, _| road.last_stage() + 1)
        .field("length_m", Real, |road, _| road.piece.length_m)
        .field("effort_m", Real, |road, _| road.piece.effort_m)
        .field("max_grade_pct", Real, |road, _| road.max_grade_pct)
        .field("flow_m3", Real, |road, _| road.flow_m3());
    for stage in 0..lease.rates.stages() {
        roads = roads.field(&format!("flow_{}", stage + 1), Real, |road, _| {
            road.flows_m3[stage]
        });
    }
    roads
        .field("crossing_cost", Real, |road, _| road.piece.crossing_cost)
        .field("build_cost", Real, |road, _| road.charges.build)
        .field("restore_cost", Real, |road, _| road.restore_cost())
        .field("haul_cost", Real, |road, _| road.haul_cost())
        .field(LOADING, Text, |_, place| loading[place].trim_start())
        .layer
}

/// The narrowest kind that holds all the shapes.
pub fn kind_of<'a>(shapes: impl Iterator<Item = &'a Shape>) -> GeometryKind {
    let own_kind =
        |shape: &Shape| match (shape.points.len(), shape.lines.len(), shape.polygons.len()) {
            (.., 1..) => GeometryKind::MultiPolygon,
            (_, 1.., _) => GeometryKind::MultiLine,
            (1, ..) => GeometryKind::Point,
            _ => GeometryKind::MultiPoint,
        };
    let widen = |a, b| match (a, b) {
        _ if a == b => a,
        (GeometryKind::Point, GeometryKind::MultiPoint)
        | (GeometryKind::MultiPoint, GeometryKind::Point) => GeometryKind::MultiPoint,
        _ => GeometryKind::Mixed,
    };
    shapes
        .filter(|shape| !shape.is_empty())
        .map(own_kind)
        .reduce(widen)
        .unwrap_or(GeometryKind::None)
}

fn stands<'a>(lease: &'a Lease, plan: &'a Plan) -> Layer<'a> {
    use Kind::{Int, Real, Text};
    let (stands, results) = (&lease.stands, &plan.stands);
    Layer::of(
        "stands",
        kind_of(stands.iter().map(|stand| &stand.shape)),
        stands,
        |stand| {
            if stand.shape.is_empty() {
                Geometry::None
            } else {
                Geometry::Shape(&stand.shape)
            }
        },
    )
    .field("row", Int, |_, row| row + 1)
    .field("id", Text, |stand, _| stand.id.as_str())
    .field("status", Text, |_, row| results[row].status.code())
    .field("reason", Text, |_, row| results[row].reason.as_deref())
    .field("stage", Int, |_, row| from_one(results[row].stage))
    .field("volume_m3", Real, |stand, _| stand.volume_m3)
    .field("cut_m3", Real, |_, row| results[row].cut_m3)
    .field("haul_km", Real, |_, row| results[row].haul_km)
    .field("margin", Real, |_, row| results[row].margin)
    .field("break_even_price", Real, |_, row| {
        results[row].break_even_price
    })
    .layer
    .with_source(&lease.attributes)
}
