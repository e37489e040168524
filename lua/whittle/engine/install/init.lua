---What `:Whittle build` and build.lua do: fetch the engine, or else compile it.
local cargo = require("whittle.engine.install.cargo")
local fetch = require("whittle.engine.install.fetch")
local system = require("whittle.engine.install.system")

local M = {}

---@type boolean
M.is_running = false

---@param options any The configuration, which build.lua has not checked.
---@return boolean
function M.may_fetch(options)
  return type(options) ~= "table" or (options.fetch ~= false and not options.bin)
end

---The callbacks run where the API may be used.
---@param may_fetch boolean
---@param on_line fun(line: string)
---@param on_end fun(problem?: string, origin?: "fetched"|"compiled")
---@return function cancel After it, `on_end` is not called.
function M.start(may_fetch, on_line, on_end)
  ---@type { fetch?: whittle.Fetch, stop_cargo?: function, is_cancelled?: boolean }
  local state = {}
  local function finish(problem, origin)
    M.is_running = false
    on_end(problem, origin)
  end
  local function compile()
    state.stop_cargo = cargo.build(on_line, function(problem)
      finish(problem, "compiled")
    end)
  end

  M.is_running = true
  if not system.has_sources() then
    finish("this copy came without its sources; install another release, or a git clone")
  elseif not may_fetch then
    compile()
  else
    on_line("fetching the engine from the plugin's origin")
    state.fetch = fetch.start(function(failure)
      if state.is_cancelled then
        return
      elseif not failure then
        finish(nil, "fetched")
      elseif failure.rules_out_compiling or not system.on_path("cargo") then
        finish(fetch.worded(failure))
      else
        on_line(failure.cause .. "; compiling it")
        compile()
      end
    end)
  end
  return function()
    M.is_running, state.is_cancelled = false, true
    if state.stop_cargo then
      state.stop_cargo()
    elseif state.fetch then
      fetch.cancel(state.fetch)
    end
  end
end

return M
