---Makes an edit whole or not at all, whatever fails and whenever CTRL-C comes.
local editor = require("whittle.editor")
local errors = require("whittle.errors")
local progress = require("whittle.progress")
local stepper = require("whittle.step")

local M = {}

---After CTRL-C, an edit with less than this to go is finished. Undo would not bring back all that
---was tied to deleted lines.
local NEARLY_DONE_MS = 1000

---In diff mode each step that adds lines compares the buffers anew. For more than this many, the
---window leaves diff mode meanwhile, at the price of closing its folds again.
local MOST_COMPARISONS = 20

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

---@param done integer
---@param total integer
---@param started_ms number
---@return boolean
local function is_worth_cancelling(done, total, started_ms)
  -- Taking back costs about what has been spent.
  local spent_ms = progress.now_ms() - started_ms
  return done == 0 or (spent_ms * (total - done) / done > math.max(spent_ms, NEARLY_DONE_MS) and is_own_undo_step())
end

---@param steps table[]
local function check_possible(steps)
  if #steps > 0 and not vim.bo.modifiable then
    errors.raise("cannot make changes, 'modifiable' is off")
  end
  for _, step in ipairs(steps) do
    if step.path and vim.fn.filereadable(step.path) == 0 then
      errors.raise("the temporary file %s is gone; try again", step.path)
    end
  end
end

---@param steps table[]
---@param modifiers string
---@param shown? whittle.Progress
local function take_all(steps, modifiers, shown)
  local started_ms, top_row = progress.now_ms(), math.huge
  for _, step in ipairs(steps) do
    top_row = math.min(top_row, stepper.row_of(step))
  end
  for done = 0, #steps - 1 do
    local step = steps[#steps - done]
    if shown then
      stepper.completes(progress.pass, shown, "changing the buffer:", done / #steps, step.rows)
    end
    if stepper.interrupts > attempt.interrupts and is_worth_cancelling(done, #steps, started_ms) then
      error(errors.INTERRUPT, 0)
    end
    (stepper.row_of(step) == top_row and stepper.take_topmost or stepper.take)(step, modifiers)
  end
end

---@param step whittle.Step
---@return boolean
local function changes_diff(step)
  return step.kind == "insert" or (step.kind == "splice" and #step.lines - 1 ~= step["end"][1] - step.start[1])
end

---@param steps table[]
---@param job? whittle.Job
function M.steps(steps, job)
  check_possible(steps)
  local modifiers = job and (job.lockmarks and "lockmarks " or "") .. (job.keepjumps and "keepjumps " or "") or ""
  local function take()
    -- A caller's own modifiers would reach the API but no Ex command, and shift marks by half an edit.
    editor.under(modifiers, function()
      take_all(steps, modifiers, job and job.progress)
    end)
  end
  if vim.wo.diff and #vim.tbl_filter(changes_diff, steps) > MOST_COMPARISONS then
    editor.with_options(editor.this_window(), { diff = false }, take)
  elseif #steps > 0 then
    take()
  end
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
    vim.cmd("silent! keepjumps undo!")
    vim.fn.winrestview(view)
  end
  error(problem, 0)
end

return M
