---A command with `files=`. The engine plans it in every file, and only then do they change, all or none.
local answers = require("whittle.read.answers")
local buffers = require("whittle.edit.buffers")
local config = require("whittle.config")
local confirm = require("whittle.command.confirm")
local edit = require("whittle.edit")
local editor = require("whittle.nvim.editor")
local engine = require("whittle.engine")
local errors = require("whittle.nvim.errors")
local hidden = require("whittle.edit.hidden")
local interrupt = require("whittle.edit.interrupt")
local load = require("whittle.read.load")
local outcome = require("whittle.command.outcome")
local progress = require("whittle.engine.progress")
local request = require("whittle.command.request")
local scoped = require("whittle.nvim.scoped")
local swap = require("whittle.read.swap")

local M = {}

---@class whittle.Tour
---@field batch whittle.Batch
---@field job whittle.Job
---@field ticks table<integer, integer> For each buffer, the `changedtick` of the text that the engine knows.

---Runs `work` in the target's buffer, which it loads if need be. An error names the file.
---@param tour whittle.Tour
---@param target whittle.Target
---@param work fun(job: whittle.Job): any
---@return any
local function visit(tour, target, work)
  local ok, result = pcall(function()
    local buffer = target.buffer or load.file(target.path or "", tour.batch.loaded)
    local tick = tour.ticks[buffer] or vim.api.nvim_buf_get_changedtick(buffer)
    if tick ~= vim.api.nvim_buf_get_changedtick(buffer) then
      errors.raise("it was changed while the command ran")
    end
    local job = vim.tbl_extend("force", tour.job, { buffer = buffer, tick = tick })
    local value = scoped.in_buffer(buffer, work, job)
    target.buffer, tour.ticks[buffer] = buffer, job.tick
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

---In this window or the one before, unless they are for something else, such as the quickfix list.
---@param buffer integer
local function show(buffer)
  for _, window in ipairs({ vim.fn.win_getid(), vim.fn.win_getid(vim.fn.winnr("#")) }) do
    if window > 0 and vim.bo[vim.fn.winbufnr(window)].buftype == "" and not vim.wo[window].winfixbuf then
      vim.api.nvim_set_current_win(window)
      return vim.cmd("keepalt hide buffer " .. buffer)
    end
  end
  vim.cmd("keepalt topleft split | keepalt buffer " .. buffer)
end

---What answers the engine's questions, each in the buffer that it has last entered.
---@param tour whittle.Tour
---@param line string
---@param manner whittle.Manner
---@return whittle.Answerer
local function answerer(tour, line, manner)
  ---@type whittle.Target?, whittle.Answerer
  local entered, ask
  return function(question)
    if question.name == "enter" then
      entered, ask, tour.job.progress.percent = question.target, confirm.asker({}), question.percent
      if question.shows then
        show(question.target.buffer)
      end
      return visit(tour, question.target, function()
        return request.new(line, config.get(), { words = manner.words, range = { 1, 1 } })
      end)
    elseif question.name == "changeable" then
      for _, target in ipairs(question.targets) do
        visit(tour, target, check_changeable)
      end
      return true
    elseif not entered then
      return answers.give(question, tour.job)
    end
    return visit(tour, entered, function(job)
      if question.name == "confirm" then
        return buffers.change(tour.batch, ask, question, job)
      end
      return answers.give(question, job)
    end)
  end
end

---@param tour whittle.Tour
---@param files whittle.FilePlan[]
---@param manner whittle.Manner
local function change_all(tour, files, manner)
  local start = { interrupts = interrupt.count }
  local mods = { keepjumps = manner.keepjumps, lockmarks = manner.lockmarks }
  tour.job.progress.percent = nil
  for index, file in ipairs(files) do
    progress.pass(tour.job.progress, "changing the files:", (index - 1) / #files)
    local function change_file()
      for _, editing in ipairs(file.edits) do
        visit(tour, file.target, function(job)
          buffers.change(tour.batch, outcome.make_edit, editing, job, mods)
          job.tick = vim.b.changedtick
        end)
      end
    end
    local buffer = file.target.buffer
    if #file.edits > 0 and buffer and buffer ~= vim.api.nvim_get_current_buf() then
      hidden.unnoticed(buffer, change_file)
    else
      change_file()
    end
    if interrupt.count > start.interrupts then
      error(errors.INTERRUPT, 0)
    end
  end
end

---@param files whittle.FilePlan[]
---@param title string
local function fill_quickfix(files, title)
  local items = {}
  for _, file in ipairs(files) do
    local buffer = file.target.buffer
    buffer = buffer and vim.api.nvim_buf_is_valid(buffer) and buffer or load.add(file.target.path or "")
    for index, place in ipairs(file.places) do
      local line = file.texts[1] and place[1] + 1 or math.min(place[1] + 1, vim.api.nvim_buf_line_count(buffer))
      local text = file.texts[index] or vim.fn.getbufoneline(buffer, line):sub(1, 500)
      table.insert(items, { bufnr = buffer, lnum = line, col = place[2] + 1, text = text })
    end
  end
  vim.fn.setqflist({}, " ", { title = title, items = items })
end

---@param line string
---@param job whittle.Job
---@param manner whittle.Manner
---@return whittle.CommandReply reply With what is left to do.
function M.run(line, job, manner)
  local tour, options = { batch = buffers.new(), job = job, ticks = {} }, config.get()
  edit.allowing_reload(load.refresh_all)
  job.tick = vim.b.changedtick
  local asking = request.new(line, options, manner)
  asking.is_across = true
  local ok, result = pcall(function()
    local reply = engine.run(job, options.bin, asking, answerer(tour, line, manner))
    change_all(tour, reply.files, manner)
    return reply
  end)
  buffers.finish(tour.batch, ok)
  if not ok then
    error(result, 0)
  end
  ---@cast result whittle.CommandReply
  if #result.files > 0 then
    fill_quickfix(result.files, ":Whittle " .. line)
    if #result.files[1].texts > 0 then
      vim.cmd("botright copen")
    end
  end
  return result
end

return M
