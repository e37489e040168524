---Finds what is tied to the lines of the buffer, so that an edit can go around it.
local editor = require("whittle.editor")
local folds = require("whittle.folds")
local transfer = require("whittle.transfer")

local M = {}

---The extmarks of every namespace, signs among them, that touch the rows.
---@param first integer
---@param last integer
---@return table[]
function M.extmarks_on(first, last)
  return vim.api.nvim_buf_get_extmarks(0, -1, { first, 0 }, { last, -1 }, { details = true, overlap = true })
end

---@param mark table As `M.extmarks_on` gave it, perhaps before a change.
---@param moved fun(pos: whittle.Pos, has_right_gravity: boolean): whittle.Pos? Nothing leaves that end.
function M.move_extmark(mark, moved)
  local id, details = mark[1], mark[4]
  local namespace = details.ns_id
  local start = moved({ mark[2], mark[3] }, details.right_gravity)
  local stop = details.end_row and moved({ details.end_row, details.end_col }, details.end_right_gravity)
  if details.invalid or not (start or stop) then
    return
  elseif details.sign_name then
    -- A sign of `sign_place()` cannot be set as an extmark.
    local group = vim.iter(vim.api.nvim_get_namespaces()):find(function(_, number)
      return number == namespace
    end)
    local options = { lnum = (start or mark)[1] + 1, priority = details.priority }
    return pcall(vim.fn.sign_place, id, group or "", details.sign_name, "", options)
  end
  local now = vim.api.nvim_buf_get_extmark_by_id(0, namespace, id, { details = true })
  start = start or now
  if details.end_row then
    details.end_row, details.end_col = unpack(stop or now[3] and { now[3].end_row, now[3].end_col } or start)
  end
  details.id, details.ns_id, details.strict = id, nil, false
  -- This value is reported, but not accepted.
  details.virt_text_pos = details.virt_text_pos ~= "win_col" and details.virt_text_pos or nil
  pcall(vim.api.nvim_buf_set_extmark, 0, namespace, start[1], start[2], details)
end

---@param rows whittle.Rows
---@return whittle.Pos[]
function M.extmarks(rows)
  local places = {}
  -- From the row above, since a range that ends at a row's start does not overlap that row.
  for _, mark in ipairs(M.extmarks_on(math.max(0, rows.first - 1), rows["end"] - 1)) do
    table.insert(places, { mark[2], mark[3] })
    places[#places + 1] = mark[4].end_row and { mark[4].end_row, mark[4].end_col }
  end
  return places
end

---@param add fun(buffer: integer?, line: integer)
---@param get fun(what: table): table `getqflist()`, or `getloclist()` of one window.
local function add_lists(add, get)
  for number = 1, get({ nr = "$" }).nr do
    for _, item in ipairs(get({ nr = number, items = 1 }).items) do
      add(item.bufnr, item.lnum)
    end
  end
end

---@param add fun(buffer: integer?, line: integer)
---@param window table An item of `getwininfo()`.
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

---Lasting folds and the marks of `:global` are tied to lines too, but cannot be listed: with them,
---no row is free.
---@param _ table
---@param job whittle.Job
---@return { rows: integer[], path?: string }
function M.others(_, job)
  if editor.is_under_global() or folds.are_lasting() then
    return { rows = {} }
  end
  local rows = {}
  local function add(buffer, line)
    rows[#rows + 1] = buffer == job.buffer and line > 0 and line - 1 or nil
  end
  for _, mark in ipairs(vim.list_extend(vim.fn.getmarklist(job.buffer), vim.fn.getmarklist())) do
    add(mark.pos[1], mark.pos[2])
  end
  for _, change in ipairs(vim.fn.getchangelist()[1]) do
    add(job.buffer, change.lnum)
  end
  for _, window in ipairs(vim.fn.getwininfo()) do
    add_window(add, window)
  end
  add_lists(add, vim.fn.getqflist)
  return { rows = rows, path = transfer.temporary_path(job) }
end

return M
