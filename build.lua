-- Fetches or compiles the engine. lazy.nvim runs this in a coroutine after an install or update; it
-- also runs by itself, as in `nvim -l build.lua`.
local root = vim.fn.fnamemodify(assert(debug.getinfo(1, "S")).source:sub(2), ":p:h")

-- The plugin may not be on 'runtimepath' yet, or its modules may be loaded from before the update.
local modules, globals = {}, setmetatable({}, { __index = _G })
function globals.require(name)
  if not modules[name] then
    local stem = root .. "/lua/" .. name:gsub("%.", "/")
    local chunk, problem = loadfile(vim.uv.fs_stat(stem) and stem .. "/init.lua" or stem .. ".lua")
    if not chunk then
      error(problem, 0)
    end
    setfenv(chunk, globals)
    modules[name] = chunk()
  end
  return modules[name]
end

local install = globals.require("whittle.engine.install")

---@type { lines: string[], is_done?: boolean, problem?: string }
local state = { lines = {} }
local cancel = install.start(install.may_fetch(vim.g.whittle), function(line)
  table.insert(state.lines, line)
end, function(problem)
  state.is_done, state.problem = true, problem
end)

---lazy.nvim resumes a task at once unless it is asleep, but passes no abort on to one that is.
---@async
---@param async any The module `lazy.async`.
---@return boolean is_aborted
local function sleep_in_lazy(async)
  local abort, is_aborted = async.abort, false
  function async.abort()
    is_aborted = true
    abort()
  end
  local ok = pcall(async.sleep, 50)
  async.abort = abort
  return is_aborted or not ok
end

---Shows the next line of progress, or else lets a moment pass.
---@async
---@return boolean is_aborted
local function pause()
  local thread, is_main = coroutine.running()
  ---@type string?, any
  local line, async = table.remove(state.lines, 1), package.loaded["lazy.async"]
  if not thread or is_main then
    return select(2, vim.wait(50)) == -2
  elseif not line and async and async.running() then
    return sleep_in_lazy(async)
  end
  vim.uv.sleep(line and 0 or 10)
  return coroutine.yield(line) == "abort"
end

while not state.is_done do
  ---@diagnostic disable-next-line: await-in-sync
  if pause() then
    cancel()
    error("whittle: the build was cancelled", 0)
  end
end
if state.problem then
  error("whittle: " .. state.problem, 0)
end
if package.loaded["whittle.engine.process"] then
  -- Its next use starts the new one.
  require("whittle.engine.process").stop()
end
