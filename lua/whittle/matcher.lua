---Neovim's own matching and evaluating, for what the engine cannot do exactly.
local editor = require("whittle.editor")
local errors = require("whittle.errors")
local progress = require("whittle.progress")
local search = require("whittle.search")

local M = {}

local PREVIEW_SEARCH_MS = 100

local to_vim = editor.to_vim

---@param question { pattern: string }
---@return string
function M.complaint(question)
  return vim.fn["whittle#complaint"](to_vim(question.pattern))
end

---@param question { text: string }
---@param job whittle.Job
---@return boolean
function M.draft(question, job)
  local buffer = editor.scratch()
  vim.api.nvim_buf_set_lines(buffer, 0, -1, true, vim.split(question.text:sub(1, -2), "\n", { plain = true }))
  editor.under("noautocmd", function()
    for _, option in ipairs({ "iskeyword", "lisp", "tabstop", "vartabstop" }) do
      vim.bo[buffer][option] = vim.bo[option]
    end
  end)
  local marks, shape = vim.fn.getmarklist(job.buffer), vim.fn.visualmode()
  vim.api.nvim_buf_call(buffer, function()
    vim.cmd("delmarks! | delmarks <>")
    editor.normal(vim.fn.keytrans(shape) .. "<C-\\><C-n>", "noautocmd keepjumps")
    for _, mark in ipairs(marks) do
      if mark.mark:find("^'[%l<>]") then
        vim.fn.setpos(mark.mark, { 0, unpack(mark.pos, 2) })
      end
    end
  end)
  job.draft = buffer
  table.insert(job.cleanups, function()
    vim.api.nvim_buf_set_lines(buffer, 0, -1, true, editor.SCRATCH_LINES)
  end)
  return true
end

---@param job whittle.Job
---@param work function
---@return any
local function in_text(job, work)
  local cursor = editor.cursor()
  return vim.api.nvim_buf_call(job.draft or 0, function()
    if job.draft then
      editor.set_cursor(cursor)
    end
    return editor.keeping_view(work)
  end)
end

---@type function
local staged

---@return string
function M.run_staged()
  staged()
  return ""
end

---`:s` remembers its flags for `&`, but not those of another that its expression runs. So `work`
---runs inside one that repeats the flags; if they include `c`, the `l` answers its prompt.
---@param work function
---@return any
local function keeping_flags(work)
  local window, ok, result = vim.api.nvim_get_current_win(), nil, nil
  staged = function()
    ok, result = pcall(vim.api.nvim_win_call, window, work)
  end
  local keys = [[<Cmd>keeppatterns keepjumps 1s/^/\=v:lua.require'whittle.matcher'.run_staged()/&<CR>l]]
  local earlier_error = vim.v.errmsg
  pcall(vim.api.nvim_buf_call, editor.scratch(), function()
    -- Unlike `:silent`, this keeps the reports of both from a caller's `execute()`.
    vim.fn.execute("noautocmd normal! " .. vim.keycode(keys))
  end)
  -- With the flag `n` the expression is sandboxed, and cannot call Lua.
  if ok == nil then
    vim.v.errmsg = earlier_error
    return work()
  end
  return ok and result or error(result, 0)
end

---`:s` has no time-out and `search()` has, so for a preview that goes over the same lines first.
---@param pattern string
---@param first integer
---@param last integer
local function check_quick(pattern, first, last)
  local started_ms = progress.now_ms()
  editor.set_cursor({ first - 1, 0 })
  vim.fn.search(pattern, "cnWz", last, PREVIEW_SEARCH_MS, "1")
  if progress.now_ms() - started_ms >= PREVIEW_SEARCH_MS then
    errors.raise("no time for a preview")
  end
end

---@param question { pattern: string, ignore_case: any, first: integer, end: integer, every: boolean, groups: integer }
---@param job whittle.Job
---@return table[]
function M.search(question, job)
  local case = question.ignore_case == true and "i" or question.ignore_case == false and "I" or ""
  local flags = case .. (question.every ~= vim.go.gdefault and "g" or "")
  local pattern, first = to_vim(question.pattern), question.first + 1
  local matches = keeping_flags(function()
    return in_text(job, function()
      return editor.without_folds(function()
        if job.purpose == "preview" then
          check_quick(pattern, first, question["end"])
        end
        return search.borrow(pattern, job.purpose == "preview", function()
          return vim.fn["whittle#matches"](first, question["end"], flags, question.groups)
        end)
      end)
    end)
  end)
  for index, match in ipairs(matches) do
    local groups = match[3]
    for number, lines in ipairs(groups) do
      for row, line in ipairs(lines) do
        lines[row] = line:gsub("\n", "\0")
      end
      groups[number] = table.concat(lines, "\n")
    end
    matches[index] = { { match[1] - 1, match[2] - 1 }, groups }
  end
  return matches
end

---@param question { pattern: string, text: string }
---@return integer[][]
function M.spans(question)
  local text, pattern, spans, from = to_vim(question.text), to_vim(question.pattern) .. "\\C", {}, 0
  while from < #text do
    -- With a count, what lies before the start still counts for look-behind and `^`.
    local found = vim.fn.matchstrpos(text, pattern, from, 1)
    if found[2] < 0 then
      break
    end
    table.insert(spans, { found[2], found[3] })
    from = math.max(found[3], from + 1)
  end
  return spans
end

---`submatch()` works only inside a substitution, so one is staged on a string made of the groups.
---@param question { expression: string, pos: whittle.Pos, groups: string[] }
---@param job whittle.Job
---@return string
function M.evaluate(question, job)
  local subject, pattern = "", "^"
  for index, group in ipairs(question.groups) do
    -- A control character keeps a group's combining marks from joining the one before.
    subject = subject .. "\1" .. to_vim(group)
    pattern = pattern .. (index == 1 and [[.\zs.\{-}\%%%dc\ze]] or [[.\(.\{-}\)\%%%dc]]):format(#subject + 1)
  end
  local after_match = #subject - 1 - #question.groups[1]
  return in_text(job, function()
    editor.set_cursor(question.pos)
    return vim.fn.substitute(subject, pattern, "\\=" .. question.expression, ""):sub(2, -after_match - 1)
  end)
end

return M
