//! As much of an editor as the tests need. It counts positions on its own, in UTF-16.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

use crate::folder::{Folder, from_json, list};

pub struct Client {
    pub folder: Folder,
    pub server: Child,
    /// The notifications and requests that the server has sent, and that no test has taken yet.
    pub inbox: Vec<Value>,
    messages: Receiver<Value>,
    /// The version and the text of each open file, by its name.
    buffers: HashMap<String, (i32, String)>,
    count: i32,
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

impl Client {
    pub fn uninitialized(folder: Folder) -> Self {
        let mut command = folder.command(&["lsp"]);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut server = command.spawn().unwrap();
        let (mut output, (sender, messages)) =
            (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0
                && output.read_line(&mut header).unwrap() > 0
            {
                let length =
                    header.strip_prefix("Content-Length: ").unwrap().strip_suffix("\r\n\r\n");
                let mut body = String::new();
                (&mut output)
                    .take(length.unwrap().parse().unwrap())
                    .read_to_string(&mut body)
                    .unwrap();
                _ = sender.send(from_json(&body));
                header.clear();
            }
        });
        Self { folder, server, inbox: Vec::new(), messages, buffers: HashMap::new(), count: 0 }
    }

    pub fn with(folder: Folder, capabilities: Value) -> Self {
        let mut client = Self::uninitialized(folder);
        client.request(
            "initialize",
            json!({ "capabilities": capabilities, "rootUri": client.uri("") }),
        );
        client.notify("initialized", json!({}));
        client
    }

    pub fn new() -> Self {
        Self::with(
            Folder::new(),
            json!({ "workspace": { "workspaceEdit": { "documentChanges": true } } }),
        )
    }

    pub fn uri(&self, name: &str) -> String {
        let escaped = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            true => char::from(byte).to_string(),
            false => format!("%{byte:02X}"),
        };
        let path = self.folder.path(name).display().to_string().replace('\\', "/");
        format!("file:///{}", String::from_iter(path.trim_start_matches('/').bytes().map(escaped)))
    }

    fn name(&self, uri: &Value) -> String {
        let name = uri.as_str().unwrap().strip_prefix(&self.uri("")).unwrap();
        let mut parts = name.split('%');
        let mut bytes = Vec::from(parts.next().unwrap());
        for part in parts {
            bytes.push(u8::from_str_radix(&part[..2], 16).unwrap());
            bytes.extend(part[2..].bytes());
        }
        String::from_utf8(bytes).unwrap()
    }

    pub fn write(&mut self, bytes: impl AsRef<[u8]>) {
        self.server.stdin.as_ref().unwrap().write_all(bytes.as_ref()).unwrap();
    }

    pub fn send(&mut self, message: impl ToString) {
        let text = message.to_string();
        self.write(format!("Content-Length: {}\r\n\r\n{text}", text.len()));
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }));
    }

    /// The first message that `is_wanted`. The limit only keeps a broken server from hanging a test.
    #[track_caller]
    pub fn take(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.inbox.iter().position(&is_wanted) {
                return self.inbox.remove(index);
            }
            match self.messages.recv_timeout(Duration::from_secs(300)) {
                Ok(message) => self.inbox.push(message),
                Err(cause) => panic!("{cause}, after {:#?}", self.inbox),
            }
        }
    }

    #[track_caller]
    pub fn response(&mut self, method: &str, params: Value) -> Value {
        self.count += 1;
        let id = self.count;
        self.send(json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }));
        self.take(|message| message["id"] == id && message["method"].is_null())
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let response = self.response(method, params);
        response.get("result").unwrap_or_else(|| panic!("{response}")).clone()
    }

    /// Opens a file, or replaces its text. Returns parameters that suit any request at the cursor.
    pub fn edit(&mut self, name: &str, marked: &str) -> Value {
        let (uri, text) = (self.uri(name), marked.replace('‸', ""));
        let version = self.buffers.get(name).map_or(1, |old| old.0 + 1);
        if self.buffers.insert(name.to_owned(), (version, text.clone())).is_none() {
            let document =
                json!({ "uri": uri, "languageId": "llg", "version": version, "text": text });
            self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        } else {
            let document = json!({ "uri": uri, "version": version });
            let change = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
            self.notify("textDocument/didChange", change);
        }
        let before = marked.split('‸').next().unwrap();
        let character = before.rsplit('\n').next().unwrap().encode_utf16().count();
        json!({
            "textDocument": { "uri": uri },
            "position": { "line": before.matches('\n').count(), "character": character },
            "options": { "tabSize": 4, "insertSpaces": true },
        })
    }

    /// Edits `g.llg`, and makes a request at the cursor.
    #[track_caller]
    pub fn ask(&mut self, method: &str, marked: &str) -> Value {
        let place = self.edit("g.llg", marked);
        self.request(&format!("textDocument/{method}"), place)
    }

    #[track_caller]
    pub fn references(&mut self, mut place: Value) -> Vec<String> {
        place["context"] = json!({ "includeDeclaration": true });
        let found = self.request("textDocument/references", place);
        self.places(&found)
    }

    /// Makes the edits of a rename, or gives the reason for its refusal.
    pub fn rename(&mut self, mut place: Value, name: &str) -> Result<(), String> {
        place["newName"] = name.into();
        let response = self.response("textDocument/rename", place);
        match response["error"]["message"].as_str() {
            Some(reason) => return Err(reason.to_owned()),
            None => self.apply(&response["result"]),
        }
        Ok(())
    }

    /// The next diagnostics for the present text of a file.
    #[track_caller]
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        let (uri, version) = (self.uri(name), json!(self.buffers.get(name).map(|it| it.0)));
        let news = self.take(|it| it["params"]["uri"] == uri && it["params"]["version"] == version);
        list(&news["params"]["diagnostics"]).to_vec()
    }

    #[track_caller]
    pub fn codes(&mut self, name: &str) -> Vec<String> {
        self.diagnostics(name)
            .iter()
            .map(|it| it["code"].as_str().unwrap_or("none").to_owned())
            .collect()
    }

    /// Applies the one quick fix of the next diagnostic of a file, and returns its title.
    #[track_caller]
    pub fn fix(&mut self, name: &str) -> String {
        let diagnostic = self.diagnostics(name).swap_remove(0);
        let context = json!({ "diagnostics": [diagnostic] });
        let place = json!({ "textDocument": { "uri": self.uri(name) }, "range": diagnostic["range"], "context": context });
        let actions = self.request("textDocument/codeAction", place);
        assert_eq!(list(&actions).len(), 1, "{diagnostic:#}\n{actions:#}");
        self.apply(&actions[0]["edit"]);
        actions[0]["title"].as_str().unwrap().to_owned()
    }

    pub fn text(&self, name: &str) -> String {
        self.buffers.get(name).map_or_else(|| self.folder.read(name), |buffer| buffer.1.clone())
    }

    pub fn apply(&mut self, edit: &Value) {
        for (uri, edits) in edit["changes"].as_object().into_iter().flatten() {
            self.apply_to(&self.name(&json!(uri)), edits);
        }
        for change in edit["documentChanges"].as_array().into_iter().flatten() {
            let name = self.name(&change["textDocument"]["uri"]);
            assert_eq!(
                change["textDocument"]["version"],
                json!(self.buffers.get(&name).map(|it| it.0))
            );
            self.apply_to(&name, &change["edits"]);
        }
    }

    pub fn apply_to(&mut self, name: &str, edits: &Value) {
        let (old, mut edits) = (self.text(name), list(edits).to_vec());
        let mut new = old.clone();
        edits.sort_by_key(|edit| span(&old, &edit["range"]).start);
        for edit in edits.iter().rev() {
            new.replace_range(span(&old, &edit["range"]), edit["newText"].as_str().unwrap());
        }
        self.edit(name, &new);
    }

    /// Each location as `file:line:text`, with lines from 1.
    pub fn places(&self, locations: &Value) -> Vec<String> {
        let place = |location: &Value| {
            let (name, range) = (self.name(&location["uri"]), &location["range"]);
            let (text, line) = (self.text(&name), range["start"]["line"].as_u64().unwrap() + 1);
            format!("{name}:{line}:{}", &text[span(&text, range)])
        };
        locations.as_array().into_iter().flatten().map(place).collect()
    }
}

pub fn span(text: &str, range: &Value) -> std::ops::Range<usize> {
    let offset = |position: &Value| {
        let [line, character] =
            ["line", "character"].map(|key| position[key].as_u64().unwrap() as usize);
        let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
        let units = Vec::from_iter(text[start..].encode_utf16().take(character));
        start + String::from_utf16(&units).unwrap().len()
    };
    offset(&range["start"])..offset(&range["end"])
}
