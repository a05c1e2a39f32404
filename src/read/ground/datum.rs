//! Warns of systems that name an ellipsoid and no datum, as the `.prj` of a Russian МСК mostly does.

use super::placement::Footprint;
use crate::gis::crs::Crs;
use crate::model::Notes;
use crate::text::Warning;

/// From Pulkovo 1942 to WGS 84, by GOST R 51794-2008 (EPSG:5044).
const PULKOVO_SHIFT: &str = "23.57,-140.95,-79.8,0,0.35,0.79,-0.22";

/// `layers` has the stands first, and `stated` are the systems that the project names, with their keys.
pub fn warn_of_missing_shifts(layers: &[&Footprint], stated: &[(&Crs, &str)], notes: &mut Notes) {
    let Some(place) = layers[0].centre_in(&Crs::wgs84()) else {
        return;
    };
    let of_layers = layers.iter().filter_map(|own| {
        Some((
            own.crs.as_ref()?,
            format!("{}.crs", own.key),
            own.file.as_str(),
        ))
    });
    // All that share a system must be mended together, or they would come apart.
    let mut systems: Vec<(&Crs, Vec<String>, &str)> = Vec::new();
    for (crs, key, file) in of_layers.chain(stated.iter().map(|&(crs, key)| (crs, key.into(), key)))
    {
        match systems
            .iter_mut()
            .find(|own| own.0.proj_string() == crs.proj_string())
        {
            Some((_, keys, _)) => keys.push(key),
            None => systems.push((crs, vec![key], file)),
        }
    }
    for (crs, keys, file) in systems
        .into_iter()
        .filter(|own| !own.0.has_datum_shift(place))
    {
        let is_krasovsky = crs.is_on_krasovsky();
        let shift = if is_krasovsky {
            PULKOVO_SHIFT
        } else {
            "dX,dY,dZ"
        };
        notes.warn(Warning::NoDatumShift {
            file: file.into(),
            is_krasovsky,
            keys: keys.join(", "),
            crs: format!("{} +towgs84={shift}", crs.proj_string()),
        });
    }
}
