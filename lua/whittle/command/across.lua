---A command with `files=`. The engine plans it in every file, and only then do they change, all or none.
local answers = require("whittle.read.answers")
local buffers = require("whittle.edit.buffers")
local config = require("whittle.config")
local confirm = require("whittle.command.confirm")
local edit = require("whittle.edit")
local editor = require("whittle.nvim.editor")
local errors = require("whittle.nvim.errors")
local hidden = require("whittle.edit.hidden")
local interrupt = require("whittle.edit.interrupt")
local load = require("whittle.read.load")
local outcome = require("whittle.command.outcome")
local progress = require("whittle.engine.progress")
local quickfix = require("whittle.read.quickfix")
local renames = require("whittle.edit.renames")
local request = require("whittle.command.request")
local scoped = require("whittle.nvim.scoped")
local swap = require("whittle.read.swap")
local windows = require("whittle.nvim.windows")

local M = {}

---@class whittle.Across
---@field batch whittle.Batch
---@field job whittle.Job
---@field ticks table<integer, integer> For each buffer, the `changedtick` of the text that the engine knows.

---Runs `work` in the target's buffer, which it loads if need be. An error names the file.
---@param across whittle.Across
---@param target whittle.Target
---@param work fun(job: whittle.Job): any
---@return any
local function visit(across, target, work)
  local ok, result = pcall(function()
    local buffer = target.buffer
    if not (buffer and vim.api.nvim_buf_is_loaded(buffer)) then
      buffer = load.file(target.path or "", across.batch.loaded)
    end
    local tick = across.ticks[buffer] or vim.api.nvim_buf_get_changedtick(buffer)
    if tick ~= vim.api.nvim_buf_get_changedtick(buffer) then
      errors.raise("it was changed while the command ran")
    end
    local job = vim.tbl_extend("force", across.job, { buffer = buffer, tick = tick })
    local value = scoped.in_buffer(buffer, work, job)
    target.buffer, across.ticks[buffer] = buffer, job.tick
    return value
  end)
  if ok then
    return result
  elseif errors.is_interrupt(result) then
    error(result, 0)
  end
  errors.raise("%s: %s", vim.fn.strtrans(target.name or ""), (errors.worded(result):gsub("^whittle: ", "")))
end

---@param job whittle.Job
local function check_changeable(job)
  edit.run_file_changed_ro()
  if not vim.bo.modifiable then
    errors.raise("'modifiable' is off")
  elseif vim.bo.readonly then
    errors.raise("it is read-only")
  elseif not editor.has_undo() then
    errors.raise("'undolevels' is off, so it could not be taken back")
  elseif swap.is_contested(job.buffer) then
    errors.raise("another editor has a swap file for it")
  elseif load.is_stale(job.buffer) then
    errors.raise("it has been changed on disk; :edit reads it anew")
  end
end

---What answers the engine's questions, each in the buffer that it has last entered.
---@param across whittle.Across
---@param call whittle.CommandCall
---@return whittle.Answerer
local function answerer(across, call)
  ---@type whittle.Target?, whittle.Answerer
  local entered, ask
  return function(question)
    if question.name == "enter" then
      entered, ask, across.job.progress.percent = question.target, confirm.asker({}), question.percent
      if question.shows then
        windows.show(question.target.buffer)
      end
      return visit(across, question.target, function()
        return request.buffer(config.get(), { words = call.words, range = { 1, 1 } })
      end)
    elseif question.name == "reenter" then
      entered = question.target
      return true
    elseif question.name == "changeable" then
      for _, target in ipairs(question.targets) do
        visit(across, target, check_changeable)
      end
      return true
    elseif not entered then
      return answers.give(question, across.job)
    end
    return visit(across, entered, function(job)
      if question.name == "confirm" then
        return buffers.change(across.batch, ask, question, job)
      end
      return answers.give(question, job)
    end)
  end
end

---@param across whittle.Across
---@param files whittle.FileReply[]
---@param call whittle.CommandCall
local function change_all(across, files, call)
  local start = { interrupts = interrupt.count }
  local mods = { keepjumps = call.keepjumps, lockmarks = call.lockmarks }
  across.job.progress.percent = nil
  for index, file in ipairs(files) do
    progress.pass(across.job.progress, "changing the files:", (index - 1) / #files)
    local function change_file()
      visit(across, file.target, function(job)
        buffers.change(across.batch, outcome.make_edit, file.edit, job, mods)
        job.tick = vim.b.changedtick
      end)
    end
    local buffer = file.target.buffer
    if file.edit and buffer and buffer ~= vim.api.nvim_get_current_buf() then
      hidden.unnoticed(buffer, change_file)
    elseif file.edit then
      change_file()
    end
    if interrupt.count > start.interrupts then
      error(errors.INTERRUPT, 0)
    end
  end
end

---@param files whittle.FileReply[]
---@param title string
local function fill_quickfix(files, title)
  local items = {}
  for _, file in ipairs(files) do
    local buffer = file.target.buffer
    buffer = buffer and vim.api.nvim_buf_is_valid(buffer) and buffer or load.add(file.target.path or "")
    local stamp = file.fingerprint and quickfix.stamp(buffer, file.fingerprint)
    for index, place in ipairs(file.places) do
      local line = file.texts[1] and place[1] + 1 or math.min(place[1] + 1, vim.api.nvim_buf_line_count(buffer))
      local text = file.texts[index] or vim.fn.getbufoneline(buffer, line):sub(1, 500)
      table.insert(items, { bufnr = buffer, lnum = line, col = place[2] + 1, text = text, user_data = stamp })
    end
  end
  vim.fn.setqflist({}, " ", { title = title, items = items })
end

---Sends a request. If the engine then asks for files, this answers it from there on.
---@param send fun(answer: whittle.Answerer): any
---@param answer whittle.Answerer For the current buffer.
---@param job whittle.Job
---@param call whittle.CommandCall
---@param change? fun(reply: any, begin: fun(): whittle.Across) If it fails, all that it has changed is taken back.
---@return any reply
---@return boolean is_across
local function converse(send, answer, job, call, change)
  ---@type whittle.Across?
  local across
  local function begin()
    across = across or { batch = buffers.new(), job = job, ticks = {} }
    return across
  end
  local ok, result = pcall(function()
    local reply = send(function(question)
      if not across and vim.list_contains({ "files", "enter", "reenter" }, question.name) then
        answer = answerer(begin(), call)
        if question.name ~= "reenter" then
          edit.allowing_reload(load.refresh_all)
        end
        job.tick = vim.b.changedtick
      end
      return answer(question, job)
    end)
    if change then
      change(reply, begin)
    end
    return reply
  end)
  if across then
    buffers.finish(across.batch, ok)
  end
  if not ok then
    error(result, 0)
  end
  return result, across ~= nil
end

---Sends a request that changes nothing. Files that are loaded for it are unloaded again.
---@param send fun(answer: whittle.Answerer): any
---@param job whittle.Job
---@param call whittle.CommandCall
---@return any reply
function M.read(send, job, call)
  return (converse(send, answers.give, job, call))
end

---Sends a command, and changes the files that its reply names.
---@param send fun(answer: whittle.Answerer): whittle.CommandReply
---@param answer whittle.Answerer For the current buffer.
---@param line string
---@param job whittle.Job
---@param call whittle.CommandCall
---@return whittle.CommandReply reply With what is left to do.
---@return boolean is_across
function M.run(send, answer, line, job, call)
  ---@type whittle.CommandReply, boolean
  local result, is_across = converse(send, answer, job, call, function(reply, begin)
    if #reply.files + #reply.renames > 0 then
      local across = begin()
      change_all(across, reply.files, call)
      renames.run(reply.renames)
      across.batch.renames = reply.renames
    end
  end)
  if #result.files > 0 then
    fill_quickfix(result.files, ":Whittle " .. line)
    if #result.files[1].texts > 0 then
      vim.cmd("botright copen")
    end
  end
  return result, is_across
end

return M
