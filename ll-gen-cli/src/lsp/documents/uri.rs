//! Between URIs and paths.

use std::collections::HashMap;
use std::fmt::Write;
use std::path::{Component, Path, PathBuf};

use lsp_types::Uri;
use serde_json::Value;

/// A buffer that has no file gets a path that leads nowhere.
pub fn to_path(uri: &Uri) -> PathBuf {
    if !uri.scheme().is_some_and(|scheme| scheme.eq_lowercase("file")) {
        return uri.as_str().replace(['/', '\\'], "|").into();
    }
    let path = uri.path().as_estr().decode().into_string_lossy();
    let host = uri.authority().map(|it| it.as_str()).filter(|it| !matches!(*it, "" | "localhost"));
    match host {
        Some(host) => format!("//{host}{path}").into(),
        None if cfg!(windows) => path.trim_start_matches('/').into(),
        None => path.as_ref().into(),
    }
}

pub fn from_path(path: &Path) -> Uri {
    let mut path = std::path::absolute(path).unwrap_or_default().display().to_string();
    if cfg!(windows) {
        path = path.trim_start_matches(r"\\?\").replace('\\', "/");
        path = path.strip_prefix("//").map_or_else(|| format!("/{path}"), str::to_owned);
    }
    let uri = format!("file://{}", escaped(&path, b"/"));
    uri.parse().expect("all that a URI cannot hold is escaped")
}

/// What all paths to one file have in common, also before it is saved.
pub fn key(path: &Path) -> PathBuf {
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| without_dots(path))
}

/// Editors open `a/../b` as a file apart from `b`. Past a link, the two do differ.
pub fn simplified(path: &Path) -> PathBuf {
    let (simple, key) = (without_dots(path), key(path));
    if self::key(&simple) == key { simple } else { key }
}

fn without_dots(path: &Path) -> PathBuf {
    let mut simple = PathBuf::new();
    for component in path.components() {
        if component != Component::ParentDir || !simple.pop() {
            simple.push(component);
        }
    }
    simple
}

fn escaped(text: &str, kept: &[u8]) -> String {
    let mut escaped = String::new();
    for byte in text.bytes() {
        if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) || kept.contains(&byte) {
            escaped.push(byte.into());
        } else {
            _ = write!(escaped, "%{byte:02X}");
        }
    }
    escaped
}

/// Some editors leave brackets, spaces or letters beyond ASCII in a URI, which lsp-types refuses.
/// These are escaped on the way in, and given back as they came.
#[derive(Default)]
pub struct Spellings(HashMap<String, String>);

impl Spellings {
    pub fn escape(&mut self, message: &mut Value) {
        each_uri(message, &mut |uri| {
            if uri.parse::<Uri>().is_err() {
                let valid = escaped(uri, b"/:%");
                self.0.insert(valid.clone(), std::mem::replace(uri, valid));
            }
        });
    }

    pub fn restore(&self, message: &mut Value) {
        if !self.0.is_empty() {
            each_uri(message, &mut |uri| {
                self.0.get(uri).into_iter().for_each(|it| uri.clone_from(it))
            });
        }
    }
}

fn each_uri(value: &mut Value, change: &mut dyn FnMut(&mut String)) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| each_uri(item, change)),
        Value::Object(members) => {
            for (key, member) in members {
                match (key.as_str(), member) {
                    ("uri" | "rootUri", Value::String(uri)) => change(uri),
                    ("changes", Value::Object(by_uri)) => {
                        for (mut uri, edits) in std::mem::take(by_uri) {
                            change(&mut uri);
                            by_uri.insert(uri, edits);
                        }
                    }
                    (_, member) => each_uri(member, change),
                }
            }
        }
        _ => {}
    }
}
