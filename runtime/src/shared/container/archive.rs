//! Reads one zip archive, which may lie inside another.

use std::io::{self, Cursor, Read};
use std::sync::Arc;

use self_cell::{MutBorrow, self_cell};
use zip::read::{ZipFile, ZipFileEntry};
use zip::result::{ZipError, ZipResult};
use zip::{AesMode, CompressionMethod, HasZipMetadata, ZipArchive, ZipReadOptions};

use super::error::ContainerError;
use super::{code_pages, names};
use crate::shared::error::ErrorKind;
use crate::shared::source::Source;

/// How many members a password is tried on. With more than one, damage is not blamed on it.
const PROBES: usize = 3;
/// The most bytes that are kept of the member which has proved a key.
const LARGEST_KEPT: u64 = 64 << 10;

/// A member's position, and all its bytes.
type KeptMember = (usize, Arc<[u8]>);

/// A file as its archive or folder lists it.
pub(crate) struct ListedFile {
    pub(crate) index: usize,
    pub(crate) name: String,
    pub(crate) size: u64,
}

#[derive(Clone, Copy)]
pub(crate) enum Encryption {
    ZipCrypto,
    Aes(AesMode),
}

#[derive(Clone)]
pub(crate) struct Archive {
    zip: ZipArchive<Source>,
    zip_crypto_key: Option<Vec<u8>>,
    aes_key: Option<Vec<u8>>,
    /// The member that has proved the key of AES. Opening it again would take a thousand rounds of hashing.
    kept: Option<KeptMember>,
}

impl Archive {
    /// Reads the directory. Encrypted members need [`Self::unlock`] too.
    pub(crate) fn open(source: &Source) -> Result<Self, ContainerError> {
        let mut zip = ZipArchive::new(source.reader()).map_err(|error| match error {
            ZipError::InvalidArchive(_) => ContainerError::damaged("its directory cannot be read"),
            other => other.into(),
        })?;
        // What remains of an archive that was cut off can end in the directory of a nested one.
        if zip.offset() > 4 {
            return Err(ContainerError::damaged("its directory does not match its content"));
        }
        if zip.has_duplicate_names() {
            let message = "the zip archive holds two files of the same name";
            return Err(ContainerError::new(ErrorKind::Damaged, message));
        }
        if zip.has_overlapping_files()? {
            return Err(ContainerError::damaged("its files overlap"));
        }
        Ok(Self { zip, zip_crypto_key: None, aes_key: None, kept: None })
    }

    /// The members that are not folders.
    pub(crate) fn list(&self) -> Result<Vec<ListedFile>, ContainerError> {
        let mut files = Vec::new();
        for index in 0..self.zip.len() {
            let member = self.zip.by_index_data(index)?;
            let stored = member.name()?;
            let name = names::normalize(&stored)?;
            if !name.is_empty() && !stored.ends_with(['/', '\\']) {
                check_compression(&member).map_err(|error| error.in_entry(&name))?;
                files.push(ListedFile { index, name, size: member.size() });
            }
        }
        Ok(files)
    }

    /// Finds the key of each encryption method in use. This inflates, so check the sizes first.
    ///
    /// `aes_keys` gives the keys to try for AES, since a format may derive its own from the password.
    pub(crate) fn unlock(
        &mut self,
        files: &[ListedFile],
        password: Option<&str>,
        aes_keys: impl FnOnce(&str) -> Vec<Vec<u8>>,
    ) -> Result<(), ContainerError> {
        // Small files are quick to try, but tiny ones prove little.
        let mut files: Vec<_> = files.iter().collect();
        files.sort_by_key(|file| (file.size == 0, file.size < 16, file.size));
        let (mut zip_crypto, mut aes) = (Vec::new(), Vec::new());
        for file in files {
            match encryption(&self.zip.by_index_data(file.index)?) {
                Some(Encryption::Aes(_)) => aes.push(file.index),
                Some(Encryption::ZipCrypto) if file.size > 0 || zip_crypto.is_empty() => {
                    zip_crypto.push(file.index);
                }
                _ => {}
            }
        }
        if zip_crypto.is_empty() && aes.is_empty() {
            return Ok(());
        }
        let password = password.filter(|password| !password.is_empty()).ok_or_else(|| {
            let message = "the project is protected, and no password was given";
            ContainerError::new(ErrorKind::PasswordMissing, message)
        })?;
        if !aes.is_empty() {
            let (key, kept) = self.find_key(&aes, aes_keys(password))?;
            (self.aes_key, self.kept) = (Some(key), kept);
        }
        if !zip_crypto.is_empty() {
            let keys = code_pages::zip_crypto_keys(password);
            self.zip_crypto_key = Some(self.find_key(&zip_crypto, keys)?.0);
        }
        Ok(())
    }

    /// Gives the key, and the member that has proved it if that is small.
    fn find_key(
        &self,
        members: &[usize],
        keys: Vec<Vec<u8>>,
    ) -> Result<(Vec<u8>, Option<KeptMember>), ContainerError> {
        for key in keys {
            for &index in members.iter().take(PROBES) {
                let mut head = Vec::new();
                if self.decrypts(index, &key, &mut head)? {
                    let is_whole = (head.len() as u64) < LARGEST_KEPT;
                    return Ok((key, is_whole.then(|| (index, head.into()))));
                }
            }
        }
        Err(ContainerError::new(ErrorKind::PasswordWrong, "the password is wrong"))
    }

    /// A check value lets one wrong key in 256 through (AES: in 65,536), so this reads to the end.
    fn decrypts(
        &self,
        index: usize,
        key: &[u8],
        head: &mut Vec<u8>,
    ) -> Result<bool, ContainerError> {
        let mut zip = self.zip.clone();
        let mut member = match zip.by_index_decrypt(index, key) {
            Err(ZipError::InvalidPassword) => return Ok(false),
            opened => opened?,
        };
        let start = member.by_ref().take(LARGEST_KEPT).read_to_end(head);
        match start.and_then(|_| io::copy(&mut member, &mut io::sink())) {
            Err(error) if error.raw_os_error().is_some() => Err(error.into()),
            result => Ok(result.is_ok()),
        }
    }

    pub(crate) fn is_encrypted(&self) -> bool {
        self.zip_crypto_key.is_some() || self.aes_key.is_some()
    }

    /// How a member is encrypted, and with which key.
    pub(crate) fn protection(&self, index: usize) -> ZipResult<Option<(Encryption, &[u8])>> {
        let Some(method) = encryption(&self.zip.by_index_data(index)?) else { return Ok(None) };
        let key = match method {
            Encryption::ZipCrypto => &self.zip_crypto_key,
            Encryption::Aes(_) => &self.aes_key,
        };
        Ok(Some((method, key.as_deref().ok_or(ZipError::InvalidPassword)?)))
    }

    /// A handle with a position of its own. The directory is shared, so this is cheap.
    pub(crate) fn handle(&self) -> ZipArchive<Source> {
        self.zip.clone()
    }

    pub(crate) fn read(&self, index: usize) -> Result<Box<dyn Read + Send>, ContainerError> {
        if let Some((_, bytes)) = self.kept.as_ref().filter(|(kept, _)| *kept == index) {
            return Ok(Box::new(Cursor::new(Arc::clone(bytes))));
        }
        let member = self.open_member(index)?;
        Ok(Box::new(MemberReader { member, archive: self.clone(), index, delivered: 0 }))
    }

    /// Reads a member anew, and tells whether it yields more than its declared size.
    ///
    /// The zip crate reports that with the same type and kind as a wrong checksum. The bytes after the first
    /// `skipped` are held in memory, up to one beyond the declared size, where the zip crate stops.
    fn exceeds_declared_size(&self, index: usize, skipped: u64) -> bool {
        let Ok(mut member) = self.open_member(index) else { return false };
        member.with_dependent_mut(|_, member| {
            let mut rest = Vec::new();
            io::copy(&mut member.by_ref().take(skipped), &mut io::sink()).is_ok()
                && member.read_to_end(&mut rest).is_err()
                && skipped + rest.len() as u64 > member.size()
        })
    }

    fn open_member(&self, index: usize) -> Result<OpenMember, ContainerError> {
        let options = ZipReadOptions::new().password(self.protection(index)?.map(|(_, key)| key));
        let member = OpenMember::try_new(MutBorrow::new(self.handle()), |zip| {
            zip.borrow_mut().by_index_with_options(index, options)
        })?;
        Ok(member)
    }
}

fn encryption(member: &ZipFileEntry<'_>) -> Option<Encryption> {
    let aes = member.get_metadata().aes_settings();
    member.encrypted().then(|| aes.map_or(Encryption::ZipCrypto, |(mode, _)| Encryption::Aes(mode)))
}

fn check_compression(member: &ZipFileEntry<'_>) -> Result<(), ContainerError> {
    let name = match member.compression() {
        CompressionMethod::STORE | CompressionMethod::DEFLATE => return Ok(()),
        CompressionMethod::DEFLATE64 => "Deflate64",
        CompressionMethod::BZIP2 => "bzip2",
        CompressionMethod::LZMA => "LZMA",
        CompressionMethod::ZSTD => "Zstandard",
        _ => "an unusual method",
    };
    let message = format!("compression with {name} is not supported; zip it again with Deflate");
    Err(ContainerError::new(ErrorKind::Damaged, message))
}

type BorrowedMember<'a> = ZipFile<'a, Source>;

self_cell!(
    /// The zip crate's reader borrows its archive, so the two travel together.
    struct OpenMember {
        owner: MutBorrow<ZipArchive<Source>>,
        #[not_covariant]
        dependent: BorrowedMember,
    }
);

/// Decrypts and inflates one member, never beyond its declared size.
struct MemberReader {
    member: OpenMember,
    archive: Archive,
    index: usize,
    /// How many bytes have been read.
    delivered: u64,
}

impl Read for MemberReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let outcome = self.member.with_dependent_mut(|_, member| member.read(buffer));
        let count = outcome.map_err(|error| self.explain(error, buffer.len()))?;
        self.delivered += count as u64;
        Ok(count)
    }
}

impl MemberReader {
    /// Says why a read of `wanted` bytes failed.
    fn explain(&self, error: io::Error, wanted: usize) -> ContainerError {
        let declared = self.member.with_dependent(|_, member| member.size());
        let reaches_beyond = self.delivered + wanted as u64 > declared;
        if reaches_beyond && self.archive.exceeds_declared_size(self.index, self.delivered) {
            let message = format!(
                "it inflates past the limit of {declared} bytes that the archive declares for it; \
                 the archive is damaged or forged"
            );
            return ContainerError::new(ErrorKind::Limit, message);
        }
        ZipError::Io(error).into()
    }
}
