// Runs the grammar through VS Code's own tokenizer, beside its grammar for Rust.

const assert = require("node:assert");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const read = (...parts) => fs.readFileSync(path.join(__dirname, "..", ...parts), "utf8");
const files = { "source.llg": "llg.tmLanguage.json", "source.rust": "node_modules/tm-grammars/grammars/rust.json" };
const engine = fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"));
const grammar = new textmate.Registry({
  onigLib: oniguruma.loadWASM(engine).then(() => oniguruma),
  loadGrammar: async (scope) => JSON.parse(read(files[scope])),
}).loadGrammar("source.llg");

// For each line, its tokens and how many scopes are open at its end.
async function tokenize(text) {
  const [loaded, lines] = [await grammar, []];
  let state = textmate.INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = loaded.tokenizeLine(line, state);
    const named = tokens.map((it) => [line.slice(it.startIndex, it.endIndex), it.scopes.join(" ")]);
    lines.push({ line, tokens: named, depth: ruleStack.depth });
    state = ruleStack;
  }
  return lines;
}

for (const [text, word, scope] of [
  ["pub(crate) grammar g<'a>(names: &'a [u8; 2]);", "u8", "embedded.line.rust"],
  ["use std::{fmt, io};", "use", "keyword.other.llg"],
  ['include "tokens.llg";', "include", "keyword.other.llg"],
  ['#[tree(typed)] pub file = "a";', "file", "entity.name.function"],
  ["list<T, const F> -> Box<dyn Fn() -> u8> = T;", "list", "entity.name.function"],
  ["s -> Box<dyn Iterator<Item = [u8; 2]>> = a:t;", "a", "variable.parameter.llg"],
  ['s = a => { if x { "}" } else { fn f() {} } } | B;', "else", "keyword.control.rust"],
  ['s = a => { if x { "}" } else { fn f() {} } } | B;', "B", "variable.other.constant.llg"],
  ["s = a =>? @at\n{ let b = '}'; } | r#do;", "let", "embedded.block.rust"],
  ["s = v:do { 1 } ids(&ty) error;", "error", "keyword.control.llg"],
  ['token A = r#"["//]"# until "x" -> push(text);', "text", "entity.name.namespace"],
  ["skip '\"' /* a /* b */ c */ | \"//\";", " c ", "comment.block"],
  ['mode m { include main except "a"; skip " "; }', "except", "keyword.other.llg"],
  ['precedence e { left "}"; right A; }', "right", "keyword.other.llg"],
  ["extern tokens T { N(n: u8) = T::N { n }; }", "T", "embedded.line.rust"],
  ['skip "a" -> pop, enter(m);', "enter", "keyword.control.llg"],
  ["token = skip;", "token", "entity.name.function"],
]) {
  test(`${word} is ${scope} in ${text}`, async () => {
    const lines = await tokenize(text);
    const found = lines.flatMap((line) => line.tokens).find(([token]) => token === word);
    assert.ok(found?.[1].includes(scope), JSON.stringify(lines));
    assert.equal(lines.at(-1).depth, 1);
  });
}

test("no scope runs past the end of a declaration in the examples", async () => {
  for (const name of ["json", "lua", "python", "toml"]) {
    const lines = await tokenize(read("../../examples", name, "src", `${name}.llg`));
    const open = lines.find(({ line, depth }) => line === "" && depth > 1);
    assert.equal(open, undefined, `${name}.llg, line ${lines.indexOf(open) + 1}`);
  }
});
