---Runs one job in the engine: sends the request, has its questions answered and returns its reply.
local config = require("whittle.config")
local errors = require("whittle.nvim.errors")
local process = require("whittle.engine.process")
local progress = require("whittle.engine.progress")

local M = {}

local PREVIEW_MS = 250
---nvim-rs decodes a partial message from its start again, so one large message is quadratic.
local PART_BYTES = 60 * 1024

---It is also the name of the request.
---@alias whittle.Purpose "key"|"complete"|"preview"|"command"|"page"|"search"|"plan"
---@alias whittle.Answerer fun(question: any, job: whittle.Job): any

---What the answers to one job's questions share.
---@class whittle.Job
---@field purpose whittle.Purpose
---@field progress whittle.Progress
---@field cleanups function[] They run when the job ends.
---@field buffer integer
---@field tick integer The buffer's `changedtick`, as the engine knows the text.

local last_id = 0

---@param purpose whittle.Purpose
---@return boolean
local function is_for_typing(purpose)
  return purpose == "key" or purpose == "complete" or purpose == "preview"
end

---Runs `work` with a new job, and tidies up after it.
---@param purpose whittle.Purpose
---@param work fun(job: whittle.Job): any
---@return any
function M.with_job(purpose, work)
  ---@type whittle.Job
  local job = {
    purpose = purpose,
    progress = progress.new(is_for_typing(purpose)),
    cleanups = {},
    buffer = vim.api.nvim_get_current_buf(),
    tick = vim.api.nvim_buf_get_changedtick(0),
  }
  return errors.finally(function()
    return work(job)
  end, function()
    vim.tbl_map(pcall, job.cleanups)
    progress.finish(job.progress)
  end)
end

---@param job whittle.Job
function M.check_unchanged(job)
  if vim.api.nvim_get_current_buf() ~= job.buffer or vim.api.nvim_buf_get_changedtick(0) ~= job.tick then
    errors.raise("the buffer was changed or left while the command ran")
  end
end

---@param engine whittle.Process
---@param patience_ms integer
---@param method string
---@param id integer
---@param payload string
---@return string? kind
---@return any value
local function send(engine, patience_ms, method, id, payload)
  local start = 1
  while #payload - start >= PART_BYTES do
    local kind, value = process.request(engine, patience_ms, "part", id, payload:sub(start, start + PART_BYTES - 1))
    if kind ~= "done" then
      return kind, value
    end
    start = start + PART_BYTES
  end
  return process.request(engine, patience_ms, method, id, payload:sub(start))
end

---For work that the engine does at once, while it waits for an answer.
---@param method string
---@param payload string
---@return any
function M.call(method, payload)
  local patience_ms = process.PATIENCE_MS.typing
  local kind, value = send(process.get(config.get().bin, patience_ms, true), patience_ms, method, 0, payload)
  return kind == "done" and vim.mpack.decode(value) or errors.raise("the engine has stopped; it restarts on use")
end

---@param job whittle.Job
---@param row integer
---@param rows_ahead? number
local function keep_waiting(job, row, rows_ahead)
  if job.purpose == "preview" and progress.now_ms() - job.progress.started_ms > PREVIEW_MS then
    errors.raise("no time for a preview")
  end
  progress.pass(job.progress, "working, CTRL-C cancels:", row / vim.api.nvim_buf_line_count(0), rows_ahead)
end

---@param job whittle.Job
---@param bin? string The option.
---@param request whittle.KeyRequest|whittle.CommandRequest|whittle.PreviewRequest|whittle.PageRequest|whittle.CompletionRequest
---@param answer whittle.Answerer
---@return any reply
function M.run(job, bin, request, answer)
  last_id = last_id + 1
  local id, payload, is_typing = last_id, vim.mpack.encode(request), is_for_typing(job.purpose)
  local patience_ms = is_typing and process.PATIENCE_MS.typing or process.PATIENCE_MS.command
  local engine, kind, value
  -- That an idle engine has died may show only now; then a new one gets the request.
  for _ = 1, 2 do
    engine = process.get(bin, patience_ms, is_typing)
    kind, value = send(engine, patience_ms, job.purpose, id, payload)
    if kind or engine.is_silent then
      break
    end
  end

  local ok, problem = pcall(function()
    local row = 0
    while kind == "ask" or kind == "busy" do
      if kind == "busy" then
        row = value
        keep_waiting(job, row)
        kind, value = process.request(engine, patience_ms, "poll", id)
      else
        local question = vim.mpack.decode(value)
        keep_waiting(job, row, question.name == "dump" and question["end"] - question.first or nil)
        kind, value = send(engine, patience_ms, "answer", id, vim.mpack.encode(answer(question, job)))
      end
    end
  end)
  if not ok then
    -- Only ending the process stops a search that is deep in one long line.
    if errors.is_interrupt(problem) then
      process.stop()
    end
    process.notify("cancel", id)
    error(problem, 0)
  elseif kind == "fail" then
    errors.raise("%s", value)
  elseif kind ~= "done" then
    errors.raise("the engine %s; it restarts on use", process.fate(engine))
  end
  return vim.mpack.decode(value)
end

return M
