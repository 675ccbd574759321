//! The life cycle, and messages that break the protocol.

use serde_json::{Value, json};

use super::client::Client;
use crate::folder::Folder;

fn code(client: &mut Client, method: &str, params: Value) -> Value {
    client.response(method, params)["error"]["code"].take()
}

#[test]
fn requests_are_served_only_between_initialize_and_shutdown() {
    let mut client = Client::uninitialized(Folder::new());
    let place = client.edit("early.llg", "grammar g;");
    assert_eq!(code(&mut client, "textDocument/hover", place.clone()), -32002);
    assert_eq!(code(&mut client, "initialize", json!(7)), -32602);
    assert_eq!(
        client.request("initialize", json!({ "capabilities": {} }))["serverInfo"]["name"],
        "ll-gen"
    );
    assert_eq!(code(&mut client, "initialize", json!({ "capabilities": {} })), -32600);
    assert_eq!(code(&mut client, "textDocument/hover", place.clone()), -32602);
    assert_eq!(client.request("shutdown", Value::Null), Value::Null);
    assert_eq!(code(&mut client, "textDocument/hover", place), -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.server.wait().unwrap().code(), Some(0));
    assert_eq!(client.inbox, [""; 0]);
}

#[test]
fn leaving_without_shutdown_exits_with_1() {
    let mut client = Client::new();
    client.send(json!({ "jsonrpc": "2.0", "method": "exit" }));
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
    let mut client = Client::new();
    client.write("Content-Length: 100\r\n\r\n{");
    drop(client.server.stdin.take());
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}

#[test]
fn the_message_after_a_malformed_one_is_answered() {
    let mut client = Client::new();
    let place = client.edit("g.llg", "grammar g; pub s = ‸s;");
    let framed = |body: &str| format!("Content-Length: {}\r\n\r\n{body}", body.len()).into_bytes();
    let messages: [(Vec<u8>, i32); 13] = [
        (framed("{\"id\": 1,"), -32700),
        (framed(""), -32700),
        (framed(&"[".repeat(100_000)), -32700),
        (framed("[]"), -32600),
        (framed("[1, \"shutdown\"]"), -32600),
        (framed("{\"method\": 7}"), -32600),
        (framed("{\"id\": {}, \"method\": \"shutdown\"}"), -32600),
        (b"Content-Length: 2\r\n\r\n\xFF\xFE".into(), -32700),
        (b"Content-Length: 2\r\n\r\n{\"too\": \"long\"}".into(), -32700),
        (b"Content-Length: 40\r\n\r\n{}".into(), -32700),
        (b"Content-Length: many\r\n\r\n{}".into(), -32700),
        (b"Content-Length: 99999999999999\r\n\r\n{}".into(), -32700),
        (b"Content-Type: text\r\n\r\n{}".into(), -32700),
    ];
    for (bytes, code) in messages {
        client.write(&bytes);
        let found = client.request("textDocument/definition", place.clone());
        assert_eq!(client.places(&found), ["g.llg:1:s"]);
        let errors = Vec::from_iter(client.inbox.drain(..).filter(|it| it["method"].is_null()));
        assert!(!errors.is_empty(), "{}", String::from_utf8_lossy(&bytes));
        assert!(
            errors.iter().all(|it| it["error"]["code"] == code && it["id"].is_null()),
            "{errors:?}"
        );
    }
}

#[test]
fn bad_methods_and_parameters_change_nothing() {
    let mut client = Client::new();
    let mut place = client.edit("g.llg", "grammar g; pub s = s");
    assert_eq!(code(&mut client, "textDocument/nothing", json!({})), -32601);
    assert_eq!(code(&mut client, "$/nothing", json!({})), -32601);
    let absent = json!({ "textDocument": { "uri": client.uri("absent.llg"), "version": 2 }, "contentChanges": [{ "text": "" }] });
    for params in [Value::Null, json!([1]), json!({ "textDocument": { "uri": 1 } }), absent] {
        assert_eq!(code(&mut client, "textDocument/hover", params.clone()), -32602);
        for method in [
            "textDocument/didOpen",
            "textDocument/didChange",
            "textDocument/didClose",
            "$/cancelRequest",
            "nothing",
        ] {
            client.notify(method, params.clone());
        }
    }
    place["position"] = json!({ "line": u32::MAX, "character": u32::MAX });
    let found = client.request("textDocument/definition", place);
    assert_eq!(client.places(&found), ["g.llg:1:s"]);
}
