---Compiles the engine with cargo.
local system = require("whittle.engine.install.system")

local M = {}

M.ENGINE = system.ROOT .. "/target/release/whittle" .. system.EXE

---Windows would not let cargo replace an engine that any Neovim runs, so there it gets a folder of its own.
local TARGET_FOLDER = system.IS_WINDOWS and "target/build" or "target"

---@return string
local function oldest_rust()
  local manifest = table.concat(vim.fn.readfile(system.ROOT .. "/Cargo.toml"), "\n")
  return manifest:match('\nrust%-version = "(.-)"') or "1.0"
end

---@param on_line fun(line: string)
---@return fun(job: integer, pieces: string[])
local function by_lines(on_line)
  local unfinished = ""
  return function(_, pieces)
    pieces[1] = unfinished .. pieces[1]
    unfinished = table.remove(pieces)
    for _, line in ipairs(pieces) do
      if line:find("%S") then
        on_line(vim.trim(line))
      end
    end
  end
end

---Cargo's configuration can name a target, and the result is then in that target's folder.
---@param compiled? string
---@return string? problem
local function put_in_place(compiled)
  if not compiled or vim.uv.fs_realpath(compiled) == vim.uv.fs_realpath(M.ENGINE) then
    return nil
  end
  local copy = ("%s.%d.new"):format(M.ENGINE, vim.uv.os_getpid())
  pcall(vim.fn.mkdir, vim.fs.dirname(M.ENGINE), "p")
  local problem = select(2, vim.uv.fs_copyfile(compiled, copy)) or system.replace(copy, M.ENGINE)
  vim.uv.fs_unlink(copy)
  return problem and ("the engine cannot be saved (%s); check the folder target/release"):format(problem) or nil
end

---An old cargo fails on the manifest or the lock file, in words that do not say so.
---@param cargo string
---@param cause string
---@return string
local function diagnosis(cargo, cause)
  local said = vim.system({ cargo, "--version" }, { cwd = system.ROOT }):wait(5000)
  local version, oldest = (said and said.stdout or ""):match("^cargo (%d+%.%d+)"), oldest_rust()
  if version and vim.version.lt(version, oldest) then
    return ("cargo %s is too old, %s is needed; run rustup update"):format(version, oldest)
  end
  return ("the build failed (%s); run `cargo build --release` in %s"):format(cause, system.ROOT)
end

---Starts cargo in the background. The callbacks run where the API may be used.
---@param on_line fun(line: string)
---@param on_end fun(problem?: string)
---@return function? cancel
function M.build(on_line, on_end)
  local cargo = system.on_path("cargo")
  if not cargo then
    on_end(("cargo is not on the PATH; install Rust %s or later"):format(oldest_rust()))
    return nil
  end
  local env = vim.fn.environ()
  -- The engine is for this machine, whatever the user's own projects are for.
  env.CARGO_BUILD_TARGET = nil
  ---@type { first_error?: string, compiled?: string, is_cancelled?: boolean }
  local state = {}
  local command = { cargo, "build", "--release", "--locked", "--color=never", "--target-dir=" .. TARGET_FOLDER }
  table.insert(command, "--message-format=json-render-diagnostics")
  -- A job, unlike `vim.system()`, ends with Neovim.
  local started, channel = pcall(vim.fn.jobstart, command, {
    cwd = system.ROOT,
    clear_env = true,
    env = env,
    stdin = "null",
    on_stdout = by_lines(function(line)
      local path = line:find('"executable":"', 1, true) and vim.json.decode(line).executable
      state.compiled = path or state.compiled
    end),
    on_stderr = by_lines(function(line)
      state.first_error = state.first_error or line:match("^error.*")
      on_line(line)
    end),
    on_exit = function(_, code)
      if code == 0 then
        on_end(put_in_place(state.compiled))
      elseif not state.is_cancelled and vim.v.exiting == vim.NIL then
        on_end(diagnosis(cargo, state.first_error or ("cargo ended with status " .. code)))
      end
    end,
  })
  if not started or channel <= 0 then
    on_end("cargo cannot be started")
    return nil
  end
  return function()
    state.is_cancelled = true
    vim.fn.jobstop(channel --[[@as integer]])
  end
end

return M
