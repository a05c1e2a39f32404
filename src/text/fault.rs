//! A fault is what stops a command. Each has its words and a remedy in `locales/*/faults.ftl`.

use super::catalogue;
use super::language::Language;
use super::message::{Amount, Message, id_of, messages};
use super::phrase::Phrase;

messages! {
    pub enum Fault {
        // The project file
        NoProjectFile,
        ProjectTooLarge,
        BadSyntax { line: String, detail: String },
        MistypedNumber { typed: String, number: f64 },
        NewerProject { format: String, known: String },
        NewerPlan { format: String, known: String },
        PlanWithoutLayers,
        PlanOfOtherKind,
        FromWithMethod,
        NotAPatch { why: Phrase },
        NoScenarios,
        TooManyScenarios { count: usize, most: usize, runs: Amount },
        ScenarioNamedTwice { name: String },
        ScenarioElsewhere,
        SetWithoutValue,
        SetWithoutKey,
        SetUnknownTable { key: String, name: String },
        SetWithinValue { key: String },
        ToFillIn,
        MissingKey { wanted: Phrase },
        DoesNotFit { value: String, expected: Phrase },
        MisspeltKey { nearest: String },
        UnknownKey { known: String },
        KeyBelongsAtTop,
        KeyBelongsElsewhere { table: String },
        GivenTwice { other: String },
        SeveralFiles,
        NoDestination,
        LinksWithTerrain { key: String },
        FreeFirstClass,
        SkidTooLong { most: f64, cell_m: f64 },
        TooManyClasses { count: usize, most: usize },
        ClassNamedTwice { name: String },
        ClassOutOfOrder,
        OnlyWinterClasses,
        OnlyWinterRoads,
        LastClassLimited,
        PriceWithSpecies,
        SpeciesTwice { other: String },
        SpeciesWithoutComposition,
        SpeciesWithoutRows,
        NeedsKey { needed: String },
        AreaOnMap,
        StageUnderYear,

        // Files
        NoSuchFile { key: String },
        RemotePath { key: String },
        Unreadable { why: Phrase },
        UnknownLayerFormat,
        UnknownEncoding { name: String },
        NoLayer,
        NoSuchLayer { name: String, setting: String, known: String },
        SeveralLayers { count: usize, setting: String, known: String },
        SeveralFolders { setting: String, known: String },
        NotAPlainTable,
        RasterAsLayer { key: String },
        EmptyLayer { key: String },
        NothingOfSubject { key: String },
        TooManyRows { count: usize, most: usize, key: String },
        NotAPlan { why: Phrase },

        // Tables and values
        FilterTooDeep { most: usize },
        BadFilter { key: String, why: Phrase, fields: String },
        EmptyAfterFilter { condition: String, key: String },
        NoFields { name: String, key: String },
        MisspeltField { name: String, key: String, nearest: String, fields: String },
        UnknownField { name: String, key: String, fields: String },
        NeitherFieldNorClass { name: String, key: String, classes: String, fields: String },
        FieldNamedTwice { name: String },
        HeadingOfSeveral { name: String, headings: String },
        RepeatedKey { value: String, name: String, key: String },
        NoRowMatches { file: String, theirs: String, ours: String, key: String },
        RowTooLong { count: usize, width: usize },
        RowCutShort { count: usize, width: usize },
        AmbiguousNumber { text: String, one: f64, other: f64, key: String },
        NotANumber { text: String },
        WordForNumber { text: String, key: String },
        FormulaWithoutResult { text: String },
        NotInMap { text: String, key: String },
        MustBeNumber,
        Negative { key: String, number: f64 },
        TooLarge { key: String, number: String },
        EmptyValue { key: String, field: String },
        NotYesOrNo { text: String },
        NotASeason { text: String },
        NotAYear { key: String, text: String },
        BelowLeast { key: String, number: f64, least: f64 },
        AboveMost { key: String, number: f64, most: f64 },
        SectionNotListed { name: String, known: String },
        TooManySections { most: usize },
        FellingWithoutArea,
        CutWithoutArea,
        UnknownClass { name: String, classes: String },
        NoAreaForStock,
        CodeForStock { code: f64, key: String, field: String },
        UnknownSpecies { code: String },
        NoComposition,
        NoTimberAtAll { key: String },
        NotAStage { stage: f64, most: usize },
        StageAfterLast { stage: f64, count: usize },

        // Link tables
        DrawnOnLinks,
        UnknownNode { name: String },
        NegativeLink { number: f64 },
        LinksInOtherUnit { unit: String },
        EmptyCell,
        NotExistingOrClass { text: String },
        EmptyMatrix,
        RaggedMatrix,
        MatrixTooLarge { count: usize, most: usize },
        StrangeNode { name: String },
        NodeNamedTwice { name: String },
        MatrixNotSquare { name: String },
        AsymmetricMatrix { cell: Phrase, mirror: Phrase },
        LinkWithoutLength,
        LinkOnlyInWinter,

        // Shapes
        NoGeometry,
        BadShape { why: Phrase },
        LandingIsLine,
        RoadIsNotLine,
        FeatureWithoutArea { key: String },
        StrayFeature { km: f64, key: String },
        StrayVertex { x: f64, y: f64, km: f64, key: String },
        FilesAndPoints,

        // Coordinates
        UnknownCrs { text: String },
        NoProjDatabase { folders: String },
        LatitudeFirst { x: f64, y: f64 },
        StandsOutsideCrs { crs: String },
        OutsideOutputCrs { crs: String },
        NotOnEarth,
        NoMapOfLinks,
        CrsNotTrue { crs: String, utm: String },
        StandsWithoutCrs,
        FarFromStands { distance: Phrase, advice: Phrase },
        NoTransformation { key: String },
        OutsideWorkingCrs { key: String },
        FarLanding { km: f64, x: f64, y: f64 },
        FarLandingOffRoad { km: f64, road_m: f64, x: f64, y: f64 },

        // Rasters
        NotGeoreferenced,
        UnknownRasterFormat,
        PointsOffGrid { why: Phrase },
        NoRaster { key: String },
        LayerAsRaster { key: String },
        PictureAsRaster { key: String },
        ShadedRelief,
        TilesDisagree { other: String, by: Amount, is_height: bool },
        HeightsMayBeFeet,
        RasterMissesStands { keys: String },
        NegativeFactor { x: f64, y: f64, value: String },
        TooManyCells { width: Amount, height: Amount, cell_m: f64, millions: usize, most: usize, fitting_m: f64 },

        // Planning
        RadiusTooWide { radius_m: f64, cell_m: f64, fitting_cell_m: f64, fitting_radius_m: f64 },
        TooManyLoads { count: f64, most: usize },
        UnknownTuning { setting: String },
        RequiredOverCut { required_m3: f64, stage: usize, allowed_m3: f64 },
        RequiredCrowdedOut { stand: String, volume_m3: f64, allowed_m3: f64 },
        LandingWithoutData { snap_m: f64 },
        LandingInNoGo { snap_m: f64 },
        TooManyVertices { count: usize, most: usize },
        AlgorithmDisagrees,
        NoThreads { why: Phrase },

        // Writing
        Unwritable { why: Phrase },
        FileExists,
        OutIsFile,
        OutHoldsInput,
        NotOurFile,
        FileIsOpen { log: String },
        FileIsHeld,
        FolderIsBusy,
    }
}

impl Fault {
    /// Returns the key or table of the project that the message speaks of, if it names one.
    pub fn key(&self) -> Option<String> {
        match self.arguments(Language::default()).get("key")? {
            fluent_bundle::FluentValue::String(key) => Some(key.to_string()),
            _ => None,
        }
    }

    /// Says what the user can do about the fault.
    pub fn remedy(&self, language: Language) -> String {
        catalogue::format(
            language,
            &id_of(self.name()),
            Some("remedy"),
            &self.arguments(language),
        )
    }
}
