-- What a user does in Neovim, through Neovim's own commands. `neovim.test.js` runs each case afresh.

local cases = {}

local function wait_for(what, get)
  local value
  assert(vim.wait(30000, function()
    value = get()
    return value
  end, 10), "gave up waiting for " .. what)
  return value
end

local function expect(wanted, get)
  vim.wait(30000, function() return vim.deep_equal(get(), wanted) end, 10)
  assert(vim.deep_equal(get(), wanted), vim.inspect(get()) .. " is not " .. vim.inspect(wanted))
end

local function keys(typed)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(typed, true, false, true), "xt", false)
end

local function lines()
  return vim.api.nvim_buf_get_lines(0, 0, -1, true)
end

local function client_of_buffer()
  local clients = vim.lsp.get_clients and vim.lsp.get_clients({ bufnr = 0 }) or vim.lsp.buf_get_clients(0)
  local _, client = next(clients)
  return client and client.initialized and client
end

local function write(name, content)
  local file = assert(io.open(name, "wb"))
  file:write(content)
  file:close()
end

--- Without `content` the file does not exist. Returns the client.
local function edit(name, content)
  if content then write(name, content) end
  vim.cmd("edit! " .. vim.fn.fnameescape(name))
  return wait_for("the server", client_of_buffer)
end

--- Each as its severity and the text that is underlined.
local function underlined()
  return vim.tbl_map(function(found)
    local line = lines()[found.lnum + 1] or ""
    return vim.diagnostic.severity[found.severity] .. " " .. line:sub(found.col + 1, found.end_col)
  end, vim.diagnostic.get(0))
end

local function stop(client)
  if vim.fn.has("nvim-0.11") == 1 then client:stop() else client.stop() end
end

local function choose_action(title)
  local offered
  vim.ui.select = function(items, _, choose)
    offered = items
    for _, item in ipairs(items) do
      if (item.action or item[2]).title == title then return choose(item) end
    end
    offered = "others: " .. vim.inspect(items)
  end
  vim.lsp.buf.code_action()
  assert(type(wait_for("the actions", function() return offered end)) == "table", offered)
end

function cases.every_language_is_checked_as_it_is_typed_in_a_file_that_is_not_saved()
  for _, case in ipairs({
    { "flow", "1 $a", "ERROR $a" },
    { "pen", ":1x;", "WARN x" },
    { "pr", ":12s;", "WARN s" },
    { "l", "axoim: F", "ERROR axoim" },
    { "riv", "╵╰─", "ERROR ╵" },
    { "rill", "list4[0] += 1", "ERROR list4" },
    { "pat", "1 slep", "ERROR slep" },
  }) do
    edit("new 100% #é." .. case[1])
    keys("i" .. case[2] .. "<Esc>")
    expect({ case[3] }, underlined)
    assert(vim.fn.filereadable(vim.fn.expand("%")) == 0)
  end
end

function cases.a_hint_is_fixed_after_wide_characters_in_a_file_with_crlf()
  edit("a.flow", "// π\r\n'𐐀π' W n 10 @mod N\r\n")
  expect({ "HINT 10" }, underlined)
  keys("j")
  choose_action("Replace `10` with `@10`")
  expect({ "// π", "'𐐀π' W n @10 @mod N" }, lines)
  expect({}, underlined)
  vim.cmd("write")
  assert(io.open("a.flow", "rb"):read("*a") == "// π\r\n'𐐀π' W n @10 @mod N\r\n")
end

function cases.hover_shows_the_meaning_and_the_stack()
  -- Without the comment, Neovim 0.10.4 would ask about the end of the line. The manual says when it does so.
  edit("a.flow", "'𐐀' n |x| s // swap\n")
  keys("fs")
  -- conda-forge's Neovim 0.10 comes without the parser that would colour the window.
  if vim.fn.has("nvim-0.10") == 1 and #vim.api.nvim_get_runtime_file("parser/markdown.*", false) == 0 then
    vim.treesitter.start = function() end
  end
  vim.lsp.buf.hover()
  local window = wait_for("the window", function() return vim.api.nvim_list_wins()[2] end)
  local shown = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, true)
  -- Some versions keep the lines of the fence, and conceal them.
  shown = vim.tbl_filter(function(line) return not vim.startswith(line, "```") end, shown)
  expect({ "swap the top two", "before: ['𐐀' x]", "after:  [number x='𐐀']" }, function() return shown end)
end

function cases.completion_offers_the_names_that_hold()
  edit("a.flow", "0 0 |sum step| 1 @if 2 |scratch| ~ @end\n$s\n")
  local offered
  vim.fn.complete = function(column, items)
    offered = { column, unpack(vim.tbl_map(function(item) return item.word end, items)) }
  end
  -- The answer is used only while Neovim is still in insert mode.
  vim.api.nvim_input("GA<C-X><C-O>")
  coroutine.yield(function() return offered end)
  expect({ 1, "$step", "$sum" }, function() return offered end)
end

function cases.names_and_macros_are_found_and_renamed()
  edit("a.flow", "@def @show $a N @end\n'𐐀' W 1 |a| @show\n1 @if 2 |a| $a ~~ @end 3 ->a\n")
  keys("j$")
  vim.lsp.buf.definition()
  expect({ 1, 6 }, function() return vim.api.nvim_win_get_cursor(0) end)
  vim.lsp.buf.rename("print")
  expect("'𐐀' W 1 |a| @print", function() return lines()[2] end)
  keys("G$")
  vim.lsp.buf.rename("count")
  local renamed = { "@def @print $count N @end", "'𐐀' W 1 |count| @print", "1 @if 2 |a| $a ~~ @end 3 ->count" }
  expect(renamed, lines)
  keys("G$")
  vim.lsp.buf.references()
  expect({ 1, 2, 3 }, function() return vim.tbl_map(function(item) return item.lnum end, vim.fn.getqflist()) end)
end

function cases.a_rename_that_would_change_the_program_is_refused()
  edit("a.flow", "1 |a| 2 |b| $a N\n")
  local told
  vim.notify = function(message) told = message end
  keys("f$")
  vim.lsp.buf.rename("b")
  assert(wait_for("the refusal", function() return told end):find("`b` is taken", 1, true), told)
  expect({ "1 |a| 2 |b| $a N" }, lines)
end

function cases.the_picture_of_unsaved_text_opens_in_the_browser()
  edit("a.flow", "'saved' W\n")
  keys("cc'typed' W<Esc>")
  choose_action("Open the picture")
  local page = wait_for("the page", function() return io.open("opened.html") end):read("*a")
  vim.cmd("write")
  assert(page == vim.fn.system({ "penrose", "render", "a.flow", "--format", "html", "-o", "-" }), "it is another page")
end

function cases.the_server_ends_well_when_it_is_stopped()
  local status
  local on_exit = function(code) status = code end
  local id = (vim.lsp.start or vim.lsp.start_client)({ cmd = { "penrose", "lsp" }, on_exit = on_exit })
  wait_for("the server", function() return vim.lsp.get_client_by_id(id).initialized end)
  stop(vim.lsp.get_client_by_id(id))
  expect(0, function() return status end)
end

function cases.editing_a_file_again_restarts_a_server_that_has_ended()
  local client = edit("a.flow", "1 $a\n")
  assert(edit("b.flow", "1 $b\n").id == client.id, "each file has a server of its own")
  stop(client)
  wait_for("the end", function() return not vim.lsp.get_client_by_id(client.id) end)
  assert(edit("b.flow", "1 $c\n").id ~= client.id)
  expect({ "ERROR $c" }, underlined)
end

function cases.a_file_of_flex_is_left_alone()
  local client = edit("a.l", "axoim: F // 100%%\n")
  expect({ "ERROR axoim" }, underlined)
  write("scanner.l", "%option noyywrap\n%%\n[0-9]+ return 1;\n")
  vim.cmd("edit scanner.l")
  assert(not vim.lsp.buf_is_attached(0, client.id))
  expect("lex", function() return vim.bo.filetype end)
end

function cases.a_first_line_for_the_shell_is_skipped()
  edit("a.flow", "#!/usr/bin/env -S penrose run\n1 $a\n")
  expect({ "ERROR $a" }, underlined)
end

function cases.a_line_that_is_commented_out_has_no_error()
  for _, extension in ipairs({ "flow", "pen", "pr", "l", "rill", "pat" }) do
    edit("a." .. extension, "wrong\n" .. (extension == "l" and "axiom: F\noperations: F: line(1)\n" or ""))
    local function errors() return #vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR }) end
    expect(1, errors)
    keys(vim.fn.has("nvim-0.10") == 1 and "gcc" or "cc" .. vim.bo.commentstring:format("wrong") .. "<Esc>")
    expect(0, errors)
  end
end

-- A case may yield a condition, to let Neovim take keys until that holds.
local case = coroutine.create(cases[vim.env.CASE])
local function go_on(is_ready)
  if not is_ready() then return vim.defer_fn(function() go_on(is_ready) end, 10) end
  local has_passed, result = coroutine.resume(case)
  if coroutine.status(case) ~= "dead" then return go_on(result) end
  if has_passed then io.stdout:write("passed") else io.stderr:write(debug.traceback(case, result)) end
  vim.cmd("qall!")
end
vim.schedule(function() go_on(function() return true end) end)
