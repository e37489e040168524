---The engine's process, and single requests to it that cannot hang the editor.
local automatic = require("whittle.engine.install.automatic")
local binary = require("whittle.engine.binary")
local errors = require("whittle.nvim.errors")
local protocol = require("whittle.engine.protocol")
local store = require("whittle.engine.install.store")
local system = require("whittle.engine.install.system")

local M = {}

---@class whittle.Process
---@field channel integer
---@field pid integer
---@field binary whittle.Binary
---@field broken? string[] What is wrong with the engines that were tried before it.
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
---While there is none to start, how often a key looks for one that has come from elsewhere.
local LOOK_AGAIN_MS = 5000

---@type whittle.Process?
local running
---@type { until_ms: integer, configured?: string, problem: string, is_silent?: boolean }?
local failed
---@type table<string, boolean>
local warned = {}
local watchdog = assert(vim.uv.new_timer())

function M.stop()
  if running then
    -- A stopped process would not act on anything gentler.
    vim.uv.kill(running.pid, "sigkill")
  end
  running, failed = nil, nil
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

---@param line string
local function warn_once(line)
  if not warned[line] then
    warned[line] = true
    -- After the report of the command that started the engine, which would hide the warning.
    vim.schedule(function()
      vim.cmd.redraw()
      errors.warn(line)
    end)
  end
end

---@param file whittle.Binary
---@param patience_ms integer
---@return whittle.Process? process
---@return string? problem
---@return boolean? is_silent
local function launch(file, patience_ms)
  local obstacle = binary.obstacle(file)
  if obstacle then
    return nil, obstacle
  end
  ---@type whittle.Process
  local process = { channel = 0, pid = 0, binary = file, last_words = "" }
  local started, channel = pcall(vim.fn.jobstart, { file.path }, {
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
    return nil, ("the engine %s cannot be started; %s"):format(file.path, binary.fix(file))
  end
  process.channel, process.pid = channel, pid

  local kind, value = M.request(process, patience_ms, "version", 0)
  local version = kind == "done" and vim.mpack.decode(value)
  if version ~= protocol.VERSION then
    vim.uv.kill(pid, "sigkill")
    local fault = version and ("is %s, not %s"):format(version, protocol.VERSION) or M.fate(process)
    return nil, ("the engine %s %s; %s"):format(file.path, fault, binary.fix(file)), process.is_silent
  elseif file.key then
    process.is_outdated = file.origin == "stale"
  else
    kind, value = M.request(process, patience_ms, "is_outdated", 0, system.ROOT .. "/src")
    process.is_outdated = kind == "done" and vim.mpack.decode(value)
  end
  return process
end

---@param process whittle.Process
---@return number
local function made_at(process)
  local stat = vim.uv.fs_stat(process.binary.path)
  return stat and stat.mtime.sec + stat.mtime.nsec / 1e9 or 0
end

---Runs the first engine that works and is up to date, or else the newest that works.
---It sets either `running` or `failed`.
---@param configured? string
---@param patience_ms integer
local function start(configured, patience_ms)
  M.stop()
  ---@type whittle.Process?
  local best
  local broken, is_any_silent = {}, false
  for _, file in ipairs(binary.candidates(configured)) do
    local process, problem, is_silent = launch(file, patience_ms)
    broken[#broken + 1], is_any_silent = problem, is_any_silent or is_silent == true
    if process and (not best or not process.is_outdated or made_at(process) > made_at(best)) then
      best, process = process, best
    end
    if process then
      vim.uv.kill(process.pid, "sigkill")
    end
    if best and not best.is_outdated then
      break
    end
  end
  if not best then
    local back_off_ms = is_any_silent and BACK_OFF_MS or automatic.is_allowed() and LOOK_AGAIN_MS or 0
    local problem = "whittle: " .. (broken[1] or binary.obstacle())
    failed =
      { until_ms = vim.uv.now() + back_off_ms, configured = configured, problem = problem, is_silent = is_any_silent }
    return
  end
  best.configured, best.broken, running = configured, broken, best
  if not best.is_outdated then
    automatic.forget()
  elseif best.binary.origin ~= "stale" or not automatic.is_allowed() then
    warn_once(M.OUTDATED)
  end
end

---@return boolean
local function lacks_fetched_engine()
  if running then
    return running.binary.origin == "stale"
  end
  -- An engine that is only slow to start is no reason to get another.
  return not (failed and failed.is_silent)
end

local function make_way_for_fetched_engine()
  if lacks_fetched_engine() then
    M.stop()
  end
end

---When git last wrote the plugin's files, as far as this Neovim has looked.
---@type any
local checked_out

---The engine that runs suits the Lua modules that are loaded, but not those that may be loaded later.
local function look_for_update()
  local stat = vim.uv.fs_stat(system.ROOT .. "/.git/index")
  if not vim.deep_equal(stat and stat.mtime, checked_out) then
    checked_out = stat and stat.mtime
    if store.key() and store.was_updated() then
      warn_once("whittle: the plugin has been updated; restart Neovim")
    end
  end
end

---The engine that runs, or a new one. If there is none for these sources, it is fetched.
---@param configured? string The option `bin`.
---@param patience_ms integer
---@param is_typing? boolean Then this waits neither for a fetch, nor again for an engine that has hung.
---@return whittle.Process
function M.get(configured, patience_ms, is_typing)
  local backs_off = is_typing and failed and failed.configured == configured and vim.uv.now() < failed.until_ms
  if not (running and running.configured == configured or backs_off) then
    start(configured, patience_ms)
  end
  local problem
  if lacks_fetched_engine() and automatic.is_allowed() then
    if is_typing then
      problem = automatic.start(make_way_for_fetched_engine)
    else
      problem = automatic.wait(make_way_for_fetched_engine, running ~= nil)
      if not problem then
        start(configured, patience_ms)
      end
    end
  elseif running and running.binary.key and not is_typing then
    look_for_update()
  end
  return running or error(problem or assert(failed).problem, 0)
end

---@param configured? string The option `bin`.
---@return whittle.Process
function M.restart(configured)
  M.stop()
  automatic.forget()
  return M.get(configured, M.PATIENCE_MS.command)
end

return M
