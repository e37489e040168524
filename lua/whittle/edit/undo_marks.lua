---Keeps marks and extmarks on their text through the undo and redo of the steps that replace a block of lines.
---
---Neovim takes a swap for one block that comes and another that goes, and would drop what was put on
---the second since. In between both are in the buffer, and that is when marks move over. A rewrite
---would only drop extmarks.
local editor = require("whittle.nvim.editor")
local extmarks = require("whittle.nvim.extmarks")

local M = {}

---Told where a change to the text ends, it may move marks, and return what is to be done at the very end.
---@alias whittle.UndoListener fun(old_end: integer): function?

---For each buffer, by the row on which the change would start; the latest comes first.
---@type table<integer, table<integer, whittle.UndoListener[]>>
local listeners = {}

local NONE = {}

---@type function[]
local at_the_end = {}

---Turns a row of one block into that of the other, both counted from the block's start.
---@param step whittle.Step.swap
---@param is_undo boolean
---@return fun(row: integer): integer? Nothing for a row that the other block lacks.
local function row_mapper(step, is_undo)
  ---@type integer[]
  local numbers
  local from, to = is_undo and 3 or 1, is_undo and 1 or 3
  return function(row)
    numbers = numbers or vim.mpack.decode(step.resized)
    -- The last hunk that starts at or above the row.
    local low, high = -1, #numbers / 4 - 1
    while low < high do
      local middle = math.ceil((low + high) / 2)
      if numbers[4 * middle + from] <= row then
        low = middle
      else
        high = middle - 1
      end
    end
    if low < 0 then
      return row
    end
    local into_hunk, own_rows = row - numbers[4 * low + from], numbers[4 * low + from + 1]
    local start, rows = numbers[4 * low + to], numbers[4 * low + to + 1]
    if into_hunk >= own_rows then
      return start + rows + into_hunk - own_rows
    end
    return rows > 0 and start + math.min(into_hunk, rows - 1) or nil
  end
end

---The old rows but the last come first, then an empty one, the new ones, and the last old one.
---@param buffer integer
---@param step whittle.Step.swap
---@param is_undo boolean
---@param mapped fun(row: integer): integer?
local function move_marks(buffer, step, is_undo, mapped)
  local new_start, last_old = step["end"], step["end"] + step.rows
  local last_index = step["end"] - 1 - step.first
  for _, mark in ipairs(editor.marks()) do
    local row, target = mark.pos[2] - 1, nil
    if is_undo and new_start <= row and row < last_old then
      local index = mapped(row - new_start)
      target = index == last_index and last_old or index and step.first + index
    elseif not is_undo and (row == last_old or (step.first <= row and row < new_start - 1)) then
      local index = mapped(math.min(row - step.first, last_index))
      target = index and new_start + index
    end
    if target and mark.pos[1] == buffer and mark.mark:find("^'[%w<>]") then
      vim.fn.setpos(mark.mark, { buffer, target + 1, mark.pos[3], mark.pos[4] })
    end
  end
end

---Extmarks move only after all the text has, so they are put in their places at the very end.
---@param from integer
---@param rows integer
---@param to integer
---@param mapped fun(row: integer): integer?
---@return function put_back
local function note_extmarks(from, rows, to, mapped)
  local marks = extmarks.on(from, from + rows)
  ---@param pos whittle.Pos
  ---@param has_right_gravity boolean
  ---@param row_now? integer
  ---@return whittle.Pos?
  local function moved(pos, has_right_gravity, row_now)
    local clings_to_end = pos[1] == from + rows and pos[2] == 0 and not has_right_gravity
    local index = from <= pos[1] and (pos[1] < from + rows or clings_to_end) and mapped(pos[1] - from)
    -- One that had only slid to the end has been put back further on by Neovim.
    if not index or (clings_to_end and row_now and row_now >= to + index) then
      return nil
    end
    return { to + index, pos[2] }
  end
  return function()
    for _, mark in ipairs(marks) do
      extmarks.move(mark, moved)
    end
  end
end

---@param buffer integer
local function listen(buffer)
  local by_row = {}
  listeners[buffer] = by_row
  vim.api.nvim_buf_attach(buffer, false, {
    on_lines = function(_, _, _, first, old_end)
      for _, listener in ipairs(by_row[first] or NONE) do
        local put_back = listener(old_end)
        if put_back then
          table.insert(at_the_end, put_back)
          break
        end
      end
    end,
    on_changedtick = function()
      while at_the_end[1] do
        table.remove(at_the_end)()
      end
    end,
    on_reload = function() end,
    on_detach = function()
      listeners[buffer] = nil
    end,
  })
end

---@param row integer
---@param listener whittle.UndoListener
local function await(row, listener)
  local buffer = vim.api.nvim_get_current_buf()
  if not listeners[buffer] then
    listen(buffer)
  end
  local by_row = listeners[buffer]
  by_row[row] = by_row[row] or {}
  table.insert(by_row[row], 1, listener)
  -- The step that has just been taken may have looked like the undo of an earlier one.
  at_the_end = {}
end

---@param step whittle.Step.swap One that has just been taken.
---@param before number The buffer's `changenr()` before the edit.
---@param rows_with_both integer The length of the buffer with both blocks in it.
function M.swap(step, before, rows_with_both)
  local buffer, old_rows = vim.api.nvim_get_current_buf(), step["end"] - step.first
  local function watch(row, change, is_undo)
    await(row, function(old_end)
      if old_end ~= row or vim.api.nvim_buf_line_count(buffer) ~= rows_with_both or vim.fn.changenr() ~= change then
        return nil
      end
      local mapped = row_mapper(step, is_undo)
      move_marks(buffer, step, is_undo, mapped)
      if is_undo then
        return note_extmarks(step.new_first, step.rows, step.first, mapped)
      end
      return note_extmarks(step.first, old_rows, step.new_first, mapped)
    end)
  end
  watch(step["end"] - 1, before, false)
  watch(step.first, vim.fn.changenr(), true)
end

---@param step whittle.Step.rewrite One that has just been taken.
---@param before number The buffer's `changenr()` before the edit.
function M.rewrite(step, before)
  local after = vim.fn.changenr()
  await(step.first, function(old_end)
    local change = old_end == step["end"] and vim.fn.changenr()
    if change == before or change == after then
      return note_extmarks(step.first, step["end"] - step.first, step.first, function(row)
        return row
      end)
    end
  end)
end

return M
