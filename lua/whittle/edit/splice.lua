---Replaces a span as `:s` would: extmarks follow their text, and marks, folds and cursors stay.
---
---`nvim_buf_set_text` alone moves extmarks rightly, but takes the rows that it touches for deleted.
local editor = require("whittle.nvim.editor")
local extmarks = require("whittle.nvim.extmarks")
local folds = require("whittle.read.folds")
local internals = require("whittle.nvim.internals")
local interrupt = require("whittle.edit.interrupt")
local scoped = require("whittle.nvim.scoped")
local undocumented = require("whittle.nvim.undocumented")
local windows = require("whittle.nvim.windows")

local M = {}

---Cursors on rows that are about to go move to the row above, as for `:s` and `:d`. The API would leave
---them below.
---@param bounds integer[] For each run of rows, the first and the one after the last.
---@param spared? integer A window whose cursor is placed later.
function M.lift_cursors(bounds, spared)
  for _, window in ipairs(editor.windows()) do
    local row = vim.api.nvim_win_get_cursor(window)[1]
    for index = 2, window == spared and 0 or #bounds, 2 do
      local first, stop = bounds[index - 1], bounds[index]
      if first < row and row <= stop then
        windows.call(window, function()
          vim.fn.winrestview({ lnum = math.max(first, 1), col = 0 })
        end)
      end
    end
  end
end

---With marks and folds locked around the text's change, rows that come and go again shift them instead.
---@param splice whittle.Step.splice
---@param modifiers string
local function by_span(splice, modifiers)
  local start, stop = splice.start, splice["end"]
  local below, joined, added = start[1] + 1, stop[1] - start[1], #splice.lines - 1
  local function shifting(change)
    interrupt.retry(scoped.under, modifiers, change)
  end
  local function locked(row, change)
    internals.with_folds_locked(row, math.max(joined, added), function()
      interrupt.retry(scoped.under, modifiers .. "lockmarks", change)
    end)
  end
  -- `nvim_buf_set_lines` would not shift a fold that starts or ends below the new rows.
  local function come(count)
    return function()
      vim.fn.append(below, vim.split(("\n"):rep(count - 1), "\n", { plain = true }))
    end
  end
  local function go(count)
    return function()
      vim.api.nvim_buf_set_lines(0, below, below + count, true, {})
    end
  end

  if joined > 0 then
    locked(below, come(joined))
    shifting(go(joined))
  end
  if added > 0 then
    shifting(come(added))
    locked(below, go(added))
  end
  -- `:lockmarks` does not cover this mark.
  local context = vim.fn.getpos("''")
  locked(start[1], function()
    vim.api.nvim_buf_set_text(0, start[1], start[2], stop[1], stop[2], splice.lines)
  end)
  if context[2] == below then
    vim.fn.setpos("''", context)
  end
end

---@param pos whittle.Pos
---@param has_right_gravity boolean
---@param splice whittle.Step.splice
---@return whittle.Pos
local function moved(pos, has_right_gravity, splice)
  local start, old_end, lines = splice.start, splice["end"], splice.lines
  local new_end = { start[1] + #lines - 1, (#lines == 1 and start[2] or 0) + #lines[#lines] }
  if editor.precedes(pos, start) then
    return pos
  elseif not editor.precedes(old_end, pos) then
    return has_right_gravity and new_end or start
  end
  return { pos[1] + new_end[1] - old_end[1], pos[2] + (pos[1] == old_end[1] and new_end[2] - old_end[2] or 0) }
end

---Rewrites whole lines, which leaves folds alone, and then puts the extmarks on them back.
---@param splice whittle.Step.splice
local function by_lines(splice)
  local first, last, lines = splice.start[1], splice["end"][1], vim.list_slice(splice.lines)
  local old, marks = vim.api.nvim_buf_get_lines(0, first, last + 1, true), extmarks.on(first, last + 1)
  lines[1] = old[1]:sub(1, splice.start[2]) .. lines[1]
  lines[#lines] = lines[#lines] .. old[#old]:sub(splice["end"][2] + 1)
  interrupt.retry(function()
    undocumented.set_line_undo(first)
    vim.fn.setline(first + 1, editor.to_vim(lines[1]))
  end)
  for index = 2, #lines do
    interrupt.retry(vim.fn.append, first + index - 1, editor.to_vim(lines[index]))
  end
  for _ = first + 1, last do
    interrupt.retry(vim.api.nvim_buf_set_lines, 0, first + #lines, first + #lines + 1, true, {})
  end
  for _, mark in ipairs(marks) do
    extmarks.move(mark, function(pos, has_right_gravity)
      return moved(pos, has_right_gravity, splice)
    end)
  end
end

---@param splice whittle.Step.splice
---@return boolean
local function needs_whole_lines(splice)
  local first, last = splice.start[1], splice["end"][1]
  local would_clip_folds = first < last or #splice.lines > 1 or undocumented.CLIPS_FOLDS_WITHIN_A_LINE
  -- By span, a joined line would keep the mark that `:global` has put on the last of its parts.
  return (first < last and undocumented.is_under_global())
    or (would_clip_folds and not internals.are_reached and folds.are_on(first, last))
end

---@param splice whittle.Step.splice
---@param modifiers string The Ex modifiers that are in effect.
function M.apply(splice, modifiers)
  M.lift_cursors({ splice.start[1] + 1, splice["end"][1] + 1 })
  if needs_whole_lines(splice) then
    by_lines(splice)
  else
    scoped.keeping_views(function()
      by_span(splice, modifiers)
    end, splice["end"][1])
  end
end

return M
