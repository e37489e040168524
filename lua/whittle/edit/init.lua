---Makes an edit whole or not at all, whatever fails and whenever CTRL-C comes.
local batch = require("whittle.edit.batch")
local editor = require("whittle.nvim.editor")
local errors = require("whittle.nvim.errors")
local internals = require("whittle.nvim.internals")
local interrupt = require("whittle.edit.interrupt")
local lists = require("whittle.edit.lists")
local progress = require("whittle.engine.progress")
local scoped = require("whittle.nvim.scoped")
local splice = require("whittle.edit.splice")
local step_kinds = require("whittle.edit.step")
local undocumented = require("whittle.nvim.undocumented")

local M = {}

---After CTRL-C, an edit with less than this to go is finished. Undo would not bring back all that
---was tied to deleted lines.
local NEARLY_DONE_MS = 1000

---How things stood when the innermost `M.whole` began.
---@type { change: number, interrupts: number }
local attempt = { change = math.huge, interrupts = math.huge }

---Undo cannot take back just a part of a `:global` or a macro.
---@return boolean
local function is_own_undo_step()
  return editor.has_undo() and vim.fn.changenr() > attempt.change
end

---@param steps whittle.Step[]
local function check_possible(steps)
  if not vim.bo.modifiable then
    errors.raise("cannot make changes, 'modifiable' is off")
  end
  for _, step in ipairs(steps) do
    if step.path and vim.fn.filereadable(step.path) == 0 then
      errors.raise("the temporary file %s is gone; try again", step.path)
    end
  end
end

---Runs `work`, which may reload the current buffer. If the edit fails later, that is not taken back.
---@param work function
function M.allowing_reload(work)
  local before = vim.fn.changenr()
  work()
  if vim.fn.changenr() ~= before and attempt.change == before then
    attempt.change = vim.fn.changenr()
  end
end

---The first change to a read-only buffer runs `FileChangedRO`, which may reload it. That must not
---happen in the middle of an edit, so it is run beforehand.
function M.run_file_changed_ro()
  if vim.bo.readonly and vim.bo.modifiable and not vim.bo.modified then
    vim.api.nvim_exec_autocmds("FileChangedRO", { buffer = 0, modeline = false })
  end
end

---From the bottom up, each step finds its rows where they were. But a line costs Neovim more to delete the
---more lines are above it, so an edit that only deletes goes from the top down. `'.` ends on the first either way.
---@param steps any[] Each a `whittle.Step`.
---@param only_deletes boolean
---@return integer[] order Their indexes.
---@return whittle.Step[] placed In that order, with their rows as they are by then.
local function in_order(steps, only_deletes)
  ---@type integer[], any[], integer
  local order, placed, gone = {}, {}, 0
  if only_deletes then
    for index = 2, #steps do
      order[index - 1] = index
      placed[index - 1], gone = step_kinds.raised(steps[index], gone)
    end
  end
  for index = only_deletes and 1 or #steps, 1, -1 do
    table.insert(order, index)
    table.insert(placed, steps[index])
  end
  return order, placed
end

---@param script whittle.Script
---@param modifiers string
---@param shown? whittle.Progress
local function take_all(script, modifiers, shown)
  local steps = batch.gather(script.steps)
  local started_ms, done, total = progress.now_ms(), 0.0, 0.0
  for _, step in ipairs(steps) do
    total = total + step_kinds.weight(step)
  end
  local function may_cancel()
    -- Taking back costs about what has been spent.
    local spent_ms = progress.now_ms() - started_ms
    if spent_ms * (total - done) > done * math.max(spent_ms, NEARLY_DONE_MS) and is_own_undo_step() then
      error(errors.INTERRUPT, 0)
    end
  end
  interrupt.begin_edit()
  local order, placed = in_order(steps, not script.rewrites_lines)
  local taken = 0
  lists.set_aside(steps, order, modifiers, function()
    for _, step in ipairs(placed) do
      local rows_of_file = step.kind == "swap" and step.rows --[[@as integer]] or nil
      if shown and done == 0 then
        progress.pass(shown, "changing the buffer:", 0, rows_of_file)
      elseif shown then
        interrupt.completes(progress.pass, shown, "changing the buffer:", done / total, rows_of_file)
      end
      if interrupt.count > attempt.interrupts then
        may_cancel()
      end
      step_kinds.TAKE[step.kind](step, modifiers, may_cancel)
      done, taken = done + step_kinds.weight(step), taken + 1
    end
  end, function()
    return taken
  end)
end

---Keeps folds and diffs from being computed anew after each step.
---@param script whittle.Script
---@param take_steps function
local function sparing_folds(script, take_steps)
  if vim.wo.diff and script.leaves_diff_mode then
    scoped.with_options(editor.this_window(), { diff = false }, take_steps)
  elseif script.rewrites_lines then
    internals.with_one_fold_update(script.first, script["end"], take_steps)
  else
    take_steps()
  end
end

---The modifiers of a command that bear on an edit.
---@class whittle.Modifiers
---@field lockmarks? boolean
---@field keepjumps? boolean

---@param script whittle.Script
---@param mods? whittle.Modifiers
---@param shown? whittle.Progress
---@param noted_row? integer The start of this row is where `'.` and `g;` go afterwards, as for `:s`.
function M.apply(script, mods, shown, noted_row)
  if #script.steps == 0 then
    return
  end
  check_possible(script.steps)
  mods = mods or {}
  -- `FileChangedRO` has run already.
  local modifiers = (mods.lockmarks and "lockmarks " or "") .. (vim.bo.readonly and "noautocmd " or "")
  local for_steps = modifiers .. ((noted_row or mods.keepjumps) and "keepjumps " or "")
  sparing_folds(script, function()
    -- A caller's own modifiers would reach the API but no Ex command, and shift marks by half an edit.
    scoped.under(for_steps, function()
      take_all(script, for_steps, shown)
      if not script.suits_line_undo then
        interrupt.completes(undocumented.clear_line_undo)
      end
    end)
    if noted_row and not mods.keepjumps then
      local start = { noted_row, 0 }
      splice.apply({ kind = "splice", start = start, ["end"] = start, lines = { "" } }, modifiers)
    end
  end)
end

---Has Neovim's own `:s` make an edit.
---@param arguments string
---@param rows [integer, integer] The first, and the one after the last.
---@param mods whittle.Modifiers
---@param is_quiet? boolean
function M.substitute(arguments, rows, mods, is_quiet)
  vim.cmd.substitute({
    arguments,
    range = { rows[1] + 1, rows[2] },
    mods = { keeppatterns = true, keepjumps = mods.keepjumps, lockmarks = mods.lockmarks, silent = is_quiet },
  })
end

---Fills a buffer that is none of the user's: that of the preview window, or a page.
---@param buffer integer
---@param lines string[]
---@param rows? [integer, integer] Those to replace, if not all.
function M.fill(buffer, lines, rows)
  vim.api.nvim_buf_set_lines(buffer, rows and rows[1] or 0, rows and rows[2] or -1, true, lines)
end

---The same with the lines of a file, which is ten times as fast.
---@param buffer integer
---@param path string
---@param rows? [integer, integer]
function M.fill_from_file(buffer, path, rows)
  local replaces_all = not rows or rows[2] - rows[1] == vim.api.nvim_buf_line_count(buffer)
  M.fill(buffer, {}, rows)
  scoped.in_buffer(buffer, function()
    scoped.without_folds(function()
      scoped.file_command(("%dread ++ff=unix ++enc=utf-8 ++bad=keep"):format(rows and rows[1] or 0), path)
    end)
  end, nil)
  -- An emptied buffer still has one line.
  if replaces_all then
    M.fill(buffer, {}, { -2, -1 })
  end
end

---Sets `'[` and `']`.
---@param first integer
---@param last integer
function M.mark_rows(first, last)
  for name, row in pairs({ ["'["] = first, ["']"] = last }) do
    vim.fn.setpos(name, { 0, math.min(row + 1, vim.api.nvim_buf_line_count(0)), 1, 0 })
  end
end

---Runs `work`, and takes back its changes if it fails and they are an undo step of their own.
---@param work function
---@return boolean was_interrupted CTRL-C came too late to cancel it.
function M.whole(work)
  local buffer, view, outer = vim.api.nvim_get_current_buf(), vim.fn.winsaveview(), attempt
  local own = { change = vim.fn.changenr(), interrupts = interrupt.count }
  attempt = own
  local ok, problem = pcall(work)
  local may_undo = not ok and vim.api.nvim_get_current_buf() == buffer and vim.bo.modifiable and is_own_undo_step()
  attempt = outer
  if ok then
    return interrupt.count > own.interrupts
  elseif may_undo then
    repeat
      local is_undone, obstacle = pcall(vim.api.nvim_command, "silent keepjumps undo!")
    until vim.fn.changenr() <= own.change or not (is_undone or errors.is_interrupt(obstacle))
    vim.fn.winrestview(view)
  end
  error(problem, 0)
end

return M
