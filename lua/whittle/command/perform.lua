---Sends one request to the engine, and does what the reply says.
local across = require("whittle.command.across")
local answers = require("whittle.read.answers")
local config = require("whittle.config")
local confirm = require("whittle.command.confirm")
local edit = require("whittle.edit")
local engine = require("whittle.engine")
local errors = require("whittle.nvim.errors")
local outcome = require("whittle.command.outcome")
local request = require("whittle.command.request")
local scoped = require("whittle.nvim.scoped")

local M = {}

---Has the engine plan. With `files=`, the files are changed too.
---@param job whittle.Job
---@param line string
---@param call whittle.CommandCall
---@param wrap fun(command: whittle.CommandRequest): any
---@return whittle.CommandReply
local function plan(job, line, call, wrap)
  local options, ask = config.get(), confirm.asker(call)
  local function answer(question)
    if question.name == "next_command" then
      call.rest = question.text
      return true
    end
    return (question.name == "confirm" and ask or answers.give)(question, job)
  end
  local function send(answerer)
    ---@type whittle.CommandReply
    local reply = engine.run(job, options.bin, wrap(request.new(line, options, call, true)), answerer)
    call.rest = reply.rest
    return reply
  end
  local reply, is_across = across.run(send, answer, line, job, call)
  if reply.edit and #reply.edit.script.steps > 0 then
    edit.run_file_changed_ro()
  end
  if not is_across and vim.api.nvim_buf_get_changedtick(0) ~= job.tick then
    job.tick = vim.api.nvim_buf_get_changedtick(0)
    engine.check_unchanged(job)
    return send(answer)
  end
  return reply
end

---@param command whittle.CommandRequest
---@return whittle.CommandRequest
local function as_it_is(command)
  return command
end

---The reply's report is left for the caller to show.
---@param line string
---@param call whittle.CommandCall
---@param for_page? fun(command: whittle.CommandRequest): whittle.PageRequest Makes it a request about a page.
---@return whittle.CommandReply
function M.run(line, call, for_page)
  ---@type whittle.CommandReply
  local reply
  local was_interrupted = engine.with_job(for_page and "page" or "command", function(job)
    return scoped.outside_select_mode(function()
      return edit.whole(function()
        reply = plan(job, line, call, for_page or as_it_is)
        outcome.apply(reply, job, call)
      end)
    end)
  end)
  if was_interrupted then
    errors.raise("interrupted too late to cancel; the edit is complete")
  end
  return reply
end

return M
