---Runs one job in the engine: sends the request, answers its questions and returns its result.
local errors = require("whittle.errors")
local process = require("whittle.process")
local progress = require("whittle.progress")

local M = {}

local PREVIEW_MS = 250
---nvim-rs decodes a partial message from its start again, so one large message is quadratic.
local PART_BYTES = 60 * 1024

---What the answers to one job's questions share.
---@class whittle.Job
---@field purpose "key"|"complete"|"preview"|"command"
---@field bin? string The option `bin`.
---@field progress whittle.Progress
---@field cleanups function[] For whoever ends the job to run.
---@field buffer integer
---@field tick integer The buffer's `changedtick`, as the engine knows the text.
---@field line? string The command line, for a key pressed there.
---@field lockmarks? boolean
---@field keepjumps? boolean
---@field context? integer[] The previous context mark, from before the command added a jump.
---@field joins_undo? boolean A replacement at a prompt goes on from an earlier change.

local last_id = 0

---Runs `work` with a new job, and tidies up after it.
---@param purpose "key"|"complete"|"preview"|"command"
---@param options whittle.Options
---@param work fun(job: whittle.Job): any
---@return any
function M.with_job(purpose, options, work)
  ---@type whittle.Job
  local job = {
    purpose = purpose,
    bin = options.bin,
    progress = progress.new(purpose ~= "command"),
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
---@param request table
---@return any result
function M.run(job, request)
  last_id = last_id + 1
  local id, patience_ms, payload = last_id, process.PATIENCE_MS[job.purpose], vim.mpack.encode(request)
  local method = job.purpose == "preview" and "command" or job.purpose
  local engine, kind, value
  -- That an idle engine has died may show only now; then a new one gets the request.
  for _ = 1, 2 do
    engine = process.get(job.bin, patience_ms, job.purpose ~= "command")
    kind, value = send(engine, patience_ms, method, id, payload)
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
        local answer = require("whittle.answers")[question.name](question, job)
        M.check_unchanged(job)
        kind, value = send(engine, patience_ms, "answer", id, vim.mpack.encode(answer))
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
  local result = vim.mpack.decode(value)
  for name, field in pairs(result) do
    result[name] = field ~= vim.NIL and field or nil
  end
  return result
end

return M
