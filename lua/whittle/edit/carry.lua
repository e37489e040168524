---Carries marks and extmarks through the undo and redo of a swap.
---
---Neovim takes a swap for one block of lines that comes and another that goes, and would drop what
---was put on the second since. In between both are in the buffer, and that is when marks move over.
local editor = require("whittle.nvim.editor")
local extmarks = require("whittle.nvim.extmarks")

local M = {}

---@class whittle.Swapped
---@field step whittle.Step.swap
---@field before number The buffer's `changenr()` before the edit.
---@field after number
---@field rows_with_both integer The length of the buffer with both blocks in it.

---@type table<integer, whittle.Swapped[]>
local swaps = {}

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
---@param step whittle.Step.swap
---@param is_undo boolean
---@param mapped fun(row: integer): integer?
---@return function put_back
local function note_extmarks(step, is_undo, mapped)
  local from, to, rows = step.first, step.new_first, step["end"] - step.first
  if is_undo then
    from, to, rows = step.new_first, step.first, step.rows
  end
  local marks = extmarks.on(from, from + rows - 1)
  return function()
    for _, mark in ipairs(marks) do
      extmarks.move(mark, function(pos)
        local index = from <= pos[1] and pos[1] < from + rows and mapped(pos[1] - from)
        return index and { to + index, pos[2] } or nil
      end)
    end
  end
end

---@param buffer integer
local function listen(buffer)
  local at_the_end = {}
  vim.api.nvim_buf_attach(buffer, false, {
    on_lines = function(_, _, _, first, old_end)
      local rows = first == old_end and vim.api.nvim_buf_line_count(buffer)
      for _, swapped in ipairs(rows and swaps[buffer] or {}) do
        local step, change = swapped.step, rows == swapped.rows_with_both and vim.fn.changenr()
        local is_undo = change == swapped.after and first == step.first
        if is_undo or (change == swapped.before and first == step["end"] - 1) then
          local mapped = row_mapper(step, is_undo)
          move_marks(buffer, step, is_undo, mapped)
          table.insert(at_the_end, note_extmarks(step, is_undo, mapped))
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
      swaps[buffer] = nil
    end,
  })
end

---@param step whittle.Step.swap A swap that has just been made.
---@param before number
---@param rows_with_both integer
function M.through_undo(step, before, rows_with_both)
  local buffer = vim.api.nvim_get_current_buf()
  if not swaps[buffer] then
    swaps[buffer] = {}
    listen(buffer)
  end
  local swapped = { step = step, before = before, after = vim.fn.changenr(), rows_with_both = rows_with_both }
  table.insert(swaps[buffer], 1, swapped)
end

return M
