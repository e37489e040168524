-- lazy.nvim runs this in a coroutine after an install or update, without loading the plugin.
local root = vim.fn.fnamemodify(assert(debug.getinfo(1, "S")).source:sub(2), ":p:h")

local function stop_engine()
  if package.loaded["whittle.engine.process"] then
    require("whittle.engine.process").stop()
  end
end

-- Windows cannot replace a program that runs.
stop_engine()

---@type { lines: string[], is_done?: boolean, problem?: string }
local state = { lines = {} }
dofile(root .. "/lua/whittle/engine/cargo.lua").build(root, function(line)
  table.insert(state.lines, line)
end, function(problem)
  state.is_done, state.problem = true, problem
end)

while not state.is_done do
  if coroutine.running() then
    ---@diagnostic disable-next-line: await-in-sync
    coroutine.yield(table.remove(state.lines, 1))
  else
    vim.wait(100)
  end
end
if state.problem then
  error("whittle: " .. state.problem, 0)
end
stop_engine()
