//! Reads the part of a DEM or a cost raster that the working grid needs.
//!
//! Pixels are cleaned (nodata, scale, offset) and tiles are pasted together before any resampling,
//! so that neither an undeclared -32768 nor a seam leaks into a height.

mod fills;
mod overlap;
mod paths;
mod resample;
mod shading;
mod text_grids;
mod tile;
mod voids;
mod walls;
mod water;

use super::footprint::{Footprint, parse_crs};
use crate::error::{Failure, Result, all_rows};
use crate::geometry::{Bounds, Grid, Raster, Xy, xy};
use crate::gis::crs::{Crs, Transform};
use crate::gis::gdal_setup;
use crate::graph::Snapping;
use crate::model::{Ground, Notes, SourceNote, Stand};
use crate::read::project::Source;
use crate::text::{Fault, Warning};
use tile::{PixelOffset, Tile};

pub use tile::RasterKind;

/// This is an open raster of one or more tiles. Where tiles overlap, the first one counts.
pub struct Tiles {
    tiles: Vec<Tile>,
    kind: RasterKind,
    /// This is true if the project lists the tiles one by one, so that their order is the user's
    /// choice.
    is_ordered: bool,
    pub footprint: Footprint,
}

impl Tiles {
    /// Opens every tile of the source, without reading any pixel. The CRS of the raster is that of
    /// the first tile that has one.
    pub fn open(source: &Source, kind: RasterKind, notes: &mut Notes) -> Result<Self> {
        gdal_setup::start();
        let key = &source.key;
        let stated_crs = parse_crs(source.crs.as_ref(), &format!("{key}.crs"))?;
        let mut tiles = Vec::new();
        for file in all_rows(source.paths.iter().map(|path| paths::files_of(path, key)))?.concat() {
            for path in paths::tiles_in(&file)? {
                tiles.push(Tile::open(path, key, kind, stated_crs.as_ref(), notes)?);
            }
            notes.files.push(file);
        }
        let file = source.path().display().to_string();
        if tiles.is_empty() {
            return Err(Failure::new(file, Fault::NoRaster { key: key.clone() }));
        }
        let crs = tiles.iter().find_map(|tile| tile.crs.clone());
        let mut opened = Self {
            is_ordered: tiles.len() == source.paths.len(),
            tiles,
            kind,
            footprint: Footprint {
                file,
                key: key.clone(),
                crs,
                bounds: Bounds::EMPTY,
            },
        };
        opened.footprint.bounds = opened.bounds_in(opened.footprint.crs.as_ref(), None);
        Ok(opened)
    }

    /// Returns the box round the tiles in a CRS. A continent has no sound outline in a local
    /// projection, so the tiles may first be cut down to their part `within` some bounds of that
    /// CRS.
    pub fn bounds_in(&self, crs: Option<&Crs>, within: Option<Bounds>) -> Bounds {
        let tile_bounds = self
            .tiles
            .iter()
            .filter_map(|tile| self.bounds_of(tile, crs, within));
        tile_bounds.fold(Bounds::EMPTY, Bounds::union)
    }

    /// Does for one tile what `bounds_in` does for all. It returns `None` if no part of the tile is
    /// within the bounds, or the two systems cannot be transformed into each other.
    fn bounds_of(&self, tile: &Tile, crs: Option<&Crs>, within: Option<Bounds>) -> Option<Bounds> {
        let tile_crs = tile.crs.as_ref().or(self.footprint.crs.as_ref());
        let wanted = match within {
            Some(within) => Transform::between(crs, tile_crs)?.bounds(within),
            None => tile.bounds(),
        };
        let parts: Vec<_> = Crs::longitude_shifts(tile_crs)
            .iter()
            .map(|&turn| wanted.shifted(xy(turn, 0.0)).intersection(tile.bounds()))
            .filter(|part| !part.is_empty())
            .collect();
        if parts.is_empty() {
            return None;
        }
        let from_tile = Transform::between(tile_crs, crs)?;
        parts
            .into_iter()
            .map(|part| from_tile.bounds(part))
            .reduce(Bounds::union)
    }

    /// Returns the corner of a pixel, if the first tile can serve as the working grid without
    /// resampling.
    pub fn native_corner(&self, crs: Option<&Crs>, cell_m: f64) -> Option<Xy> {
        let [west, _, _, north, ..] = self.tiles[0].transform;
        let lattice = [west, cell_m, 0.0, north, 0.0, -cell_m];
        let is_native = self.tiles[0].offset_in(&lattice, crs).is_some();
        is_native.then_some(xy(west, north))
    }

    /// Adds the raster to the plan's list of sources, with the size of its first tile and any count
    /// of tiles.
    pub fn note_as_source(&self, notes: &mut Notes) {
        let (cols, rows) = self.tiles[0].dataset.raster_size();
        let tile_count = if self.tiles.len() > 1 {
            format!(" ({})", self.tiles.len())
        } else {
            String::new()
        };
        let Footprint { file, key, crs, .. } = self.footprint.clone();
        let crs = crs.as_ref().map(Crs::label).unwrap_or_default();
        notes.sources.push(SourceNote {
            key,
            file,
            layer: String::new(),
            size: format!("{cols} × {rows}{tile_count}"),
            crs,
            encoding: String::new(),
            fields: String::new(),
        });
    }

    /// Builds the error for a raster without a value near the stands, with the keys that may be at
    /// fault.
    pub fn misses_the_stands(&self) -> Failure {
        let Footprint { file, key, .. } = &self.footprint;
        let unit = if self.kind == RasterKind::Factor {
            ""
        } else {
            ", dem.unit"
        };
        Failure::new(
            file,
            Fault::RasterMissesStands {
                keys: format!("{key}.crs{unit}"),
            },
        )
    }

    /// Returns the values on the grid of the ground, with NaN for nodata. It checks the tiles that
    /// the grid meets, drops any undeclared fill, spans the voids on water, and seals diagonal walls.
    pub fn read_for(
        mut self,
        ground: &Ground,
        crs: Option<&Crs>,
        stands: &[Stand],
        notes: &mut Notes,
    ) -> Result<Raster> {
        for tile in self.tiles.iter_mut().filter(|tile| tile.crs.is_none()) {
            tile.crs.clone_from(&self.footprint.crs);
        }
        let with_bounds =
            |tile| Some((tile, self.bounds_of(tile, crs, Some(ground.grid.bounds()))?));
        let used: Vec<_> = self.tiles.iter().filter_map(with_bounds).collect();
        all_rows(used.iter().map(|(tile, _)| tile.check_is_whole()))?;
        overlap::check(&used, self.kind, self.is_ordered, crs, notes)?;
        let scattered_fills = self.check_pixels(&used, crs, notes)?;
        self.take_for_nodata(&scattered_fills, notes);
        let mut raster = self.read(ground.grid, crs, notes)?;
        let snapping = Snapping::new(ground);
        // A level area under a landing is more likely true ground, as on a plain by the sea.
        let is_under_landing = |&fill: &f32| {
            let is_on_fill = |at| {
                ground
                    .grid
                    .cell_at(at)
                    .is_some_and(|cell| raster.values[cell] == fill)
            };
            ground
                .landings
                .iter()
                .any(|landing| is_on_fill(landing.at) && !snapping.joins_a_road(landing.at))
        };
        let (kept, dropped): (Vec<_>, Vec<_>) = fills::of_areas(&raster, self.kind)
            .into_iter()
            .partition(is_under_landing);
        for fill in kept.into_iter().filter(|&fill| fills::is_usual(fill)) {
            notes.warn(self.warning_of_fill(fill, false));
        }
        if !dropped.is_empty() {
            // Resampling has blended the fills into their neighbours, so all is read again.
            self.take_for_nodata(&dropped, notes);
            raster = self.read(ground.grid, crs, notes)?;
        }
        water::span_voids(&mut raster, &ground.features);
        walls::seal_corners(&mut raster, self.kind == RasterKind::Factor);
        self.check_values(&raster, stands, notes)?;
        Ok(raster)
    }

    /// Looks at some pixels of the first few tiles of a DEM, each of which comes with the bounds of
    /// its part that is used. It fails for a shaded relief, and returns any scattered fills.
    fn check_pixels(
        &self,
        used: &[(&Tile, Bounds)],
        crs: Option<&Crs>,
        notes: &mut Notes,
    ) -> Result<Vec<f32>> {
        const SAMPLED_TILES: usize = 4;
        let RasterKind::Height { metres_per_unit } = self.kind else {
            return Ok(Vec::new());
        };
        let mut fills = Vec::new();
        for (tile, bounds) in used.iter().take(SAMPLED_TILES) {
            let mut middle = [bounds.centre()];
            if let Some(to_tile) = Transform::between(crs, tile.crs.as_ref()) {
                to_tile.apply(&mut middle);
            }
            let pixels = tile.pixels_around(middle[0])?;
            if metres_per_unit.is_none() {
                shading::check(tile, &pixels, notes)?;
            }
            fills.extend(fills::scattered(&pixels));
        }
        Ok(fills)
    }

    /// Makes every tile read these values as nodata from now on, with a warning.
    fn take_for_nodata(&mut self, fills: &[f32], notes: &mut Notes) {
        for tile in &mut self.tiles {
            tile.fills.extend(fills);
        }
        for &fill in fills {
            notes.warn(self.warning_of_fill(fill, true));
        }
    }

    fn warning_of_fill(&self, fill: f32, is_dropped: bool) -> Warning {
        Warning::UndeclaredFill {
            file: self.footprint.file.clone(),
            value: fill.to_string(),
            is_dropped,
        }
    }

    /// Fills the grid from the tiles in their order. A tile whose pixels are cells of the grid is
    /// copied. Any other is resampled, together with the later tiles on the same lattice.
    /// Scattered voids among heights are filled, with a warning where they are as large as cells.
    fn read(&self, grid: Grid, crs: Option<&Crs>, notes: &mut Notes) -> Result<Raster> {
        let mut raster = Raster {
            grid,
            values: vec![f32::NAN; grid.cells()],
        };
        let mut waiting: Vec<_> = self.tiles.iter().collect();
        let mut has_copied = false;
        let mut has_filled_voids = false;
        while !waiting.is_empty() {
            let first = waiting.remove(0);
            if let Some(offset) = first.offset_in(&grid.geo_transform(), crs) {
                first.paste(offset, &mut raster.values, grid.cols)?;
                has_copied = true;
                continue;
            }
            let mut mosaic = vec![(first, PixelOffset { col: 0, row: 0 })];
            waiting.retain(|&tile| {
                let offset = tile.offset_in(&first.transform, first.crs.as_ref());
                mosaic.extend(offset.map(|offset| (tile, offset)));
                offset.is_none()
            });
            has_filled_voids |= resample::resample(&mosaic, self.kind, &mut raster, crs)?;
        }
        if has_copied && self.kind != RasterKind::Factor {
            has_filled_voids |= voids::fill_scattered(&mut raster, 1.0);
        }
        if has_filled_voids {
            let file = self.footprint.file.clone();
            notes.warn(Warning::VoidsFilled { file });
        }
        Ok(raster)
    }

    /// Refuses a negative cost factor and a raster without any value. It warns of stands with
    /// timber whose centre has no value.
    fn check_values(&self, raster: &Raster, stands: &[Stand], notes: &mut Notes) -> Result<()> {
        let Raster { grid, values } = raster;
        let file = self.footprint.file.clone();
        if self.kind == RasterKind::Factor
            && let Some(cell) = values.iter().position(|&value| value < 0.0)
        {
            let at = grid.centre_of(cell);
            let fault = Fault::NegativeFactor {
                x: at.x.round(),
                y: at.y.round(),
                value: values[cell].to_string(),
            };
            return Err(Failure::new(file, fault));
        }
        if values.iter().all(|value| value.is_nan()) {
            return Err(self.misses_the_stands());
        }
        let count = stands
            .iter()
            .filter(|stand| stand.volume_m3 > 0.0 && !stand.shape.is_empty())
            .map(|stand| grid.cell_at(stand.shape.bounds().centre()))
            .filter(|cell| cell.is_none_or(|cell| values[cell].is_nan()))
            .count();
        if count > 0 {
            notes.warn(Warning::PartlyCovered { file, count });
        }
        Ok(())
    }
}
