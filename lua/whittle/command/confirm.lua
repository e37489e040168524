---The prompt of the flag `c`.
local edit = require("whittle.edit")
local editor = require("whittle.nvim.editor")
local engine = require("whittle.engine")
local errors = require("whittle.nvim.errors")
local extmarks = require("whittle.nvim.extmarks")
local cursor = require("whittle.command.cursor")
local scoped = require("whittle.nvim.scoped")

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
---@return whittle.Consent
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

---@param question whittle.Question.confirm
---@param buffer integer
---@return whittle.Consent
local function ask(question, buffer)
  local start, stop = question.start, question["end"]
  editor.set_cursor(start)
  extmarks.highlight(
    0,
    namespace,
    start,
    vim.deep_equal(start, stop) and { stop[1], stop[2] + 1 } or stop,
    "WhittleConfirm"
  )
  return errors.finally(function()
    return scoped.without_folds(function()
      return read_answer(question.text)
    end)
  end, function()
    pcall(vim.api.nvim_buf_clear_namespace, buffer, namespace, 0, -1)
  end)
end

---What answers the prompts of one command, and makes each replacement that the user wants.
---@param call whittle.CommandCall
---@return fun(question: whittle.Question.confirm, job: whittle.Job): whittle.Consent
function M.asker(call)
  ---@type boolean?
  local joins_undo
  return function(question, job)
    if joins_undo == nil then
      joins_undo, job.progress.is_hidden = vim.fn.undotree().synced == 0, true
      edit.run_file_changed_ro()
      engine.check_unchanged(job)
      cursor.add_jump(call)
    end
    local answer = ask(question, job.buffer)
    engine.check_unchanged(job)
    if joins_undo then
      -- Typing the answer has ended the undo step. Even after "no", a `:global` goes on with it.
      vim.cmd.undojoin()
    end
    if answer ~= "no" and answer ~= "quit" then
      editor.set_cursor({ question.start[1], 0 })
      edit.apply(question.script, call, job.progress, question.start[1])
      joins_undo, job.tick = joins_undo or #question.script.steps > 0, vim.api.nvim_buf_get_changedtick(0)
      editor.set_cursor({ question.last_row, 0 })
    end
    return answer
  end
end

return M
