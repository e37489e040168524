---The engine's process, and single requests to it that cannot hang the editor.
local binary = require("whittle.engine.binary")
local errors = require("whittle.nvim.errors")
local protocol = require("whittle.engine.protocol")

local M = {}

---@class whittle.Process
---@field channel integer
---@field pid integer
---@field path string
---@field configured? string The option `bin` when it started.
---@field is_silent? boolean It was killed for not answering.
---@field is_outdated? boolean The plugin's sources have changed since it was built.
---@field last_words string The first line that it wrote to standard error.

---How long one request may go unanswered. The engine answers every 40 ms, however busy.
M.PATIENCE_MS = { typing = 800, command = 4000 }

---Patience is counted in ticks, since the clock also runs while the machine sleeps or Neovim is suspended.
local TICK_MS = 100

M.OUTDATED = "whittle: the engine is older than its sources; run :Whittle build"

---After a start that hung, how long keys do without the engine rather than wait again.
local BACK_OFF_MS = 30000

---@type whittle.Process?
local running
---@type { until_ms: integer, configured?: string, problem: string }?
local hung
local has_warned = false
local watchdog = assert(vim.uv.new_timer())

function M.stop()
  if running then
    -- A stopped process would not act on anything gentler.
    vim.uv.kill(running.pid, "sigkill")
  end
  running, hung = nil, nil
end

---`rpcrequest` has no time-out, but timers fire during it, and it returns when the process ends.
---@param process whittle.Process
---@param patience_ms integer
---@param method string
---@param id integer
---@param payload? string
---@return string? kind Nothing if the process is gone.
---@return any value
function M.request(process, patience_ms, method, id, payload)
  local waited_ms = 0
  vim.uv.update_time()
  watchdog:start(TICK_MS, TICK_MS, function()
    waited_ms = waited_ms + TICK_MS
    if waited_ms >= patience_ms then
      process.is_silent = true
      watchdog:stop()
      vim.uv.kill(process.pid, "sigkill")
    end
  end)
  local ok, reply = pcall(vim.rpcrequest, process.channel, method, id, payload or "")
  watchdog:stop()
  if ok and type(reply) == "table" then
    return reply[1], reply[2]
  end
  if running == process then
    M.stop()
  end
  return nil, nil
end

---Why a request came back with nothing.
---@param process whittle.Process
---@return string
function M.fate(process)
  if process.is_silent then
    return "did not answer"
  end
  -- This delivers the job's last output, and runs nobody else's callbacks.
  vim.fn.jobwait({ process.channel }, 100)
  if process.last_words:find("^memory allocation of") then
    return "ran out of memory"
  end
  return process.last_words == "" and "died" or ("died (%s)"):format(vim.fn.strtrans(process.last_words:sub(1, 200)))
end

---@param method string
---@param argument integer
function M.notify(method, argument)
  if running then
    pcall(vim.rpcnotify, running.channel, method, argument)
  end
end

---@param configured? string
---@param patience_ms integer
---@return whittle.Process
local function start(configured, patience_ms)
  local path, problem = binary.find(configured)
  if not path then
    errors.raise("%s", problem)
  end
  ---@cast path string
  local process = { channel = 0, pid = 0, path = path, configured = configured, last_words = "" }
  local started, channel = pcall(vim.fn.jobstart, { path }, {
    rpc = true,
    stderr_buffered = true,
    on_stderr = function(_, lines)
      process.last_words = vim.trim(table.concat(lines, "\n")):match("[^\r\n]*")
    end,
    -- Otherwise glibc keeps the memory of a large command for the next one.
    env = { MALLOC_MMAP_THRESHOLD_ = "1048576", MALLOC_TRIM_THRESHOLD_ = "1048576" },
    on_exit = function(ended)
      if running and running.channel == ended then
        running = nil
      end
    end,
  })
  ---@cast channel integer
  local has_pid, pid = pcall(vim.fn.jobpid, channel)
  ---@cast pid integer
  if not (started and has_pid and pid > 0) then
    errors.raise("the engine %s cannot be started; run :Whittle build", path)
  end
  process.channel, process.pid, running = channel, pid, process

  local kind, value = M.request(process, patience_ms, "version", 0)
  local version = kind == "done" and vim.mpack.decode(value)
  if version ~= protocol.VERSION then
    M.stop()
    problem = version and ("is %s, not %s"):format(version, protocol.VERSION) or M.fate(process)
    problem = ("the engine %s %s; run :Whittle build"):format(path, problem)
    hung = process.is_silent and { until_ms = vim.uv.now() + BACK_OFF_MS, configured = configured, problem = problem }
      or nil
    errors.raise("%s", problem)
  end
  kind, value = M.request(process, patience_ms, "is_outdated", 0, vim.fs.joinpath(binary.ROOT, "src"))
  process.is_outdated = kind == "done" and vim.mpack.decode(value)
  if process.is_outdated and not has_warned then
    has_warned = true
    -- After the report of the command that started it, which would hide the warning.
    vim.schedule(function()
      vim.cmd.redraw()
      errors.warn(M.OUTDATED)
    end)
  end
  return process
end

---@param configured? string The option `bin`.
---@param patience_ms integer
---@param may_back_off? boolean
---@return whittle.Process
function M.get(configured, patience_ms, may_back_off)
  if running and running.configured == configured then
    return running
  elseif may_back_off and hung and hung.configured == configured and vim.uv.now() < hung.until_ms then
    errors.raise("%s", hung.problem)
  end
  M.stop()
  return start(configured, patience_ms)
end

---@param configured? string The option `bin`.
---@return whittle.Process
function M.restart(configured)
  M.stop()
  return start(configured, M.PATIENCE_MS.command)
end

return M
