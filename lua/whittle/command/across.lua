---A command with `files=`: plans it for every file, and only then changes them, all or none.
local answers = require("whittle.read.answers")
local buffers = require("whittle.edit.buffers")
local config = require("whittle.config")
local confirm = require("whittle.command.confirm")
local edit = require("whittle.edit")
local editor = require("whittle.nvim.editor")
local engine = require("whittle.engine")
local errors = require("whittle.nvim.errors")
local interrupt = require("whittle.edit.interrupt")
local outcome = require("whittle.command.outcome")
local process = require("whittle.engine.process")
local progress = require("whittle.engine.progress")
local request = require("whittle.command.request")
local settings = require("whittle.read.settings")

local M = {}

---One target with its reply.
---@class whittle.Planned
---@field target whittle.Target
---@field tick integer
---@field reply whittle.CommandReply

---@class whittle.Tour
---@field line string
---@field cursor_name? string
---@field job whittle.Job
---@field manner whittle.Manner
---@field batch whittle.Batch
---@field places any[] For the quickfix list.

---Runs `work` in the target's buffer, if it needs one. An error names the file.
---@param tour whittle.Tour
---@param target whittle.Target
---@param work function
local function visit(tour, target, work)
  local ok, problem = pcall(function()
    if not (target.buffer or target.stays_on_disk) then
      target.buffer = buffers.load(tour.batch, target.path or "")
    end
    local done, caught = true, nil
    vim.api.nvim_buf_call(target.buffer or 0, function()
      tour.job.buffer, tour.job.tick = vim.api.nvim_get_current_buf(), vim.b.changedtick
      done, caught = pcall(work)
    end)
    if not done then
      error(caught, 0)
    end
  end)
  if not ok then
    local name, cause = vim.fn.strtrans(target.name or ""), errors.worded(problem):gsub("^whittle: ", "")
    if errors.is_interrupt(problem) or vim.startswith(cause, name:sub(1, 30)) then
      error(problem, 0)
    end
    errors.raise("%s: %s", name, cause)
  end
end

---@param tour whittle.Tour
---@param turn whittle.Turn
---@param confirm_answer? function
---@return whittle.Planned
local function plan(tour, turn, confirm_answer)
  local options, rows = config.get(), turn.target.rows
  local asking =
    request.new(tour.line, options, { words = tour.manner.words, range = rows and { rows[1] + 1, rows[2] } })
  asking.turn, asking.cursor_name, asking.is_locked = turn, tour.cursor_name, false
  if turn.target.stays_on_disk then
    asking.patterns = settings.for_unloaded(asking.patterns or {})
  end
  local reply =
    engine.run(tour.job, options.bin, asking, setmetatable({ confirm = confirm_answer }, { __index = answers }))
  return { target = turn.target, tick = tour.job.tick, reply = reply }
end

---@param tour whittle.Tour
---@param targets whittle.Target[]
---@param pass integer
---@return whittle.Planned[]
local function plan_all(tour, targets, pass)
  local plans, paths = {}, {}
  for index, target in ipairs(targets) do
    progress.pass(tour.job.progress, "working, CTRL-C cancels:", index / #targets)
    visit(tour, target, function()
      -- Two names for one file lead to one buffer.
      if not target.buffer or (paths[target.buffer] or target.path) == target.path then
        paths[target.buffer or 0] = target.path
        table.insert(plans, plan(tour, { target = target, pass = pass, index = #plans + 1, may_ask = false }))
      end
    end)
  end
  return plans
end

---@param planned whittle.Planned
---@return boolean
local function has_steps(planned)
  return planned.target.buffer ~= nil and planned.reply.edit ~= nil and #planned.reply.edit.script.steps > 0
end

local function check_changeable()
  edit.run_file_changed_ro()
  if not vim.bo.modifiable then
    errors.raise("'modifiable' is off")
  elseif vim.bo.readonly then
    errors.raise("it is read-only")
  elseif not editor.has_undo() then
    errors.raise("'undolevels' is off, so it could not be taken back")
  end
end

---@param tour whittle.Tour
---@param planned whittle.Planned
---@param tick integer The `changedtick` of the text that it fits.
local function apply(tour, planned, tick)
  if vim.b.changedtick ~= tick then
    errors.raise("it was changed while the command ran")
  end
  buffers.change(tour.batch, function()
    local mods = { keepjumps = tour.manner.keepjumps, lockmarks = tour.manner.lockmarks }
    outcome.make_edit(assert(planned.reply.edit), tour.job, mods)
  end)
end

---@param tour whittle.Tour
---@param buffer integer
---@param places whittle.Pos[]
---@param added_rows integer By the edit of earlier parts of the file.
local function note_places(tour, buffer, places, added_rows)
  for _, place in ipairs(places) do
    local line = math.min(place[1] + added_rows + 1, vim.api.nvim_buf_line_count(buffer))
    local text = vim.fn.getbufoneline(buffer, line):sub(1, 500)
    table.insert(tour.places, { bufnr = buffer, lnum = line, col = place[2] + 1, text = text })
  end
end

---@param tour whittle.Tour
---@param plans whittle.Planned[]
local function apply_all(tour, plans)
  local ticks, added_rows = {}, {}
  local start = { interrupts = interrupt.count }
  local changing = vim.tbl_filter(has_steps, plans)
  -- From the last, so that the rows of an earlier part of a file stay where they were.
  for index = #changing, 1, -1 do
    local planned = changing[index]
    progress.pass(tour.job.progress, "changing the files:", 1 - index / #changing)
    visit(tour, planned.target, function()
      local buffer, rows = planned.target.buffer, vim.fn.line("$")
      apply(tour, planned, ticks[buffer] or planned.tick)
      ticks[buffer], added_rows[index] = vim.b.changedtick, vim.fn.line("$") - rows
    end)
    if interrupt.count > start.interrupts then
      error(errors.INTERRUPT, 0)
    end
  end
  local added = {}
  for index, planned in ipairs(changing) do
    local buffer = assert(planned.target.buffer)
    note_places(tour, buffer, assert(planned.reply.edit).places, added[buffer] or 0)
    added[buffer] = (added[buffer] or 0) + added_rows[index]
  end
end

---The flag `c`: shows each file in turn, and changes it at its prompts.
---@param tour whittle.Tour
---@param plans whittle.Planned[] Without prompts.
---@param pass integer
---@return whittle.Planned[]
local function ask_all(tour, plans, pass)
  ---@type whittle.Planned[]
  local asked = {}
  local answer, added_rows = nil, {}
  for index, planned in ipairs(plans) do
    local target = planned.target
    local buffer = target.buffer or 0
    if has_steps(planned) and answer ~= "all" then
      vim.cmd("keepalt hide buffer " .. buffer)
    end
    local ask, added = confirm.asker({}), added_rows[buffer] or 0
    target.rows = target.rows and { target.rows[1] + added, target.rows[2] + added }
    visit(tour, target, function()
      local rows = vim.fn.line("$")
      buffers.change(tour.batch, function()
        local turn = { target = target, pass = pass, index = index, may_ask = answer ~= "all" }
        asked[index] = plan(tour, turn, function(question, job)
          answer = ask(question, job)
          if answer ~= "no" and answer ~= "quit" then
            note_places(tour, buffer, { question.start }, 0)
          end
          return answer
        end)
        if has_steps(asked[index]) then
          apply(tour, asked[index], asked[index].tick)
          note_places(tour, buffer, assert(asked[index].reply.edit).places, 0)
        end
      end)
      added_rows[buffer] = added + vim.fn.line("$") - rows
    end)
    if answer == "quit" or answer == "last" then
      break
    end
  end
  return asked
end

---What the replies come to together. Each reports on all files up to its own.
---@param tour whittle.Tour
---@param plans whittle.Planned[]
---@return whittle.CommandReply
local function sum_up(tour, plans)
  local last, registers = plans[#plans].reply, {}
  ---@type whittle.CommandReply
  local sum = { report = vim.deepcopy(last.report), memory = {}, notes = last.notes }
  for _, planned in ipairs(plans) do
    local reply = planned.reply
    sum.report.message = reply.report.message or sum.report.message
    sum.memory = vim.tbl_extend("force", sum.memory, reply.memory)
    for _, register in ipairs(reply.edit and reply.edit.registers or {}) do
      registers[register.name] = registers[register.name]
        or { name = register.name, lines = {}, is_removed = register.is_removed }
      vim.list_extend(registers[register.name].lines, register.lines)
    end
    local entries = reply.errand and (reply.errand --[[@as whittle.Errand.list]]).entries or {}
    local buffer = entries[1] and (planned.target.buffer or buffers.add(planned.target.path or ""))
    for _, entry in ipairs(entries) do
      table.insert(tour.places, { bufnr = buffer, lnum = entry[1] + 1, col = 1, text = entry[2] })
      tour.batch.loaded[buffer] = tour.batch.loaded[buffer] and "bunload! "
    end
  end
  vim.tbl_map(outcome.set_register, registers)
  sum.report.failure = sum.report.tally.matches == 0 and sum.report.failure or nil
  return sum
end

---@param tour whittle.Tour
---@param targets whittle.Target[]
---@return whittle.CommandReply
local function go_through(tour, targets)
  local pass, plans = 1, plan_all(tour, targets, 1)
  while not assert(plans[#plans].reply.standing).is_settled do
    pass = pass + 1
    plans = plan_all(tour, targets, pass)
  end
  for _, planned in ipairs(vim.tbl_filter(has_steps, plans)) do
    visit(tour, planned.target, check_changeable)
  end
  local last = plans[#plans].reply
  if assert(last.standing).asks then
    plans = ask_all(tour, plans, pass + 1)
  elseif last.report.tally.matches > 0 then
    apply_all(tour, plans)
  end
  return sum_up(tour, plans)
end

---@param first whittle.CommandReply It has the files as its errand.
---@param line string
---@param job whittle.Job
---@param manner whittle.Manner
---@return whittle.CommandReply reply With what is left to do.
function M.run(first, line, job, manner)
  local tour = {
    line = line,
    cursor_name = first.memory.cursor_name,
    job = job,
    manner = manner,
    batch = buffers.new(),
    places = {},
  }
  local ok, result = pcall(go_through, tour, (first.errand --[[@as whittle.Errand.files]]).targets)
  buffers.finish(tour.batch, ok)
  process.notify("end_turns", 0)
  if not ok then
    error(result, 0)
  elseif #tour.places > 0 then
    vim.fn.setqflist({}, " ", { title = ":Whittle " .. line, items = tour.places })
    if not next(tour.batch.changed) then
      vim.cmd("botright copen")
    end
  end
  return result
end

return M
