// The server, driven by the libraries that VS Code's client is made of. They also judge its positions.

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath, pathToFileURL } from "node:url";

import lsp from "vscode-languageserver-protocol/node";
import { TextDocument } from "vscode-languageserver-textdocument";

import { binary, project, scratch } from "./support.js";

const ABLE = {
  workspace: { applyEdit: true, workspaceEdit: { documentChanges: true } },
  window: { showDocument: { support: true } },
  textDocument: {
    hover: { contentFormat: ["markdown", "plaintext"] },
    publishDiagnostics: { relatedInformation: true, versionSupport: true },
    codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix", "source"] } } },
    rename: { prepareSupport: true },
  },
};

async function start(context, capabilities = ABLE) {
  const place = scratch(context);
  const child = spawn(binary, ["lsp"], { env: place.env, stdio: ["pipe", "pipe", "inherit"] });
  const connection = lsp.createProtocolConnection(new lsp.StreamMessageReader(child.stdout), new lsp.StreamMessageWriter(child.stdin));
  context.after(() => {
    connection.dispose();
    child.kill();
  });
  connection.listen();
  const offered = (await connection.sendRequest(lsp.InitializeRequest.type, { processId: null, rootUri: null, capabilities })).capabilities;
  await connection.sendNotification(lsp.InitializedNotification.type, {});

  /** Sends a notification, and gives the diagnostics that follow. */
  async function notify(kind, params) {
    const published = new Promise((resolve) => connection.onNotification(lsp.PublishDiagnosticsNotification.type, resolve));
    await connection.sendNotification(kind.type, params);
    return published;
  }

  async function open(uri, text, languageId = "") {
    const published = await notify(lsp.DidOpenTextDocumentNotification, { textDocument: { uri, languageId, version: 1, text } });
    const document = TextDocument.create(uri, languageId, 1, text);
    const range = { start: document.positionAt(0), end: document.positionAt(text.length) };
    const ask = (kind, params = {}) => connection.sendRequest(kind.type, { textDocument: { uri }, ...params });
    return {
      document, published, range, ask,
      at: (kind, part, params) => ask(kind, { position: document.positionAt(text.indexOf(part)), ...params }),
      actions: (only, within = range) => ask(lsp.CodeActionRequest, { range: within, context: { diagnostics: [], only } }),
    };
  }

  const execute = ({ command, arguments: given }, ...token) => connection.sendRequest(lsp.ExecuteCommandRequest.type, { command, arguments: given }, ...token);
  const next = (kind, result) => new Promise((resolve) => connection.onRequest(kind.type, (params) => (resolve(params), result)));
  return { ...place, child, connection, offered, notify, open, execute, next };
}

/** Whether the page at `uri` is what the command makes of this text, with these flags. */
function isRendering(uri, path, text, ...flags) {
  writeFileSync(path, text);
  const { stdout } = spawnSync(binary, ["render", path, "--format", "html", "-o", "-", ...flags], { maxBuffer: 1 << 30 });
  return stdout.equals(readFileSync(fileURLToPath(uri)));
}

const edited = (document, edit) => TextDocument.applyEdits(document, edit.documentChanges[0].edits);

for (const [name, end] of Object.entries({ LF: "\n", CRLF: "\r\n", CR: "\r" })) {
  test(`inlay hints have each line's stack, with ${name}`, async (context) => {
    const lines = ["n @12 |a b| // 𐐀", "", "@while $b @do", "  $a $b @mod", "  $b ->a ->b", "@end '𐐀'", "@if $"];
    const { document, range, ask } = await (await start(context)).open("untitled:1", lines.join(end), "flow");
    const hints = await ask(lsp.InlayHintRequest, { range });
    assert.ok(hints.every(lsp.InlayHint.is));
    const stacks = { 0: "[a b=12]", 2: "[a b]", 3: "[a b number]", 4: "[a b]", 5: "[a b '𐐀']", 6: "[a b]" };
    const wanted = Object.entries(stacks).map(([line, label]) => [{ line: Number(line), character: lines[line].length }, label]);
    assert.deepEqual(hints.map(({ position, label }) => [position, label]), wanted);
    const part = { start: { line: 3, character: 0 }, end: document.positionAt(document.offsetAt({ line: 4, character: 2 })) };
    assert.deepEqual(await ask(lsp.InlayHintRequest, { range: part }), [hints[2]]);
  });

  test(`edits land in their places after a byte-order mark and wide characters, with ${name}`, async (context) => {
    const { open } = await start(context);
    const text = ["\ufeff'𐐀' |a| 10 N", "'π𐐀' ->a", "$a W"].join(end);
    const { document, published, at, actions } = await open("untitled:a.flow", text);
    assert.deepEqual(published.diagnostics.map(({ range }) => document.getText(range)), ["10"]);
    assert.equal(edited(document, (await actions(["quickfix"]))[0].edit), text.replace("10", "@10"));
    assert.equal(document.getText(await at(lsp.PrepareRenameRequest, "->a")), "a");
    assert.equal(edited(document, await at(lsp.RenameRequest, "$a", { newName: "text" })), text.replaceAll("a", "text"));

    const placed = await open("untitled:a.pen", `# 𐐀${end}:1<`);
    assert.match(edited(placed.document, (await placed.actions(["quickfix"]))[0].edit), new RegExp(`^# 𐐀${end}:1<${end}[A-E]+-\\w+:;${end}$`));
  });
}

test("semantic tokens cover the words, a line at a time", async (context) => {
  const { open, offered } = await start(context);
  async function tokens(name, text, kind = lsp.SemanticTokensRequest, params = {}) {
    const { document, ask } = await open(`untitled:${name}`, text);
    const { data } = await ask(kind, params);
    const found = [];
    for (let [index, line, character] = [0, 0, 0]; index < data.length; index += 5) {
      line += data[index];
      character = data[index + 1] + (data[index] ? 0 : character);
      const range = { start: { line, character }, end: { line, character: character + data[index + 2] } };
      found.push(`${offered.semanticTokensProvider.legend.tokenTypes[data[index + 3]]} ${document.getText(range)}`);
    }
    return found;
  }
  const types = new Set(Object.values(lsp.SemanticTokenTypes));
  assert.ok(offered.semanticTokensProvider.legend.tokenTypes.every((type) => types.has(type)));
  const text = "'𐐀\r\n\r\nb' |a| @if @mod+\r\n@12 N // c";
  const all = ["string '𐐀", "string b'", "variable |a|", "keyword @if", "macro @mod", "operator +", "number @12", "function N", "comment // c"];
  assert.deepEqual(await tokens("a.flow", text), all);
  const range = { start: { line: 3, character: 0 }, end: { line: 3, character: 5 } };
  assert.deepEqual(await tokens("a.flow", text, lsp.SemanticTokensRangeRequest, { range }), all.slice(6, 8));
  assert.deepEqual(await tokens("a.pen", "-e:π;"), ["namespace -e:", "number π", "keyword ;"]);
  assert.deepEqual(await tokens("a.l", "axiom: F"), ["keyword axiom", "string F"]);
  assert.deepEqual(await tokens("a.riv", "╵─ x"), ["keyword ╵", "number ─", "comment x"]);
  assert.deepEqual(await tokens("a.lua", "p = [[ $th h:._ ]]"), ["keyword $th", "string h:._"]);
});

test("each example has the findings of `penrose check`", async (context) => {
  const { open } = await start(context);
  const names = readdirSync(project("examples"), { recursive: true }).filter((name) => /\.(flow|pen|l|riv|rill|pat)$/.test(name));
  assert.ok(names.length > 20);
  const count = (path) => spawnSync(binary, ["check", path], { encoding: "utf8" }).stderr.match(/^\S.*: (error|warning|hint): /gm)?.length ?? 0;
  for (const path of names.map((name) => project(`examples/${name}`))) {
    const { published } = await open(pathToFileURL(path).href, readFileSync(path, "utf8"));
    assert.equal(published.diagnostics.length, count(path), `${path}: ${published.diagnostics[0]?.message}`);
  }
});

test("diagnostics follow changes, have their notes, and go when the text is closed", async (context) => {
  const { open, notify } = await start(context);
  const uri = "untitled:a.flow";
  const { document, published } = await open(uri, "1 |a| ~\r$a");
  const [{ severity, message, relatedInformation }] = published.diagnostics;
  assert.deepEqual([published.version, severity], [1, lsp.DiagnosticSeverity.Error]);
  assert.match(message, /^the name `a` has ended\nhelp: /);
  assert.equal(document.getText(relatedInformation[0].location.range), "~");

  const change = (version, ...contentChanges) => notify(lsp.DidChangeTextDocumentNotification, { textDocument: { uri, version }, contentChanges });
  assert.deepEqual(await change(2, { text: "'𐐀' W\r1 N" }), { uri, version: 2, diagnostics: [] });
  const insertion = (line, character, text) => ({ range: { start: { line, character }, end: { line, character } }, text });
  const { diagnostics } = await change(3, insertion(0, 6, ";"), insertion(1, 0, "\n  "));
  assert.deepEqual(diagnostics.map(({ range }) => range.start), [{ line: 1, character: 2 }]);
  assert.deepEqual(await notify(lsp.DidCloseTextDocumentNotification, { textDocument: { uri } }), { uri, diagnostics: [] });
});

test("a document is known by any spelling of its address, and is named in the client's own", async (context) => {
  const { open, connection, path } = await start(context);
  const definition = (uri) => connection.sendRequest(lsp.DefinitionRequest.type, { textDocument: { uri }, position: { line: 0, character: 7 } });
  const uri = "file:///c%3A/my%20work/%C3%A9.FLOW";
  assert.equal((await open(uri, "1 |a| $a")).published.uri, uri);
  assert.equal((await definition("file:///C:/my%20work/%c3%a9.FLOW"))[0].uri, uri);

  writeFileSync(path("closed #1.flow"), "1 |b| $b");
  assert.equal((await definition(pathToFileURL(path("closed #1.flow")).href))[0].range.start.character, 3);
  assert.equal(await definition(pathToFileURL(path("missing.flow")).href), null);
  assert.equal(await definition("file:///a.txt"), null);
});

test("hover keeps a user's text as text, and completion does not spring up after a glyph", async (context) => {
  const { open } = await start(context);
  const { at } = await open("untitled:a.flow", "@def @m '\n```\n<b>' @end @m ");
  assert.match((await at(lsp.HoverRequest, "@m ")).contents.value, /^````text\n@def @m '\n```\n<b>' @end\n.*\n````$/s);

  const triggered = { context: { triggerKind: lsp.CompletionTriggerKind.TriggerCharacter, triggerCharacter: ">" } };
  assert.deepEqual(await (await open("untitled:a.pen", ":1>;")).at(lsp.CompletionRequest, ";", triggered), []);
  const flow = await open("untitled:b.flow", "0 |sum| 1 ->;");
  const [{ textEdit }] = await flow.at(lsp.CompletionRequest, ";", triggered);
  assert.equal(TextDocument.applyEdits(flow.document, [textEdit]), "0 |sum| 1 ->sum;");
});

test("references leave out the definition if asked to", async (context) => {
  const { at } = await (await start(context)).open("untitled:a.flow", "@m @def @m 1 @end @m");
  const columns = async (includeDeclaration) => (await at(lsp.ReferencesRequest, "@m", { context: { includeDeclaration } })).map(({ range }) => range.start.character);
  assert.deepEqual([await columns(true), await columns(false)], [[1, 9, 19], [1, 19]]);
});

test("a client without capabilities gets only the oldest forms", async (context) => {
  const { open, offered, execute, path } = await start(context, {});
  assert.equal(offered.renameProvider, true);
  const { published, at, actions } = await open("untitled:a.flow", "1 |a| ~ $a");
  assert.equal(published.version, undefined);
  assert.equal(published.diagnostics[0].relatedInformation, undefined);
  assert.match(published.diagnostics[0].message, /\nline 1: it ended here/);
  assert.deepEqual((await at(lsp.HoverRequest, "~")).contents, { kind: "plaintext", value: "drop the top\nbefore: [a=1]\nafter:  []" });
  assert.deepEqual(Object.keys(await at(lsp.RenameRequest, "a", { newName: "b" })), ["changes"]);
  await assert.rejects(execute((await actions())[0]), { code: lsp.LSPErrorCodes.RequestFailed, message: /a.flow:1:9: error: the name/ });

  const commands = await (await open("untitled:b.flow", "10 N")).actions();
  assert.ok(commands.length === 1 && lsp.Command.is(commands[0]));
  await execute(commands[0]);
  for (let tries = 0; !existsSync(path("opened.html")); tries++) {
    assert.ok(tries < 3000, "no browser was started");
    await setTimeout(10);
  }
});

test("a client that takes only commands gets its fix by a command, unless the text has changed", async (context) => {
  const { open, execute, next, notify } = await start(context, { workspace: { applyEdit: true } });
  const { document, actions } = await open("untitled:a.pat", "1 slep");
  const [fix] = await actions();
  assert.ok(lsp.Command.is(fix));
  const applied = next(lsp.ApplyWorkspaceEditRequest, { applied: true });
  await execute(fix);
  assert.equal(TextDocument.applyEdits(document, (await applied).edit.changes[document.uri]), "1 sleep");
  await notify(lsp.DidChangeTextDocumentNotification, { textDocument: { uri: document.uri, version: 2 }, contentChanges: [{ text: "" }] });
  await assert.rejects(execute(fix), { code: lsp.LSPErrorCodes.ContentModified });
});

test("the picture has the input beside the file, is private, and goes with the server", async (context) => {
  const { open, execute, next, connection, child, path } = await start(context);
  writeFileSync(path("a b.in"), "123456");
  const { actions } = await open(pathToFileURL(path("a b.flow")).href, "n 2* N");
  const shown = next(lsp.ShowDocumentRequest, { success: true });
  await execute((await actions(["source"]))[0].command);
  const { uri, external } = await shown;
  const page = fileURLToPath(uri);
  assert.ok(external && isRendering(uri, path("a b.flow"), "n 2* N", "--input", "123456"));
  assert.equal(statSync(dirname(page)).mode & 0o077, 0);

  await connection.sendRequest(lsp.ShutdownRequest.type);
  const ended = once(child, "exit");
  await connection.sendNotification(lsp.ExitNotification.type);
  assert.deepEqual([(await ended)[0], readdirSync(path("tmp")), existsSync(path("opened.html"))], [0, [], false]);
});

test("the picture is gone once the editor may kill the server, and after a signal", async (context) => {
  for (const ending of ["shutdown", "SIGTERM", "SIGHUP", "SIGINT"]) {
    const { open, execute, next, connection, child, path } = await start(context);
    next(lsp.ShowDocumentRequest, { success: true });
    await open("untitled:a.flow", "1 N");
    assert.ok(existsSync(fileURLToPath(await execute({ command: "penrose.openPicture" }))));
    if (ending === "shutdown") await connection.sendRequest(lsp.ShutdownRequest.type);
    else await Promise.all([once(child, "exit"), child.kill(ending)]);
    assert.deepEqual(readdirSync(path("tmp")), [], ending);
  }
});

test("in a level the picture is of the pattern at the cursor, and other Lua is left alone", async (context) => {
  const { open, execute, connection, path } = await start(context);
  const told = new Promise((resolve) => connection.onNotification(lsp.ShowMessageNotification.type, resolve));
  connection.onRequest(lsp.ShowDocumentRequest.type, () => ({ success: false }));
  const { actions, document } = await open("untitled:a.lua", "a = [[ 0 $th h:._ ]]\nb = [[ 0 $th h:._ 1 sleep 3 $th h:._ ]]");
  const on = (line, character) => actions(undefined, lsp.Range.create(line, character, line, character));
  assert.deepEqual(await on(0, 0), []);
  for (const line of [0, 1]) {
    const page = await execute((await on(line, 9))[0].command);
    assert.ok(isRendering(page, path("a.lua"), document.getText(), "--pattern", String(line + 1)));
  }
  assert.match((await told).message, /^The picture of `a.lua` is at .*picture-1.html$/);
  assert.deepEqual((await open("untitled:b.lua", "print([[hello]])")).published.diagnostics, []);
});

test("an endless program is checked and drawn within limits", async (context) => {
  const { open, execute, next, path } = await start(context);
  const [{ severity, message }] = (await open("untitled:a.pat", "1 while 1 end")).published.diagnostics;
  assert.equal(severity, lsp.DiagnosticSeverity.Hint);
  assert.match(message, /limit of 100,000 steps/);
  next(lsp.ShowDocumentRequest, { success: true });
  const [{ command }] = await (await open("untitled:a.flow", "@loop @end")).actions(["source"]);
  assert.ok(isRendering(await execute(command), path("a.flow"), "@loop @end", "--max-steps", "2000000"));
});

test("nothing waits for a layout, and a picture can be cancelled", async (context) => {
  const { open, execute, connection } = await start(context);
  const { actions, at } = await open("untitled:a.flow", "n @if 1 N @else 2 N @end\n".repeat(5000));
  const [{ command }] = await actions(["source"]);
  const source = new lsp.CancellationTokenSource();
  const cancelled = { code: lsp.LSPErrorCodes.RequestCancelled };
  const refusals = [assert.rejects(execute(command, source.token), cancelled), assert.rejects(execute(command), cancelled)];
  assert.match((await at(lsp.HoverRequest, "n")).contents.value, /read a number/);
  source.cancel();
  await refusals[0];
  await connection.sendRequest(lsp.ShutdownRequest.type);
  await refusals[1];
});

test("a function, its parameters and the names that it shares are symbols", async (context) => {
  const { open } = await start(context);
  const text = "0 |sum|\n@fn @add |n|\n  0 $n @for |i|\n    $sum $i + ->sum\n  @end\n@end\n4 @add $sum N";
  const { document, range, ask, at } = await open("untitled:a.flow", text);
  const renamed = async (part, newName) => edited(document, await at(lsp.RenameRequest, part, { newName }));
  assert.equal(await renamed("@add $", "count"), text.replaceAll("@add", "@count"));
  assert.equal(await renamed("->sum", "total"), text.replaceAll("sum", "total"));
  assert.equal(await renamed("$n", "last"), text.replace("|n|", "|last|").replace("$n", "$last"));
  await assert.rejects(renamed("$n", "sum"), /is taken/);
  assert.deepEqual((await at(lsp.DefinitionRequest, "@add $")).map((found) => found.range.start), [{ line: 1, character: 5 }]);
  assert.match((await at(lsp.HoverRequest, "@add $")).contents.value, /@fn @add \|n\|/);
  assert.deepEqual((await ask(lsp.InlayHintRequest, { range })).map(({ label }) => label), ["[sum=0]", "[n]", "[n i]", "[n i]", "[n]", "[n]", "[sum]"]);
});
