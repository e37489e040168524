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

local thread, is_main = coroutine.running()
while not state.is_done do
  local is_aborted
  if thread and not is_main then
    -- lazy.nvim resumes a task at once, and does not pass an abort on to one that it has put to sleep.
    vim.uv.sleep(state.lines[1] and 0 or 10)
    ---@diagnostic disable-next-line: await-in-sync
    is_aborted = coroutine.yield(table.remove(state.lines, 1)) == "abort"
  else
    is_aborted = select(2, vim.wait(50)) == -2
  end
  if is_aborted then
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
