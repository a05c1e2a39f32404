//! Reads the part of a DEM or a cost raster that the working grid needs.
//!
//! Pixels are cleaned (nodata, scale, offset) and tiles are pasted together before any resampling,
//! so that neither an undeclared -32768 nor a seam leaks into a height.

mod overlap;
mod paths;
mod resample;
mod tile;
mod walls;
mod zero_fill;

use super::placement::{Footprint, parse_crs};
use crate::error::{Error, Result, all_rows};
use crate::geometry::{Bounds, Grid, Raster, Xy, xy};
use crate::gis::crs::{Crs, Transform};
use crate::gis::gdal_setup;
use crate::model::{Ground, Notes, SourceNote, Stand};
use crate::read::project::Source;
use crate::text::{Fault, Warning};
use tile::Tile;

pub use tile::RasterKind;

pub struct Tiles {
    tiles: Vec<Tile>,
    kind: RasterKind,
    /// Whether the project lists the tiles one by one.
    is_ordered: bool,
    pub footprint: Footprint,
}

impl Tiles {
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
            return Err(Error::new(file, Fault::NoRaster { key: key.clone() }));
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

    /// The box around the tiles or, since a continent has no sound outline in a local projection,
    /// around their part `within` some bounds.
    pub fn bounds_in(&self, crs: Option<&Crs>, within: Option<Bounds>) -> Bounds {
        let moved = self
            .tiles
            .iter()
            .filter_map(|tile| self.bounds_of(tile, crs, within));
        moved.fold(Bounds::EMPTY, Bounds::union)
    }

    fn bounds_of(&self, tile: &Tile, crs: Option<&Crs>, within: Option<Bounds>) -> Option<Bounds> {
        let own = tile.crs.as_ref().or(self.footprint.crs.as_ref());
        let wanted = match within {
            Some(within) => Transform::between(crs, own)?.bounds(within),
            None => tile.bounds(),
        };
        let part = |&turn: &f64| wanted.shifted(xy(turn, 0.0)).intersection(tile.bounds());
        let parts: Vec<_> = Crs::turns(own)
            .iter()
            .map(part)
            .filter(|own| !own.is_empty())
            .collect();
        let back = parts.first().and_then(|_| Transform::between(own, crs))?;
        parts
            .into_iter()
            .map(|part| back.bounds(part))
            .reduce(Bounds::union)
    }

    /// A pixel corner, if the raster can serve as the working grid without resampling.
    pub fn native_corner(&self, crs: Option<&Crs>, cell_m: f64) -> Option<Xy> {
        let [west, _, _, north, ..] = self.tiles[0].transform;
        self.tiles[0]
            .offset_in(&[west, cell_m, 0.0, north, 0.0, -cell_m], crs)
            .map(|_| xy(west, north))
    }

    pub fn note_as_source(&self, notes: &mut Notes) {
        let (cols, rows) = self.tiles[0].dataset.raster_size();
        let more = if self.tiles.len() > 1 {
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
            size: format!("{cols} × {rows}{more}"),
            crs,
            encoding: String::new(),
            fields: String::new(),
        });
    }

    pub fn misses_the_stands(&self) -> Error {
        let Footprint { file, key, .. } = &self.footprint;
        let unit = if self.kind == RasterKind::Factor {
            ""
        } else {
            ", dem.unit"
        };
        Error::new(
            file,
            Fault::RasterMissesStands {
                keys: format!("{key}.crs{unit}"),
            },
        )
    }

    /// The values on the grid of the ground.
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
        let placed = |tile| Some((tile, self.bounds_of(tile, crs, Some(ground.grid.bounds()))?));
        let used: Vec<_> = self.tiles.iter().filter_map(placed).collect();
        all_rows(used.iter().map(|(tile, _)| tile.check_is_whole()))?;
        overlap::check(&used, self.kind, self.is_ordered, crs, notes)?;
        let mut raster = self.read(ground.grid, crs)?;
        if zero_fill::has_zero_fill(&raster, self.kind) {
            // Zeros under a landing are more likely true ground, as on a plain by the sea.
            let is_on_zero = |at| {
                ground
                    .grid
                    .cell_at(at)
                    .is_some_and(|cell| raster.values[cell] == 0.0)
            };
            let mut landings = ground.landings.iter().map(|landing| landing.at);
            let is_dropped = !landings.any(|at| is_on_zero(at) && !ground.is_on_road(at));
            let file = self.footprint.file.clone();
            notes.warn(Warning::ZeroFill { file, is_dropped });
            if is_dropped {
                self.tiles
                    .iter_mut()
                    .for_each(|tile| tile.is_zero_nodata = true);
                raster = self.read(ground.grid, crs)?;
            }
        }
        walls::seal_corners(&mut raster, self.kind == RasterKind::Factor);
        self.check_values(&raster, stands, notes).map(|()| raster)
    }

    fn read(&self, grid: Grid, crs: Option<&Crs>) -> Result<Raster> {
        let mut raster = Raster {
            grid,
            values: vec![f32::NAN; grid.cells()],
        };
        let mut waiting: Vec<_> = self.tiles.iter().collect();
        while !waiting.is_empty() {
            let first = waiting.remove(0);
            if let Some(offset) = first.offset_in(&grid.geo_transform(), crs) {
                first.paste(offset, &mut raster.values, grid.cols)?;
                continue;
            }
            let mut mosaic = vec![(first, (0, 0))];
            waiting.retain(|&tile| {
                let offset = tile.offset_in(&first.transform, first.crs.as_ref());
                mosaic.extend(offset.map(|offset| (tile, offset)));
                offset.is_none()
            });
            resample::resample(&mosaic, self.kind, &mut raster, crs)?;
        }
        Ok(raster)
    }

    fn check_values(&self, raster: &Raster, stands: &[Stand], notes: &mut Notes) -> Result<()> {
        let (Raster { grid, values }, file) = (raster, self.footprint.file.clone());
        let is_negative = |&value: &f32| self.kind == RasterKind::Factor && value < 0.0;
        if let Some(cell) = values.iter().position(is_negative) {
            let (at, value) = (grid.centre_of(cell), values[cell].to_string());
            let (x, y) = (at.x.round(), at.y.round());
            return Err(Error::new(file, Fault::NegativeFactor { x, y, value }));
        }
        if values.iter().all(|value| value.is_nan()) {
            return Err(self.misses_the_stands());
        }
        let with_timber = stands
            .iter()
            .filter(|stand| stand.volume_m3 > 0.0 && !stand.shape.is_empty());
        let cells = with_timber.map(|stand| grid.cell_at(stand.shape.bounds().centre()));
        if let count @ 1.. = cells
            .filter(|cell| cell.is_none_or(|cell| values[cell].is_nan()))
            .count()
        {
            notes.warn(Warning::PartlyCovered { file, count });
        }
        Ok(())
    }
}
