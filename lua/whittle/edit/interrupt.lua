---Catches CTRL-C during an edit, so that no change is left half made.
local errors = require("whittle.nvim.errors")
local undocumented = require("whittle.nvim.undocumented")

local M = {}

---How often it has been caught.
---@type integer
M.count = 0

---The buffer's `changenr()` and `changedtick` when the edit began.
M.start = { change = 0, tick = 0 }

function M.begin_edit()
  M.start = { change = vim.fn.changenr(), tick = vim.api.nvim_buf_get_changedtick(0) }
end

---Says whether `work` ran to its end, or was stopped by CTRL-C.
---@param work function
---@param ... any
---@return boolean
function M.completes(work, ...)
  local ok, problem = pcall(work, ...)
  if ok then
    return true
  elseif not errors.is_interrupt(problem) then
    error(problem, 0)
  end
  M.count = M.count + 1
  -- CTRL-C ends the undo step, both as a key that is read and by making a change fail.
  if vim.fn.changenr() ~= M.start.change or vim.api.nvim_buf_get_changedtick(0) ~= M.start.tick then
    M.completes(vim.cmd.undojoin)
  end
  return false
end

---@param change function
---@param ... any
local function without_pause(change, ...)
  undocumented.put_off_interrupt()
  change(...)
end

---Makes a change, and tries again for as long as CTRL-C keeps it from being made.
---@param change function One change to the buffer, of at most `MOST_ROWS_PER_CHANGE` rows.
---@param ... any
function M.retry(change, ...)
  local tick = vim.api.nvim_buf_get_changedtick(0)
  while vim.api.nvim_buf_get_changedtick(0) == tick do
    local ok, problem = pcall(without_pause, change, ...)
    if ok then
      return
    elseif not errors.is_interrupt(problem) then
      error(problem, 0)
    end
    -- Should it have come while lines were saved after all, their undo step is not joined again.
    M.count = M.count + 1
  end
end

return M
