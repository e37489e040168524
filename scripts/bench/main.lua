-- `make bench`: Whittle and the built-in in this one Neovim, from typed command to finished buffer.
local folder = vim.fn.fnamemodify(arg[0], ":p:h")
package.path = folder .. "/?.lua;" .. package.path
vim.opt.runtimepath:prepend(vim.fn.fnamemodify(folder, ":h:h"))
if arg[7] == "no" then
  package.loaded.ffi, package.preload.ffi = nil, nil
end
vim.cmd("set verbose=0 | runtime plugin/whittle.lua")

local bench, process = require("harness"), require("whittle.engine.process")

local function engine_mebibytes(field)
  local status = io.open(("/proc/%d/status"):format(process.get(nil, process.PATIENCE_MS.command).pid))
  return status and tonumber(status:read("*a"):match(field .. ":%s*(%d+)")) / 1024 or 0 / 0
end

io.write(("Neovim %s, %d lines; medians of %d runs, in ms\n\n"):format(vim.version(), bench.ROWS, bench.RUNS))
bench.row("Job", "Whittle", "Other", "Ratio", "Target")
bench.row("---", "--:", "--:", "--:", "---")
require("whittle").execute("count /start/")
local idle = engine_mebibytes("VmRSS")

for _, jobs in ipairs({ "large", "patterns", "keys", "small", "regions", "files", "review", "view", "logs" }) do
  require(jobs)
end

vim.cmd("silent! %bwipeout!")
vim.wait(200)
local memory = "\nEngine memory: %.1f MiB at the start, %.0f MiB at its peak, %.1f MiB with the buffers gone\n"
io.write(memory:format(idle, engine_mebibytes("VmHWM"), engine_mebibytes("VmRSS")))
