//! Bytes in a file or in memory that any number of readers share.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::sync::Arc;

/// How much of what has to be copied before it can be read, or written, may stay in memory.
pub(crate) const MAX_SPOOLED_IN_MEMORY: u64 = 32 << 20;

/// A zip directory is read in hundreds of pieces below this size, each of which would be a call to the system.
const SMALL_READ: usize = 256;
const BLOCK: usize = 2048;

/// A reader whose clones each have a position of their own.
///
/// A file stays open, so its content is still there after a save has replaced it.
#[derive(Clone)]
pub(crate) struct Source {
    content: Arc<Content>,
    size: u64,
    position: u64,
    /// The bytes of a file from the latest small read on, and where they begin.
    block: Option<(u64, Arc<[u8]>)>,
}

enum Content {
    File(SharedFile),
    Memory(Vec<u8>),
}

/// A file that several threads read at once, each at a position of its own.
#[cfg(unix)]
struct SharedFile(File);

#[cfg(unix)]
impl SharedFile {
    fn new(file: File) -> Self {
        Self(file)
    }

    fn read_at(&self, buffer: &mut [u8], position: u64) -> io::Result<usize> {
        std::os::unix::fs::FileExt::read_at(&self.0, buffer, position)
    }
}

#[cfg(not(unix))]
struct SharedFile(std::sync::Mutex<File>);

#[cfg(not(unix))]
impl SharedFile {
    fn new(file: File) -> Self {
        Self(file.into())
    }

    fn read_at(&self, buffer: &mut [u8], position: u64) -> io::Result<usize> {
        let mut file = self.0.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        file.seek(SeekFrom::Start(position))?;
        file.read(buffer)
    }
}

impl Source {
    pub(crate) fn from_file(file: File) -> io::Result<Self> {
        let size = file.metadata()?.len();
        Ok(Self {
            content: Arc::new(Content::File(SharedFile::new(file))),
            size,
            position: 0,
            block: None,
        })
    }

    pub(crate) fn from_bytes(bytes: Vec<u8>) -> Self {
        Self {
            size: bytes.len() as u64,
            content: Arc::new(Content::Memory(bytes)),
            position: 0,
            block: None,
        }
    }

    /// Takes in a stream that cannot seek. What exceeds `memory` goes to a nameless temporary file.
    pub(crate) fn spool(mut stream: impl Read, memory: u64) -> io::Result<Self> {
        let mut head = Vec::new();
        if (stream.by_ref().take(memory).read_to_end(&mut head)? as u64) < memory {
            return Ok(Self::from_bytes(head));
        }
        let mut file = tempfile::tempfile()?;
        io::copy(&mut head.as_slice().chain(stream), &mut file)?;
        Self::from_file(file)
    }

    pub(crate) fn size(&self) -> u64 {
        self.size
    }

    /// The first `count` bytes, or all of a shorter source.
    pub(crate) fn head(&self, count: u64) -> io::Result<Vec<u8>> {
        let mut head = Vec::new();
        self.reader().take(count).read_to_end(&mut head)?;
        Ok(head)
    }

    /// Whether it starts with a zip member, with the end of an empty archive, or as a split one.
    pub(crate) fn is_zip(&self) -> io::Result<bool> {
        Ok(matches!(&self.head(4)?[..], b"PK\x03\x04" | b"PK\x05\x06" | b"PK\x07\x08"))
    }

    /// What the block has from the position on.
    fn rest_of_block(&self) -> &[u8] {
        let rest = self.block.as_ref().and_then(|(start, bytes)| {
            bytes.get(usize::try_from(self.position.checked_sub(*start)?).ok()?..)
        });
        rest.unwrap_or_default()
    }

    /// A reader from the first byte.
    pub(crate) fn reader(&self) -> Self {
        Self { position: 0, block: None, ..self.clone() }
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.size.saturating_sub(self.position);
        let wanted = left.min(buffer.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        let buffer = &mut buffer[..wanted];
        let count = match &*self.content {
            Content::Memory(bytes) => (&bytes[self.position as usize..]).read(buffer)?,
            Content::File(file) if wanted >= SMALL_READ => file.read_at(buffer, self.position)?,
            Content::File(file) => {
                if self.rest_of_block().len() < wanted {
                    let mut bytes = [0; BLOCK];
                    let count = file.read_at(&mut bytes, self.position)?;
                    self.block = Some((self.position, bytes[..count].into()));
                }
                self.rest_of_block().read(buffer)?
            }
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for Source {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(offset) => self.size.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spooling_keeps_every_byte_wherever_it_puts_them() {
        for memory in [0, 3, 6, 7] {
            let source = Source::spool(&b"abcdef"[..], memory).unwrap();
            assert_eq!(io::read_to_string(source).unwrap(), "abcdef");
        }
    }

    #[test]
    fn reads_of_any_size_at_any_place_give_the_bytes_of_the_file() {
        let bytes: Vec<u8> = (0..3 * BLOCK).map(|at| (at % 251) as u8).collect();
        let mut source = Source::spool(&bytes[..], 0).unwrap();
        for start in [5, 0, BLOCK - 9, BLOCK - 1, 7, 3 * BLOCK - 40, 3 * BLOCK] {
            source.seek(SeekFrom::Start(start as u64)).unwrap();
            let mut read = Vec::new();
            for length in [1, 30, SMALL_READ - 1, SMALL_READ, 46, 3 * BLOCK] {
                source.by_ref().take(length as u64).read_to_end(&mut read).unwrap();
            }
            assert!(read == bytes[start..], "from {start}");
        }
    }
}
