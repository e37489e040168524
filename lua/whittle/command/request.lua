---Gathers the editor's state for a command.
local anchors = require("whittle.read.anchors")
local config = require("whittle.config")
local editor = require("whittle.nvim.editor")
local protocol = require("whittle.engine.protocol")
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

---@type string?
local last_line

---From its second line on, a `:global` sends what the engine would ask for, to save the requests.
---@param line string
---@param row integer
---@param manner whittle.Manner
---@return whittle.Given?
local function given(line, row, manner)
  local is_repeated = manner.is_under_global and line == last_line
  last_line = line
  if is_repeated and vim.fn.col("$") <= protocol.PAGE_BYTES then
    local marks = anchors.extmarks({ name = "extmarks", first = row, ["end"] = row + 2 })
    return { line = vim.api.nvim_get_current_line(), extmarks = marks }
  end
end

---@param line string
---@param options whittle.Options
---@param manner whittle.Manner
---@return whittle.CommandRequest
function M.new(line, options, manner)
  local cursor, rows, range = editor.cursor(), vim.api.nvim_buf_line_count(0), manner.range
  local fold = not (range or manner.is_under_global) and editor.closed_fold(cursor[1]) or { cursor[1], cursor[1] }
  local patterns, recipes = settings.for_command(options), {}
  patterns.previous_replacement = M.memory.sub and M.memory.sub.replacement
  for name, steps in vim.spairs(options.recipes or {}) do
    table.insert(recipes, { name, steps })
  end
  return {
    line = line,
    range = range and { math.max(range[1], 1) - 1, math.max(range[2], 1) },
    cursor_rows = { fold[1], fold[2] + 1 },
    cursor = cursor,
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
    given = given(line, cursor[1], manner),
  }
end

return M
