---Which folds the windows on the buffer have, also those that 'foldenable' hides.
local editor = require("whittle.nvim.editor")
local scoped = require("whittle.nvim.scoped")
local windows = require("whittle.nvim.windows")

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
    if windows.call(window, with_folds) then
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

---A window's folds, as the commands of `:mkview`.
---@class whittle.Folds
---@field making string[] They make the manual ones.
---@field opening string[] They open and close folds, where that differs from 'foldlevel'.

---@return whittle.Folds
function M.save()
  local path, saved = vim.fn.tempname(), { making = {}, opening = {} }
  scoped.with_options(vim.go, { viewoptions = "folds" }, function()
    scoped.file_command("mkview!", path)
  end)
  for _, line in ipairs(vim.fn.readfile(path)) do
    saved.making[#saved.making + 1] = line:match("(%d+,%d+fold)$")
    saved.opening[#saved.opening + 1] = line:match("^%d+$") or line:match("normal! z[oc]$")
  end
  vim.fn.delete(path)
  return saved
end

---Replaces this window's folds.
---@param saved whittle.Folds
function M.restore(saved)
  local commands = vim.wo.foldmethod == "manual" and { "normal! zE" } or {}
  vim.list_extend(commands, saved.making)
  table.insert(commands, "let &l:foldlevel = &l:foldlevel")
  vim.list_extend(commands, saved.opening)
  scoped.keeping_view(function()
    -- Closing a fold turns 'foldenable' on.
    local is_enabled, earlier_error = vim.wo.foldenable, vim.v.errmsg
    for _, command in ipairs(commands) do
      vim.cmd("silent! noautocmd keepjumps " .. command)
    end
    editor.this_window().foldenable, vim.v.errmsg = is_enabled, earlier_error
  end)
end

return M
