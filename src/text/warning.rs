//! A warning is what the planner should know about a run that goes on. Each has its words in
//! `locales/*/warnings.ftl`.

use super::message::{Amount, messages};

messages! {
    pub enum Warning {
        // Reading
        Placeholders { prices: String },
        DefaultWidths { widths: String },
        GradeInPerMille { key: String, typed: f64, meant: f64 },
        EmptyShapes { file: String, count: usize },
        ShapesRepaired { file: String, count: usize },
        RiversTwice { file: String, count: usize },
        FieldInBoth { file: String, name: String },
        FeaturesUnmatched { file: String, table: String, count: usize, few: String },
        RowsUnmatched { file: String, table: String, count: usize, few: String },
        KeysRepeated { table: String, count: usize },
        KeysShared { file: String, count: usize },
        LinksToItself { file: String, count: usize },
        NumbersRepeated { file: String, count: usize, few: String },
        StandsTwice { file: String, count: usize, few: String },
        OutlinesRepeated { file: String, count: usize, few: String },
        EmptyVolumes { file: String, count: usize },
        ImplausibleStock { median: Amount, key: String, field: String, scale: f64 },

        // Coordinates and rasters
        AxesSwapped { file: String },
        TakenForMetres { file: String },
        CrsAssumed { file: String, crs: String, key: String },
        LengthsOff { percent: Amount },
        OutputStretched { crs: String, percent: Amount },
        NoDatumShift { file: String, is_krasovsky: bool, keys: String, crs: String },
        TilesDiffer { file: String, other: String, by: Amount, is_height: bool },
        ZeroFill { file: String, is_dropped: bool },
        PartlyCovered { file: String, count: usize },

        // The plan
        RequiredUnreached { count: usize, few: String },
        SummerShort { stage: usize, hauled_m3: Amount, wanted_m3: Amount },
        StraightRoads,
        IdleLines { km: Amount },
        FixedRoadsIdle { km: Amount },
        LimitsBroken { count: usize },
    }
}
