---Finds what is tied to the lines of the buffer, so that an edit can go around it.
local editor = require("whittle.nvim.editor")
local extmarks = require("whittle.nvim.extmarks")
local folds = require("whittle.read.folds")
local internals = require("whittle.nvim.internals")
local lines = require("whittle.read.lines")
local quickfix = require("whittle.read.quickfix")
local undocumented = require("whittle.nvim.undocumented")

local M = {}

---@param rows whittle.Question.extmarks
---@return whittle.Pos[]
function M.extmarks(rows)
  local places = {}
  for _, mark in ipairs(extmarks.on(rows.first, rows["end"] - 1)) do
    table.insert(places, { mark[2], mark[3] })
    places[#places + 1] = mark[4].end_row and { mark[4].end_row, mark[4].end_col }
  end
  return places
end

---@param add fun(buffer: integer?, line: integer)
---@param get function `getqflist()`, or `getloclist()` of one window.
local function add_lists(add, get)
  if not quickfix.names_buffer(get, vim.api.nvim_get_current_buf()) then
    return
  end
  for number = 1, get({ nr = "$" }).nr do
    for _, item in ipairs(get({ nr = number, items = 1 }).items) do
      add(item.bufnr, item.lnum)
    end
  end
end

---@param add fun(buffer: integer?, line: integer)
---@param window vim.fn.getwininfo.ret.item An item of `getwininfo()`.
local function add_window(add, window)
  for _, jump in ipairs(vim.fn.getjumplist(window.winnr, window.tabnr)[1] or {}) do
    add(jump.bufnr, jump.lnum)
  end
  for _, tag in ipairs(vim.fn.gettagstack(window.winid).items or {}) do
    add(tag.from[1], tag.from[2])
  end
  add_lists(add, function(what)
    return vim.fn.getloclist(window.winid, what)
  end)
  add(window.bufnr, vim.fn.line("''", window.winid))
  add(window.bufnr, vim.fn.line(".", window.winid))
  add(window.bufnr, window.topline)
end

---@return boolean
function M.lockable_folds()
  return internals.are_reached and folds.exist()
end

---@return boolean
local function is_in_diff_mode()
  for _, window in ipairs(editor.windows()) do
    if vim.wo[window].diff then
      return true
    end
  end
  return false
end

---The marks of `:global` and a diff's changes are tied to lines too, but cannot be listed. After a swap,
---undo would bring computed folds back slowly and wrongly. With any of these, no row is free.
---@param question whittle.Question.anchors
---@param job whittle.Job
---@return whittle.Anchors
function M.others(question, job)
  local rows = {}
  local function add(buffer, line)
    rows[#rows + 1] = buffer == job.buffer and line > 0 and line - 1 or nil
  end
  local function add_folded(line)
    -- Undoing a swap would move the edge of a fold that it touches.
    add(job.buffer, line - 1)
    add(job.buffer, line)
    add(job.buffer, line + 1)
  end
  if undocumented.is_under_global() or is_in_diff_mode() then
    return { rows = {} }
  end
  if not (question.ignores_folds or folds.each_line(add_folded)) then
    return { rows = {} }
  end
  for _, mark in ipairs(editor.marks()) do
    add(mark.pos[1], mark.pos[2])
  end
  for _, change in ipairs(vim.fn.getchangelist()[1]) do
    add(job.buffer, change.lnum)
  end
  for _, window in ipairs(vim.fn.getwininfo()) do
    add_window(add, window)
  end
  add_lists(add, vim.fn.getqflist)
  return { rows = rows, path = lines.temporary_path(job) }
end

return M
