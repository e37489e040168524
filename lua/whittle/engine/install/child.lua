---Runs the programs of a fetch, one after the other, from a coroutine. It needs only fast events, so a
---command can wait for it while no other plugin's callback runs.
local system = require("whittle.engine.install.system")

local M = {}

---git reports its progress each second, so a whole period of this length without a word is a stall.
M.SILENCE_MS = 30000

---@class whittle.Runner
---@field folder string For the programs' output. A pipe could be held open by an ssh that stays behind.
---@field env table<string, string>
---@field pid? integer Of the program that runs.
---@field is_cancelled? boolean

---@class whittle.Exit
---@field ok boolean
---@field is_silent? boolean It was killed for that.
---@field output string The start of its standard output.
---@field errors string The end of its standard error, or why it did not start.

---@param runner whittle.Runner
local function kill(runner)
  if runner.pid then
    -- The whole group: git has helpers.
    vim.uv.kill(system.IS_WINDOWS and runner.pid or -runner.pid, "sigkill")
  end
end

---@param runner whittle.Runner
function M.cancel(runner)
  runner.is_cancelled = true
  kill(runner)
end

---@param file integer
---@return integer
local function size_of(file)
  return assert(vim.uv.fs_fstat(file)).size
end

---@async
---@param runner whittle.Runner
---@param command string[] With the program's full path.
---@param output_path? string Gets the standard output.
---@return whittle.Exit
function M.run(runner, command, output_path)
  if runner.is_cancelled then
    return { ok = false, output = "", errors = "cancelled" }
  end
  local mode, thread, env = tonumber("666", 8), coroutine.running(), {}
  local output = assert(vim.uv.fs_open(output_path or runner.folder .. "/output", "w+", mode))
  local errors = assert(vim.uv.fs_open(runner.folder .. "/errors", "w+", mode))
  for name, value in pairs(runner.env) do
    table.insert(env, name .. "=" .. value)
  end
  local handle, pid = vim.uv.spawn(command[1], {
    args = { unpack(command, 2) },
    -- A relative origin starts here, and Windows looks here for programs.
    cwd = system.ROOT,
    env = env,
    stdio = { nil, output, errors },
    -- Without a terminal, ssh cannot ask for a passphrase in the middle of Neovim's screen.
    detached = not system.IS_WINDOWS,
    hide = true,
  }, function(code, signal)
    assert(coroutine.resume(thread --[[@as thread]], code == 0 and signal == 0))
  end)

  ---@type whittle.Exit
  local exit = { ok = false, output = "", errors = tostring(pid) }
  if handle then
    local timer, heard = assert(vim.uv.new_timer()), 0
    timer:start(M.SILENCE_MS, M.SILENCE_MS, function()
      exit.is_silent, heard = size_of(errors) == heard, size_of(errors)
      if exit.is_silent then
        kill(runner)
      end
    end)
    runner.pid = pid --[[@as integer]]
    exit.ok = coroutine.yield()
    runner.pid = nil
    timer:close()
    handle:close()
    exit.output = vim.uv.fs_read(output, 4096, 0) or ""
    exit.errors = vim.uv.fs_read(errors, 4096, math.max(size_of(errors) - 4096, 0)) or ""
  end
  vim.uv.fs_close(output)
  vim.uv.fs_close(errors)
  return exit
end

return M
