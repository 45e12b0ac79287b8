// Starts `sayso lsp` for models in either language. The grammars work without it.
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

async function activate() {
  const settings = vscode.workspace.getConfiguration("sayso");
  const command = settings.get("path");
  client = new LanguageClient("sayso", "Sayso", { command, args: ["lsp"] }, {
    documentSelector: ["sayso", "spdl"].map((language) => ({ scheme: "file", language })),
    initializationOptions: { sessions: settings.get("sessions"), timeout: settings.get("timeout") },
    synchronize: { configurationSection: "sayso" },
  });
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(
      `Could not start "${command} lsp". Install Sayso with its extra [lsp], or set sayso.path and reload the window.`,
    );
  }
}

function deactivate() {
  return client?.isRunning() ? client.stop() : undefined;
}

module.exports = { activate, deactivate };
