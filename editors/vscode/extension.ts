import { type ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

async function start(): Promise<void> {
  const [command = "stickle", ...args] = workspace
    .getConfiguration("stickle")
    .get<string[]>("command", []);
  // On Windows npm installs a batch file, which only a shell can run.
  const shell = process.platform === "win32" && ["stickle", "npx"].includes(command);
  client = new LanguageClient(
    "stickle",
    "Stickle",
    { command, args: [...args, "lsp", "--stdio"], options: { shell } },
    { documentSelector: [{ language: "stickle" }] },
  );
  try {
    await client.start();
  } catch {
    void window.showErrorMessage(
      `Could not start \`${command}\`. Put Stickle on the PATH, or set stickle.command.`,
    );
  }
}

export async function activate({ subscriptions }: ExtensionContext): Promise<void> {
  subscriptions.push(
    workspace.onDidChangeConfiguration(async (change) => {
      if (!change.affectsConfiguration("stickle.command")) return;
      await deactivate();
      await start();
    }),
  );
  await start();
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) await client.dispose();
}
