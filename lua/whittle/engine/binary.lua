---The files that may be the engine.
local cargo = require("whittle.engine.install.cargo")
local install = require("whittle.engine.install")
local store = require("whittle.engine.install.store")
local system = require("whittle.engine.install.system")

local M = {}

---@alias whittle.Origin "configured"|"packed"|"compiled"|"fetched"|"installed"|"stale"

---@class whittle.Binary
---@field path string
---@field origin whittle.Origin A stale engine is one that was fetched for other sources.
---@field key? string Of the sources that it was fetched for.

---@param configured string
---@return string
local function resolved(configured)
  local path = vim.fs.normalize(configured)
  if vim.fs.basename(configured) == configured then
    return system.on_path(path) or path
  end
  -- Normalizing has turned `./whittle` into a bare name.
  path = vim.fs.abspath(path)
  return vim.uv.fs_stat(path .. system.EXE) and path .. system.EXE or path
end

---The most wanted first.
---@param configured? string The option `bin`.
---@return whittle.Binary[]
function M.candidates(configured)
  if configured then
    return { { path = resolved(configured), origin = "configured" } }
  end
  local found = {}
  local function add(path, origin, key)
    found[#found + 1] = path and vim.uv.fs_stat(path) and { path = path, origin = origin, key = key } or nil
  end
  add(store.FOLDER .. "/whittle" .. system.EXE, "packed")
  add(cargo.ENGINE, "compiled")
  local keys = store.keys()
  local wanted = keys[1] and store.key()
  add(vim.list_contains(keys, wanted) and store.paths(wanted), "fetched", wanted)
  add(system.on_path("whittle"), "installed")
  for _, key in ipairs(keys) do
    add(key ~= wanted and store.paths(key), "stale", key)
  end
  return found
end

---@param binary? whittle.Binary One that does not work, if there is any.
---@return string
function M.fix(binary)
  if binary and binary.key and store.was_updated() then
    return "restart Neovim"
  elseif system.has_sources() then
    return "run :Whittle build"
  end
  return binary and binary.origin == "configured" and "correct `bin`" or "install the plugin again"
end

---@param binary? whittle.Binary
---@return string? problem Why there is nothing to start.
function M.obstacle(binary)
  if not binary then
    return install.is_running and "the engine is still being built" or "the engine is missing; " .. M.fix()
  elseif vim.fn.isabsolutepath(binary.path) == 0 or not vim.uv.fs_stat(binary.path) then
    return ("the engine %s is missing; %s"):format(binary.path, M.fix(binary))
  elseif vim.fn.executable(binary.path) == 0 then
    return ("the engine %s is not executable; use chmod +x"):format(binary.path)
  end
  return nil
end

return M
