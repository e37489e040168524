---Which folds the windows on the buffer have.
local editor = require("whittle.nvim.editor")
local scoped = require("whittle.nvim.scoped")
local undocumented = require("whittle.nvim.undocumented")

local M = {}

---No computed fold is deeper than this; see 'foldnestmax'.
local DEEPEST = 20

---@param test fun(): boolean
---@return boolean
local function in_any_window(test)
  for _, window in ipairs(editor.windows()) do
    if vim.api.nvim_win_call(window, test) then
      return true
    end
  end
  return false
end

---Whether a fold of this window may be open or closed against 'foldlevel'.
---@param path string For a temporary file.
---@return boolean
local function has_own_states(path)
  local view = undocumented.view_of_folds(path)
  if view then
    return view:find("normal! z[oc]") ~= nil
  end
  return vim.wo.foldlevel < DEEPEST
    or scoped.with_options(editor.this_window(), { foldenable = true }, function()
      return scoped.keeping_view(vim.fn["whittle#has_closed_fold"]) == 1
    end)
end

---Whether there are computed folds that would not come back as they are if their lines were replaced.
---@param path string For a temporary file.
---@return boolean
function M.are_lasting(path)
  return in_any_window(function()
    return vim.wo.diff or (vim.wo.foldmethod ~= "manual" and has_own_states(path))
  end)
end

---@param add fun(line: integer) Gets each line that is in a manual fold of this window.
function M.each_manual_line(add)
  local line = vim.wo.foldmethod == "manual" and 1 or vim.v.maxcol
  scoped.keeping_view(function()
    while line <= vim.fn.line("$") do
      if vim.fn.foldlevel(line) > 0 then
        add(line)
        line = line + 1
      else
        vim.fn.cursor(line, 1)
        scoped.normal("zj", "silent! noautocmd keepjumps")
        line = vim.fn.line(".") > line and vim.fn.line(".") or vim.v.maxcol
      end
    end
  end)
end

---@param first integer
---@param last integer
---@return boolean
function M.are_manual_on(first, last)
  return in_any_window(function()
    for row = first, vim.o.foldmethod == "manual" and last or -1 do
      if vim.fn.foldlevel(row + 1) > 0 then
        return true
      end
    end
    return false
  end)
end

return M
