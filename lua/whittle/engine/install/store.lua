---The fetched engine in the plugin's `bin` folder. Its name says which sources and platform it is for.
local system = require("whittle.engine.install.system")

local M = {}

M.FOLDER = system.ROOT .. "/bin"

local uname = vim.uv.os_uname()
local kernel, processor = uname.sysname:lower(), uname.machine:lower()
---As in scripts/release/targets.py. Windows on Arm runs programs for x86-64.
M.PLATFORM = system.IS_WINDOWS and "windows-x86_64"
  or ("%s-%s"):format(kernel == "darwin" and "macos" or kernel, processor == "arm64" and "aarch64" or processor)

---Other platforms' engines are left alone, since two machines may share a home folder.
local NAME = "^whittle%-(%x+)%-" .. vim.pesc(M.PLATFORM)

---@param folder string From the plugin's folder.
---@param paths string[]
local function add_rust_files(folder, paths)
  for _, name in ipairs(system.names_in(system.ROOT .. "/" .. folder)) do
    if name:find("^[^.].*%.rs$") then
      table.insert(paths, folder .. "/" .. name)
    elseif not name:find(".", 1, true) then
      add_rust_files(folder .. "/" .. name, paths)
    end
  end
end

---@param path string
---@param most_bytes? integer
---@return string Empty if it cannot be read.
local function read(path, most_bytes)
  local file = vim.uv.fs_open(path, "r", 0)
  if not file then
    return ""
  end
  local text = vim.uv.fs_read(file, most_bytes or assert(vim.uv.fs_fstat(file)).size, 0)
  vim.uv.fs_close(file)
  return text or ""
end

---@type string?, string?
local first_key, latest_key

---A hash of the engine's sources, whatever their line ends. scripts/release/publish.py takes the same.
---It needs no git, so an engine that has been fetched does not either.
---@return string
function M.key()
  local paths, parts = { "Cargo.lock", "Cargo.toml", "build.rs" }, {}
  add_rust_files("src", paths)
  table.sort(paths)
  for _, path in ipairs(paths) do
    local text = read(system.ROOT .. "/" .. path)
    text = text:find("\r", 1, true) and text:gsub("\r\n", "\n") or text
    table.insert(parts, ("%s %d\n"):format(path, #text) .. text)
  end
  -- Vim's strings cannot hold a NUL, and no source that was published does.
  local all = table.concat(parts)
  latest_key = all:find("\0", 1, true) and ("0"):rep(16) or vim.fn.sha256(all):sub(1, 16)
  first_key = first_key or latest_key
  return latest_key
end

---Whether `key()` has changed under this Neovim, which then has Lua modules of the plugin as it was.
---@return boolean
function M.was_updated()
  return first_key ~= latest_key
end

---@param key string
---@return string
function M.ref(key)
  return ("refs/engines/%s/%s"):format(key, M.PLATFORM)
end

---@param key string
---@return string engine
---@return string notice
function M.paths(key)
  local stem = ("%s/whittle-%s-%s"):format(M.FOLDER, key, M.PLATFORM)
  return stem .. system.EXE, stem .. ".txt"
end

---What the head of an engine's notice says. The licences follow it.
---@class whittle.Notice
---@field commit? string
---@field bytes? string
---@field object? string The engine's hash, as git names it.

---@param path string
---@return whittle.Notice
function M.notice(path)
  local fields = {}
  for name, value in read(path, 512):gmatch("\n(%l+): (%w+)%f[\r\n]") do
    fields[name] = value
  end
  return fields
end

---@param key string
---@return boolean
local function has_its_full_size(key)
  local engine, notice = M.paths(key)
  local stat = vim.uv.fs_stat(engine)
  return stat ~= nil and stat.size == tonumber(M.notice(notice).bytes)
end

---@return string[] keys Of the engines that are there and not cut off.
function M.keys()
  local keys = {}
  for _, name in ipairs(system.names_in(M.FOLDER)) do
    local key = name:match(NAME .. "%.txt$")
    keys[#keys + 1] = key and has_its_full_size(key) and key or nil
  end
  return keys
end

---A folder for one fetch, on the same file system as the engine.
---@return string? path
---@return string? problem
function M.temporary_folder()
  local _, problem, code = vim.uv.fs_mkdir(M.FOLDER, tonumber("777", 8))
  if problem and code ~= "EEXIST" then
    return nil, problem
  end
  return vim.uv.fs_mkdtemp(("%s/fetch-%d-XXXXXX"):format(M.FOLDER, vim.uv.os_getpid()))
end

---Best effort: what Windows still has in use goes at a later fetch.
---@param path string
function M.remove(path)
  if not vim.uv.fs_unlink(path) then
    for _, name in ipairs(system.names_in(path)) do
      M.remove(path .. "/" .. name)
    end
    vim.uv.fs_rmdir(path)
  end
end

---Removes the engines for other sources, and what a Neovim that was killed in a fetch has left.
---@param kept_key string
function M.prune(kept_key)
  for _, name in ipairs(system.names_in(M.FOLDER)) do
    local key, owner = name:match(NAME), tonumber(name:match("^fetch%-(%d+)%-"))
    if key and key ~= kept_key then
      vim.uv.fs_unlink(M.FOLDER .. "/" .. name)
    elseif
      owner and select(3, vim.uv.kill(owner --[[@as integer]], 0)) == "ESRCH"
    then
      M.remove(M.FOLDER .. "/" .. name)
    end
  end
end

return M
