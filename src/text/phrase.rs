//! Every other text with a place in a sentence or on the terminal.

use super::message::{Amount, messages};

messages! {
    pub enum Phrase {
        // Places
        AtLine { number: usize },
        AtRow { number: usize },
        AtFeature { number: usize },
        AtColumnNumber { number: usize },
        AtNodeRow { number: usize, node: String },
        AtNamedRow { name: String },
        AtColumn { name: String },
        AtField { name: String },
        AtJoinedField { name: String, file: String },
        MoreRows { count: usize },

        // What a key takes
        Verbatim { text: String },
        Either { one: String, other: String },
        AnyText,
        AnyNames,
        AnyFlag,
        AnyAmount,
        AnyPositive,
        AnyNumberBetween { least: f64, most: f64 },
        AnyWholeNumber { least: f64, most: f64 },
        AnyTable { key: String },
        AnyTables { key: String },
        AnyPoints,
        AnyCrs,
        AnyValue,
        AnyMap,
        AnyLiteral,
        AnyJoinKeys,
        AnyComposition,
        AnySpecies,
        Give { expected: Box<Phrase> },
        NameTheFile,
        NameTheField,
        NameTheStock,
        NameTheNodeField,
        NameTheLandings,
        NameTheRates,
        NameThePrice,

        // Why a file or a shape cannot be used
        SaidByOthers { text: String },
        NoRoomOnDisk,
        NoPermission,
        NotFound,
        NotAnOrdinaryFile,
        CutShort,
        CompanionMissing { extension: String },
        RowsAndShapesDiffer { shapes: usize, extension: String, rows: usize },
        BrokenZip,
        NotText,
        NotTransformable,
        PixelsTooSmall,
        BadCoordinate,
        BeyondRepair,
        NestedTooDeep { most: usize },
        Nothing,

        // Coordinates
        AboutKm { km: f64 },
        Far,
        LayerSeemsSwapped { key: String },
        StandsSeemSwapped,
        StandsAreNear { x: f64, y: f64, crs: Box<Phrase>, key: String },
        LocalMetres,
        CrsIsStated,
        CrsOfStands,
        CrsOfDem,
        CrsIsUtm,

        // Why a stand is left
        HasNoShape,
        HasNoTimber,
        DrawnTwice { row: usize },
        PartsLeft { count: usize, all: usize, reason: Box<Phrase> },
        CrowdedOut,
        LargerThanStage { volume_m3: Amount, allowed_m3: Amount },
        PriceUnderCost { price: Amount, cost: Amount },
        NeverPays,
        RoadTooDear { road_km: Amount, haul_km: Amount, needed: Amount, price: Amount },
        HaulTooDear { haul_km: Amount, needed: Amount, price: Amount },
        OnlyInSummer { needed: Amount, price: Amount },
        OnlyInWinter { needed: Amount, price: Amount },
        TooSteep { limit: f64, grade: usize },
        ClimbTooSteep { limit: f64, needed: usize },
        TooDeep { limit: f64, needed: usize },
        SideTooSteep { limit: f64, needed: usize },
        TooRugged { limit: f64, depth_m: f64 },
        ClassTooSteep,
        InNoGo,
        InNoCut,
        InWater,
        BehindNoGo,
        OnNoData { has_dem: bool },
        BehindNoData { has_dem: bool },
        NoRoomToTurn { radius_m: f64, limit: f64, cell_m: f64 },
        NoChainOfLinks,
        NoStraightRoad,
        NoRoadInReach { skid_m: f64 },

        // A finished run
        FlowInStage { stage: String },
        CountCut { count: usize },
        CountPartlyCut { count: usize },
        CountUnprofitable { count: usize },
        CountUnreachable { count: usize },
        CountOverAllowableCut { count: usize },
        CountNoTimber { count: usize },
        CountProtected { count: usize },
        CountViolations { count: usize, kind: String },
        FilesAreIn { folder: String, files: String },
        EditedFileKept { file: String },
        StudyHeading { vertices: usize, edges: usize },
        StudyAgrees,
        ComparisonIsIn { file: String },
        DemoWritten { project: String, out: String },
        StepTook { seconds: Amount, step: String },
        Interrupted,
        ErrorLine { text: String },
        WarningLine { text: String },

        // check
        SourceSize { size: String },
        SourceLayer { layer: String },
        SourceCrs { crs: String },
        SourceEncoding { encoding: String },
        SourceFields { fields: String },
        StandTotals { count: usize, with_timber: usize, required: usize, area_ha: Amount, volume_m3: Amount, by_stage: String },
        LinkTotals { nodes: usize, links: usize },
        LoadTotal { count: usize, protected_m3: Amount },
        SeasonTotals { winter_m3: Amount, summer_m3: Amount, any_m3: Amount },
        SummerDemandTotal { wanted_m3: Amount },
        SummerDemandCosts { wanted_m3: Amount, cost: String },
        SummerDemandIsFree { wanted_m3: Amount },
        GridTotals { crs: String, reason: Box<Phrase>, cols: usize, rows: usize, cell_m: f64 },
        IsPlaceholder,
        NothingStopsAPlan,

        // init
        ProjectHeading,
        OnLanguage,
        StandsFound { count: usize, encoding: String, crs: Box<Phrase> },
        MeasuredIn { crs: String },
        NoCrsFound,
        GuessQuarter { field: String },
        GuessNumber { field: String },
        GuessArea { field: String },
        GuessStock { field: String, is_per_ha: bool, is_in_tens: bool },
        MedianStock { median: Amount },
        GuessPrice { field: String },
        GuessHarvestCost { field: String },
        GuessStage { field: String },
        GuessComposition { fields: String },
        GuessAge { field: String, setting: String },
        SpeciesFound { codes: String },
        GuessLayer { layer: String, key: String },
        FillInLayer { key: String, layers: String },
        FillInVolume { fields: String },
        FillInLandings,
        NoLandingGiven,
        NoDemGiven,
        OnJoin,
        OnPrice,
        OnStage,
        OnWhere,
        OnRoadClass,
        OnRestore,
        OnCrossing,
        OnBridge,
        OnFactor,
        OnBuffer,
        OnDefaults,
        OnCell,
        OnGrade,
        OnRadius,
        OnClimb,
        OnDepth,
        OnDepthCost,
        OnSideSlope,
        OnBench,
        OnSkidLimit,
        OnSkidRate,
        OnYears,
        OnDiscount,
        OnFirstYear,
        OnAllowableCut,
        OnClasses,
        OnWinterClasses,
        OnWinterCost,
        OnSummerDemand,
        OnYearlyLot,
        OnIce,
        OnIcePerMetre,
        OnWinterFactor,
        OnSeason,
        GuessWetness { field: String, codes: String },
        ProjectWritten { file: String },

        // Wrong usage
        UnknownArgument { argument: String },
        UnknownCommand { command: String },
        ValueMissing { argument: String },
        ValueWrong { value: String, argument: String },
        ArgumentsMissing { arguments: String },
        ArgumentRepeated { argument: String },
        WrongUsage,
        DidYouMean { nearest: String },
        PossibleValues { values: String },
        DefaultValue { value: String },
        SeeHelp,
    }
}

impl Phrase {
    /// A name or a value, which is the same in every language.
    pub fn verbatim(text: impl ToString) -> Self {
        Self::Verbatim {
            text: text.to_string(),
        }
    }

    /// The words of GDAL or of another library, which has only English, on one line.
    pub fn of_library(text: impl ToString) -> Self {
        let text = text.to_string();
        Self::SaidByOthers {
            text: text.split_whitespace().collect::<Vec<_>>().join(" "),
        }
    }
}

impl From<std::io::Error> for Phrase {
    fn from(error: std::io::Error) -> Self {
        use std::io::ErrorKind;
        match error.kind() {
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
                Self::NoRoomOnDisk
            }
            ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => Self::NoPermission,
            ErrorKind::NotFound => Self::NotFound,
            _ => Self::of_library(error),
        }
    }
}
