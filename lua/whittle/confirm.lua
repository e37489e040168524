---The prompt of the flag `c`.
local apply = require("whittle.apply")
local editor = require("whittle.editor")
local engine = require("whittle.engine")
local errors = require("whittle.errors")

local M = {}

local ANSWERS = { y = "yes", n = "no", a = "all", l = "last", q = "quit", ["\27"] = "quit", ["\3"] = "quit" }
local SCROLL_KEYS = { ["\5"] = true, ["\25"] = true }

local namespace = vim.api.nvim_create_namespace("whittle.confirm")

---Without a command line, a message needs a hit-enter; where a plugin shows messages, it fades.
---@param prompt string
---@return function hide
local function show(prompt)
  if vim.go.cmdheight > 0 then
    vim.cmd.redraw()
    vim.api.nvim_echo({ { prompt, "Question" } }, false, {})
    return function()
      vim.api.nvim_echo({ { "" } }, false, {})
    end
  end
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_extmark(
    buffer,
    namespace,
    0,
    0,
    { virt_text = { { prompt, "Question" } }, virt_text_win_col = 0 }
  )
  local place = { relative = "editor", row = vim.go.lines - 1, col = 0, width = vim.go.columns, height = 1 }
  local look = { style = "minimal", border = "none", zindex = 250, focusable = false, noautocmd = true }
  vim.api.nvim_open_win(buffer, false, vim.tbl_extend("error", place, look))
  vim.cmd.redraw()
  return function()
    vim.cmd("noautocmd bwipeout! " .. buffer)
  end
end

---@param text string
---@return string
local function read_answer(text)
  -- As in the replacement of `:s`, a line break is ^M.
  local whole = editor.to_vim((text:gsub("\n", "\r")))
  local part = vim.fn.strcharpart(whole, 0, math.max(8, vim.go.columns - 52))
  local shown = vim.fn.strtrans(part) .. (part == whole and "" or "…")
  while true do
    local hide = show(("replace with %s (y/n/a/q/l/^E/^Y)?"):format(shown))
    local ok, key = pcall(vim.fn.getcharstr)
    hide()
    if not ok or key == "" or ANSWERS[key] then
      vim.cmd.redraw()
      return ANSWERS[key] or "quit"
    elseif SCROLL_KEYS[key] then
      -- As for `:s`, the match does not leave the window.
      local view = vim.fn.winsaveview()
      vim.cmd.normal({ key, bang = true })
      if vim.fn.line(".") ~= view.lnum then
        vim.fn.winrestview(view)
      end
    end
  end
end

---@param question { start: whittle.Pos, end: whittle.Pos, text: string, changes: boolean }
---@param job whittle.Job
---@return string
function M.ask(question, job)
  local start, stop = question.start, question["end"]
  if job.joins_undo == nil then
    job.joins_undo, job.progress.is_hidden = vim.fn.undotree().synced == 0, true
    apply.check_out()
    engine.check_unchanged(job)
    if not (job.keepjumps or editor.is_under_global()) then
      job.context = vim.fn.getpos("''")
      editor.normal("m'")
    end
  end
  editor.set_cursor(start)
  local is_empty = vim.deep_equal(start, stop)
  local mark =
    { end_row = stop[1], end_col = stop[2] + (is_empty and 1 or 0), hl_group = "WhittleConfirm", strict = false }
  vim.api.nvim_buf_set_extmark(0, namespace, start[1], start[2], mark)
  local answer = errors.finally(function()
    return editor.without_folds(function()
      return read_answer(question.text)
    end)
  end, function()
    pcall(vim.api.nvim_buf_clear_namespace, job.buffer, namespace, 0, -1)
  end)
  engine.check_unchanged(job)
  if job.joins_undo then
    -- Typing the answer has ended the undo step. Even after "no", a `:global` goes on with it.
    vim.cmd.undojoin()
  end

  if answer ~= "no" and answer ~= "quit" then
    local lines = vim.split(question.text, "\n", { plain = true })
    editor.set_cursor({ start[1], 0 })
    if question.changes then
      apply.steps({ { kind = "splice", start = start, ["end"] = stop, lines = lines } }, job, start[1])
      job.joins_undo, job.tick = true, vim.api.nvim_buf_get_changedtick(0)
    end
    editor.set_cursor({ start[1] + #lines - 1, 0 })
  end
  return answer
end

return M
