// Starts `ll-gen lsp` for grammar files. Highlighting works without it.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

async function start() {
  const command = vscode.workspace.getConfiguration("ll-gen").get("path");
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "llg" }));
  client = new LanguageClient("ll-gen", "ll-gen", { command, args: ["lsp"] }, { documentSelector });
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(
      `Cannot start "${command} lsp". Install ll-gen-cli, or set ll-gen.path.`,
    );
  }
}

async function stop() {
  if (client?.isRunning()) {
    await client.stop();
  }
}

exports.activate = (context) => {
  const restart = (change) => change.affectsConfiguration("ll-gen.path") && stop().then(start);
  context.subscriptions.push(vscode.workspace.onDidChangeConfiguration(restart));
  return start();
};

exports.deactivate = stop;
