---Takes one step of `src/route`, to its end in spite of CTRL-C.

local carry = require("whittle.carry")
local errors = require("whittle.errors")
local splice = require("whittle.splice")
local transfer = require("whittle.transfer")

local M = {}

---How often `M.completes` has caught CTRL-C.
---@type integer
M.interrupts = 0

---The buffer's `changenr()` and `changedtick` when the edit began.
local start = { change = 0, tick = 0 }

function M.begin_edit()
  start = { change = vim.fn.changenr(), tick = vim.api.nvim_buf_get_changedtick(0) }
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
  M.interrupts = M.interrupts + 1
  -- CTRL-C ends the undo step, both as a key that is read and by making a change fail.
  if vim.fn.changenr() ~= start.change or vim.api.nvim_buf_get_changedtick(0) ~= start.tick then
    M.completes(vim.cmd.undojoin)
  end
  return false
end

---Neovim looks for CTRL-C after every 10,000 lines that it saves for undo. If it finds one there, it
---keeps a pointer to freed memory, and the next change in that undo step writes through it.
local MOST_ROWS_TO_SAVE = 8000

---@param change function One change to the buffer, of at most `MOST_ROWS_TO_SAVE` rows.
local function surely(change)
  local tick = vim.api.nvim_buf_get_changedtick(0)
  while vim.api.nvim_buf_get_changedtick(0) == tick do
    local ok, problem = pcall(function()
      -- `join()` starts that count of lines anew, unless it is under 1000.
      vim.fn.join({ 0 })
      change()
    end)
    if ok then
      return
    elseif not errors.is_interrupt(problem) then
      error(problem, 0)
    end
    -- Should it have come while lines were saved after all, their undo step is not joined again.
    M.interrupts = M.interrupts + 1
  end
end

---@param first integer
---@param stop integer
local function delete(first, stop)
  for left = stop - first, 1, -MOST_ROWS_TO_SAVE do
    surely(function()
      vim.api.nvim_buf_set_lines(0, first, first + math.min(left, MOST_ROWS_TO_SAVE), true, {})
    end)
  end
end

---Calls `add(row, source)` until it is not interrupted, taking back the rows of each attempt that is.
---@param add function
---@param row integer
---@param source string|string[]
---@param may_cancel function Raises if the whole edit should be taken back instead.
---@return integer added How many rows came.
local function add_rows(add, row, source, may_cancel)
  local rows = vim.api.nvim_buf_line_count(0)
  while not M.completes(add, row, source) do
    may_cancel()
    delete(row, row + vim.api.nvim_buf_line_count(0) - rows)
  end
  return vim.api.nvim_buf_line_count(0) - rows
end

---@class whittle.Step: whittle.Splice
---@field first integer
---@field end any A position for a splice, else the row after the last.
---@field kind string
---@field rows integer
---@field path string
---@field new_first integer
---@field resized string

---@type table<string, fun(step: whittle.Step, modifiers: string, may_cancel: function)>
local TAKE = {
  splice = function(step, modifiers)
    splice.apply(step, modifiers, surely)
  end,
  -- Given a list, `setline()` would start an undo step for each line that follows a CTRL-C.
  set = function(step)
    for index, line in ipairs(step.lines) do
      repeat
      until M.completes(vim.fn.setline, step.first + index, line)
    end
  end,
  -- `nvim_buf_set_lines` would not widen a fold around the new rows.
  insert = function(step, _, may_cancel)
    add_rows(vim.fn.append, step.first, step.lines, may_cancel)
  end,
  delete = function(step)
    delete(step.first, step["end"])
  end,
  join = function(step)
    splice.lift_cursors(step.first, step["end"])
    delete(step.first, step["end"])
  end,
  -- The new rows go in above the last old one, so that nothing below can slip between. The others
  -- are then deleted from above them: a line costs more to delete the further down it is.
  swap = function(step, modifiers, may_cancel)
    local last = step["end"] - 1
    ---@cast last integer
    local function read(row, path)
      transfer.read(row, path, modifiers)
    end
    if add_rows(read, last, step.path, may_cancel) ~= step.rows + 1 then
      errors.raise("the temporary file %s could not be read", step.path)
    end
    local rows_with_both = vim.api.nvim_buf_line_count(0)
    delete(step.first, last + 1)
    delete(step.first + step.rows, step.first + step.rows + 1)
    carry.through_undo(step, start.change, rows_with_both)
  end,
}

---@param step whittle.Step
---@param modifiers string The Ex modifiers that are in effect.
---@param may_cancel function Raises if, after CTRL-C, the whole edit should be taken back.
function M.take(step, modifiers, may_cancel)
  TAKE[step.kind](step, modifiers, may_cancel)
end

---About how long it takes, in changes of one line.
---@param step whittle.Step
---@return number
function M.weight(step)
  return step.kind == "swap" and step.rows / 8 or step.kind == "set" and #step.lines or 1
end

return M
