---Fetches the engine for these sources and this platform, in the background.
local child = require("whittle.engine.install.child")
local git = require("whittle.engine.install.git")
local store = require("whittle.engine.install.store")
local system = require("whittle.engine.install.system")

local M = {}

---@class whittle.Failure
---@field cause string With the fix, short enough for a screen of 80 columns.
---@field fix? string Nothing if only compiling helps.
---@field rules_out_compiling? boolean

---@class whittle.Fetch
---@field runner? whittle.Runner
---@field is_done? boolean
---@field failure? whittle.Failure
---@field listeners fun(failure?: whittle.Failure)[]

local RETRY = "run :Whittle build"
local CANCELLED = { cause = "the fetch was cancelled", fix = RETRY }

---@param reason any
---@return whittle.Failure
local function failed(reason)
  return { cause = ("fetch failed: `%s`"):format(reason), fix = RETRY }
end

---@type whittle.Fetch?
local active

---@param problem any An error of libuv's.
---@return whittle.Failure
local function unwritable(problem)
  local code, words = tostring(problem):match("(E%u+): ([^:]*)")
  if code == "EACCES" or code == "EPERM" or code == "EROFS" then
    return {
      cause = ("the folder %s is read-only"):format(system.ROOT),
      fix = "make it writable",
      rules_out_compiling = true,
    }
  end
  return failed(words or problem)
end

---@async
---@param client whittle.Git
---@param engine string
---@param notice string
---@return whittle.Failure?
local function check(client, engine, notice)
  local object = store.notice(notice).object
  if not object or git.hash(client, engine) ~= object then
    return { cause = "the engine at origin is damaged" }
  end
  vim.uv.fs_chmod(engine, tonumber("755", 8))
  local exit = child.run(client.runner, { engine, "--version" })
  return not (exit.ok and exit.output:find("^whittle ")) and { cause = "the fetched engine does not run here" } or nil
end

---Nothing that is in use changes until the new engine has proved whole, and has run.
---@async
---@param client whittle.Git
---@param key string
---@return whittle.Failure?
local function download(client, key)
  local engine, notice = store.paths(key)
  if not check(client, engine, notice) then
    return nil
  end
  local outcome, complaint = git.fetch(client, store.ref(key))
  if outcome == "no origin" then
    return { cause = "cannot fetch the engine: no remote `origin`", fix = "add one" }
  elseif outcome == "no ref" then
    return { cause = "no engine for this version and system" }
  elseif outcome == "failed" then
    return failed(complaint)
  end
  local name = "whittle" .. system.EXE
  local new_engine, new_notice = client.runner.folder .. "/" .. name, client.runner.folder .. "/NOTICE"
  complaint = git.extract(client, name, new_engine) or git.extract(client, "NOTICE", new_notice)
  local failure = complaint and failed(complaint) or check(client, new_engine, new_notice)
  if failure then
    return failure
  end
  local problem = system.replace(new_notice, notice) or system.replace(new_engine, engine)
  return problem and unwritable(problem) or nil
end

---@param fetch whittle.Fetch
---@param failure? whittle.Failure
local function finish(fetch, failure)
  fetch.is_done, fetch.failure, active = true, failure, nil
  vim.schedule(function()
    for _, listener in ipairs(fetch.listeners) do
      listener(failure)
    end
  end)
end

---Returns when the fetch has tidied up.
---@param fetch whittle.Fetch
function M.cancel(fetch)
  if fetch.runner and not fetch.is_done then
    child.cancel(fetch.runner)
    vim.wait(1000, function()
      return fetch.is_done == true
    end, 5, true)
  end
end

---@param fetch whittle.Fetch
local function begin(fetch)
  local program = system.on_path("git")
  if not vim.uv.fs_stat(git.CLONE) then
    return finish(fetch, { cause = "cannot fetch the engine without .git", fix = "install a git clone" })
  elseif not program then
    return finish(fetch, { cause = "cannot fetch the engine without git", fix = "install git" })
  end
  local folder, problem = store.temporary_folder()
  if not folder then
    return finish(fetch, unwritable(problem))
  end
  local key, runner = store.key(), { folder = folder, env = git.environment() }
  fetch.runner = runner
  vim.api.nvim_create_autocmd("VimLeavePre", {
    callback = function()
      M.cancel(fetch)
    end,
  })
  coroutine.wrap(function()
    local ok, failure = pcall(download, { program = program, runner = runner }, key)
    store.remove(folder)
    if not failure then
      store.prune(key)
    end
    finish(fetch, failure and (runner.is_cancelled and CANCELLED or ok and failure or unwritable(failure)) or nil)
  end)()
end

---Starts a fetch, or joins the one that runs.
---@param on_end fun(failure?: whittle.Failure) It runs later, where the API may be used.
---@return whittle.Fetch
function M.start(on_end)
  local fetch = active or { listeners = {} }
  table.insert(fetch.listeners, on_end)
  if not active then
    active = fetch
    begin(fetch)
  end
  return fetch
end

---@return boolean
function M.is_active()
  return active ~= nil
end

---@param failure whittle.Failure
---@return string
function M.worded(failure)
  local to_compile = system.on_path("cargo") and "run :Whittle build" or "install Rust (cargo)"
  return ("%s; %s"):format(failure.cause, failure.fix or to_compile)
end

return M
