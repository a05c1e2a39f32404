//! Guesses which field holds the stock of a stand, and in which unit.

use crate::read::sources::layer::InputLayer;
use crate::read::stands::plausibility::PLAUSIBLE_M3_PER_HA;
use crate::read::tables::numbers::{NumberColumn, median};

// Each list holds the usual names of a field, the likeliest first.
const STOCK: &str = "ZAPVYD ЗАПВЫД ЗАПАС_ВЫД VOLUME VOLUME_M3 TOT_VOL TOTAL_VOL VOL STOCK ОБЪЕМ ОБЪЁМ ZAP ZAPAS STUR ЗАП ЗАПАС СТУР";
const STOCK_PER_HA: &str = "ZAPGA ZAP_GA ZAP1GA ЗАПГА ЗАП_ГА ЗАПАС_ГА VOL_HA VOL_PER_HA VOLUME_HA VOLUME_PER_HA VOLUME_PER M3_HA";
/// British Columbia's inventory has cubic metres per hectare under these, however few they are.
const LIVE_STOCK_PER_HA: &str =
    "LIVE_STAND_VOLUME_125 LIVE_STAND LVLTOT_125 LIVE_STAND_VOLUME_175 LVLTOT_175";

/// One reading is clearly better than the other if its scatter is under this share of the other's.
const CLEARLY_LESS: f64 = 0.8;

pub struct VolumeGuess {
    pub field: String,
    pub is_per_ha: bool,
    /// This is 10 for a stock in tens of cubic metres, and otherwise 1.
    pub scale: f64,
    /// This is `None` if no stand with timber has an area.
    pub median_m3_per_ha: Option<f64>,
}

/// Takes the first field with a usual name that holds numbers, some of them positive. The layer is
/// in the working CRS.
pub fn guess(layer: &InputLayer) -> Option<VolumeGuess> {
    let first_among = |names: &str, is_named_per_ha: bool, scales: &[f64]| {
        let mut names = names.split(' ');
        names.find_map(|name| guess_unit(layer, layer.table.find(name)?, is_named_per_ha, scales))
    };
    first_among(STOCK, false, &[1.0, 10.0])
        .or_else(|| first_among(STOCK_PER_HA, true, &[1.0, 10.0]))
        .or_else(|| first_among(LIVE_STOCK_PER_HA, true, &[1.0]))
}

/// The same name may hold the whole stock or that of a hectare, in cubic metres or in tens of them.
/// This takes the first reading that gives a plausible stock per hectare. A figure that does not
/// grow with the area is read per hectare.
fn guess_unit(
    layer: &InputLayer,
    column: usize,
    is_named_per_ha: bool,
    scales: &[f64],
) -> Option<VolumeGuess> {
    let field = layer.table.fields[column].name.clone();
    let amounts = NumberColumn::new(&layer.table, column).all()?;
    let stocked = amounts
        .iter()
        .zip(&layer.shapes)
        .map(|(amount, shape)| (amount.unwrap_or(0.0), shape.area_m2() / 1e4))
        .filter(|(amount, _)| *amount > 0.0);
    let with_area: Vec<_> = stocked
        .clone()
        .filter(|(_, area_ha)| *area_ha > 0.0)
        .collect();
    if with_area.is_empty() {
        // Without areas only a whole stock is of use, and its unit cannot be checked.
        if is_named_per_ha || stocked.count() == 0 {
            return None;
        }
        return Some(VolumeGuess {
            field,
            is_per_ha: false,
            scale: 1.0,
            median_m3_per_ha: None,
        });
    }
    let densities = |is_per_ha: bool| {
        with_area
            .iter()
            .map(move |&(amount, area_ha)| if is_per_ha { amount } else { amount / area_ha })
    };
    let median_density = |is_per_ha| median(densities(is_per_ha).collect()).unwrap_or(1.0);
    // Under the right reading, the stock per hectare varies less from stand to stand.
    let scatter = |is_per_ha| {
        let median = median_density(is_per_ha);
        densities(is_per_ha)
            .map(|density| (density / median).ln().abs())
            .sum::<f64>()
    };
    let is_named_whole = ["VYD", "ВЫД", "TOT"]
        .iter()
        .any(|part| field.to_uppercase().contains(part));
    // The name goes before the scatter. Where neither tells, both readings are tried.
    let per_ha_readings: &[bool] = if is_named_per_ha {
        &[true]
    } else if is_named_whole {
        &[false]
    } else if scatter(true) < CLEARLY_LESS * scatter(false) {
        &[true]
    } else if scatter(false) < CLEARLY_LESS * scatter(true) {
        &[false]
    } else {
        &[false, true]
    };
    let (is_per_ha, scale) = scales
        .iter()
        .flat_map(|&scale| {
            per_ha_readings
                .iter()
                .map(move |&is_per_ha| (is_per_ha, scale))
        })
        .find(|&(is_per_ha, scale)| {
            PLAUSIBLE_M3_PER_HA.contains(&(median_density(is_per_ha) * scale))
        })
        .unwrap_or((per_ha_readings[0], 1.0));
    Some(VolumeGuess {
        field,
        is_per_ha,
        scale,
        median_m3_per_ha: Some(median_density(is_per_ha) * scale),
    })
}
