//! This module tells clap how the library's enums are spelt as values of flags.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::methods::{Effort, Method};
use crate::text::Language;
use crate::write::Output;

impl ValueEnum for Effort {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Quick, Self::Normal, Self::Thorough]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.code()))
    }
}

impl ValueEnum for Method {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.code()))
    }
}

impl ValueEnum for Language {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.code()))
    }
}

impl ValueEnum for Output {
    fn value_variants<'a>() -> &'a [Self] {
        &[
            Self::Gpkg,
            Self::Geojson,
            Self::Qgis,
            Self::Report,
            Self::Tables,
            Self::Catalogue,
            Self::Gpx,
            Self::Kml,
            Self::Dxf,
            Self::Summary,
            Self::All,
        ]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let named = PossibleValue::new;
        Some(match self {
            Self::Gpkg => named("gpkg").aliases(["plan.gpkg", "geopackage"]),
            Self::Geojson => named("geojson"),
            Self::Qgis => named("qgis").aliases(["qgs", "plan.qgs"]),
            Self::Report => named("report").aliases(["html", "report.html"]),
            Self::Tables => named("tables").aliases(["xlsx", "tables.xlsx"]),
            Self::Catalogue => named("catalogue").aliases(["catalog", "catalogue.xlsx"]),
            Self::Gpx => named("gpx").alias("roads.gpx"),
            Self::Kml => named("kml").alias("roads.kml"),
            Self::Dxf => named("dxf").alias("roads.dxf"),
            Self::All => named("all"),
            Self::Summary => named("summary").aliases(["json", "summary.json"]),
        })
    }
}
