//! Reads every map layer of a project into one working CRS and one grid.

use std::sync::Arc;

use super::features;
use super::layer::{Layer, Wanted};
use super::open;
use super::placement::{self, Footprint, Frame};
use super::raster::{Meaning, Tiles};
use super::stands;
use super::table::Table;
use super::window;
use crate::error::{Error, Problems, Result};
use crate::geometry::{Bounds, Grid, Raster, Shape, xy};
use crate::gis::crs::Crs;
use crate::model::caps::STRAY_M;
use crate::model::{Cell, DrawnLine, Ground, Notes, Site, Stand, WorkingCrs};
use crate::read::project::{Landings, Project, Source};
use crate::text::{Fault, Warning};

/// A layer that is read, but still in its own system.
struct Unplaced<'a> {
    layer: Layer,
    footprint: Footprint,
    fields: Vec<&'a str>,
}

impl<'a> Unplaced<'a> {
    fn read(source: &Source, fields: Vec<&'a str>, notes: &mut Notes) -> Result<Self> {
        let layer = open::read(
            source,
            Wanted {
                fields: &fields,
                geometry: true,
                ..Wanted::ANY_TABLE
            },
            notes,
        )?;
        Self::new(layer, source.crs.as_ref(), fields, notes)
    }

    fn new(
        mut layer: Layer,
        crs: Option<&String>,
        fields: Vec<&'a str>,
        notes: &mut Notes,
    ) -> Result<Self> {
        Ok(Self {
            footprint: placement::footprint(&mut layer, crs, notes)?,
            layer,
            fields,
        })
    }

    fn landings(spec: &Landings, notes: &mut Notes) -> Result<Self> {
        match spec {
            Landings::Layer(source) => Self::read(source, Vec::new(), notes),
            Landings::Points { points, crs } => {
                let (rows, numbers) =
                    (vec![Vec::new(); points.len()], (1..=points.len()).collect());
                let mut layer = Layer::of_table(Table {
                    file: Source::POINTS.into(),
                    key: "landings".into(),
                    rows,
                    numbers,
                    has_geometry: true,
                    ..Table::default()
                });
                layer.shapes = points
                    .iter()
                    .map(|&[x, y]| Shape::point(xy(x, y)))
                    .collect();
                Self::new(layer, crs.as_ref(), Vec::new(), notes)
            }
        }
    }

    fn place(mut self, frame: &Frame, reach_m: f64, notes: &mut Notes) -> Result<Layer> {
        frame.admit(&mut self.footprint, reach_m, notes)?;
        frame.bring_in(&mut self.layer, &self.footprint)?;
        self.fields
            .retain(|field| self.layer.table.find(field).is_some());
        self.layer
            .table
            .describe(self.footprint.crs.as_ref(), &self.fields, notes);
        Ok(self.layer)
    }
}

pub fn read(
    project: &Project,
    network: Option<&Source>,
    notes: &mut Notes,
) -> Result<(Vec<Stand>, Table, Site)> {
    let mut problems = Problems::default();
    let stand_layer = problems.keep(read_stand_layer(project, notes));
    let landings = project
        .landings
        .as_ref()
        .and_then(|spec| problems.keep(Unplaced::landings(spec, notes)));
    let roads = project.roads.as_ref().and_then(|spec| {
        let fields = [&spec.class, &spec.restore]
            .into_iter()
            .filter_map(|value| value.field())
            .collect();
        Some((
            spec,
            problems.keep(Unplaced::read(&spec.source, fields, notes))?,
        ))
    });
    let mut feature_layers = Vec::new();
    for spec in &project.features {
        let fields = features::values_of(spec)
            .into_iter()
            .filter_map(|value| value.field())
            .collect();
        feature_layers.extend(
            problems
                .keep(Unplaced::read(&spec.source, fields, notes))
                .map(|layer| (spec, layer)),
        );
    }
    let drawn = network.and_then(|source| problems.keep(Unplaced::read(source, Vec::new(), notes)));
    let dem = project.dem.as_ref().and_then(|dem| {
        problems.keep(Tiles::open(
            &dem.source,
            Meaning::Height {
                metres_per_unit: dem.metres_per_unit,
            },
            notes,
        ))
    });
    let cost = project
        .cost_raster
        .as_ref()
        .and_then(|source| problems.keep(Tiles::open(source, Meaning::Factor, notes)));
    let mut rasters = [dem, cost];

    let layers = landings
        .iter()
        .chain(roads.iter().map(|pair| &pair.1))
        .chain(feature_layers.iter().map(|pair| &pair.1));
    let others: Vec<_> = rasters
        .iter()
        .flatten()
        .map(|tiles| &tiles.footprint)
        .chain(layers.map(|layer| &layer.footprint))
        .collect();
    let framed = stand_layer.and_then(|mut stands| {
        Some((
            problems.keep(Frame::choose(
                project.crs.as_ref(),
                &mut stands.footprint,
                &others,
                notes,
            ))?,
            stands,
        ))
    });
    let Some((frame, stand_layer)) = framed else {
        return problems.finish(None);
    };

    let stands = problems.keep(
        stand_layer
            .place(&frame, f64::INFINITY, notes)
            .and_then(|mut layer| Ok((stands::read(&mut layer, project, notes)?, layer.table))),
    );
    // A landing may be far away along an existing road; the window tells whether it is.
    let landing_reach_m = if project.roads.is_some() {
        20.0 * STRAY_M
    } else {
        STRAY_M
    };
    let landings = landings.and_then(|layer| {
        problems.keep(
            layer
                .place(&frame, landing_reach_m, notes)
                .and_then(|layer| features::landings(&layer)),
        )
    });
    let roads = roads.and_then(|(spec, layer)| {
        problems.keep(
            layer
                .place(&frame, STRAY_M, notes)
                .and_then(|layer| features::roads(&layer, spec, &project.classes)),
        )
    });
    let mut features = Vec::new();
    for (spec, layer) in feature_layers {
        features.extend(
            problems
                .keep(
                    layer
                        .place(&frame, STRAY_M, notes)
                        .and_then(|layer| features::features(&layer, spec, notes)),
                )
                .unwrap_or_default(),
        );
    }
    let drawn = drawn.and_then(|layer| {
        problems.keep(
            layer
                .place(&frame, STRAY_M, notes)
                .and_then(|layer| drawn_lines(&layer)),
        )
    });
    for tiles in rasters.iter_mut().flatten() {
        problems.keep(frame.admit(&mut tiles.footprint, 0.0, notes));
        tiles.describe(notes);
    }
    let (stands, attributes) = problems.finish(stands)?;

    let crs = frame.crs.as_ref();
    let mut ground = Ground {
        crs: WorkingCrs {
            wkt: crs.map(Crs::wkt),
            label: crs.map_or("—".into(), Crs::label),
            reason: frame.reason.clone(),
        },
        grid: Grid::NONE,
        landings: landings.unwrap_or_default(),
        roads: roads.unwrap_or_default(),
        snap_m: project.snap_m(),
        features,
        heights: None,
        cost_factors: None,
        drawn: drawn.unwrap_or_default(),
    };
    lay_grid(&mut ground, project, &stands, &rasters, crs)?;
    [ground.heights, ground.cost_factors] = rasters.map(|tiles| {
        problems
            .keep(read_raster(&mut tiles?, ground.grid, crs, &stands, notes))
            .map(Arc::new)
    });
    problems.finish(Some((stands, attributes, Site::Ground(Box::new(ground)))))
}

fn read_stand_layer<'a>(project: &'a Project, notes: &mut Notes) -> Result<Unplaced<'a>> {
    let (source, fields) = (&project.stands.source, stands::fields_used(&project.stands));
    let layer = open::read(source, stands::wanted(project, &fields), notes)?;
    let stands = Unplaced::new(layer, source.crs.as_ref(), fields, notes)?;
    placement::refuse_strays(&stands.layer, stands.footprint.crs.as_ref())?;
    Ok(stands)
}

fn drawn_lines(layer: &Layer) -> Result<Vec<DrawnLine>> {
    features::require_lines(layer)?;
    let status = layer.table.find("status");
    let loading_column = layer.table.find("loading");
    let load = |text: &str| {
        let numbers: Option<Vec<_>> = text
            .split(['/', ':'])
            .map(|number| number.parse::<usize>().ok()?.checked_sub(1))
            .collect();
        <[usize; 3]>::try_from(numbers?).ok()
    };
    let of_row = |(row, shape): (usize, &Shape)| {
        let listed = loading_column
            .map(|column| layer.table.rows[row][column].to_string())
            .unwrap_or_default();
        let loading: Vec<_> = listed.split(' ').filter_map(load).collect();
        let is_marked_new =
            status.is_some_and(|column| layer.table.rows[row][column] == Cell::of_text("new"));
        let feature = layer.table.numbers[row];
        shape.lines.clone().into_iter().map(move |line| DrawnLine {
            line,
            feature,
            is_marked_new,
            loading: loading.clone(),
        })
    };
    Ok(layer.shapes.iter().enumerate().flat_map(of_row).collect())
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
    let mut bounds = window::needed(project, stands, ground)?;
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
            return Err(no_cover(&tiles.footprint));
        }
    }
    let corner = rasters
        .iter()
        .flatten()
        .find_map(|tiles| tiles.native_corner(crs, cell_m));
    ground.grid = window::grid(bounds, cell_m, corner.unwrap_or(xy(0.0, 0.0)))?;
    Ok(())
}

fn no_cover(raster: &Footprint) -> Error {
    let unit = if raster.key == "dem" {
        ", dem.unit"
    } else {
        ""
    };
    let keys = format!("{}.crs{unit}", raster.key);
    Error::new(&raster.file, Fault::RasterMissesStands { keys })
}

fn read_raster(
    tiles: &mut Tiles,
    grid: Grid,
    crs: Option<&Crs>,
    stands: &[Stand],
    notes: &mut Notes,
) -> Result<Raster> {
    let raster = tiles.read(grid, crs)?;
    let Footprint { file, key, .. } = &tiles.footprint;
    if let Some(cell) = raster
        .values
        .iter()
        .position(|&value| value < 0.0)
        .filter(|_| key == "cost_raster")
    {
        let (at, value) = (grid.centre_of(cell), raster.values[cell]);
        return Err(Error::new(
            file,
            Fault::NegativeFactor {
                x: at.x.round(),
                y: at.y.round(),
                value: value.to_string(),
            },
        ));
    }
    if raster.values.iter().all(|value| value.is_nan()) {
        return Err(no_cover(&tiles.footprint));
    }
    let is_bare = |stand: &&Stand| {
        stand.volume_m3 > 0.0
            && !stand.shape.is_empty()
            && grid
                .cell_at(stand.shape.bounds().centre())
                .is_none_or(|cell| raster.values[cell].is_nan())
    };
    if let count @ 1.. = stands.iter().filter(is_bare).count() {
        notes.warn(Warning::PartlyCovered {
            file: file.clone(),
            count,
        });
    }
    Ok(raster)
}
