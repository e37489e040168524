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

---@param manner whittle.Manner
---@return [integer, integer]?
local function range_rows(manner)
  return manner.range and { math.max(manner.range[1], 1) - 1, math.max(manner.range[2], 1) }
end

---@param manner whittle.Manner
---@return [integer, integer]
local function cursor_rows(manner)
  local row = editor.cursor()[1]
  local fold = not (manner.range or manner.is_under_global) and editor.closed_fold(row) or { row, row }
  return { fold[1], fold[2] + 1 }
end

---The rows of the range, or else those of the cursor: the first, and the one after the last.
---@param manner whittle.Manner
---@return [integer, integer]
function M.rows_of(manner)
  return range_rows(manner) or cursor_rows(manner)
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

---@param line string
---@param options whittle.Options
---@param manner whittle.Manner
---@param may_give? boolean Whether the engine may plan it at once, from lines that go with it.
---@return whittle.CommandRequest
function M.new(line, options, manner, may_give)
  local rows, range, at_cursor = vim.api.nvim_buf_line_count(0), range_rows(manner), cursor_rows(manner)
  local own_rows = range or at_cursor
  local patterns, recipes = settings.for_command(options), {}
  patterns.previous_replacement = M.memory.sub and M.memory.sub.replacement
  for name, steps in vim.spairs(options.recipes or {}) do
    table.insert(recipes, { name, steps })
  end
  return {
    line = line,
    range = range,
    cursor_rows = at_cursor,
    cursor = editor.cursor(),
    top_row = math.max(vim.fn.winsaveview().topline, 1) - 1,
    rows = rows,
    buffer = vim.api.nvim_get_current_buf(),
    buffer_bytes = editor.bytes_of(0, rows),
    name = vim.fn.fnamemodify(vim.fn.bufname(), ":."),
    is_locked = not vim.bo.modifiable,
    patterns = patterns,
    words = config.words(options, manner.words),
    blanks = settings.for_blanks(options),
    recipes = recipes,
    gdefault = vim.go.gdefault,
    wrapscan = vim.go.wrapscan,
    verbose = manner.is_verbose,
    previous_sub = M.memory.sub,
    previous_find = M.memory.find,
    given = may_give and M.are_short(own_rows) and given(own_rows) or nil,
    may_join_global = manner.is_under_global and not manner.is_quiet,
  }
end

return M
