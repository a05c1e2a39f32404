//! This module starts GDAL so that no file can make it reach the network or run a program.
//!
//! A VRT, a GeoJSON link or a path can each name something remote, so it is not enough to check
//! the paths of the project file. The drivers and file systems themselves are taken away.

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::sync::{Mutex, Once, PoisonError};

use gdal::DriverManager;

use crate::text::Phrase;

/// These drivers are kept, and every other one is taken away. NetCDF and HDF are not among them,
/// because their libraries can reach the network without GDAL.
const DRIVERS: &[&str] = &[
    "ESRI Shapefile",
    "GPKG",
    "GeoJSON",
    "GeoJSONSeq",
    "MapInfo File",
    "LIBKML",
    "KML",
    "GPX",
    "OSM",
    "FlatGeobuf",
    "OpenFileGDB",
    "DXF",
    "XLSX",
    "ODS",
    "Memory",
    "MEM",
    "GTiff",
    "VRT",
    "AAIGrid",
    "AIG",
    "EHdr",
    "ENVI",
    "HFA",
    "SRTMHGT",
    "USGSDEM",
    "DTED",
    "SAGA",
    "GSAG",
    "GSBG",
    "GS7BG",
    "XYZ",
    "JPEG",
    "PNG",
    "JP2OpenJPEG",
    "RMF",
    "NWT_GRD",
    "GRASSASCIIGrid",
    "RST",
    "ERS",
    "PCIDSK",
    "PCRaster",
    "ILWIS",
    "RRASTER",
    "BT",
    "HF2",
    "GXF",
    "ZMap",
    "SIGDEM",
];

/// These virtual file systems are kept, and every other one refuses all files.
const LOCAL_FILE_SYSTEMS: &[&str] = &["/vsimem/", "/vsizip/", "/vsigzip/", "/vsitar/"];

/// This is the type of GDAL's `CPLHTTPFetchCallbackFunc`.
type Fetch = unsafe extern "C" fn(
    *const c_char,
    *mut *mut c_char,
    *mut c_void,
    *mut c_void,
    *mut c_void,
    *mut c_void,
    *mut c_void,
) -> *mut c_void;

// From cpl_http.h, which gdal-sys leaves out.
unsafe extern "C" {
    fn CPLHTTPSetFetchCallback(fetch: Fetch, user_data: *mut c_void);
}

/// Answers every HTTP request with a failure.
unsafe extern "C" fn refuse_fetch(
    _url: *const c_char,
    _options: *mut *mut c_char,
    _progress: *mut c_void,
    _progress_data: *mut c_void,
    _write: *mut c_void,
    _write_data: *mut c_void,
    _user_data: *mut c_void,
) -> *mut c_void {
    // SAFETY: a zeroed CPLHTTPResult is a valid empty one, its first field is the status, and it is
    // smaller than this block. GDAL frees it.
    unsafe {
        let result = gdal_sys::CPLCalloc(1, 256);
        result.cast::<c_int>().write(1);
        result
    }
}

unsafe extern "C" fn refuse_open(
    _: *mut c_void,
    _: *const c_char,
    _: *const c_char,
) -> *mut c_void {
    std::ptr::null_mut()
}

unsafe extern "C" fn refuse_stat(
    _: *mut c_void,
    _: *const c_char,
    _: *mut gdal_sys::VSIStatBufL,
    _: c_int,
) -> c_int {
    -1
}

/// Sets GDAL up for the whole process. Calls after the first do nothing.
pub fn start() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        use_bundled_data();
        let options = [
            ("GDAL_DRIVER_PATH", "disable"),
            ("GDAL_PYTHON_DRIVER_PATH", "disable"),
            ("GDAL_VRT_ENABLE_PYTHON", "NO"),
            ("CPL_VSIL_GZIP_WRITE_PROPERTIES", "NO"),
            ("GDAL_FILENAME_IS_UTF8", "YES"),
            ("GDAL_CACHEMAX", "32"),
            ("OGR_SQLITE_SYNCHRONOUS", "OFF"),
            ("OGR_GEOJSON_MAX_OBJ_SIZE", "1000"),
            // The faster index needs rising ids, which a file from an editor does not have.
            ("OSM_USE_CUSTOM_INDEXING", "NO"),
            // The header of a sheet is found by the same rule as that of a text table.
            ("OGR_XLSX_HEADERS", "DISABLE"),
            ("OGR_ODS_HEADERS", "DISABLE"),
        ];
        for (name, value) in options {
            gdal::config::set_config_option(name, value).expect("the options hold no NUL");
        }
        // SAFETY: the handler is GDAL's own, and nothing else uses GDAL yet.
        unsafe { gdal_sys::CPLSetErrorHandler(Some(gdal_sys::CPLQuietErrorHandler)) };
        let unwanted: Vec<_> = DriverManager::all()
            .filter(|driver| !DRIVERS.contains(&driver.short_name().as_str()))
            .collect();
        unwanted.iter().for_each(DriverManager::deregister_driver);
        close_network();
    });
}

/// Points GDAL and PROJ at the folder `lesovoz-data` beside the program, if there is one. A
/// portable copy carries both libraries, and the data that QGIS names in the environment may not
/// fit their versions.
fn use_bundled_data() {
    let beside = std::env::current_exe().map(|program| program.with_file_name("lesovoz-data"));
    let Some(data) = beside.ok().filter(|folder| folder.is_dir()) else {
        return;
    };
    let folder = |name| data.join(name).to_string_lossy().into_owned();
    _ = gdal::config::set_config_option("GDAL_DATA", &folder("gdal"));
    let proj = CString::new(folder("proj")).unwrap_or_default();
    let paths = [proj.as_ptr(), std::ptr::null()];
    // SAFETY: the list ends with null, and both calls copy it.
    unsafe {
        gdal_sys::OSRSetPROJSearchPaths(paths.as_ptr());
        proj_sys::proj_context_set_search_paths(std::ptr::null_mut(), 1, paths.as_ptr());
    }
}

/// Runs work that makes or drops a `Proj`, one thread at a time and with PROJ's network off. Each
/// new `Proj` copies PROJ's default context, and each that is dropped makes that context read
/// `PROJ_NETWORK` and `proj.ini` anew.
pub fn with_proj_offline<T>(work: impl FnOnce() -> T) -> T {
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _guard = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    // SAFETY: null stands for the default context.
    unsafe { proj_sys::proj_context_set_enable_network(std::ptr::null_mut(), 0) };
    work()
}

/// Makes GDAL refuse HTTP requests and remote file systems, and stops PROJ from fetching grids.
fn close_network() {
    // SAFETY: the list is GDAL's and is freed once. Each prefix and its callbacks are leaked on
    // purpose, because GDAL keeps the pointers.
    unsafe {
        CPLHTTPSetFetchCallback(refuse_fetch, std::ptr::null_mut());
        gdal_sys::OSRSetPROJEnableNetwork(0);
        proj_sys::proj_log_level(std::ptr::null_mut(), proj_sys::PJ_LOG_LEVEL_PJ_LOG_NONE);
        let mut prefixes = take_strings(gdal_sys::VSIGetFileSystemsPrefixes());
        // GDAL leaves this spelling out of its list.
        prefixes.push("/vsicurl?".into());
        for prefix in prefixes
            .into_iter()
            .filter(|prefix| !LOCAL_FILE_SYSTEMS.contains(&prefix.as_str()))
        {
            let callbacks = gdal_sys::VSIAllocFilesystemPluginCallbacksStruct();
            (*callbacks).open = Some(refuse_open);
            (*callbacks).stat = Some(refuse_stat);
            gdal_sys::VSIInstallPluginHandler(
                CString::new(prefix).unwrap_or_default().into_raw(),
                callbacks,
            );
        }
    }
}

/// Copies and frees a list of strings.
///
/// # Safety
/// `list` is null, or a GDAL string list that the caller owns.
pub unsafe fn take_strings(list: *mut *mut c_char) -> Vec<String> {
    // SAFETY: as the caller promises.
    unsafe {
        let string_at = |index| {
            CStr::from_ptr(*list.add(index))
                .to_string_lossy()
                .into_owned()
        };
        let strings = (0..gdal_sys::CSLCount(list) as usize)
            .map(string_at)
            .collect();
        gdal_sys::CSLDestroy(list);
        strings
    }
}

/// Returns and clears the failure that GDAL last reported on this thread, as a `GdalError`.
pub fn take_gdal_error() -> Option<gdal::errors::GdalError> {
    take_message().map(|msg| gdal::errors::GdalError::CplError {
        class: gdal_sys::CPLErr::CE_Failure,
        number: 0,
        msg,
    })
}

/// Returns and clears the failure that GDAL last reported on this thread, as a phrase. GDAL reports
/// many failures only in this way.
pub fn take_failure() -> Option<Phrase> {
    take_message().map(Phrase::of_library)
}

fn take_message() -> Option<String> {
    // SAFETY: the message is copied before it is reset.
    unsafe {
        let failed = gdal_sys::CPLGetLastErrorType() >= gdal_sys::CPLErr::CE_Failure;
        let message = failed.then(|| {
            CStr::from_ptr(gdal_sys::CPLGetLastErrorMsg())
                .to_string_lossy()
                .into_owned()
        });
        gdal_sys::CPLErrorReset();
        message
    }
}

/// Returns GDAL's words for an error, without the names of its functions.
pub fn explain(error: &gdal::errors::GdalError) -> Phrase {
    use gdal::errors::GdalError::{CplError, NullPointer};
    match error {
        CplError { msg, .. } | NullPointer { msg, .. } => Phrase::of_library(msg.trim()),
        other => Phrase::of_library(other),
    }
}
