---Makes an edit whole or not at all, whatever fails and whenever CTRL-C comes.
local editor = require("whittle.editor")
local errors = require("whittle.errors")
local folds = require("whittle.folds")
local progress = require("whittle.progress")
local splice = require("whittle.splice")
local stepper = require("whittle.step")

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
  local levels = vim.bo.undolevels
  -- The number stands for "the global value"; see `:help 'undolevels'`.
  return (levels == -123456 and vim.go.undolevels or levels) >= 0 and vim.fn.changenr() > attempt.change
end

---@param steps table[]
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

---The first change to a read-only buffer runs `FileChangedRO`, which may reload it. That must not
---happen in the middle of an edit, so it is run beforehand.
function M.check_out()
  if vim.bo.readonly and vim.bo.modifiable and not vim.bo.modified then
    vim.api.nvim_exec_autocmds("FileChangedRO", { buffer = 0, modeline = false })
  end
end

---The API leaves `U` with a line number that no longer fits, where it would overwrite other text.
---`:retab` makes it forget its line, and changes nothing on one without a tab. Any short one will do.
local function clear_line_undo()
  local cursor = vim.fn.line(".")
  for line = math.max(1, cursor - 100), math.min(vim.fn.line("$"), cursor + 100) do
    if vim.fn.col({ line, "$" }) < 10000 and not vim.api.nvim_buf_get_lines(0, line - 1, line, true)[1]:find("\t") then
      return editor.keeping_view(function()
        editor.without_folds(function()
          vim.cmd(("noautocmd %dretab"):format(line))
        end)
      end)
    end
  end
end

---@param steps table[]
---@param modifiers string
---@param shown? whittle.Progress
local function take_all(steps, modifiers, shown)
  local started_ms, done, total = progress.now_ms(), 0.0, 0.0
  for _, step in ipairs(steps) do
    total = total + stepper.weight(step)
  end
  local function may_cancel()
    -- Taking back costs about what has been spent.
    local spent_ms = progress.now_ms() - started_ms
    if spent_ms * (total - done) > done * math.max(spent_ms, NEARLY_DONE_MS) and is_own_undo_step() then
      error(errors.INTERRUPT, 0)
    end
  end
  stepper.begin_edit()
  for index = #steps, 1, -1 do
    local step = steps[index]
    if shown and done == 0 then
      progress.pass(shown, "changing the buffer:", 0, step.rows)
    elseif shown then
      stepper.completes(progress.pass, shown, "changing the buffer:", done / total, step.rows)
    end
    if stepper.interrupts > attempt.interrupts then
      may_cancel()
    end
    stepper.take(step, modifiers, may_cancel)
    done = done + stepper.weight(step)
  end
  if not splice.suits_line_undo(steps[1]) then
    stepper.completes(clear_line_undo)
  end
end

---@param steps table[]
---@param job? whittle.Job
---@param noted_row? integer The start of this row is where `'.` and `g;` go afterwards, as for `:s`.
function M.steps(steps, job, noted_row)
  if #steps == 0 then
    return
  end
  check_possible(steps)
  local modifiers = job and (job.lockmarks and "lockmarks " or "") .. (job.keepjumps and "keepjumps " or "") or ""
  -- `M.check_out` has run `FileChangedRO`.
  modifiers = modifiers .. (vim.bo.readonly and "noautocmd " or "")
  local notes_change = noted_row and not (job and job.keepjumps)
  local for_steps = modifiers .. (notes_change and "keepjumps " or "")
  local function take()
    -- A caller's own modifiers would reach the API but no Ex command, and shift marks by half an edit.
    editor.under(for_steps, function()
      take_all(steps, for_steps, job and job.progress)
    end)
    if notes_change then
      editor.under(modifiers, function()
        local start = { noted_row, 0 }
        stepper.take({ kind = "splice", start = start, ["end"] = start, lines = { "" } }, modifiers, function() end)
      end)
    end
  end
  folds.around_edit(steps, take)
end

---Runs `work`, and takes back its changes if it fails and they are an undo step of their own.
---@param work function
---@return boolean was_interrupted CTRL-C came too late to cancel it.
function M.whole(work)
  local buffer, view, outer = vim.api.nvim_get_current_buf(), vim.fn.winsaveview(), attempt
  local own = { change = vim.fn.changenr(), interrupts = stepper.interrupts }
  attempt = own
  local ok, problem = pcall(work)
  local may_undo = not ok and vim.api.nvim_get_current_buf() == buffer and vim.bo.modifiable and is_own_undo_step()
  attempt = outer
  if ok then
    return stepper.interrupts > own.interrupts
  elseif may_undo then
    repeat
      local is_undone, obstacle = pcall(vim.api.nvim_command, "silent keepjumps undo!")
    until vim.fn.changenr() <= own.change or not (is_undone or errors.is_interrupt(obstacle))
    vim.fn.winrestview(view)
  end
  error(problem, 0)
end

return M
