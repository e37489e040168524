---Takes a buffer to an earlier place in its undo tree, and disturbs no window.
local errors = require("whittle.nvim.errors")
local hidden = require("whittle.edit.hidden")
local scoped = require("whittle.nvim.scoped")
local views = require("whittle.edit.views")

local M = {}

---Unlike a bare `:undo`, this does the same whatever 'cpoptions' and 'undolevels' say.
---@param change number
local function undo_to(change)
  local ok, problem = pcall(vim.api.nvim_command, "silent keepjumps undo " .. change)
  if ok then
    return
  elseif errors.is_interrupt(problem) then
    return undo_to(change)
  elseif change > 0 and tostring(problem):find("E830") then
    -- That change has dropped out of the history, so the oldest text is the nearest to it.
    return undo_to(0)
  end
  error(problem, 0)
end

---@param buffer integer
---@param change number What `changenr()` gave there.
---@param may_jump? boolean If this window shows the buffer, its cursor goes to the change, as for `u`.
function M.to(buffer, change, may_jump)
  local function undo()
    scoped.with_options(vim.bo, { modifiable = true }, function()
      undo_to(change)
    end)
  end
  local jumping = may_jump and buffer == vim.api.nvim_get_current_buf() and vim.api.nvim_get_current_win()
  local staying = vim.tbl_filter(function(window)
    return window ~= jumping
  end, vim.fn.win_findbuf(buffer))
  views.keeping(buffer, staying, jumping and undo or function()
    hidden.keeping_folds(buffer, function()
      scoped.with_options(vim.go, { foldopen = "" }, function()
        scoped.in_buffer(buffer, undo, nil)
      end)
    end)
  end)
end

return M
