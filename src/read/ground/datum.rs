//! Warns of a CRS that names an ellipsoid and no datum, as the `.prj` of a Russian local system
//! (МСК) mostly does.

use super::footprint::Footprint;
use crate::gis::crs::Crs;
use crate::model::Notes;
use crate::text::Warning;

/// This is the shift from Pulkovo 1942 to WGS 84, by GOST R 51794-2008 (EPSG:5044).
const PULKOVO_SHIFT: &str = "23.57,-140.95,-79.8,0,0.35,0.79,-0.22";

/// This gathers the uses of one CRS. They must be mended together, or the layers would come apart.
struct CrsUses<'a> {
    crs: &'a Crs,
    /// These are the keys of the project at which the shift is to be stated.
    keys: Vec<String>,
    /// The warning names this file, or this key where the project states the CRS.
    first_user: &'a str,
}

/// Warns once of each CRS that has no datum shift at the stands, and suggests a definition with
/// one. `layers` has the stands first. `stated` has the systems that the project names, with their
/// keys.
pub fn warn_of_missing_shifts(layers: &[&Footprint], stated: &[(&Crs, &str)], notes: &mut Notes) {
    let Some(stands_centre) = layers[0].centre_in(&Crs::wgs84()) else {
        return;
    };
    let of_layers = layers.iter().filter_map(|layer| {
        let key = format!("{}.crs", layer.key);
        Some((layer.crs.as_ref()?, key, layer.file.as_str()))
    });
    let of_project = stated.iter().map(|&(crs, key)| (crs, key.into(), key));
    let mut systems: Vec<CrsUses> = Vec::new();
    for (crs, key, user) in of_layers.chain(of_project) {
        match systems
            .iter_mut()
            .find(|uses| uses.crs.proj_string() == crs.proj_string())
        {
            Some(uses) => uses.keys.push(key),
            None => systems.push(CrsUses {
                crs,
                keys: vec![key],
                first_user: user,
            }),
        }
    }
    for CrsUses {
        crs,
        keys,
        first_user,
    } in systems
    {
        if crs.has_datum_shift(stands_centre) {
            continue;
        }
        let is_krasovsky = crs.is_on_krasovsky();
        let shift = if is_krasovsky {
            PULKOVO_SHIFT
        } else {
            "dX,dY,dZ"
        };
        notes.warn(Warning::NoDatumShift {
            file: first_user.into(),
            is_krasovsky,
            keys: keys.join(", "),
            crs: format!("{} +towgs84={shift}", crs.proj_string()),
        });
    }
}
