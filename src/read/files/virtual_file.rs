//! Reads the bytes of a file through GDAL's virtual file system, so that it may lie in an archive.

use std::ffi::CString;
use std::path::Path;

use crate::read::files;

pub struct VirtualFile {
    handle: *mut gdal_sys::VSILFILE,
    pub size: u64,
}

impl VirtualFile {
    /// Returns `None` if the file cannot be opened.
    pub fn open(path: &Path) -> Option<Self> {
        // A pipe would make the read hang.
        if path.exists() && !path.is_file() {
            return None;
        }
        let name = CString::new(path.to_str()?).ok()?;
        const SEEK_END: i32 = 2;
        // SAFETY: the handle is used only if it is not null, and is closed once, on drop.
        unsafe {
            let handle = gdal_sys::VSIFOpenL(name.as_ptr(), c"rb".as_ptr());
            if handle.is_null() {
                return None;
            }
            gdal_sys::VSIFSeekL(handle, 0, SEEK_END);
            let size = gdal_sys::VSIFTellL(handle);
            Some(Self { handle, size })
        }
    }

    /// Opens the file of the same name with another extension. On disk the extension may be in any
    /// letter case, and in an archive it may be all lower or all upper case.
    pub fn beside(path: &Path, extension: &str) -> Option<Self> {
        let named = |extension: &str| path.with_extension(extension);
        let on_disk = files::find_ignoring_case(&named(extension));
        let mut paths = on_disk
            .into_iter()
            .chain([named(extension), named(&extension.to_uppercase())]);
        paths.find_map(|path| Self::open(&path))
    }

    /// Opens a member of a zip archive, whatever extension the archive has.
    pub fn in_zip(zip: &Path, member: &str) -> Option<Self> {
        Self::open(format!("{}{{{}}}/{member}", files::ZIP_PREFIX, zip.display()).as_ref())
    }

    /// Returns `count` bytes from the offset `from`, or fewer where the file ends.
    pub fn read(&self, from: u64, count: u64) -> Vec<u8> {
        let mut bytes = vec![0u8; count.min(self.size.saturating_sub(from)) as usize];
        // SAFETY: the handle is live, and the buffer has room for what is asked.
        let read_count = unsafe {
            gdal_sys::VSIFSeekL(self.handle, from, 0);
            gdal_sys::VSIFReadL(bytes.as_mut_ptr().cast(), 1, bytes.len(), self.handle)
        };
        bytes.truncate(read_count);
        bytes
    }

    /// Reads an unsigned integer with its lowest byte first. It is 0 beyond the end of the file.
    pub fn little_endian(&self, from: u64, count: u64) -> u64 {
        integer_of(self.read(from, count).into_iter().rev())
    }

    /// Reads an unsigned integer with its highest byte first. It is 0 beyond the end of the file.
    pub fn big_endian(&self, from: u64, count: u64) -> u64 {
        integer_of(self.read(from, count).into_iter())
    }
}

fn integer_of(highest_first: impl Iterator<Item = u8>) -> u64 {
    highest_first.fold(0, |number, byte| number << 8 | u64::from(byte))
}

impl Drop for VirtualFile {
    fn drop(&mut self) {
        // SAFETY: the handle is live, and nothing else holds it.
        unsafe { gdal_sys::VSIFCloseL(self.handle) };
    }
}
