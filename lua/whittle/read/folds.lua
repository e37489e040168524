---Which folds the windows on the buffer have, also those that 'foldenable' hides.
local editor = require("whittle.nvim.editor")
local scoped = require("whittle.nvim.scoped")

local M = {}

---Finding the next fold costs about as much as looking at this many lines.
local LINES_PER_JUMP = 100

---@param test fun(): boolean It runs with 'foldenable' on.
---@return boolean
local function in_any_window(test)
  local function with_folds()
    if vim.wo.foldenable then
      return test()
    end
    return scoped.with_options(editor.this_window(), { foldenable = true }, test)
  end
  for _, window in ipairs(editor.windows()) do
    if vim.api.nvim_win_call(window, with_folds) then
      return true
    end
  end
  return false
end

---The first line from this one on that is in a fold. It may move the cursor.
---@param line integer
---@return integer?
local function next_folded(line)
  if vim.fn.foldlevel(line) > 0 then
    return line
  end
  vim.fn.cursor(line, 1)
  scoped.normal("zj", "silent! noautocmd keepjumps")
  return vim.fn.line(".") > line and vim.fn.line(".") or nil
end

---@return boolean
function M.exist()
  return in_any_window(function()
    return scoped.keeping_view(function()
      return next_folded(1) ~= nil
    end)
  end)
end

---Hands `add` each line that is in a fold, as long as those are manual and few.
---@param add fun(line: integer)
---@return boolean is_complete
function M.each_line(add)
  local effort_left = vim.api.nvim_buf_line_count(0) / 2 + 10 * LINES_PER_JUMP
  local function gives_up()
    local is_manual = vim.wo.foldmethod == "manual"
    local line = next_folded(1)
    while line and is_manual and effort_left > 0 do
      add(line)
      local later = next_folded(line + 1)
      line, effort_left = later, effort_left - (later == line + 1 and 1 or LINES_PER_JUMP)
    end
    return line ~= nil
  end
  return not in_any_window(function()
    return scoped.keeping_view(gives_up)
  end)
end

---@param first integer
---@param last integer
---@return boolean
function M.are_on(first, last)
  return in_any_window(function()
    for row = first, last do
      if vim.fn.foldlevel(row + 1) > 0 then
        return true
      end
    end
    return false
  end)
end

return M
