---Gets one ref from the clone's origin, with the clone's settings, and writes nothing to the clone.
local child = require("whittle.engine.install.child")
local system = require("whittle.engine.install.system")

local M = {}

M.CLONE = system.ROOT .. "/.git"

---git sets these for the programs that it starts, Neovim among them, and they name another repository.
local OF_ANOTHER_REPOSITORY = "DIR COMMON_DIR WORK_TREE INDEX_FILE NAMESPACE OBJECT_DIRECTORY "
  .. "ALTERNATE_OBJECT_DIRECTORIES SHALLOW_FILE QUARANTINE_PATH CONFIG"

---Stored credentials still work in it, but nothing asks for any.
---@return table<string, string>
function M.environment()
  local env = vim.fn.environ()
  for name in OF_ANOTHER_REPOSITORY:gmatch("%S+") do
    env["GIT_" .. name] = nil
  end
  return vim.tbl_extend("force", env, {
    GIT_TERMINAL_PROMPT = "0",
    GIT_ASKPASS = "",
    SSH_ASKPASS = "",
    SSH_ASKPASS_REQUIRE = "never",
    GCM_INTERACTIVE = "never",
    -- Its messages are read below.
    LC_ALL = "C",
  })
end

---@class whittle.Git
---@field program string
---@field runner whittle.Runner

---@async
---@param git whittle.Git
---@param repository string
---@param arguments string[]
---@param output_path? string
---@return whittle.Exit
local function run(git, repository, arguments, output_path)
  return child.run(git.runner, { git.program, "--git-dir=" .. repository, unpack(arguments) }, output_path)
end

---@param git whittle.Git
---@return string
local function scratch_repository(git)
  return git.runner.folder .. "/git"
end

---The first complaint, which is the most concrete. An address may hold a password, so none is shown.
---@param exit whittle.Exit
---@return string
local function complaint(exit)
  if exit.is_silent then
    return "origin does not answer"
  end
  for line in exit.errors:gmatch("[^\r\n]+") do
    if not (line:find("^[Ww]arning:") or line:find("^hint:") or line:find("^remote: ") or line:find("%d%% %(")) then
      return (line:gsub("^%l+: ", ""):gsub("^unable to access '.-': ", ""):gsub("://[^/]*@", "://"):gsub("[%c`]", " "))
    end
  end
  return "git failed"
end

---@async
---@param git whittle.Git
---@param ref string
---@return "fetched"|"no origin"|"no ref"|"failed" outcome
---@return string? complaint
function M.fetch(git, ref)
  local wanted = [[^(remote\.origin\.url|core\.sshcommand|extensions\.objectformat)$]]
  local settings, env = run(git, M.CLONE, { "config", "--get-regexp", wanted }).output, git.runner.env
  if not settings:find("remote.origin.url", 1, true) then
    return "no origin"
  elseif not (env.GIT_SSH or env.GIT_SSH_COMMAND or settings:find("core.sshcommand", 1, true)) then
    env.GIT_SSH_COMMAND = "ssh -o BatchMode=yes"
  end
  env.GIT_DEFAULT_HASH = settings:match("extensions.objectformat (%w+)") or "sha1"
  -- In a submodule or a linked work tree, `.git` only points to the repository.
  local config = vim.trim(run(git, M.CLONE, { "rev-parse", "--git-path", "config" }).output)

  local exit = run(git, scratch_repository(git), { "init", "--quiet", "--bare", "--template=" })
  if exit.ok then
    -- stylua: ignore
    exit = run(git, scratch_repository(git), {
      "-c", "include.path=" .. config,
      "-c", "credential.interactive=false",
      "-c", "core.askPass=",
      "-c", "gc.auto=0",
      "-c", "maintenance.auto=false",
      -- Plugin managers clone without the files' contents, and git would fetch the engine so too.
      "fetch", "--no-filter", "--no-tags", "--no-recurse-submodules", "--keep", "--progress",
      "origin", ref .. ":refs/engine",
    })
  end
  if exit.ok then
    return "fetched"
  end
  return exit.errors:lower():find("couldn't find remote ref", 1, true) and "no ref" or "failed", complaint(exit)
end

---Writes a file of the ref that was fetched.
---@async
---@param git whittle.Git
---@param name string
---@param path string
---@return string? complaint
function M.extract(git, name, path)
  local exit = run(git, scratch_repository(git), { "cat-file", "blob", "refs/engine:" .. name }, path)
  return not exit.ok and complaint(exit) or nil
end

---@async
---@param git whittle.Git
---@param path string
---@return string
function M.hash(git, path)
  return vim.trim(run(git, M.CLONE, { "hash-object", "--no-filters", "--", path }).output)
end

return M
