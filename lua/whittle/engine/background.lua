---Runs a job that nobody waits for. If it fails, or its buffer changes, nothing comes of it.
local engine = require("whittle.engine")
local process = require("whittle.engine.process")

local M = {}

---@class whittle.Background
---@field channel integer
---@field buffer integer
---@field tick integer
---@field answer whittle.Answerer
---@field on_done fun(reply: any)

---By id, of which those of other jobs stay far below.
---@type table<integer, whittle.Background>
local jobs = {}
local last_id = 2 ^ 40

---@param id integer
function M.cancel(id)
  jobs[id] = nil
  process.notify("cancel", id)
end

---@param id integer
---@param kind string
---@param value any
local function go_on(id, kind, value)
  local own = jobs[id]
  if not own or kind == "fail" or vim.api.nvim_buf_get_changedtick(own.buffer) ~= own.tick then
    return M.cancel(id)
  elseif kind == "done" then
    jobs[id] = nil
    return own.on_done(vim.mpack.decode(value))
  elseif kind == "busy" then
    return vim.rpcnotify(own.channel, "background", id, "poll")
  end
  local question = vim.mpack.decode(value)
  vim.api.nvim_buf_call(own.buffer, function()
    engine.with_job("preview", function(job)
      vim.rpcnotify(own.channel, "background", id, "answer", vim.mpack.encode(own.answer(question, job)))
    end)
  end)
end

---The engine calls this, perhaps in the middle of another job.
---@param id integer
---@param kind string
---@param value any
function M.receive(id, kind, value)
  vim.schedule(function()
    if not pcall(go_on, id, kind, value) then
      M.cancel(id)
    end
  end)
end

---@param bin? string The option.
---@param method string
---@param request whittle.SurplusRequest About the current buffer.
---@param answer whittle.Answerer
---@param on_done fun(reply: any)
---@return integer id
function M.start(bin, method, request, answer, on_done)
  local channel, buffer = process.get(bin, process.PATIENCE_MS.typing, true).channel, vim.api.nvim_get_current_buf()
  last_id = last_id + 1
  local id = last_id --[[@as integer]]
  jobs[id] = { channel = channel, buffer = buffer, tick = vim.b.changedtick, answer = answer, on_done = on_done }
  vim.rpcnotify(channel, "background", id, method, vim.mpack.encode(request))
  return id
end

return M
