---Keeps the folds of every window on the buffer through an edit, and keeps them from slowing it.
local editor = require("whittle.nvim.editor")
local errors = require("whittle.nvim.errors")
local scoped = require("whittle.nvim.scoped")
local undocumented = require("whittle.nvim.undocumented")

local M = {}

---Runs `work` with no computed folds, and then has them computed anew.
---@param work function
local function refolding(work)
  local methods = {}
  for _, window in ipairs(editor.windows()) do
    methods[window] = vim.wo[window].foldmethod ~= "manual" and vim.wo[window].foldmethod or nil
  end
  local function set_methods(value)
    scoped.under("noautocmd", function()
      for window, method in pairs(methods) do
        vim.wo[window][0].foldmethod = value or method
      end
    end)
  end
  set_methods("manual")
  for window in pairs(methods) do
    vim.api.nvim_win_call(window, function()
      scoped.normal("zE", "noautocmd")
    end)
  end
  errors.finally(work, set_methods)
end

---@param script whittle.Script
---@param take_steps function
function M.around(script, take_steps)
  if vim.wo.diff and script.leaves_diff_mode then
    scoped.with_options(editor.this_window(), { diff = false }, take_steps)
  elseif script.has_swap then
    -- It would move the folds one by one.
    refolding(take_steps)
  elseif script.rewrites_lines then
    undocumented.with_one_fold_update(script.first, script["end"], take_steps)
  else
    take_steps()
  end
end

return M
