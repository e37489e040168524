---Keeps the folds of every window on the buffer through an edit, and keeps them from slowing it.
local editor = require("whittle.nvim.editor")
local errors = require("whittle.nvim.errors")
local scoped = require("whittle.nvim.scoped")

local M = {}

---In a longer buffer, computing all folds anew would be felt after a small edit.
local MOST_ROWS_TO_REFOLD = 100000

---Runs `work` with no computed folds, or with them as they are, and then has them computed anew.
---@param drops_them boolean
---@param work function
local function refolding(drops_them, work)
  local methods = {}
  local function set_methods(value)
    scoped.under("noautocmd", function()
      for window, method in pairs(methods) do
        vim.wo[window][0].foldmethod = value or method
      end
    end)
  end
  for _, window in ipairs(editor.windows()) do
    methods[window] = vim.wo[window].foldmethod ~= "manual" and vim.wo[window].foldmethod or nil
  end
  if not next(methods) then
    return work()
  elseif drops_them then
    set_methods("manual")
    for window in pairs(methods) do
      vim.api.nvim_win_call(window, function()
        scoped.normal("zE", "noautocmd")
      end)
    end
  end
  errors.finally(work, set_methods)
end

---@param script whittle.Script
---@param take_steps function
function M.around(script, take_steps)
  if vim.wo.diff and script.leaves_diff_mode then
    scoped.with_options(editor.this_window(), { diff = false }, take_steps)
  elseif script.has_swap or (script.rewrites_lines and vim.api.nvim_buf_line_count(0) <= MOST_ROWS_TO_REFOLD) then
    -- A swap would move the folds one by one. Neovim's updates after single lines can miss one.
    refolding(script.has_swap, take_steps)
  else
    take_steps()
  end
end

return M
