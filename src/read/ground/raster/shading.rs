//! Tells a shaded relief, or another grey picture, from the heights that it was drawn from.

use std::ops::RangeInclusive;

use gdal::raster::GdalDataType;

use super::tile::Tile;
use crate::error::{Failure, Result};
use crate::geometry::Raster;
use crate::model::Notes;
use crate::read::files;
use crate::read::tables::numbers::median;
use crate::text::{Fault, Warning};

/// Under the usual sun, 45° high, level ground has the shade 181.
const SHADE_OF_PLAINS: RangeInclusive<f64> = 170.0..=190.0;
/// Slopes are on average darker.
const SHADE_OF_HILLS: RangeInclusive<f64> = 130.0..=195.0;
/// Shades follow slopes, so neighbours differ by at least this share of the whole spread. Heights
/// differ by far less.
const ROUGH_SHARE: f64 = 0.3;
/// Level ground with trees is rough too, but its heights spread by less than this.
const LEAST_SPREAD: f64 = 10.0;
const NAME_STEMS: [&str; 4] = ["shade", "hillsh", "отмыв", "otmyv"];

/// Fails for a tile that is most likely a shaded relief, and warns of one that may be. The `sample`
/// holds some of its pixels. A tile that states a unit or a scale for its heights is trusted.
pub fn check(tile: &Tile, sample: &Raster, notes: &mut Notes) -> Result<()> {
    let Ok(band) = tile.dataset.rasterband(1) else {
        return Ok(());
    };
    let is_scaled = band.scale().is_some_and(|scale| scale != 1.0)
        || band.offset().is_some_and(|offset| offset != 0.0);
    let values = Vec::from_iter(
        sample
            .values
            .iter()
            .filter(|value| !value.is_nan())
            .map(|&value| f64::from(value)),
    );
    let fits_a_byte = values.iter().all(|value| (0.0..=255.0).contains(value));
    let Some(middle) =
        median(values.clone()).filter(|_| fits_a_byte && !is_scaled && band.unit().is_empty())
    else {
        return Ok(());
    };
    let spread = mean(values.iter().map(|value| (value - middle).abs()));
    let pairs = sample
        .values
        .chunks(sample.grid.cols)
        .flat_map(|row| row.windows(2));
    let step = mean(
        pairs
            .map(|pair| f64::from(pair[1] - pair[0]).abs())
            .filter(|step| !step.is_nan()),
    );
    let is_rough =
        SHADE_OF_HILLS.contains(&middle) && spread > LEAST_SPREAD && step > ROUGH_SHARE * spread;
    let file = tile.name();
    let name = files::file_name(file.as_ref()).to_lowercase();
    let is_named_so = NAME_STEMS.iter().any(|stem| name.contains(stem));
    let is_byte = band.band_type() == GdalDataType::UInt8;
    // GDAL's own shading keeps 0 for nodata.
    let is_like_gdal = band.no_data_value() == Some(0.0) && SHADE_OF_PLAINS.contains(&middle);
    if is_named_so || (is_byte && (is_rough || is_like_gdal)) {
        return Err(Failure::new(file, Fault::ShadedRelief));
    }
    if is_byte || is_rough {
        notes.warn(Warning::MayBePicture { file });
    }
    Ok(())
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / f64::max(count, 1.0)
}
