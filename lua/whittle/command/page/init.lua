---A page: a read-only buffer that the engine renders, and whose keys send a row back.
local drawing = require("whittle.command.page.drawing")
local editor = require("whittle.nvim.editor")
local errors = require("whittle.nvim.errors")
local load = require("whittle.read.load")
local outcome = require("whittle.command.outcome")
local perform = require("whittle.command.perform")
local process = require("whittle.engine.process")
local scoped = require("whittle.nvim.scoped")
local windows = require("whittle.nvim.windows")

local M = {}

---@class whittle.OpenPage
---@field id integer
---@field line string The command that opens it.
---@field call whittle.CommandCall How that was given.
---@field source integer The buffer that it was given in.
---@field window integer And the window.
---@field buffer? integer Its own, once it is shown.
---@field kind? string Likewise.

---A row of `g?`.
---@class whittle.PageKey
---@field keys string
---@field help string
---@field run? fun(page: whittle.OpenPage) Without it the row only describes, say, an Ex command.
---@field mode? string

---By buffer.
---@type table<integer, whittle.OpenPage>
local pages = {}
local last_id = 0

-- The values of `%{}` are shown as they are, so a `%` in a file's name stays text.
local WINBAR = "%{v:lua.require'whittle.command.page.drawing'.title()}  %<"
  .. "%{v:lua.require'whittle.command.page.drawing'.label()}%=  g? keys "

---For the current buffer and window. It has no buffer of its own yet.
---@param line string
---@param call whittle.CommandCall
---@return whittle.OpenPage
function M.new(line, call)
  last_id = last_id + 1
  local source, window = vim.api.nvim_get_current_buf(), vim.api.nvim_get_current_win()
  return { id = last_id, line = line, call = call, source = source, window = window }
end

---@param buffer integer
---@return whittle.OpenPage?
function M.of(buffer)
  return pages[buffer]
end

---The cursor's row and the next, or those of the Visual selection, widened to closed folds.
---@return [integer, integer]
local function chosen_rows()
  local row, other = vim.fn.line(".") - 1, vim.fn.line("v") - 1
  local first, last = math.min(row, other), math.max(row, other)
  return { (editor.closed_fold(first) or { first })[1], (editor.closed_fold(last) or { last, last })[2] + 1 }
end

---@param page whittle.OpenPage
---@param visit whittle.SideEffect.visit
local function go_to(page, visit)
  local buffer = visit.target.buffer
  if not (buffer and vim.api.nvim_buf_is_valid(buffer)) then
    buffer = visit.target.path ~= "" and load.add(visit.target.path or "") or errors.raise("its buffer is gone")
  end
  windows.show(buffer --[[@as integer]], page.window)
  vim.bo.buflisted = true
  scoped.normal("m'")
  editor.set_cursor({ math.min(visit.pos[1], vim.fn.line("$") - 1), visit.pos[2] })
  scoped.normal("zv")
end

---Sends an action, in the current buffer. What the reply says of the page is shown, if that has a buffer.
---@param page whittle.OpenPage
---@param action whittle.PageAction
---@param line? string What was typed, if not the command that opened the page.
---@param call? whittle.CommandCall
---@param view? whittle.ViewRequest
---@return whittle.CommandReply
function M.send(page, action, line, call, view)
  local rows, cursor, count = chosen_rows(), editor.cursor(), vim.v.count1
  if editor.mode() == "visual" and page.buffer == vim.api.nvim_get_current_buf() then
    scoped.normal("<Esc>")
  elseif action == "leave_out" then
    rows[2] = rows[2] + count - 1
  end
  local has_path, path = pcall(vim.fn.tempname)
  local reply = perform.run(line or page.line, call or {}, function(command)
    local directory = vim.fn.getcwd()
    return {
      id = page.id,
      action = action,
      cursor = cursor,
      rows = rows,
      count = count,
      directory = directory,
      command = command,
      spare_path = has_path and path or nil,
      view = view,
    }
  end)
  if page.buffer and reply.page and reply.page.content then
    drawing.show(page.buffer, reply.page.content)
  end
  if reply.page and reply.page.cursor then
    editor.set_cursor(reply.page.cursor)
  elseif reply.side_effect and reply.side_effect.kind == "visit" then
    go_to(page, reply.side_effect --[[@as whittle.SideEffect.visit]])
  end
  return reply
end

---A key that sends an action and reports.
---@param action whittle.PageAction
---@return fun(page: whittle.OpenPage)
function M.sending(action)
  return function(page)
    outcome.report(M.send(page, action), {})
  end
end

---@param keys whittle.PageKey[]
local function list_keys(keys)
  local chunks = {}
  for index, key in ipairs(keys) do
    local name = (key.mode == "x" and "{Visual}" or "") .. key.keys
    vim.list_extend(chunks, { { ("%-22s"):format(name), "Special" }, { key.help .. (index < #keys and "\n" or "") } })
  end
  vim.api.nvim_echo(chunks, false, {})
end

---@param page whittle.OpenPage
---@param keys whittle.PageKey[]
local function map(page, keys)
  local function show_help()
    list_keys(keys)
  end
  for _, key in ipairs({ { keys = "g?", help = "list these keys", run = show_help }, unpack(keys) }) do
    if key.run then
      vim.keymap.set(key.mode or "n", key.keys, function()
        errors.report(key.run, page)
      end, { buffer = page.buffer, nowait = true, desc = "whittle: " .. key.help })
    end
  end
end

---@param page whittle.OpenPage
function M.forget(page)
  process.notify("close_page", page.id)
  if page.buffer then
    drawing.forget(page.buffer)
    pages[page.buffer] = nil
  end
end

---Gives the page its buffer, in the current window.
---@param page whittle.OpenPage
---@param kind string Such as "review".
---@param content whittle.PageContent
---@param keys whittle.PageKey[]
function M.show(page, kind, content, keys)
  local buffer = vim.api.nvim_create_buf(false, true)
  page.buffer, page.kind, pages[buffer] = buffer, kind, page
  for name, value in pairs({ bufhidden = "wipe", modeline = false, modifiable = false, undolevels = -1 }) do
    vim.bo[buffer][name] = value
  end
  vim.api.nvim_buf_set_name(buffer, ("whittle://%s/%d"):format(kind, page.id))
  vim.api.nvim_create_autocmd("BufWipeout", {
    buffer = buffer,
    callback = function()
      M.forget(page)
    end,
  })
  vim.api.nvim_win_set_buf(0, buffer)
  local plain =
    { number = false, relativenumber = false, spell = false, diff = false, scrollbind = false, cursorbind = false }
  for name, value in
    pairs(vim.tbl_extend("error", plain, { foldmethod = "manual", foldenable = true, winbar = WINBAR }))
  do
    vim.wo[0][0][name] = value
  end
  drawing.show(buffer, content)
  map(page, keys)
  vim.bo[buffer].filetype = "whittle-" .. kind
end

---Closes its windows and no other.
---@param page whittle.OpenPage
function M.close(page)
  local buffer = page.buffer
  if not (buffer and vim.api.nvim_buf_is_valid(buffer)) then
    return
  end
  local was_current = buffer == vim.api.nvim_get_current_buf()
  vim.api.nvim_buf_delete(buffer, { force = true })
  if was_current then
    vim.fn.win_gotoid(page.window)
  end
end

---In a review, `keep` and `drop` are for the engine's page and not for the buffer's lines.
---@param line string
---@param call whittle.CommandCall
---@return boolean has_run
function M.filter(line, call)
  local page = pages[vim.api.nvim_get_current_buf()]
  if not page or page.kind ~= "review" or vim.fn.match(line, [[\C\v^\s*%(k%[eep]|dr%[op])\a@!]]) < 0 then
    return false
  end
  outcome.report(M.send(page, "filter", line, call), call)
  return true
end

return M
