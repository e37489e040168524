---The one place where the buffer changes: the steps of `src/route`, whole or not at all.
local errors = require("whittle.errors")
local progress = require("whittle.progress")
local splice = require("whittle.splice")
local transfer = require("whittle.transfer")

local M = {}

---Says whether `work` ran to its end, or was stopped by CTRL-C.
---@param work function
---@param ... any
---@return boolean
local function completes(work, ...)
  local ok, problem = pcall(work, ...)
  if not ok and not errors.is_interrupt(problem) then
    error(problem, 0)
  end
  return ok
end

---Once an edit has begun it is finished: undo could not take back just this part of a `:global`.
---@param change function One change to the buffer, which CTRL-C can stop only before it starts.
local function surely(change)
  local tick = vim.api.nvim_buf_get_changedtick(0)
  repeat
  until completes(change) or vim.api.nvim_buf_get_changedtick(0) ~= tick
end

---@param first integer
---@param stop integer
local function delete(first, stop)
  surely(function()
    vim.api.nvim_buf_set_lines(0, first, stop, true, {})
  end)
end

---Calls `add(row, source)` until it is not interrupted, taking back the rows of each attempt that is.
---@param add function
---@param row integer
---@param source string|string[]
---@return integer added How many rows came.
local function add_rows(add, row, source)
  local rows = vim.api.nvim_buf_line_count(0)
  while not completes(add, row, source) do
    delete(row, row + vim.api.nvim_buf_line_count(0) - rows)
  end
  return vim.api.nvim_buf_line_count(0) - rows
end

---@class whittle.Step: whittle.Splice
---@field first integer
---@field end any A position for a splice, else the row after the last.
---@field rows integer
---@field path string

---@type table<string, fun(step: whittle.Step)>
local TAKE = {
  splice = function(step)
    splice.apply(step, surely)
  end,
  set = function(step)
    repeat
    until completes(vim.fn.setline, step.first + 1, step.lines)
  end,
  -- `nvim_buf_set_lines` would not widen a fold around the new rows.
  insert = function(step)
    add_rows(vim.fn.append, step.first, step.lines)
  end,
  delete = function(step)
    delete(step.first, step["end"])
  end,
  -- The new rows go in above the last old one, so that nothing below can slip between. The others
  -- are then deleted from above them: a line costs more to delete the further down it is.
  swap = function(step)
    local last = step["end"] - 1
    ---@cast last integer
    if add_rows(transfer.read, last, step.path) ~= step.rows + 1 then
      errors.raise("the temporary file %s could not be read", step.path)
    end
    delete(step.first, last + 1)
    delete(step.first + step.rows, step.first + step.rows + 1)
  end,
}

---@param steps table[]
---@param shown? whittle.Progress
function M.steps(steps, shown)
  if #steps > 0 and not vim.bo.modifiable then
    errors.raise("cannot make changes, 'modifiable' is off")
  end
  for index = #steps, 1, -1 do
    if shown and (index % 256 == 0 or steps[index].kind == "swap") then
      completes(progress.show, shown, "changing the buffer:", 1 - index / #steps)
    end
    TAKE[steps[index].kind](steps[index])
  end
end

---Runs `work`, and takes back its changes if it fails and they are an undo step of their own.
---@param work function
---@return any
function M.whole(work)
  local buffer, change, view = vim.api.nvim_get_current_buf(), vim.fn.changenr(), vim.fn.winsaveview()
  local ok, result = pcall(work)
  if ok then
    return result
  elseif vim.api.nvim_get_current_buf() == buffer and vim.fn.changenr() > change and vim.bo.modifiable then
    vim.cmd("silent! keepjumps undo!")
    vim.fn.winrestview(view)
  end
  error(result, 0)
end

return M
