//! Reads every map layer and raster of a project into one working CRS and one grid.
//!
//! All sources are opened first, each in the CRS that it came in. The working CRS is chosen from
//! their footprints, and the layers are transformed into it. The grid is then laid over the stands
//! and their ways out, and only that part of each raster is read. Gaps in the obstacles that no
//! road fits through are closed here, so that everything later sees the same ground.

mod datum;
mod detours;
pub mod drawn_lines;
mod extent;
mod far_landings;
mod features;
mod fixed_roads;
pub mod footprint;
pub mod frame;
mod lanes;
pub mod raster;
mod recent_cuts;
mod river_lines;
mod seams;
mod strays;
mod unplaced;

use std::sync::Arc;

use crate::error::{Problems, Result};
use crate::geometry::Bounds;
use crate::gis::crs::{self, Crs};
use crate::model::caps::{self, STRAY_M};
use crate::model::{DrawnLine, Ground, Notes, Site, WorkingCrs};
use crate::read::project::{self, Project, Source, Value};
use crate::read::stands::{self, Inventory};
use frame::Frame;
use raster::{RasterKind, Tiles};
use unplaced::UnplacedLayer;

/// Reads the stands and the ground. `network` is a layer of drawn roads, if there is one. Reading
/// goes on past a fault for as long as it can, so that the user sees many faults at once.
pub fn read(
    project: &Project,
    network: Option<&Source>,
    notes: &mut Notes,
) -> Result<(Inventory, Site)> {
    crs::check_database()?;
    let problems = &mut Problems::default();
    let mut sources = MapSources::open(project, network, problems, notes);
    let frame = sources.choose_frame(project, problems, notes);
    let Some((frame, stand_layer)) = frame.zip(sources.stands.take()) else {
        return problems.finish(None);
    };
    let placed = stand_layer.place(&frame, f64::INFINITY, notes);
    let inventory = problems.keep(placed.and_then(|layer| stands::read(layer, project, notes)));
    let mut ground = sources.take_ground(project, &frame, problems, notes);
    // Where the stands have faults, the fixed roads are still checked against the most stages.
    let stage_count = match &inventory {
        Some(inventory) => project.stage_count(&inventory.stands),
        None => caps::STAGES,
    };
    ground.drawn = sources.take_drawn_lines(project, stage_count, &frame, problems, notes);
    let inventory = problems.finish(inventory)?;

    let stands = &inventory.stands;
    let crs = frame.crs.as_ref();
    let rasters: Vec<_> = sources.dem.iter().chain(&sources.cost_raster).collect();
    let bounds = stands
        .iter()
        .map(|stand| stand.shape.bounds())
        .fold(Bounds::EMPTY, Bounds::union);
    far_landings::pass_over(&mut ground, project, bounds, &rasters, crs, notes)?;
    ground.grid = extent::working_grid(&ground, project, bounds, &rasters, crs)?;
    seams::close(&mut ground.features, ground.grid.bounds());
    river_lines::mend(&mut ground.features, ground.grid.bounds());
    ground.lanes = lanes::places(&ground.features, ground.grid);
    [ground.heights, ground.cost_factors] = [sources.dem, sources.cost_raster].map(|tiles| {
        let raster = tiles?.read_for(&ground, crs, stands, notes);
        problems.keep(raster).map(Arc::new)
    });
    problems.finish(Some((inventory, Site::Ground(Box::new(ground)))))
}

/// This holds every layer and raster that could be opened, with the table of the project that
/// describes it where that is needed later.
struct MapSources<'a> {
    stands: Option<UnplacedLayer<'a>>,
    landings: Option<UnplacedLayer<'a>>,
    roads: Option<(&'a project::Roads, UnplacedLayer<'a>)>,
    features: Vec<(&'a project::Features, UnplacedLayer<'a>)>,
    fixed_roads: Vec<(&'a project::FixedRoads, UnplacedLayer<'a>)>,
    recent_cuts: Vec<(&'a project::RecentCuts, UnplacedLayer<'a>)>,
    network: Option<UnplacedLayer<'a>>,
    dem: Option<Tiles>,
    cost_raster: Option<Tiles>,
}

impl<'a> MapSources<'a> {
    /// Opens every source. One that fails is left out, and its faults go to `problems`.
    fn open(
        project: &'a Project,
        network: Option<&Source>,
        problems: &mut Problems,
        notes: &mut Notes,
    ) -> Self {
        let stands = problems.keep(UnplacedLayer::stands(project, notes));
        let landings = project
            .landings
            .as_ref()
            .and_then(|spec| problems.keep(UnplacedLayer::landings(spec, &project.premium, notes)));
        let mut read = |source: &Source, values: &[&'a Value]| {
            problems.keep(UnplacedLayer::read(source, values, notes))
        };
        let roads = project
            .roads
            .as_ref()
            .and_then(|spec| Some((spec, read(&spec.source, &[&spec.class, &spec.restore])?)));
        let features = project
            .features
            .iter()
            .filter_map(|spec| Some((spec, read(&spec.source, &features::values_of(spec))?)))
            .collect();
        let fixed_roads = project
            .fixed_roads
            .iter()
            .filter_map(|spec| Some((spec, read(&spec.source, &[&spec.class, &spec.stage])?)))
            .collect();
        let recent_cuts = project
            .recent_cuts
            .iter()
            .filter_map(|spec| Some((spec, read(&spec.source, &[&spec.year])?)))
            .collect();
        let network = network.and_then(|source| read(source, &[]));
        let dem = project.dem.as_ref().and_then(|dem| {
            let kind = RasterKind::Height {
                metres_per_unit: dem.metres_per_unit,
            };
            problems.keep(Tiles::open(&dem.source, kind, notes))
        });
        let cost_raster = project
            .cost_raster
            .as_ref()
            .and_then(|source| problems.keep(Tiles::open(source, RasterKind::Factor, notes)));
        Self {
            stands,
            landings,
            roads,
            features,
            fixed_roads,
            recent_cuts,
            network,
            dem,
            cost_raster,
        }
    }

    /// Chooses the working CRS, checks that of the output, and warns of missing datum shifts. It
    /// returns `None` if the stands could not be opened, or no working CRS can be chosen.
    fn choose_frame(
        &mut self,
        project: &Project,
        problems: &mut Problems,
        notes: &mut Notes,
    ) -> Option<Frame> {
        let rasters = self.dem.iter().chain(&self.cost_raster);
        let layers = self
            .landings
            .iter()
            .chain(self.roads.iter().map(|(_, layer)| layer))
            .chain(self.features.iter().map(|(_, layer)| layer));
        let mut footprints: Vec<_> = rasters
            .map(|tiles| &tiles.footprint)
            .chain(layers.map(|layer| &layer.footprint))
            .collect();
        let stands = &mut self.stands.as_mut()?.footprint;
        let frame = problems.keep(Frame::choose(
            project.crs.as_ref(),
            stands,
            &footprints,
            notes,
        ))?;
        let output_crs = problems
            .keep(frame.output_crs(project.output_crs.as_ref(), stands, notes))
            .flatten();

        let mut stated = Vec::new();
        if project.crs.is_some()
            && let Some(crs) = &frame.crs
        {
            stated.push((crs, "crs"));
        }
        if let Some(crs) = &output_crs {
            stated.push((crs, "output.crs"));
        }
        footprints.insert(0, stands);
        datum::warn_of_missing_shifts(&footprints, &stated, notes);
        Some(frame)
    }

    /// Places the landings, the roads, the features and the recent cuts, and checks that the rasters meet the
    /// stands. The ground that it returns has no grid, rasters or drawn lines yet.
    fn take_ground(
        &mut self,
        project: &Project,
        frame: &Frame,
        problems: &mut Problems,
        notes: &mut Notes,
    ) -> Ground {
        let crs = frame.crs.as_ref();
        let working_crs = WorkingCrs {
            wkt: crs.map(Crs::wkt),
            label: crs.map_or("—".into(), Crs::label),
            reason: frame.reason.clone(),
        };
        let mut ground = Ground::bare(working_crs, project.snap_m());
        ground.output_crs.clone_from(&project.output_crs);
        if let Some(unplaced) = self.landings.take() {
            // A landing may be far away along an existing road. `far_landings` checks that it is on one.
            let reach_m = STRAY_M * if project.roads.is_some() { 20.0 } else { 1.0 };
            let placed = unplaced.place(frame, reach_m, notes);
            let landings = placed.and_then(|layer| features::landings(&layer, project));
            ground.landings = problems.keep(landings).unwrap_or_default();
        }
        if let Some((spec, unplaced)) = self.roads.take() {
            let placed = unplaced.place(frame, STRAY_M, notes);
            let roads = placed.and_then(|layer| features::roads(&layer, spec, project, notes));
            ground.roads = problems.keep(roads).unwrap_or_default();
        }
        for (spec, unplaced) in self.features.drain(..) {
            let placed = unplaced.place(frame, STRAY_M, notes);
            let features = placed.and_then(|layer| features::features(&layer, spec, notes));
            ground
                .features
                .extend(problems.keep(features).unwrap_or_default());
        }
        for (spec, unplaced) in self.recent_cuts.drain(..) {
            let placed = unplaced.place(frame, STRAY_M, notes);
            let cuts = placed.and_then(|layer| recent_cuts::cuts(&layer, spec));
            ground
                .recent_cuts
                .extend(problems.keep(cuts).unwrap_or_default());
        }
        for tiles in self.dem.iter_mut().chain(&mut self.cost_raster) {
            problems.keep(frame.admit(&mut tiles.footprint, 0.0, notes));
            tiles.note_as_source(notes);
        }
        ground
    }

    /// Places the fixed roads and then the network, and returns their lines in that order.
    fn take_drawn_lines(
        &mut self,
        project: &Project,
        stage_count: usize,
        frame: &Frame,
        problems: &mut Problems,
        notes: &mut Notes,
    ) -> Vec<DrawnLine> {
        let mut lines = Vec::new();
        for (spec, unplaced) in self.fixed_roads.drain(..) {
            let placed = unplaced.place(frame, STRAY_M, notes);
            let fixed = placed
                .and_then(|layer| fixed_roads::lines(&layer, spec, &project.classes, stage_count));
            lines.extend(problems.keep(fixed).unwrap_or_default());
        }
        if let Some(unplaced) = self.network.take() {
            let placed = unplaced.place(frame, STRAY_M, notes);
            let drawn = placed.and_then(|layer| drawn_lines::lines(&layer));
            lines.extend(problems.keep(drawn).unwrap_or_default());
        }
        lines
    }
}
