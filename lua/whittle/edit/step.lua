---Takes one step of `src/route`, to its end in spite of CTRL-C.
local batch = require("whittle.edit.batch")
local errors = require("whittle.nvim.errors")
local internals = require("whittle.nvim.internals")
local interrupt = require("whittle.edit.interrupt")
local protocol = require("whittle.engine.protocol")
local scoped = require("whittle.nvim.scoped")
local splice = require("whittle.edit.splice")
local undo_marks = require("whittle.edit.undo_marks")

local M = {}

local NO_LINES = {}

---@param first integer
---@param stop integer
local function delete(first, stop)
  for left = stop - first, 1, -protocol.MOST_ROWS_PER_CHANGE do
    local rows = math.min(left, protocol.MOST_ROWS_PER_CHANGE)
    interrupt.retry(vim.api.nvim_buf_set_lines, 0, first, first + rows, true, NO_LINES)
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
  while not interrupt.completes(add, row, source) do
    may_cancel()
    delete(row, row + vim.api.nvim_buf_line_count(0) - rows)
  end
  return vim.api.nvim_buf_line_count(0) - rows
end

---By kind. `modifiers` are the Ex modifiers in effect. `may_cancel` raises if, after CTRL-C, the whole
---edit should be taken back.
---@type table<string, fun(step: any, modifiers: string, may_cancel: function)>
M.TAKE = {
  splice = splice.apply,
  ---@param step whittle.LineBatch
  batch = function(step, modifiers, may_cancel)
    for _, left in ipairs(batch.take(step, modifiers)) do
      M.TAKE[left.kind](left, modifiers, may_cancel)
    end
  end,
  -- Given a list, `setline()` would start an undo step for each line that follows a CTRL-C.
  ---@param step whittle.Step.set
  set = function(step)
    local setline, start = vim.fn.setline, 1
    for _, row in ipairs(step.rows) do
      local stop = assert(step.lines:find("\0", start, true))
      repeat
      until interrupt.completes(setline, row + 1, step.lines:sub(start, stop - 1))
      start = stop + 1
    end
  end,
  -- `nvim_buf_set_lines` would not widen a fold around the new rows.
  ---@param step whittle.Step.insert
  insert = function(step, _, may_cancel)
    add_rows(vim.fn.append, step.first, step.lines, may_cancel)
  end,
  ---@param step whittle.Step.delete
  delete = function(step)
    local bounds = step.bounds
    splice.lift_cursors(bounds, vim.api.nvim_get_current_win())
    for index = #bounds, 2, -2 do
      delete(bounds[index - 1], bounds[index])
    end
  end,
  ---@param step whittle.Step.join
  join = function(step)
    splice.lift_cursors({ step.first, step["end"] })
    delete(step.first, step["end"])
  end,
  ---@param step whittle.Step.rewrite
  rewrite = function(step, modifiers)
    local function rewrite()
      if vim.fn["whittle#rewrite"](step.first, step["end"], step.path, modifiers) ~= 1 then
        errors.raise("the temporary file %s could not be read", step.path)
      end
    end
    scoped.keeping_views(function()
      internals.with_folds_locked(step.first, 0, function()
        interrupt.retry(rewrite)
      end)
    end, step.first)
    undo_marks.rewrite(step, interrupt.start.change)
  end,
  -- The new rows go in above the last old one, so that nothing below can slip between. The others
  -- are then deleted from above them: a line costs more to delete the further down it is.
  ---@param step whittle.Step.swap
  swap = function(step, modifiers, may_cancel)
    local last = step["end"] - 1
    local function read(row, path)
      -- `++bin` would stay set on the buffer.
      scoped.file_command(("%s%dread ++ff=unix ++enc=utf-8 ++bad=keep"):format(modifiers, row), path)
    end
    if add_rows(read, last, step.path, may_cancel) ~= step.rows + 1 then
      errors.raise("the temporary file %s could not be read", step.path)
    end
    local rows_with_both = vim.api.nvim_buf_line_count(0)
    delete(step.first, last + 1)
    delete(step.first + step.rows, step.first + step.rows + 1)
    undo_marks.swap(step, interrupt.start.change, rows_with_both)
  end,
}

---@param step whittle.Step.delete
---@param gone integer How many rows above it have been deleted.
---@return whittle.Step.delete raised The same step for the rows' new places.
---@return integer gone With its own.
function M.raised(step, gone)
  local bounds, own = {}, 0
  for index = 2, #step.bounds, 2 do
    bounds[index - 1], bounds[index] = step.bounds[index - 1] - gone, step.bounds[index] - gone
    own = own + bounds[index] - bounds[index - 1]
  end
  return { kind = "delete", bounds = bounds }, gone + own
end

---About how long it takes, in changes of one line.
---@param step any A `whittle.Step`.
---@return number
function M.weight(step)
  if step.path then
    return (step["end"] - step.first) / 8
  elseif step.kind == "batch" then
    return #step.changes
  end
  return step.kind == "set" and #step.rows or step.kind == "delete" and #step.bounds / 2 or 1
end

return M
