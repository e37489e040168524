---Gathers the editor's state for a command.
local anchors = require("whittle.read.anchors")
local config = require("whittle.config")
local editor = require("whittle.nvim.editor")
local lines = require("whittle.read.lines")
local settings = require("whittle.read.settings")
local undocumented = require("whittle.nvim.undocumented")

local M = {}

---Kept here rather than in the engine, which may be restarted.
---@type whittle.Memory
M.memory = {}

---@param command vim.api.keyset.create_user_command.command_args
---@return integer[]?
function M.range_of(command)
  -- Neovim widens only a range of two addresses to closed folds; `:s` has one widened too.
  local fold = command.range == 1 and editor.closed_fold(command.line1 - 1)
  if fold and not undocumented.is_under_global() then
    return { fold[1] + 1, fold[2] + 1 }
  end
  return command.range > 0 and { command.line1, command.line2 } or nil
end

---Up to this many bytes, lines go with the request.
local SHORT_BYTES = 8192

---@param rows [integer, integer]
---@return boolean
function M.are_short(rows)
  return editor.bytes_of(rows[1], rows[2]) <= SHORT_BYTES
end

---@param call whittle.CommandCall
---@return [integer, integer]?
local function range_rows(call)
  return call.range and { math.max(call.range[1], 1) - 1, math.max(call.range[2], 1) }
end

---@param call whittle.CommandCall
---@return [integer, integer]
local function cursor_rows(call)
  local row = editor.cursor()[1]
  local fold = not (call.range or call.is_under_global) and editor.closed_fold(row) or { row, row }
  return { fold[1], fold[2] + 1 }
end

---The rows of the range, or else those of the cursor: the first, and the one after the last.
---@param call whittle.CommandCall
---@return [integer, integer]
function M.rows_of(call)
  return range_rows(call) or cursor_rows(call)
end

---What the engine would ask for, to save the requests.
---@param rows [integer, integer]
---@return whittle.Given
local function given(rows)
  return {
    lines = lines.runs({ name = "lines", runs = { rows } }),
    extmarks = anchors.extmarks({ name = "extmarks", first = rows[1], ["end"] = rows[2] + 1 }),
  }
end

---The current buffer.
---@param options whittle.Options
---@param call whittle.CommandCall
---@return whittle.Buffer
function M.buffer(options, call)
  local rows, patterns, own = vim.api.nvim_buf_line_count(0), settings.for_command(options), vim.bo
  patterns.previous_replacement = M.memory.sub and M.memory.sub.replacement
  return {
    number = vim.api.nvim_get_current_buf(),
    name = vim.fn.fnamemodify(vim.fn.bufname(), ":."),
    rows = rows,
    bytes = editor.bytes_of(0, rows),
    is_locked = not own.modifiable,
    is_modified = own.modified,
    lacks_final_newline = not own.endofline and (own.binary or not own.fixendofline),
    cursor = editor.cursor(),
    cursor_rows = cursor_rows(call),
    top_row = math.max(vim.fn.winsaveview().topline, 1) - 1,
    patterns = patterns,
    words = config.words(options, call.words),
    blanks = settings.for_blanks(options),
  }
end

---@param line string
---@param options whittle.Options
---@param call whittle.CommandCall
---@param may_give? boolean Whether the engine may plan it at once, from lines that go with it.
---@return whittle.CommandRequest
function M.new(line, options, call, may_give)
  local buffer, range, recipes = M.buffer(options, call), range_rows(call), {}
  local own_rows = range or buffer.cursor_rows --[[@as [integer, integer] ]]
  for name, steps in vim.spairs(options.recipes or {}) do
    table.insert(recipes, { name, steps })
  end
  return {
    line = line,
    range = range,
    buffer = buffer,
    recipes = recipes,
    gdefault = vim.go.gdefault,
    wrapscan = vim.go.wrapscan,
    verbose = call.is_verbose,
    previous_sub = M.memory.sub,
    previous_find = M.memory.find,
    given = may_give and M.are_short(own_rows) and given(own_rows) or nil,
    may_join_global = call.is_under_global and not call.is_quiet,
  }
end

return M
