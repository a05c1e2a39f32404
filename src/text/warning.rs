//! A warning is what the planner should know about a run that goes on. Each has its words in
//! `locales/*/warnings.ftl`.

use fluent_bundle::FluentValue;

use super::catalogue;
use super::language::Language;
use super::message::{Amount, Message, id_of, messages};

messages! {
    pub enum Warning {
        // Reading
        Placeholders { prices: String },
        DefaultWidths { widths: String },
        GradeInPerMille { key: String, typed: f64, meant: f64 },
        SlopeLimitsWithoutDem,
        SkiddingReplaced { keys: String },
        MachineNeverUsed { name: String, earlier: String },
        MuchTooSteep { share_pct: Amount, volume_m3: Amount, limit: f64 },
        SpeciesOfNoGroup { codes: String },
        SpeciesNotListed { codes: String },
        EmptyShapes { file: String, count: usize },
        ShapesRepaired { file: String, count: usize },
        RiversTwice { file: String, count: usize },
        TrackJumps { file: String, count: usize, longest_m: Amount },
        OsmFeaturesLeftOut { file: String, key: String, count: usize },
        FoldersTogether { file: String, key: String, folders: String },
        FieldInBoth { file: String, name: String },
        FeaturesUnmatched { file: String, table: String, count: usize, few: String },
        RowsUnmatched { file: String, table: String, count: usize, few: String },
        KeysRepeated { table: String, count: usize },
        SummedRowsRepeated { file: String, count: usize, few: String },
        SummedRowsEmpty { file: String, count: usize, few: String },
        KeysShared { file: String, count: usize },
        KeysFilledDown { file: String, count: usize, few: String },
        LookAlikeKeys { file: String, count: usize, few: String },
        ColumnNumbers { file: String, row: usize },
        TotalsLeftOut { file: String, count: usize, few: String },
        LikelyTotals { file: String, key: String, count: usize, few: String },
        VolumeInEachRow { file: String, key: String, count: usize, few: String },
        BlanksFiltered { key: String, field: String, count: usize },
        StrayWordsFiltered { key: String, field: String, count: usize, few: String },
        LinksToItself { file: String, count: usize },
        RemarksLeftOut { file: String, few: String },
        DeadEndNodes { file: String, count: usize, few: String },
        NumbersRepeated { file: String, count: usize, few: String },
        RowsAsNumbers { file: String, count: usize },
        StandsTwice { file: String, count: usize, few: String },
        OutlinesRepeated { file: String, count: usize, few: String },
        StandsOverlap { file: String, count: usize, few: String, area_ha: Amount },
        SecondStoreys { file: String, count: usize },
        EmptyVolumes { file: String, count: usize },
        WordsForNoVolume { file: String, count: usize, few: String },
        ImplausibleStock { median: Amount, key: String, field: String, scale: f64 },
        OutstandingStocks { file: String, count: usize, few: String, percent: Amount },
        StockPerHectare { heading: String },
        StockInMultiples { heading: String, key: String, field: String },

        // Coordinates and rasters
        AxesSwapped { file: String },
        TakenForMetres { file: String },
        CrsAssumed { file: String, crs: String, key: String },
        LengthsOff { percent: Amount },
        OutputStretched { crs: String, percent: Amount },
        NoDatumShift { file: String, is_krasovsky: bool, keys: String, crs: String },
        TilesDiffer { file: String, other: String, by: Amount, is_height: bool },
        MayBePicture { file: String },
        UndeclaredFill { file: String, value: String, is_dropped: bool },
        VoidsFilled { file: String },
        PartlyCovered { file: String, count: usize },
        FarLandings { file: String, count: usize, few: String },

        // The plan
        RequiredUnreached { count: usize, few: String },
        StandsMayPay { count: usize, few: String },
        ClearingInLeftOut { count: usize, few: String },
        ClearingInUnread { count: usize, few: String },
        SummerShort { stage: usize, hauled_m3: Amount, wanted_m3: Amount },
        StraightRoads,
        LargeOpening { area_ha: Amount, usual_ha: f64 },
        TimberInRecentCuts { count: usize, volume_m3: Amount },
        IdleLines { km: Amount },
        FixedRoadsIdle { km: Amount },
        LimitsBroken { count: usize },
    }
}

impl Warning {
    /// The fields of these names hold the path of a file.
    const FILE_FIELDS: [&str; 3] = ["file", "table", "other"];

    /// Puts the warning into words, with each of its files named as `name_of` has it.
    pub fn say_with_files(&self, language: Language, name_of: impl Fn(&str) -> String) -> String {
        let mut arguments = self.arguments(language);
        for field in Self::FILE_FIELDS {
            if let Some(FluentValue::String(file)) = arguments.get(field) {
                arguments.set(field, name_of(file));
            }
        }
        catalogue::format(language, &id_of(self.name()), None, &arguments)
    }
}
