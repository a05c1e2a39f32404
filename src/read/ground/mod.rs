//! Reads every map layer and raster of a project into one working CRS and one grid.
//!
//! All sources are opened first, each in the CRS that it came in. The working CRS is chosen from
//! their footprints, and the layers are transformed into it. The grid is then laid over the stands
//! and their ways out, and only that part of each raster is read.

mod datum;
pub mod drawn_lines;
mod extent;
mod features;
mod fixed_roads;
pub mod placement;
pub mod raster;
mod strays;

use std::sync::Arc;

use crate::error::{Problems, Result};
use crate::geometry::{Bounds, Shape, xy};
use crate::gis::crs::{self, Crs};
use crate::model::caps::{self, STRAY_M};
use crate::model::{DrawnLine, Ground, Notes, Site, Stand, WorkingCrs};
use crate::read::project::{self, Landings, Project, Source, Value};
use crate::read::sources::layer::InputLayer;
use crate::read::sources::open;
use crate::read::sources::request::ReadRequest;
use crate::read::stands::{self, Inventory};
use crate::read::tables::table::AttributeTable;
use placement::{Footprint, Frame};
use raster::{RasterKind, Tiles};

/// A layer that is read, but still in its own system.
struct Unplaced<'a> {
    layer: InputLayer,
    footprint: Footprint,
    fields: Vec<&'a str>,
}

impl<'a> Unplaced<'a> {
    fn read(source: &Source, fields: Vec<&'a str>, notes: &mut Notes) -> Result<Self> {
        let layer = open::read(
            source,
            ReadRequest {
                fields: &fields,
                ..ReadRequest::on_map(source)
            },
            notes,
        )?;
        Self::new(layer, source.crs.as_ref(), fields, notes)
    }

    fn new(
        mut layer: InputLayer,
        crs: Option<&String>,
        fields: Vec<&'a str>,
        notes: &mut Notes,
    ) -> Result<Self> {
        let footprint = placement::footprint(&mut layer, crs, notes)?;
        strays::refuse_vertices(&layer, footprint.crs.as_ref())?;
        Ok(Self {
            layer,
            footprint,
            fields,
        })
    }

    fn landings(spec: &Landings, premium: &'a Value, notes: &mut Notes) -> Result<Self> {
        match spec {
            Landings::Layer(source) => Self::read(source, Vec::from_iter(premium.field()), notes),
            Landings::Points { points, crs, .. } => {
                let (rows, numbers) =
                    (vec![Vec::new(); points.len()], (1..=points.len()).collect());
                let mut layer = InputLayer::of_table(AttributeTable {
                    file: Source::POINTS.into(),
                    key: "landings".into(),
                    rows,
                    row_numbers: numbers,
                    has_geometry: true,
                    ..AttributeTable::default()
                });
                layer.shapes = points
                    .iter()
                    .map(|&[x, y]| Shape::point(xy(x, y)))
                    .collect();
                Self::new(layer, crs.as_ref(), Vec::new(), notes)
            }
        }
    }

    fn place(mut self, frame: &Frame, reach_m: f64, notes: &mut Notes) -> Result<InputLayer> {
        frame.admit(&mut self.footprint, reach_m, notes)?;
        frame.bring_in(&mut self.layer, &self.footprint)?;
        self.fields
            .retain(|field| self.layer.table.find(field).is_some());
        self.layer
            .table
            .note_as_source(self.footprint.crs.as_ref(), &self.fields, notes);
        Ok(self.layer)
    }
}

/// Every layer and raster that could be opened.
struct Sources<'a> {
    stands: Option<Unplaced<'a>>,
    landings: Option<Unplaced<'a>>,
    roads: Option<(&'a project::Roads, Unplaced<'a>)>,
    features: Vec<(&'a project::Features, Unplaced<'a>)>,
    fixed_roads: Vec<(&'a project::FixedRoads, Unplaced<'a>)>,
    drawn: Option<Unplaced<'a>>,
    /// The DEM and the cost raster.
    rasters: [Option<Tiles>; 2],
}

impl<'a> Sources<'a> {
    fn open(
        project: &'a Project,
        network: Option<&Source>,
        problems: &mut Problems,
        notes: &mut Notes,
    ) -> Self {
        let stands = problems.keep(read_stand_layer(project, notes));
        let landings = project
            .landings
            .as_ref()
            .and_then(|spec| problems.keep(Unplaced::landings(spec, &project.premium, notes)));
        let mut layer = |source: &Source, values: Vec<&'a Value>| {
            let mut fields: Vec<_> = values.into_iter().filter_map(Value::field).collect();
            fields.dedup();
            problems.keep(Unplaced::read(source, fields, notes))
        };
        let roads = project
            .roads
            .as_ref()
            .and_then(|spec| Some((spec, layer(&spec.source, vec![&spec.class, &spec.restore])?)));
        let features = project
            .features
            .iter()
            .filter_map(|spec| Some((spec, layer(&spec.source, features::values_of(spec))?)))
            .collect();
        let fixed_roads = project
            .fixed_roads
            .iter()
            .filter_map(|spec| Some((spec, layer(&spec.source, vec![&spec.class, &spec.stage])?)))
            .collect();
        let drawn = network.and_then(|source| layer(source, Vec::new()));
        let heights = project.dem.as_ref().map(|dem| {
            (
                &dem.source,
                RasterKind::Height {
                    metres_per_unit: dem.metres_per_unit,
                },
            )
        });
        let factors = project
            .cost_raster
            .as_ref()
            .map(|source| (source, RasterKind::Factor));
        let rasters = [heights, factors].map(|raster| {
            raster.and_then(|(source, kind)| problems.keep(Tiles::open(source, kind, notes)))
        });
        Self {
            stands,
            landings,
            roads,
            features,
            fixed_roads,
            drawn,
            rasters,
        }
    }

    fn frame(
        &mut self,
        project: &Project,
        problems: &mut Problems,
        notes: &mut Notes,
    ) -> Option<Frame> {
        let roads = self.roads.iter().map(|own| &own.1);
        let layers = self
            .landings
            .iter()
            .chain(roads)
            .chain(self.features.iter().map(|own| &own.1));
        let rasters = self.rasters.iter().flatten().map(|tiles| &tiles.footprint);
        let mut others: Vec<_> = rasters
            .chain(layers.map(|layer| &layer.footprint))
            .collect();
        let stands = &mut self.stands.as_mut()?.footprint;
        let frame = problems.keep(Frame::choose(project.crs.as_ref(), stands, &others, notes))?;
        let output = problems
            .keep(frame.output_crs(project.output_crs.as_ref(), stands, notes))
            .flatten();
        others.insert(0, stands);
        let stated = [
            (project.crs.as_ref().and(frame.crs.as_ref()), "crs"),
            (output.as_ref(), "output.crs"),
        ];
        let stated = Vec::from_iter(
            stated
                .into_iter()
                .filter_map(|(crs, key)| Some((crs?, key))),
        );
        datum::warn_of_missing_shifts(&others, &stated, notes);
        Some(frame)
    }

    /// The map, as yet without its grid and rasters.
    fn ground(
        &mut self,
        project: &Project,
        frame: &Frame,
        problems: &mut Problems,
        notes: &mut Notes,
    ) -> Ground {
        let crs = frame.crs.as_ref();
        let mut ground = Ground::bare(
            WorkingCrs {
                wkt: crs.map(Crs::wkt),
                label: crs.map_or("—".into(), Crs::label),
                reason: frame.reason.clone(),
            },
            project.snap_m(),
        );
        ground.output_crs.clone_from(&project.output_crs);
        // A landing may be far away along an existing road; the window tells whether it is.
        let landing_reach_m = STRAY_M * if project.roads.is_some() { 20.0 } else { 1.0 };
        if let Some(layer) = self.landings.take() {
            let landings = layer
                .place(frame, landing_reach_m, notes)
                .and_then(|own| features::landings(&own, project));
            ground.landings = problems.keep(landings).unwrap_or_default();
        }
        if let Some((spec, layer)) = self.roads.take() {
            let roads = layer
                .place(frame, STRAY_M, notes)
                .and_then(|own| features::roads(&own, spec, project));
            ground.roads = problems.keep(roads).unwrap_or_default();
        }
        for (spec, layer) in self.features.drain(..) {
            let features = layer
                .place(frame, STRAY_M, notes)
                .and_then(|own| features::features(&own, spec, notes));
            ground
                .features
                .extend(problems.keep(features).unwrap_or_default());
        }
        for tiles in self.rasters.iter_mut().flatten() {
            problems.keep(frame.admit(&mut tiles.footprint, 0.0, notes));
            tiles.note_as_source(notes);
        }
        ground
    }

    /// The fixed roads, then the network.
    fn drawn(
        &mut self,
        project: &Project,
        stage_count: usize,
        frame: &Frame,
        problems: &mut Problems,
        notes: &mut Notes,
    ) -> Vec<DrawnLine> {
        let fixed = self
            .fixed_roads
            .drain(..)
            .map(|(spec, layer)| (Some(spec), layer));
        let lines = |(spec, layer): (Option<_>, Unplaced)| {
            problems.keep(
                layer
                    .place(frame, STRAY_M, notes)
                    .and_then(|own| match spec {
                        Some(spec) => fixed_roads::lines(&own, spec, &project.classes, stage_count),
                        None => drawn_lines::lines(&own),
                    }),
            )
        };
        fixed
            .chain(self.drawn.take().map(|layer| (None, layer)))
            .filter_map(lines)
            .flatten()
            .collect()
    }
}

pub fn read(
    project: &Project,
    network: Option<&Source>,
    notes: &mut Notes,
) -> Result<(Inventory, Site)> {
    crs::check_database()?;
    let problems = &mut Problems::default();
    let mut sources = Sources::open(project, network, problems, notes);
    let Some((frame, stand_layer)) = sources
        .frame(project, problems, notes)
        .zip(sources.stands.take())
    else {
        return problems.finish(None);
    };
    let placed = stand_layer.place(&frame, f64::INFINITY, notes);
    let inventory = problems.keep(placed.and_then(|layer| stands::read(layer, project, notes)));
    let mut ground = sources.ground(project, &frame, problems, notes);
    let stage_count = inventory
        .as_ref()
        .map_or(caps::STAGES, |own| project.stage_count(&own.stands));
    ground.drawn = sources.drawn(project, stage_count, &frame, problems, notes);
    let inventory = problems.finish(inventory)?;
    let stands = &inventory.stands;

    let crs = frame.crs.as_ref();
    lay_grid(&mut ground, project, stands, &sources.rasters, crs)?;
    [ground.heights, ground.cost_factors] = sources.rasters.map(|tiles| {
        problems
            .keep(tiles?.read_for(&ground, crs, stands, notes))
            .map(Arc::new)
    });
    problems.finish(Some((inventory, Site::Ground(Box::new(ground)))))
}

fn read_stand_layer<'a>(project: &'a Project, notes: &mut Notes) -> Result<Unplaced<'a>> {
    let (source, fields) = (&project.stands.source, stands::fields_used(&project.stands));
    let layer = open::read(source, stands::request(project, &fields), notes)?;
    let stands = Unplaced::new(layer, source.crs.as_ref(), fields, notes)?;
    strays::refuse_features(&stands.layer, stands.footprint.crs.as_ref())?;
    Ok(stands)
}

fn lay_grid(
    ground: &mut Ground,
    project: &Project,
    stands: &[Stand],
    rasters: &[Option<Tiles>],
    crs: Option<&Crs>,
) -> Result<()> {
    let cell_m = project.terrain.cell_m;
    let stands = stands
        .iter()
        .map(|stand| stand.shape.bounds())
        .fold(Bounds::EMPTY, Bounds::union);
    let mut bounds = extent::needed(project, stands, ground)?;
    let drawn = Bounds::of(
        ground
            .drawn
            .iter()
            .flat_map(|drawn| drawn.line.0.iter().copied()),
    );
    bounds = bounds.union(
        drawn
            .grown(2.0 * cell_m)
            .intersection(bounds.grown(bounds.longer_side())),
    );
    for tiles in rasters.iter().flatten() {
        bounds = bounds.intersection(tiles.bounds_in(crs, Some(bounds)));
        if bounds.is_empty() {
            return Err(tiles.misses_the_stands());
        }
    }
    let corner = rasters
        .iter()
        .flatten()
        .find_map(|tiles| tiles.native_corner(crs, cell_m));
    ground.grid = extent::grid(bounds, cell_m, corner.unwrap_or(xy(0.0, 0.0)))?;
    Ok(())
}
